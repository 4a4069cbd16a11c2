"""A user's tables of the inputs that rules declare for a whole case: by period, interval or SCED run."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rdpa.common.fields import INPUTS_PREFIX
from rdpa.common.notes import Note
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.reading.report import SEE_THE_DOCS, STAMP_COLUMNS, STAMP_REQUIRED, Report
from rdpa.ercot.reading.user_tables import (
    INTERVAL_START,
    LEAST_LIKENESS,
    PERIOD_FIELDS,
    Record,
    UserTable,
    is_headed_as_input,
    merge_records,
)
from rdpa.ercot.reports.adders import ADDERS
from rdpa.tables.kind import Kinds, header_key

# An input's name may head a column of some report by chance. These columns show that it is a report.
ERCOT_TIMES = r".*timestamp.*|delivery(hour|interval)|hourending|interval(start|end).*"
_ROW_NAMES = r"name|resource(name)?|settlementpoint.*|qse(name)?|season|hourblock"

INPUTS_BY_PERIOD = UserTable(
    id="inputs",
    title="a table of inputs",
    texts={
        "start": "start starttime",
        "end": "end endtime",
        "date": "date deliverydate",
        INTERVAL_START.name: "intervalstart",
    },
    required={},
    identifying="",
    may_have_one_column=True,
    look_alike=f"{ERCOT_TIMES}|{_ROW_NAMES}",
    fields={**PERIOD_FIELDS, INTERVAL_START.name: INTERVAL_START},
    never_blank=("date", INTERVAL_START.name),
)
INPUTS_BY_RUN = Report(
    id="run_inputs",
    title="a table of inputs by SCED run",
    where_to_get=SEE_THE_DOCS,
    texts=STAMP_COLUMNS,
    required=STAMP_REQUIRED,
    identifying="",
    look_alike=INPUTS_BY_PERIOD.look_alike,
    is_user_made=True,
)
_KEYS = {"start", "starttime", "date", "name", "resource", "resourcename", *STAMP_COLUMNS["stamp"].split()}
_BESIDE_KEYS = {"end", "endtime", *STAMP_COLUMNS["repeated"].split()}


def add_to_case(day: DayReports, run: RunParts) -> None:
    records = [record for record in day.files.records[INPUTS_BY_PERIOD.id] if record.covers(run.time)]
    records += _in_report(day, INPUTS_BY_RUN, run.time)
    declared = [INPUTS_PREFIX + name for name in day.files.input_columns]
    users = merge_records(split_off_inputs(records, declared)[1], "this run")
    ercots = merge_records(list(_in_report(day, ADDERS, run.time)), "this run")
    for column in sorted(users.keys() & ercots.keys()):
        run.notes.append(overridden_note(column.removeprefix(INPUTS_PREFIX)))
    run.inputs = {name.removeprefix(INPUTS_PREFIX): of for name, of in sorted((ercots | users).items())}
    run.case_fields["input_columns"] = day.files.input_columns


def overridden_note(name: str) -> Note:
    text = f"Your table gives the input `{name}`, so its column in {ADDERS.name} is not used."
    return Note("input-overridden", text)


def _in_report(day: DayReports, report: Report, time: float) -> Iterator[Record]:
    if row := day.rows_at(report, time):
        cells = {INPUTS_PREFIX + name: texts[0] for name, texts in row.with_prefix("inputs").items()}
        yield Record({column: text for column, text in cells.items() if text}, row.place(0))


def split_off_inputs(records: Sequence[Record], columns: Iterable[str]) -> tuple[list[Record], list[Record]]:
    """Moves those columns out of any table's rows, into the rows of a table of inputs. Returns both."""
    moved, kept, inputs = set(columns), [], []
    for record in records:
        values = record.values
        kept.append(replace(record, values={key: values[key] for key in values if key not in moved}))
        if given := {key: values[key] for key in values if key in moved}:
            inputs.append(Record(given | {"start": record.start, "end": record.end}, record.place))
    return kept, inputs


def undeclared_inputs(headers: Sequence[str], kinds: Kinds) -> list[str]:
    """Lists the columns of an unknown table if they could be the inputs of other rules.

    Beside a time or a name, it must have nothing like a column of ours: that would be a damaged table.
    """
    keys = _KEYS
    if sum(bool(re.fullmatch(ERCOT_TIMES, header_key(header))) for header in headers) == 1:
        keys = keys | {"intervalstart"}  # an export of ERCOT's figures has the interval's end too
    others = [header.strip() for header in headers if header_key(header) not in {"", *keys, *_BESIDE_KEYS}]
    if any(map(is_headed_as_input, others)):
        return others
    spellings = (keys for kind in kinds for keys in (*kind.texts.values(), *kind.numbers.values()))
    ours = " ".join(spellings).split()
    is_ours = (
        difflib.get_close_matches(key[:100], ours, 1, LEAST_LIKENESS) for key in map(header_key, others)
    )
    return others if keys.intersection(map(header_key, headers)) and not any(is_ours) else []
