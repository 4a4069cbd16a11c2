"""Traces the terms in which two rulesets differ from step to step, as far as a SCED or a result."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rdpa.common.errors import RdpaError
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.not_measured import missing_inputs as missing
from rdpa.evaluate.not_measured.formula_tracer import FormulaTracer
from rdpa.evaluate.not_measured.influences import NO_INFLUENCES, Influences, Reason, merged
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

_MOST_LEVELS = 30  # of nested formulas that are traced at once
_MAY_BE_EMPTY = ("flag", "number", "curve", "deployments")


def blocked_changes(evaluation: Evaluation, baseline: Ruleset) -> Iterator[tuple[str, Reason]]:
    """Yields each node whose change from the baseline acted in no row, with each reason that blocked it.

    A term that was taken out shows only in the baseline, so both rulesets are traced.
    """
    for own, other in ((evaluation.ruleset, baseline), (baseline, evaluation.ruleset)):
        if own.digest == other.digest or not changed_terms(own.compiled, other.compiled).ends:
            continue
        tracer = _StepTracer(WithoutNewSolves(evaluation, own), other.compiled)
        with np.errstate(all="ignore"):
            found = tracer.at_ends(evaluation.needed())
        blocked = [(term, reason) for term, reason in found if term and reason and (term, None) not in found]
        # If the case's own rows lack something, then rows that it does not have are a lesser reason.
        explained = {term for term, reason in blocked if not reason.kind}
        yield from ((term.node, why) for term, why in blocked if not (why.kind and term in explained))


class _TooDeep(Exception):
    """Abandons a chain of steps that is too long for Python's stack, so that its far end is traced first."""


class _StepTracer(FormulaTracer):
    def __init__(self, evaluation: Evaluation, other: CompiledRules) -> None:
        super().__init__(evaluation, changed_terms(evaluation.compiled, other))
        self._steps, self._other = evaluation.compiled.steps, other
        self._by_step: dict[str, Influences] = {}
        self._waiting: list[Step] = []  # each is read by the one before it
        self._levels = 0

    def at_ends(self, needed: frozenset[str]) -> Influences:
        """Traces each term until it has acted on some end. `needed` are the steps that the run used."""
        found = NO_INFLUENCES
        for name, slot, terms in self._changes.ends:
            while any((term, None) not in found for term in terms):
                with suppress(_TooDeep):
                    while self._waiting:
                        self._levels = 0
                        self._traced_step(self._waiting.pop().node.name)
                    found = merged(found, self._at_end(self._steps[name], slot, name in needed))
                    break
        return found

    def _traced_step(self, name: str) -> Influences:
        if name not in self._by_step:
            self._waiting.append(step := self._steps[name])
            if self._levels > _MOST_LEVELS:
                raise _TooDeep
            self._levels += step.nesting + 1
            self._by_step[name] = self._trace_step(step)
            self._levels -= self._waiting.pop().nesting + 1
        return self._by_step[name]

    def _at_end(self, step: Step, slot: str, is_needed: bool) -> Influences:
        """Gives the terms that act on an end or are blocked there. A SCED may ignore some of its keys."""
        evaluation, node = self._evaluation, step.node
        found = (self.trace(step.formulas[slot]) if slot else self._traced_step(node.name)).terms()
        is_used = is_needed or node.name not in self._other.steps or node.section == "categories"
        if node.operation == "service":
            row = evaluation.inputs["service.name"].among((node.written_name,))
            uncleared = missing.demand_curves(evaluation).within(row).in_all_rows()
            found, is_used = found.blocked_by(uncleared), True
        elif "service" in (step.formulas[slot] if slot else step).type.axes:
            found = found.blocked_by(missing.demand_curves(evaluation))
            is_used |= not (slot or self._case.demand_curves)
        elif slot in SERVICE_SLOTS or slot in PROXY_SLOTS:
            found = found.blocked_by(missing.services(self._case))
        elif slot == "constraints":
            found = found.blocked_by(missing.network(self._case).in_all_rows())
        return (found if is_used else self._if_a_category_were_active(found)).in_all_rows()

    def _if_a_category_were_active(self, found: Influences) -> Influences:
        """Keeps, for an end that the run skipped, the reasons that may also hide an active category."""
        no_deployments, blocked = missing.deployments(self._case), found.blocked()
        categories = self._evaluation.compiled.sections.get("categories", ()) if blocked else ()
        causes = merged(no_deployments, *map(self.read, categories))
        found = merged(found.acting().blocked_by(no_deployments), blocked)
        return found.only(lambda _, reason: (None, reason) in causes)

    def read(self, name: str) -> Influences:
        """Passes on the uncertainty of a step that both rulesets have only if its value is empty.

        Otherwise nearly every value would be uncertain, since ERCOT does not publish all that SCED reads.
        """
        step = self._steps[name]
        if step.node.operation == "solve":
            return NO_INFLUENCES
        if name not in self._other.steps or step.node.operation == "input" or self._is_empty(step):
            found = self._traced_step(name)
        else:
            found = self._traced_step(name).terms() if name in self._changes.by_step else NO_INFLUENCES
        return found.uncertainty() if is_end(self._evaluation.compiled, step) else found

    def _is_empty(self, step: Step) -> bool:
        """Says whether a step is false, blank or inactive in every row. A number that is 0 is not empty."""
        if step.node.operation == "collect" or step.type.kind not in _MAY_BE_EMPTY:
            return False
        value = value_or_none(self._evaluation, step.node.name)
        if value is None or isinstance(value, DeploymentCount):
            return value is not None and not value.active
        return not any_true(value if step.type.kind == "flag" else is_given(value, step.type.axes))

    def _trace_step(self, step: Step) -> Influences:
        """Traces a step. If its change has moved its value, then none of its own terms counts as blocked."""
        name, found = step.node.name, self._trace_formulas(step)
        own = [term for term in self._changes.by_step.get(name, ()) if term.node == name]
        if any(reason and term in own for term, reason in found) and self._has_acted(step):
            acting = Influences({(term, None): True for term in own if term.text != PLACING})
            found = merged(found.only(lambda term, _: term not in own), acting)
        return merged(found, self._placing(step)) if Term(name, PLACING) in own else found

    def _trace_formulas(self, step: Step) -> Influences:
        slots = step.formulas
        if step.node.operation == "deployments":
            return self._category(step)
        if step.node.operation == "collect":
            return merged(*(self._member(name) for name in step.members if name in self._changes.by_step))
        found = merged(*map(self.trace, slots.values()))
        if step.node.operation == "input":
            return merged(found.terms(), missing.declared_input(self._evaluation, step))
        if "mw" in slots:  # a curve of no MW is not offered
            uncertain = self.trace(slots["mw"]).uncertainty()
            return found.guarded(self.lets_others_act(slots["mw"]), uncertain)
        return found.in_all_rows() if len(slots) > 1 else found

    def _member(self, name: str) -> Influences:
        is_totalled = OPERATIONS[self._steps[name].node.operation].joins_as_total
        return self.reduced(self.read(name), DEPLOYMENT, SCALAR) if is_totalled else self.read(name)

    def _category(self, step: Step) -> Influences:
        """Traces each formula in just the rows that `operations/categories.py` works it out for."""
        evaluation, node, slots = self._evaluation, step.node, dict(step.formulas)
        count, found = value_or_none(evaluation, node.name), []
        if count is None or not (rows := count.of_kind & ~self._case.deployments["published"]).any():
            return missing.deployment_kinds(self._case, (node.written_name,))
        when = self.trace(slots.pop("when")) if "when" in slots else NO_INFLUENCES
        for slot, formula in slots.items():
            part = self.trace(formula)
            if slot.startswith("ramp"):
                part = part.blocked_by(missing.field(evaluation, "deployment.since_start"))
            elif slot != "mw":
                part = part.within(evaluation.inputs["deployment.since_recall"] >= 0)
            found.append((part if slot == "mw" else part.terms()).guarded(count.eligible, when))
        if when:  # it does not matter in a row that would have no MW anyway, such as one fully restored
            without_when = replace(node, formulas={slot: node.formulas[slot] for slot in slots})
            if_eligible = self._compute(replace(step, node=without_when))
            found.append(when if if_eligible is None else when.within(if_eligible.mw != 0))
        return merged(*found).within(rows)

    def _placing(self, step: Step) -> Influences:
        """Traces the change of adding MW at their place, which acts only through a flow on a constraint."""
        mw, term = step.formulas["value"], Term(step.node.name, PLACING)
        placed = Influences({(term, None): True}).guarded(self.nonzero(mw), self.trace(mw).uncertainty())
        placed = placed.blocked_by(missing.places(self._case))
        return placed.blocked() or placed

    def _has_acted(self, step: Step) -> bool:
        """Says whether the step gives something other than its old version would, from the same values."""
        evaluation, name, other = self._evaluation, step.node.name, self._other
        if (value := value_or_none(evaluation, name)) is None:
            return False
        if (before := counterpart(evaluation.compiled, other, name)) is None:
            return step.node.operation != "service" and differs(value, neutral_value(evaluation, name))
        reads, steps = other.graph.predecessors(before.node.name), self._steps
        can_compute = all(read in steps and steps[read].type == other.steps[read].type for read in reads)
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
    """Says whether two values of a step differ by more than rounding."""
    if isinstance(one, DeploymentCount) and isinstance(other, DeploymentCount):
        one, other = one.mw, other.mw
    if all(isinstance(value, np.ndarray | np.generic | int | float) for value in (one, other)):
        with suppress(ValueError):  # their rows are of different things
            return not np.allclose(one, other, rtol=0, atol=1e-9, equal_nan=True)
    return not is_identical(one, other)
