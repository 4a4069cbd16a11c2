"""Reads a mapping into a row of typed values, and turns rows into columns and back."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from rdpa.case.entry import Entry, describe
from rdpa.case.layout import MappingLayout
from rdpa.case.model import Column, Table
from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves
from rdpa.common.errors import did_you_mean, suggest
from rdpa.common.fields import CASE_FIELDS, INPUTS_PREFIX, NAMED_PREFIXES, Field, named_field
from rdpa.common.text import fold
from rdpa.common.wording import joined

Row = dict[str, Any]
_UPPER_CASE = ("status", "tie")


def entries_of(entry: Entry, layout: MappingLayout) -> dict[str, Entry]:
    """Checks a mapping's keys and returns its entries.

    Nested entries are included under dotted names. A key with no value counts as not given.
    """
    example = f"{{{', '.join(f'{key}: ...' for key in layout.required or list(layout.keys)[:1])}}}"
    members, found = entry.members(example, fold), {}
    for key, member in members.items():
        if key not in layout.keys:
            cause = f"{entry.subject} has an unknown key {describe(member.path[-1])}."
            raise member.key_fault(cause, _key_hint(key, layout), "unknown-key")
    for key in layout.required:
        if key not in members:
            raise entry.fault(f"has no `{key}`", f"It needs {quoted_keys(layout.required)}.", "missing-key")
        members[key].required()
    for key, member in members.items():
        if member.is_blank and key != "status":
            continue
        found[key] = member
        if key == "inputs":
            found |= _input_entries(member)
        elif isinstance(inner := layout.keys[key], MappingLayout):
            found |= {f"{key}.{name}": nested for name, nested in entries_of(member, inner).items()}
    return found


def quoted_keys(keys: Sequence[str]) -> str:
    return joined([f"`{key}`" for key in keys])


def _key_hint(key: str, layout: MappingLayout) -> str:
    if ":" in key:
        return "Put a space after the colon."
    for outer, inner in layout.keys.items():
        if isinstance(inner, MappingLayout) and key.removeprefix(f"{outer}.") in inner.keys:
            return f"It belongs inside `{outer}`."
    hint = suggest(key, layout.keys)
    if "inputs" in layout.keys and not did_you_mean(key, layout.keys):
        return f"{hint} An input that a revision declares goes under `inputs`."
    return hint


def read_fields(entries: Mapping[str, Entry], fields: Mapping[str, Field]) -> Row:
    """Reads every field but the curves, since only the caller knows whether a curve may rise or fall."""
    given = ((fields[name], entry) for name, entry in entries.items() if name in fields)
    return {field.name: read_field(entry, field) for field, entry in given if field.type != "curve"}


def _input_entries(within: Entry) -> dict[str, Entry]:
    """Returns the entries under `inputs`, keyed by the names of their columns."""
    members = within.members("{prc: 2500}", fold)
    return {INPUTS_PREFIX + name: entry for name, entry in members.items() if not entry.is_blank}


def read_inputs(entries: Mapping[str, Entry]) -> dict[str, str]:
    return {name: entry.as_written() for name, entry in entries.items() if name.startswith(INPUTS_PREFIX)}


def read_field(entry: Entry, field: Field) -> Any:
    match field.type:
        case "number":
            return entry.number(field.least, field.most)
        case "flag":
            return entry.flag()
        case "date":
            return float(entry.date().toordinal())
        case "time":
            return entry.time().timestamp()
    return _text(entry, field)


def _text(entry: Entry, field: Field) -> str:
    if field.name == "status" and isinstance(entry.value, bool | np.bool_):
        return "ON" if entry.value else "OFF"  # PyYAML's default loader turns ON and OFF into booleans
    text = "" if entry.is_blank else entry.text()
    if field.name in ("name", "node"):
        return text
    word = text.upper() if field.name in _UPPER_CASE else fold(text)
    if field.choices and word not in field.choices:
        hint = suggest(word, field.choices)
        raise entry.fault(f"is {describe(text)}, which is not known", hint, "unknown-name")
    return word


def read_eea_level(entry: Entry) -> int:
    level: float = read_field(entry, CASE_FIELDS["eea_level"])
    if not level.is_integer():
        raise entry.fault(f"is {level:.12g}", "It must be a whole number.")
    return int(level)


def table_of(fields: Mapping[str, Field], rows: Sequence[Row]) -> Table:
    given = dict.fromkeys(name for row in rows for name in row)
    named = {name: named_field(name) for name in given if name.startswith(NAMED_PREFIXES)}
    columns = {name: _column(field, rows) for name, field in {**fields, **named}.items() if name in given}
    return Table(fields, len(rows), columns)


def _column(field: Field, rows: Sequence[Row]) -> Column:
    match field.type:
        case "text":
            return Labels.of(row.get(field.name, field.default) for row in rows)
        case "flag":
            return np.array([row.get(field.name, False) for row in rows], dtype=bool)
        case "curve":
            return Curves.from_points([row.get(field.name, ()) for row in rows])
    return np.array([row.get(field.name, np.nan) for row in rows], dtype=float)


def rows_of(table: Table) -> list[Row]:
    """Reverses `table_of`. A value that is not given, or is its field's default, is left out."""
    rows: list[Row] = [{} for _ in range(table.size)]
    for name in {**table.fields, **table.columns}:
        if name in table.columns:
            for index, value in _given_values(table[name], table.field_of(name)):
                rows[index][name] = value
    return rows


def _given_values(column: Column, field: Field) -> Iterator[tuple[int, Any]]:
    if isinstance(column, Curves):
        return ((row, column.points(row)) for row in np.flatnonzero(column.given).tolist())
    values: Iterator[tuple[int, Any]] = enumerate(column.tolist())
    if field.type == "text":
        return ((row, value) for row, value in values if value != field.default)
    return ((row, value) for row, value in values if value is not False and not math.isnan(value))
