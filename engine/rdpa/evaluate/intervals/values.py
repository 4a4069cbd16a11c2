"""One ruleset's 15-minute steps over a stretch of intervals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from rdpa.common.arrays import Flags
from rdpa.common.grouping import grouped
from rdpa.evaluate.calendar import by_day, start_of
from rdpa.evaluate.intervals.formulas import Constants, IntervalFormulas
from rdpa.evaluate.intervals.latches import Latch, LatchState
from rdpa.evaluate.intervals.marks import ABSENT, MISSING, UNKNOWN, UNLISTED, Marked, along_time, marked_if
from rdpa.evaluate.intervals.means import Means
from rdpa.evaluate.intervals.positions import PositionSources
from rdpa.evaluate.intervals.rows import IntervalRows
from rdpa.evaluate.intervals.samples import RESOURCE_POINTS
from rdpa.evaluate.intervals.totals import History, no_history, running_totals, totals_by_group
from rdpa.evaluate.intervals.weights import IntervalWeights
from rdpa.evaluate.steps.formulas import BranchWatcher
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import CONSTRAINT, POINT, POSITION, RESOURCE, SCALAR, SERVICE, Axes, TypedExpr
from rdpa.rules.formula.units import MINUTES, PLAIN
from rdpa.rules.intervals.lowering import IntervalRules
from rdpa.rules.intervals.plan import HELD, LMP, OR_LMP
from rdpa.rules.intervals.points import AT_EACH_POINT
from rdpa.rules.operations.positions import portfolio_columns

_SECONDS_A_MINUTE = 60


@dataclass(frozen=True)
class Carried:
    """What the totals and latches carry from one stretch to the next, by name."""

    histories: Mapping[str, History] = field(default_factory=dict)
    latches: Mapping[str, LatchState] = field(default_factory=dict)


class IntervalValues:
    """Works out the `wanted` steps. `values[name]` is one, and `after` is what the next stretch starts from.

    `runs` has the samples, and `lmps` a column for each settlement point. `varying` names any input that was
    read by interval, but changed within one.
    """

    def __init__(
        self,
        plan: IntervalRules,
        wanted: set[str],
        before: Carried,
        runs: IntervalWeights,
        lmps: IntervalWeights | None = None,
        on_branch: BranchWatcher | None = None,
        sources: PositionSources | None = None,
    ) -> None:
        self.plan, self.starts, self._before, self._on_branch = plan, runs.starts, before, on_branch
        self.steps = {name: step for name, step in plan.steps.items() if name in wanted}
        self._runs, self._lmps = Means(runs), lmps and Means(lmps)
        self._constants = Constants(plan.compiled)
        self._rows = IntervalRows(
            list(self.steps.values()),
            [sample for name, sample in plan.samples.items() if name in wanted],
            self._runs,
            sources or PositionSources(has_disclosure=False),
            grouped(self._rows_from_elsewhere(bool(sources and sources.portfolio))),
        )
        self._done: dict[str, Marked] = {}
        self._histories, self._latches = dict(before.histories), dict(before.latches)
        self.is_gap = runs.covered == 0
        self.varying: list[str] = []
        self._work_out()
        self.after = Carried(self._histories, self._latches)

    def __getitem__(self, name: str) -> Marked:
        """Returns a step's values and marks, by interval and row."""
        return self._as_table(self._done[name], self.steps[name].type.axes)

    def of_formula(self, formula: TypedExpr) -> Marked:
        """The same for one of the steps' formulas."""
        return self._as_table(self._formulas.marked(formula), formula.type.axes)

    def rows(self, axes: Axes) -> list[str]:
        """Names the rows of an axis, which begin with `ANY_ROW`. A single value has only that one."""
        return self._rows.names(axes)

    def _rows_from_elsewhere(self, has_portfolio: bool) -> Iterator[tuple[Axes, str]]:
        for point in self._lmps.weights.rows.drop("time").columns if self._lmps else ():
            yield POINT, point
        for service in self.plan.compiled.priced_services if has_portfolio else ():
            yield SERVICE, service  # so that a portfolio's MW of a service with no adder are not lost
        for history in self._before.histories.values():
            yield from ((history.type.axes, row) for row in history.rows)

    @property
    def label_texts(self) -> dict[str, str]:
        """What each label that a note may put beside amounts means."""
        notes = (step.node.settings for step in self.steps.values() if "label" in step.node.settings)
        return {note["label"]: " ".join(note["text"].split()) for note in notes}

    def labels(self, axes: Axes) -> Iterator[tuple[Step, Flags]]:
        """Yields each note with a label. It flags the intervals and rows with a position that it is for."""
        total = self._rows.total_of_positions(axes)
        for name, step in self.steps.items():
            if total and "label" in step.node.settings:
                flags = np.zeros((len(self.starts), len(self.rows(axes))), bool)
                holds = self[name].value & self._rows.positions.is_present
                flags[np.nonzero(holds)[0], self._rows.groups(total)[holds]] = True
                yield step, flags

    @property
    def unread_columns(self) -> list[str]:
        """Names the portfolio's columns that have a figure in these intervals, but that no step reads."""
        nodes = [step.node for step in self.steps.values() if step.node.operation == "position"]
        read = {name for node in nodes for name in portfolio_columns(node, self.plan.compiled.services)}
        return [name for name in self._rows.positions.filled_columns if name not in read] if nodes else []

    def portfolio_rows(self, axes: Axes) -> set[str]:
        """Names the rows of that axis which come from the user's portfolio."""
        total = self._rows.total_of_positions(axes)
        return set(self._rows.portfolio_texts(total)) if total else set()

    def _shape(self, axes: Axes, length: int | None = None) -> tuple[int, ...]:
        columns, others = axes & (SERVICE | CONSTRAINT), axes - (SERVICE | CONSTRAINT)
        return length or len(self.starts), len(self.rows(columns)), len(self.rows(others))

    def _as_table(self, found: Marked, axes: Axes) -> Marked:
        return Marked(*(np.reshape(of, (len(self.starts), -1)) for of in found.spread(self._shape(axes))))

    def _from_table(self, table: Marked, axes: Axes) -> Marked:
        return Marked(*(np.reshape(of, self._shape(axes, len(of))) for of in table))

    @property
    def _formulas(self) -> IntervalFormulas:
        return IntervalFormulas(self._constants, self._done.get, self.starts, self._shape, self._on_branch)

    def _work_out(self) -> None:
        """A latch acts only on later intervals, so each pass is right for longer, until none changes."""
        latches = [name for name, step in self.steps.items() if step.node.operation == "latch"]
        for name in latches:
            self._done[name] = Marked(
                along_time(self._before.latches.get(name, LatchState()).is_on(self.starts))
            )
        readers = [name for name in self.steps if name in self.plan.reading_latches]
        self._compute_all([name for name in self.steps if name not in readers])
        while readers:
            guesses = [self[name] for name in latches]
            self._compute_all(readers)
            if all(np.array_equal(self[name], guess) for name, guess in zip(latches, guesses, strict=True)):
                break

    def _compute_all(self, names: Sequence[str]) -> None:
        formulas = self._formulas
        for name in names:
            step = self.steps[name]
            match step.node.operation:
                case "mean" | "accumulate":
                    self._done[name] = self._mean(step)
                case "total":
                    self._done[name] = self._from_table(self._total(step), step.type.axes)
                case "position":
                    self._done[name] = self._position(step)
                case "latch":
                    self._done[name] = self._latch(step)
                case operation if operation == HELD:
                    self._done[name] = self._held(step)
                case _:
                    self._done[name] = formulas.marked(step.formulas.get("value") or step.formulas["when"])
            if step.type.axes >= POSITION:  # a branch that reads no position would otherwise list them all
                value, marks = self._done[name]
                is_present = self._rows.positions.is_present[:, None]
                self._done[name] = Marked(value, np.where(is_present, marks, ABSENT).astype(np.int8))

    def _sample(self, name: str) -> Marked:
        sample = self.plan.samples[name]
        return self._from_table(self._rows.stored.numbers(sample, self.rows(sample.axes)), sample.axes)

    def _held(self, step: Step) -> Marked:
        (value, marks), varies = self._runs.held(self._sample(step.formulas["value"].value))
        self.varying += [str(step.formulas["value"].expr)] if varies else []
        return Marked(value > 0.5 if step.type.kind == "flag" else value, marks)

    def _mean(self, step: Step) -> Marked:
        formula = step.formulas["value"]
        reads_lmp = any(part.op == "node" and part.value == LMP for part in formula.walk())
        if reads_lmp and not self._lmps:
            return Marked(np.nan, marked_if(True, UNKNOWN + MISSING))
        means = self._lmps if reads_lmp and self._lmps else self._runs
        times = means.weights.times
        if formula.op == "node" and formula.value in self.plan.samples:
            by_run = self._sample(formula.value)
        else:
            formulas = IntervalFormulas(self._constants, partial(self._in_runs_at, times), times, self._shape)
            by_run = formulas.marked(formula).spread(self._shape(POINT, len(times)))
        if step.node.settings.get(OR_LMP) and (lmp := self._in_runs_at(times, LMP)):
            by_run = Marked(
                *(np.where(by_run.marks >= UNLISTED, *pair) for pair in zip(lmp, by_run, strict=True))
            )
        (mean, marks), seconds = means.weighted(by_run)
        if reads_lmp:
            marks = np.where(self._runs.marks >= UNKNOWN, self._runs.marks, marks)
        if step.node.operation == "accumulate":
            unit = formula.type.unit or PLAIN
            mean = mean * seconds / _SECONDS_A_MINUTE * float(unit.size / (unit * MINUTES).size)
        return Marked(np.where(marks >= UNKNOWN, np.nan, mean), marks)

    def _in_runs_at(self, times: Any, name: str) -> Marked | None:
        """Gives ERCOT's LMP, or a sample of the run in effect at each time, which may be that of an LMP."""
        if name == LMP and self._lmps:
            rows = self._lmps.weights.rows
            lmps = np.full((len(times), len(points := self.rows(POINT))), np.nan)
            listed = [at for at, point in enumerate(points) if point != "time" and point in rows]
            lmps[:, listed] = rows.select(points[at] for at in listed).to_numpy()
            return Marked(lmps[:, None], marked_if(np.isnan(lmps), UNLISTED)[:, None])
        if name not in self.plan.samples:
            return None
        value, marks = self._sample(name)
        runs = np.maximum(self._runs.weights.times.searchsorted(times, "right") - 1, 0)
        return Marked(
            value[runs] > 0.5 if self.plan.samples[name].formula.type.kind == "flag" else value[runs],
            marks[runs],
        )

    def _total(self, step: Step) -> Marked:
        name, formulas, rows = step.node.name, step.formulas, self.rows(step.type.axes)
        terms = self.of_formula(formulas["value"])
        if "by" in formulas:
            own = self._rows.portfolio_texts(step) if formulas["value"].type.axes == POSITION else []
            terms = totals_by_group(terms, self._rows.groups(step), ~np.isin(rows, own))
        if period := step.node.settings.get("since"):
            earliest = by_day(self.starts, partial(start_of, period))
        elif "over" in formulas:
            minutes = np.fmax(self.of_formula(formulas["over"]).value[:, 0], 0)
            earliest = self.starts - np.maximum(minutes * _SECONDS_A_MINUTE - 1, 0)
        else:
            return terms
        history = self._before.histories.get(name)
        if not history or (history.type, history.period) != (step.type, period):
            history = no_history(step.type, rows, self.starts[0], self._opening(step, earliest), earliest[0])
        if is_rolling := "over" in formulas and bool(np.isfinite(earliest[-1])):
            history = history.reaching(earliest[0])
        history = replace(history.with_rows(rows), period=period)
        totals, self._histories[name] = running_totals(history, self.starts, terms, earliest, is_rolling)
        return totals

    def _opening(self, step: Step, earliest: Any) -> Any:
        """Returns the opening balance of the first interval that has a value for it."""
        if "opening" not in step.formulas:
            return np.nan
        balances = self.of_formula(step.formulas["opening"]).value[earliest == earliest[0]]
        return balances[np.argmax(~np.isnan(balances).all(axis=1))]

    def _position(self, step: Step) -> Marked:
        positions = self._rows.positions
        if (at_points := step.node.name + AT_EACH_POINT) in self.plan.steps:
            by_point = self[at_points] if at_points in self._done else self._as_table(Marked(np.nan), POINT)
            of_resources = self._rows.text_by_interval(RESOURCE_POINTS, points := self.rows(POINT))
            return self._from_table(positions.at_points(by_point, points, of_resources), POSITION)

        def of_disclosure(slot: str, axes: Axes) -> Marked:
            formula = step.formulas.get(slot)
            return self._as_table(self._formulas.marked(formula) if formula else Marked(0.0), axes)

        parts = of_disclosure("of_resource", RESOURCE), of_disclosure("of_load", SCALAR)
        by_service = [
            positions.from_parts(positions.in_portfolio(step, self.plan.compiled, service), *parts)
            for service in self.rows(step.type.axes - POSITION)
        ]
        return Marked(*(np.stack(tables, axis=1) for tables in zip(*by_service, strict=True)))

    def _latch(self, step: Step) -> Marked:
        def column(slot: str) -> Marked:
            found = self._formulas.marked(step.formulas[slot]) if slot in step.formulas else Marked(False)
            return Marked(*(of[:, 0] for of in self._as_table(found, step.type.axes)))

        name, seconds = step.node.name, float(column("for").value[0]) * _SECONDS_A_MINUTE
        latch, state = (
            Latch(step.node.settings, round(seconds), self.starts),
            self._before.latches.get(name, LatchState()),
        )
        found, self._latches[name] = latch.run(state, column("when"), column("renewed_while"))
        return Marked(*map(along_time, found))
