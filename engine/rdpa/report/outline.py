"""What a view says, stated once for the terminal and for a page, which `templates/outline.html` draws."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.cells import cell_len, chop_cells
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.text import Text

from rdpa.report.terminal import labelled, plain, printable, table

_GAP = 3  # between a table's columns
_WIDEST_TEXT = 30
_HEADER_WIDTHS = (24, 10)  # the second, if the first leaves too little room


@dataclass(frozen=True)
class Facts:
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Bullets:
    texts: Sequence[str]


@dataclass(frozen=True)
class Grid:
    """The first `left` columns are text, and the rest figures. A row with no cells parts two groups."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1


@dataclass(frozen=True)
class Card:
    """One step of the rule."""

    name: str
    tags: Sequence[str]
    says: str
    pairs: Sequence[tuple[str, str]]


Block = str | Facts | Bullets | Grid | Card


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


def notes_section(notes: Sequence[str]) -> Section:
    return Section("Notes", [Bullets(notes)] if notes else [])


def print_sections(out: Console, sections: Sequence[Section]) -> None:
    for count, section in enumerate(each for each in sections if each.blocks):
        if count:
            out.print()
        if section.title:
            out.print(plain(section.title, "bold"))
        for index, block in enumerate(section.blocks):
            if index:
                out.print()
            for part in _drawn(block, out.width):
                out.print(part)


def _drawn(block: Block, width: int) -> Iterator[RenderableType]:
    match block:
        case Facts(pairs):
            yield labelled(pairs)
        case Bullets(texts):
            yield labelled((("-", text) for text in texts), gap=1)
        case Grid():
            yield from _tables(block, width)
        case Card(name, tags, says, pairs):
            yield Text.assemble(plain(name, "bold cyan"), plain(f"  {', '.join(tags)}"))
            for part in (plain(says), labelled(pairs)):
                yield Padding(part, (0, 0, 0, 2), expand=False)
        case _:
            yield plain(block)


def _tables(grid: Grid, width: int) -> Iterator[RenderableType]:
    """Figures are never broken over lines: the columns that do not fit go on in another table."""
    rows = [row or [""] * len(grid.headers) for row in grid.rows]
    for widest in _HEADER_WIDTHS:
        headers = [_folded(header, widest) for header in grid.headers]
        widths = [_width(column) + _GAP for column in zip(headers, *rows, strict=True)]
        room = width + _GAP - sum(min(each, _WIDEST_TEXT) for each in widths[: grid.left])
        if sum(widths[grid.left :]) <= room:
            break
    parts: list[list[int]] = [[]]
    for column in range(grid.left, len(headers)):
        if parts[-1] and sum(widths[each] for each in (*parts[-1], column)) > room:
            parts.append([])
        parts[-1].append(column)
    for count, part in enumerate(parts):
        columns = [*range(grid.left), *part]
        shown = table((headers[c] for c in columns), ([row[c] for c in columns] for row in rows), grid.left)
        for figures in shown.columns[grid.left :]:
            figures.no_wrap = True
        yield Padding(shown, (min(count, 1), 0, 0, 0), expand=False)


def _width(column: Sequence[str]) -> int:
    return max(cell_len(line) for cell in column for line in printable(cell).split("\n"))


def _folded(header: str, widest: int) -> str:
    """Breaks between words, a SPEC's terms or a path's folders."""
    lines = []
    for line in header.split("\n"):
        lines.append("")
        for word in re.split(r"(?=[ +/\\])", line):
            if lines[-1] and len(lines[-1] + word) > widest:
                lines.append("")
            lines[-1] = (lines[-1] + word).lstrip()
    return "\n".join(part for line in lines for part in chop_cells(line, _WIDEST_TEXT) or [""])
