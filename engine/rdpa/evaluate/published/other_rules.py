"""Any rules on the same runs. A known value stands in for a step wherever they cannot have changed it."""

from functools import reduce

from rdpa.evaluate.published import ranges
from rdpa.evaluate.published.evaluation import RangeEvaluation, naming, text_of
from rdpa.evaluate.published.in_force import InForce
from rdpa.evaluate.published.ranges import Range, pick
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.types import SERVICE, TypedExpr
from rdpa.rules.observations import IN_FORCE, Observation


class OtherRules(RangeEvaluation):
    """Readings, and the parameter `held` if one is named, keep the values that they have in force.

    A reading is no change, since ERCOT's figures already follow ERCOT's own practice.
    """

    def __init__(self, in_force: InForce, compiled: CompiledRules, held: str = "") -> None:
        super().__init__(in_force.runs, compiled)
        self._in_force, self._held = in_force, held
        self._holding: dict[str, OtherRules] = {}  # by the parameter held

    def _compute(self, step: Step) -> Range:
        name, theirs = step.node.name, self._in_force.compiled.steps.get(step.node.name)
        is_reading = theirs and theirs.node.operation == step.node.operation == "reading"
        if theirs and (theirs.key == step.key or is_reading or name == self._held):
            return self._in_force.by_the_rules(naming(self._in_force.compiled, name))
        return super()._compute(step)

    def _with_what_is_known(self, formula: TypedExpr, value: Range) -> Range:
        in_force, text = self._in_force, text_of(formula)
        if formula.type.axes >= SERVICE and self.inputs.services != in_force.inputs.services:
            return value
        if (fact := in_force.facts.get(text)) and fact.formula.type.kind == formula.type.kind:
            is_same = value.fingerprint == in_force.by_the_rules(fact.formula).fingerprint
            value = pick(is_same, in_force.evaluate(fact.formula), value)
        for allowance in () if self._held else in_force.allowances:
            if text_of(allowance.target) == text and self._can_allow(allowance):
                value = ranges.narrowed(value, self._allowed(allowance, formula))
        return value

    def _can_allow(self, allowance: Observation) -> bool:
        """Tells whether these rules change the allowance's parameter, and have all that it reads."""
        ours, theirs, changed = self.compiled.steps, self._in_force.compiled.steps, allowance.if_changed
        parts = (part for formula in allowance.formulas.values() for part in formula.walk())
        read = {changed, *(part.expr.node_name for part in parts if part.op in ("node", "part"))}
        if not all(name in ours and ours[name].type == theirs[name].type for name in read):
            return False
        return bool((self[changed].fingerprint != self._in_force[changed].fingerprint).any())

    def _allowed(self, allowance: Observation, formula: TypedExpr) -> Range:
        """Returns the allowance's range, in the runs where nothing but its parameter makes a difference."""
        changed, in_force = allowance.if_changed, self._in_force
        if changed not in self._holding:
            self._holding[changed] = OtherRules(in_force, self.compiled, changed)
        if_held = self._holding[changed].by_the_rules(formula)
        is_same = if_held.fingerprint == in_force.by_the_rules(allowance.target).fingerprint
        return self.observed(allowance).only(is_same)

    def _built_in(self, formula: TypedExpr) -> Range:
        if formula.value.startswith(IN_FORCE):
            return self._in_force[formula.value.removeprefix(IN_FORCE)]
        return super()._built_in(formula)

    def _any_active(self, categories: tuple[str, ...]) -> Range:
        """Takes the categories in force first, since it may be known that one is active but not which."""
        shared = [
            name for name in self._in_force.compiled.sections.get("categories", ()) if name in categories
        ]
        formula = naming(self.compiled, ANY_CATEGORY_ACTIVE)
        of_shared = self._with_what_is_known(formula, super()._any_active(tuple(shared)))
        return reduce(
            ranges.maximum, (self[f"{name}.active"] for name in categories if name not in shared), of_shared
        )
