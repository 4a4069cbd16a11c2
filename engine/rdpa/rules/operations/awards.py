"""Ancillary Services: who may be awarded each, and system-wide limits on awards."""

from dataclasses import dataclass
from typing import Any

from rdpa.common.arrays import Flags
from rdpa.rules.formula.types import RESOURCE, SERVICE, Type
from rdpa.rules.formula.units import MINUTES, MW, PLAIN
from rdpa.rules.operations.base import Operation, StepContext, flag_slot, number_slot


def _eligible_resources(step: StepContext) -> Any:
    return step.value("eligible") if "eligible" in step.node.formulas else True


_PRODUCT_SLOTS = {
    "eligible": flag_slot(RESOURCE),
    "most": number_slot(MW, RESOURCE),
    "ramp_share": number_slot(PLAIN),
    "duration": number_slot(MINUTES),
}
SERVICE_PRODUCT = Operation(
    "service", _PRODUCT_SLOTS, Type("flag", None, RESOURCE), _eligible_resources, "services"
)


@dataclass(frozen=True, eq=False)
class AwardCap:
    name: str
    awards: Flags  # services by resources
    mw: float


def _limit_awards(step: StepContext) -> tuple[AwardCap, ...]:
    awards = step.value("awards", RESOURCE | SERVICE)
    return (AwardCap(step.node.name, awards, max(float(step.finite("to")), 0.0)),)


_LIMIT_SLOTS = {"awards": flag_slot(RESOURCE | SERVICE), "to": number_slot(MW)}
LIMIT_AWARDS = Operation("limit_awards", _LIMIT_SLOTS, Type("limits"), _limit_awards, joins="award_limits")
