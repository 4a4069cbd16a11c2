"""The columns of a stored run that hold its declared outputs."""

from collections.abc import Mapping
from typing import Any

from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.outputs import adds_up, by_row_name, output_summary
from rdpa.evaluate.result import Result
from rdpa.study.columns import OUTPUT, SCED_MINUTES, RunRow


def output_columns(evaluation: Evaluation, result: Result) -> RunRow:
    steps = evaluation.compiled.steps
    row: RunRow = {
        "outputs": [_output_entry(name, by_row_name(value)) for name, value in result.outputs.items()],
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
