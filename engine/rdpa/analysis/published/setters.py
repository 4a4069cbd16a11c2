"""Finds what set an adder, by following its formula through the branches and limits that applied."""

from collections.abc import Iterator
from dataclasses import dataclass

from rdpa.common.bounds import Bounds
from rdpa.evaluate.prices import ENERGY, HALF_A_CENT
from rdpa.evaluate.published.functions import operation_of
from rdpa.evaluate.published.one_run import RunAnswers
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.types import SERVICE, TypedExpr

CAP, CONDITION, PRICING_RUN = "cap", "condition", "pricing_run"
_ROUNDING = 4 * HALF_A_CENT  # of the several published figures that a limit is worked out from


@dataclass(frozen=True)
class Term:
    """A part of a formula, and its value."""

    text: str
    cite: str
    figure: Bounds


@dataclass(frozen=True)
class AdderSetter:
    """`by` is `PRICING_RUN`, a `CAP` on what that run gave, or a `CONDITION` under which it is not read."""

    by: str
    limit: Term | None = None  # the cap, or the branch that the condition chose
    hidden: Term | None = None  # what the cap cut
    condition: str = ""


def adder_setter(run: RunAnswers, product: str) -> AdderSetter | None:
    """Returns None if nothing is active, if ERCOT's figure breaks the rule, or if the files cannot tell."""
    step = run.compiled.steps["energy_adder" if product == ENERGY else "service_adder"]
    adder, formula = run.figure(step.node.name, product), step.formulas.get("value")
    if not formula or adder.value is None or run.figure(ANY_CATEGORY_ACTIVE).low <= 0:
        return None
    by_the_rule = run.figure(formula, product)
    if not by_the_rule.low - _ROUNDING <= adder.value <= by_the_rule.high + _ROUNDING:
        return None
    found = list(_Follower(run, product).follow(formula, step.node.cite))
    if not found or None in found:
        return None
    return next((setter for setter in found if setter and setter.by != PRICING_RUN), found[0])


class _Follower:
    def __init__(self, run: RunAnswers, product: str) -> None:
        self._run, self._product = run, product
        self._solved = {"pricing_run", *run.compiled.downstream("pricing_run")}

    def follow(self, formula: TypedExpr, cite: str) -> Iterator[AdderSetter | None]:
        """Yields what sets each part that the pricing run could reach, or None where that is not known."""
        if not self._reads_pricing_run(formula):
            return
        step = self._run.compiled.steps[formula.value] if formula.op == "node" else None
        if step and step.node.operation == "value":
            yield from self.follow(step.formulas["value"], step.node.cite)
        elif not formula.args or not all(arg.type.axes <= SERVICE for arg in formula.args):
            yield AdderSetter(PRICING_RUN) if formula.op == "part" else None
        elif formula.op == "if":
            yield from self._branch(formula, cite)
        elif operation_of(formula) == "min":
            yield from self._least(formula, cite)
        else:
            for operand in formula.args:
                yield from self.follow(operand, cite)

    def _branch(self, formula: TypedExpr, cite: str) -> Iterator[AdderSetter | None]:
        condition, *taken = self._run.operands(formula, self._product)
        if len(taken) > 1:
            yield None
        elif self._reads_pricing_run(taken[0]):
            yield from self.follow(taken[0], cite)
        else:
            holds = f"{condition.expr} is {'true' if taken[0] is formula.args[1] else 'false'}"
            if condition.op == "part" and taken[0] is formula.args[1]:
                holds = f"{condition.expr.node_name} is {condition.value[1]}"
            yield AdderSetter(CONDITION, self._term(taken[0], cite), condition=holds)

    def _least(self, formula: TypedExpr, cite: str) -> Iterator[AdderSetter | None]:
        solved = [operand for operand in formula.args if self._reads_pricing_run(operand)]
        limits = [self._term(operand, cite) for operand in formula.args if operand not in solved]
        hidden = self._term(solved[0], cite)
        limit = min(limits, key=lambda term: term.figure.low, default=None)
        if limit and len(solved) == 1 and limit.figure.high <= hidden.figure.low + HALF_A_CENT:
            yield AdderSetter(CAP, limit, hidden)
        elif limit and len(solved) == 1 and hidden.figure.high < limit.figure.low:
            yield from self.follow(solved[0], cite)
        else:
            yield None

    def _reads_pricing_run(self, formula: TypedExpr) -> bool:
        return any(
            part.expr.node_name in self._solved for part in formula.walk() if part.op in ("node", "part")
        )

    def _term(self, formula: TypedExpr, cite: str) -> Term:
        own_cite = self._run.compiled.steps[formula.value].node.cite if formula.op == "node" else cite
        return Term(str(formula.expr), own_cite, self._run.figure(formula, self._product).rounded())
