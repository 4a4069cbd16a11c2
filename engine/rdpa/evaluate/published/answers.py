"""What ERCOT's published figures settle under some rules: one figure, or two bounds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rdpa.case.published_runs import PublishedRuns
from rdpa.common.arrays import Flags, Floats
from rdpa.common.bounds import Bounds
from rdpa.common.errors import RdpaError
from rdpa.common.notes import BREAKS_RULE, Note
from rdpa.evaluate.published import failures, notes
from rdpa.evaluate.published.evaluation import RangeEvaluation, formula_for
from rdpa.evaluate.published.in_force import InForce
from rdpa.evaluate.published.memory import RunsMemory
from rdpa.evaluate.published.not_measured import not_measured_notes
from rdpa.evaluate.published.other_rules import OtherRules
from rdpa.evaluate.published.ranges import NEVER, SURELY, exactly
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.types import SERVICE, TypedExpr
from rdpa.rules.operations.declared import unit_size
from rdpa.rules.ruleset import Ruleset

_ONE_FIGURE_WITHIN = 1e-6


@dataclass(frozen=True, eq=False)
class BoundsByRun:
    """The least and the most that a figure can be in each run. An end with no bound is infinite."""

    low: Floats
    high: Floats

    @property
    def is_known(self) -> Flags:
        return np.asarray(np.isfinite(self.low) & (self.high <= self.low + _ONE_FIGURE_WITHIN))

    @property
    def value(self) -> Floats:
        """The figure, or NaN where there is no single one."""
        return np.where(self.is_known, self.low, np.nan)

    @property
    def first(self) -> Bounds:
        """The bounds in the first run."""
        low, high = float(self.low[0]), float(self.high[0])
        return Bounds(low, low if self.is_known[0] else high)


class KnownRuns:
    """Runs over which one ruleset was in force, with all that ERCOT's figures tell of them.

    Where the figures do not tell whether any category was active, the run is worked out both ways, and only
    what holds in both is known. So `evaluation` has a row for each run, in which any such run is active, and
    then a second row for each such run, in which it is not. `by_run` joins the two.
    """

    def __init__(self, runs: PublishedRuns, in_force: Ruleset, memory: RunsMemory | None = None) -> None:
        self.runs, self.in_force = runs, in_force
        self.evaluation = InForce(runs, in_force, memory)
        is_open = np.broadcast_to(~self.evaluation[ANY_CATEGORY_ACTIVE].is_exact, (len(runs), 1))[:, 0]
        self._both_ways = np.flatnonzero(is_open)
        self._rows = rows = np.concatenate([np.arange(len(runs)), self._both_ways])
        if is_open.any():
            is_active = exactly((np.arange(len(rows)) < len(runs))[:, None]).only(is_open[rows, None])
            self.evaluation = InForce(runs.take(rows), in_force, self._by_row(memory), is_active)

    @property
    def breaks(self) -> list[tuple[Note, Flags]]:
        """Each way in which ERCOT's figures break the rules in force, with the runs that do."""
        found = ((text, self.by_run(np.logical_and, rows)) for text, rows in self.evaluation.breaks.items())
        return [(Note(BREAKS_RULE, text), rows) for text, rows in found if rows.any()]

    def under(self, ruleset: Ruleset, memory: RunsMemory | None = None) -> "Answers":
        return Answers(
            self, ruleset, OtherRules(self.evaluation, ruleset.compiled, self._by_row(memory)), memory
        )

    def as_in_force(self) -> "Answers":
        return Answers(self, self.in_force, self.evaluation, None)

    def _by_row(self, memory: RunsMemory | None) -> RunsMemory | None:
        return memory and {name: values.take(self._rows) for name, values in memory.items()}

    def by_run(self, combine: np.ufunc, column: Any) -> Any:
        """Turns a column of `evaluation` into one of the runs, by combining the rows of any that has two."""
        column = np.broadcast_to(column, len(self.evaluation.runs))
        result = column[: len(self.runs)].copy()
        result[self._both_ways] = combine(result[self._both_ways], column[len(self.runs) :])
        return result


class Answers:
    """The runs under one ruleset. Every array has a row for each run."""

    def __init__(
        self, known: KnownRuns, ruleset: Ruleset, evaluation: RangeEvaluation, memory: RunsMemory | None
    ) -> None:
        self.known, self.ruleset, self.evaluation, self.memory = known, ruleset, evaluation, memory

    def bounds(self, what: str | TypedExpr) -> BoundsByRun:
        """Bounds a step or a formula. If it is by resource or constraint, the bounds hold for each."""
        return self._columns(what, 1)[0]

    def by_service(self, what: str | TypedExpr) -> dict[str, BoundsByRun]:
        """Bounds a step for each service that has a price of its own."""
        compiled = self.ruleset.compiled
        is_absent = isinstance(what, str) and what.partition(".")[0] not in compiled.steps
        if is_absent or not compiled.services:
            return {}
        columns = dict(zip(compiled.services, self._columns(what, len(compiled.services)), strict=True))
        return {name: columns[name] for name in compiled.priced_services}

    def ends(self, formula: TypedExpr) -> tuple[Floats, Floats]:
        """Bounds a formula by run, with a column for each service if it has them. NaN is surely missing."""
        count = len(self.ruleset.compiled.services) if formula.type.axes == SERVICE else 1
        with np.errstate(all="ignore"):
            value = self.evaluation.evaluate(formula)
        shape, by_run = (len(self.evaluation.runs), count), self.known.by_run
        lacks = np.broadcast_to(value.missing, shape)
        is_missing = np.stack([by_run(np.minimum, column) for column in lacks.T], axis=1) == SURELY
        ends = []
        for combine, end, unbounded in ((np.minimum, value.low, -np.inf), (np.maximum, value.high, np.inf)):
            columns = np.where(lacks == NEVER, end, unbounded).T
            ends.append(
                np.where(is_missing, np.nan, np.stack([by_run(combine, own) for own in columns], axis=1))
            )
        return ends[0], np.where(ends[1] <= ends[0] + _ONE_FIGURE_WITHIN, *ends)

    def _columns(self, what: str | TypedExpr, count: int) -> list[BoundsByRun]:
        with np.errstate(all="ignore"):
            value = self.evaluation.evaluate(
                formula_for(self.ruleset.compiled, what) if isinstance(what, str) else what
            )
        shape, by_run = (len(self.evaluation.runs), count), self.known.by_run
        low = np.broadcast_to(np.where(value.missing == SURELY, -np.inf, value.low), shape)
        high = np.broadcast_to(np.where(value.missing == SURELY, np.inf, value.high), shape)
        return [
            BoundsByRun(by_run(np.minimum, low[:, at]), by_run(np.maximum, high[:, at]))
            for at in range(count)
        ]

    @property
    def active(self) -> BoundsByRun:
        return self.bounds(ANY_CATEGORY_ACTIVE)

    @property
    def categories(self) -> dict[str, BoundsByRun]:
        return {
            name: self.bounds(f"{name}.active")
            for name in self.ruleset.compiled.sections.get("categories", ())
        }

    @cached_property
    def outputs(self) -> dict[str, dict[str, BoundsByRun]]:
        """Each output in its own unit, by service, or else under the name ''."""
        found = {}
        for name in self.ruleset.compiled.outputs:
            step = self.ruleset.compiled.steps[name]
            rows = self.by_service(name) if step.type.axes == SERVICE else {"": self.bounds(name)}
            size = unit_size(step.node)
            found[name] = {row: BoundsByRun(ends.low / size, ends.high / size) for row, ends in rows.items()}
        return found

    @cached_property
    def needs_offers(self) -> Flags:
        """Flags the runs in which the energy adder, a service's adder or an output needs a solve."""
        needs = ~self.bounds("energy_adder").is_known
        needs |= self._has_unknown_service_adder & self._has_mcpcs
        for name, by_row in self.outputs.items():
            is_by_row = self.ruleset.compiled.steps[name].type.axes - SERVICE
            for bounds in by_row.values():
                # A value that every resource has gives no total, unless it is 0.
                needs |= bounds.value != 0 if is_by_row else ~bounds.is_known
        for _, rows in self.failures:
            needs &= ~rows
        return needs

    @cached_property
    def _has_unknown_service_adder(self) -> Flags:
        """Flags the runs in which ERCOT gives a service's adder, but these rules' is not known."""
        is_unknown = np.zeros(len(self.known.runs), dtype=bool)
        for name, adder in self.by_service("service_adder").items():
            is_unknown |= self.known.runs.has_figure(f"service_adder.{name}") & ~adder.is_known
        return is_unknown

    @cached_property
    def _has_mcpcs(self) -> Flags:
        services = self.ruleset.compiled.services
        return np.asarray(np.any([self.known.runs.has_figure(f"mcpc.{name}") for name in services], axis=0))

    @cached_property
    def failures(self) -> list[tuple[RdpaError, Flags]]:
        """Each reason that runs cannot be priced under these rules, with or without offers."""
        with np.errstate(all="ignore"):
            return list(self._in_some_runs(failures.failures_of(self.evaluation, self.ruleset)))

    @cached_property
    def notes(self) -> list[tuple[Note, Flags]]:
        with np.errstate(all="ignore"):
            found = list(
                self._in_some_runs(notes.notes_of(self.evaluation, self.ruleset, self.known.in_force))
            )
            unmeasured = list(not_measured_notes(self.evaluation, self.known.evaluation))
        found = [(note, self.known.by_run(np.logical_or, rows)) for note, rows in unmeasured] + found
        lacks_mcpcs = self._has_unknown_service_adder & ~self._has_mcpcs
        has_reserve_adder = (
            self.known.runs.has_figure("reserve_adder") & self.bounds("system_lambda").is_known
        )
        found += [
            (notes.why_offers_are_needed(self.ruleset, self.known.in_force), self.needs_offers),
            (notes.NO_MCPCS, lacks_mcpcs & ~self.needs_offers),
            (notes.NO_RESERVE_ADDER, has_reserve_adder & ~self.bounds("reserve_adder").is_known),
        ]
        return [(note, rows) for note, rows in found if rows.any()]

    def _in_some_runs(self, found: Iterator[tuple[Any, Any]]) -> Iterator[tuple[Any, Flags]]:
        for item, rows in found:
            if (rows := self.known.by_run(np.logical_and, np.ravel(rows))).any():
                yield item, rows
