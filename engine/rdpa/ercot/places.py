"""Where each part of a case came from, worked out only when a refusal needs it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from rdpa.case.model import KeyPath
from rdpa.common.errors import Place
from rdpa.ercot.own_tables import Record
from rdpa.ercot.rows import Rows


@dataclass(frozen=True, eq=False)
class Places(Mapping[KeyPath, Place]):
    resources: Rows
    deployments: Sequence[Record]
    facts: Mapping[tuple[str, str], Place]

    def __getitem__(self, path: KeyPath) -> Place:
        match path:
            case ("deployments", int(row)) if row < len(self.deployments):
                return self.deployments[row].place
            case ("resources", int(row)) if row < len(self.resources):
                return self.resources.place(row)
            case ("resources", int(row), *keys) if row < len(self.resources):
                return self.facts[self.resources["name"][row], ".".join(map(str, keys))]
        raise KeyError(path)

    def __iter__(self) -> Iterator[KeyPath]:
        yield from (("deployments", row) for row in range(len(self.deployments)))
        rows = {name: row for row, name in enumerate(self.resources["name"].tolist())}
        yield from (("resources", row) for row in rows.values())
        for name, key in self.facts:
            if name in rows:
                yield "resources", rows[name], *key.split(".")

    def __len__(self) -> int:
        return sum(1 for _ in self)
