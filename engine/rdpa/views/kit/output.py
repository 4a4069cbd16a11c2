"""What a command prints, and the formats that it can print it in."""

import csv
import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, assert_never

from rdpa.common.errors import RdpaError
from rdpa.views.kit.blocks import Block
from rdpa.views.kit.escaping import csv_cell, printable


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"


@dataclass(frozen=True)
class CommandOutput:
    """Each part is a function, so that only what the chosen format needs is worked out."""

    blocks: Callable[[], Iterable[Block]]
    data: Callable[[], Mapping[str, Any]]
    rows: Callable[[], Sequence[Mapping[str, Any]]]
    notes: Callable[[], Iterable[str]] = list  # to go with `rows`; the blocks and data hold their own

    def print(self, chosen: Format) -> None:
        match chosen:
            case Format.TEXT:
                from rdpa.views.kit.terminal import print_blocks  # Rich is slow to import

                print_blocks(self.blocks())
            case Format.JSON:
                sys.stdout.write(to_json(self.data()))
            case Format.CSV:
                _print_csv(self.rows())
                for note in self.notes():
                    print_message(f"note: {note}")
            case _:
                assert_never(chosen)


def print_message(text: str) -> None:
    """Prints to standard error, which keeps the message out of piped output."""
    print(printable(text), file=sys.stderr, flush=True)


def to_json(data: Mapping[str, Any]) -> str:
    try:
        return json.dumps(data, indent=2, allow_nan=False) + "\n"
    except ValueError:
        hint = "See whether a formula or parameter of the rules is `unlimited` or vast."
        raise RdpaError("A figure is not a finite number, which JSON cannot hold.", hint) from None


def _print_csv(rows: Sequence[Mapping[str, Any]]) -> None:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(csv_cell, columns))
    writer.writerows([csv_cell(row.get(column), column) for column in columns] for row in rows)
