"""One ruleset's 15-minute steps over a stretch of intervals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from rdpa.common.arrays import Flags, Indices, Labels
from rdpa.evaluate.calendar import by_day, start_of
from rdpa.evaluate.intervals.formulas import Constants, IntervalFormulas
from rdpa.evaluate.intervals.latches import Latch, LatchState
from rdpa.evaluate.intervals.marks import ABSENT, MISSING, UNKNOWN, UNLISTED, Marked, along_time, marked_if
from rdpa.evaluate.intervals.means import Means
from rdpa.evaluate.intervals.positions import LOAD, Positions, PositionSources
from rdpa.evaluate.intervals.samples import RESOURCE_POINTS, TEXTS, rows_column
from rdpa.evaluate.intervals.stored_rows import StoredRows, axis_of
from rdpa.evaluate.intervals.totals import History, no_history, running_totals, totals_by_group
from rdpa.evaluate.intervals.weights import IntervalWeights
from rdpa.evaluate.steps.formulas import BranchWatcher
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import CONSTRAINT, POINT, POSITION, RESOURCE, SCALAR, SERVICE, Axes, TypedExpr
from rdpa.rules.formula.units import DOLLARS, MINUTES, MMBTU, MWH, PLAIN
from rdpa.rules.intervals.lowering import IntervalRules
from rdpa.rules.intervals.plan import HELD, LMP, OR_LMP
from rdpa.rules.intervals.points import AT_EACH_POINT
from rdpa.rules.operations.declared import unit_size
from rdpa.rules.operations.positions import QSE, portfolio_columns

_SECONDS_A_MINUTE = 60
_AMOUNTS = (DOLLARS, MWH, MMBTU)  # a portfolio gives these for a row's whole span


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
        self._sources, self._stored = sources or PositionSources(has_disclosure=False), StoredRows(runs.rows)
        self._groups_by_text: dict[tuple[str, Axes], Indices] = {}
        self.plan, self.starts, self._before, self._on_branch = plan, runs.starts, before, on_branch
        self.steps = {name: step for name, step in plan.steps.items() if name in wanted}
        self._samples = {name: sample for name, sample in plan.samples.items() if name in wanted}
        self._runs, self._lmps = Means(runs), lmps and Means(lmps)
        self._constants, self._rows = Constants(plan.compiled), dict[Axes, list[str]]()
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
        if axes not in self._rows:
            self._rows[axes] = self._positions.names if axes == POSITION else axis_of(self._names_on(axes))
        return self._rows[axes]

    def _names_on(self, axes: Axes) -> Iterator[str]:
        samples = (sample for sample in self._samples.values() if axes and sample.axes == axes != POINT)
        yield from self._stored.texts_in(map(rows_column, samples))
        for step in self._totals_by(axes):
            yield from self._stored.texts_in([TEXTS + step.formulas["by"].value])
            if step.formulas["value"].type.axes == POSITION:
                yield from (*self._sources.texts(_is_by_qse(step)), LOAD)
        if axes == POINT and self._lmps:
            yield from self._lmps.weights.rows.drop("time").columns
        if axes == SERVICE and self._sources.portfolio:  # so that MW of a service with no adder are seen
            yield from self.plan.compiled.priced_services
        for history in self._before.histories.values():
            yield from history.rows if history.type.axes == axes else ()

    def _totals_by(self, axes: Axes) -> list[Step]:
        return [step for step in self.steps.values() if "by" in step.formulas and step.type.axes == axes]

    @property
    def label_texts(self) -> dict[str, str]:
        """What each label that a note may put beside amounts means."""
        notes = (step.node.settings for step in self.steps.values() if "label" in step.node.settings)
        return {note["label"]: " ".join(note["text"].split()) for note in notes}

    def labels(self, axes: Axes) -> dict[str, Flags]:
        """Flags, for each label, the intervals and rows of that axis which have a position that it is for."""
        found, total = dict[str, Flags](), self._total_of_positions(axes)
        for name, step in self.steps.items():
            if total and (label := step.node.settings.get("label")):
                flags = found.setdefault(label, np.zeros((len(self.starts), len(self.rows(axes))), bool))
                holds = self[name].value & self._positions.is_present
                flags[np.nonzero(holds)[0], self._groups_of(total)[holds]] = True
        return found

    def portfolio_rows(self, axes: Axes) -> set[str]:
        """Names the rows of that axis which come from the user's portfolio."""
        total = self._total_of_positions(axes)
        return set(self._sources.texts(_is_by_qse(total))) if total else set()

    def _total_of_positions(self, axes: Axes) -> Step | None:
        totals = (step for step in self._totals_by(axes) if step.formulas["value"].type.axes == POSITION)
        return next(totals, None)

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
                is_present = self._positions.is_present[:, None]
                self._done[name] = Marked(value, np.where(is_present, marks, ABSENT).astype(np.int8))

    def _sample(self, name: str) -> Marked:
        sample = self.plan.samples[name]
        return self._from_table(self._stored.numbers(sample, self.rows(sample.axes)), sample.axes)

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
        if name not in self._samples:
            return None
        value, marks = self._sample(name)
        runs = np.maximum(self._runs.weights.times.searchsorted(times, "right") - 1, 0)
        return Marked(
            value[runs] > 0.5 if self._samples[name].formula.type.kind == "flag" else value[runs], marks[runs]
        )

    def _total(self, step: Step) -> Marked:
        name, formulas, rows = step.node.name, step.formulas, self.rows(step.type.axes)
        terms = self.of_formula(formulas["value"])
        if "by" in formulas:
            terms = totals_by_group(terms, self._groups_of(step), len(rows))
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

    def _groups_of(self, total: Step) -> Indices:
        """Returns the row of the total that each of its resources or positions adds to, by interval."""
        text, axes = total.formulas["by"].value, total.formulas["value"].type.axes
        if (text, axes) not in self._groups_by_text:
            rows = self.rows(total.type.axes)
            groups = self._text_by_interval(TEXTS + text, rows)
            self._groups_by_text[text, axes] = (
                self._positions.groups(groups, rows, _is_by_qse(total)) if axes == POSITION else groups
            )
        return self._groups_by_text[text, axes]

    def _text_by_interval(self, column: str, texts: Sequence[str]) -> Indices:
        """Returns each resource's text in each interval: that of the longest run, or else of any run."""
        weights, by_run = self._runs.weights, self._stored.texts(column, self.rows(RESOURCE), texts)
        in_longest = by_run[weights.longest_rows()]
        if not in_longest[:, 1:].all():
            in_longest = np.where(in_longest > 0, in_longest, weights.greatest(by_run))
        return np.where(self.is_gap[:, None], 0, in_longest)

    @cached_property
    def _positions(self) -> Positions:
        column = TEXTS + next(
            step.formulas[QSE].value for step in self.steps.values() if QSE in step.formulas
        )
        qses = axis_of(self._stored.texts_in([column] if self._sources.has_disclosure else ()))
        by_interval = Labels(self._text_by_interval(column, qses), tuple(qses))
        return Positions(self._sources, self.starts, self.rows(RESOURCE), by_interval, self._runs.marks[:, 0])

    def _position(self, step: Step) -> Marked:
        node, positions = step.node, self._positions
        if (at_points := node.name + AT_EACH_POINT) in self.plan.steps:
            points = self.rows(POINT)
            by_point = self[at_points] if at_points in self._done else self._as_table(Marked(np.nan), POINT)
            found = positions.at_points(by_point, points, self._text_by_interval(RESOURCE_POINTS, points))
            return self._from_table(found, POSITION)
        of_resources, of_load = (
            self._as_table(
                self._formulas.marked(step.formulas[slot]) if slot in step.formulas else Marked(0.0), axes
            )
            for slot, axes in (("of_resource", RESOURCE), ("of_load", SCALAR))
        )
        compiled, by_row = self.plan.compiled, []
        services, columns = list(compiled.services), portfolio_columns(node, compiled.services)
        for row in self.rows(step.type.axes - POSITION):
            paid = (
                [services[at] for at in compiled.product_rows.get(row, ())]
                if step.type.axes >= SERVICE
                else [""]
            )
            held = positions.in_portfolio(
                [column for column, service in columns.items() if service in paid],
                is_amount=step.type.unit in _AMOUNTS,
                is_blank_missing=node.settings.get("if_blank") == "missing",
            )
            by_row.append(positions.from_parts(of_resources, held * unit_size(node), of_load))
        return Marked(*(np.stack(parts, axis=1) for parts in zip(*by_row, strict=True)))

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


def _is_by_qse(total: Step) -> bool:
    return str(total.formulas["by"].expr) == QSE
