"""The tables of who pays and who is paid, and their totals, which grow a block of days at a time."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats
from rdpa.common.basis import PUBLISHED
from rdpa.common.small_figures import DECIMALS
from rdpa.common.times import split_by_day
from rdpa.evaluate.intervals.marks import ANY_ROW, STATUSES
from rdpa.rules.intervals.amounts import NET, PARTIES, amount_columns, amount_steps, settling_nodes
from rdpa.rules.operations.positions import QSE
from rdpa.study.columns import as_time
from rdpa.study.figures.amount_sums import AmountSums
from rdpa.study.figures.amount_totals import AmountRules, PartyAmounts
from rdpa.study.figures.day_tables import DayTables
from rdpa.study.figures.parquet import GrowingTable
from rdpa.study.figures.party_amounts import NO_ROW, IntervalAmounts, interval_amounts, totals_differ
from rdpa.study.running.plan import Plan
from rdpa.study.running.store import AMOUNTS, AMOUNTS_BY_DAY, AMOUNTS_BY_MONTH

_OTHER_COLUMNS = {
    *("interval_start", "day", "month", "rules", "by", "party", "qse", "in_portfolio", "status", "rests_on"),
    *("intervals", "intervals_left_out", "change", "change_left_out"),
}


class _Sums(NamedTuple):
    total: AmountSums
    change: AmountSums | None  # from the first SPEC

    def added_to(self, earlier: "_Sums | None") -> "_Sums":
        total, change = earlier or (None, None)
        return _Sums(self.total.added_to(total), self.change and self.change.added_to(change))


_SumsOfRules = dict[tuple[str, str], _Sums]  # by SPEC and kind of party


def column_names(plan: Plan) -> dict[str, str]:
    """Maps each amount's word to its column, which has its node's name unless another column does."""
    periods = (period for periods in plan.periods.values() for period in periods)
    columns = dict[str, str]()
    for word, name in amount_columns(period.ruleset.compiled for period in periods).items():
        is_taken = name in _OTHER_COLUMNS or name in columns.values()
        columns[word] = f"{name}_{word}" if is_taken else name
    return columns


class AmountCollector:
    """It must be given the blocks in order. None of them reaches across a month's end."""

    def __init__(self, folder: Path, plan: Plan) -> None:
        self._plan, self._columns = plan, column_names(plan)
        self._words = list(self._columns)
        # With no disclosure, the one resource type would only repeat the portfolio.
        self._kinds = (QSE,) if plan.basis == PUBLISHED else PARTIES
        self._tables = {
            name: GrowingTable(folder / name) for name in (AMOUNTS, AMOUNTS_BY_DAY, AMOUNTS_BY_MONTH)
        }
        self._parties: dict[str, dict[str, bool]] = {}  # by kind, with whether each is of the portfolio
        self._month, self._of_month, self._in_all = "", _SumsOfRules(), _SumsOfRules()
        self._labels = {rules: dict[str, str]() for rules in plan.periods}
        self._types_differ, self._intervals = set[str](), 0

    def add(self, block: DayTables) -> None:
        self._note_parties(block)
        self._intervals += block.settled.height // len(block.values)
        if not self._parties:
            return
        starts = block.settled["interval_start"].unique(maintain_order=True).to_numpy()
        days = {day: own.start for day, own in split_by_day(starts)}
        if (month := f"{next(iter(days)):%Y-%m}") != self._month:
            self._end_month()
            self._month = month
        by_day, of_first, rows = _SumsOfRules(), None, list[pl.DataFrame]()
        summed = partial(AmountSums.of, words=self._words, firsts=list(days.values()))
        for rules, stretches in block.values.items():
            amounts = {
                by: interval_amounts(stretches, starts, by, self._words, list(parties))
                for by, parties in self._parties.items()
            }
            for by, own in amounts.items():
                by_day[rules, by] = _Sums(summed(own), summed(own.minus(of_first[by])) if of_first else None)
            of_first = of_first or amounts
            if len(amounts) == len(PARTIES) and totals_differ(*amounts.values()):
                self._types_differ.add(rules)
            if any(self._parties.get(QSE, {}).values()):
                rows.append(self._interval_rows(rules, starts, amounts[QSE]))
        if rows:
            self._tables[AMOUNTS].add(pl.concat(rows).sort("interval_start", maintain_order=True))
        self._tables[AMOUNTS_BY_DAY].add(self._period_rows("day", list(days), by_day))
        for totals in (self._of_month, self._in_all):
            totals |= {key: sums.added_to(totals.get(key)) for key, sums in by_day.items()}

    def tables(self) -> dict[str, pl.LazyFrame]:
        """Returns those that have been begun. Call it after the last block."""
        self._end_month()
        tables = {name: table.all_rows() for name, table in self._tables.items() if table}
        if AMOUNTS in tables:
            tables[AMOUNTS] = tables[AMOUNTS].with_columns(as_time("interval_start"))
        return tables

    def totals(self) -> list[PartyAmounts]:
        """Every SPEC has the same parties, in the order of their names."""
        found = []
        for (rules, by), (sums, change) in self._in_all.items():
            changes = change.totals() if change else [None] * len(sums.parties)
            for (party, is_own), total, moved in zip(
                self._parties[by].items(), sums.totals(), changes, strict=True
            ):
                found.append(PartyAmounts(rules, by, party, is_own, total, moved))
        seen = {(own.by, own.party) for own in found if own.total.intervals or own.total.left_out}
        order = list(self._plan.periods)
        return sorted(
            (own for own in found if (own.by, own.party) in seen and own.party != ANY_ROW),
            key=lambda own: (order.index(own.rules), own.by, own.party),
        )

    def rules(self) -> Iterator[AmountRules]:
        for rules, periods in self._plan.periods.items():
            all_rules = (period.ruleset.compiled for period in periods)
            revisions = {own.steps[name].node.revision for own in all_rules for name in settling_nodes(own)}
            yield AmountRules(
                rules, sorted(revisions), self._labels[rules], rules in self._types_differ, self._intervals
            )

    def _note_parties(self, block: DayTables) -> None:
        for rules, stretches in block.values.items():
            for values, by in ((values, by) for values in stretches for by in self._kinds):
                if steps := amount_steps(values.steps, by):
                    axes, parties = steps[0].type.axes, self._parties.setdefault(by, {})
                    parties |= dict.fromkeys(values.rows(axes), False) | parties
                    parties |= dict.fromkeys(parties.keys() & values.portfolio_rows(axes), True)
                    self._labels[rules] |= values.label_texts

    def _end_month(self) -> None:
        if self._of_month:
            self._tables[AMOUNTS_BY_MONTH].add(self._period_rows("month", [self._month], self._of_month))
        self._of_month = {}

    def _interval_rows(self, rules: str, starts: Floats, amounts: IntervalAmounts) -> pl.DataFrame:
        is_own = np.array(list(self._parties[QSE].values()))
        intervals, parties = at = np.nonzero((amounts.marks != NO_ROW) & is_own)
        dollars = (table[at].round(DECIMALS) + 0.0 for table in amounts.dollars)
        return pl.DataFrame(
            {
                "interval_start": starts[intervals],
                "rules": pl.repeat(rules, len(intervals), eager=True),
                "qse": pl.Series(amounts.parties).gather(parties),
                **dict(zip(self._columns.values(), dollars, strict=True)),
                "status": pl.Series(STATUSES).gather(amounts.marks[at]),
                "rests_on": _joined_labels(amounts.labels, at),
            },
            nan_to_null=True,
        )

    def _period_rows(self, name: str, periods: Sequence[date | str], all_sums: _SumsOfRules) -> pl.DataFrame:
        """Gives a row to each party that has some interval. A change is of the net."""
        frames = []
        for (rules, by), (sums, change) in all_sums.items():
            has_row = sums.all_intervals > 0
            has_row[:, 0] = False
            numbers, parties = at = np.nonzero(has_row)
            blank, is_own = np.full(len(parties), np.nan), np.array(list(self._parties[by].values()))
            columns = {
                name: pl.Series(periods).gather(numbers),
                "rules": pl.repeat(rules, len(parties), eager=True),
                "by": pl.repeat(by, len(parties), eager=True),
                "party": pl.Series(sums.parties).gather(parties),
                "in_portfolio": is_own[parties],
                **{column: sums.dollars(word)[at] for word, column in self._columns.items()},
                "change": change.dollars(NET)[at] if change else blank,
                "intervals": (sums.all_intervals - sums.left_out)[at],
                "intervals_left_out": sums.left_out[at],
                "change_left_out": change.left_out[at] if change else blank,
                "status": pl.Series(STATUSES).gather(sums.worst_marks[at]),
                "rests_on": _joined_labels(sums.labels, at),
            }
            frames.append(pl.DataFrame(columns, nan_to_null=True))
        order = pl.col("rules").cast(pl.Enum(list(self._plan.periods)))
        rows = pl.concat(frames).sort(name, ~pl.col("in_portfolio"), "by", "party", order)
        return rows.with_columns(pl.col("intervals", "intervals_left_out", "change_left_out").cast(pl.Int64))


def _joined_labels(labels: Mapping[str, Any], at: tuple[Any, ...]) -> pl.Series:
    """Lists the labels that hold at each of those places, or gives a blank."""
    texts = (pl.when(pl.lit(pl.Series(flags[at]))).then(pl.lit(label)) for label, flags in labels.items())
    blanks = pl.repeat(None, len(at[0]), dtype=pl.String)
    return pl.select(
        pl.concat_str(blanks, *texts, separator="; ", ignore_nulls=True).replace("", None)
    ).to_series()
