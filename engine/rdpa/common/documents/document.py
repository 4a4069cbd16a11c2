"""YAML and JSON, with the line and column of every key and value.

PyYAML's own loader would turn ON into true, 16:30 into 990 and 0626 into 406, and would silently accept a
repeated key. Here every scalar is text, except true, false, null and plain decimal numbers. Curly quotes
around a whole scalar are dropped, as straight ones are.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import yaml

from rdpa.common import limits
from rdpa.common.documents.quotes import unwrapped
from rdpa.common.documents.syntax_faults import SYNTAX_HINT, bare_key_fault, depth_fault, syntax_fault
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.text import read_text

# A value's line and column, the positions of its children, and in a mapping its key's line and column.
# These are plain tuples for speed, since a full-size case has a few hundred thousand.
Position = tuple[Any, ...]

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NUMBER = re.compile(r"[-+]?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)
_LONGEST_NUMBER = 40
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_TEXT_TAGS = (None, "!", "tag:yaml.org,2002:str")
_MERGE = "<<"
# The keys whose value is free text, each with the pattern of a ' #' that was probably meant as part of it.
# A ' #' is taken as a real comment after two spaces, or if it is '# ' after a name or a full stop.
_AFTER_A_NAME = re.compile(r" #(\S| \d).*")
_AFTER_A_SENTENCE = re.compile(r"(?<![.!?]) #.*| #\S.*")
_NAME_KEYS = ("cite", "name", "group", "refused", "source")
_SENTENCE_KEYS = ("says", "title", "unconfirmed", "text", "hint", "if_true", "if_false")
_FREE_TEXT = dict.fromkeys(_NAME_KEYS, _AFTER_A_NAME) | dict.fromkeys(_SENTENCE_KEYS, _AFTER_A_SENTENCE)
# JSON escapes a character beyond U+FFFF as a surrogate pair, which YAML refuses.
_SURROGATE_PAIR = re.compile(r"\\\\|\\u(d[89ab][0-9a-f]{2})\\u(d[c-f][0-9a-f]{2})", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Document:
    """A file's data, and where each value is. `cuts` lists texts that a ' #' seems to have cut short."""

    data: Any
    places: Position | None
    file: str
    text: str | None = None
    cuts: tuple[RdpaError, ...] = ()

    @classmethod
    def of(cls, data: Any, file: str) -> "Document":
        """Wraps data that came from no file. `file` is its name in messages."""
        return cls(data, None, file)

    def place(self, *path: str | int) -> SourceLocation:
        """Locates the value at that path, or else its nearest ancestor."""
        position, _ = self._nearest(path)
        return SourceLocation(self.file, *position[:2])

    def key_place(self, *path: str | int) -> SourceLocation:
        position, is_exact = self._nearest(path)
        return SourceLocation(self.file, *((is_exact and position[3:]) or position[:2]))

    def part(self, *path: str | int) -> "Document":
        """Returns the value at that path as a document of its own, with the same locations."""
        data = self.data
        for key in path:
            data = data[key]
        return Document(data, self._nearest(path)[0] or None, self.file, self.text)

    def _nearest(self, path: tuple[str | int, ...]) -> tuple[Position, bool]:
        position = self.places or ()
        for key in path:
            try:
                position = position[2][key]
            except (LookupError, TypeError):
                return position, False
        return position, True


class _WrittenFloat(float):
    """A number that prints as it was written, since 4.10 may be a paragraph or a name."""

    __slots__ = ("text",)
    text: str

    def __str__(self) -> str:
        return self.text


def read_document(path: str | os.PathLike[str]) -> Document:
    return parse_document(read_text(path), str(path))


def parse_document(text: str, file: str) -> Document:
    if sum(map(text.count, ",[\n")) > limits.YAML_VALUES:  # a quick estimate of the number of values
        raise _too_many_values(SourceLocation(file))
    for space in "\xa0\u2007\u202f":  # text pasted from Word or a web page has non-breaking spaces
        text = text.replace(space, " ")
    if text.lstrip().startswith("{"):
        text = _SURROGATE_PAIR.sub(_join_surrogates, text)
    try:
        reader = _DocumentReader(text, file)
        data, places = reader.document()
    except (yaml.YAMLError, UnicodeError) as error:
        raise syntax_fault(error, text, file) from None
    return Document(data, places, file, text, tuple(reader.cuts))


def _join_surrogates(halves: re.Match[str]) -> str:
    return bytes.fromhex(halves[1] + halves[2]).decode("utf-16-be") if halves[1] else halves[0]


def _too_many_values(place: SourceLocation) -> RdpaError:
    cause = f"With any aliases written out, this holds more than {limits.YAML_VALUES:,} values."
    return RdpaError(cause, "Check that it is the right file.", place, "limit")


@lru_cache(maxsize=4096)
def _plain_scalar(text: str) -> Any:
    if len(text) >= _LONGEST_NUMBER or not _NUMBER.fullmatch(text):
        return _WORDS.get(text.lower(), unwrapped(text))
    if text.lstrip("+-").isdigit():
        return int(text)
    number = _WrittenFloat(text)
    number.text = text
    return number


class _DocumentReader:
    """Builds the data from the parser's events, so that a file too deep or too large is refused early."""

    def __init__(self, text: str, file: str) -> None:
        self._text = text
        self._file = file
        self._events: Iterator[Any] = iter(_LOADER(text).get_event, None)
        self._anchors: dict[str, tuple[Any, Any, int, int]] = {}
        self._values = 0
        self._deepest = 0
        self.cuts: list[RdpaError] = []

    def document(self) -> tuple[Any, Position | None]:
        data, position = None, None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                if data is None:
                    data, position = self._value(event, 0)
                elif getattr(event, "value", True):
                    raise self._fault(event, "A second document begins here.", "Keep one to a file.")
        return data, position

    @cached_property
    def _lines(self) -> list[str]:
        return self._text.splitlines()

    def _place(self, event: Any) -> SourceLocation:
        return SourceLocation(self._file, event.start_mark.line + 1, event.start_mark.column + 1)

    def _fault(self, event: Any, cause: str, hint: str, code: str = "yaml-syntax") -> RdpaError:
        return RdpaError(cause, hint, self._place(event), code)

    def _value(self, event: Any, depth: int) -> tuple[Any, Position]:
        self._values += 1
        if isinstance(event, yaml.AliasEvent):
            value, inner = self._alias(event, depth)
        elif event.anchor:
            value, inner = self._anchored_value(event, depth)
        else:
            value, inner = self._literal(event, depth)
        if self._values > limits.YAML_VALUES:
            raise _too_many_values(self._place(event))
        mark = event.start_mark
        return value, (mark.line + 1, mark.column + 1, inner)

    def _anchored_value(self, event: Any, depth: int) -> tuple[Any, Any]:
        before, deepest, self._deepest = self._values, self._deepest, depth
        value, inner = self._literal(event, depth)
        self._anchors[event.anchor] = value, inner, self._values - before, self._deepest - depth
        self._deepest = max(self._deepest, deepest)
        return value, inner

    def _alias(self, event: Any, depth: int) -> tuple[Any, Any]:
        if event.anchor not in self._anchors:
            raise self._fault(event, f"Nothing before this is marked &{event.anchor[:40]}.", SYNTAX_HINT)
        value, inner, size, height = self._anchors[event.anchor]
        self._values += size
        self._descend(event, depth + height)
        return value, inner

    def _descend(self, event: Any, depth: int) -> None:
        if depth > self._deepest:
            self._deepest = depth
        if depth > limits.YAML_DEPTH:
            raise depth_fault(self._place(event))

    def _literal(self, event: Any, depth: int) -> tuple[Any, Any]:
        if event.tag not in _TEXT_TAGS:
            raise self._fault(event, f"The tag {event.tag[:60]} is not allowed.", "Remove it.")
        if isinstance(event, yaml.ScalarEvent):
            return event.value if event.style or event.tag else _plain_scalar(event.value), None
        self._descend(event, depth + 1)
        if isinstance(event, yaml.MappingStartEvent):
            return self._mapping(event, depth + 1)
        items, positions = [], []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            item, position = self._value(event, depth + 1)
            items.append(item)
            positions.append(position)
        return items, tuple(positions)

    def _mapping(self, start: Any, depth: int) -> tuple[dict[str, Any], dict[str, Position]]:
        entries: dict[str, Any] = {}
        positions: dict[str, Position] = {}
        merges = False
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._fault(event, "A key must be plain text.", SYNTAX_HINT)
            key: str = event.value if event.style else unwrapped(event.value)
            mark: Any = event.start_mark
            merges |= key == _MERGE and not event.style
            value, position = self._value(written := next(self._events), depth)
            if key in _FREE_TEXT and isinstance(written, yaml.ScalarEvent) and not written.style:
                self._note_cut(key, written)
            if value is None and start.flow_style and not self._colon_follows(event.end_mark):
                raise bare_key_fault(key, self._place(event))
            if key in entries:
                cause = f"The key '{key[:60]}' is repeated; it is on line {positions[key][3]} too."
                raise self._fault(event, cause, "Keep one of the two.", "duplicate-key")
            entries[key], positions[key] = value, (*position, mark.line + 1, mark.column + 1)
        if merges:
            self._merge(entries, positions)
        return entries, positions

    def _line_of(self, mark: Any) -> str:
        return str(self._lines[mark.line]) if mark.line < len(self._lines) else ""

    def _colon_follows(self, mark: Any) -> bool:
        return self._line_of(mark)[mark.column : mark.column + 80].lstrip().startswith(":")

    def _note_cut(self, key: str, text: Any) -> None:
        end = text.end_mark
        if lost := _FREE_TEXT[key].match(self._line_of(end), end.column):
            cause = f"YAML takes ' #' as the start of a comment, so `{key}` loses '{lost[0].strip()[:60]}'."
            hint = "Put the whole text in quotes, or a comment on a line of its own."
            place = SourceLocation(self._file, end.line + 1, end.column + 2)
            self.cuts.append(RdpaError(cause, hint, place, "cut-text"))

    def _merge(self, entries: dict[str, Any], positions: dict[str, Position]) -> None:
        merged, where = entries.pop(_MERGE), positions.pop(_MERGE)
        sources = zip(merged, where[2], strict=True) if isinstance(merged, list) else [(merged, where)]
        for other, position in sources:
            if not isinstance(other, dict):
                place = SourceLocation(self._file, *position[:2])
                raise RdpaError("Only keys and values can be merged.", SYNTAX_HINT, place, "yaml-syntax")
            for key in other:
                if key not in entries:
                    entries[key], positions[key] = other[key], position[2][key]
