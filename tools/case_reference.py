"""Writes schemas/case.schema.json and the tables of docs/case-format.md from the table of fields.

Run `python tools/case_reference.py` after changing a field. A test fails while either is out of date.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rdpa.case.layout import CASE, ROWS, MappingLayout, Structure
from rdpa.common import limits
from rdpa.common.fields import Field
from rdpa.common.files import write_atomically

ROOT = Path(__file__).resolve().parent.parent
SCHEMA = ROOT / "schemas" / "case.schema.json"
PAGE = ROOT / "docs" / "case-format.md"

_LARGEST = int(limits.MAGNITUDE)
_LINK = re.compile(r"\[(.+?)\]\(.+?\)")
_CURVE = {"$ref": "#/$defs/curve"}
_SHAPES = {
    "rows": "list",
    "names": "list of names",
    "blocks": "list of blocks",
    "mw_by_service": "service: MW",
    "curve_by_service": "service: curve",
    "factor_by_name": "resource: factor",
    "price_by_name": "resource: price",
    "factor_by_constraint": "constraint: factor",
    "value_by_input": "input: value",
}


def schema_text() -> str:
    point = {"type": "array", "items": _number(), "minItems": 2, "maxItems": 2}
    curve = {"type": "array", "items": point, "minItems": 1, "maxItems": limits.CURVE_POINTS}
    rows = {key: _object(layout) for key, layout in ROWS.items()}
    rows["resources"] |= {
        "if": {"properties": {"kind": {"const": "load"}}, "required": ["kind"]},
        "else": {"required": ["offer"]},
    }
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "rdpa case, format 1",
        "description": "One SCED run, as rdpa writes it. rdpa reads looser spellings too, and checks more.",
        **_object(CASE),
        "$defs": {"curve": curve, **rows},
    }
    return json.dumps(schema, indent=2) + "\n"


def _object(layout: MappingLayout) -> dict[str, Any]:
    properties = {
        key: _object(entry)
        if isinstance(entry, MappingLayout)
        else {"description": _LINK.sub(r"\1", entry.means), **_value(key, entry)}
        for key, entry in layout.keys.items()
    }
    required = {"required": list(layout.required)} if layout.required else {}
    return {"type": "object", **required, "additionalProperties": False, "properties": properties}


def _value(key: str, entry: Field | Structure) -> dict[str, Any]:
    if isinstance(entry, Structure):
        return _structure(key, entry)
    match entry.type:
        case "number":
            return _number(entry.least, entry.most)
        case "flag":
            return {"type": "boolean"}
        case "curve":
            return _CURVE
    default = {"default": entry.default} if entry.default else {}
    return ({"enum": list(entry.choices)} if entry.choices else {"type": "string"}) | default


def _structure(key: str, structure: Structure) -> dict[str, Any]:
    block = _mapping(_number()) | {"required": ["mw"], "properties": {"mw": _number(0)}, "minProperties": 2}
    factors = _mapping(_number(-limits.SHIFT_FACTOR, limits.SHIFT_FACTOR))
    return {
        "rows": {"type": "array", "items": {"$ref": f"#/$defs/{key}"}},
        "names": {"type": "array", "items": {"type": "string"}},
        "blocks": {"type": "array", "items": block},
        "mw_by_service": _mapping(_number(0)),
        "curve_by_service": _mapping(_CURVE),
        "factor_by_name": factors,
        "factor_by_constraint": factors,
        "value_by_input": _mapping({"type": ["number", "boolean", "string"]}),
        "price_by_name": _mapping(_number()),
    }[structure.shape]


def _mapping(values: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "additionalProperties": values}


def _number(least: float | None = None, most: float | None = None) -> dict[str, Any]:
    least, most = -_LARGEST if least is None else least, _LARGEST if most is None else most
    return {"type": "number", "minimum": least, "maximum": most}


def page_text() -> str:
    """Returns the page, with the table under each `<!-- keys: NAME -->` line regenerated."""
    layouts = {"case": CASE, **ROWS}

    def table(found: re.Match[str]) -> str:
        head = [found[1], "| Key | Value | Meaning |", "|---|---|---|"]
        return "\n".join([*head, *_table_rows(layouts[found[2]])]) + "\n"

    return re.sub(r"(<!-- keys: (\w+) -->)\n(\|.*\n)*", table, PAGE.read_text(encoding="utf-8"))


def _table_rows(layout: MappingLayout, prefix: str = "") -> Iterator[str]:
    for key, entry in layout.keys.items():
        if isinstance(entry, MappingLayout):
            yield from _table_rows(entry, f"{prefix}{key}.")
            continue
        name = f"**`{prefix}{key}`**" if key in layout.required else f"`{prefix}{key}`"
        if isinstance(entry, Structure):
            yield f"| {name} | {_SHAPES[entry.shape]} | {entry.means} |"
        else:
            default = f" (default `{entry.default}`)" if entry.default else ""
            yield f"| {name} | {_kind_of_value(entry)} | {entry.means}{default} |"


def _kind_of_value(field: Field) -> str:
    if field.choices:
        return ", ".join(f"`{choice}`" for choice in field.choices)
    if field.type == "curve":
        return f"curve, {field.unit}"
    return "true or false" if field.type == "flag" else field.unit or field.type


if __name__ == "__main__":
    write_atomically(SCHEMA, schema_text())
    write_atomically(PAGE, page_text())
