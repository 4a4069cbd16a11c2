"""Validates a document against a published JSON Schema, and words each error with its location."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from rdpa.common.documents.document import Document
from rdpa.common.errors import RdpaError, suggest
from rdpa.common.package import shipped_folder
from rdpa.common.text import fold

FORMAT = 1

_TYPE_NAMES = {
    "object": "keys and values",
    "array": "a list",
    "string": "text",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
    "null": "nothing",
}


def check_format(document: Document) -> None:
    """Checks the `format` key. Call it first, since a newer format may have keys that are unknown here."""
    key = next((key for key in document.data if str(key).strip().lower() == "format"), "format")
    written = document.data.get(key)
    if (number := _abbreviate(written).strip()) in (str(FORMAT), f"{FORMAT}.0"):
        return
    place = document.place(key)
    if written is None:
        hint = f"Begin with `format: {FORMAT}`."
        raise RdpaError("The key 'format' is missing.", hint, place, "missing-key")
    if re.fullmatch(r"[1-9]\d*(\.\d+)?", number) and float(number) > FORMAT:
        cause = f"This is format {number}, so a newer rdpa is needed: this one reads format {FORMAT}."
        raise RdpaError(cause, "Upgrade rdpa.", place, "newer-format")
    hint = f"Write `format: {FORMAT}`."
    raise RdpaError(f"'{_abbreviate(written)}' is not a format.", hint, place, "bad-value")


@cache
def _validator(name: str) -> Any:
    import jsonschema

    schema = json.loads((shipped_folder("schemas") / f"{name}.schema.json").read_text(encoding="utf-8"))
    return jsonschema.Draft202012Validator(schema)


def schema_faults(document: Document, name: str) -> list[RdpaError]:
    """Returns every violation of the schema, in the order of the file."""
    errors = _validator(name).iter_errors(document.data)
    faults = {str(fault): fault for error in errors for fault in _in_plain_words(error, document)}
    return sorted(faults.values(), key=lambda fault: (fault.place and fault.place.line) or 0)


def _abbreviate(value: Any) -> str:
    if isinstance(value, Mapping | list | tuple):
        return "{...}" if isinstance(value, Mapping) else "[...]"
    return str(value)[:60]


def _in_plain_words(error: Any, document: Document) -> Iterator[RdpaError]:
    path, known = tuple(error.absolute_path), error.schema.get("properties", {})
    subject = next((f"'{key}'" for key in reversed(path) if isinstance(key, str)), "The file")
    if error.validator == "additionalProperties":
        for key in (key for key in error.instance if key not in known):
            place = document.key_place(*path, key)
            fault = RdpaError(f"The key '{key}' is unknown.", suggest(str(key), known), place, "unknown-key")
            yield fault._with_details(str(key), "", *map(str, path))
    elif error.validator == "required":
        place = document.key_place(*path)
        for key in (key for key in error.validator_value if key not in error.instance):
            hint = f"Add it. {known.get(key, {}).get('description', '')}".strip()
            yield RdpaError(f"{subject} lacks the key '{key}'.", hint, place, "missing-key")._with_details(
                key
            )
    elif "propertyNames" in error.absolute_schema_path:
        hint = _hint_for(error)
        place = document.key_place(*path, error.instance)
        yield RdpaError(f"'{error.instance}' cannot be a name here.", hint, place, "bad-value")
    else:
        value = _abbreviate(error.instance)
        found = "be empty" if error.instance in (None, "", [], {}) else f"be '{value}'"
        fault = RdpaError(f"{subject} cannot {found}.", _hint_for(error), document.place(*path), "bad-value")
        yield fault._with_details(subject.strip("'"), value)


def _hint_for(error: Any) -> str:
    wanted, means = error.validator_value, str(error.schema.get("description", ""))
    if error.validator == "enum":
        return suggest(_abbreviate(error.instance), map(str, wanted))
    if error.validator == "type":
        names = [_TYPE_NAMES[kind] for kind in ([wanted] if isinstance(wanted, str) else wanted)]
        return f"Give {' or '.join(names)}. {means}".strip()
    if error.validator == "pattern" and re.search(wanted, folded := fold(_abbreviate(error.instance))):
        return f"Write '{folded}'. {means}".strip()
    return means or f"Its {error.validator} is {wanted}."
