"""The parts of a document. A view lists blocks, and each format has one writer for them."""

from collections.abc import Sequence
from typing import NamedTuple, Self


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

    def __str__(self) -> str:
        return self.caption


class Section(NamedTuple):
    """A group of blocks, whose title may be blank. A section with no blocks is left out."""

    title: str
    blocks: Sequence["Block"]


Block = str | Facts | Bullets | TableBlock | Card | TextLine | Excerpt | Chart | Section


def notes_section(notes: Sequence[str], title: str = "Notes") -> Section:
    return Section(title, [Bullets(notes)] if notes else [])
