"""Values that are known without being worked out. Other rules take one wherever they would get the same."""

from collections.abc import Iterable
from dataclasses import dataclass

from rdpa.common.grouping import grouped
from rdpa.evaluate.published.evaluation import RangeEvaluation
from rdpa.evaluate.published.functions import operation_of
from rdpa.evaluate.published.ranges import Fingerprints, Range, narrowed
from rdpa.rules.formula.types import TypedExpr

_NAMED = ("node", "input")


@dataclass(frozen=True, eq=False)
class KnownValue:
    """The value of a formula, and the fingerprint that working the formula out gives."""

    formula: TypedExpr
    fingerprint: Fingerprints
    value: Range


def known_values_of(evaluation: RangeEvaluation, formulas: Iterable[TypedExpr]) -> list[KnownValue]:
    return [
        KnownValue(formula, evaluation.by_the_rules(formula).fingerprint, evaluation.evaluate(formula))
        for formula in formulas
    ]


class KnownValues:
    """Finds a value by its fingerprint, so a draft may rename, move or rewrite the steps that lead to it."""

    def __init__(self, values: Iterable[KnownValue]) -> None:
        self._by_group = grouped((_group_of(known.formula), known) for known in values)

    def narrow(self, formula: TypedExpr, value: Range) -> Range:
        result = value
        for known in self._by_group.get(_group_of(formula), ()):
            is_same = value.fingerprint == known.fingerprint
            if formula.op not in _NAMED:  # two exact values may be equal by chance
                is_same = is_same & ~value.is_exact
            if is_same.any():
                result = narrowed(result, known.value.only(is_same))
        return result


def _group_of(formula: TypedExpr) -> tuple[object, ...]:
    """Says which formulas are worth comparing: those of one name, one part or one operation."""
    name = formula.value if formula.op in _NAMED else formula.value[1] if formula.op == "part" else ""
    return operation_of(formula), name, formula.type.kind, formula.type.axes
