"""Finds the steps that a run bypasses, and what its rules change in them from the rules in force."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from rdpa.case.rows import rows_of, table_of
from rdpa.common.fields import DEPLOYMENT_FIELDS, KEPT_HOURS_AFTER_RECALL
from rdpa.common.wording import listed
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.not_measured.influences import Reason
from rdpa.evaluate.not_measured.missing_inputs import no_deployments_of, unlisted_kinds
from rdpa.evaluate.not_measured.step_tracer import differs
from rdpa.evaluate.notes.assumptions import declared_note, note_applies
from rdpa.evaluate.what_if import WithoutNewSolves, value_or_none, with_case
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.differences import built_in_rules_at, changed_nodes, changed_upstream, inputs_of
from rdpa.rules.formula.names import INPUTS
from rdpa.rules.formula.types import DEPLOYMENT, RESOURCE
from rdpa.rules.operations.categories import DeploymentCount
from rdpa.rules.ruleset import Ruleset

Bypasses = Iterator[tuple[Sequence[str], Reason]]  # the changed nodes, which may be none, and the reason
_TIMES = {"deployment.since_start", "deployment.since_recall"}


def bypassed_changes(evaluation: Evaluation, unreported: Mapping[str, str]) -> Bypasses:
    compiled, case = evaluation.compiled, evaluation.case
    watchers = (step for step in compiled.of_operation("note") if "if_changed" in step.node.settings)
    notes = [step for step in watchers if note_applies(evaluation, step)]
    if not (notes or unreported or case.is_from_reports or case.deployments["published"].any()):
        return  # saves compiling the rules in force, which few hand-written cases need
    in_force = built_in_rules_at(case.time)
    changed = changed_nodes(compiled, in_force.compiled)
    yield from (([name], Reason(text)) for name, text in unreported.items() if name in changed)
    if changed:
        yield from _categories(evaluation, in_force.compiled)
    if case.dropped_deployments.size:
        yield from _dropped_rows(evaluation, in_force.compiled)
    for note in notes:
        yield from _given_figure(evaluation, in_force, note)


def _categories(evaluation: Evaluation, in_force: CompiledRules) -> Bypasses:
    """Finds the changes to a category whose MW ERCOT has published, or whose deployments no file gives."""
    compiled, case, table = evaluation.compiled, evaluation.case, evaluation.case.deployments
    changes = _changes_by_kind(compiled, in_force)
    in_rows = {table["kind"][row] for row in np.flatnonzero(table["published"]).tolist()}
    published = [kind for kind in changes if kind in case.published_kinds or kind in in_rows]
    text = (
        f"The MW of {listed(published)} are as published in NP6-323-CD, where ERCOT has already applied the "
        "condition, ramp and restoration in force. To measure it, take those MW out of the input, and "
        "list the deployments with their own times."
    )
    yield [node for kind in published for node in changes[kind]], Reason(text)
    unlisted = unlisted_kinds(case, changes)
    own = {kind: name for kind in unlisted if (name := compiled.kinds[kind].node.name) in changes[kind]}
    yield list(own.values()), Reason("No file gives such deployments. List them in a table of your own.")
    # What several categories read, such as a restoration period, is measured if any of them is given.
    given = {node for kind in changes if kind not in unlisted for node in changes[kind]}
    for kind in (kind for kind in unlisted if kind not in own):
        yield [node for node in changes[kind] if node not in given], no_deployments_of(kind)


@lru_cache(maxsize=64)
def _changes_by_kind(compiled: CompiledRules, in_force: CompiledRules) -> dict[str, tuple[str, ...]]:
    names = sorted((kind, step.node.name) for kind, step in compiled.kinds.items())
    return {kind: nodes for kind, name in names if (nodes := changed_upstream(compiled, in_force, (name,)))}


def _dropped_rows(evaluation: Evaluation, in_force: CompiledRules) -> Bypasses:
    """Finds the steps that would give another value if the case still had its long-recalled deployments."""
    compiled, case = evaluation.compiled, evaluation.case
    every_row = table_of(DEPLOYMENT_FIELDS, [*rows_of(case.deployments), *rows_of(case.dropped_deployments)])
    with_dropped = with_case(evaluation, replace(case, deployments=every_row))

    def would_differ(name: str) -> bool:
        runs = [evaluation, with_dropped]
        if name not in evaluation.needed():  # no SCED is solved for a step that the run did not need
            runs = [WithoutNewSolves(run, run.ruleset) for run in runs]
        return differs(*(_total(run, name) for run in runs))

    dropped = sorted(compiled.kinds.keys() & case.dropped_deployments["kind"].values)
    kinds = [kind for kind in dropped if would_differ(compiled.kinds[kind].node.name)]
    changes = _changes_by_kind(compiled, in_force)
    nodes = [node for kind in kinds for node in changes.get(kind, [compiled.kinds[kind].node.name])]
    text = (
        f"These rules may still count {listed(kinds) or 'MW'} recalled over {KEPT_HOURS_AFTER_RECALL} "
        "hours ago, but a table's row is kept no longer for its restoration. To measure it, write the "
        "run as a case with `rdpa import`, and add the row."
    )
    yield [*nodes, *filter(would_differ, _changed_readers_of_times(compiled, in_force))], Reason(text)


def _total(evaluation: Evaluation, name: str) -> Any:
    """Gives a step's value, summed over any rows for deployments, or None if it is refused."""
    value = value_or_none(evaluation, name)
    if isinstance(value, DeploymentCount):
        return value.mw.sum()
    return value.sum() if value is not None and name in evaluation.compiled.placing_steps else value


@lru_cache(maxsize=64)
def _changed_readers_of_times(compiled: CompiledRules, in_force: CompiledRules) -> list[str]:
    """Lists the changed steps that sum up deployments, and read when they began or were recalled."""
    steps, timed = compiled.steps, list[str]()
    for name in (name for name in changed_nodes(compiled, in_force) if name in compiled.sections["steps"]):
        by_row = (read for read in compiled.graph.predecessors(name) if steps[read].type.axes == DEPLOYMENT)
        if inputs_of(steps[name]) & _TIMES or any(read in timed for read in by_row):
            timed.append(name)
    return [name for name in timed if steps[name].type.axes != DEPLOYMENT or name in compiled.placing_steps]


def _given_figure(evaluation: Evaluation, in_force: Ruleset, note: Step) -> Bypasses:
    """Finds the changes that a note with `if_changed` watches, since the case gives those steps' figure."""
    compiled, watched = evaluation.compiled, tuple(note.node.settings["if_changed"])
    choosers = _steps_that_choose(compiled, in_force.compiled, note)
    nodes = changed_upstream(compiled, in_force.compiled, watched)
    nodes += tuple(name for name in choosers if name in changed_nodes(compiled, in_force.compiled))
    if nodes and not any(_overrides_figure(evaluation, in_force, note, name) for name in choosers):
        said = declared_note(evaluation, note)
        yield nodes, Reason(said.template, figures=tuple(said.figures.items()))


@lru_cache(maxsize=256)
def _steps_that_choose(compiled: CompiledRules, in_force: CompiledRules, note: Step) -> list[str]:
    """Lists the steps that read both a note's `if_changed` nodes and the figure given in their place."""
    watched, given = note.node.settings["if_changed"], inputs_of(note) | {note.node.settings.get("field")}
    readers = {reader for name in watched if name in in_force.steps for reader in in_force.graph[name]}
    return [name for name, step in compiled.steps.items() if name in readers and inputs_of(step) & given]


def _overrides_figure(evaluation: Evaluation, in_force: Ruleset, note: Step, name: str) -> bool:
    """Says whether only these rules move the given figure, as a higher RUC floor moves ERCOT's curve."""
    field = note.node.settings.get("field", "")
    if not (field in INPUTS and INPUTS[field].type.axes == note.type.axes == RESOURCE):
        return False
    given, rows = evaluation.inputs[field], np.flatnonzero(evaluation[note.node.name])
    ours, theirs = (
        value_or_none(WithoutNewSolves(evaluation, rules), name) for rules in (evaluation.ruleset, in_force)
    )
    is_alike = type(ours) is type(theirs) is type(given) and len(ours) == len(theirs) == len(given)
    return is_alike and all(differs(ours.take(rows), other.take(rows)) for other in (given, theirs))
