"""Walks the step DAG over one case, on demand."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rdpa.case.model import Case
from rdpa.dispatch.model.sced import Sced, same_problem
from rdpa.dispatch.solution import Solution
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.steps.formulas import BranchWatcher, Formulas
from rdpa.evaluate.steps.gaps import Gap
from rdpa.evaluate.steps.inputs import Inputs
from rdpa.evaluate.steps.sced_inputs import ScedInputs
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.ruleset import Ruleset


@dataclass
class StepRecord:
    """One step on one case: its value, the steps that it read, and its comparisons with a missing value."""

    value: Any = None
    reads: set[str] = field(default_factory=set)
    with_missing: list[TypedExpr] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)


class StepCache:
    """The steps and solves computed for one case. Rulesets share those that they agree on."""

    def __init__(self, case: Case, solver: Solver, on_branch: BranchWatcher | None = None) -> None:
        self.case = case
        self.on_branch = on_branch
        self.done: dict[str, StepRecord] = {}  # by Step.key
        self.is_true_if_missing: Callable[[TypedExpr], bool] = lambda comparison: False
        self.solver = solver
        self._solved: list[Solution] = []
        self.inputs_by_services: dict[tuple[str, ...], Inputs] = {}

    def inputs(self, services: tuple[str, ...]) -> Inputs:
        return self.inputs_by_services.setdefault(services, Inputs(self.case, services))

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
        self._stack = [StepRecord()]  # the caller's own reads, then each step that is being computed

    @property
    def formulas(self) -> Formulas:
        # Not stored: that would be a reference cycle, which keeps a run's arrays until garbage collection.
        on_branch = self.step_cache.on_branch
        return Formulas(
            self.compiled, self.inputs, self.__getitem__, on_branch, self._on_missing, self._gaps_of
        )

    def _gaps_of(self, name: str) -> list[Gap]:
        return self.record(name).gaps

    def _on_missing(self, comparison: TypedExpr) -> bool:
        self._stack[-1].with_missing.append(comparison)
        return self.step_cache.is_true_if_missing(comparison)

    def __getitem__(self, name: str) -> Any:
        step = self.compiled.steps[name]
        self._stack[-1].reads.add(name)
        if step.key not in self.step_cache.done:
            self._stack.append(record := StepRecord())
            try:
                with np.errstate(all="ignore"):
                    record.value = self._compute(step)
            finally:
                self._stack.pop()
            self.step_cache.done[step.key] = record
        return self.step_cache.done[step.key].value

    def _compute(self, step: Step) -> Any:
        formulas = self.formulas
        self._stack[-1].gaps = formulas.gaps
        if compute := OPERATIONS[step.node.operation].compute:
            return formulas.spread(compute(StepOnCase(formulas, step)), step.type.axes)
        return self.step_cache.solve(ScedInputs(formulas, step).sced())

    def record(self, name: str) -> StepRecord:
        return self.step_cache.done[self.compiled.steps[name].key]

    def reads(self, name: str) -> set[str]:
        """The steps that a computed step read on this case, which may be fewer than its edges."""
        return self.record(name).reads

    def needed(self, *names: str) -> set[str]:
        """Those steps and all that they read, directly or not. By default, the steps asked for so far."""
        found, pending = set(), set(names or self._stack[0].reads)
        while pending:
            found |= pending
            pending = set().union(*map(self.reads, pending)) - found
        return found

    def trace(self) -> list[str]:
        """The steps computed so far, each after all that it read."""
        needed = self.needed()
        return [name for name in self.compiled.steps if name in needed]
