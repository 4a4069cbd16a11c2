"""NP4-160-SG: the settlement point of each resource. It has one file for units, and one for trains."""

import math
import re
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace

from rdpa.ercot.reading.postings import posting_of
from rdpa.ercot.reading.report import Report, from_ercot
from rdpa.ercot.reading.stamps import read_stamps
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import Rows

_MAPPING = from_ercot("NP4-160-SG (Settlement Points List and Electrical Buses Mapping)")
_POSTED = {"posted": "publishdate"}  # gridstatus joins several postings in one table
_CONFIGURATION, _OWNERS_SHARE = re.compile(r"_\d+$"), re.compile(r"_J\d+$")


def _read(cells: Cells) -> Rows:
    for name in cells.layout.columns:
        cells.rows[name] = read_stamps(cells, name) if name == "posted" else cells.text(name)
    return cells.rows


UNIT_NODES = Report(
    id="unit_nodes",
    title="NP4-160-SG (Resource_Node_to_Unit)",
    where_to_get=_MAPPING,
    texts={"node": "resourcenode", "substation": "unitsubstation", "unit": "unitname", **_POSTED},
    required={"RESOURCE_NODE": "node", "UNIT_SUBSTATION": "substation", "UNIT_NAME": "unit"},
    identifying="substation",
    read=_read,
    rows_by="posting",
)
TRAIN_NODES = replace(
    UNIT_NODES,
    id="train_nodes",
    title="NP4-160-SG (CCP_Resource_Names)",
    texts={"train": "ccpname", "node": "logicalreourcenodename logicalresourcenodename", **_POSTED},
    required={"CCP_NAME": "train", "LOGICALREOURCENODENAME": "node"},
    identifying="train",
)


class NodeMap:
    """All the mappings given. One posted before `until` is preferred, and then the one nearest to it."""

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
        """Finds the resource's node among those `priced`, or '' if the mappings give none or several."""
        whole = _OWNERS_SHARE.sub("", resource)
        train = _CONFIGURATION.sub("", whole)
        # A battery's unit name changed under RTC+B, and loads are not listed, so the substation comes last.
        prefixes = (resource[:end] for end in range(len(resource) - 1, 0, -1) if resource[end] == "_")
        for postings in (
            self._units.get(resource),
            self._units.get(whole),
            # A train's logical node nearly always has the train's own name.
            self._trains.get(train, {(0, 0.0): {train}} if train != whole else None),
            next((self._substations[prefix] for prefix in prefixes if prefix in self._substations), None),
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
    in_names = {origin: posting_of(rows.origins[origin]).posted for origin in set(rows["origin"].tolist())}
    columns = rows["origin"], rows.number("posted"), *(rows[name] for name in names)
    for origin, posted, *texts in zip(*(column.tolist() for column in columns), strict=True):
        if all(texts):
            yield _rank(in_names[origin] if math.isnan(posted) else posted, until), texts


def _rank(posted: float | None, until: float) -> tuple[int, float]:
    return (2, 0.0) if posted is None else (posted >= until, abs(until - posted))
