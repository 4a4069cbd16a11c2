"""Writes the tables of the pages on rulesets from the schema and the formula language.

Run `python tools/ruleset_reference.py` after changing either. A test fails while a page is out of date.
"""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from markdown_table import markdown_table

from rdpa.common.fields import CASE_FIELDS, CONSTRAINT_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS
from rdpa.common.files import write_atomically
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.names import INPUTS, PARTS, RENAMED
from rdpa.rules.formula.units import UNITS

ROOT = Path(__file__).resolve().parent.parent
PAGES = [
    ROOT / "docs" / name for name in ("rulesets.md", "formulas.md", "checking.md", "time.md", "settlement.md")
]

_SCHEMA = json.loads((ROOT / "schemas" / "ruleset.schema.json").read_text(encoding="utf-8"))
_EVERY_NODE = ("cite", "says", "mark", "only_with")
_OWN_TABLE = {"solve": "step", "latch": "settlement", "position": "settlement"}
_OWNERS = {"deployments": "CATEGORY", "run": "SOLVE"}


def _keys(schema: dict[str, Any], wanted: Iterable[str]) -> Iterator[tuple[str, ...]]:
    yield "Key", "Meaning"
    for key in wanted:
        own = schema["properties"][key]
        entry = {**_SCHEMA["$defs"].get(own.get("$ref", "").rpartition("/")[2], {}), **own}
        inner = entry.get("properties", {}) if "$ref" not in own and key not in _OWN_TABLE else {}
        choices = entry.get("enum", ()) if key != "unit" else ()
        listed = ", ".join(f"`{word}`" for word in inner or choices)
        lead = " Keys: " if inner else " One of: "
        name = f"**`{key}`**" if key in schema.get("required", ()) else f"`{key}`"
        yield name, entry["description"] + (f"{lead}{listed}." if listed else "")


def _rows(table: str) -> Iterator[tuple[str, ...]]:
    definitions = _SCHEMA["$defs"]
    if table == "functions":
        yield "Function", "Gives"
        for name, function in FUNCTIONS.items():
            yield f"`{name}({function.arguments})`", function.means
    elif table == "names":
        fields = {*CASE_FIELDS, *(RENAMED.get(name, name) for name in RESOURCE_FIELDS)}
        fields |= {f"deployment.{name}" for name in DEPLOYMENT_FIELDS}
        fields |= {f"constraint.{name}" for name in CONSTRAINT_FIELDS}
        parts = {f"{_OWNERS[kind]}.{name}": read for kind in PARTS for name, read in PARTS[kind].items()}
        named = {**{name: read for name, read in INPUTS.items() if name not in fields}, **parts}
        yield "Name", "Type", "Meaning"
        yield from ((f"`{name}`", str(read.type), read.means) for name, read in named.items())
    elif table == "units":
        yield ("Units",)
        yield (", ".join(f"`{unit}`" for unit in UNITS if unit not in ("", "date")),)
    elif table == "node":
        yield from _keys(definitions["step"], _EVERY_NODE)
    else:
        nested = {key: definitions[owner]["properties"][key] for key, owner in _OWN_TABLE.items()}
        schema = {**definitions, **nested, "file": _SCHEMA}[table]
        shared = _EVERY_NODE if "mark" in schema["properties"] else ()
        yield from _keys(schema, (key for key in schema["properties"] if key not in shared))


def page_text(page: Path) -> str:
    """Returns the page, with the table under each `<!-- table: NAME -->` line regenerated."""

    def table(found: re.Match[str]) -> str:
        head, *body = _rows(found[2])
        return f"{found[1]}\n{markdown_table(head, body)}\n"

    return re.sub(r"(<!-- table: (\w+) -->)\n(\|.*\n)*", table, page.read_text(encoding="utf-8"))


if __name__ == "__main__":
    for page in PAGES:
        write_atomically(page, page_text(page))
