"""Walks the step DAG over one case, on demand."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rdpa.case.model import Case
from rdpa.dispatch.sced import Sced, same_problem
from rdpa.dispatch.solution import Solution
from rdpa.dispatch.solver import Solver
from rdpa.pricing.formulas import BranchWatcher, Formulas
from rdpa.pricing.inputs import Inputs
from rdpa.pricing.operations import OPERATIONS
from rdpa.pricing.sced_inputs import ScedInputs
from rdpa.rules.formula.types import Typed
from rdpa.rules.ruleset import Ruleset


@dataclass
class Worked:
    """One step on one case: its value, the names that it read, and its comparisons that lacked a value."""

    value: Any = None
    reads: set[str] = field(default_factory=set)
    undecided: list[Typed] = field(default_factory=list)


class CaseWork:
    """All that has been worked out for one case. Rulesets share each step and solve that they agree on."""

    def __init__(self, case: Case, solver: Solver, on_branch: BranchWatcher | None = None) -> None:
        self.case = case
        self.on_branch = on_branch
        self.done: dict[str, Worked] = {}  # by Step.key
        self.holds_if_missing: Callable[[Typed], bool] = lambda comparison: False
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
    """One ruleset on one case. `evaluation[name]` is that step's value; see `values` for the shapes."""

    def __init__(self, work: CaseWork, ruleset: Ruleset) -> None:
        self.case = work.case
        self.ruleset = ruleset
        self.program = ruleset.program
        self.inputs = work.inputs(self.program.sections.get("services", ()))
        self.work = work
        self._under_way = [Worked()]  # the steps being worked out, above what has been asked for

    @property
    def formulas(self) -> Formulas:
        # Made anew, since holding it would be a cycle that keeps a run's arrays until the next collection.
        return Formulas(self.program, self.inputs, self.__getitem__, self.work.on_branch, self._on_missing)

    def _on_missing(self, comparison: Typed) -> bool:
        self._under_way[-1].undecided.append(comparison)
        return self.work.holds_if_missing(comparison)

    def __getitem__(self, name: str) -> Any:
        step = self.program.steps[name]
        self._under_way[-1].reads.add(name)
        if step.key not in self.work.done:
            self._under_way.append(worked := Worked())
            try:
                with np.errstate(all="ignore"):
                    if step.node.operation == "solve":
                        worked.value = self.work.solve(ScedInputs(self.formulas, step).sced())
                    else:
                        worked.value = OPERATIONS[step.node.operation](self.formulas, step)
            finally:
                self._under_way.pop()
            self.work.done[step.key] = worked
        return self.work.done[step.key].value

    def worked(self, name: str) -> Worked:
        return self.work.done[self.program.steps[name].key]

    def reads(self, name: str) -> set[str]:
        """What a step that has been worked out read on this case, which may be less than its edges."""
        return self.worked(name).reads

    def needed(self, *names: str) -> set[str]:
        """Those steps and all that they read, however far back. With none: all that has been asked for."""
        found, fresh = set(), set(names or self._under_way[0].reads)
        while fresh:
            found |= fresh
            fresh = set().union(*map(self.reads, fresh)) - found
        return found

    def trace(self) -> list[str]:
        """The steps worked out so far, each after all that it read."""
        needed = self.needed()
        return [name for name in self.program.steps if name in needed]
