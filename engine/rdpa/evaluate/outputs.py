"""Reads the outputs that the rules declare, and refuses any that is not a finite number."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from rdpa.common.notes import Note
from rdpa.common.small_figures import DECIMALS, kept, small_below
from rdpa.common.wording import joined
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.noise import without_noise
from rdpa.evaluate.steps.missing import refuse_unless_finite
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import RESOURCE, SERVICE
from rdpa.rules.formula.units import DOLLARS, MINUTES, MMBTU, MW, MWH
from rdpa.rules.operations.declared import unit_size

OutputValue = float | Mapping[str, float]
_ADDITIVE = (DOLLARS, DOLLARS / MINUTES, MW, MWH, MW / MINUTES, MMBTU)


def outputs_of(evaluation: Evaluation) -> dict[str, OutputValue]:
    """Reads every output, in its own unit. One that is by service has only the cleared services."""
    steps = evaluation.compiled.steps
    return {name: _output(evaluation, steps[name]) for name in evaluation.compiled.outputs}


def by_row_name(value: OutputValue) -> Mapping[str, float]:
    """Returns any output as a mapping, in which a single value's row is named ''."""
    return value if isinstance(value, Mapping) else {"": value}


def output_unit(step: Step) -> str:
    return str(step.node.settings.get("unit", step.type.unit))


def reported_unit(step: Step) -> str:
    """Returns the unit of a settlement value, which is blank for a condition."""
    return str(step.node.settings.get("unit", step.type.unit or ""))


def output_level(step: Step) -> str:
    """Returns what the output is by: "resource", "service", "constraint", or "" for a single value."""
    return next(iter(step.type.axes), "")


def output_measure(step: Step) -> str:
    """Describes the output's unit and rows. Outputs of one name are comparable only if these match."""
    unit, level = output_unit(step), output_level(step)
    return (f"in {unit}" if unit else "with no unit") + (f" for each {level}" if level else "")


def unlike_outputs(outputs: Iterable[tuple[str, Step]]) -> dict[str, Note]:
    """Builds a note for each output whose unit or rows differ among these (rules' label, step) pairs."""
    found: dict[str, dict[str, dict[str, None]]] = {}
    for label, step in outputs:
        found.setdefault(step.node.name, {}).setdefault(output_measure(step), {})[label] = None
    notes = {}
    for name, measures in found.items():
        if len(measures) > 1:
            ways = ", but ".join(f"{way} under {joined(list(labels))}" for way, labels in measures.items())
            text = "These are kept apart, and one is never subtracted from another."
            notes[name] = Note("unlike-output", f"The output {name} is {ways}. {text}", nodes=(name,))
    return notes


def adds_up(step: Step) -> bool:
    """Tells whether the output's rows have a meaningful total, as payments and MW do, and prices do not."""
    return step.type.unit in _ADDITIVE


def output_summary(step: Step, value: OutputValue) -> float:
    """Reduces an output to one figure: the total of its rows if they add up, and otherwise their mean."""
    figures = by_row_name(value).values()
    figure = math.fsum(figures) / (1 if adds_up(step) else len(figures) or 1)
    return kept(figure, output_unit(step), max(map(abs, figures), default=0))


def _output(evaluation: Evaluation, step: Step) -> OutputValue:
    value, axes, case = evaluation[step.node.name], step.type.axes, evaluation.case
    shown = np.ones(np.shape(value), dtype=bool)
    if axes == SERVICE:
        cleared, among = evaluation["dispatch_run"].sced.services, evaluation.inputs["service.name"].among
        # A kind of a service, such as FFR of RRS, has awards but no price of its own.
        shown = among(cleared.names) | among(cleared.products) & np.isfinite(value) if cleared else ~shown
    refuse_unless_finite(evaluation.formulas, step, "value", value, axes, shown)
    figures = np.ravel(without_noise(evaluation, step.node.name, unit_size(step.node)))
    figures = np.where(abs(figures) < small_below(output_unit(step)), figures, figures.round(DECIMALS))
    if not axes:
        return float(figures[0])
    table = case.resources if axes == RESOURCE else case.constraints
    names = evaluation.inputs.services if axes == SERVICE else table["name"].tolist()
    rows = zip(names, figures.tolist(), shown.ravel().tolist(), strict=True)
    return {name: figure for name, figure, is_shown in rows if is_shown}
