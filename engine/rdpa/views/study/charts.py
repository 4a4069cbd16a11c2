"""Chooses a replay's charts: lines over an unbroken period, and bars for long periods and scattered days."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path

import polars as pl

from rdpa.common.bounds import Bounds
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import DayTotals, Totals, lacks_dollars
from rdpa.views.kit.tables import Plot, Shading
from rdpa.views.study.plots import adders_over_time, bounds_caption, changes_over_time, series_of
from rdpa.views.study.totals import DAY_COLUMN, MONTH_COLUMN, month_of
from rdpa.views.study.value_plots import ValuePlots, latch_shadings

_MOST_DAYS_IN_DETAIL = 14  # with more, a change that lasts an hour is too thin to see
_MOST_DAY_BARS = 62


@dataclass(frozen=True)
class ReplayCharts:
    """`summary` calls the rules by their labels, and `days` and `runs` by the keys of `labels`."""

    summary: Summary
    days: Sequence[DayTotals]
    runs: pl.LazyFrame | None
    labels: Mapping[str, str]
    folder: Path

    def of_adders(self, with_levels: bool = True) -> Iterator[Plot]:
        """Plots the adders, if they are asked for, and how each SPEC changes them."""
        return map(self._shaded, chain(self._adders() if with_levels else (), self._changes()))

    def of_values(self) -> Iterator[Plot]:
        return map(
            self._shaded, ValuePlots(self.summary, self.folder, self.labels, self._is_scattered).plots()
        )

    @cached_property
    def _latches(self) -> list[Shading]:
        return latch_shadings(self.summary, self.folder, self.labels)

    def _shaded(self, plot: Plot) -> Plot:
        return plot._replace(shadings=[*self._latches, *plot.shadings])

    def _adders(self) -> Iterator[Plot]:
        if self.runs is not None and not self._is_scattered:
            yield adders_over_time(self.runs, self.labels, with_ercots=not self.summary.is_published)
        if self._is_scattered or self.summary.days > _MOST_DAY_BARS:
            yield from self._bars("The energy adder", "dollars", "mean_adder", "$/MWh")

    def _changes(self) -> Iterator[Plot]:
        """Gives nothing for a figure that no SPEC changes."""
        if self.runs is not None and not self._is_scattered and self.summary.days <= _MOST_DAYS_IN_DETAIL:
            yield from changes_over_time(self.runs, self.labels, self.summary.services)
            return
        first = self.summary.totals[0].rules
        for what, *figures in (
            ("the energy adder", "change_dollars", "mean_change", "$/MWh"),
            ("service adders", "service_change_dollars", "service_change_per_mw", "$/MW"),
        ):
            for plot in self._bars(f"Change in {what} from {first}", *figures, skipped=1):
                if any(any(series.values) or series.bounds for series in plot.series):
                    yield plot

    @property
    def _is_scattered(self) -> bool:
        """Whether most days of the period have no runs, which would leave a line mostly blank."""
        return 2 * self.summary.days <= (self.summary.last.date() - self.summary.first.date()).days

    def _bars(
        self, title: str, amount: str, price: str, price_unit: str, *, skipped: int = 0
    ) -> Iterator[Plot]:
        """Draws the amount in dollars or, if it is lacking somewhere, the price."""
        rows: Sequence[Totals | DayTotals]
        if self.days and self.summary.days <= _MOST_DAY_BARS:
            rows, axis, points = self.days, DAY_COLUMN, sorted({day.day for day in self.days})
            names = list(self.labels)
        else:
            rows, axis = self.summary.months, MONTH_COLUMN
            names, points = list(self.labels.values()), sorted(set(map(month_of, self.summary.months)))
        field, unit = (price, price_unit) if lacks_dollars(rows, amount, price) else (amount, "$")
        series = [
            series_of(label, (_drawn(row, field) for row in rows if row.rules == name), colour)
            for colour, (name, label) in enumerate(zip(names, self.labels.values(), strict=True))
        ][skipped:]
        period = axis.title.lower()
        title += f", {'as a mean of each' if unit == '$/MWh' else 'by'} {period}"
        caption = f"Only the {period}s that have runs are shown. " if self._is_scattered else ""
        if series and points[1:]:
            yield Plot(title, unit, axis, points, series, (caption + bounds_caption(series)).strip())


def _drawn(row: Totals | DayTotals, field: str) -> Bounds | None:
    """Only a figure that can have bounds is drawn as having none."""
    figure, is_bounded = Bounds.of(row, field), row.runs_needing_offers and hasattr(row, f"{field}_low")
    return None if figure.is_unknown and not is_bounded else figure
