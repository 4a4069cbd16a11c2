"""The parts of a document. A view lists blocks once, and each format has one writer for them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from rdpa.views.kit.about import About
from rdpa.views.kit.tables import Plot, Sheet, Table

KEPT, STRUCK, INSERTED = " ", "-", "+"
_MOST_BULLETS_IN_BRIEF, _MOST_BULLETS = 8, 40


class Headline(NamedTuple):
    """The answer, with which a document opens."""

    text: str

    def __str__(self) -> str:
        return self.text


class Tiles(NamedTuple):
    """A few figures in large type, for a page. They repeat what a table gives."""

    tiles: Sequence[tuple[str, str, str]]  # a label, the figure, and a line under it


class Facts(NamedTuple):
    pairs: Sequence[tuple[str, str]]  # a label and its text


class Bullets(NamedTuple):
    texts: Sequence[str]
    all_in: str = ""  # the file that has them all; only then may a long list be cut


class Card(NamedTuple):
    """One step, reading or finding."""

    name: str
    tags: Sequence[str]
    says: str
    pairs: Sequence[tuple[str, str]]
    about: About | None = None

    def as_section(self) -> "Section":
        return Section(f"{self.name} ({', '.join(self.tags)})", [self.says, Facts(self.pairs)], self.about)


class Alert(NamedTuple):
    """What a reader must not miss. It is severe if the figures are not to be used."""

    text: str
    is_severe: bool = False

    def __str__(self) -> str:
        return self.text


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
    return "".join(part.text for part in line if part.sign in (KEPT, sign))


class Redline(NamedTuple):
    """One part of a rule, with its old and new text together."""

    heading: MarkedLine
    sentences: Sequence[MarkedLine]
    formulas: Sequence[MarkedLine]
    tag: str  # what happened to it, which is no part of its text
    about: About

    def __str__(self) -> str:
        """Line by line, as in a diff."""
        lines = [("", line) for line in self.sentences] + [("    ", line) for line in self.formulas]
        return "\n".join(
            f"{sign} {indent}{text}"
            for indent, line in lines
            for sign in ((KEPT,) if all(part.sign == KEPT for part in line) else (STRUCK, INSERTED))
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


class Drawing(NamedTuple):
    """A picture that is no plot of a table, such as the step graph. `svg` draws it when it is needed."""

    svg: Callable[[], str]
    caption: str
    mermaid: str = ""  # the same picture, for Markdown


class Section(NamedTuple):
    """A group of blocks, whose title may be blank. Sections nest, and one with no blocks is left out."""

    title: str
    blocks: Sequence["Block"]
    about: About | None = None
    is_folded: bool = False  # a page shows only its title until it is clicked


class Detail(NamedTuple):
    """Blocks that the terminal and a workbook's summary leave out, and so never work out."""

    blocks: Callable[[], Iterable["Block"]]


TextBlock = str | Headline | Alert | TextLine | Facts | Bullets | Card | Code | Redline | Excerpt
Block = TextBlock | Table | Tiles | Plot | Drawing | Section | Detail


class Document(NamedTuple):
    """What a command has to show. Only a workbook has the `sheets`, which give every row of the data."""

    command: str
    title: str
    blocks: Sequence[Block]
    is_synthetic: bool = False
    sheets: Callable[[], Iterable[Sheet]] = list


def notes_section(notes: Sequence[str], title: str = "Notes", all_in: str = "") -> Section:
    return Section(title, [Bullets(notes, all_in)])


def blocks_to_write(
    blocks: Iterable[Block], without: tuple[type, ...] = (), is_brief: bool = False
) -> Iterator[Block]:
    """Opens or drops each `Detail`, cuts long lists, and drops what is empty or of a type in `without`."""
    for block in blocks:
        match block:
            case _ if isinstance(block, without):
                pass
            case Detail():
                yield from () if is_brief else blocks_to_write(block.blocks(), without)
            case Section():
                if inner := list(blocks_to_write(block.blocks, without, is_brief)):
                    yield block._replace(blocks=inner)
            case Bullets([]) | Facts([]) | Table(rows=[]):
                pass
            case Bullets(texts, all_in) if all_in:
                most = _MOST_BULLETS_IN_BRIEF if is_brief else _MOST_BULLETS
                rest = [f"{len(texts) - most:,} more are in {all_in}."] if texts[most:] else []
                yield Bullets([*texts[:most], *rest])
            case _:
                yield block
