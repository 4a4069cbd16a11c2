"""Finds the rule changes that a run's input kept from acting, for which a change of $0 would mislead.

Such a change is "not measured". `unmeasured_changes` gives each changed node with a reason, of two sorts.

1. The run bypasses the changed step (`bypassed_steps.py`). ERCOT has already worked out the step's figure
   under the rules in force, no file has the rows that it works on, or a replay does not report its value.
   A change to how ERCOT worked out a figure is marked even if it also acts elsewhere.
2. A value that the input lacks (`missing_inputs.py`) stopped the change on its way to a price. The change is
   split into terms, which are the parts of formulas that only one ruleset has. The tracers follow each term,
   row by row, through the formulas and steps that read it, to an end: a SCED, a category or a result. A term
   that acts on an end in any row is measured. In `0 if hours_high >= 4 hours else lambda_rise`, a new
   comparison is blocked if `hours_high` is not given, unless `lambda_rise` is 0, when it could not matter.

No SCED is solved with other values in place of the missing ones, so a marked change may still be worth $0.
"""

from collections.abc import Iterable, Mapping

from rdpa.common.notes import NOT_MEASURED, Note
from rdpa.common.wording import listed
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.not_measured.bypassed_steps import bypassed_changes
from rdpa.evaluate.not_measured.influences import Reason
from rdpa.evaluate.not_measured.step_tracer import blocked_changes
from rdpa.rules.differences import starting_rules
from rdpa.rules.ruleset import Ruleset


def unmeasured_changes(
    evaluation: Evaluation, baseline: Ruleset | None = None, unreported: Mapping[str, str] | None = None
) -> list[tuple[str, Reason]]:
    """Pairs each changed node that the run cannot measure with each reason why not.

    The changes are those that the evaluation's SPEC makes, and also those from `baseline` if one is given.
    `unreported` maps each step whose value the caller does not show to a sentence that says so.
    """
    found = [(node, why) for nodes, why in bypassed_changes(evaluation, unreported or {}) for node in nodes]
    bypassed = {node for node, _ in found}
    start = starting_rules(evaluation.ruleset, evaluation.case.time)
    for other in (start, baseline) if baseline and baseline.digest != start.digest else (start,):
        # The note on a category that no file gives also covers the steps that read it.
        found += ((node, why) for node, why in blocked_changes(evaluation, other) if why.kind not in bypassed)
    return list(dict.fromkeys(found))


def unmeasured_notes(changes: Iterable[tuple[str, Reason]]) -> list[Note]:
    """Makes one note for each set of nodes that have reasons in common."""
    nodes_by_reason: dict[Reason, tuple[str, ...]] = {}
    for node, reason in changes:
        nodes_by_reason[reason] = (*nodes_by_reason.get(reason, ()), node)
    texts: dict[tuple[tuple[str, ...], tuple[tuple[str, float | str], ...]], str] = {}
    for reason, nodes in nodes_by_reason.items():
        opening = f"The change to {listed(nodes)} is not measured, or only in part."
        texts[nodes, reason.figures] = f"{texts.get((nodes, reason.figures), opening)} {reason.text}"
    return [Note(NOT_MEASURED, text, dict(figures), nodes) for (nodes, figures), text in texts.items()]
