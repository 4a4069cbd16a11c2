"""Finds rule changes that a case cannot show, because it lacks their input or gives their result."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from rdpa.case.rows import rows_of, table_of
from rdpa.common.fields import DEPLOYMENT_FIELDS, KEPT_HOURS_AFTER_RECALL
from rdpa.common.notes import NOT_MEASURED, Note
from rdpa.common.wording import listed
from rdpa.evaluate.chances.step_flows import blocked_changes, differs
from rdpa.evaluate.chances.unknowns import Unknown, deployment_kind_doubts, unsupplied_kinds
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.notes.assumptions import note_applies, note_text
from rdpa.evaluate.what_if import WithoutNewSolves, value_or_none, with_case
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.differences import (
    built_in_rules_at,
    changed_readers_of_times,
    changed_upstream,
    changes_watched_by,
    starting_rules,
    takers_of_figure,
)
from rdpa.rules.formula.names import INPUTS
from rdpa.rules.formula.types import RESOURCE
from rdpa.rules.ruleset import Ruleset


@dataclass(frozen=True)
class UnmeasuredChange:
    nodes: tuple[str, ...]
    why: str

    @property
    def note(self) -> Note:
        text = f"The change to {listed(self.nodes)} is not measured, or only in part. {self.why}"
        return Note(NOT_MEASURED, text, nodes=self.nodes)


def unmeasured_changes(evaluation: Evaluation) -> list[UnmeasuredChange]:
    """The changes that the rules make on their own, whatever they are compared with."""
    found = list(_already_worked_out(evaluation))
    start = starting_rules(evaluation.ruleset, evaluation.case.time)
    return found + _blocked(start, evaluation, {name for change in found for name in change.nodes})


def further_unmeasured(
    baseline: Ruleset, evaluation: Evaluation, named: Collection[str]
) -> list[UnmeasuredChange]:
    """The changes from some other baseline, less those whose nodes are `named` in notes already."""
    return [change for change in _blocked(baseline, evaluation, named) if not set(change.nodes) <= set(named)]


def _blocked(baseline: Ruleset, evaluation: Evaluation, named: Collection[str]) -> list[UnmeasuredChange]:
    """A category in `named` has a note already, which covers its readers."""
    if baseline.digest == evaluation.ruleset.digest:
        return []
    nodes_by_unknown: dict[Unknown, dict[str, None]] = {}
    for node, unknown in blocked_changes(evaluation, baseline):
        if unknown.kind not in named:
            nodes_by_unknown.setdefault(unknown, {})[node] = None
    whys: dict[tuple[str, ...], list[str]] = {}
    for unknown, nodes in nodes_by_unknown.items():
        whys.setdefault(tuple(nodes), []).append(unknown.why)
    return [UnmeasuredChange(nodes, " ".join(why)) for nodes, why in whys.items()]


def _already_worked_out(evaluation: Evaluation) -> Iterator[UnmeasuredChange]:
    """Changes from the rules in force, under which ERCOT made the figures that the case gives."""
    compiled, case = evaluation.compiled, evaluation.case
    watchers = (step for step in compiled.of_operation("note") if "if_changed" in step.node.settings)
    notes = [step for step in watchers if note_applies(evaluation, step)]
    if not (notes or case.is_from_reports or case.deployments["published"].any()):
        return  # saves compiling the rules in force, which few hand-written cases need
    in_force = built_in_rules_at(case.time)
    yield from _hidden_by_reports(evaluation, in_force.compiled)
    yield from _hidden_by_dropped_rows(evaluation, in_force.compiled)
    for step in notes:
        nodes = changes_watched_by(compiled, in_force.compiled, step)
        if nodes and _given_figure_stands(evaluation, in_force, step):
            yield UnmeasuredChange(nodes, note_text(evaluation, step))


def _given_figure_stands(evaluation: Evaluation, in_force: Ruleset, note: Step) -> bool:
    """It does not if these rules alone move it, as a higher RUC floor moves ERCOT's curve."""
    field = INPUTS.get(note.node.settings.get("field", ""))
    if not (field and field.type.axes == note.type.axes == RESOURCE):
        return True
    sides = [WithoutNewSolves(evaluation, rules) for rules in (evaluation.ruleset, in_force)]
    given, rows = evaluation.inputs[note.node.settings["field"]], np.flatnonzero(evaluation[note.node.name])
    for name in takers_of_figure(evaluation.compiled, in_force.compiled, note):
        ours, theirs = (value_or_none(side, name) for side in sides)
        is_alike = type(ours) is type(theirs) is type(given) and len(ours) == len(theirs) == len(given)
        if is_alike and all(differs(ours.take(rows), other.take(rows)) for other in (given, theirs)):
            return False
    return True


def _deployment_kinds(compiled: CompiledRules, among: Iterable[str]) -> list[str]:
    steps = compiled.steps
    return sorted(name for name in among if name in steps and steps[name].type.kind == "deployments")


def _hidden_by_reports(evaluation: Evaluation, in_force: CompiledRules) -> Iterator[UnmeasuredChange]:
    compiled, case, table = evaluation.compiled, evaluation.case, evaluation.case.deployments
    changes = {
        kind: nodes
        for kind in _deployment_kinds(compiled, compiled.sections.get("categories", ()))
        if (nodes := changed_upstream(compiled, in_force, (kind,)))
    }
    in_rows = {table["kind"][row] for row in table["published"].nonzero()[0].tolist()}
    if kinds := sorted(changes.keys() & (case.published_kinds | in_rows)):
        yield UnmeasuredChange(
            tuple(dict.fromkeys(name for kind in kinds for name in changes[kind])),
            f"The MW of {listed(kinds)} are as published in NP6-323-CD, where ERCOT has already applied the "
            "condition, ramp and restoration in force. To measure it, take those MW out of the input, and "
            "list the deployments with their own times.",
        )
    unsupplied = unsupplied_kinds(case, changes)
    if kinds := [kind for kind in unsupplied if kind in changes[kind]]:
        yield UnmeasuredChange(
            tuple(kinds), "No file gives such deployments. List them in a table of your own."
        )
    # What several categories read, such as a restoration period, has its chance if any of them is given.
    tried = {name for kind in changes.keys() - unsupplied for name in changes[kind]}
    for kind in (kind for kind in unsupplied if kind not in kinds and not tried.issuperset(changes[kind])):
        (unknown,) = deployment_kind_doubts(case, (kind,))
        yield UnmeasuredChange(tuple(name for name in changes[kind] if name not in tried), unknown.why)


def _hidden_by_dropped_rows(evaluation: Evaluation, in_force: CompiledRules) -> Iterator[UnmeasuredChange]:
    compiled, case, dropped = evaluation.compiled, evaluation.case, evaluation.case.dropped_deployments
    if not dropped.size:
        return
    earlier = with_case(evaluation, replace(case, deployments=dropped))
    kinds = [k for k in _deployment_kinds(compiled, dropped["kind"].values) if _may_count(earlier, k)]
    nodes = [name for kind in kinds for name in changed_upstream(compiled, in_force, (kind,)) or (kind,)]
    if timed := changed_readers_of_times(compiled, in_force):
        every_row = table_of(DEPLOYMENT_FIELDS, [*rows_of(case.deployments), *rows_of(dropped)])
        with_dropped = with_case(evaluation, replace(case, deployments=every_row))
        nodes += (name for name in timed if _may_differ(evaluation, with_dropped, name))
    if nodes:
        yield UnmeasuredChange(
            tuple(dict.fromkeys(nodes)),
            f"These rules may still count {listed(kinds) or 'MW'} recalled over {KEPT_HOURS_AFTER_RECALL} "
            "hours ago, but a table's row is kept no longer for its restoration. To measure it, write the "
            "run as a case with `rdpa import`, and add the row.",
        )


def _may_count(evaluation: Evaluation, kind: str) -> bool:
    """If the rules need a field that the row lacks, they may still count it."""
    count = value_or_none(evaluation, kind)
    return count is None or count.active


def _may_differ(evaluation: Evaluation, other: Evaluation, name: str) -> bool:
    """A step that the run did not need is worked out only if that takes no SCED."""
    is_needed = name in evaluation.needed()
    sides = (side if is_needed else WithoutNewSolves(side, side.ruleset) for side in (evaluation, other))
    one, two = (value_or_none(side, name) for side in sides)
    if one is None or two is None:
        return one is not two
    return differs(one.sum(), two.sum()) if name in evaluation.compiled.placing_steps else differs(one, two)
