"""Finds the MW of each service that a resource can give. For a blank column, its range is used."""

import numpy as np

from rdpa.case.model import OfferBlocks
from rdpa.common.arrays import Flags, Floats
from rdpa.common.notes import APPLIES_TO, Note
from rdpa.ercot.case_parts.building import RunParts
from rdpa.ercot.case_parts.resources import RESOURCE_GROUPS, resource_names
from rdpa.ercot.case_parts.services import SERVICE_SPELLINGS

_NO_RRS_CAPABILITY = (
    "The disclosure gives no RRS capabilities, as in December 2025 until ERCOT reissued it. "
    "RRS is limited by offers and headroom alone; get the supplemental files."
)
_LOAD_ONLY_SERVICE = "rrs_ufr"  # only the Load Resource report has its column


def service_capabilities(run: RunParts, blocks: OfferBlocks) -> dict[str, Floats]:
    resources, by_service = run.resources, {}
    # A unit that is off can start and go to its HSL.
    floor = np.where(resources["output"] == 0, np.fmin(resources["lsl"], 0), resources["lsl"])
    range_mw = resources["hsl"] - floor
    for service in sorted(SERVICE_SPELLINGS):
        mw = resources.number(f"capability.{service}")
        if (blank := np.isnan(mw)).any():
            mw = np.where(_limited_by_offers(run, service, blank, blocks), range_mw, mw)
        mw = np.fmax(mw, resources.number(f"self_provided.{service}"))
        if not np.isnan(mw).all():
            by_service[service] = np.fmax(mw, 0)
    return by_service


def _limited_by_offers(run: RunParts, service: str, blank: Flags, blocks: OfferBlocks) -> Flags:
    """Flags the resources whose report leaves this capability wholly blank, and notes the blanks."""
    resources = run.resources
    has_offer, limited = np.full(len(resources), False), np.full(len(resources), False)
    if service in blocks.prices:
        has_offer[blocks.resource[~np.isnan(blocks.prices[service])]] = True
    for group, kinds in RESOURCE_GROUPS.items():
        of_kind = resources["kind"].among(kinds)
        has_column = service != _LOAD_ONLY_SERVICE or "load" in kinds
        if not (of_kind.any() and has_column):
            continue
        if not blank[of_kind].all():
            self_provides = resources.number(f"self_provided.{service}") > 0
            if unused := resources.where(of_kind & blank & has_offer & ~self_provides):
                text = f"A blank {service} capability is taken as 0, so offers of that service go unused."
                note = Note("blank-capability", text + APPLIES_TO, rows=resource_names(unused))
                run.mark_incomplete("blank capabilities", note)
        elif has_offer[of_kind].any() or (service == "rrs" and "load" not in kinds):
            # The rules give a RUC unit an offer wherever it has a capability, so it gets none by guess.
            limited |= of_kind & (has_offer | ~resources["status"].among(("ONRUC",)))
            text = f"The disclosure gives {group} no {service} capability, so offers alone limit it."
            run.add_note("no-capability", _NO_RRS_CAPABILITY if service.startswith("rrs") else text)
    return limited
