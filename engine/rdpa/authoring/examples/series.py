"""Prices an example's series of SCED runs in order, as a replay would."""

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from rdpa.authoring.examples.coverage import CoverageRecorder
from rdpa.authoring.examples.moment import Moment, SettledValue
from rdpa.authoring.examples.portfolio import portfolio_of
from rdpa.authoring.examples.schedule import Schedule
from rdpa.case.model import Case
from rdpa.common.errors import RdpaError
from rdpa.common.times import from_seconds
from rdpa.common.wording import to_the_minute
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.intervals.clock import IntervalClock, PlansOver
from rdpa.evaluate.intervals.marks import STATUSES, UNKNOWN
from rdpa.evaluate.intervals.positions import PositionSources
from rdpa.evaluate.intervals.samples import RunSamples
from rdpa.evaluate.intervals.series import Series
from rdpa.evaluate.intervals.values import IntervalValues
from rdpa.evaluate.intervals.weights import QUARTER, IntervalWeights, Timeline
from rdpa.evaluate.result import result_of
from rdpa.evaluate.steps.formulas import BranchWatcher
from rdpa.evaluate.steps.inputs import WHOLE_CASE
from rdpa.evaluate.steps.memory import Memory, read_memory
from rdpa.evaluate.steps.record import is_identical
from rdpa.rules.formula.types import POINT, RESOURCE
from rdpa.rules.intervals.lowering import interval_rules
from rdpa.rules.node import Node
from rdpa.rules.ruleset import RuleChooser, Ruleset
from rdpa.study.figures.reported_values import reported_table
from rdpa.study.running.replay_rules import ReplayRules


def price_series(
    schedule: Schedule, ruleset: Ruleset, solver: Solver, recorder: CoverageRecorder | None = None
) -> dict[float, Moment]:
    """Returns the run and the interval that hold each expected time. Dated rules follow each run's time."""
    rules = ReplayRules(RuleChooser(ruleset.chosen_by, ruleset.overrides))
    sources = _sources(schedule, ruleset)
    has_points = bool(sources) or any(step.type.axes == POINT for step in ruleset.compiled.steps.values())
    clock = _ClockWithLmps(rules.plans_over, recorder.on_branch if recorder else None, sources)
    series = Series(clock, np.arange(schedule.runs[0] // QUARTER * QUARTER, schedule.end, QUARTER))
    run_times = {time: schedule.runs[bisect_right(schedule.runs, time) - 1] for time in schedule.expected}
    pricer = _RunPricer(rules.chooser, solver, recorder, has_points, bool(sources))
    case, priced_anew = schedule.cases[schedule.runs[0]], {*schedule.cases, *run_times.values()}
    runs: dict[float, Evaluation] = {}
    intervals: list[IntervalValues] = []
    for time in schedule.runs:
        handed = series.handed_at(time)
        intervals += series.finished
        case = replace(schedule.cases.get(time, case), time=from_seconds(time))
        evaluation, samples = pricer.price(case, read_memory(*handed.values()), time not in priced_anew)
        series.add({"time": time, "status": "ok", **samples})
        if has_points:
            lmps = zip(
                evaluation.inputs.row_names(RESOURCE), evaluation["dispatch_run"].lmp.tolist(), strict=True
            )
            clock.lmps[time] = dict(lmps)
        if time in priced_anew:
            runs[time] = evaluation
    series.finish_until(np.inf, schedule.end)
    intervals += series.finished
    if recorder:
        recorder.record_intervals(outcome for values in intervals for outcome in _outcomes(values))
    holding = {start: values for values in intervals for start in values.starts.tolist()}
    return {
        time: Moment(runs[run], result_of(runs[run]), _settled(holding[time // QUARTER * QUARTER], time))
        for time, run in run_times.items()
    }


def _sources(schedule: Schedule, ruleset: Ruleset) -> PositionSources | None:
    """The case's resources stand for the disclosure. Only an example that needs positions has them."""
    plan = interval_rules(ruleset.compiled)
    if not schedule.portfolio and schedule.names.isdisjoint(plan.for_positions - plan.for_settlement):
        return None
    return PositionSources(portfolio_of(schedule, ruleset.compiled), schedule.has_disclosure)


class _ClockWithLmps(IntervalClock):
    """Each resource is at a settlement point of its own name, and the model's LMP stands in for ERCOT's."""

    def __init__(
        self, plans_over: PlansOver, on_branch: BranchWatcher | None, sources: PositionSources | None
    ) -> None:
        super().__init__(plans_over, on_branch=on_branch, sources=sources)
        self.lmps: dict[float, dict[str, float]] = {}  # by the run's time, if the rules need them

    def advance(
        self, runs: IntervalWeights, lmps: IntervalWeights | None = None
    ) -> Iterator[tuple[slice, IntervalValues]]:
        if self.lmps:
            rows = pl.DataFrame([{**self.lmps.get(time, {}), "time": time} for time in runs.times.tolist()])
            end = runs.times[-1] + runs.durations[-1]
            lmps = IntervalWeights(Timeline(rows, end, np.zeros(0)), runs.starts)
        return super().advance(runs, lmps)


class _RunPricer:
    """It must be given the runs in order. A run in which nothing differs from the last is not priced."""

    def __init__(
        self,
        rules: RuleChooser,
        solver: Solver,
        recorder: CoverageRecorder | None,
        has_points: bool,
        has_positions: bool,
    ) -> None:
        self._has_points, self._has_positions = has_points, has_positions
        self._rules, self._solver, self._recorder = rules, solver, recorder
        self._last: tuple[Evaluation, dict[str, Any]] | None = None

    def price(self, case: Case, memory: Memory, may_repeat: bool) -> tuple[Evaluation, dict[str, Any]]:
        """Returns the run and its samples. `may_repeat` says that only the time of the case has changed."""
        cache = StepCache(case, self._solver, self._recorder.on_branch if self._recorder else None)
        cache.memory, cache.earlier = memory, self._last[0].step_cache.done if self._last else {}
        try:
            evaluation = Evaluation(cache, self._rules.at(case.time))
            if not (self._last and may_repeat and _reads_the_same(self._last[0], evaluation)):
                self._last = evaluation, self._samples(evaluation)
        except RdpaError as error:
            cause = f"In the run at {to_the_minute(case.time)}: {error.cause}"
            raise RdpaError(cause, error.hint, error.place, error.code) from None
        return self._last

    def _samples(self, evaluation: Evaluation) -> dict[str, Any]:
        result_of(evaluation)  # which refuses what `run` would
        points = (lambda: evaluation.case.resources["name"]) if self._has_points else None
        samples = RunSamples(evaluation, points).columns(has_disclosure=self._has_positions)
        if self._recorder:
            _read_constants(evaluation, self._has_positions)
            self._recorder.record(evaluation)
        return samples


def _reads_the_same(old: Evaluation, new: Evaluation) -> bool:
    """Whether the rules, the memory and each field that was read, such as the hour ending, are the same."""
    fields = (key for key in old.inputs if isinstance(key, str) and key != WHOLE_CASE)
    return (
        old.compiled is new.compiled
        and old.step_cache.memory == new.step_cache.memory
        and all(is_identical(old.inputs[key], new.inputs[key]) for key in fields)
    )


def _read_constants(evaluation: Evaluation, has_positions: bool) -> None:
    """Has the run read the parameters that only the 15-minute steps use, so that they count as reached."""
    plan = interval_rules(evaluation.compiled)
    for name in (
        plan.wanted(False, has_positions, has_positions) - plan.steps.keys()
    ) & evaluation.compiled.steps.keys():
        with suppress(RdpaError):
            evaluation[name]


def _outcomes(values: IntervalValues) -> Iterator[tuple[Node, Any]]:
    """Yields each known value of each step, in order. A latch's is whether it is on, and is renewed."""
    for name, step in values.steps.items():
        figures, marks = values[name]
        if step.node.operation == "latch":
            slot = step.formulas.get("renewed_while")
            renews = values.of_formula(slot).value[:, 0] if slot else np.zeros(len(figures), bool)
            yield from (
                (step.node, pair) for pair in zip(figures[:, 0].tolist(), renews.tolist(), strict=True)
            )
        else:
            yield from ((step.node, figure) for figure in figures[marks < UNKNOWN].tolist())


def _settled(values: IntervalValues, time: float) -> dict[str, SettledValue]:
    """Gives the rules' own settlement values, in their own units, in the interval that holds that time."""
    at, found = int(values.starts.searchsorted(time, "right")) - 1, {}
    for name in (
        name for name in values.plan.compiled.sections.get("settlement", ()) if name in values.steps
    ):
        step = values.steps[name]
        figures, marks, is_listed = (table[at] for table in reported_table(values, step)[1:])
        by_row = {
            row: SettledValue(
                bool(figure) if step.type.kind == "flag" and figure == figure else figure, STATUSES[mark]
            )
            for row, figure, mark, listed in zip(
                _row_names(values, name), figures.tolist(), marks.tolist(), is_listed, strict=True
            )
            if listed
        }
        worst = STATUSES[marks[is_listed].max(initial=0)]
        found[name] = by_row.get("") or SettledValue(by_row, worst)
    return found


def _row_names(values: IntervalValues, name: str) -> list[str]:
    """Names a step's rows. One that has a value for each service and resource has rows such as UNIT.rrs."""
    axes = values.steps[name].type.axes
    if len(axes) < 2:
        return values.rows(axes)
    columns = axes & {"service", "constraint"}
    return [f"{row}.{column}" for column in values.rows(columns) for row in values.rows(axes - columns)]
