"""Inputs and outputs that a revision declares: what it needs from a case, and what it adds to a result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from rdpa.common import limits
from rdpa.common.arrays import Labels
from rdpa.common.errors import RdpaError, SourceLocation, suggest
from rdpa.common.numbers import parse_flag
from rdpa.rules.formula.operands import missing_unit_hint, need_kind, need_unit
from rdpa.rules.formula.types import (
    CONSTRAINT,
    DEPLOYMENT,
    RESOURCE,
    SCALAR,
    SERVICE,
    Axes,
    Kind,
    Type,
    TypedExpr,
)
from rdpa.rules.formula.units import PLAIN, UNITS
from rdpa.rules.node import Node
from rdpa.rules.operations.base import Operation, Slot, StepContext
from rdpa.rules.parameters import amount_for, literal

_LEVELS = {"case": SCALAR, "resource": RESOURCE, "deployment": DEPLOYMENT}
_KINDS: dict[str, Kind] = {"number": "number", "condition": "flag", "text": "text"}
_ONLY_FOR = {"unit": "number", "least": "number", "most": "number", "choices": "text"}
_ABSENT = {"number": np.nan, "condition": False, "text": ""}


def input_axes(node: Node) -> Axes:
    return _LEVELS[node.settings["of"]]


def _input_type(node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr]) -> Type:
    sort, axes = node.settings["type"], input_axes(node)
    for key, only_for in _ONLY_FOR.items():
        if key in node.settings and sort != only_for:
            cause = f"`{key}` is for an input whose type is {only_for}, and that of '{node.name}' is {sort}."
            raise node.fault("bad-value", cause, "Remove it, or change the `type`.")
    choices = frozenset(map(str, node.settings["choices"])) if "choices" in node.settings else None
    unit = (node.unit or PLAIN) if sort == "number" else None
    if default := formulas.get("default"):
        Slot(("number", "missing") if sort == "number" else (_KINDS[sort],), unit, axes).check(default)
        if default.expr.op in ("text", "number") and not default.expr.start:
            read_input(node, default.expr.source.text, default.expr.place)
    return Type(_KINDS[sort], unit, axes, choices and choices | {""})


def read_input(node: Node, text: str, place: SourceLocation | None) -> Any:
    """Reads one value of an input, and converts it to its canonical unit."""
    try:
        return _parsed(node, text)
    except RdpaError as error:
        raise RdpaError(
            f"The input `{node.written_name}`: {error.cause}", error.hint, place, "bad-value"
        ) from None


@lru_cache(maxsize=4096)
def _parsed(node: Node, text: str) -> Any:
    settings = node.settings
    if not text:
        return _ABSENT[settings["type"]]
    if settings["type"] == "condition":
        return parse_flag(text)
    if settings["type"] == "text":
        choices = {str(choice).casefold(): str(choice) for choice in settings.get("choices", (text,))}
        if text.casefold() not in choices:
            raise RdpaError(f"'{text}' is not one of its choices.", suggest(text, choices.values()))
        return choices[text.casefold()]
    given = literal(text, settings.get("unit", ""), SourceLocation(""))
    if given.op == "date":
        return float(given.value.toordinal())
    amount = amount_for(node.written_name, given)
    least, most = settings.get("least", -limits.MAGNITUDE), settings.get("most", limits.MAGNITUDE)
    if settings.get("share") and not given.has_percent_sign and abs(amount) > 1:
        cause = f"It is declared with a % sign, so {given} would be {amount * 100:.12g}%."
        raise RdpaError(
            cause, f"Write {given}% or {amount / 100:.12g}; or if that is meant, {amount * 100:.12g}%."
        )
    if not least <= amount <= most:
        allowed = f"{least:,.12g} or more" if amount < least else f"{most:,.12g} or less"
        raise RdpaError(f"{text} is out of range.", f"It must be {allowed}.")
    return amount * unit_size(node)


def read_given(step: StepContext) -> tuple[Labels, list[Any]]:
    """Returns the texts that the case gives for an input, and the value of each distinct one."""
    node, axes = step.node, input_axes(step.node)
    texts = step.given_texts(axes)
    if node.settings["type"] == "text" and "choices" not in node.settings:
        return texts, list(texts.values)
    parsed = [_ABSENT[node.settings["type"]]] * len(texts.values)
    if texts.values == ("",):  # as is usual, and quicker to see than which rows are first
        return texts, parsed
    for code, row in zip(*np.unique(texts.codes, return_index=True), strict=True):
        try:
            parsed[code] = _parsed(node, texts.values[code])
        except RdpaError:  # only now is the place found, which is slow for hundreds of texts
            read_input(node, texts.values[code], step.place_of_given(axes, int(row)))
    return texts, parsed


def _input_value(step: StepContext) -> Any:
    node, axes = step.node, input_axes(step.node)
    texts, parsed = read_given(step)
    absent = texts.among(("",)) if axes else not texts[0]
    if "default" not in node.formulas:
        step.lack(absent)
    if node.settings["type"] == "text":
        default = _parsed(node, step.value("default", SCALAR)) if "default" in node.formulas else ""
        filled = Labels(texts.codes, tuple(text or default for text in parsed))
        return filled if axes else filled[0]
    values = np.array(parsed)[texts.codes]
    if "default" in node.formulas and np.any(absent):
        values = np.where(absent, step.value("default", axes, absent), values)
    return values if axes else values[0]


def _output_type(node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr]) -> Type:
    value = formulas["value"]
    if value.type.kind == "flag":
        cause = f"'{node.name}' is a condition, and an output is a number."
        raise value.expr.fault("wrong-type", cause, "Write `1 if CONDITION else 0`.")
    need_kind(value, "number")
    if node.unit and value.type.unit not in (None, node.unit) and str(value.type.unit) in UNITS:
        cause = f"'{node.name}' has `unit: {node.settings['unit']}`, but its formula is {value.type}."
        fix = f"write `unit: {value.type.unit}`" if str(value.type.unit) else "leave `unit` out"
        raise value.expr.fault(
            "wrong-unit", cause, f"If the formula is right, {fix}.{missing_unit_hint(value)}"
        )
    need_unit(value, node.unit)
    if value.type.axes not in (SCALAR, RESOURCE, SERVICE, CONSTRAINT):
        cause = f"'{node.name}' is {value.type}."
        hint = "An output is one value, or one per resource, service or constraint. Total it with sum(...)."
        if len(value.type.axes) > 1:
            hint = (
                "Write sum(...) for a total for each resource, or sum_over_resources(...) for the other way."
            )
        raise value.expr.fault("wrong-shape", cause, hint)
    return replace(value.type, unit=node.unit or value.type.unit or PLAIN)


def unit_size(node: Node) -> float:
    """Returns the size of the node's unit in canonical units, such as 60 for hours."""
    return UNITS[node.settings.get("unit", "")][1]


INPUT = Operation("input", {"default": Slot()}, _input_type, _input_value, "inputs")
OUTPUT = Operation("output", {"value": Slot()}, _output_type, lambda step: step.value("value"), "outputs")
