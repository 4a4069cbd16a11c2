"""Walks the step DAG over many runs at once, with a range for each value."""

from functools import lru_cache, reduce
from typing import Any

import networkx as nx
import numpy as np

from rdpa.case.published_runs import PublishedRuns
from rdpa.common.arrays import Flags, Labels
from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError
from rdpa.evaluate.published import functions, ranges
from rdpa.evaluate.published.ranges import MAYBE, NEVER, ONE, ZERO, Range, exactly, known_as, pick, unknown
from rdpa.evaluate.published.run_inputs import RunInputs
from rdpa.evaluate.steps.formulas import terms_that_permit
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE, PLACED_MW
from rdpa.rules.formula.types import DEPLOYMENT, SCALAR, SERVICE, Axes, TypedExpr
from rdpa.rules.observations import PUBLISHED, Observation, formula_naming
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.operations.categories import SHAPE_OF
from rdpa.rules.operations.demand import SUBTRACT_FROM_GTBD

_NEVER_MISSING_PARTS = ("system_lambda", "lmp", "base_point", "shadow_price", "deployment_lmp", "award")


@lru_cache(maxsize=16_384)
def text_of(formula: TypedExpr) -> str:
    """Names a part of a formula. It is the key under which a value is known."""
    return f"{formula.expr} {sorted(formula.type.axes)}"


@lru_cache(maxsize=16_384)
def naming(compiled: CompiledRules, name: str) -> TypedExpr:
    return formula_naming(name, compiled)


@lru_cache(maxsize=1024)
def _with_all_read(compiled: CompiledRules, name: str) -> list[Step]:
    needed = {name, *nx.ancestors(compiled.graph, name)}
    return [step for own, step in compiled.steps.items() if own in needed]


class RangeEvaluation:
    """One ruleset on many runs. `evaluation[name]` is the value of a step, or of a part such as `ers.mw`."""

    def __init__(self, runs: PublishedRuns, compiled: CompiledRules) -> None:
        self.runs, self.compiled = runs, compiled
        self.inputs = RunInputs(runs, tuple(compiled.services))
        self.done: dict[str, Range] = {}  # by the step's name

    def __getitem__(self, name: str) -> Range:
        return self.evaluate(naming(self.compiled, name))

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
                return known_as(formula.value, str(formula.expr))
            case "constant":
                return exactly(formula.value)
            case "points":
                return known_as(Curves.from_points([formula.value]), str(formula.expr))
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
            lists = (
                step for step in self.compiled.of_operation("parameter") if "lists" in step.node.settings
            )
            operands += [
                self[step.node.name] for step in lists if step.node.settings["lists"] == formula.args[0].value
            ]
        return functions.compute(formula, operands, self.runs)

    def spread(self, value: Range, axes: Axes, within: TypedExpr) -> Range:
        """Gives a value the rows that it needs as an operand of that formula."""
        if axes >= SERVICE:  # so that a sum counts each service
            shape = (1, len(self.inputs.services))
            return self._keeping_literal(value, lambda rows: rows + np.zeros(shape, rows.dtype))
        return self.by_deployment(value) if not axes and within.type.axes == DEPLOYMENT else value

    def by_deployment(self, value: Range) -> Range:
        """Repeats each run's value for each of its deployments."""
        owners = self.runs.deployment_runs
        return self._keeping_literal(value, lambda rows: rows if len(rows) == 1 else rows[owners])

    @staticmethod
    def _keeping_literal(value: Range, change: Any) -> Range:
        literal, changed = value.literal, value.map(change)
        literal = Labels(change(literal.codes), literal.values) if isinstance(literal, Labels) else literal
        return Range(changed.low, changed.high, changed.missing, changed.fingerprint, literal)

    def observed(self, observation: Observation) -> Range:
        """Returns the range that an observation gives its target. Where it tells nothing, that is any."""
        values = {key: self.evaluate(formula) for key, formula in observation.formulas.items()}
        low, high = np.full((1, 1), -np.inf), np.full((1, 1), np.inf)
        for key, value in values.items():
            low = np.fmax(low, value.low) if key in ("value", "at_least") else low
            high = np.fmin(high, value.high) if key in ("value", "at_most") else high
        missing = np.where(np.isfinite(low) | np.isfinite(high), NEVER, MAYBE)
        return ranges.between(low, high, missing, ranges.label("")).only(values.get("when", ONE).is_true)

    def _built_in(self, formula: TypedExpr) -> Range:
        name = formula.value
        if name == ANY_CATEGORY_ACTIVE:
            return self._any_active(self.compiled.sections.get("categories", ()))
        if name == PLACED_MW:
            return reduce(ranges.add, map(self.__getitem__, self.compiled.placing_steps), ZERO)
        if name.startswith(PUBLISHED):
            return self.inputs.published(name.removeprefix(PUBLISHED), formula.type.axes)
        return self.inputs.field(name)

    def _any_active(self, categories: tuple[str, ...]) -> Range:
        return reduce(ranges.maximum, (self[f"{name}.active"] for name in categories), ZERO)

    def _part(self, formula: TypedExpr) -> Range:
        name, part = formula.value
        owner, type_ = self[name], self.compiled.steps[name].type
        if type_.kind == "run":
            value = unknown(part, owner, missing=NEVER if part in _NEVER_MISSING_PARTS else MAYBE)
            if formula.type.axes == DEPLOYMENT:
                return unknown(
                    part, self.by_deployment(value), exactly(np.arange(self.runs.deployments.size)[:, None])
                )
            return self.inputs.by_service(value, formula.type.axes)
        if part == "mw":
            return owner
        axes = DEPLOYMENT if type_.kind == "deployments" else type_.axes
        counts = ranges.between(owner.low > 0, owner.high > 0, NEVER, owner.fingerprint)
        return functions.reduced("any", counts, axes, self.runs)

    def _step(self, name: str) -> Range:
        if name not in self.done:
            # In order, and not by recursion, since a chain of steps may be too long for the stack.
            for step in _with_all_read(self.compiled, name):
                if step.node.name not in self.done:
                    with np.errstate(all="ignore"):
                        self.done[step.node.name] = self._compute(step)
        return self.done[name]

    def _compute(self, step: Step) -> Range:
        node, operation = step.node, step.node.operation
        values = {slot: self.slot(step, slot) for slot in sorted(step.formulas)}
        match operation:
            case "parameter" if "at_most" in values:
                return ranges.minimum(values["value"], ranges.first_given(values["at_most"], exactly(np.inf)))
            case "parameter" | "reading" | "value" | "output" | "add_to_gtbd" | "add_at_place":
                return values["value"]
            case SUBTRACT_FROM_GTBD.name:
                return ranges.negate(values["value"])
            case "resources" | "note" | "refuse":
                return next(iter(values.values()))
            case "input":
                return self.inputs.declared(node, step.type, values.get("default"))
            case "collect":
                return self._collect(step)
            case "deployments":
                return _DeploymentStep(self, step, values).mw()
        # A solve, or a part of one that only a solve can read: two are equal if all that goes in is equal.
        parts = [self._whole(value, step.formulas[slot].type.axes) for slot, value in values.items()]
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
        formula, wanted = step.formulas[slot], OPERATIONS[step.node.operation].slots[slot].axes
        value = self.evaluate(formula)
        is_by_deployment = DEPLOYMENT in (wanted, step.type.axes) and step.node.operation != "solve"
        return self.by_deployment(value) if is_by_deployment and not formula.type.axes else value

    def _whole(self, value: Range, axes: Axes) -> Range:
        """Gives all of a run's services or deployments one fingerprint."""
        if axes >= SERVICE:
            value = self.inputs.by_service(ranges.between(0, 1, NEVER, value.fingerprint), axes)
        elif axes == DEPLOYMENT:
            rows = exactly(np.arange(self.runs.deployments.size)[:, None])
            value = pick(value.is_zero, ZERO, unknown("deployment", value, rows))
        return (
            functions.reduced("sum", value, axes, self.runs)
            if axes == DEPLOYMENT or axes >= SERVICE
            else value
        )

    def _collect(self, step: Step) -> Range:
        way, members = step.node.settings["collect"], []
        for name in step.members:
            member, value = self.compiled.steps[name], self[name]
            axes = member.type.axes
            if OPERATIONS[member.node.operation].joins_as_total:
                value, axes = functions.reduced("sum", value, axes, self.runs), SCALAR
            members.append(self.spread(value, axes, naming(self.compiled, step.node.name)))
        combine = {"any": ranges.maximum, "all": ranges.minimum}.get(way, ranges.add)
        return reduce(combine, members, ONE if way == "all" else ZERO)


class _DeploymentStep:
    """Lets the model's own operation count all the runs' deployments, and notes the rows that it cannot."""

    def __init__(self, evaluation: RangeEvaluation, step: Step, values: dict[str, Range]) -> None:
        self.node, self._key, self._values, self._inputs = step.node, step.key, values, evaluation.inputs
        self._size = evaluation.runs.deployments.size
        self._is_unknown: Flags = np.zeros(self._size, dtype=bool)

    def mw(self) -> Range:
        of_kind = self.input("deployment.kind").among((self.node.written_name,))
        if not of_kind.any():
            return ZERO
        is_published, count = of_kind & self.input("deployment.published"), OPERATIONS["deployments"].compute
        try:
            mw = count(self).mw if count else np.nan  # type: ignore[arg-type]
        except RdpaError:  # the model says what is wrong, in the runs that have offers
            mw, self._is_unknown = np.zeros(self._size), of_kind
        rows = exactly(np.arange(self._size)[:, None])
        anything = ranges.between(0, np.inf, NEVER, unknown(self._key, rows).fingerprint)
        directed = pick(self._is_unknown[:, None], anything, exactly(np.reshape(mw, (-1, 1))))
        return pick(is_published[:, None], self._inputs.field("deployment.mw"), directed)

    def input(self, name: str) -> Any:
        return self._inputs.deployment_field(name.removeprefix("deployment."))

    def value(self, slot: str, axes: Axes | None = None, rows: Any = True) -> Any:
        return self.finite(slot, rows=rows) > 0

    def finite(self, slot: str, axes: Axes = SCALAR, rows: Any = True) -> Any:
        value = self._values[slot]
        if slot in SHAPE_OF.values():
            if value.literal is None:
                raise RdpaError("The shape is not known.", "")
            return value.literal
        is_known = np.broadcast_to(value.is_exact & np.isfinite(value.low), (self._size, 1))[:, 0]
        self._is_unknown |= rows & ~is_known
        return np.where(is_known, np.broadcast_to(value.low, (self._size, 1))[:, 0], 0.0)
