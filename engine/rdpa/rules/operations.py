"""The operations that a node can be: which formulas each takes, and what it gives.

`pricing.operations` carries them out.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rdpa.rules.formula.signatures import NUMERIC, need_axes, need_kind, need_unit
from rdpa.rules.formula.types import (
    CONSTRAINT,
    DEPLOYMENT,
    RESOURCE,
    SCALAR,
    SERVICE,
    Axes,
    Kind,
    Type,
    Typed,
)
from rdpa.rules.formula.units import MINUTES, MW, MWH, PLAIN, PRICE, Dimension


@dataclass(frozen=True)
class Slot:
    """What a formula in some place must be."""

    kinds: tuple[Kind, ...] = ()
    unit: Dimension | None = None
    axes: Axes | None = None

    def check(self, formula: Typed) -> None:
        if self.kinds:
            need_kind(formula, *self.kinds)
        need_unit(formula, self.unit)
        if self.axes is not None:
            need_axes(formula, self.axes)


def _number(unit: Dimension, axes: Axes = SCALAR) -> Slot:
    return Slot(("number", "missing"), unit, axes)


def _flag(axes: Axes | None) -> Slot:
    return Slot(("flag",), None, axes)


def _prices(axes: Axes) -> Slot:
    return Slot(NUMERIC, PRICE, axes)


@dataclass(frozen=True)
class Operation:
    slots: Mapping[str, Slot] = field(default_factory=dict)
    gives: Type | None = None  # None: whatever its `value` is
    joins: str = ""  # the collecting step that it feeds


SCED_SLOTS = {
    "gtbd": _number(MW),
    "withdraws": _flag(RESOURCE),
    "output": _number(MW, RESOURCE),
    "ldl": _number(MW, RESOURCE),
    "hdl": _number(MW, RESOURCE),
    "offer": _prices(RESOURCE),
    "constraints": _flag(CONSTRAINT),
    "shortage_price": _prices(SCALAR),
    "surplus_price": _number(PRICE),
}
SERVICE_SLOTS = {
    "demand": Slot(("curve",), PRICE, SERVICE),
    "capability": _number(MW, RESOURCE | SERVICE),
    "floor": _number(MW, RESOURCE),
    "ceiling": _number(MW, RESOURCE),
    "interval": _number(MINUTES),
    "discharge_limit": _number(MWH, RESOURCE),
    "charge_limit": _number(MWH, RESOURCE),
    "charge_efficiency": _number(PLAIN, RESOURCE),
    "award_limits": Slot(("limits",)),
}

OPERATIONS = {
    "parameter": Operation({"value": Slot(axes=SCALAR)}),
    "reading": Operation({"value": _flag(SCALAR)}),
    "definition": Operation(gives=Type("text")),
    "service": Operation(
        {"eligible": _flag(RESOURCE), "ramp_share": _number(PLAIN), "duration": _number(MINUTES)},
        Type("flag", None, RESOURCE),
    ),
    "resources": Operation({"resources": _flag(RESOURCE)}, Type("flag", None, RESOURCE)),
    "deployments": Operation(
        {
            "when": _flag(DEPLOYMENT),
            "ramp": _number(MINUTES, DEPLOYMENT),
            "restoration": _number(MINUTES, DEPLOYMENT),
            "after_recall": _number(MW, DEPLOYMENT),
        },
        Type("deployments"),
    ),
    "value": Operation({"value": Slot((*NUMERIC, "flag", "run"))}),
    "collect": Operation(),
    "add_to_gtbd": Operation({"value": _number(MW)}, Type("number", MW), "gtbd_adjustment"),
    "subtract_from_gtbd": Operation({"value": _number(MW)}, Type("number", MW), "gtbd_adjustment"),
    "offer_curve": Operation(
        {"mw": _number(MW), "first_price": _number(PRICE), "last_price": _number(PRICE)},
        Type("offers"),
        "deployed_load_offers",
    ),
    "limit_awards": Operation(
        {"awards": _flag(RESOURCE | SERVICE), "to": _number(MW)}, Type("limits"), "award_limits"
    ),
    "solve": Operation({**SCED_SLOTS, **SERVICE_SLOTS, "extra_offers": Slot(("offers",))}, Type("run")),
    "note": Operation({"when": _flag(None)}, Type("flag")),
    "refuse": Operation({"when": _flag(None)}, Type("flag")),
}

# What each way of collecting takes from the nodes that join it, and gives.
COLLECTS: dict[str, Kind] = {
    "any": "flag",
    "all": "flag",
    "sum": "number",
    "offers": "offers",
    "limits": "limits",
}

# The nodes that a result is read from. Rules with no services need none of the first four.
SERVICE_OUTPUTS = ("mcpc", "pricing_mcpc", "service_adder", "service_price")
OUTPUTS = {
    **dict.fromkeys(SERVICE_OUTPUTS, _number(PRICE, SERVICE)),
    "dispatch_run": Slot(("run",)),
    "system_lambda": _number(PRICE),
    "pricing_run": Slot(("run",)),
    "pricing_lambda": _number(PRICE),
    "gtbd_adjustment": _number(MW),
    "reserve_adder": _number(PRICE),
    "energy_adder": _number(PRICE),
    "energy_price": _number(PRICE),
    "settlement_price_floor": _number(PRICE),
    "sced_interval": _number(MINUTES),
}
