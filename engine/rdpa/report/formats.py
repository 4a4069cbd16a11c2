"""JSON and CSV, for scripts and spreadsheets."""

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

# A spreadsheet runs a cell that begins with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Scripts look for a SPEC such as +nprr1307 as it was typed, and with these characters it can call nothing.
_HARMLESS_SPEC = re.compile(r"\+[\w +./-]+")


def to_json(data: Mapping[str, Any]) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def csv_cell(value: Any, column: str = "") -> Any:
    if not (isinstance(value, str) and value.startswith(_FORMULA_STARTS)):
        return value
    return value if column == "rules" and _HARMLESS_SPEC.fullmatch(value) else f"'{value}"


def to_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(csv_cell, columns))
    writer.writerows([csv_cell(row.get(column), column) for column in columns] for row in rows)
    return text.getvalue()
