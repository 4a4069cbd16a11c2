"""Finds rule changes that a case cannot show, because it lacks their input or gives their result."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from rdpa.common.errors import RdpaError
from rdpa.common.fields import KEPT_HOURS_AFTER_RECALL
from rdpa.common.wording import listed
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.notes.assumptions import note_applies, note_text
from rdpa.evaluate.what_if import with_case
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.differences import (
    built_in_rules_at,
    changed_readers_of_times,
    changed_upstream,
    changes_watched_by,
)


@dataclass(frozen=True)
class UnmeasuredChange:
    nodes: tuple[str, ...]
    why: str

    @property
    def note(self) -> str:
        return f"The change to {listed(self.nodes)} is not measured, or only in part. {self.why}"


def unmeasured_changes(evaluation: Evaluation) -> list[UnmeasuredChange]:
    compiled, case = evaluation.compiled, evaluation.case
    watchers = (step for step in compiled.of_operation("note") if "if_changed" in step.node.settings)
    notes = [step for step in watchers if note_applies(evaluation, step)]
    if not (notes or case.listed_kinds is not None or case.deployments["published"].any()):
        return []  # saves compiling the rules in force, which few hand-written cases need
    in_force = built_in_rules_at(case.time).compiled
    found = [*_hidden_by_reports(evaluation, in_force), *_hidden_by_dropped_rows(evaluation, in_force)]
    for step in notes:
        if nodes := changes_watched_by(compiled, in_force, step):
            found.append(UnmeasuredChange(nodes, note_text(evaluation, step)))
    return found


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
    published, timed = case.published_kinds | in_rows, changed_readers_of_times(compiled, in_force)
    if kinds := sorted(changes.keys() & published | (in_rows if timed else set())):
        yield UnmeasuredChange(
            tuple(dict.fromkeys([*(name for kind in kinds for name in changes.get(kind, ())), *timed])),
            f"The MW of {listed(kinds)} are as published in NP6-323-CD, where ERCOT has already applied the "
            "condition, ramp and restoration in force. To measure it, take those MW out of the input, and "
            "list the deployments with their own times.",
        )
    if case.listed_kinds is not None:
        supplied = published | case.listed_kinds | set(table["kind"].values)
        if kinds := sorted(changes.keys() - supplied):
            why = "No file gives such deployments. List them in a table of your own."
            yield UnmeasuredChange(tuple(kinds), why)


def _hidden_by_dropped_rows(evaluation: Evaluation, in_force: CompiledRules) -> Iterator[UnmeasuredChange]:
    compiled, dropped = evaluation.compiled, evaluation.case.dropped_deployments
    if not dropped.size:
        return
    earlier = with_case(evaluation, replace(evaluation.case, deployments=dropped))
    kinds = [k for k in _deployment_kinds(compiled, dropped["kind"].values) if _may_count(earlier, k)]
    nodes = [name for kind in kinds for name in changed_upstream(compiled, in_force, (kind,)) or (kind,)]
    if nodes := [*nodes, *changed_readers_of_times(compiled, in_force)]:
        yield UnmeasuredChange(
            tuple(dict.fromkeys(nodes)),
            f"These rules may still count {listed(kinds) or 'MW'} recalled over {KEPT_HOURS_AFTER_RECALL} "
            "hours ago, but a table's row is kept no longer for its restoration. To measure it, write the "
            "run as a case with `rdpa import`, and add the row.",
        )


def _may_count(evaluation: Evaluation, kind: str) -> bool:
    try:
        return bool(evaluation[kind].active)
    except RdpaError:
        return True  # the rules need a field of the row, so they may still count it
