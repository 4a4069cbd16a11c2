"""Which nodes can matter to a result, once each reading is settled one way or the other."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import networkx as nx

from rdpa.rules.compiler import Program, Step
from rdpa.rules.formula.types import Typed
from rdpa.rules.operations import OUTPUTS

REMARKS = ("note", "refuse")


class Reach:
    def __init__(self, program: Program, switched: str = "") -> None:
        """`switched` names a reading that is taken the other way from its default."""
        self._steps = program.steps
        self._settled: dict[str, bool] = {}
        self.graph: nx.DiGraph[str] = nx.DiGraph(program.graph)
        self.named_by: dict[str, set[str]] = {name: set() for name in program.steps}
        for name, step in program.steps.items():
            self._settle(step, name == switched)
            live = {read for formula in step.formulas.values() for read in self._names(formula)}
            written = {_node(part) for formula in step.formulas.values() for part in formula.walk()}
            self.graph.remove_edges_from((dead, name) for dead in written - live if dead)
            for read in live:
                self.named_by[read].add(name)

    @cached_property
    def read(self) -> set[str]:
        """All that an output, a note or a refusal reads, however far back."""
        found = {n for n, step in self._steps.items() if n in OUTPUTS or step.node.operation in REMARKS}
        for name in reversed(list(self._steps)):
            if name in found:
                found.update(self.graph.predecessors(name))
        return found

    def _settle(self, step: Step, is_switched: bool) -> None:
        if step.node.operation == "reading":
            self._settled[step.node.name] = step.formulas["value"].value != is_switched
        elif step.node.operation == "value":
            truth = _truth(step.formulas["value"], self._settled)
            if truth is not None:
                self._settled[step.node.name] = truth

    def _names(self, formula: Typed) -> Iterator[str]:
        parts = formula.args
        if formula.op == "if" and (truth := _truth(parts[0], self._settled)) is not None:
            parts = (parts[0], parts[1 if truth else 2])
        elif formula.op in ("and", "or") and (truth := _truth(formula, self._settled)) is not None:
            parts = tuple(part for part in parts if _truth(part, self._settled) == truth)
        if name := _node(formula):
            yield name
        for part in parts:
            yield from self._names(part)


def _node(formula: Typed) -> str:
    return str(formula.value if formula.op == "node" else formula.value[0] if formula.op == "part" else "")


def _truth(formula: Typed, settled: Mapping[str, bool]) -> bool | None:
    """A condition's value, where the readings alone decide it."""
    if formula.op == "node":
        return settled.get(formula.value)
    if formula.op not in ("not", "and", "or"):
        return None
    truths = [_truth(arg, settled) for arg in formula.args]
    if formula.op == "not":
        return None if truths[0] is None else not truths[0]
    decisive = formula.op == "or"
    return decisive if decisive in truths else None if None in truths else not decisive
