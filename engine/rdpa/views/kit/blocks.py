"""The parts of a document. A view lists blocks, and each format has one writer for them."""

from collections.abc import Sequence
from typing import NamedTuple, Self

KEPT, STRUCK, INSERTED = " ", "-", "+"


class Styled(str):
    """Text with a Rich style, such as "bold red". A format without colour treats it as any other text."""

    style: str

    def __new__(cls, text: str, style: str) -> Self:
        styled = super().__new__(cls, text)
        styled.style = style
        return styled


class Facts(NamedTuple):
    pairs: Sequence[tuple[str, str]]  # a label and its text


class Bullets(NamedTuple):
    texts: Sequence[str]


class TableBlock(NamedTuple):
    headers: Sequence[str]  # a line break in one is where a narrow format should wrap it
    rows: Sequence[Sequence[str]]  # an empty row separates two groups
    text_columns: int = 1  # the columns after these hold figures
    indent: int = 0


class Card(NamedTuple):
    """One step, reading or finding."""

    name: str
    tags: Sequence[str]
    says: str
    pairs: Sequence[tuple[str, str]]

    def as_section(self) -> "Section":
        return Section(f"{self.name} ({', '.join(self.tags)})", [self.says, Facts(self.pairs)])


class Alert(NamedTuple):
    """What a reader must not miss."""

    warning: str

    def __str__(self) -> str:
        return self.warning


class Code(NamedTuple):
    code: str
    language: str

    def __str__(self) -> str:
        return self.code


class MarkedText(NamedTuple):
    sign: str  # KEPT, STRUCK or INSERTED
    text: str


MarkedLine = Sequence[MarkedText]


def version_of(line: MarkedLine, sign: str) -> str:
    """The old line for STRUCK, and the new one for INSERTED."""
    return "".join(each.text for each in line if each.sign in (KEPT, sign))


class Redline(NamedTuple):
    """One part of a rule, with its old and new text together."""

    heading: MarkedLine
    sentences: Sequence[MarkedLine]
    formulas: Sequence[MarkedLine]
    tag: str  # what happened to it, which is no part of its text
    anchor: str  # what a drawing links to

    def __str__(self) -> str:
        """Line by line, as in a diff."""
        lines = [("", each) for each in self.sentences] + [("    ", each) for each in self.formulas]
        return "\n".join(
            f"{sign} {indent}{text}"
            for indent, line in lines
            for sign in ((KEPT,) if all(each.sign == KEPT for each in line) else (STRUCK, INSERTED))
            if (text := version_of(line, sign))
        )


class TextLine(NamedTuple):
    """A line directly under the block before it. A plain `str` is a paragraph, and is set apart."""

    parts: list[str]
    indent: int = 0
    hang: int = 0  # the further indent of wrapped lines
    wraps: bool = True  # a path or a command must stay whole, to be copied

    def __str__(self) -> str:
        return "".join(self.parts)


class Excerpt(NamedTuple):
    """A numbered line of a file, with `length` characters from `start` underlined in `style`."""

    number: int
    line: str
    start: int
    length: int
    style: str

    def __str__(self) -> str:
        return f"{self.number}: {self.line}"


class Chart(NamedTuple):
    """A drawing. A format that cannot show it gives the caption alone."""

    svg: str
    caption: str
    mermaid: str = ""  # the same drawing, for Markdown

    def __str__(self) -> str:
        return self.caption


class Section(NamedTuple):
    """A group of blocks, whose title may be blank. Sections nest, and one with no blocks is left out."""

    title: str
    blocks: Sequence["Block"]


Block = (
    str | Facts | Bullets | TableBlock | Card | Alert | Code | Redline | TextLine | Excerpt | Chart | Section
)


def notes_section(notes: Sequence[str], title: str = "Notes") -> Section:
    return Section(title, [Bullets(notes)] if notes else [])
