"""One run's service capabilities, with a stand-in where the disclosure leaves a column blank."""

import numpy as np

from rdpa.case.model import OfferBlocks
from rdpa.common.arrays import Flags, Floats
from rdpa.common.figures import listed
from rdpa.ercot.gaps import KINDS
from rdpa.ercot.notes import RunNotes
from rdpa.ercot.reports import SERVICE_SPELLINGS
from rdpa.ercot.rows import Rows

NO_RRS_CAPABILITY = (
    "The disclosure gives no RRS capabilities, as in December 2025 until ERCOT reissued it. "
    "RRS is limited by offers and headroom alone; get the supplemental files."
)
_OF_LOADS_ALONE = "rrs_ufr"  # the other reports have no such column


def service_capabilities(resources: Rows, offers: OfferBlocks, notes: RunNotes) -> dict[str, Floats]:
    found = {}
    # A unit that is off can start and go to its HSL.
    room = resources["hsl"] - np.where(
        resources["output"] == 0, np.fmin(resources["lsl"], 0), resources["lsl"]
    )
    for service in sorted(SERVICE_SPELLINGS):
        mw = resources.number(f"can.{service}")
        if (blank := np.isnan(mw)).any():
            mw = np.where(_stands_in(resources, service, blank, offers, notes), room, mw)
        mw = np.fmax(mw, resources.number(f"self.{service}"))
        if not np.isnan(mw).all():
            found[service] = np.fmax(mw, 0)
    return found


def _stands_in(resources: Rows, service: str, blank: Flags, blocks: OfferBlocks, notes: RunNotes) -> Flags:
    """The resources that their offers alone limit: all of a report whose column is blank throughout."""
    offers, stands_in = np.full((2, len(resources)), False)
    if service in blocks.prices:
        offers[blocks.resource[~np.isnan(blocks.prices[service])]] = True
    for title, kinds in KINDS.items():
        of_kind = resources["kind"].among(kinds)
        if not of_kind.any() or (service == _OF_LOADS_ALONE and "load" not in kinds):
            continue
        if not blank[of_kind].all():
            if lost := resources.where(of_kind & blank & offers & ~(resources.number(f"self.{service}") > 0)):
                notes.lack(
                    "blank capabilities",
                    f"A blank {service} capability is taken as 0, so offers of that service go unused. "
                    f"This applies to {listed(sorted(lost['name'].tolist()))}.",
                )
        elif offers[of_kind].any() or (service == "rrs" and "load" not in kinds):
            stands_in |= of_kind
            others = f"The disclosure gives {title} no {service} capability, so offers alone limit it."
            notes.append(NO_RRS_CAPABILITY if service.startswith("rrs") else others)
    found: Flags = stands_in
    return found
