"""Works out the influences on each part of a formula, as `steps/formulas.py` works out its value."""

from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any

import numpy as np

from rdpa.common.errors import RdpaError
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.not_measured import missing_inputs as missing
from rdpa.evaluate.not_measured.influences import NO_INFLUENCES, UNLISTED, Influences, Rows, gathered, merged
from rdpa.rules.changed_terms import ChangedTerms, tests_for_blank
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.types import Axes, TypedExpr
from rdpa.rules.formula.values import any_true, is_given

_KIND_FIELDS = {"kind": missing.resource_kinds, "deployment.kind": missing.deployment_kinds}


class FormulaTracer(ABC):
    def __init__(self, evaluation: Evaluation, changes: ChangedTerms) -> None:
        self._evaluation, self._case, self._changes = evaluation, evaluation.case, changes
        self._traced: dict[TypedExpr, Influences] = {}
        self._values: dict[TypedExpr, Any] = {}

    @abstractmethod
    def read(self, name: str) -> Influences:
        """Gives the influences that a step passes to a formula that reads it."""

    def trace(self, formula: TypedExpr) -> Influences:
        """Gives the influences on a formula's value, among them the formula itself if it is a term."""
        if formula not in self._traced:
            found = self._from_operands(formula)
            if not formula.args and "constraint" in formula.type.axes:
                found = merged(found, missing.network(self._case))
            if term := self._changes.terms.get(formula):
                own = found.uncertainty() or {(None, None): True}  # it acts only if it is certain
                found = merged(found, gathered(((term, reason), rows) for (_, reason), rows in own.items()))
            self._traced[formula] = found
        return self._traced[formula]

    def value(self, formula: TypedExpr) -> Any:
        """Evaluates a formula. Gives None if it needs a SCED that the run did not solve, or is refused."""
        if formula not in self._values:
            self._values[formula] = None
            with suppress(RdpaError):
                self._values[formula] = self._evaluation.formulas.evaluate_and_spread(formula)
        return self._values[formula]

    def nonzero(self, formula: TypedExpr) -> Rows:
        """Flags the rows in which a formula is not known to be false, 0, blank or missing."""
        if (value := self.value(formula)) is None:
            return True
        given = is_given(value, formula.type.axes)
        return given & (value != 0) if formula.type.kind in ("number", "flag") else given

    def reduced(self, influences: Influences, axes: Axes, to: Axes) -> Influences:
        """Gives the influences on a value that merges rows, as a sum does."""

        def in_any(rows: Rows) -> Rows:
            if rows is UNLISTED:
                return True
            table = np.broadcast_to(rows, self._evaluation.inputs[axes])
            if not to:
                return table.any()
            return table.any(axis=0) if "resource" in to else table.any(axis=1, keepdims=True)

        return gathered((influence, in_any(rows)) for influence, rows in influences.items())

    def _from_operands(self, formula: TypedExpr) -> Influences:
        args = formula.args
        match formula.op, formula.value:
            case "constant" | "points", _:
                return NO_INFLUENCES
            case ("node", name) | ("part", (name, "mw")):
                return self.read(name)
            case "part", (name, "active"):
                return self.read(name).in_all_rows()
            case "part", (_, "mcpc" | "award"):
                return missing.services(self._case)
            case "part", (_, "deployment_lmp"):
                return missing.places(self._case)
            case "input", name:
                return missing.field(self._evaluation, name)
            case "not", _ if tests_for_blank(formula):
                # The rule itself says what a blank means, as "no reason" means system-wide Load shed.
                found, published = self.trace(args[0]), self._case.deployments["published"]
                return merged(found.terms(), found.uncertainty().within(published))
            case "if", _:
                return self._conditional(*args)
            case "call", "default":
                return self._first_given(args)
            case "call", "capped":
                mw, *limits = map(self.trace, args)
                return merged(mw, merged(*limits).guarded(self.nonzero(args[0]), mw))
            case "call", name if FUNCTIONS[name].reads_all_rows and len(args) == 1:
                return self._reduction(formula, args[0])
            case ("+" | "-", _) | ("call", "max"):
                return merged(*map(self.trace, args))
        return merged(self._guarding_each_other(formula), self._missing_kinds(formula))

    def _missing_kinds(self, formula: TypedExpr) -> Influences:
        """Makes a test such as `kind == 'esr'` uncertain if no file gives rows of that kind."""
        fields = [arg.value for arg in formula.args if arg.op == "input" and arg.value in _KIND_FIELDS]
        texts = [arg.value for arg in formula.args if arg.op == "constant"]
        if not (fields and texts and formula.op in ("==", "in")):
            return NO_INFLUENCES
        return _KIND_FIELDS[fields[0]](self._case, texts if isinstance(texts[0], str) else sorted(texts[0]))

    def _conditional(self, condition: TypedExpr, then: TypedExpr, otherwise: TypedExpr) -> Influences:
        """Traces each branch in the rows that take it, and the condition where the branches differ."""
        test, holds = self.trace(condition), self.value(condition)
        if holds is None:
            return merged(test, self.trace(then), self.trace(otherwise))
        found = []
        for branch, other, rows in ((then, otherwise, holds), (otherwise, then, np.logical_not(holds))):
            if any_true(rows) or test:
                # A change that is in both branches is measured whichever is taken.
                is_in_both = self._changed_nodes_in(branch) <= self._changed_nodes_in(other)
                found.append(self.trace(branch).guarded(rows, NO_INFLUENCES if is_in_both else test))
        if not test:
            return merged(*found)
        if (then if any_true(holds) else otherwise).op != "constant":
            # The kinds that are listed have a formula too, so the value does not depend on an unlisted one.
            test = test.only(lambda term, reason: term or not (reason and reason.kind))
        branches = merged(self.trace(then), self.trace(otherwise)).uncertainty()
        return merged(*found, test.guarded(self._may_differ(then, otherwise), branches))

    def _changed_nodes_in(self, part: TypedExpr) -> set[str]:
        return {term.node for term in self._changes.by_part.get(part, ())}

    def _may_differ(self, one: TypedExpr, other: TypedExpr) -> Rows:
        if not {one.type.kind, other.type.kind} <= {"number", "flag"}:
            return True
        first, second = self.value(one), self.value(other)
        return True if first is None or second is None else first != second

    def _guarding_each_other(self, formula: TypedExpr) -> Influences:
        """Traces an operation in which any operand can leave the others with no effect."""
        found = []
        for arg in formula.args:
            own = self.trace(arg)
            if formula.op == "and" and own and any_true(self.nonzero(arg)):
                # A listed row meets this operand, so it does not matter that others may be unlisted.
                own = gathered((key, rows) for key, rows in own.items() if key[0] or rows is not UNLISTED)
            for other in formula.args:
                if own and other is not arg:
                    own = own.guarded(self.lets_others_act(other, formula.op), self.trace(other))
            found.append(own)
        return merged(*found)

    def lets_others_act(self, operand: TypedExpr, operator: str = "") -> Rows:
        """Flags the rows in which the other operands matter.

        They do not beside a true operand of `or`, a false one of `and`, or a 0 in a product. In any other
        operation, they have nothing to work on if this operand is 0 or blank for lack of input.
        """
        if operator == "or":
            return True if (value := self.value(operand)) is None else np.logical_not(value)
        if operator in ("and", "*", "/"):
            return self.nonzero(operand)
        uncertain = self.trace(operand).uncertainty()
        return self.nonzero(operand) | uncertain.certain_rows() if uncertain else True

    def _first_given(self, args: tuple[TypedExpr, ...]) -> Influences:
        found, is_blank = [], True
        for arg in args:
            found.append(self.trace(arg).within(is_blank))
            if arg is not args[-1] and (value := self.value(arg)) is not None:
                is_blank = is_blank & np.logical_not(is_given(value, arg.type.axes))
                if not any_true(is_blank):
                    break
        return merged(*found)

    def _reduction(self, formula: TypedExpr, arg: TypedExpr) -> Influences:
        found = self.trace(arg)
        is_any = formula.value == "any" and not formula.type.axes
        flags = self.value(arg) if is_any and found.uncertainty() else None
        if flags is not None and any_true(flags & found.certain_rows()):
            found = found.acting()  # one row is certain to be true, so no missing input can matter
        return self.reduced(found, arg.type.axes, formula.type.axes)
