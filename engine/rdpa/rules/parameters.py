"""A parameter's value: as written, as in force at a time, and as `--set` overrides it."""

import re
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from typing import Any

from rdpa.common.documents.document import parse_document
from rdpa.common.documents.quotes import has_curly_quote, unwrapped
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.numbers import PLAIN_MINUS, parse_flag, parse_number, share_of
from rdpa.common.times import parse_date
from rdpa.rules.formula.percent import is_named_in_percent
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.formula.units import PERCENT, UNITS, unit_spelled
from rdpa.rules.node import Node

_UNIT_SUFFIX = re.compile(r"(.*[\d.])\s*(%|[A-Za-z$][A-Za-z$/]*)")


def literal(value: Any, unit: str, place: SourceLocation) -> Expr:
    """Turns a value from YAML or from Python into a formula."""
    try:
        op, parsed = _read(value, unit)
    except RdpaError as error:
        raise RdpaError(error.cause, error.hint, place, "bad-value") from None
    has_sign = op == "number" and str(value).rstrip().endswith(PERCENT)
    return Expr(op, (), parsed, Source(str(value), place), has_percent_sign=has_sign)


def _read(value: Any, unit: str) -> tuple[str, Any]:
    if isinstance(value, bool):
        return "flag", value
    if unit == "date":
        return "date", parse_date(str(value).translate(PLAIN_MINUS))
    if not isinstance(value, list | tuple):
        return "number", (_amount(str(value), unit), unit)
    if all(isinstance(item, str) for item in value):
        return "list", frozenset(map(_list_text, value))
    if not all(isinstance(point, list | tuple) and len(point) == 2 for point in value):
        hint = "Write [ON, ONRUC] or [[0, 250], [5, 300]]."
        raise RdpaError("This list is neither texts nor a curve.", hint)
    points = tuple((parse_number(str(mw)), parse_number(str(price))) for mw, price in value)
    if any(after[0] < before[0] for before, after in pairwise(points)):
        raise RdpaError("The MW of this curve go backwards.", "List its points from the lowest MW up.")
    return "points", (points, unit)


def _list_text(written: str) -> str:
    if has_curly_quote(text := unwrapped(written)):
        hint = "Put a comma between texts, and quotes around each or none, as in [ON, ONRUC]."
        raise RdpaError(f"A curly quote would be part of the text '{text[:60]}'.", hint)
    return text


def _amount(text: str, unit: str) -> float:
    found = _UNIT_SUFFIX.fullmatch(text.strip())
    if not found or not (found[2] == PERCENT or unit_spelled(found[2])):
        return parse_number(text)
    (given, scale), (wanted, own_scale) = UNITS[unit_spelled(found[2])], UNITS[unit]
    if given != wanted:
        hint = f"Give it in {unit}." if unit else "Write the number alone, and name any unit under `unit`."
        raise RdpaError(f"'{text}' has the wrong unit.", hint)
    amount = parse_number(found[1])
    return share_of(amount) if found[2] == PERCENT else amount * scale / own_scale


def refuse_sign_in_percent(node: Node) -> None:
    """Refuses 10% for a name such as `gas_pct`. Formulas divide that by 100, and would get 0.1%."""
    if node.operation in ("parameter", "input") and is_named_in_percent(node.name):
        for value in (*node.formulas.values(), *(value for _, value in node.dated)):
            if value.has_percent_sign:
                cause = (
                    f"The name '{node.name}' says it is in percent, but {_percent_text(value)}% is {value}."
                )
                raise value.fault("wrong-unit", cause, f"Write {_percent_text(value)}, with no % sign.")


def amount_for(name: str, number: Expr) -> float:
    """Returns the number's amount. 10% is 0.1, but 10 for a name such as `gas_pct`."""
    return float(
        _percent_text(number) if number.has_percent_sign and is_named_in_percent(name) else number.value[0]
    )


def _percent_text(share: Expr) -> str:
    return f"{share.value[0] * 100:.15g}"


def value_index_at(node: Node, at: datetime) -> int:
    """Returns the index of the dated parameter's value that is in force at that time."""
    return sum(start is not None and start <= at for start, _ in node.dated[1:])


def with_value(node: Node, value: Expr) -> Node:
    others = {slot: formula for slot, formula in node.formulas.items() if slot != "value"}
    return replace(node, formulas={"value": value, **others}, dated=())


def read_override(node: Node, value: Any) -> Expr:
    """Reads a `--set` value as the same sort of value as the one that it replaces."""
    written = node.dated[0][1] if node.dated else node.formulas["value"]
    sort = written.op if written.op in ("flag", "list", "points", "date") else "number"
    place = SourceLocation(f"--set {node.name}")
    value = unwrapped(value.strip()) if isinstance(value, str) else value
    try:
        if sort == "flag":
            value = parse_flag(str(value))
        elif sort in ("list", "points") and isinstance(value, str):
            value = parse_document(f"value: [{value}]", place.file).data["value"]
            value = value[0] if len(value) == 1 and isinstance(value[0], list) else value
    except RdpaError as error:
        raise RdpaError(error.cause, error.hint, place) from None
    given = literal(value, node.settings.get("unit", ""), place)
    if given.op != sort:
        cause = f"'{value}' is not the sort of value that it takes."
        raise RdpaError(cause, f"Give one like its present value, {written}.", place)
    refuse_sign_in_percent(with_value(node, given))
    if isinstance(value, str) and given.op == written.op == "number":
        _need_same_scale(given, written)
    least = node.settings.get("least")
    if sort == "number" and least is not None and given.value[0] < least:
        raise RdpaError(f"{given} is too low for '{node.name}'.", f"Give {least:g} or more.", place)
    return given


def _need_same_scale(given: Expr, written: Expr) -> None:
    """Refuses a value that may be off by 100. A share is known by its % sign, or by being at most 1."""
    if given.has_percent_sign and not written.has_percent_sign and abs(written.value[0]) > 1:
        cause = f"{_percent_text(given)}% is {given}, but its present value, {written}, may be in percent."
        raise given.fault("", cause, f"Write {_percent_text(given)} or {given}, with no % sign.")
    if written.has_percent_sign and not given.has_percent_sign and given.value[0] > 1 >= written.value[0]:
        cause = (
            f"Its present value is {_percent_text(written)}%, and {given} would be {_percent_text(given)}%."
        )
        raise given.fault("", cause, f"Write {given}% or {_percent_text(given)}%.")


def as_json_value(value: Expr) -> Any:
    """Converts a literal to the value that JSON holds."""
    match value.op:
        case "number":
            return value.value[0]
        case "points":
            return [list(point) for point in value.value[0]]
        case "list":
            return sorted(value.value)
        case "date":
            return value.value.isoformat()
    return value.value
