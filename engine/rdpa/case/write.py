"""Writes a case as the mapping or the YAML that loads back as the same case."""

import json
import math
import re
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np

from rdpa.case.model import Case, Table
from rdpa.case.rows import Row, rows_of
from rdpa.common.arrays import Floats
from rdpa.common.documents.schema import FORMAT
from rdpa.common.fields import INPUTS_PREFIX, NAMED_PREFIXES, Field
from rdpa.common.times import from_seconds

_WIDTH = 110
_BARE_TEXT = re.compile(r"[A-Za-z][A-Za-z0-9_]*|\d{4}-\d\d-\d\d(T[\d:.+-]+)?")
_YAML_WORDS = ("true", "false", "null", "yes", "no", "on", "off", "y", "n")


def case_to_dict(case: Case) -> dict[str, Any]:
    """Converts a case to plain data, ready for JSON. Keys at their defaults are left out."""
    optional = {
        "eea_level": case.eea_level,
        "hold_unknown_statuses": case.hold_unknown_statuses,
        **nest_keys(case.facts),
        "inputs": {name: _typed(text) for name, text in case.inputs.items()},
        "demand_curves": {service: curve.points(0) for service, curve in case.demand_curves.items()},
        "resources": _resources(case),
        "deployments": _rows(case.deployments),
        "constraints": _constraints(case),
        "fixed_congestion": _by_resource(case, case.fixed_congestion),
    }
    head = {"format": FORMAT, "time": case.time.isoformat(), "gtbd_mw": case.gtbd_mw}
    given = {key: value for key, value in optional.items() if value}
    return {key: _to_builtins(value) for key, value in (head | given).items()}


def case_to_yaml(case: Case) -> str:
    """Writes `case_to_dict` as YAML, with the case's notes as comments at the top."""
    notes = ("".join(char if char.isprintable() else " " for char in note) for note in case.notes)
    lines = [f"# {line}" for note in notes for line in textwrap.wrap(note, _WIDTH - 2)]
    for key, value in case_to_dict(case).items():
        if isinstance(value, list):
            lines += [f"{key}:", *(line for row in value for line in _row_lines(row))]
        elif key in ("demand_curves", "fixed_congestion"):
            lines += [f"{key}:", *(f"  {_pair(*pair)}" for pair in value.items())]
        else:
            lines.append(_pair(key, value))
    return "\n".join(lines) + "\n"


def _resources(case: Case) -> list[Row]:
    rows = _rows(case.resources)
    if case.contracted_for is not None:
        for constraint, resource in np.argwhere(case.contracted_for).tolist():
            rows[resource].setdefault("contract_constraints", []).append(case.constraints["name"][constraint])
    for key in ("as_capability", "qse_as_capability"):
        for service, column in getattr(case, key).items():
            for resource in np.flatnonzero(np.nan_to_num(column)).tolist():
                rows[resource].setdefault(key, {})[service] = column[resource]
    blocks = case.as_offers
    for block, resource in enumerate(blocks.resource.tolist()):
        prices = {service: column[block] for service, column in blocks.prices.items()}
        if offered := {service: price for service, price in prices.items() if not math.isnan(price)}:
            rows[resource].setdefault("as_offers", []).append({"mw": blocks.mw[block], **offered})
    return rows


def _constraints(case: Case) -> list[Row]:
    rows = _rows(case.constraints)
    for index, row in enumerate(rows):
        row.setdefault("competitive", False)
        factors = None if case.shift_factors is None else case.shift_factors[index]
        row["shift_factors"] = _by_resource(case, factors)
    return rows


def _by_resource(case: Case, numbers: Floats | None) -> dict[str, float]:
    if numbers is None:
        return {}
    return {case.resources["name"][row]: numbers[row] for row in np.flatnonzero(numbers).tolist()}


def _rows(table: Table) -> list[Row]:
    return [
        nest_keys({name: _as_stored(value, table.field_of(name)) for name, value in row.items()})
        for row in rows_of(table)
    ]


def _as_stored(value: Any, field: Field) -> Any:
    if field.name.startswith(INPUTS_PREFIX):
        return _typed(value)
    if field.type == "date":
        return date.fromordinal(int(value)).isoformat()
    return from_seconds(value).isoformat() if field.type == "time" else value


def _typed(text: str) -> Any:
    """Converts an input's text to a number or a flag, if that is written back as the same text."""
    with suppress(ValueError, OverflowError, RecursionError):
        value = json.loads(text)
        if isinstance(value, int | float) and math.isfinite(value) and json.dumps(value) == text:
            return value
    return text


def nest_keys(dotted: Mapping[str, Any]) -> dict[str, Any]:
    root: dict[str, Any] = {}
    for name, value in dotted.items():
        *outer, key = name.split(".", 1 if name.startswith(NAMED_PREFIXES) else -1)
        inner = root
        for part in outer:
            inner = inner.setdefault(part, {})
        inner[key] = value
    return root


def _to_builtins(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _to_builtins(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_to_builtins(item) for item in value]
    if isinstance(value, float):
        return int(value) if value.is_integer() else float(value)
    return value


def _row_lines(row: Row) -> Iterator[str]:
    if len(line := f"  - {_flow(row)}") <= _WIDTH:
        yield line
        return
    for index, pair in enumerate(row.items()):
        yield f"  {' ' if index else '-'} {_pair(*pair)}"


def _pair(key: str, value: Any) -> str:
    return f"{_flow(key)}: {_flow(value)}"


def _flow(value: Any) -> str:
    """Writes one-line YAML, since PyYAML's emitter is slow on large cases and breaks lines in a point."""
    if isinstance(value, dict):
        return f"{{{', '.join(_pair(*pair) for pair in value.items())}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, str):
        return value if _BARE_TEXT.fullmatch(value) and value.lower() not in _YAML_WORDS else _quoted(value)
    return json.dumps(value)


def _quoted(text: str) -> str:
    escaped = json.dumps(text, ensure_ascii=False)
    return "".join(char if char.isprintable() else f"\\U{ord(char):08x}" for char in escaped)
