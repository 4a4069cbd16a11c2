"""The columns of a stored run that depend on its rules: outputs, warnings, and terms of the point price."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from rdpa.common.arrays import Floats, Labels
from rdpa.common.errors import RdpaError
from rdpa.common.small_figures import DECIMALS
from rdpa.ercot.runs import Run
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.outputs import adds_up, by_row_name, output_summary
from rdpa.evaluate.prices import rounded
from rdpa.evaluate.result import Result
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.formula.units import PRICE
from rdpa.study.columns import OUTPUT, SCED_MINUTES, RunRow
from rdpa.study.point_formula import point_formula

_SAME_WITHIN = 1.5 * 10**-DECIMALS  # for two resources' values at one node


def rule_columns(evaluation: Evaluation, result: Result, run: Run, has_lmps: bool) -> RunRow:
    steps = evaluation.compiled.steps
    row: RunRow = {
        "outputs": [_output_entry(name, by_row_name(value)) for name, value in result.outputs.items()],
        "watched": [_watched_entry(evaluation, name) for name in evaluation.compiled.replay_warnings],
        "terms": list(_term_entries(evaluation, run, has_lmps)),
    }
    if result.outputs:
        row[SCED_MINUTES] = float(evaluation[SCED_MINUTES])
    for name, value in result.outputs.items():
        has_summary = by_row_name(value) or adds_up(steps[name])
        row[OUTPUT + name] = output_summary(steps[name], value) if has_summary else None
    return row


def _output_entry(name: str, by_row: Mapping[str, float]) -> dict[str, Any]:
    nonzero = {row: figure for row, figure in by_row.items() if figure}
    extremes = {"lowest": min(by_row.values(), default=None), "highest": max(by_row.values(), default=None)}
    return {"name": name, **extremes, "rows": list(nonzero), "values": list(nonzero.values())}


def _watched_entry(evaluation: Evaluation, name: str) -> dict[str, Any]:
    step = StepOnCase(evaluation.formulas, evaluation.compiled.steps[name])
    return {"name": name, **{slot: float(step.value(slot)) for slot in step.node.formulas}}


def _term_entries(evaluation: Evaluation, run: Run, has_lmps: bool) -> Iterator[dict[str, Any]]:
    """Yields the point price's terms. A day with no LMPs needs some too, as it runs past midnight."""
    terms: Mapping[str, TypedExpr] = {}
    with suppress(RdpaError):  # a formula that cannot be averaged was refused, if any day has LMPs
        terms = point_formula(evaluation.compiled).terms
    for text, term in terms.items():
        # The price itself was computed, so a term that cannot be is in a branch that this run did not take.
        with suppress(RdpaError), np.errstate(all="ignore"):
            if not term.type.axes:
                value = float(_value_of(term, evaluation))
                yield {"name": text, "value": rounded(value) if term.type.unit == PRICE else value}
            elif has_lmps:
                points, values = _by_point(_value_of(term, evaluation), run.nodes())
                yield {"name": text, "rows": points, "values": values}


def _value_of(term: TypedExpr, evaluation: Evaluation) -> Any:
    formulas = evaluation.formulas
    value = formulas.evaluate_and_spread(term)
    for gap in formulas.record.gaps:
        value = np.where(gap.rows, np.nan, value)
    return value


def _by_point(values: Floats, nodes: Labels) -> tuple[list[str], list[float]]:
    """Returns the settlement points whose resources agree on a value, and those values."""
    lowest, highest = np.full((2, len(nodes.values)), np.nan)
    np.fmin.at(lowest, nodes.codes, values)
    np.fmax.at(highest, nodes.codes, values)
    agreed = np.flatnonzero(np.isclose(lowest, highest, rtol=0, atol=_SAME_WITHIN)).tolist()
    agreed = [code for code in agreed if nodes.values[code]]
    return [nodes.values[code] for code in agreed], lowest[agreed].tolist()
