"""A warning on a price that stays high. `rules.intervals` turns it into settlement values."""

from rdpa.rules.formula.types import Type
from rdpa.rules.formula.units import MINUTES, PRICE
from rdpa.rules.operations.base import Operation, number_slot

_SLOTS = {
    "price": number_slot(PRICE),
    "at_least": number_slot(PRICE),
    "for": number_slot(MINUTES),
    "within": number_slot(MINUTES),
}
# Its value in one run is how far the price is above the threshold.
REPLAY_WARNING = Operation(
    "replay_warning", _SLOTS, Type("number", PRICE), lambda step: step.value("price") - step.value("at_least")
)
