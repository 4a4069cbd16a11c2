"""Any rules on the same runs. A known value stands in for a step wherever they cannot have changed it."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from rdpa.evaluate.published import ranges
from rdpa.evaluate.published.evaluation import RangeEvaluation, formula_for, identity_of
from rdpa.evaluate.published.in_force import InForce
from rdpa.evaluate.published.known_values import KnownValue, KnownValues, known_values_of
from rdpa.evaluate.published.memory import RunsMemory
from rdpa.evaluate.published.ranges import Range
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.differences import counterpart
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.observations import IN_FORCE


class OtherRules(RangeEvaluation):
    """Readings keep the values that they have in force, since ERCOT's figures follow its own practice."""

    def __init__(self, in_force: InForce, compiled: CompiledRules, memory: RunsMemory | None) -> None:
        super().__init__(in_force.runs, compiled, in_force.compiled, memory)
        self._in_force = in_force
        # A step's key says nothing of what it is handed, which may differ from the rules in force.
        handed = compiled.remembered.keys() & {*(memory or ()), *(in_force.memory or ())}
        self._with_own_past = handed.union(*map(compiled.downstream, handed))
        self._know(in_force.known_values)
        with np.errstate(all="ignore"):
            self._know([*in_force.known_values, *self._allowed_values()])

    def _know(self, values: list[KnownValue]) -> None:
        has_same_services = self.inputs.services == self._in_force.inputs.services
        self._known = KnownValues(
            known for known in values if has_same_services or "service" not in known.formula.type.axes
        )

    def _allowed_values(self) -> Iterator[KnownValue]:
        """Gives what the observations with `if_changed` tell, for each parameter that these rules change."""
        in_force = self._in_force
        for name, allowances in in_force.allowances.items():
            ours = counterpart(in_force.compiled, self.compiled, name)
            if ours and ours.type == in_force.compiled.steps[name].type:
                value = self[ours.node.name]
                if (value.fingerprint != in_force[name].fingerprint).any():
                    alone = _OneParameterChanged(in_force, name, value)
                    yield from known_values_of(alone, (allowance.target for allowance in allowances))

    def _compute(self, step: Step) -> Range:
        theirs = counterpart(self.compiled, self._in_force.compiled, step.node.name)
        is_same = theirs and theirs.key == step.key and step.node.name not in self._with_own_past
        if theirs and (is_same or theirs.node.operation == step.node.operation == "reading"):
            return self._in_force.by_the_rules(formula_for(self._in_force.compiled, theirs.node.name))
        return super()._compute(step)

    def _with_what_is_known(self, formula: TypedExpr, value: Range) -> Range:
        return self._known.narrow(formula, value)

    def _any_active(self, categories: tuple[str, ...]) -> Range:
        """Takes the categories in force first, since it may be known that one is active but not which."""
        shared = [
            name for name in self._in_force.compiled.sections.get("categories", ()) if name in categories
        ]
        formula = formula_for(self.compiled, ANY_CATEGORY_ACTIVE)
        of_shared = self._with_what_is_known(formula, super()._any_active(tuple(shared)))
        return reduce(
            ranges.maximum, (self[f"{name}.active"] for name in categories if name not in shared), of_shared
        )


class _OneParameterChanged(RangeEvaluation):
    """The rules in force with another value of one parameter, which is what `if_changed` speaks of."""

    def __init__(self, in_force: InForce, parameter: str, value: Range) -> None:
        super().__init__(in_force.runs, in_force.compiled, in_force.compiled)
        self._in_force, self._known = in_force, KnownValues(in_force.known_values)
        self._allowances = {identity_of(entry.target): entry for entry in in_force.allowances[parameter]}
        self._is_changed = value.fingerprint != in_force[parameter].fingerprint
        self._affected = self.compiled.downstream(parameter)
        self.done[parameter] = value

    def _compute(self, step: Step) -> Range:
        if step.node.name in self._affected:
            return super()._compute(step)
        return self._in_force.by_the_rules(formula_for(self.compiled, step.node.name))

    def _with_what_is_known(self, formula: TypedExpr, value: Range) -> Range:
        value = self._known.narrow(formula, value)
        if allowance := self._allowances.get(identity_of(formula)):
            return ranges.narrowed(value, self.observed(allowance).only(self._is_changed))
        return value

    def _built_in(self, formula: TypedExpr) -> Range:
        if formula.value.startswith(IN_FORCE):
            return self._in_force[formula.value.removeprefix(IN_FORCE)]
        return super()._built_in(formula)
