"""One run's answers as single figures, and which parts of the rules each of them rests on."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from rdpa.common.bounds import Bounds
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.published import ranges
from rdpa.evaluate.published.answers import Answers, BoundsByRun
from rdpa.evaluate.published.evaluation import formula_for
from rdpa.evaluate.published.functions import reduced
from rdpa.rules.formula.types import DEPLOYMENT, SERVICE, TypedExpr


class RunAnswers:
    """The answers for a single run, with a `Bounds` for each figure."""

    def __init__(self, answers: Answers) -> None:
        self.answers, self.ruleset, self.compiled = answers, answers.ruleset, answers.ruleset.compiled
        self.services = list(answers.by_service("service_adder"))

    def figure(self, what: str | TypedExpr, product: str = ENERGY) -> Bounds:
        """Bounds a step or a formula. `product` picks the service, if it has a value for each."""
        formula = formula_for(self.compiled, what) if isinstance(what, str) else what
        if formula.type.axes != SERVICE:
            return self.answers.bounds(formula).first
        by_service = self.answers.by_service(formula)
        return by_service[product].first if product in by_service else Bounds()

    def value(self, name: str, product: str = ENERGY) -> Any:
        """Returns a step's figure, rounded as in a result, or None if it is not known."""
        return self.figure(name, product).rounded().value

    def total(self, name: str) -> Bounds:
        """Bounds the sum of a step over its rows, such as the MW that a category of deployments counts."""
        evaluation, type_ = self.answers.evaluation, self.compiled.steps[name].type
        axes = DEPLOYMENT if type_.kind == "deployments" else type_.axes
        total = reduced("sum", evaluation[name], axes, evaluation.runs) if axes else evaluation[name]
        return BoundsByRun(total.low.min(keepdims=True)[0], total.high.max(keepdims=True)[0]).first.rounded()

    def given(self, figures: Mapping[str, Mapping[str, float]]) -> "RunAnswers":
        """Answers the rules again with some steps' values given, by step and then by product."""
        answers = self.answers.known.under(self.ruleset, self.answers.memory)
        for name, by_product in figures.items():
            products = self.compiled.services if ENERGY not in by_product else (ENERGY,)
            values = np.array([[by_product.get(product, np.nan) for product in products]])
            known = self.answers.evaluation[name]
            answers.evaluation.done[name] = ranges.pick(np.isnan(values), known, ranges.exactly(values))
        return RunAnswers(answers)

    def is_same(self, other: "RunAnswers", name: str) -> bool:
        """Tells whether a step is sure to have the same value under the other rules, even if unknown."""
        if self.compiled.steps[name].type.axes >= SERVICE and self.services != other.services:
            return False
        ours, theirs = (side.answers.evaluation[name].fingerprint for side in (self, other))
        return bool((ours == theirs).all())

    def is_zero(self, name: str) -> bool:
        """Tells whether a step is sure to select, add or offer nothing."""
        return bool(self.answers.evaluation[name].is_zero.all())

    def is_missing(self, name: str) -> bool:
        return bool((self.answers.evaluation[name].missing == ranges.SURELY).all())

    def operands(self, formula: TypedExpr, product: str = "") -> tuple[TypedExpr, ...]:
        """Lists a formula's operands, but for a branch that is not taken, for that product or for any."""
        if formula.op != "if" or not formula.args[0].type.axes <= SERVICE:
            return formula.args
        condition, then, otherwise = formula.args
        products = [product] if product else self.services or [ENERGY]
        flags = [self.figure(condition, product) for product in products]
        taken = [then] if any(flag.high > 0 for flag in flags) else []
        taken += [otherwise] if any(flag.low <= 0 for flag in flags) else []
        return condition, *taken

    def reads(self, name: str) -> set[str]:
        """Names the steps that a step reads, but for those that only a branch not taken does."""
        formulas = self.compiled.steps[name].formulas.values()
        written = {part.expr.node_name for formula in formulas for part in formula.walk()}
        taken = {part.expr.node_name for formula in formulas for part in self._parts_taken(formula)}
        return set(self.compiled.graph.predecessors(name)) - (written - taken)

    def needed(self, *names: str, not_past: Collection[str] = ()) -> set[str]:
        """Names those steps and all that they read, without looking into a SCED or those `not_past`."""
        found, pending = set[str](), set(names)
        while pending:
            found |= pending
            formulas = (
                name for name in pending - {*not_past} if self.compiled.steps[name].type.kind != "run"
            )
            pending = set().union(*map(self.reads, formulas)) - found
        return found

    def _parts_taken(self, formula: TypedExpr) -> Iterator[TypedExpr]:
        yield formula
        for operand in self.operands(formula):
            yield from self._parts_taken(operand)
