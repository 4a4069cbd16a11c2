"""Answers a block of days from ERCOT's published figures, as a table of runs for each SPEC."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import polars as pl

from rdpa.common.arrays import Indices
from rdpa.ercot.published.runs import PublishedReading, read_published
from rdpa.evaluate.intervals.series import Past
from rdpa.evaluate.intervals.weights import interval_starts
from rdpa.study.running.plan import Plan
from rdpa.study.running.published_span import PublishedSpan

_MOST_DEPLOYMENT_ROWS = 200_000  # answered at once, counting a deployment in each run that has it
# The table's column for each of ERCOT's figures. One by service ends with the service's name.
_PUBLISHED_COLUMNS = {
    "system_lambda": "published_lambda",
    "reserve_adder": "published_reserve_adder",
    "adder": "published_adder",
    "service_adder": "published_adder_",
    "mcpc": "published_mcpc_",
}


class PublishedMonth:
    """A block of days. Answering takes about as long for a month as for a day."""

    def __init__(self, plan: Plan, days: Sequence[date]) -> None:
        self._plan, self.days = plan, days
        self._reading = read_published(
            plan.catalog.files_of(days), plan.catalog.declared, plan.request.input_texts
        )

    def answered(
        self, pasts: Mapping[str, Past], modelled: Mapping[str, pl.DataFrame]
    ) -> tuple[dict[str, pl.DataFrame], dict[str, Past]]:
        """Returns the runs by SPEC, and the pasts that they leave. `modelled` has the model's samples."""
        plan, reading, after = self._plan, self._reading, dict(pasts)
        starts = interval_starts(reading.runs.times, plan.held_days)
        parts: dict[str, list[pl.DataFrame]] = {rules.name: [] for rules in plan.all_rules}
        for span in self._spans():
            for name, rows, past in PublishedSpan(plan, reading, span, starts).rows(dict(after), modelled):
                after[name] = past
                if rows is not None:
                    parts[name].append(rows)
        same_for_all = _same_for_all(reading)
        return {
            name: pl.concat(own, how="diagonal").hstack(same_for_all) for name, own in parts.items()
        }, after

    def _spans(self) -> list[Indices]:
        """Splits the runs where any rules change, or their deployments grow too many."""
        runs = self._reading.runs
        spans = (span for rules in self._plan.rules_by_name.values() for span in rules.spans(runs.times))
        firsts = runs.times.searchsorted([first.timestamp() for _, first, _ in spans])
        batches = runs.deployment_runs.searchsorted(np.arange(len(runs))) // _MOST_DEPLOYMENT_ROWS
        return np.split(np.arange(len(runs)), np.union1d(firsts, np.flatnonzero(np.diff(batches)) + 1)[1:])


def _same_for_all(reading: PublishedReading) -> pl.DataFrame:
    runs = reading.runs
    columns = {"load_mw": reading.load_mw, "gtbd_mw": runs.case_field("gtbd_mw")}
    for name, figures in runs.figures.items():
        figure, _, service = name.partition(".")
        if figure in _PUBLISHED_COLUMNS:
            columns[_PUBLISHED_COLUMNS[figure] + service] = figures
    return pl.DataFrame({"time": runs.times, **columns}, nan_to_null=True).with_columns(synthetic=False)
