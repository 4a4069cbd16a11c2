"""A user's table of deployments and EEA levels."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rdpa.case.rows import Row, table_of
from rdpa.common.fields import CASE_FIELDS, DEPLOYMENT_FIELDS
from rdpa.common.notes import Note
from rdpa.common.wording import listed
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.reading.user_tables import Record, UserTable
from rdpa.ercot.reports.adders import LOAD_SHED
from rdpa.tables.kind import header_key
from rdpa.tables.layout import Layout


class _DeploymentTable(UserTable):
    def needed_cells(self, values: Row, layout: Layout) -> list[str]:
        return ["kind", "mw"] if "kind" in values or values.get("mw") else ["eea_level"]


DEPLOYMENTS = _DeploymentTable(
    id="deployments",
    title="a table of deployments",
    texts={
        **{name: header_key(name) for name in DEPLOYMENT_FIELDS},
        "start": "start starttime",
        "recall": "recall recalltime end endtime",
        "eea_level": "eealevel eea",
    },
    required={"kind": "kind eea_level", "mw": "mw eea_level"},
    identifying="kind eea_level",
    share_required=0,
    may_have_one_column=True,
    fields=CASE_FIELDS | DEPLOYMENT_FIELDS,
    amounts=tuple(name for name, field in DEPLOYMENT_FIELDS.items() if field.unit == "MW"),
    upper_case=("node",),
    means_blank={"kind": "eea"},
)
_VARY_BY_EVENT = ("mw", "start", "recall", "eea_level", "contracted_mw", "unrestored_mw")


def add_to_case(day: DayReports, run: RunParts) -> None:
    records, time = day.files.records[DEPLOYMENTS.id], run.time
    run.deployments = [
        record for record in records if "kind" in record.values and record.start <= time < record.kept_until
    ]
    run.case_fields.update(
        eea_level=int(
            max((record.values.get("eea_level", 0) for record in records if record.covers(time)), default=0)
        ),
        is_eea_given="eea_level" in day.files.listed_kinds,
        listed_kinds=day.files.listed_kinds,
        dropped_deployments=table_of(
            DEPLOYMENT_FIELDS, [record.values for record in next(last_dropped(records, [time]))]
        ),
    )


def with_highest_eea_levels(records: Sequence[Record]) -> list[Record]:
    """Gives recalled Load shed the highest EEA level that it met, which a later run could not know."""
    levels = [record for record in records if record.values.get("eea_level")]

    def completed(record: Record) -> Record:
        if record.values.get("kind") != LOAD_SHED or "recall" not in record.values:
            return record
        met = (row for row in levels if max(row.start, record.start) < min(row.end, record.end))
        highest = max((row.values["eea_level"] for row in met), default=0)
        return replace(record, values={"highest_eea_level": highest, **record.values})

    return list(map(completed, records))


def nodes_named(records: Sequence[Record]) -> set[str]:
    return {record.values["node"] for record in records if "node" in record.values}


def kinds_listed(records: Sequence[Record]) -> frozenset[str]:
    """Returns the kinds of deployment in these rows, and `eea_level` if one gives a level."""
    kinds = frozenset(record.values["kind"] for record in records if "kind" in record.values)
    return kinds | {"eea_level" for record in records if "eea_level" in record.values}


def last_dropped(records: Sequence[Record], times: Sequence[float]) -> Iterator[list[Record]]:
    """Yields the latest of each sort of deployment that was recalled too long ago to stay in a case.

    Gives a list for each of these times, which are in order.
    """
    waiting = deque(sorted((row for row in records if row.values.get("mw")), key=lambda row: row.end))
    by_sort: dict[object, Record] = {}
    for time in times:
        while waiting and waiting[0].kept_until <= time:
            record = waiting.popleft()
            sort = frozenset(pair for pair in record.values.items() if pair[0] not in _VARY_BY_EVENT)
            # Telemetry of what was still off does not hold for ever.
            values = {key: value for key, value in record.values.items() if key != "unrestored_mw"}
            by_sort[sort] = replace(record, values=values)
        yield list(by_sort.values())


def without_copies(tables: Sequence[Sequence[Record]]) -> tuple[list[Record], list[Note]]:
    """Joins tables, counting once a row that several share. Also gives notes on rows that may be repeats."""
    kept: list[Record] = []
    copies: list[Record] = []
    counted: Counter[object] = Counter()
    for table in tables:
        own: Counter[object] = Counter()
        for record in table:
            own[row := frozenset(record.values.items())] += 1
            (kept if own[row] > counted[row] else copies).append(record)
        counted |= own
    notes = []
    if copies:
        text = f"A row that repeats one of another table counts once: {_places(copies)}."
        notes.append(Note("row-repeated", text, place=copies[0].place))
    if alike := list(_possible_repeats(kept)):
        text = (
            "Rows of one kind with the same start both count. If one is a repeat or a newer "
            f"version of the other, delete it: {_places(alike)}."
        )
        notes.append(Note("rows-alike", text, place=alike[0].place))
    return kept, notes


def _possible_repeats(records: Sequence[Record]) -> Iterator[Record]:
    """Finds rows that share a kind and minute with an earlier row, and its MW too unless in another table."""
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
    return listed([str(record.place) for record in records])
