"""A user's resource facts, laid over the resources of a run."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rdpa.case.model import Column
from rdpa.common.arrays import Flags, Indices, Labels
from rdpa.common.errors import Place
from rdpa.ercot.own_tables import Entry, column_of, field_of, merged
from rdpa.ercot.rows import Rows, join, take


@dataclass(frozen=True)
class Facts:
    """The facts that hold at one time. Each column has a row for each of the day's names."""

    columns: dict[str, Column] = field(default_factory=dict)
    given: dict[str, Flags] = field(default_factory=dict)
    places: dict[tuple[str, str], Place] = field(default_factory=dict)

    @classmethod
    def of(cls, entries: Sequence[Entry], names: Sequence[str]) -> "Facts":
        by_name = defaultdict(list)
        for entry in entries:
            by_name[entry.values["name"]].append(entry)
        known = {name: merged(rows, name) for name, rows in by_name.items()}
        facts = cls()
        for key in sorted({key for values in known.values() for key in values}):
            values = [known.get(name, {}).get(key, (None,))[0] for name in names]
            facts.columns[key] = column_of(field_of(key), values)
            facts.given[key] = np.array([value is not None for value in values])
        facts.places.update({(name, key): said[1] for name in known for key, said in known[name].items()})
        return facts

    def apply(self, resources: Rows) -> None:
        codes: Indices = resources["name"].codes
        for key, column in self.columns.items():
            if key in resources:
                chosen = np.where(self.given[key][codes], len(codes) + codes, np.arange(len(codes)))
                resources[key] = take(join([resources[key], column]), chosen)
            else:
                resources[key] = take(column, codes)


def contracted_for(resources: Rows, constraints: Labels) -> Flags | None:
    """Constraints by resources. A name with no contingency stands for that constraint under any."""
    if "contract_constraints" not in resources or not len(constraints):
        return None
    lists: Labels = resources["contract_constraints"]
    named = [{name.strip() for name in re.split("[,;]", text)} for text in lists.values]
    table = [[bool({name, name.partition(":")[0]} & each) for each in named] for name in constraints.tolist()]
    return np.array(table)[:, lists.codes]
