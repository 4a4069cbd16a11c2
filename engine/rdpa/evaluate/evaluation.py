"""Walks the step DAG over one case, on demand."""

import copy
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from rdpa.case.model import Case
from rdpa.dispatch.model.sced import Sced, same_problem
from rdpa.dispatch.solution import Solution
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.steps.formulas import BranchWatcher, Formulas
from rdpa.evaluate.steps.inputs import Inputs
from rdpa.evaluate.steps.memory import Memory
from rdpa.evaluate.steps.record import StepRecord
from rdpa.evaluate.steps.sced_inputs import ScedInputs
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.ruleset import Ruleset

# Steps that wait on others may hold about this many of Python's 1,000 stack frames.
_MOST_FRAMES = 600
_FRAMES_A_STEP, _FRAMES_A_LEVEL = 9, 4  # at most, and for each level that its formulas are nested


class _StackFull(Exception):
    """Abandons the steps in progress, so that they can be started again from the last."""


class StepCache:
    """The steps and solves computed for one case. Rulesets share those that they agree on."""

    def __init__(self, case: Case, solver: Solver, on_branch: BranchWatcher | None = None) -> None:
        self.case = case
        self.on_branch = on_branch
        self.done: dict[str, StepRecord] = {}  # by Step.key
        # Records from a like case, such as the run before. Each is reused if what its step read is the same.
        self.earlier: Mapping[str, StepRecord] = {}
        self.is_true_if_missing: Callable[[TypedExpr], bool] = lambda comparison: False
        self.solver = solver
        self._solved: list[Solution] = []
        self.inputs_by_services: dict[tuple[str, ...], Inputs] = {}
        self.memory: Memory | None = None  # None for a case that has no past
        self._by_spec: dict[str, StepCache] = {}

    def with_memory(self, memory: Memory) -> "StepCache":
        """Returns a cache for the same case with another past. It reuses each step that reads none of it."""
        other = copy.copy(self)
        other.memory, other.earlier = memory, self.done
        other.done, other.inputs_by_services, other._by_spec = {}, {}, {}
        return other

    def remember(self, memories: Mapping[str, Memory]) -> None:
        """Gives each SPEC its own past."""
        self._by_spec = {spec: self.with_memory(memory) for spec, memory in memories.items()}

    def under(self, ruleset: Ruleset) -> "StepCache":
        return self._by_spec.get(ruleset.spec, self)

    def inputs(self, services: tuple[str, ...]) -> Inputs:
        if services not in self.inputs_by_services:
            self.inputs_by_services[services] = Inputs(self.case, services, self.memory)
        return self.inputs_by_services[services]

    def solve(self, sced: Sced) -> Solution:
        for solution in reversed(self._solved):
            if same_problem(solution.sced, sced):
                return solution
        self._solved.append(self.solver.solve(sced))
        return self._solved[-1]


class Evaluation:
    """One ruleset on one case. `evaluation[name]` is that step's value; see `rules.formula.values`."""

    def __init__(self, step_cache: StepCache, ruleset: Ruleset) -> None:
        step_cache = step_cache.under(ruleset)
        self.case = step_cache.case
        self.ruleset = ruleset
        self.compiled = ruleset.compiled
        self.inputs = step_cache.inputs(tuple(self.compiled.services))
        self.step_cache = step_cache
        self._asked: dict[str, StepRecord] = {}  # the caller's own reads
        self._needed: frozenset[str] = frozenset()  # those and all that they read, when last worked out
        self._waiting: list[Step] = []  # each is read by the one before it
        self._frames = 0  # held by the steps in progress

    @property
    def formulas(self) -> Formulas:
        # Not stored: that would be a reference cycle, which keeps a run's arrays until garbage collection.
        return self._formulas_for(StepRecord(reads=self._asked))

    def _formulas_for(self, record: StepRecord) -> Formulas:
        cache = self.step_cache
        return Formulas(
            self.compiled, self.inputs, self.record, cache.on_branch, cache.is_true_if_missing, record
        )

    def __getitem__(self, name: str) -> Any:
        record = self._asked[name] = self.record(name)
        return record.value

    def record(self, name: str) -> StepRecord:
        """Computes the step and what it reads. A chain too long for the stack is done in parts."""
        step = self.compiled.steps[name]
        if (record := self.step_cache.done.get(step.key)) is not None:
            return record
        if self._frames:
            self._waiting.append(step)
            if self._frames + _frames_for(step) > _MOST_FRAMES:
                raise _StackFull
            return self._finish_last()
        self._waiting = [step]
        while self._waiting:
            with suppress(_StackFull):
                self._finish_last()
        return self.step_cache.done[step.key]

    def _finish_last(self) -> StepRecord:
        step, cache, held = self._waiting[-1], self.step_cache, self._frames
        self._frames += _frames_for(step)
        try:
            record = cache.earlier.get(step.key)
            if record is None or not record.still_holds(self.inputs, self.record):
                record = self._compute(step)
        finally:
            self._frames = held
        cache.done[step.key] = record
        self._waiting.pop()
        return record

    def _compute(self, step: Step) -> StepRecord:
        formulas = self._formulas_for(record := StepRecord())
        with np.errstate(all="ignore"):
            if compute := OPERATIONS[step.node.operation].compute:
                record.value = formulas.spread(compute(StepOnCase(formulas, step)), step.type.axes)
            else:
                record.value = self.step_cache.solve(ScedInputs(formulas, step).sced())
        return record

    def reads(self, name: str) -> set[str]:
        """Names the steps that a computed step read on this case, which may be fewer than its edges."""
        return set(self.record(name).reads)

    def needed(self, *names: str) -> frozenset[str]:
        """Names those steps and all that they read, however indirectly; by default, those asked for."""
        if names:
            return self._with_all_read(frozenset(), names)
        self._needed = self._with_all_read(self._needed, self._asked)
        return self._needed

    def _with_all_read(self, known: frozenset[str], names: Iterable[str]) -> frozenset[str]:
        steps, done = self.compiled.steps, self.step_cache.done
        found, pending = set(known), list(names)
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += done[steps[name].key].reads
        return frozenset(found)

    def trace(self) -> list[str]:
        """Lists the steps computed so far, each after all that it read."""
        needed = self.needed()
        return [name for name in self.compiled.steps if name in needed]


def _frames_for(step: Step) -> int:
    return _FRAMES_A_STEP + _FRAMES_A_LEVEL * step.nesting
