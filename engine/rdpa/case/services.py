"""Reads a case's Ancillary Service keys. The services' names are checked later, by the rules."""

from collections.abc import Mapping, Sequence

import numpy as np

from rdpa.case.curve import read_curve
from rdpa.case.entry import Entry
from rdpa.case.layout import SERVICE_ALIASES
from rdpa.case.model import OfferBlocks
from rdpa.common import limits
from rdpa.common.arrays import Floats
from rdpa.common.curves import Curves
from rdpa.common.text import fold

_BLOCK = "{mw: 50, regup: 12, rrs: 9}"


def entries_by_service(entry: Entry | None, example: str = "{regup: 20, rrs: 50}") -> dict[str, Entry]:
    if entry is None:
        return {}
    members = entry.members(example, lambda key: SERVICE_ALIASES.get(fold(key), fold(key)))
    if len(members) > limits.SERVICES:
        raise entry.fault(f"names {len(members):,} services", f"The limit is {limits.SERVICES}.", "limit")
    return {service: member.required() for service, member in members.items()}


def read_demand_curve(entry: Entry) -> Curves:
    return Curves.from_points([read_curve(entry, may_not="rise", least_mw=0)])


def read_blocks(entry: Entry | None) -> list[dict[str, Entry]]:
    blocks = []
    for item in entry.items(f"[{_BLOCK}]", limits.OFFER_BLOCKS) if entry else ():
        block = entries_by_service(item, _BLOCK)
        if "mw" not in block or len(block) == 1:
            lacking = "prices no service" if "mw" in block else "has no `mw`"
            raise item.fault(f"has a block that {lacking}", f"Write it as in {_BLOCK}.", "missing-key")
        blocks.append(block)
    return blocks


def offer_blocks(blocks_by_resource: Sequence[Sequence[Mapping[str, Entry]]]) -> OfferBlocks:
    owners = [index for index, blocks in enumerate(blocks_by_resource) for _ in blocks]
    blocks = [block for blocks in blocks_by_resource for block in blocks]
    mw = np.array([block["mw"].number(least=0) for block in blocks], dtype=float)
    prices = [{service: price for service, price in block.items() if service != "mw"} for block in blocks]
    return OfferBlocks(np.array(owners, dtype=np.intp), mw, service_columns(prices, absent=np.nan))


def service_columns(
    rows: Sequence[Mapping[str, Entry]], absent: float, least: float | None = None
) -> dict[str, Floats]:
    columns: dict[str, Floats] = {}
    for index, row in enumerate(rows):
        for service, entry in row.items():
            if service not in columns:
                if len(columns) == limits.SERVICES:
                    raise entry.fault("is one service too many", f"The limit is {limits.SERVICES}.", "limit")
                columns[service] = np.full(len(rows), absent)
            columns[service][index] = entry.number(least)
    return columns
