"""The operations that a node can be. Each file declares one operation or family, and computes it.

To add one, write its `Operation`, list it below, and add its key to schemas/ruleset.schema.json.
"""

from rdpa.rules.formula.types import RESOURCE, SERVICE
from rdpa.rules.formula.units import MINUTES, MW, PRICE
from rdpa.rules.operations.awards import LIMIT_AWARDS, SERVICE_PRODUCT
from rdpa.rules.operations.base import Slot, number_slot
from rdpa.rules.operations.categories import DEPLOYMENT_CATEGORY, RESOURCE_CATEGORY
from rdpa.rules.operations.collect import COLLECT
from rdpa.rules.operations.declared import INPUT, OUTPUT
from rdpa.rules.operations.demand import ADD_AT_PLACE, ADD_TO_GTBD, OFFER_CURVE, SUBTRACT_FROM_GTBD
from rdpa.rules.operations.memory import LATCH, PREVIOUS
from rdpa.rules.operations.positions import POSITION_VALUE
from rdpa.rules.operations.replay_warning import REPLAY_WARNING
from rdpa.rules.operations.settlement import ACCUMULATE, INTERVAL_NOTE, INTERVAL_VALUE, MEAN, TOTAL
from rdpa.rules.operations.simple import DEFINITION, NOTE, PARAMETER, READING, REFUSE, VALUE
from rdpa.rules.operations.solve import SOLVE

_GTBD_STEPS = (ADD_TO_GTBD, SUBTRACT_FROM_GTBD, ADD_AT_PLACE)
_STEPS = (VALUE, *_GTBD_STEPS, COLLECT, OFFER_CURVE, LIMIT_AWARDS, SOLVE, NOTE, REFUSE, REPLAY_WARNING)
_CATEGORIES = (RESOURCE_CATEGORY, DEPLOYMENT_CATEGORY)
_OTHER_NODES = (PARAMETER, READING, INPUT, DEFINITION, SERVICE_PRODUCT, *_CATEGORIES, OUTPUT)
_OVER_TIME = (PREVIOUS, MEAN, ACCUMULATE, INTERVAL_VALUE, TOTAL, POSITION_VALUE, LATCH, INTERVAL_NOTE)
OPERATIONS = {operation.name: operation for operation in (*_STEPS, *_OTHER_NODES, *_OVER_TIME)}
LABELS = {name: f"{operation.label}:" for name, operation in OPERATIONS.items() if operation.label}

# The steps that a result is read from. Rules with no services need no SERVICE_RESULT_STEPS.
SERVICE_RESULT_STEPS = ("mcpc", "pricing_mcpc", "service_adder", "service_price")
SETTLEMENT_POINT_PRICE = "settlement_point_price"
CAPPED_LMP, PRICING_CAPPED_LMP = "capped_lmp", "pricing_capped_lmp"
# Even rules with no base have these.
COMMON_RESULT_STEPS = (SETTLEMENT_POINT_PRICE, CAPPED_LMP, PRICING_CAPPED_LMP)
RESULT_STEPS = {
    **dict.fromkeys(SERVICE_RESULT_STEPS, number_slot(PRICE, SERVICE)),
    "dispatch_run": Slot(("run",)),
    "system_lambda": number_slot(PRICE),
    "pricing_run": Slot(("run",)),
    "pricing_lambda": number_slot(PRICE),
    "gtbd_adjustment": number_slot(MW),
    "reserve_adder": number_slot(PRICE),
    "energy_adder": number_slot(PRICE),
    "energy_price": number_slot(PRICE),
    "settlement_price_floor": number_slot(PRICE),
    **dict.fromkeys(COMMON_RESULT_STEPS, number_slot(PRICE, RESOURCE)),
    "sced_interval": number_slot(MINUTES),
}
