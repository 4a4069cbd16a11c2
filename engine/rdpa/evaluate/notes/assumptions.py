"""Notes on what a result assumed or left out."""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache

import numpy as np

from rdpa.common.notes import Note
from rdpa.common.times import parse_time
from rdpa.common.wording import listed
from rdpa.dispatch.solution import Solution
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.notes.congestion import poorly_known_constraints
from rdpa.evaluate.notes.declared import input_notes, place_notes
from rdpa.evaluate.notes.ignored_fields import ignored_field_notes
from rdpa.evaluate.refusals import field_text, flagged_rows
from rdpa.rules.compile.compiler import Step
from rdpa.rules.node import Node

_NEGLIGIBLE_MW = 0.005
_NEAR_PENALTY = 1.0  # $/MWh: far more than the error in any price


def assumption_notes(evaluation: Evaluation, runs: dict[str, Solution]) -> list[Note]:
    return [
        *evaluation.ruleset._notes,
        *evaluation.case._notes,
        *_uncounted_deployments(evaluation),
        *ignored_field_notes(evaluation),
        *_uncleared_services(evaluation, runs["dispatch"]),
        *_note_steps(evaluation),
        *input_notes(evaluation),
        *place_notes(evaluation),
        *_congestion_notes(evaluation),
        *(note for label, solution in runs.items() for note in _penalty_notes(label, solution)),
    ]


def _uncounted_deployments(evaluation: Evaluation) -> Iterator[Note]:
    table = evaluation.case.deployments
    for kind in table["kind"].values if table.size else ():
        rows = table["kind"].among((kind,))
        if category := evaluation.compiled.kinds.get(kind):
            rows = rows & ~evaluation[category.node.name].eligible
            reason = f"{category.node.says} See {category.node.cite}."
            plans = sorted({table["plan"][row] for row in np.flatnonzero(rows).tolist()} - {""})
            reason = f"Its plan is {listed(plans)}. {reason}" if plans else reason
        else:
            revision = evaluation.ruleset.library.deployment_kinds.get(kind)
            changes = evaluation.ruleset.composition.history.get(kind)
            why = f"{changes[-1].revision} leaves it out" if changes else f"it comes with {revision}"
            reason = f"These rules have no such category; {why}."
        if rows.any():
            template = f"{{mw:,.10g}} MW of {kind} is not counted, and is left out. {reason}"
            mw = float(table["mw"][rows].sum())
            yield Note("deployment-not-counted", template, {"mw": mw}, nodes=(kind,))


def _uncleared_services(evaluation: Evaluation, dispatch: Solution) -> Iterator[Note]:
    cleared = dispatch.sced.services.names if dispatch.sced.services else ()
    if left_out := [name for name in evaluation.case.demand_curves if name not in cleared]:
        text = f"These rules do not clear {', '.join(left_out)} in SCED, so those demand curves are left out."
        yield Note("service-not-cleared", text)


def _note_steps(evaluation: Evaluation) -> Iterator[Note]:
    for step in evaluation.compiled.of_operation("note"):
        if "if_changed" not in step.node.settings and note_applies(evaluation, step):
            yield declared_note(evaluation, step)


def note_applies(evaluation: Evaluation, step: Step) -> bool:
    """Tells whether a declared note applies. Its dates are tested on the time that chose the rules."""
    (start, end), time = note_span(step.node), evaluation.ruleset.chosen_by.pinned or evaluation.case.time
    if (start and time < start) or (end and time >= end):
        return False
    return bool(flagged_rows(evaluation, step.node.name).size)


@lru_cache(maxsize=1024)
def note_span(note: Node) -> list[datetime | None]:
    return [parse_time(note.settings[key]) if key in note.settings else None for key in ("from", "until")]


def declared_note(evaluation: Evaluation, step: Step) -> Note:
    """Builds the note that a ruleset's `note` step declares. Its code is the step's name."""
    name, text = step.node.name, str(step.node.settings["text"])
    rows = flagged_rows(evaluation, name).tolist() if step.type.axes else []
    if not rows:
        return Note(name, text, nodes=(name,))
    names = tuple(evaluation.inputs.row_name(step.type.axes, row) for row in rows)
    values = (field_text(evaluation, step, row) for row in rows)
    labels = [f"{row} ({value})" if value else row for row, value in zip(names, values, strict=True)]
    return Note(name, text + " This applies to {labels}.", {"labels": listed(labels)}, (name,), rows=names)


def _congestion_notes(evaluation: Evaluation) -> Iterator[Note]:
    if evaluation.case.fixed_congestion is not None:
        yield Note(
            "fixed-congestion",
            "Congestion that no constraint explains is added to offers as a fixed amount. That keeps lambda "
            "right, but it cannot change in the pricing run.",
        )
    if names := poorly_known_constraints(evaluation):
        yield Note(
            "poorly-known-constraint",
            "The pricing run binds, or may bind, a constraint whose shift factors are poorly known, so the "
            "adders may be far off. This applies to {rows}.",
            rows=tuple(names),
        )


def _penalty_notes(label: str, solution: Solution) -> Iterator[Note]:
    """Notes shortage, surplus and broken limits. MW are slow to find, so the price is tested first."""
    sced, price, nodes = solution.sced, solution.system_lambda, (f"{label}_run",)
    if price > sced.shortage_price.price.min() - _NEAR_PENALTY and solution.shortage_mw > _NEGLIGIBLE_MW:
        template = f"The {label} run is {{mw:,.2f}} MW short of GTBD, at the shortage price."
        yield Note("shortage", template, {"mw": solution.shortage_mw}, nodes)
    if price < sced.surplus_price + _NEAR_PENALTY and solution.surplus_mw > _NEGLIGIBLE_MW:
        template = f"The {label} run is {{mw:,.2f}} MW above GTBD, at the surplus price."
        yield Note("surplus", template, {"mw": solution.surplus_mw}, nodes)
    if (network := sced.network) and (
        solution.shadow_prices > network.max_shadow_price - _NEAR_PENALTY
    ).any():
        over = zip(network.names, solution.violations.tolist(), strict=True)
        if broken := {name: f"{name} by {mw:,.2f} MW" for name, mw in over if mw > _NEGLIGIBLE_MW}:
            template = f"The {label} run breaks {{amounts}}, at the maximum shadow price."
            figures = {"amounts": listed(list(broken.values()))}
            yield Note("constraint-violated", template, figures, nodes, rows=tuple(broken))
