"""Follows changed terms and doubts through a formula, as `steps/formulas.py` follows values."""

from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any

import numpy as np

from rdpa.common.errors import RdpaError
from rdpa.evaluate.chances import unknowns
from rdpa.evaluate.chances.flow import NO_FLOW, Flow, both, joined, listed_rows
from rdpa.evaluate.chances.unknowns import UNLISTED, Doubts, Rows
from rdpa.evaluate.evaluation import Evaluation
from rdpa.rules.changed_terms import ChangedTerms, tests_for_blank
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.types import Axes, TypedExpr
from rdpa.rules.formula.values import any_true, is_given

_KIND_DOUBTS = {"kind": unknowns.resource_kind_doubts, "deployment.kind": unknowns.deployment_kind_doubts}


class FormulaFlows(ABC):
    def __init__(self, evaluation: Evaluation, changes: ChangedTerms) -> None:
        self._evaluation, self._changes = evaluation, changes
        self._of_parts: dict[TypedExpr, Flow] = {}
        self._values: dict[TypedExpr, Any] = {}

    @abstractmethod
    def as_read(self, name: str) -> Flow:
        """The flow out of a step, into a formula that reads it."""

    def of(self, formula: TypedExpr) -> Flow:
        if formula not in self._of_parts:
            flow = self._before_its_own_change(formula)
            if not formula.args and "constraint" in formula.type.axes:
                flow |= Flow(unknowns.network_doubts(self._evaluation.case))
            term = self._changes.terms.get(formula)
            self._of_parts[formula] = flow.with_term(term) if term else flow
        return self._of_parts[formula]

    def value(self, formula: TypedExpr) -> Any:
        """None if it needs a SCED that the run did not solve, or an input that is not given."""
        if formula not in self._values:
            self._values[formula] = None
            with suppress(RdpaError):
                self._values[formula] = self._evaluation.formulas.evaluate_and_spread(formula)
        return self._values[formula]

    def is_something(self, formula: TypedExpr) -> Rows:
        value = self.value(formula)
        return True if value is None else is_something(value, formula.type.axes)

    def over_all_rows(self, flow: Flow, axes: Axes, to: Axes) -> Flow:
        """The flow into a value that merges rows, as a sum does."""

        def merged(rows: Rows) -> Rows:
            if rows is UNLISTED:
                return True
            table = np.broadcast_to(rows, self._evaluation.inputs[axes])
            if not to:
                return table.any()
            return table.any(axis=0) if "resource" in to else table.any(axis=1, keepdims=True)

        return flow.with_rows(merged)

    def _before_its_own_change(self, formula: TypedExpr) -> Flow:
        args = formula.args
        match formula.op, formula.value:
            case "constant" | "points", _:
                return NO_FLOW
            case "node", name:
                return self.as_read(name)
            case "part", (name, part):
                return self._part(name, part)
            case "input", name:
                return Flow(self._input_doubts(name))
            case "not", _ if tests_for_blank(formula):
                # The rule itself says what a blank means, as "no reason" means system-wide Load shed.
                flow = self.of(args[0])
                published = Flow(flow.doubts).within(self._evaluation.inputs["deployment.published"])
                return flow.with_doubts(published.doubts)
            case "if", _:
                return self._conditional(*args)
            case "and" | "or" | "*" | "/", _:
                return self._each_decides(formula)
            case "call", "default":
                return self._first_given(formula)
            case "call", "capped":
                mw, *limits = map(self.of, args)
                return mw | joined(limits).gated(self.is_something(args[0]), mw)
            case "call", name if FUNCTIONS[name].reads_all_rows and len(args) == 1:
                return self._reduction(formula)
            case ("+" | "-", _) | ("call", "max"):
                return joined(map(self.of, args))
        return self._each_needed(formula) | Flow(self._kind_doubts(formula))

    def _input_doubts(self, name: str) -> Doubts:
        if name != ANY_CATEGORY_ACTIVE:
            return unknowns.field_doubts(self._evaluation, name)
        doubts = unknowns.no_deployments(self._evaluation.case)
        return doubts if doubts and not self._evaluation.formulas.active_categories() else {}

    def _part(self, name: str, part: str) -> Flow:
        match part:
            case "mw":
                return self.as_read(name)
            case "active":
                return self.as_read(name).with_rows(lambda _: True)
            case "mcpc" | "award":
                return Flow(unknowns.no_services(self._evaluation.case))
            case "deployment_lmp":
                return Flow(unknowns.place_doubts(self._evaluation.case))
        return NO_FLOW

    def _kind_doubts(self, formula: TypedExpr) -> Doubts:
        """For a test of whether a row is of a kind that no file gives."""
        fields = [arg.value for arg in formula.args if arg.op == "input" and arg.value in _KIND_DOUBTS]
        texts = [arg.value for arg in formula.args if arg.op == "constant"]
        if not (fields and texts and formula.op in ("==", "in")):
            return {}
        kinds = texts if isinstance(texts[0], str) else sorted(texts[0])
        return _KIND_DOUBTS[fields[0]](self._evaluation.case, kinds)

    def _conditional(self, condition: TypedExpr, then: TypedExpr, otherwise: TypedExpr) -> Flow:
        test, holds = self.of(condition), self.value(condition)
        if holds is None:
            return test | self.of(then) | self.of(otherwise)
        flow = NO_FLOW
        for branch, other, rows in ((then, otherwise, holds), (otherwise, then, np.logical_not(holds))):
            if any_true(rows) or test:
                # A change that is in both branches has its chance whichever is taken.
                is_in_both = self._nodes_in(branch) <= self._nodes_in(other)
                flow |= self.of(branch).gated(rows, NO_FLOW if is_in_both else test)
        if not test:
            return flow
        doubts = test.doubts
        if (then if any_true(holds) else otherwise).op != "constant":
            # The value does not hang on a kind that no file gives, since the others have a branch too.
            doubts = {unknown: rows for unknown, rows in doubts.items() if not unknown.kind}
        in_branches = Flow((self.of(then) | self.of(otherwise)).doubts)
        return flow | test.with_doubts(doubts).gated(self._may_differ(then, otherwise), in_branches)

    def _nodes_in(self, part: TypedExpr) -> set[str]:
        return {term.node for term in self._changes.by_part.get(part, ())}

    def _may_differ(self, one: TypedExpr, other: TypedExpr) -> Rows:
        if one.type.kind not in ("number", "flag") or other.type.kind not in ("number", "flag"):
            return True
        first, second = self.value(one), self.value(other)
        return True if first is None or second is None else first != second

    def _each_decides(self, formula: TypedExpr) -> Flow:
        """An operand has no say where another is false, for `and`; true, for `or`; or 0, in a product."""
        flows = [self.of(arg) for arg in formula.args]
        if not any(flows):
            return NO_FLOW
        gates = [self._where_open(formula.op, arg) for arg in formula.args]
        passed = []
        for own, flow in enumerate(flows):
            if formula.op == "and" and any_true(gates[own]):  # it needs no row that the case lacks
                flow = flow.with_doubts(
                    {why: rows for why, rows in flow.doubts.items() if rows is not UNLISTED}
                )
            for other in (other for other in range(len(flows)) if other != own and flow):
                flow = flow.gated(gates[other], flows[other])
            passed.append(flow)
        return joined(passed)

    def _where_open(self, operator: str, operand: TypedExpr) -> Rows:
        if (value := self.value(operand)) is None:
            return True
        return np.logical_not(value) if operator == "or" else is_something(value, operand.type.axes)

    def _each_needed(self, formula: TypedExpr) -> Flow:
        """An operand has nothing to work on where another is 0 or missing for want of input."""
        flows = [self.of(arg) for arg in formula.args]
        passed = list(flows)
        for gate, arg in enumerate(formula.args):
            for number in range(len(flows)) if flows[gate].doubts else ():
                if number != gate and passed[number]:
                    passed[number] = passed[number].without(self.doubts_if_nothing(arg, flows[gate]))
        return joined(passed)

    def doubts_if_nothing(self, formula: TypedExpr, flow: Flow) -> Doubts:
        return flow.within(np.logical_not(self.is_something(formula))).doubts if flow.doubts else {}

    def _first_given(self, formula: TypedExpr) -> Flow:
        flow, lacking = NO_FLOW, True
        for arg in formula.args:
            flow |= self.of(arg).within(lacking)
            if arg is formula.args[-1] or (value := self.value(arg)) is None:
                continue
            if not any_true(lacking := both(lacking, np.logical_not(is_given(value, arg.type.axes)))):
                break
        return flow

    def _reduction(self, formula: TypedExpr) -> Flow:
        (arg,) = formula.args
        flow = self.of(arg)
        is_any = flow.doubts and formula.value == "any" and not formula.type.axes
        flags = self.value(arg) if is_any else None
        if flags is not None and any_true(both(flags, np.logical_not(listed_rows(flow.doubts)))):
            flow = Flow({}, flow.reached)  # one row is sure to be true, so no other can matter
        return self.over_all_rows(flow, arg.type.axes, formula.type.axes)


def is_something(value: Any, axes: Axes) -> Rows:
    """The rows that are not false, 0, blank or missing."""
    given = is_given(value, axes)
    return given & (value != 0) if isinstance(value, np.ndarray | np.generic | int | float) else given
