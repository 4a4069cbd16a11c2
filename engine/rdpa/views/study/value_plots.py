"""Plots each reported value over time, from the table of them, and finds when the latches were on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from rdpa.common.grouping import grouped
from rdpa.common.wording import joined
from rdpa.study.columns import OK
from rdpa.study.figures.over_time import HIGHEST, LAST, MEAN, TIME_TRUE, TOTAL
from rdpa.study.figures.parquet import scan_files
from rdpa.study.figures.reported_values import VALUES
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.value_totals import ValueTotal
from rdpa.study.running.store import LATCHES
from rdpa.views.kit.tables import Plot, Series, Shading
from rdpa.views.study.plots import Spans
from rdpa.views.study.totals import DAY_COLUMN
from rdpa.views.study.values import ByRules, rows_name, values_by_measure

_MOST_LINES = 6
_VALUE, _TIME = pl.col("value"), pl.col("time")
# How the intervals of one point of a plot become one figure, and the words for that.
_IN_A_SPAN = {
    TOTAL: (_VALUE.sum(), "the total of each {}"),
    LAST: (_VALUE.drop_nulls().last(), "at the end of each {}"),
    HIGHEST: (_VALUE.max(), "the highest in each {}"),
    MEAN: (_VALUE.mean(), "the mean of each {}"),
    TIME_TRUE: (_VALUE.mean(), "the share of each {} for which it is true"),
}


def latch_shadings(summary: Summary, folder: Path, labels: Mapping[str, str]) -> list[Shading]:
    """Gives one shading for the rules that agree. The table has the periods that the summary lacks."""
    specs, found = {label: spec for spec, label in labels.items()}, []
    for latch in (latch for latch in summary.latches if latch.count):
        periods = [(period.start, period.end) for period in latch.periods]
        if latch.count > len(periods):
            try:
                rows = scan_files(folder / f"{LATCHES}.parquet").filter(
                    rules=specs[latch.rules], name=latch.name
                )
                periods = rows.select("start", "end").collect().rows()
            except (OSError, pl.exceptions.PolarsError):  # some of the periods would pass for all of them
                continue
        found.append(((latch.name, tuple(periods)), latch.rules))
    return [
        Shading(f"{name} is on" + (f" under {joined(rules)}" if len(rules) < len(labels) else ""), periods)
        for (name, periods), rules in grouped(found).items()
    ]


@dataclass(frozen=True)
class ValuePlots:
    """`summary` calls the rules by their labels, and the tables in `folder` by the keys of `labels`."""

    summary: Summary
    folder: Path
    labels: Mapping[str, str]
    by_day: bool  # bars for the days that have runs, and not lines

    def plots(self) -> Iterator[Plot]:
        """A value with rows gets a plot of their sum, if they add up, and one of the largest."""
        for by_rules in values_by_measure(self.summary):
            first = next(iter(by_rules.values()))
            if not first.of or first.adds_rows:
                title = f"{first.name}, summed over {rows_name(first)} rows" if first.of else first.name
                yield from self._plot(title, by_rules, [None])
            ranked = sorted(
                (row for value in by_rules.values() for row in value.largest), key=lambda row: -abs(row.value)
            )
            names = list(dict.fromkeys(row.name for row in ranked))
            if len(names) > first.adds_rows:  # one row is its own sum
                shown = names[: max(_MOST_LINES // len(by_rules), 1)]
                which = ", the largest" if names != shown else ""
                yield from self._plot(f"{first.name} by {rows_name(first)}{which}", by_rules, list(shown))
            elif first.of and not first.adds_rows:
                yield from self._plot(f"{first.name}, in every {rows_name(first)} row", by_rules, [None])

    @cached_property
    def _intervals(self) -> pl.LazyFrame:
        rows = scan_files(self.folder / "settlement.parquet").filter(rules=next(iter(self.labels)))
        return rows.select("rules", time="interval_start").collect().lazy()

    @cached_property
    def _spans(self) -> Spans:
        return Spans(self._intervals, next(iter(self.labels)), "1d" if self.by_day else "15m", self.by_day)

    def _plot(self, title: str, by_rules: ByRules, rows: list[str | None]) -> Iterator[Plot]:
        first, spans = next(iter(by_rules.values())), self._spans
        series, marked, lacks_zeros = [], [], False
        for colour, (spec, label) in enumerate(self.labels.items()):
            if not (value := by_rules.get(label)):
                continue
            listed = self._listed(spec, value, rows)
            marked.append(listed.filter("is_marked").select("time"))
            for row in rows:
                own = listed.filter(pl.col("row").eq_missing(row)).select("time", "value", is_listed=True)
                filled, is_whole = self._with_zeros(own, value, row)
                figure = pl.when(_VALUE.count() > 0).then(_IN_A_SPAN[value.figure][0])
                figures = spans.reduced(filled, value=figure)["value"].to_list()
                name = label if row is None else f"{row}, {label}" if len(self.labels) > 1 else row
                series.append(Series(name, figures, colour=colour if row is None else None))
                lacks_zeros |= not is_whole
        if all(figure is None for own in series for figure in own.values):
            return
        marks = spans.periods(pl.concat(marked))
        has_blank = any(None in own.values for own in series)
        captions = (
            (self.by_day, "Only the days that have runs are shown."),
            (has_blank, f"A blank is a span with no value{', or with 0' if lacks_zeros else ''}."),
            (
                marks and first.quiet,
                "A quiet value's 0 is marked only if it rests on runs that are not known.",
            ),
        )
        words = f": {_IN_A_SPAN[first.figure][1].format(spans.name)}"
        if spans.name == "15 minutes":
            words = ": 1 while it is true" if first.figure == TIME_TRUE else ", in each 15 minutes"
        plot = spans.plot(title + words, series)._replace(
            unit=first.unit,
            caption=" ".join(text for applies, text in captions if applies),
            shadings=[Shading("marked intervals", marks, is_doubt=True)] if marks else [],
        )
        yield (
            plot._replace(axis=DAY_COLUMN, points=[day.date() for day in plot.points], end=None)
            if self.by_day
            else plot
        )

    def _listed(self, spec: str, value: ValueTotal, rows: list[str | None]) -> pl.DataFrame:
        """Returns the table's rows for those names, or else the sum of all its rows in each interval."""
        table = scan_files(self.folder / f"{VALUES}.parquet").filter(
            pl.col("unit").eq_missing(value.unit or None), rules=spec, name=value.name
        )
        is_marked, time = pl.col("status") != OK, pl.col("interval_start").alias("time")
        if rows != [None]:
            # Where no row is known, one with no name stands for all.
            own = table.filter(pl.col("row").is_in(rows) | pl.col("row").is_null())
            own = own.with_columns(
                row=pl.when(pl.col("row").is_null()).then(pl.lit(rows)).otherwise(pl.concat_list("row"))
            )
            return (
                own.explode("row")
                .select(time, "row", "value", is_marked=is_marked)
                .collect(engine="streaming")
            )
        sums = table.group_by(time).agg(_VALUE.sum(), known=_VALUE.count(), is_marked=is_marked.any())
        total = pl.when(pl.col("known") > 0).then(_VALUE)
        return sums.with_columns(value=total, row=pl.lit(None, pl.String)).collect(engine="streaming")

    def _with_zeros(
        self, listed: pl.DataFrame, value: ValueTotal, row: str | None
    ) -> tuple[pl.LazyFrame, bool]:
        """Puts back the zeros that the table leaves out, if the summary counts no blank among them.

        The table also leaves out a quiet value that is missing, and a row that an interval does not have.
        """
        rows = self._intervals.join(listed.lazy(), "time", "left", maintain_order="left")
        if not value.first or not value.last:
            return rows, True
        within = _TIME.dt.epoch("s").is_between(value.first.timestamp(), value.last.timestamp())
        is_zero = pl.col("is_listed").is_null() & within
        filled = rows.with_columns(value=pl.when(is_zero).then(0.0).otherwise(_VALUE))
        known = filled.select(_VALUE.count()).collect().item()
        counts = {own.name: own.intervals for own in value.largest if not value.adds_rows}
        is_whole = known <= counts.get(row or "", value.intervals)
        return (filled if is_whole else rows), is_whole
