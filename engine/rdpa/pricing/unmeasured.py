"""Changes to the rules that cannot take effect on a case, since it gives the figure that they work out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from rdpa.common.errors import RdpaError
from rdpa.common.fields import KEPT_HOURS_AFTER_RECALL
from rdpa.pricing.evaluation import Evaluation
from rdpa.pricing.notes import listed, note_text
from rdpa.pricing.screening import flagged_rows
from rdpa.pricing.what_if import on_case
from rdpa.rules.departures import changed_behind, rules_behind_published


@dataclass(frozen=True)
class Unmeasured:
    nodes: tuple[str, ...]
    why: str

    @property
    def note(self) -> str:
        return f"The change to {listed(self.nodes)} is not measured. {self.why}"


def unmeasured_changes(evaluation: Evaluation) -> Iterator[Unmeasured]:
    yield from _of_published_mw(evaluation)
    yield from _of_dropped_rows(evaluation)
    for name, step in evaluation.program.steps.items():
        watched = step.node.settings.get("if_changed")
        if watched and flagged_rows(evaluation, name).size and (nodes := _changed(evaluation, *watched)):
            yield Unmeasured(nodes, note_text(evaluation, step))


def _changed(evaluation: Evaluation, *names: str) -> tuple[str, ...]:
    return changed_behind(evaluation.program, rules_behind_published(evaluation.case.time).program, names)


def _of_published_mw(evaluation: Evaluation) -> Iterator[Unmeasured]:
    case, table = evaluation.case, evaluation.case.deployments
    kinds = case.published_kinds | {table["kind"][row] for row in table["published"].nonzero()[0].tolist()}
    if kinds and _changed(evaluation, *sorted(kinds)):
        for kind in sorted(kinds):
            if nodes := _changed(evaluation, kind):
                yield Unmeasured(
                    nodes,
                    f"The MW of {kind} are as published in NP6-323-CD, where ERCOT has already applied the "
                    "condition, ramp and restoration in force. To measure it, give each deployment with its "
                    "own times in their place.",
                )


def _of_dropped_rows(evaluation: Evaluation) -> Iterator[Unmeasured]:
    dropped, steps = evaluation.case.dropped_deployments, evaluation.program.steps
    if not dropped.size:
        return
    earlier = on_case(evaluation, replace(evaluation.case, deployments=dropped))
    for kind in dropped["kind"].values:
        try:
            counts = kind in steps and steps[kind].type.kind == "deployments" and earlier[kind].active
        except RdpaError:
            counts = True  # the rules asked something of the row, so they are not done with it
        if counts:
            yield Unmeasured(
                _changed(evaluation, kind) or (kind,),
                f"These rules still count {kind} that was recalled over {KEPT_HOURS_AFTER_RECALL} hours ago, "
                "but a table's row is kept no longer for its restoration. To measure it, write the run as a "
                "case with `rdpa import`, and add the row.",
            )
