"""YAML and JSON, with the line and column of every key and value.

PyYAML's own loader would turn ON into true, 16:30 into 990 and 0626 into 406, and let a repeated key win in
silence. Here only true, false, null and plain decimal numbers are anything but text.
"""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from rdpa.common import limits
from rdpa.common.errors import Place, RdpaError
from rdpa.common.text import read_text

KeyPath = tuple[str | int, ...]

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NUMBER = re.compile(
    r"[-+]?(?:(?P<whole>0|[1-9]\d{0,17})|((0|[1-9]\d*)\.?\d*?|\.\d+)([eE][-+]?\d{1,2})?)", re.ASCII
)
_LONGEST_NUMBER = 40
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_MERGE = "<<"
_SYNTAX_HINT = "Check the indentation and brackets, and put quotes around text that holds ': ' or '#'."


@dataclass(frozen=True, eq=False)
class Document:
    data: Any
    places: Mapping[KeyPath, Place]
    file: str
    text: str | None = None
    key_places: Mapping[KeyPath, Place] = field(default_factory=dict)

    @classmethod
    def of(cls, data: Any, file: str) -> "Document":
        """Data that came from no file; `file` names it in messages."""
        return cls(data, {}, file)

    def place(self, *path: str | int) -> Place:
        """Where that value stands, or else the nearest one above it."""
        return nearest_place(self.places, path, self.file)

    def key_place(self, *path: str | int) -> Place:
        return self.key_places.get(path) or self.place(*path)


def nearest_place(places: Mapping[KeyPath, Place], path: KeyPath, file: str) -> Place:
    above = (path[:depth] for depth in range(len(path), -1, -1))
    return next((places[each] for each in above if each in places), Place(file))


class _WrittenFloat(float):
    """Prints as it was written, since 4.10 may be a paragraph or a name."""

    text: str

    def __str__(self) -> str:
        return self.text


def read_document(path: str | os.PathLike[str]) -> Document:
    return parse_document(read_text(path), str(path))


def parse_document(text: str, file: str) -> Document:
    try:
        builder = _Builder(yaml.parse(text, _LOADER), file)
        return Document(builder.document(), builder.places, file, text, builder.key_places)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = Place(file, mark.line + 1, mark.column + 1) if mark else Place(file)
        raise RdpaError(
            f"This is not valid YAML: {error.problem}.", _SYNTAX_HINT, place, "yaml-syntax"
        ) from None
    except (yaml.YAMLError, UnicodeError):
        found = yaml.reader.Reader.NON_PRINTABLE.search(text)
        place = Place(file, text.count("\n", 0, found.start()) + 1 if found else None)
        raise RdpaError(
            "This holds a character that YAML forbids.", "Remove it.", place, "yaml-syntax"
        ) from None


def _scalar(event: Any) -> Any:
    text: str = event.value
    if event.style or event.tag:
        return text
    found = _NUMBER.fullmatch(text) if len(text) < _LONGEST_NUMBER else None
    if found and found["whole"]:
        return int(text)
    if found and not text.lstrip("+-").isdigit():
        number = _WrittenFloat(text)
        number.text = text
        return number
    return _WORDS.get(text.lower(), text)


class _Builder:
    """Builds from the parser's events, so that depth and size are refused before they cost anything."""

    def __init__(self, events: Iterator[Any], file: str) -> None:
        self._events = events
        self._file = file
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0
        self.places: dict[KeyPath, Place] = {}
        self.key_places: dict[KeyPath, Place] = {}

    def document(self) -> Any:
        data = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                if data is None:
                    data = self._value(event, ())
                elif getattr(event, "value", True):
                    raise self._fault(event, "A second document begins here.", "Keep one to a file.")
        return data

    def _place(self, event: Any) -> Place:
        return Place(self._file, event.start_mark.line + 1, event.start_mark.column + 1)

    def _fault(self, event: Any, cause: str, hint: str, code: str = "yaml-syntax") -> RdpaError:
        return RdpaError(cause, hint, self._place(event), code)

    def _value(self, event: Any, path: KeyPath) -> Any:
        before = self._values
        self._values += 1
        self.places[path] = self._place(event)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._fault(event, f"Nothing before this is marked &{event.anchor}.", _SYNTAX_HINT)
            value, size = self._anchors[event.anchor]
            self._values += size
        elif event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self._fault(event, f"The tag {event.tag} is not allowed.", "Remove it.")
        else:
            value = _scalar(event) if isinstance(event, yaml.ScalarEvent) else self._collection(event, path)
            if event.anchor:
                self._anchors[event.anchor] = value, self._values - before
        if self._values > limits.YAML_VALUES:
            cause = f"With its aliases written out, this holds more than {limits.YAML_VALUES:,} values."
            raise self._fault(event, cause, "Check that it is the right file.", "limit")
        return value

    def _collection(self, start: Any, path: KeyPath) -> Any:
        if len(path) >= limits.YAML_DEPTH:
            raise self._fault(
                start, f"This is nested more than {limits.YAML_DEPTH} deep.", "Flatten it.", "limit"
            )
        if isinstance(start, yaml.MappingStartEvent):
            return self._mapping(path)
        items: list[Any] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._value(event, (*path, len(items))))
        return items

    def _mapping(self, path: KeyPath) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._fault(event, "A key must be plain text.", _SYNTAX_HINT)
            key, inner = event.value, (*path, event.value)
            if key in entries:
                cause = f"The key '{key}' is repeated; it is on line {self.key_places[inner].line} too."
                raise self._fault(event, cause, "Keep one of the two.", "duplicate-key")
            self.key_places[inner] = self._place(event)
            entries[key] = self._value(next(self._events), inner)
        if _MERGE not in entries:
            return entries
        merged = entries.pop(_MERGE)
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                place = self.places[(*path, _MERGE)]
                raise RdpaError("Only keys and values can be merged.", _SYNTAX_HINT, place, "yaml-syntax")
            entries = {**other, **entries}
        return entries
