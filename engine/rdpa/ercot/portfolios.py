"""Joins a user's portfolio tables for a replay's days, and warns of rows that overlap, lack or go unused."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property

import numpy as np
import polars as pl

from rdpa.case.portfolio import POINT, QSE, UNNAMED, Portfolio
from rdpa.common.arrays import Floats
from rdpa.common.errors import SourceLocation
from rdpa.common.fields import INPUTS_PREFIX
from rdpa.common.grouping import grouped
from rdpa.common.notes import Note
from rdpa.common.times import day_of, from_seconds, midnight, next_midnight, split_by_day
from rdpa.common.wording import counted, day_spans, listed, to_the_minute
from rdpa.ercot.reading.input_columns import InputColumns
from rdpa.ercot.reading.user_tables import INTERVAL_SECONDS, Record
from rdpa.ercot.reports.portfolio import PortfolioTable

_MOST_GAPS_LISTED = 3


class JoinedPortfolios:
    """The rows of one or more tables that touch some sorted `days`."""

    def __init__(
        self, tables: Sequence[PortfolioTable], quantities: InputColumns, days: Sequence[date]
    ) -> None:
        self._tables, self._days = tables, days
        numbered = (table.rows.with_columns(table=number) for number, table in enumerate(tables))
        first_spelling = pl.col(QSE).first().over(pl.col(QSE).str.to_lowercase())
        rows = pl.concat(numbered, how="diagonal").with_columns(first_spelling)
        days_begun = np.searchsorted(list(map(midnight, days)), rows["end"].to_numpy())
        days_over = np.searchsorted(list(map(next_midnight, days)), rows["start"].to_numpy(), "right")
        self._rows, self._outside = rows.filter(days_over < days_begun), rows.filter(days_over >= days_begun)
        self._quantities = [column for column in quantities if column.name in rows]

    @cached_property
    def portfolio(self) -> Portfolio | None:
        columns = ("start", "end", QSE, POINT, *(column.name for column in self._quantities))
        return Portfolio(self._rows.select(columns)) if self._rows.height else None

    def input_records(self) -> Iterator[Record]:
        """Yields the cells of inputs as rows of a table of inputs.

        They are sorted, and each is given once, so that a day's storage key owes nothing to the other cells.
        """
        for name in sorted(name for name in self._rows.columns if name.startswith(INPUTS_PREFIX)):
            keys = ["start", "end", name]
            given = self._rows.filter(pl.col(name) != "").unique(keys, keep="first").sort(keys)
            for start, end, text, table, line in given.select(*keys, "table", "line").iter_rows():
                place = SourceLocation(self._tables[table].label, line)
                yield Record({name: text, "start": start, "end": end}, place)

    def warnings(self, times: Floats) -> Iterator[Note]:
        """`times` are the SCED runs of the days, in order."""
        for table in (table for table in self._tables if table.is_synthetic):
            text = (
                "{place} has rows marked `synthetic`: their quantities are made up, and so are their amounts."
            )
            yield Note("portfolio-synthetic", text, place=SourceLocation(table.label))
        for table in filter(_looks_hourly, self._tables):
            text = (
                "The rows of {place} are an hour apart, but each is read as 15 minutes. "
                "If they are hours, give them `start` and `end`."
            )
            yield Note("portfolio-hourly", text, place=SourceLocation(table.label))
        yield from self._overlap_notes()
        yield from self._gap_notes(_intervals_of(times))
        if self._outside.height:
            yield self._outside_note()

    def _place(self, rows: pl.DataFrame) -> SourceLocation:
        return SourceLocation(self._tables[rows["table"][0]].label, rows["line"][0])

    def _overlap_notes(self) -> Iterator[Note]:
        rows = self._rows.sort("start", maintain_order=True)
        found = []
        for column in self._quantities:
            filled = rows.filter(pl.col(column.name) != 0)
            # A QSE's share is easily written again beside each of its points.
            for key in (POINT,) if column.unit else (POINT, column.name):
                found.append(_overlapping(filled, key).with_columns(column=pl.lit(column.name)))
        overlaps = pl.concat(found).sort("table", "line", maintain_order=True) if found else rows.clear()
        for own in overlaps.unique(["table", "line"], keep="first", maintain_order=True).partition_by(
            "table"
        ):
            first, place = own.row(0, named=True), self._place(own)
            other = SourceLocation(self._tables[first["other_table"]].label, first["other_line"])
            lines = " and ".join(map(str, sorted((first["other_line"], first["line"]))))
            both = f"Lines {lines} of {place.file}" if other.file == place.file else f"{other} and {place}"
            whose = "" if first[QSE] == UNNAMED else f" for {first[QSE]}"
            text = (
                f"{both} overlap in time, and both give `{first['column']}`{whose}, "
                "so they are added. In all, "
                f"{counted(own.height, 'row')} overlap{'s' * (own.height == 1)} another. "
                "Delete any that is a repeat."
            )
            yield Note("portfolio-overlap", text, place=place)

    def _gap_notes(self, intervals: Floats) -> Iterator[Note]:
        by_qse = self._rows.select(QSE, "start", "end").sort("start").partition_by(QSE)
        covered = {rows[QSE][0]: _seconds_covered(rows, intervals) for rows in by_qse}
        of_all = f"of the replay's {counted(len(intervals), 'interval')}"
        missed = {qse: intervals[seconds == 0] for qse, seconds in covered.items()}
        if gaps := _gaps_text(missed, of_all):
            yield Note("portfolio-gaps", f"The portfolio does not cover {gaps}. It has no amounts there.")
        partly = {qse: intervals[(own > 0) & (own < INTERVAL_SECONDS)] for qse, own in covered.items()}
        if gaps := _gaps_text(partly, of_all):
            yield Note(
                "portfolio-part-gaps", f"The portfolio covers only part of {gaps}. The rest counts as 0."
            )

    def _outside_note(self) -> Note:
        outside, place, days = self._outside, self._place(self._outside), day_spans(self._days)
        if not self._rows.height:
            first, last = (
                day_of(outside["start"].to_numpy().min()),
                day_of(outside["end"].to_numpy().max() - 1),
            )
            files = listed([table.label for table in self._tables if table.rows.height])
            text = (
                f"The portfolio in {files} is for {first}{f' to {last}' * (last > first)}, "
                "wholly outside the "
                f"replay's days, {days}, so it has no amounts. Check its dates, or replay its days."
            )
            return Note("portfolio-outside", text, place=place)
        text = (
            f"The portfolio has {counted(outside.height, 'row')} outside the replay's days, {days}, and "
            f"{'it is' if outside.height == 1 else 'they are'} not used. The first is {place}."
        )
        if absent := sorted(set(outside[QSE].unique()).difference(self._rows[QSE].unique())):
            text += f" That leaves no row for {listed(absent)}."
        return Note("portfolio-rows-outside", text, place=place)


def _overlapping(rows: pl.DataFrame, key: str) -> pl.DataFrame:
    """Finds, in rows sorted by start, those that start before an earlier one of that QSE and key ends."""
    reaches_furthest = pl.col("end") == pl.col("end").cum_max()
    earlier = {
        f"other_{name}": pl.when(reaches_furthest).then(name).forward_fill().shift().over(QSE, key)
        for name in ("end", "table", "line")
    }
    return rows.select(QSE, "start", "table", "line", **earlier).filter(pl.col("start") < pl.col("other_end"))


def _intervals_of(times: Floats) -> Floats:
    """Returns the starts of the intervals from each day's first run to its last."""
    numbers = times // INTERVAL_SECONDS
    by_day = (np.arange(numbers[own][0], numbers[own][-1] + 1) for _, own in split_by_day(times))
    return np.concatenate([np.zeros(0), *(own * INTERVAL_SECONDS for own in by_day)])


def _seconds_covered(rows: pl.DataFrame, intervals: Floats) -> Floats:
    """Counts the seconds of each interval that lie in any of these rows, which are sorted by start."""
    ends = rows["end"].cum_max().to_numpy()
    starts = np.maximum(rows["start"].to_numpy(), np.append(-np.inf, ends[:-1]))  # past the earlier rows
    totals = np.cumsum(ends - starts)
    edges, so_far = np.ravel([starts, ends], "F"), np.ravel([totals - (ends - starts), totals], "F")
    return np.asarray(
        np.interp(intervals + INTERVAL_SECONDS, edges, so_far) - np.interp(intervals, edges, so_far)
    )


def _gaps_text(gaps: dict[str, Floats], of_all: str) -> str:
    """Words each QSE's gaps, naming together those that have as many from the same start."""
    alike = grouped(((len(own), own[0]), qse) for qse, own in sorted(gaps.items()) if len(own))
    texts = [
        f"{count:,}{f' {of_all}' * (number == 0)}{f' for {listed(qses)}' * (qses != [UNNAMED])} "
        f"(the first starts at {to_the_minute(from_seconds(first))})"
        for number, ((count, first), qses) in enumerate(alike.items())
    ]
    return listed(texts, _MOST_GAPS_LISTED)


def _looks_hourly(table: PortfolioTable) -> bool:
    starts, ends = (table.rows[name].to_numpy() for name in ("start", "end"))
    steps = np.diff(np.unique(starts))
    return bool(
        len(steps) and steps.min() == 4 * INTERVAL_SECONDS and (ends - starts == INTERVAL_SECONDS).all()
    )
