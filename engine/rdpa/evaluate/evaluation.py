"""Walks the step DAG over one case, on demand."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from rdpa.case.model import Case
from rdpa.dispatch.model.sced import Sced, same_problem
from rdpa.dispatch.solution import Solution
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.steps.formulas import BranchWatcher, Formulas
from rdpa.evaluate.steps.inputs import Inputs
from rdpa.evaluate.steps.record import StepRecord
from rdpa.evaluate.steps.sced_inputs import ScedInputs
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.ruleset import Ruleset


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

    def inputs(self, services: tuple[str, ...]) -> Inputs:
        if services not in self.inputs_by_services:
            self.inputs_by_services[services] = Inputs(self.case, services)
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
        self.case = step_cache.case
        self.ruleset = ruleset
        self.compiled = ruleset.compiled
        self.inputs = step_cache.inputs(self.compiled.sections.get("services", ()))
        self.step_cache = step_cache
        self._asked: dict[str, StepRecord] = {}  # the caller's own reads
        self._needed: frozenset[str] = frozenset()  # those and all that they read, when last worked out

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
        step, cache = self.compiled.steps[name], self.step_cache
        if (record := cache.done.get(step.key)) is None:
            record = cache.earlier.get(step.key)
            if record is None or not record.still_holds(self.inputs, self.record):
                record = self._compute(step)
            cache.done[step.key] = record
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
        """The steps that a computed step read on this case, which may be fewer than its edges."""
        return set(self.record(name).reads)

    def needed(self, *names: str) -> frozenset[str]:
        """Those steps and all that they read, directly or not. By default, the steps asked for so far."""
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
        """The steps computed so far, each after all that it read."""
        needed = self.needed()
        return [name for name in self.compiled.steps if name in needed]
