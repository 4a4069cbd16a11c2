"""Operations that put deployed MW into the pricing run: in GTBD, at their place, or as an offered curve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rdpa.rules.formula.types import DEPLOYMENT, Type, TypedExpr
from rdpa.rules.formula.units import MW, PRICE
from rdpa.rules.node import Node
from rdpa.rules.operations.base import Operation, StepContext, number_slot


def _gtbd_change(name: str, label: str, sign: float) -> Operation:
    def compute(step: StepContext) -> float:
        return sign * float(step.finite("value")) + 0.0  # never -0.0

    slots = {"value": number_slot(MW)}
    return Operation(name, slots, Type("number", MW), compute, joins="gtbd_adjustment", label=label)


ADD_TO_GTBD = _gtbd_change("add_to_gtbd", "add to GTBD", 1)
SUBTRACT_FROM_GTBD = _gtbd_change("subtract_from_gtbd", "subtract from GTBD", -1)


def _placed_type(_: Node, formulas: Mapping[str, TypedExpr], __: Sequence[TypedExpr]) -> Type:
    if not formulas["value"].type.axes:
        cause = "`add_at_place` needs the MW of each deployment, since each has its own place."
        hint = "Leave out sum(...), as in `add_at_place: ers.mw`."
        raise formulas["value"].expr.fault("wrong-shape", cause, hint)
    return Type("number", MW, DEPLOYMENT)


ADD_AT_PLACE = Operation(
    "add_at_place",
    {"value": number_slot(MW, DEPLOYMENT)},
    _placed_type,
    lambda step: step.finite("value", DEPLOYMENT) + 0.0,
    joins="gtbd_adjustment",
    joins_as_total=True,
    label="add at its place",
)


@dataclass(frozen=True)
class OfferedCurve:
    name: str
    mw: float
    first_price: float
    last_price: float


def _offer_curve(step: StepContext) -> tuple[OfferedCurve, ...]:
    if (mw := float(step.finite("mw"))) <= 0:
        return ()
    first, last = float(step.finite("first_price")), float(step.finite("last_price"))
    if last < first:
        prices = f"from ${first:,.2f} to ${last:,.2f}"
        cause = f"The curve '{step.node.name}' falls, {prices}."
        raise step.node.fault("", cause, "Its last price must be at least its first.")._with_details(prices)
    return (OfferedCurve(step.node.name, mw, first, last),)


_SLOTS = {"mw": number_slot(MW), "first_price": number_slot(PRICE), "last_price": number_slot(PRICE)}
OFFER_CURVE = Operation("offer_curve", _SLOTS, Type("offers"), _offer_curve, joins="deployed_load_offers")
