"""A user's resource facts, laid over the resources of a run."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rdpa.case.model import Column
from rdpa.case.resources import NEEDS
from rdpa.case.rows import table_of
from rdpa.common.arrays import Flags, Indices, Labels
from rdpa.common.errors import Place, RdpaError
from rdpa.ercot.own_tables import Record, field_of, merged
from rdpa.ercot.rows import Rows, join, take


@dataclass(frozen=True)
class Facts:
    """The facts that hold at one time. Each column has a row for each of the day's names."""

    columns: Mapping[str, Column]
    given: dict[str, Flags]
    places: dict[tuple[str, str], Place]
    nodes: dict[str, str]  # by resource

    @classmethod
    def of(cls, records: Sequence[Record], names: Sequence[str]) -> "Facts":
        by_name = defaultdict(list)
        for record in records:
            by_name[record.values["name"]].append(record)
        known = {name: merged(rows, name) for name, rows in by_name.items()}
        for name, said in known.items():
            _refuse_idle_facts(name, said)
        rows = [{key: value for key, (value, _) in known.get(name, {}).items()} for name in names]
        keys = sorted({key for row in rows for key in row})
        return cls(
            table_of({key: replace(field_of(key), name=key) for key in keys}, rows).columns,
            {key: np.array([key in row for row in rows]) for key in keys},
            {(name, key): place for name, said in known.items() for key, (_, place) in said.items()},
            {name: row["node"] for name, row in zip(names, rows, strict=True) if "node" in row},
        )

    def states(self, key: str, resources: Rows) -> Flags:
        """For each of a run's resources, whether the user gave that fact."""
        return (
            self.given[key][resources["name"].codes] if key in self.given else np.full(len(resources), False)
        )

    def apply(self, resources: Rows) -> None:
        codes: Indices = resources["name"].codes
        for key, column in self.columns.items():
            if key in resources:
                chosen = np.where(self.given[key][codes], len(codes) + codes, np.arange(len(codes)))
                resources[key] = take(join([resources[key], column]), chosen)
            else:
                resources[key] = take(column, codes)


class FactsByTime:
    """A day's facts, worked out once for each set of rows that hold together."""

    def __init__(self, records: Sequence[Record], names: Sequence[str]) -> None:
        self._records, self._names = records, names
        self._found: dict[tuple[int, ...], Facts] = {}

    def at(self, time: float) -> Facts:
        rows = tuple(row for row, each in enumerate(self._records) if each.covers(time))
        if rows not in self._found:
            self._found[rows] = Facts.of([self._records[row] for row in rows], self._names)
        return self._found[rows]


def _refuse_idle_facts(name: str, said: Mapping[str, tuple[object, Place]]) -> None:
    for key, (_, place) in said.items():
        needed = NEEDS.get(key) or NEEDS.get(key.rpartition(".")[0])
        if needed and needed not in said:
            raise RdpaError(f"The {key} of {name} means nothing without {needed}.", f"Add {needed}.", place)


def contracted_for(resources: Rows, constraints: Labels) -> Flags | None:
    """Constraints by resources. A name with no contingency stands for that constraint under any."""
    if "contract_constraints" not in resources or not len(constraints):
        return None
    lists: Labels = resources["contract_constraints"]
    named = [{name.strip() for name in re.split("[,;]", text)} for text in lists.values]
    table = [[bool({name, name.partition(":")[0]} & each) for each in named] for name in constraints.tolist()]
    return np.array(table)[:, lists.codes]
