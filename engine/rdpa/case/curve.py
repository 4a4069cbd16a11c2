"""Reads one curve, `[[MW, price], ...]`."""

from typing import Literal

from rdpa.case.entry import Entry, is_plain_number
from rdpa.common import limits
from rdpa.common.curves import SAME_PRICE
from rdpa.common.documents.syntax_faults import COMMA_HINT

Points = list[tuple[float, float]]
_EXAMPLE = "[[0, 20], [100, 35]], or [[0, 20]] for a flat price"


def read_curve(entry: Entry, may_not: Literal["fall", "rise"], least_mw: float | None = None) -> Points:
    points: Points = []
    for item in entry.items(_EXAMPLE, limits.CURVE_POINTS):
        mw, price = _point(item, least_mw)
        if points:
            _check_order(item, points[-1], (mw, price), may_not)
        points.append((mw, price))
    if not points:
        raise entry.fault("has no points", f"Write it as in {_EXAMPLE}.")
    return points


def _point(item: Entry, least_mw: float | None) -> tuple[float, float]:
    if isinstance(item.value, str | int | float):
        raise item.fault("should be a list of [MW, price] points", f"Write it as in {_EXAMPLE}.")
    if least_mw is None and _is_plain_pair(item.value):  # a fast path, taken by nearly every point
        return float(item.value[0]), float(item.value[1])
    pair = item.items(_EXAMPLE, limits.CURVE_POINTS)
    if len(pair) != 2:
        hint = f"A point is [MW, price]. {COMMA_HINT if len(pair) > 2 else ''}".strip()
        raise item.fault(f"has a point of {len(pair)} {'value' if len(pair) == 1 else 'values'}", hint)
    return pair[0].number(least_mw), pair[1].number()


def _is_plain_pair(value: object) -> bool:
    return type(value) is list and len(value) == 2 and is_plain_number(value[0]) and is_plain_number(value[1])


def _check_order(item: Entry, before: tuple[float, float], point: tuple[float, float], may_not: str) -> None:
    if point[0] < before[0]:
        hint = "List the points as [MW, price], in order of MW."
        raise item.fault(f"goes back from {before[0]:.12g} MW to {point[0]:.12g} MW", hint)
    rise = point[1] - before[1]
    if (rise if may_not == "rise" else -rise) > SAME_PRICE:
        order = "at most" if may_not == "rise" else "at least"
        hint = f"This curve may not {may_not}: make each price {order} the one before."
        raise item.fault(f"{may_not}s from {before[1]:.12g} to {point[1]:.12g} at {point[0]:.12g} MW", hint)
