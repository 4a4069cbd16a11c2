"""Follows the terms in which two rulesets differ from step to step, as far as a SCED or a result."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from rdpa.common.errors import RdpaError
from rdpa.evaluate.chances import unknowns
from rdpa.evaluate.chances.flow import NO_FLOW, Flow, joined
from rdpa.evaluate.chances.formula_flows import FormulaFlows, is_something
from rdpa.evaluate.chances.unknowns import Rows, Unknown
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.steps.record import is_identical
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.evaluate.what_if import WithoutNewSolves, neutral_value, value_or_none
from rdpa.rules.changed_terms import PLACING, Term, changed_terms
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.differences import counterpart
from rdpa.rules.formula.types import DEPLOYMENT, SCALAR
from rdpa.rules.formula.values import any_true
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.operations.categories import DeploymentCount
from rdpa.rules.operations.solve import PROXY_SLOTS, SERVICE_SLOTS
from rdpa.rules.ruleset import Ruleset


def blocked_changes(evaluation: Evaluation, baseline: Ruleset) -> Iterator[tuple[str, Unknown]]:
    """Each node whose change from the baseline could not act, with each unknown that stopped it.

    A term that was taken out shows only in the baseline, so both rulesets are followed.
    """
    for own, other in ((evaluation.ruleset, baseline), (baseline, evaluation.ruleset)):
        if not changed_terms(own.compiled, other.compiled).ends:
            continue
        with np.errstate(all="ignore"):
            flow = StepFlows(WithoutNewSolves(evaluation, own), other.compiled).into_prices(
                evaluation.needed()
            )
        blocked = [(term, unknown) for term, unknown in flow.blocked if term not in flow.reached]
        # Where the case's own rows lack something, rows that it does not have are a lesser reason.
        explained = {term for term, unknown in blocked if not unknown.kind}
        yield from ((term.node, why) for term, why in blocked if not (why.kind and term in explained))


class _NotYetFollowed(Exception):
    """Names a step to follow first. A long chain of steps would be too deep for recursion."""


class StepFlows(FormulaFlows):
    def __init__(self, evaluation: Evaluation, other: CompiledRules) -> None:
        super().__init__(evaluation, changed_terms(evaluation.compiled, other))
        self._steps, self._other = evaluation.compiled.steps, other
        self._of_steps: dict[str, Flow] = {}

    def into_prices(self, needed: frozenset[str]) -> Flow:
        """`needed` are the steps that the run used. A term is followed only until it has reached a price."""
        flow = NO_FLOW
        for name in self._changes.ends:
            step = self._steps[name]
            is_used = name in needed or name not in self._other.steps or step.node.section == "categories"
            for slot in step.formulas if step.node.operation == "solve" else ("",):
                terms = (
                    self._changes.by_part.get(step.formulas[slot], ())
                    if slot
                    else self._changes.by_step[name]
                )
                if any(term not in flow.reached for term in terms):
                    flow |= self._after_its_reads(partial(self._into_end, step, slot, is_used))
        return flow

    def _after_its_reads(self, follow: Callable[[], Flow]) -> Flow:
        waiting: list[str] = []
        while True:
            try:
                if not waiting:
                    return follow()
                self._of_steps[waiting[-1]] = self._through(self._steps[waiting[-1]])
                waiting.pop()
            except _NotYetFollowed as first:
                waiting.append(first.args[0])

    def _of_step(self, name: str) -> Flow:
        if name not in self._of_steps:
            raise _NotYetFollowed(name)
        return self._of_steps[name]

    def _into_end(self, step: Step, slot: str, is_used: bool) -> Flow:
        evaluation, name = self._evaluation, step.node.name
        flow = (self.of(step.formulas[slot]) if slot else self._of_step(name)).with_doubts({})
        axes = (step.formulas[slot] if slot else step).type.axes
        if step.node.operation == "service":
            row = evaluation.inputs["service.name"].among((name,))
            uncleared = Flow(unknowns.service_doubts(evaluation)).within(row).doubts
            flow, is_used = flow.without(dict.fromkeys(uncleared, True)), True
        elif "service" in axes:
            flow = flow.without(unknowns.service_doubts(evaluation))
            is_used |= not (slot or evaluation.case.demand_curves)
        elif slot in SERVICE_SLOTS or slot in PROXY_SLOTS:
            flow = flow.without(unknowns.no_services(evaluation.case))
        elif slot == "constraints":
            flow = flow.without(dict.fromkeys(unknowns.network_doubts(evaluation.case), True))
        return (flow if is_used else self._were_a_category_active(flow)).with_rows(lambda _: True)

    def _were_a_category_active(self, flow: Flow) -> Flow:
        """A quiet run has no pricing run, which is a lack of input only if input could have called one."""
        if quiet := unknowns.no_deployments(self._evaluation.case):
            flow = Flow({}, flow.reached).without(quiet) | Flow({}, {}, flow.blocked)
        categories = self._evaluation.compiled.sections.get("categories", ()) if flow.blocked else ()
        causes = {*quiet, *(unknown for name in categories for unknown in self.as_read(name).doubts)}
        return Flow({}, {}, {key: rows for key, rows in flow.blocked.items() if key[1] in causes})

    def as_read(self, name: str) -> Flow:
        """A step that both rulesets have is in doubt only if it comes to nothing for want of input.

        Otherwise nearly every value would be, since each follows from some fact that ERCOT does not publish.
        """
        step = self._steps[name]
        if step.node.operation == "solve":
            return NO_FLOW
        if name not in self._other.steps or step.node.operation == "input" or self._comes_to_nothing(step):
            flow = self._of_step(name)
        else:
            flow = self._of_step(name).with_doubts({}) if name in self._changes.by_step else NO_FLOW
        return Flow(flow.doubts) if name in self._changes.ends else flow

    def _comes_to_nothing(self, step: Step) -> bool:
        if step.node.operation == "collect" or step.type.kind not in (
            "flag",
            "number",
            "curve",
            "deployments",
        ):
            return False
        if (value := value_or_none(self._evaluation, step.node.name)) is None:
            return False
        if isinstance(value, DeploymentCount):
            return not value.active
        is_zero = step.type.kind == "number" and any_true(value == 0)
        return not is_zero and not any_true(is_something(value, step.type.axes))

    def _through(self, step: Step) -> Flow:
        name, flow = step.node.name, self._of_formulas(step)
        placing, terms = Term(name, PLACING), self._changes.by_step.get(name, ())
        if any(term.node == name for term, _ in flow.blocked) and self._has_acted(step):
            own = dict.fromkeys((term for term in terms if term.node == name and term != placing), True)
            blocked = {key: rows for key, rows in flow.blocked.items() if key[0] not in own}
            flow = Flow(flow.doubts, {**flow.reached, **own}, blocked)
        return flow | self._placing(step) if placing in terms else flow

    def _of_formulas(self, step: Step) -> Flow:
        slots = step.formulas
        match step.node.operation:
            case "deployments":
                return self._category(step)
            case "collect":
                return joined(self._member(name) for name in step.members if name in self._changes.by_step)
            case "input":
                default = joined(map(self.of, slots.values()))
                return default.with_doubts(unknowns.input_doubts(self._evaluation, step))
        flow = joined(map(self.of, slots.values()))
        if "mw" in slots:  # a curve of no MW is not offered
            return flow.without(self.doubts_if_nothing(slots["mw"], self.of(slots["mw"])))
        return flow.with_rows(lambda _: True) if len(slots) > 1 else flow

    def _member(self, name: str) -> Flow:
        flow = self.as_read(name)
        is_totalled = OPERATIONS[self._steps[name].node.operation].joins_as_total
        return self.over_all_rows(flow, DEPLOYMENT, SCALAR) if is_totalled else flow

    def _category(self, step: Step) -> Flow:
        """Each formula counts only in the rows that `operations/categories.py` works it out for."""
        evaluation, name = self._evaluation, step.node.name
        inputs, count = evaluation.inputs, value_or_none(evaluation, name)
        flow = Flow(unknowns.deployment_kind_doubts(evaluation.case, (name,)))
        if count is None or not (own := count.of_kind & ~inputs["deployment.published"]).any():
            return flow
        when = self.of(step.formulas["when"]) if "when" in step.formulas else NO_FLOW
        for slot in (slot for slot in step.formulas if slot != "when"):
            part = self.of(step.formulas[slot])
            if slot.startswith("ramp"):
                part = part.without(unknowns.field_doubts(evaluation, "deployment.since_start"))
            elif slot != "mw":
                part = part.within(inputs["deployment.since_recall"] >= 0)
            part = part if slot == "mw" else part.with_doubts({})
            flow |= part.gated(count.eligible, when).within(own)
        return flow | when.within(own & self._has_mw_if_eligible(step)) if when else flow

    def _has_mw_if_eligible(self, step: Step) -> Rows:
        """A row has none, for instance, once it is fully restored."""
        formulas = {slot: formula for slot, formula in step.node.formulas.items() if slot != "when"}
        count = self._worked_out(replace(step, node=replace(step.node, formulas=formulas)))
        return True if count is None else count.mw != 0

    def _placing(self, step: Step) -> Flow:
        """Adding MW at their place is a change of its own, which acts only through a flow."""
        mw, term = step.formulas["value"], Term(step.node.name, PLACING)
        placed = Flow({}, {term: True}).gated(self.is_something(mw), Flow(self.of(mw).doubts))
        placed = placed.without(unknowns.place_doubts(self._evaluation.case))
        return Flow({}, {} if placed.blocked else placed.reached, placed.blocked)

    def _has_acted(self, step: Step) -> bool:
        """Whether the step gives something other than the other rules' would, from the same values."""
        evaluation, name = self._evaluation, step.node.name
        if (value := value_or_none(evaluation, name)) is None:
            return False
        if (other := counterpart(evaluation.compiled, self._other, name)) is None:
            return step.node.operation != "service" and differs(value, neutral_value(evaluation, name))
        if not self._can_work_out(other) or (old := self._worked_out(other)) is None:
            return False
        is_placed = name in evaluation.compiled.placing_steps or name in self._other.placing_steps
        return differs(np.sum(value), np.sum(old)) if is_placed else differs(value, old)

    def _worked_out(self, step: Step) -> Any:
        """What a step that is not among these rules would give from their values, or None."""
        if compute := OPERATIONS[step.node.operation].compute:
            with suppress(RdpaError):
                return compute(StepOnCase(self._evaluation.formulas, step))
        return None

    def _can_work_out(self, other: Step) -> bool:
        """Whether these rules have all that the other rules' step reads."""
        reads = self._other.graph.predecessors(other.node.name)
        return all(
            name in self._steps and self._steps[name].type == self._other.steps[name].type for name in reads
        )


def differs(one: Any, other: Any) -> bool:
    if isinstance(one, DeploymentCount) and isinstance(other, DeploymentCount):
        one, other = one.mw, other.mw
    if all(isinstance(value, np.ndarray | np.generic | int | float) for value in (one, other)):
        with suppress(ValueError):  # their rows are of different things
            return not np.allclose(one, other, rtol=0, atol=1e-9, equal_nan=True)
    return not is_identical(one, other)
