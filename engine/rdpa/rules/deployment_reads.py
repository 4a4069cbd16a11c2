"""Works out which of a deployment's fields the rules read, for one kind of deployment.

A formula is followed as it would be for a row of that kind. Another category's MW are 0 there, so a field
that only scales or limits them is not read. Nor is one in a branch that the kind or a reading rules out.
"""

from functools import lru_cache
from typing import Any, NamedTuple

from rdpa.common.fields import INPUTS_PREFIX
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.operators import OPERATORS
from rdpa.rules.formula.types import DEPLOYMENT, TypedExpr

PLACE = "place"  # stands for `node` and `shift_factors`
_PREFIX = "deployment."
_PRICE_NOTHING = ("note", "refuse")


class _RowValue(NamedTuple):
    """What is known of a formula's value in a row of the kind."""

    fields: frozenset[str] = frozenset()  # those of the row that it depends on
    constant: Any = None  # its value, if that is the same for every row of the kind

    @property
    def is_zero(self) -> bool:
        return isinstance(self.constant, float) and self.constant == 0


@lru_cache(maxsize=512)
def fields_read(compiled: CompiledRules, kind: str, is_published: bool = False) -> frozenset[str]:
    """Lists the fields that can affect a result, by their keys in a case, such as `inputs.NAME`."""
    reader = _KindReader(kind, is_published)
    for step in compiled.steps.values():
        if step.node.operation not in _PRICE_NOTHING:
            reader.add(step)
    return frozenset(reader.read)


class _KindReader:
    """Gathers the fields that are read for one kind. Each step must be added after all that it reads."""

    def __init__(self, kind: str, is_published: bool) -> None:
        self._kind, self._is_published = kind, is_published
        self._steps: dict[str, _RowValue] = {}
        self.read = {"kind", "published"}

    def add(self, step: Step) -> None:
        node = step.node
        values = {slot: self._value(formula) for slot, formula in step.formulas.items()}
        fields = frozenset[str]().union(*(value.fields for value in values.values()))
        if node.operation == "deployments":
            if node.written_name == self._kind:
                self.read |= {"mw"} if self._is_published else fields | _fields_of_category(step)
        elif node.operation == "input":
            own = {INPUTS_PREFIX + node.written_name} if step.type.axes == DEPLOYMENT else set()
            self._steps[node.name] = _RowValue(fields | own)
        elif node.operation in ("value", "reading", "parameter") and "joins" not in node.settings:
            # Its fields count only if a later step uses its value.
            self._steps[node.name] = values["value"] if len(values) == 1 else _RowValue(fields)
        else:
            self.read |= fields
            if node.operation == "add_at_place" and not values["value"].is_zero:
                self.read.add(PLACE)

    def _value(self, formula: TypedExpr) -> _RowValue:
        match formula.op, formula.value:
            case "constant", constant:
                return _RowValue(constant=constant)
            case "node", name:
                return self._steps.get(name, _RowValue())
            case "input", "deployment.kind":
                return _RowValue(constant=self._kind)
            case "input", name if name.startswith(_PREFIX):
                return _RowValue(frozenset({name.removeprefix(_PREFIX).removeprefix("since_")}))
            case "part", (category, "mw") if category != self._kind:
                return _RowValue(constant=0.0)
            case "part", (_, "deployment_lmp"):
                return _RowValue(frozenset({PLACE}))
        args = [self._value(arg) for arg in formula.args[:1]]
        if formula.op == "if" and args[0].constant is not None:
            return self._value(formula.args[1 if args[0].constant else 2])
        args += map(self._value, formula.args[1:])
        if (constant := _constant(formula, args)) is not None:
            return _RowValue(constant=constant)
        fields = frozenset[str]().union(*(arg.fields for arg in args))
        if formula.op == "call" and FUNCTIONS[formula.value].reads_all_rows:
            self.read |= fields  # through a total, say, they reach the rows of other kinds too
        return _RowValue(fields)


def _fields_of_category(step: Step) -> set[str]:
    """Lists what `operations/categories.py` reads to count a category, besides its formulas."""
    return {"start"} if "mw" in step.formulas else {"start", "recall", "mw", "contracted_mw"}


def _constant(formula: TypedExpr, args: list[_RowValue]) -> Any:
    """Gives a formula's value if its constant parts alone decide it, and otherwise None."""
    constants = [arg.constant for arg in args]
    match formula.op:
        case "*" if any(arg.is_zero for arg in args):
            return 0.0
        case "/" | "negate" if args[0].is_zero:
            return 0.0
        case "+" | "-" if all(arg.is_zero for arg in args):
            return 0.0
        case "if" if args[1].is_zero and args[2].is_zero:
            return 0.0
        case "call" if formula.value == "capped" and args[0].is_zero:
            return 0.0
        case "and" | "or" if (decisive := formula.op == "or") in constants:
            return decisive
    if None in constants or formula.type.kind != "flag":
        return None
    if formula.op in ("and", "or"):
        return constants[0]
    return bool(OPERATORS[formula.op](formula, *constants)) if formula.op in OPERATORS else None
