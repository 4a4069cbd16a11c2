"""The steps on the 15-minute clock, and the samples: the formulas whose value each run keeps for them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.types import POINT, RESOURCE, Axes, Type, TypedExpr
from rdpa.rules.node import Node

# Operations that only these plans have.
HELD = "held"  # an input or parameter that is read by interval: the value that the interval's runs have
LMP = "ERCOT's LMP"  # the name by which a mean by settlement point reads it
OR_LMP = (
    "or_lmp"  # a mean's setting: a run under other rules, which kept none of its samples, has ERCOT's LMP
)


@dataclass(frozen=True, eq=False)
class Sample:
    """A formula of one run. If it is `by_point`, each settlement point has the value of its resources."""

    formula: TypedExpr
    by_point: bool = False
    is_shared: bool = False  # a point with no resources takes any value that all resources have
    takes_least: bool = False  # where ERCOT's figures only bound it

    @cached_property
    def name(self) -> str:
        """Names it alike under any rules, since an interval may hold runs of two."""
        renamed = (part.renamed_to for part in self.formula.expr.walk())
        ways = (way for way in ("by_point", "is_shared", "takes_least") if getattr(self, way))
        return " ".join(filter(None, (f"[{self.formula.expr}]", *renamed, *ways)))

    @property
    def axes(self) -> Axes:
        return POINT if self.by_point else self.formula.type.axes


@dataclass(eq=False)
class IntervalPlan:
    """`steps` are in order. Each formula reads other steps and constants or, in a mean, samples and `LMP`."""

    compiled: CompiledRules
    steps: dict[str, Step] = field(default_factory=dict)
    samples: dict[str, Sample] = field(default_factory=dict)

    def add(
        self,
        like: Step,
        name: str,
        operation: str,
        formulas: Mapping[str, TypedExpr],
        type_: Type | None = None,
        settings: Mapping[str, Any] | None = None,
    ) -> TypedExpr:
        """Adds a step that has the place of `like`, and returns a formula that reads it."""
        settings, type_ = settings or {}, type_ or formulas["value"].type
        node = Node(name, "settlement", operation, like.node.revision, like.node.place, settings=settings)
        self.steps[name] = Step(node, formulas, type_, (), name)
        return node.as_formula(type_)

    def sampled(self, sample: Sample) -> TypedExpr:
        """Has each run keep the sample, and returns a formula that reads it."""
        self.samples.setdefault(sample.name, sample)
        return replace(sample.formula, op="node", args=(), value=sample.name)

    def mean_of(self, like: Step, formula: TypedExpr, name: str, **settings: Any) -> TypedExpr:
        """Adds the mean of a formula of samples. One by resource is by settlement point."""
        axes = POINT if formula.type.axes == RESOURCE else formula.type.axes
        type_ = replace(formula.type, axes=axes)
        return self.add(like, f"mean of {name}", "mean", {"value": formula}, type_, settings)

    def is_constant(self, formula: TypedExpr) -> bool:
        return not any(part.op == "input" or part.expr.node_name in self._varying for part in formula.walk())

    @cached_property
    def _varying(self) -> set[str]:
        formulas = ("parameter", "reading", "definition", "value")
        return self._resting_on(lambda node: node.operation not in formulas, lambda part: part.op == "input")

    def needed_by(self, *names: str) -> set[str]:
        """Names those steps, and all the steps and samples that they rest on."""
        found, pending = set[str](), list(names)
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += self.read_by(name) if name in self.steps else ()
        return found

    def read_by(self, name: str) -> set[str]:
        parts = (part for formula in self.steps[name].formulas.values() for part in formula.walk())
        return {part.value for part in parts if part.op == "node"}

    def needs_offers(self, formula: TypedExpr) -> bool:
        """Says whether the model could tell a run's formula where ERCOT's figures cannot."""
        return any(_is_of_offers(part) or part.expr.node_name in self._of_offers for part in formula.walk())

    @cached_property
    def _of_offers(self) -> set[str]:
        return self._resting_on(lambda node: node.operation in ("solve", "previous"), _is_of_offers)

    def _resting_on(self, is_node: Callable[[Node], bool], is_part: Callable[[TypedExpr], bool]) -> set[str]:
        """Names the steps with such a node or such a part of a formula, and every step that reads one."""
        found: set[str] = set()
        for name, step in self.compiled.steps.items():
            parts = (part for formula in step.formulas.values() for part in formula.walk())
            is_own = is_node(step.node) or any(map(is_part, parts))
            if is_own or not found.isdisjoint(self.compiled.graph.pred[name]):
                found.add(name)
        return found


def _is_of_offers(part: TypedExpr) -> bool:
    is_whole_fleet = part.op == "input" and part.value in ("gtbd_mw", ANY_CATEGORY_ACTIVE)
    return is_whole_fleet or bool(part.type.axes & {"resource", "constraint"})
