"""Traces the terms in which two rulesets differ from step to step, as far as a SCED or a result."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rdpa.common.errors import RdpaError
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.not_measured import influences as inf
from rdpa.evaluate.not_measured import missing_inputs as missing
from rdpa.evaluate.not_measured.formula_tracer import FormulaTracer
from rdpa.evaluate.not_measured.influences import Influences, Reason
from rdpa.evaluate.steps.record import is_identical
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.evaluate.what_if import WithoutNewSolves, neutral_value, value_or_none
from rdpa.rules.changed_terms import PLACING, Term, changed_terms, is_end
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.differences import counterpart
from rdpa.rules.formula.types import DEPLOYMENT, SCALAR
from rdpa.rules.formula.values import any_true, is_given
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.operations.categories import DeploymentCount
from rdpa.rules.operations.solve import PROXY_SLOTS, SERVICE_SLOTS
from rdpa.rules.ruleset import Ruleset

_MAY_BE_EMPTY = ("flag", "number", "curve", "deployments")


def blocked_changes(evaluation: Evaluation, baseline: Ruleset) -> Iterator[tuple[str, Reason]]:
    """Yields each node whose change from the baseline acted in no row, with each reason that blocked it.

    A term that was taken out shows only in the baseline, so both rulesets are traced.
    """
    for own, other in ((evaluation.ruleset, baseline), (baseline, evaluation.ruleset)):
        if own.digest == other.digest or not changed_terms(own.compiled, other.compiled).ends:
            continue
        with np.errstate(all="ignore"):
            found = _StepTracer(WithoutNewSolves(evaluation, own), other.compiled).at_ends(
                evaluation.needed()
            )
        blocked = [(term, reason) for term, reason in found if term and reason and (term, None) not in found]
        # If the case's own rows lack something, then rows that it does not have are a lesser reason.
        explained = {term for term, reason in blocked if not reason.kind}
        yield from ((term.node, why) for term, why in blocked if not (why.kind and term in explained))


class _NotYetTraced(Exception):
    """Names a step to trace first. A long chain of steps would be too deep for recursion."""


class _StepTracer(FormulaTracer):
    def __init__(self, evaluation: Evaluation, other: CompiledRules) -> None:
        super().__init__(evaluation, changed_terms(evaluation.compiled, other))
        self._steps, self._other = evaluation.compiled.steps, other
        self._by_step: dict[str, Influences] = {}

    def at_ends(self, needed: frozenset[str]) -> Influences:
        """Traces each term until it has acted on some end. `needed` are the steps that the run used."""
        found: Influences = {}
        for name, slot, terms in self._changes.ends:
            waiting: list[str] = []
            while any((term, None) not in found for term in terms):
                try:
                    if not waiting:
                        found = inf.merged(found, self._at_end(self._steps[name], slot, name in needed))
                        break
                    self._by_step[waiting[-1]] = self._trace_step(self._steps[waiting[-1]])
                    waiting.pop()
                except _NotYetTraced as first:
                    waiting.append(first.args[0])
        return found

    def _traced_step(self, name: str) -> Influences:
        if name not in self._by_step:
            raise _NotYetTraced(name)
        return self._by_step[name]

    def _at_end(self, step: Step, slot: str, is_needed: bool) -> Influences:
        """Gives the terms that act on an end or are blocked there. A SCED may ignore some of its keys."""
        evaluation, node = self._evaluation, step.node
        found = inf.terms_in(self.trace(step.formulas[slot]) if slot else self._traced_step(node.name))
        is_used = is_needed or node.name not in self._other.steps or node.section == "categories"
        if node.operation == "service":
            row = evaluation.inputs["service.name"].among((node.name,))
            uncleared = inf.in_all_rows(inf.within(missing.demand_curves(evaluation), row))
            found, is_used = inf.blocked_by(found, uncleared), True
        elif "service" in (step.formulas[slot] if slot else step).type.axes:
            found = inf.blocked_by(found, missing.demand_curves(evaluation))
            is_used |= not (slot or self._case.demand_curves)
        elif slot in SERVICE_SLOTS or slot in PROXY_SLOTS:
            found = inf.blocked_by(found, missing.services(self._case))
        elif slot == "constraints":
            found = inf.blocked_by(found, inf.in_all_rows(missing.network(self._case)))
        return inf.in_all_rows(found if is_used else self._if_a_category_were_active(found))

    def _if_a_category_were_active(self, found: Influences) -> Influences:
        """Handles an end that a quiet run skips. Only an input that could activate a category blocks it."""
        no_deployments, blocked = missing.deployments(self._case), inf.blocked_in(found)
        categories = self._evaluation.compiled.sections.get("categories", ()) if blocked else ()
        causes = inf.merged(no_deployments, *map(self.read, categories))
        found = inf.merged(inf.blocked_by(inf.acting_in(found), no_deployments), blocked)
        return {(term, reason): rows for (term, reason), rows in found.items() if (None, reason) in causes}

    def read(self, name: str) -> Influences:
        """A step that both rulesets have passes on uncertainty only if its value is empty.

        Otherwise nearly every value would be uncertain, since ERCOT does not publish all that SCED reads.
        """
        step = self._steps[name]
        if step.node.operation == "solve":
            return {}
        if name not in self._other.steps or step.node.operation == "input" or self._is_empty(step):
            found = self._traced_step(name)
        else:
            found = inf.terms_in(self._traced_step(name)) if name in self._changes.by_step else {}
        return inf.uncertainty_in(found) if is_end(self._evaluation.compiled, step) else found

    def _is_empty(self, step: Step) -> bool:
        """Says whether a step is false, blank or inactive in every row. A number that is 0 is not empty."""
        if step.node.operation == "collect" or step.type.kind not in _MAY_BE_EMPTY:
            return False
        value = value_or_none(self._evaluation, step.node.name)
        if value is None or isinstance(value, DeploymentCount):
            return value is not None and not value.active
        return not any_true(value if step.type.kind == "flag" else is_given(value, step.type.axes))

    def _trace_step(self, step: Step) -> Influences:
        name, found = step.node.name, self._trace_formulas(step)
        own = [term for term in self._changes.by_step.get(name, ()) if term.node == name]
        if any(reason and term in own for term, reason in found) and self._has_acted(step):
            found = {(term, reason): rows for (term, reason), rows in found.items() if term not in own}
            found |= {(term, None): True for term in own if term.text != PLACING}
        return inf.merged(found, self._placing(step)) if Term(name, PLACING) in own else found

    def _trace_formulas(self, step: Step) -> Influences:
        slots = step.formulas
        if step.node.operation == "deployments":
            return self._category(step)
        if step.node.operation == "collect":
            return inf.merged(*(self._member(name) for name in step.members if name in self._changes.by_step))
        found = inf.merged(*map(self.trace, slots.values()))
        if step.node.operation == "input":
            return inf.merged(inf.terms_in(found), missing.declared_input(self._evaluation, step))
        if "mw" in slots:  # a curve of no MW is not offered
            uncertain = inf.uncertainty_in(self.trace(slots["mw"]))
            return inf.guarded(found, self.lets_others_act(slots["mw"]), uncertain)
        return inf.in_all_rows(found) if len(slots) > 1 else found

    def _member(self, name: str) -> Influences:
        is_totalled = OPERATIONS[self._steps[name].node.operation].joins_as_total
        return self.reduced(self.read(name), DEPLOYMENT, SCALAR) if is_totalled else self.read(name)

    def _category(self, step: Step) -> Influences:
        """Traces each formula in just the rows that `operations/categories.py` works it out for."""
        evaluation, name, slots = self._evaluation, step.node.name, dict(step.formulas)
        count = value_or_none(evaluation, name)
        found = [missing.deployment_kinds(self._case, (step.node.written_name,))]
        if count is None or not (rows := count.of_kind & ~self._case.deployments["published"]).any():
            return found[0]
        when = self.trace(slots.pop("when")) if "when" in slots else {}
        for slot, formula in slots.items():
            part = self.trace(formula)
            if slot.startswith("ramp"):
                part = inf.blocked_by(part, missing.field(evaluation, "deployment.since_start"))
            elif slot != "mw":
                part = inf.within(part, evaluation.inputs["deployment.since_recall"] >= 0)
            found.append(inf.guarded(part if slot == "mw" else inf.terms_in(part), count.eligible, when))
        if when:  # it does not matter in a row that would have no MW anyway, such as one fully restored
            others = {slot: step.node.formulas[slot] for slot in slots}
            if_eligible = self._compute(replace(step, node=replace(step.node, formulas=others)))
            found.append(when if if_eligible is None else inf.within(when, if_eligible.mw != 0))
        return inf.within(inf.merged(*found), rows)

    def _placing(self, step: Step) -> Influences:
        """Traces the change of adding MW at their place, which acts only through a flow on a constraint."""
        mw, term = step.formulas["value"], Term(step.node.name, PLACING)
        placed = inf.guarded({(term, None): True}, self.nonzero(mw), inf.uncertainty_in(self.trace(mw)))
        placed = inf.blocked_by(placed, missing.places(self._case))
        return inf.blocked_in(placed) or placed

    def _has_acted(self, step: Step) -> bool:
        """Says whether the step gives something other than its old version would, from the same values."""
        evaluation, name, other = self._evaluation, step.node.name, self._other
        if (value := value_or_none(evaluation, name)) is None:
            return False
        if (before := counterpart(evaluation.compiled, other, name)) is None:
            return step.node.operation != "service" and differs(value, neutral_value(evaluation, name))
        reads = other.graph.predecessors(before.node.name)
        can_compute = all(
            read in self._steps and self._steps[read].type == other.steps[read].type for read in reads
        )
        if not can_compute or (old := self._compute(before)) is None:
            return False
        is_placed = name in evaluation.compiled.placing_steps or name in other.placing_steps
        return differs(np.sum(value), np.sum(old)) if is_placed else differs(value, old)

    def _compute(self, step: Step) -> Any:
        """Computes a step that is not among these rules from their values. Gives None if it cannot."""
        if compute := OPERATIONS[step.node.operation].compute:
            with suppress(RdpaError):
                return compute(StepOnCase(self._evaluation.formulas, step))
        return None


def differs(one: Any, other: Any) -> bool:
    if isinstance(one, DeploymentCount) and isinstance(other, DeploymentCount):
        one, other = one.mw, other.mw
    if all(isinstance(value, np.ndarray | np.generic | int | float) for value in (one, other)):
        with suppress(ValueError):  # their rows are of different things
            return not np.allclose(one, other, rtol=0, atol=1e-9, equal_nan=True)
    return not is_identical(one, other)
