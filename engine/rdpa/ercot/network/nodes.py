"""NP4-160-SG: which settlement point each resource is at."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator

import numpy as np

from rdpa.ercot.cells import Cells
from rdpa.ercot.postings import Origin
from rdpa.ercot.rows import Rows

_CONFIGURATION, _OWNERS_SHARE = re.compile(r"_\d+$"), re.compile(r"_J\d+$")


def read_mapping(cells: Cells) -> Rows:
    for name in cells.layout.columns:
        cells.rows[name] = cells.text(name)
    return cells.rows


class NodeMap:
    """The mappings at hand. Those posted before `until` count first, and among them the latest."""

    def __init__(self, units: Rows | None, trains: Rows | None, until: float) -> None:
        # By name, then by the rank of the posting.
        self._units, self._trains, self._substations = (
            defaultdict[str, dict[tuple[int, float], set[str]]](lambda: defaultdict(set)) for _ in range(3)
        )
        for rank, (node, substation, unit) in _ranked(units, until, "node", "substation", "unit"):
            self._units[f"{substation}_{unit}"][rank].add(node)
            self._substations[substation][rank].add(node)
        for rank, (node, train) in _ranked(trains, until, "node", "train"):
            self._trains[train][rank].add(node)

    def node_of(self, resource: str, priced: Container[str]) -> str:
        """'' if the mapping leaves it open. A node that is not `priced` is passed over."""
        whole = _OWNERS_SHARE.sub("", resource)
        train = _CONFIGURATION.sub("", whole)
        # A battery's unit name changed under RTC+B, and loads are not listed, so the substation comes last.
        prefixes = (resource[:end] for end in range(len(resource) - 1, 0, -1) if resource[end] == "_")
        for postings in (
            self._units.get(resource),
            self._units.get(whole),
            # A train's logical node nearly always has the train's own name.
            self._trains.get(train, {(0, 0.0): {train}} if train != whole else None),
            next((self._substations[each] for each in prefixes if each in self._substations), None),
        ):
            for _, nodes in sorted((postings or {}).items()):
                if len(nodes) > 1:
                    break
                if min(nodes) in priced:
                    return min(nodes)
        return ""


def _ranked(rows: Rows | None, until: float, *names: str) -> Iterator[tuple[tuple[int, float], list[str]]]:
    if rows is None:
        return
    rows = rows.at(0)
    ranks = {origin: _rank(rows.origins[origin], until) for origin in np.unique(rows["origin"]).tolist()}
    for origin, *texts in zip(rows["origin"].tolist(), *(rows[name].tolist() for name in names), strict=True):
        if all(texts):
            yield ranks[origin], texts


def _rank(origin: Origin, until: float) -> tuple[int, float]:
    return (2, 0.0) if origin.posted is None else (origin.posted >= until, abs(until - origin.posted))
