"""Formulas at settlement points, where ERCOT's LMP stands for the dispatch run's.

`settlement_point_price` is written for one run. Over an interval, each of the run's own prices in it stands
for its mean, so the floor comes after the averaging. Any other step is read as if it were written in place.
"""

from dataclasses import replace
from functools import cache, cached_property

from rdpa.rules.compile.compiler import Step
from rdpa.rules.compile.graph import with_ancestors
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.intervals.plan import LMP, OR_LMP, IntervalPlan, Sample
from rdpa.rules.operations import CAPPED_LMP, PRICING_CAPPED_LMP, RESULT_STEPS, SETTLEMENT_POINT_PRICE

POINT_PRICE = "the price at each settlement point"  # the step that `settlement_point_price` becomes
AT_EACH_POINT = " at each settlement point"  # ends the name of the step that a position's `at_point` becomes


class PointFormulas:
    """Rewrites one step's formula for settlement points, and adds the samples and means that it needs."""

    def __init__(self, plan: IntervalPlan, step: Step) -> None:
        self._plan, self._step, self._compiled = plan, step, plan.compiled
        self._capped, self._pricing_capped = map(plan.compiled.built_in, (CAPPED_LMP, PRICING_CAPPED_LMP))
        self._reads_lmp = cache(self._find_lmp)

    def over_an_interval(self, part: TypedExpr) -> TypedExpr:
        """Returns the formula, with means in place of the run's values."""
        part = self._in_place(part)
        if self._is_fixed(part):
            return part
        if _is_whole(part) or self._has_no_mean(part):
            settings = {OR_LMP: (part.op, part.value) == ("node", self._capped)}
            name = Sample(part).name + (" from LMPs" if self.starts_from_lmps else "")
            return self._plan.mean_of(self._step, self.in_a_run(part), name, **settings)
        return replace(part, args=tuple(map(self.over_an_interval, part.args)))

    def _in_place(self, part: TypedExpr) -> TypedExpr:
        while part.op == "node" and part.value not in self._run_prices and (own := self._formula_of(part)):
            part = own
        return part

    def _is_fixed(self, part: TypedExpr) -> bool:
        """An adder that these rules fix is still averaged, since the interval may hold a run under others."""
        names = (inner.expr.node_name for inner in part.walk())
        return self._plan.is_constant(part) and self._resting_on_adders.isdisjoint(names)

    @cached_property
    def _run_prices(self) -> set[str]:
        """The steps that a run's own prices are made of."""
        names = {self._compiled.built_in(name) for name in RESULT_STEPS if name != SETTLEMENT_POINT_PRICE}
        return names | with_ancestors(self._compiled.graph, names & self._compiled.graph.nodes.keys())

    @cached_property
    def _resting_on_adders(self) -> set[str]:
        adders = set(map(self._compiled.built_in, ("reserve_adder", "energy_adder")))
        return adders.union(*map(self._compiled.downstream, adders))

    def _formula_of(self, name: TypedExpr) -> TypedExpr | None:
        step = self._compiled.steps[name.value]
        return step.formulas["value"] if step.node.operation == "value" else None

    def _has_no_mean(self, part: TypedExpr) -> bool:
        """Says whether the part uses a run's condition, text or curve directly. It is then averaged whole."""
        operands = (self._in_place(arg) for arg in part.args if not self._is_fixed(arg))
        return any(
            arg.type.kind not in ("number", "missing")
            and (arg.type.kind != "flag" or _is_whole(arg) or self._has_no_mean(arg))
            for arg in operands
        )

    def in_a_run(self, part: TypedExpr, is_in_cap: bool = False) -> TypedExpr:
        """Returns the formula's value at each point in one run, from samples and ERCOT's LMP."""
        if self._is_fixed(part):
            return part
        if (part.op, part.value) == ("part", ("dispatch_run", "lmp")):
            return replace(part, op="node", value=LMP)
        if is_in_cap and (part.op, part.value) == ("part", ("dispatch_run", "system_lambda")):
            # ERCOT's LMP has already been through the cap on lambda, and must not be cut by it again.
            part = self._reading("system_lambda")
        if self.starts_from_lmps and (dispatch := self._in_dispatch_run(part)):
            rise = replace(part, op="-", args=(part, dispatch), expr=_joined("-", part, dispatch))
            operands = (
                self.in_a_run(dispatch),
                self._plan.sampled(Sample(rise, by_point=True, is_shared=True)),
            )
            return replace(part, op="+", args=operands)
        own = self._formula_of(part) if part.op == "node" and part.type.axes else None
        if own and (self._reads_lmp(own) or part.value == self._capped):
            return self.in_a_run(own, is_in_cap or part.value == self._capped)
        if not _is_whole(part) and (self._reads_lmp(part) or is_in_cap) and all(map(_is_plain, part.args)):
            return replace(part, args=tuple(self.in_a_run(arg, is_in_cap) for arg in part.args))
        return self._plan.sampled(Sample(part, by_point=bool(part.type.axes)))

    @cached_property
    def starts_from_lmps(self) -> bool:
        """If so, the pricing run's LMP is ERCOT's plus the model's rise, so that the two can be compared."""
        return self._find_lmp(self._step.formulas["value"], of_pricing_run=False)

    def _find_lmp(self, part: TypedExpr, of_pricing_run: bool = True) -> bool:
        if self._in_dispatch_run(part):
            return of_pricing_run and self.starts_from_lmps
        if part.op == "node" and part.type.axes and (own := self._formula_of(part)):
            return self._find_lmp(own, of_pricing_run)
        is_lmp = (part.op, part.value) == ("part", ("dispatch_run", "lmp"))
        return is_lmp or (
            not _is_whole(part) and any(self._find_lmp(arg, of_pricing_run) for arg in part.args)
        )

    def _in_dispatch_run(self, part: TypedExpr) -> TypedExpr | None:
        """Returns the dispatch run's LMP, if the part is the pricing run's."""
        if (part.op, part.value) == ("part", ("pricing_run", "lmp")):
            return replace(
                part, value=("dispatch_run", "lmp"), expr=replace(part.expr, value="dispatch_run.lmp")
            )
        return (
            self._reading(self._capped) if (part.op, part.value) == ("node", self._pricing_capped) else None
        )

    def _reading(self, name: str) -> TypedExpr:
        return self._compiled.steps[name].node.as_formula(self._compiled.steps[name].type)


def _is_whole(part: TypedExpr) -> bool:
    """Says whether the part is a name, or a function such as `sum`, and so has one value for the run."""
    return not part.args or (part.op == "call" and FUNCTIONS[part.value].reads_all_rows)


def _is_plain(part: TypedExpr) -> bool:
    return part.type.kind in ("number", "flag", "missing")


def _joined(operator: str, left: TypedExpr, right: TypedExpr) -> Expr:
    return Expr(operator, (left.expr, right.expr), None, left.expr.source)
