"""Notes: what is said beside a result. A note is data, and is worded only when it is shown."""

import json
import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.grouping import grouped
from rdpa.common.wording import listed

NOT_MEASURED = "not-measured"  # the code of a note on a change whose effect the input cannot show
BREAKS_RULE = "breaks-rule"  # and of one on a figure of ERCOT's that the rules in force cannot have given
APPLIES_TO = " This applies to {rows}."  # ends a template

Occasion = TypeVar("Occasion", bound=Hashable)
_PLACEHOLDER = re.compile(r"\{(\w+)(?::([,.\d]*[fg]?))?\}")


@dataclass(frozen=True)
class Note:
    """One thing said beside a result, such as an assumption. Code reads its `code`, and never its text.

    `nodes`, `rules` and `rows` name what it is about: nodes, revisions or SPECs, and resources or other rows.
    `template` is the sentence, with a placeholder for whatever may differ from run to run: `{mw:.2f}` for an
    entry of `figures`, or `{rows}`, `{rules}` or `{place}`. Other braces stay, so it may quote a user's text.
    """

    code: str
    template: str
    figures: Mapping[str, float | str] = field(default_factory=dict, hash=False)
    nodes: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    rows: tuple[str, ...] = ()
    place: SourceLocation | None = None

    @cached_property
    def text(self) -> str:
        details = {"rows": listed(self.rows), "rules": listed(self.rules), "place": self.place}

        def filled(found: re.Match[str]) -> str:
            detail = self.figures.get(found[1], details.get(found[1]))
            if isinstance(detail, int | float):
                return format(detail, found[2] or "")
            return str(detail or found[0])

        return _PLACEHOLDER.sub(filled, self.template)

    @property
    def kind(self) -> Hashable:
        """A key that is equal for notes that differ only in their figures, rows or place."""
        return self.code, self.template, self.nodes, self.rules

    def to_json(self) -> str:
        place = self.place and (self.place.file, self.place.line, self.place.column)
        return json.dumps([self.code, self.template, self.figures, self.nodes, self.rules, self.rows, place])

    @classmethod
    def from_json(cls, text: str) -> "Note":
        code, template, figures, *names, place = json.loads(text)
        nodes, rules, rows = map(tuple, names)
        return cls(code, template, figures, nodes, rules, rows, place and SourceLocation(*place))


def note_of(error: RdpaError, code: str = "", after: str = "") -> Note:
    """Turns an error into a note. Two errors are of one kind if they differ only in place and details."""
    cause, figures = error.cause, {f"detail{number}": text for number, text in enumerate(error._details)}
    for name, text in figures.items():
        cause = cause.replace(text, f"{{{name}}}", 1) if text else cause
    template = ("{place}: " if error.place else "") + f"{cause} {error.hint}".rstrip() + after
    return Note(code or error.code or "error", template, figures, place=error.place)


def texts(notes: Iterable[Note]) -> tuple[str, ...]:
    """Words the notes, giving each distinct text once."""
    return tuple(dict.fromkeys(note.text for note in notes))


@dataclass
class NoteGroup(Generic[Occasion]):
    """Notes of one kind. `note` is the first of them, and `varies` says whether any other reads differently.

    `rules` are the labels of the rules under which they arose, and `occasions` the runs or swept values.
    """

    note: Note
    rules: list[str]
    occasions: list[Occasion]
    varies: bool


def group_notes(found: Iterable[tuple[Note, str, Occasion]]) -> list[NoteGroup[Occasion]]:
    """Groups notes by kind, in order of first appearance. Each comes with its rules and its occasion."""
    groups = []
    for entries in grouped((entry[0].kind, entry) for entry in found).values():
        notes, rules, occasions = (list(dict.fromkeys(column)) for column in zip(*entries, strict=True))
        groups.append(NoteGroup(notes[0], rules, occasions, varies=len(texts(notes)) > 1))
    return groups
