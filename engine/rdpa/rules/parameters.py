"""A parameter's value: as written, as in force at a time, and as `--set` overrides it."""

import re
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from typing import Any

from rdpa.common.documents.document import parse_document
from rdpa.common.errors import Place, RdpaError
from rdpa.common.numbers import parse_flag, parse_number
from rdpa.common.times import parse_date
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.formula.units import UNITS
from rdpa.rules.node import Node

_UNIT_SUFFIX = re.compile(r"(.*[\d.])\s*([A-Za-z$][A-Za-z$/]*)")


def literal(value: Any, unit: str, place: Place) -> Expr:
    """A value from YAML or from Python, as a formula."""
    try:
        op, parsed = _read(value, unit)
    except RdpaError as error:
        raise RdpaError(error.cause, error.hint, place, "bad-value") from None
    return Expr(op, (), parsed, Source(str(value), place))


def _read(value: Any, unit: str) -> tuple[str, Any]:
    if isinstance(value, bool):
        return "flag", value
    if unit == "date":
        return "date", parse_date(str(value))
    if not isinstance(value, list | tuple):
        return "number", (_amount(str(value), unit), unit)
    if all(isinstance(item, str) for item in value):
        return "list", frozenset(value)
    if not all(isinstance(point, list | tuple) and len(point) == 2 for point in value):
        hint = "Write [ON, ONRUC] or [[0, 250], [5, 300]]."
        raise RdpaError("This list is neither texts nor a curve.", hint)
    points = tuple((parse_number(str(mw)), parse_number(str(price))) for mw, price in value)
    if any(after[0] < before[0] for before, after in pairwise(points)):
        raise RdpaError("The MW of this curve go backwards.", "List its points from the lowest MW up.")
    return "points", (points, unit)


def _amount(text: str, unit: str) -> float:
    found = _UNIT_SUFFIX.fullmatch(text.strip())
    if not found or found[2] not in UNITS:
        return parse_number(text)
    (given, scale), (wanted, own_scale) = UNITS[found[2]], UNITS[unit]
    if given != wanted:
        hint = f"Give it in {unit}." if unit else "Write the number alone, and name any unit under `unit`."
        raise RdpaError(f"'{text}' has the wrong unit.", hint)
    return parse_number(found[1]) * scale / own_scale


def value_index_at(node: Node, at: datetime) -> int:
    """The index of the dated parameter's value that is in force at that time."""
    return sum(start is not None and start <= at for start, _ in node.dated[1:])


def with_value(node: Node, value: Expr) -> Node:
    return replace(node, formulas={"value": value}, dated=())


def read_override(node: Node, value: Any) -> Expr:
    """Reads a `--set` value as the same sort of value as the one that it replaces."""
    written = node.dated[0][1] if node.dated else node.formulas["value"]
    sort = written.op if written.op in ("flag", "list", "points", "date") else "number"
    place = Place(f"--set {node.name}")
    try:
        if sort == "flag":
            value = parse_flag(str(value))
        elif sort in ("list", "points") and isinstance(value, str):
            value = parse_document(f"value: [{value.strip()}]", place.file).data["value"]
            value = value[0] if len(value) == 1 and isinstance(value[0], list) else value
    except RdpaError as error:
        raise RdpaError(error.cause, error.hint, place) from None
    given = literal(value, node.settings.get("unit", ""), place)
    if given.op != sort:
        cause = f"'{value}' is not the sort of value that it takes."
        raise RdpaError(cause, f"Today it is {written}.", place)
    least = node.settings.get("least")
    if sort == "number" and least is not None and given.value[0] < least:
        raise RdpaError(f"{given} is too low.", f"Give {least:g} or more.", place)
    return given


def as_json_value(value: Expr) -> Any:
    """A literal, as JSON holds it."""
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
