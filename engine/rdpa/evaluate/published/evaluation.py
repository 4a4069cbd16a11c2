"""Walks the step DAG over many runs at once, with a range for each value."""

from dataclasses import replace
from functools import lru_cache, reduce

import numpy as np

from rdpa.case.published_runs import PublishedRuns
from rdpa.common.arrays import Flags
from rdpa.common.curves import Curves
from rdpa.evaluate.published import functions, ranges
from rdpa.evaluate.published.deployments import counted_mw
from rdpa.evaluate.published.memory import RunsMemory
from rdpa.evaluate.published.ranges import (
    MAYBE,
    NEVER,
    ONE,
    ZERO,
    Range,
    exactly,
    pick,
    unknown,
    with_literal,
)
from rdpa.evaluate.published.run_inputs import RunInputs
from rdpa.evaluate.steps.formulas import terms_that_permit
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE, PLACED_MW
from rdpa.rules.formula.types import DEPLOYMENT, SCALAR, SERVICE, Axes, TypedExpr
from rdpa.rules.observations import PUBLISHED, Observation, formula_naming
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.operations.demand import SUBTRACT_FROM_GTBD

RTORPA = "reserves.rtorpa"
_NEVER_MISSING_PARTS = ("system_lambda", "lmp", "base_point", "shadow_price", "deployment_lmp", "award")


@lru_cache(maxsize=16_384)
def identity_of(formula: TypedExpr) -> str:
    """Returns a text that two formulas share only if they are the same, wherever they are written."""
    own = formula.expr if formula.op == "constant" else formula.value
    return f"{formula.op} {own}({', '.join(map(identity_of, formula.args))})"


@lru_cache(maxsize=16_384)
def formula_for(compiled: CompiledRules, name: str) -> TypedExpr:
    """Returns a formula that only reads that name."""
    return formula_naming(name, compiled)


class RangeEvaluation:
    """One ruleset on many runs. `evaluation[name]` is the value of a step, or of a part such as `ers.mw`."""

    def __init__(
        self,
        runs: PublishedRuns,
        compiled: CompiledRules,
        in_force: CompiledRules,
        memory: RunsMemory | None = None,
    ) -> None:
        self.runs, self.compiled, self.memory = runs, compiled, memory  # which is None if there is no past
        formulas = in_force.steps["reserve_adder"].formulas.values()
        self._reserve_adder_sources = {part.expr.source for formula in formulas for part in formula.walk()}
        self.inputs = RunInputs(runs, tuple(compiled.services))
        self.done: dict[str, Range] = {}  # by the step's name

    def __getitem__(self, name: str) -> Range:
        return self.evaluate(formula_for(self.compiled, name))

    def evaluate(self, formula: TypedExpr) -> Range:
        return self._with_what_is_known(formula, self.by_the_rules(formula))

    def _with_what_is_known(self, formula: TypedExpr, value: Range) -> Range:
        """Adds what ERCOT's figures tell of a value."""
        raise NotImplementedError

    def by_the_rules(self, formula: TypedExpr) -> Range:
        """Works a formula out from its operands, whatever is known of its own value."""
        match formula.op:
            case "node":
                return self._step(formula.value)
            case "constant" if formula.type.kind in ("text", "list"):
                return with_literal(formula.value, str(formula.expr))
            case "constant":
                return exactly(formula.value)
            case "points":
                return with_literal(Curves.from_points([formula.value]), str(formula.expr))
            case "input":
                return self._built_in(formula)
            case "part":
                return self._part(formula)
        operands = [self.spread(self.evaluate(arg), arg.type.axes, formula) for arg in formula.args]
        if formula.op == "call" and formula.value == "permits":
            terms = terms_that_permit(self.compiled, formula.args[1].value)
            return functions.is_one_of(
                operands[0], terms, unknown(str(sorted(terms)), operands[0], is_flag=True)
            )
        if formula.op == "call" and formula.value == "known":
            parameters = (step.node for step in self.compiled.of_operation("parameter"))
            field = str(formula.args[0].expr)
            operands += [self[node.name] for node in parameters if node.settings.get("lists") == field]
        return functions.compute(formula, operands, self.runs)

    def spread(self, value: Range, axes: Axes, within: TypedExpr) -> Range:
        """Gives a value the rows that it needs as an operand of that formula."""
        if axes >= SERVICE:  # so that a sum counts each service
            shape = (1, len(self.inputs.services))
            return value.map(lambda rows: rows + np.zeros(shape, rows.dtype))
        return self.inputs.by_deployment(value) if not axes and within.type.axes == DEPLOYMENT else value

    def observed(self, observation: Observation) -> Range:
        """Returns the range that an observation gives its target. Where it tells nothing, that is any."""
        values = {key: self.evaluate(formula) for key, formula in observation.formulas.items()}
        low, high = np.full((1, 1), -np.inf), np.full((1, 1), np.inf)
        for key, value in values.items():
            low = np.fmax(low, value.low) if key in ("value", "at_least") else low
            high = np.fmin(high, value.high) if key in ("value", "at_most") else high
        missing = np.where(np.isfinite(low) | np.isfinite(high), NEVER, MAYBE)
        return ranges.between(low, high, missing, ranges.text_fingerprint("")).only(
            values.get("when", ONE).is_true
        )

    def surely_holds(self, step: Step) -> Flags:
        """Flags the runs in which a `note` or `refuse` step is sure to hold for some row."""
        value, axes = self[step.node.name], step.type.axes
        return (functions.reduced("any", value, axes, self.runs) if axes else value).is_true

    def _built_in(self, formula: TypedExpr) -> Range:
        name = formula.value
        if name == ANY_CATEGORY_ACTIVE:
            return self._any_active(self.compiled.sections.get("categories", ()))
        if name == PLACED_MW:
            return reduce(ranges.add, map(self.__getitem__, self.compiled.placing_steps), ZERO)
        if name.startswith(PUBLISHED):
            return self.inputs.published(name.removeprefix(PUBLISHED), formula.type.axes)
        if name == RTORPA:
            # The rule in force is not handed its own result, so that the ORDC's formula can be followed.
            is_own_result = formula.expr.source in self._reserve_adder_sources
            return ranges.MISSING if is_own_result else self.inputs.published("reserve_adder", SCALAR)
        return self.inputs.field(name)

    def _any_active(self, categories: tuple[str, ...]) -> Range:
        return reduce(ranges.maximum, (self[f"{name}.active"] for name in categories), ZERO)

    def _part(self, formula: TypedExpr) -> Range:
        name, part = formula.value
        owner, type_ = self[name], self.compiled.steps[name].type
        if type_.kind == "run":
            value = unknown(part, owner, missing=NEVER if part in _NEVER_MISSING_PARTS else MAYBE)
            if formula.type.axes == DEPLOYMENT:
                return unknown(part, self.inputs.by_deployment(value), self.inputs.deployment_numbers)
            return self.inputs.by_service(value, formula.type.axes)
        if part == "mw":
            return owner
        counts = ranges.between(owner.low > 0, owner.high > 0, NEVER, owner.fingerprint)
        return functions.reduced("any", counts, DEPLOYMENT, self.runs)

    def _step(self, name: str) -> Range:
        pending = [name]  # and not recursion, since a chain of steps may be too long for the stack
        while name not in self.done:
            if waiting := [read for read in self.compiled.graph.pred[pending[-1]] if read not in self.done]:
                pending += waiting
            elif (ready := pending.pop()) not in self.done:
                with np.errstate(all="ignore"):
                    self.done[ready] = self._compute(self.compiled.steps[ready])
        return self.done[name]

    def _compute(self, step: Step) -> Range:
        node, operation = step.node, step.node.operation
        values = {slot: self.slot(step, slot) for slot in sorted(step.formulas)}
        match operation:
            case "parameter" if "at_most" in values:
                return ranges.minimum(values["value"], ranges.first_given(values["at_most"], exactly(np.inf)))
            case "value" if node.name == "reserve_adder":  # a run that has none is refused, and has no price
                value = values["value"]
                return replace(value, missing=np.where(value.missing == MAYBE, np.int8(NEVER), value.missing))
            case "parameter" | "reading" | "value" | "output" | "add_to_gtbd" | "add_at_place":
                return values["value"]
            case SUBTRACT_FROM_GTBD.name:
                return ranges.negate(values["value"])
            case "resources" | "note" | "refuse":
                return next(iter(values.values()))
            case "input":
                return self.inputs.declared(node, step.type, values.get("default"))
            case "previous" | "latch":
                return self._remembered(step, values.get("at_first"))
            case "collect":
                return self._collect(step)
            case "deployments":
                return counted_mw(step.node, values, self.inputs)
        return self._unsolved(step, values)

    def _remembered(self, step: Step, at_first: Range | None) -> Range:
        value = at_first or (ZERO if step.type.kind == "flag" else ranges.MISSING)
        if handed := (self.memory or {}).get(step.node.name):
            own = handed.as_range(f"{type(self).__name__} {self.compiled.digest} {step.node.name}")
            if step.type.axes - SERVICE:  # a resource or constraint may be new
                own = ranges.either(unknown("new", own, is_flag=True), value, own)
            value = pick(handed.is_given, own, value)
        return self.inputs.declared(step.as_input, step.type, value)

    def _unsolved(self, step: Step, values: dict[str, Range]) -> Range:
        """Stands for a solve, or a step that only a solve reads. Its fingerprint is of all its inputs."""
        node, operation = step.node, step.node.operation
        parts = [self._as_one_value(value, step.formulas[slot].type.axes) for slot, value in values.items()]
        parts += [
            self[service.node.name] for service in self.compiled.services.values() if "demand" in values
        ]
        settings = [node.settings.get(key) for key in ("direction", "counts_toward")]
        name = node.written_name if operation in ("service", "definition") else ""
        result = unknown(
            f"{operation} {name} {list(values)} {settings}",
            *parts,
            missing=NEVER,
            is_flag=step.type.kind == "flag",
        )
        return pick(values["mw"].is_false, ZERO, result) if operation == "offer_curve" else result

    def slot(self, step: Step, slot: str) -> Range:
        """Returns the value of one of a step's formulas, by deployment if the step needs that."""
        formula, wanted = step.formulas[slot], OPERATIONS[step.node.operation].slots[slot].axes
        value = self.evaluate(formula)
        is_by_deployment = DEPLOYMENT in (wanted, step.type.axes) and step.node.operation != "solve"
        return self.inputs.by_deployment(value) if is_by_deployment and not formula.type.axes else value

    def _as_one_value(self, value: Range, axes: Axes) -> Range:
        """Gives all of a run's services or deployments one fingerprint."""
        if axes >= SERVICE:
            value = self.inputs.by_service(ranges.between(0, 1, NEVER, value.fingerprint), axes)
        elif axes == DEPLOYMENT:
            value = pick(value.is_zero, ZERO, unknown("deployment", value, self.inputs.deployment_numbers))
        else:
            return value
        return functions.reduced("sum", value, axes, self.runs)

    def _collect(self, step: Step) -> Range:
        way, members = step.node.settings["collect"], []
        for name in step.members:
            member, value = self.compiled.steps[name], self[name]
            axes = member.type.axes
            if OPERATIONS[member.node.operation].joins_as_total:
                value, axes = functions.reduced("sum", value, axes, self.runs), SCALAR
            members.append(self.spread(value, axes, formula_for(self.compiled, step.node.name)))
        combine = {"any": ranges.maximum, "all": ranges.minimum}.get(way, ranges.add)
        return reduce(combine, members, ONE if way == "all" else ZERO)
