"""Changes to the rules that cannot take effect on a case, which lacks their input or gives their result."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from rdpa.common.errors import RdpaError
from rdpa.common.fields import KEPT_HOURS_AFTER_RECALL
from rdpa.common.figures import listed
from rdpa.pricing.evaluation import Evaluation
from rdpa.pricing.notes import note_text
from rdpa.pricing.screening import flagged_rows
from rdpa.pricing.what_if import on_case
from rdpa.rules.compiler import Program
from rdpa.rules.departures import (
    changed_around,
    changed_behind,
    changed_readers_of_times,
    rules_behind_published,
)


@dataclass(frozen=True)
class Unmeasured:
    nodes: tuple[str, ...]
    why: str

    @property
    def note(self) -> str:
        return f"The change to {listed(self.nodes)} is not measured, or only in part. {self.why}"


def unmeasured_changes(evaluation: Evaluation) -> list[Unmeasured]:
    program, case = evaluation.program, evaluation.case
    notes = [
        step
        for name, step in program.steps.items()
        if "if_changed" in step.node.settings and flagged_rows(evaluation, name).size
    ]
    if not (notes or case.listed_kinds is not None or case.deployments["published"].any()):
        return []  # so that a written case need not wait for a second ruleset to be compiled
    in_force = rules_behind_published(case.time).program
    found = [*_of_deployments(evaluation, in_force), *_of_dropped_rows(evaluation, in_force)]
    for step in notes:
        if nodes := changed_around(program, in_force, step):
            found.append(Unmeasured(nodes, note_text(evaluation, step)))
    return found


def _deployment_kinds(program: Program, among: Iterable[str]) -> list[str]:
    return sorted(
        name for name in among if name in program.steps and program.steps[name].type.kind == "deployments"
    )


def _of_deployments(evaluation: Evaluation, in_force: Program) -> Iterator[Unmeasured]:
    program, case, table = evaluation.program, evaluation.case, evaluation.case.deployments
    changes = {
        kind: nodes
        for kind in _deployment_kinds(program, program.sections.get("categories", ()))
        if (nodes := changed_behind(program, in_force, (kind,)))
    }
    rows = {table["kind"][row] for row in table["published"].nonzero()[0].tolist()}
    published, timed = case.published_kinds | rows, changed_readers_of_times(program, in_force)
    if kinds := sorted(changes.keys() & published | (rows if timed else set())):
        yield Unmeasured(
            tuple(dict.fromkeys([*(name for kind in kinds for name in changes.get(kind, ())), *timed])),
            f"The MW of {listed(kinds)} are as published in NP6-323-CD, where ERCOT has already applied the "
            "condition, ramp and restoration in force. To measure it, take those MW out of the input, and "
            "list the deployments with their own times.",
        )
    if case.listed_kinds is not None:
        supplied = published | case.listed_kinds | set(table["kind"].values)
        if kinds := sorted(changes.keys() - supplied):
            yield Unmeasured(
                tuple(kinds), "No file gives such deployments. List them in a table of your own."
            )


def _of_dropped_rows(evaluation: Evaluation, in_force: Program) -> Iterator[Unmeasured]:
    program, dropped = evaluation.program, evaluation.case.dropped_deployments
    if not dropped.size:
        return
    earlier = on_case(evaluation, replace(evaluation.case, deployments=dropped))
    kinds = [kind for kind in _deployment_kinds(program, dropped["kind"].values) if _counts(earlier, kind)]
    nodes = [name for kind in kinds for name in changed_behind(program, in_force, (kind,)) or (kind,)]
    if nodes := [*nodes, *changed_readers_of_times(program, in_force)]:
        yield Unmeasured(
            tuple(dict.fromkeys(nodes)),
            f"These rules may still count {listed(kinds) or 'MW'} recalled over {KEPT_HOURS_AFTER_RECALL} "
            "hours ago, but a table's row is kept no longer for its restoration. To measure it, write the "
            "run as a case with `rdpa import`, and add the row.",
        )


def _counts(evaluation: Evaluation, kind: str) -> bool:
    try:
        return bool(evaluation[kind].active)
    except RdpaError:
        return True  # the rules asked something of the row, so they are not done with it
