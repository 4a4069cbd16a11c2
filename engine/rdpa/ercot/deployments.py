"""A user's tables of deployments taken together, and the rows that bear on one day or run."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rdpa.case.model import Table
from rdpa.case.rows import table_of
from rdpa.common.fields import DEPLOYMENT_FIELDS
from rdpa.common.figures import listed
from rdpa.ercot.own_tables import Record

_OF_ONE_EVENT = ("mw", "start", "recall", "eea_level", "contracted_mw", "unrestored_mw")


def without_copies(tables: Sequence[Sequence[Record]]) -> tuple[list[Record], list[str]]:
    """A row that several tables share counts once. Gives also remarks on what may be repeats."""
    kept: list[Record] = []
    copies: list[Record] = []
    counted: Counter[object] = Counter()
    for table in tables:
        own: Counter[object] = Counter()
        for record in table:
            own[row := frozenset(record.values.items())] += 1
            (kept if own[row] > counted[row] else copies).append(record)
        counted |= own
    remarks = [f"A row that repeats one of another table counts once: {_places(copies)}."] * bool(copies)
    if alike := list(_maybe_repeats(kept)):
        remarks.append(
            "Rows of one kind with the same start both count. If one is a repeat or a newer "
            f"version of the other, delete it: {_places(alike)}."
        )
    return kept, remarks


def _maybe_repeats(records: Sequence[Record]) -> Iterator[Record]:
    """Those that start in one minute with an earlier row of another table, or with one of the same size."""
    firsts: dict[object, Record] = {}
    for record in records:
        values, minute = record.values, record.start // 60 if "start" in record.values else None
        event = firsts.setdefault((values.get("kind"), minute), record)
        untimed = frozenset(pair for pair in values.items() if pair[0] not in ("start", "recall"))
        if (
            firsts.setdefault((untimed, minute), record) is not record
            or event.place.file != record.place.file
        ):
            yield record


def _places(records: Sequence[Record]) -> str:
    return listed([str(each.place) for each in records])


def last_dropped(records: Sequence[Record], time: float) -> list[Record]:
    """Of each sort of deployment that is no longer kept at that time, the one recalled last."""
    dropped = (each for each in records if each.kept_until <= time and each.values.get("mw"))
    by_sort = {
        frozenset(pair for pair in each.values.items() if pair[0] not in _OF_ONE_EVENT): each
        for each in sorted(dropped, key=lambda each: each.end)
    }
    # Telemetry of what was still off does not hold for ever.
    return [
        replace(each, values={key: value for key, value in each.values.items() if key != "unrestored_mw"})
        for each in by_sort.values()
    ]


def as_table(records: Sequence[Record]) -> Table:
    return table_of(DEPLOYMENT_FIELDS, [each.values for each in records])
