"""Plans the 15-minute steps, among them those for `settlement_point_price` and `replay_warning`."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.formula.check import Scope, check
from rdpa.rules.formula.names import CALENDAR
from rdpa.rules.formula.parse import parse
from rdpa.rules.formula.tree import Source
from rdpa.rules.formula.types import POINT, POSITION, RESOURCE, Type, TypedExpr
from rdpa.rules.intervals.plan import HELD, IntervalPlan, Sample
from rdpa.rules.intervals.points import AT_EACH_POINT, POINT_PRICE, PointFormulas
from rdpa.rules.node import Node
from rdpa.rules.operations import SETTLEMENT_POINT_PRICE
from rdpa.rules.operations.positions import AT_POINT, POSITION_VALUE, QSE
from rdpa.rules.operations.replay_warning import REPLAY_WARNING
from rdpa.rules.operations.settlement import INTERVAL_MINUTES, INTERVAL_NOTE, INTERVAL_VALUE


@dataclass(eq=False)
class IntervalRules(IntervalPlan):
    """A whole plan. A `previous` of settlement values is a step, whose last value the runs are handed."""

    prices_start_from_lmps: bool = False
    _wanted_by_sources: dict[tuple[bool, ...], set[str]] = field(default_factory=dict)

    @cached_property
    def feedback(self) -> tuple[str, ...]:
        """The steps that runs read."""
        steps, readers = self.compiled.steps, self.compiled.graph_over_time

        def reads_in_runs(node: Node) -> bool:
            return node.section != "settlement" or node.operation in ("mean", "accumulate")

        by_interval = (name for name in self.compiled.remembered if name in self.steps)
        return tuple(
            name for name in by_interval if any(reads_in_runs(steps[reader].node) for reader in readers[name])
        )

    @cached_property
    def reading_latches(self) -> set[str]:
        """The steps that rest on a latch, and every latch if there are any such."""
        latches = {name for name, step in self.steps.items() if step.node.operation == "latch"}
        reads = {name: self.read_by(name) for name in self.steps}
        found: set[str] = set()
        for name in self.steps:
            found |= {name} if not reads[name].isdisjoint(found | latches) else set()
        return found | latches if found else found

    @cached_property
    def previous_of_runs(self) -> dict[str, Step]:
        return {name: step for name, step in self.compiled.remembered.items() if name not in self.steps}

    @cached_property
    def noted_inputs(self) -> set[str]:
        """The inputs and memory that a sample may read, and that have a note if they are not given."""
        formulas = [sample.formula for name, sample in self.samples.items() if name in self.for_settlement]
        formulas += (step.delayed["previous"] for step in self.previous_of_runs.values())
        read = {part.expr.node_name for formula in formulas for part in formula.walk()}
        return {
            step.node.name
            for step in self.compiled.inputs_and_memory.values()
            if not (step.node.settings.get("quiet") or str(step.node.formulas.get("default")) == "missing")
            and not read.isdisjoint({step.node.name, *self.compiled.downstream(step.node.name)})
        }

    @cached_property
    def for_feedback(self) -> set[str]:
        """The steps and samples that can move a later run's price."""
        return self.needed_by(*self.feedback)

    @cached_property
    def for_settlement(self) -> set[str]:
        """The steps and samples that every replay has: all but those that only points or positions need."""
        reported = {name for name, step in self.steps.items() if step.node.settings.get("report")}
        only_for_positions = self.for_positions - (reported - self._on_positions) - set(self.feedback)
        notes = {name for name, step in self.steps.items() if step.node.operation == INTERVAL_NOTE.name}
        return self.needed_by(
            *(notes | (self.steps.keys() & self.compiled.steps.keys())) - only_for_positions
        )

    @cached_property
    def for_positions(self) -> set[str]:
        """The steps that rest on a position, with all that they read."""
        return self.needed_by(*self._on_positions)

    @cached_property
    def _on_positions(self) -> set[str]:
        names = [name for name, step in self.compiled.steps.items() if step.type.axes >= POSITION]
        return set(names).union(*map(self.compiled.downstream, names))

    def wanted(self, has_lmps: bool, has_positions: bool, has_disclosure: bool) -> set[str]:
        """The steps and samples of a replay with those sources."""
        if (sources := (has_lmps, has_positions, has_disclosure)) not in self._wanted_by_sources:
            self._wanted_by_sources[sources] = self._wanted(*sources)
        return self._wanted_by_sources[sources]

    def _wanted(self, has_lmps: bool, has_positions: bool, has_disclosure: bool) -> set[str]:
        always = self.for_settlement | self.needed_by(*([POINT_PRICE] if has_lmps else ()))
        if not has_positions:
            return always
        at_points = (name + AT_EACH_POINT for name in self._on_positions if has_lmps)
        own = self.for_positions | self.needed_by(*self.steps.keys() & at_points)
        of_resources = {name for name, sample in self.samples.items() if sample.axes >= RESOURCE}
        return always | (own if has_disclosure else own - of_resources)


@lru_cache(maxsize=128)
def interval_rules(compiled: CompiledRules) -> IntervalRules:
    plan = IntervalRules(compiled)
    own = [step for step in compiled.steps.values() if step.node.section == "settlement"]
    # What a latch or a `previous` reads may come anywhere, so these go last.
    for step in (step for step in own if not step.delayed):
        plan.steps[step.node.name] = replace(step, formulas=_rewritten(plan, step))
    for name, step in compiled.remembered.items():
        if step.node.operation == "latch":
            formulas = {slot: _by_interval(plan, step, formula) for slot, formula in step.delayed.items()}
            plan.steps[name] = replace(step, formulas=formulas)
        elif compiled.clocks.is_of_intervals((formula := step.delayed["previous"]).expr):
            plan.add(
                step, name, INTERVAL_VALUE.name, {"value": _by_interval(plan, step, formula)}, type_=step.type
            )
    for step in compiled.of_operation(REPLAY_WARNING.name):
        _add_replay_warning(plan, step)
    _add_point_price(plan, compiled.steps[compiled.built_in(SETTLEMENT_POINT_PRICE)])
    return plan


def _rewritten(plan: IntervalPlan, step: Step) -> dict[str, TypedExpr]:
    if step.node.operation == POSITION_VALUE.name:
        return _of_positions(plan, step)
    if step.node.operation not in ("mean", "accumulate"):
        return {
            slot: plan.sampled(Sample(formula)) if slot == "by" else _by_interval(plan, step, formula)
            for slot, formula in step.formulas.items()
        }
    formula = step.formulas["value"]
    is_by_point = "by" in step.node.settings
    return {
        "value": PointFormulas(plan, step).in_a_run(formula) if is_by_point else plan.sampled(Sample(formula))
    }


def _of_positions(plan: IntervalPlan, step: Step) -> dict[str, TypedExpr]:
    """Adds each resource's QSE, since a portfolio takes the place of the resources of those that it names."""
    qse = plan.compiled.steps[plan.compiled.built_in(QSE)]
    formulas = {QSE: plan.sampled(Sample(qse.node.as_formula(qse.type)))}
    if formula := step.formulas.get(AT_POINT):
        _add_at_points(plan, replace(step, formulas={"value": formula}), step.node.name + AT_EACH_POINT)
        return formulas
    return formulas | {slot: _by_interval(plan, step, formula) for slot, formula in step.formulas.items()}


def _by_interval(plan: IntervalPlan, step: Step, part: TypedExpr) -> TypedExpr:
    """Has the runs keep each largest part of a formula that reads inputs, and no settlement value."""
    if plan.is_constant(part):
        return part
    reads_calendar = any(inner.op == "input" and inner.value in CALENDAR for inner in part.walk())
    if reads_calendar or plan.compiled.clocks.interval_names(part.expr, with_latches=True):
        return replace(part, args=tuple(_by_interval(plan, step, arg) for arg in part.args))
    sample = Sample(part)
    return plan.add(step, f"held {sample.name}", HELD, {"value": plan.sampled(sample)})


def _add_point_price(plan: IntervalRules, step: Step) -> None:
    if step.node.operation != "value":  # such as a `collect`, which is then averaged whole
        step = replace(step, formulas={"value": step.node.as_formula(step.type)})
    plan.prices_start_from_lmps = _add_at_points(plan, step, POINT_PRICE).starts_from_lmps


def _add_at_points(plan: IntervalPlan, step: Step, name: str) -> PointFormulas:
    """Adds a step with the value that a run's formula has at each settlement point over an interval."""
    formulas = PointFormulas(plan, step)
    value = formulas.over_an_interval(step.formulas["value"])
    plan.add(step, name, INTERVAL_VALUE.name, {"value": value}, type_=replace(value.type, axes=POINT))
    return formulas


def _add_replay_warning(plan: IntervalPlan, step: Step) -> None:
    """Adds a total of the high intervals, and a note on it. A price counts at its least, so it is certain."""
    name, named = step.node.name, {}
    for slot, formula in step.formulas.items():
        sample = Sample(formula, takes_least=slot == "price")
        is_constant = plan.is_constant(formula)
        named[slot.replace("for", "needed")] = (
            formula if is_constant else plan.mean_of(step, plan.sampled(sample), sample.name)
        )
    is_high = "price > at_least - 0.005 $/MWh"
    counted = _written(step, f"{INTERVAL_MINUTES} minutes if {is_high} else 0", named)
    time = plan.add(step, f"time of {name}", "total", {"value": counted, "over": named["within"]})
    when = _written(step, f"{is_high} and time >= needed", {**named, "time": time})
    settings = {"text": step.node.settings["text"], "price": str(step.formulas["price"].expr), "of": name}
    plan.add(
        step,
        f"note of {name}",
        INTERVAL_NOTE.name,
        {"when": when, **named},
        type_=Type("flag"),
        settings=settings,
    )


def _written(step: Step, text: str, named: dict[str, TypedExpr]) -> TypedExpr:
    """Checks a formula in which each name stands for another formula."""

    def filled(part: TypedExpr) -> TypedExpr:
        return named[part.value] if part.op == "node" else replace(part, args=tuple(map(filled, part.args)))

    scope = Scope({name: formula.type for name, formula in named.items()}, {}, frozenset(), [])
    return filled(check(parse(Source(text, step.node.place)), scope))
