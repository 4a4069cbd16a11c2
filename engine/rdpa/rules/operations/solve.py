"""`solve` runs one SCED. `evaluate.steps.sced_inputs` turns its formulas into the problem to solve."""

from rdpa.rules.formula.types import CONSTRAINT, DEPLOYMENT, NUMERIC, RESOURCE, SCALAR, SERVICE, Type
from rdpa.rules.formula.units import MINUTES, MW, MWH, PLAIN, PRICE
from rdpa.rules.operations.base import Operation, Slot, flag_slot, number_slot

# A solve needs all of these.
SCED_SLOTS = {
    "gtbd": number_slot(MW),
    "withdraws": flag_slot(RESOURCE),
    "output": number_slot(MW, RESOURCE),
    "ldl": number_slot(MW, RESOURCE),
    "hdl": number_slot(MW, RESOURCE),
    "offer": Slot(NUMERIC, PRICE, RESOURCE),
    "constraints": flag_slot(CONSTRAINT),
    "shortage_price": Slot(NUMERIC, PRICE, SCALAR),
    "surplus_price": number_slot(PRICE),
}
# It needs all of these or none.
SERVICE_SLOTS = {
    "demand": Slot(("curve",), PRICE, SERVICE),
    "capability": number_slot(MW, RESOURCE | SERVICE),
    "floor": number_slot(MW, RESOURCE),
    "ceiling": number_slot(MW, RESOURCE),
    "interval": number_slot(MINUTES),
    "discharge_limit": number_slot(MWH, RESOURCE),
    "charge_limit": number_slot(MWH, RESOURCE),
    "charge_efficiency": number_slot(PLAIN, RESOURCE),
    "award_limits": Slot(("limits",)),
}
# And both of these or neither.
PROXY_SLOTS = {
    "proxy_block_mw": number_slot(MW, RESOURCE),
    "proxy_block_price": number_slot(PRICE, RESOURCE | SERVICE),
}
_OPTIONAL_SLOTS = {"extra_offers": Slot(("offers",)), "placed_load": number_slot(MW, DEPLOYMENT)}
_SLOTS = {**SCED_SLOTS, **SERVICE_SLOTS, **PROXY_SLOTS, **_OPTIONAL_SLOTS}
SOLVE = Operation("solve", _SLOTS, Type("run"), compute=None)
