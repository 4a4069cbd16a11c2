"""The outputs that the rules declare: their long table, and their totals, which grow a day at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from rdpa.common.basis import NEEDS_OFFERS, PUBLISHED
from rdpa.common.notes import Note
from rdpa.common.small_figures import change_of, kept
from rdpa.common.wording import counted
from rdpa.evaluate.calendar import SECONDS_AN_HOUR
from rdpa.evaluate.outputs import output_level, output_unit, unlike_outputs
from rdpa.evaluate.prices import rounded
from rdpa.rules.compile.compiler import Step
from rdpa.study.columns import LISTED_RUNS, OK, OUTPUT, SCED_MINUTES, entry, one_row_per_item
from rdpa.study.figures.over_time import is_amount, total_dimension
from rdpa.study.figures.totals import Totals, priced_different_runs
from rdpa.study.running.plan import Period, Plan

OUTPUT_ROWS: dict[str, Any] = {
    "time": pl.Float64,
    **dict.fromkeys(("rules", "output", "name"), pl.String),
    "value": pl.Float64,
    "unit": pl.String,
}
_UNIT = "unit_"  # begins the name of a column
_USUAL_DRIFT = 0.1  # of a run's length from `sced_interval`, as a share


@dataclass(frozen=True)
class LargestRow:
    name: str
    value: float


@dataclass(frozen=True)
class OutputTotal:
    """One output under one SPEC, over the `runs` that were priced. `of` is None for a single value.

    It has a `total` in `total_unit` if its unit allows, and otherwise a `mean`, `lowest` and `highest`.
    `largest` has the rows whose own total, or else mean, is furthest from 0. `change` is from the first
    rules. The `unknown_runs` are left out, as ERCOT's figures do not tell the output in them.
    """

    rules: str
    output: str
    of: str | None
    unit: str
    runs: int
    hours: float
    total: float | None
    total_unit: str | None
    mean: float | None
    lowest: float | None
    highest: float | None
    largest: list[LargestRow]
    unknown_runs: int
    change: float | None

    @property
    def measure(self) -> tuple[str, str, str | None]:
        """Rules may give one name to outputs of different units or rows, which must stay apart."""
        return self.output, self.unit, self.of

    @property
    def figure(self) -> float | None:
        return self.total if self.total_unit else self.mean


def with_output_changes(outputs: Sequence[OutputTotal], totals: Sequence[Totals]) -> list[OutputTotal]:
    """Sets each change from the first of `totals`, where the two cover the same runs.

    Rules that lack an output pay none of it, so they have a total of 0, but no mean.
    """
    first, by_rules = totals[0], {own.rules: own for own in totals}
    firsts = {output.measure: output for output in outputs if output.rules == first.rules}
    names = {output.output for output in firsts.values()}

    def change(new: OutputTotal) -> float | None:
        own, old = by_rules[new.rules], firsts.get(new.measure)
        if own is first or new.figure is None or new.unknown_runs or priced_different_runs(first, own):
            return None
        if old is None:
            return None if new.output in names else new.total
        is_alike = (
            old.figure is not None and not old.unknown_runs and (new.total_unit or old.runs == new.runs)
        )
        return change_of(old.figure or 0, new.figure, new.unit) if is_alike else None

    return [replace(output, change=change(output)) for output in outputs if output.rules in by_rules]


@dataclass
class _Sums:
    step: Step
    runs: int = 0
    unknown_runs: int = 0
    hours: float = 0.0
    weight: float = 0.0
    weighted: float = 0.0
    extremes: list[float] = field(default_factory=list)
    by_row: Counter[str] = field(default_factory=Counter)
    odd_runs: int = 0  # whose length is not `sced_interval`
    assumed_hours: float = 0.0

    def add(self, runs: pl.DataFrame) -> pl.DataFrame:
        """Takes priced runs, and returns their rows that are not 0: `time`, `name` and `value`."""
        column, hours = OUTPUT + self.step.node.name, pl.col("seconds") / SECONDS_AN_HOUR
        weight = 1.0 if is_amount(self.step) else hours
        is_unknown = pl.col("basis").is_in([PUBLISHED, NEEDS_OFFERS]) & pl.col(column).is_null()
        self.unknown_runs += runs.select(is_unknown.sum()).item()
        runs = runs.remove(is_unknown).with_columns(
            entry("outputs", self.step.node.name), hours=hours, weight=weight
        )
        self.runs += runs.height
        self.hours += float(runs["hours"].sum())
        if is_amount(self.step) and SCED_MINUTES in runs:
            assumed = runs[SCED_MINUTES] / 60
            self.odd_runs += int(((runs["hours"] - assumed).abs() > _USUAL_DRIFT * assumed).sum())
            self.assumed_hours += float(assumed.sum())
        # A run may have no rows to average, as of constraints.
        filled = runs.drop_nulls(column)
        self.weight += float(filled["weight"].sum())
        self.weighted += float((filled["weight"] * filled[column]).sum())
        seen = [*self.extremes, *runs["lowest"].drop_nulls(), *runs["highest"].drop_nulls()]
        self.extremes = [min(seen), max(seen)] if seen else []
        rows = one_row_per_item(runs.select("time", "weight", name="rows", value="values"), "name", "value")
        sums = rows.group_by("name").agg((pl.col("value") * pl.col("weight")).sum())
        self.by_row.update(dict(sums.iter_rows()))
        return rows.drop("weight")

    def total(self, rules: str) -> OutputTotal:
        unit, level = output_unit(self.step), output_level(self.step)
        total_unit = str(dimension) if (dimension := total_dimension(self.step)) else None
        divisor = 1.0 if total_unit else self.weight
        largest_part = max(map(abs, self.extremes), default=0)
        figure = kept(self.weighted / divisor, unit, largest_part) if self.weight else None
        lowest, highest = self.extremes if self.extremes and not total_unit else (None, None)
        rows = [
            LargestRow(name, kept(weighted / divisor, unit, largest_part))
            for name, weighted in self.by_row.items()
            if level
        ]
        largest = sorted(rows, key=lambda row: (-abs(row.value), row.name))[:LISTED_RUNS]
        total, mean = (figure, None) if total_unit else (None, figure)
        return OutputTotal(
            *(rules, self.step.node.name, level or None, unit, self.runs, rounded(self.hours)),
            *(total, total_unit, mean, lowest, highest),
            largest=largest,
            unknown_runs=self.unknown_runs,
            change=None,
        )


class OutputCollector:
    def __init__(self, plan: Plan) -> None:
        self._periods = [
            (rules, period, period.ruleset.compiled.steps[name])
            for rules, periods in plan.periods.items()
            for period in periods
            for name in period.ruleset.compiled.outputs
        ]
        self._sums = {_key(rules, step): _Sums(step) for rules, _, step in self._periods}
        self._unlike = unlike_outputs((period.ruleset.label, step) for _, period, step in self._periods)

    @property
    def columns(self) -> list[str]:
        """The outputs' columns in the table of runs."""
        return list(dict.fromkeys(OUTPUT + step.node.name for _, _, step in self._periods))

    @property
    def units(self) -> dict[str, pl.Expr]:
        """A further column of that table for each output whose unit depends on the rules."""
        cases: dict[str, list[pl.Expr]] = {_UNIT + name: [] for name in self._unlike}
        for rules, period, step in self._periods:
            if step.node.name in self._unlike:
                unit = pl.lit(output_unit(step) or None, pl.String)
                cases[_UNIT + step.node.name].append(pl.when(_is_priced(rules, period)).then(unit))
        return {column: pl.coalesce(units) for column, units in cases.items()}

    def add(self, day: pl.DataFrame) -> pl.DataFrame:
        """Takes a day's runs under all the rules, and returns its rows of the long table."""
        parts = [pl.DataFrame(schema=OUTPUT_ROWS)]
        for rules, period, step in self._periods:
            if (runs := day.filter(_is_priced(rules, period))).height:
                labels = {"rules": rules, "output": step.node.name, "unit": output_unit(step)}
                rows = self._sums[_key(rules, step)].add(runs)
                rows = rows.with_columns(**{name: pl.lit(text) for name, text in labels.items()})
                parts.append(rows.select(*OUTPUT_ROWS))
        return (
            pl.concat(parts)
            .sort("time", maintain_order=True)
            .with_columns(pl.col("name", "unit").replace("", None))
        )

    def totals(self, of_energy: Sequence[Totals]) -> list[OutputTotal]:
        return with_output_changes([sums.total(rules) for (rules, *_), sums in self._sums.items()], of_energy)

    def warnings(self) -> Iterator[Note]:
        for (rules, name, unit, _), sums in self._sums.items():
            if sums.odd_runs:
                template = (
                    f"Under {{rules}}, {name} is in {unit} for each run, so it is added up whatever a run's "
                    f"length. But `sced_interval` is over {_USUAL_DRIFT:.0%} off the length of "
                    f"{counted(sums.odd_runs, 'run')}: all the runs last {sums.hours:,.2f} hours, not "
                    f"{sums.assumed_hours:,.2f}. An output in $/h or MW would be weighted by time."
                )
                yield Note("uneven-runs", template, nodes=(name,), rules=(rules,))
        yield from self._unlike.values()


def _is_priced(rules: str, period: Period) -> pl.Expr:
    within = pl.col("time").is_between(period.first.timestamp(), period.last.timestamp())
    return within & (pl.col("rules") == rules) & (pl.col("status") == OK)


def _key(rules: str, step: Step) -> tuple[str, str, str, str]:
    """Returns the key of a total. If a later revision changes an output's unit or rows, it has two."""
    return rules, step.node.name, output_unit(step), output_level(step)
