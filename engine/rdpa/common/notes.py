"""Notes: what is said beside a result. A note is data, and is worded only when it is shown."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.wording import listed

NOT_MEASURED = "not-measured"  # the code of a note on a change whose effect the input cannot show

Occasion = TypeVar("Occasion", bound=Hashable)

_PLACEHOLDER = re.compile(r"\{(\w+)(?::([,.\d]*[fg]?))?\}")


@dataclass(frozen=True)
class Note:
    """One thing said beside a result, such as an assumption. Code reads its `code`, and never its text.

    `template` is the sentence, with a placeholder for each detail that may differ from run to run: `{mw:.2f}`
    for an entry of `figures`, `{rows}` for the resources or other rows that it names, and `{place}`. Any
    other braces are left as they are, so a template may quote a user's text. `nodes` and `rules` name the
    nodes, and the revisions or SPECs, that the note is about.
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
        details = {"rows": listed(self.rows), "place": self.place, **self.figures}

        def filled(found: re.Match[str]) -> str:
            detail = details.get(found[1])
            return found[0] if detail in (None, "") else format(detail, found[2] or "")

        return _PLACEHOLDER.sub(filled, self.template)

    @property
    def kind(self) -> Hashable:
        """Is equal for two notes that differ only in their figures, rows or place."""
        return self.code, self.template, self.nodes, self.rules


def note_of(error: RdpaError) -> Note:
    """Turns an error into a note, for a fault that is reported but does not stop the work."""
    where = "{place}: " if error.place else ""
    return Note(error.code or "error", f"{where}{error.cause} {error.hint}".rstrip(), place=error.place)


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
    by_kind: dict[Hashable, list[tuple[Note, str, Occasion]]] = {}
    for entry in found:
        by_kind.setdefault(entry[0].kind, []).append(entry)
    groups = []
    for entries in by_kind.values():
        notes, rules, occasions = (list(dict.fromkeys(column)) for column in zip(*entries, strict=True))
        groups.append(NoteGroup(notes[0], rules, occasions, varies=len(texts(notes)) > 1))
    return groups
