"""Blocks in the terminal. Users' text is never read as markup."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TextIO, cast

from rich import box
from rich.cells import cell_len, chop_cells
from rich.console import Console
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text

from rdpa.views.kit import blocks as b
from rdpa.views.kit.about import About, Span
from rdpa.views.kit.escaping import printable
from rdpa.views.kit.tables import Plot, Table

_PIPE_WIDTH, _LEAST_WIDTH = 120, 20
_GAP = 3  # between a table's columns
_WIDEST_COLUMN = 30  # a wider one may wrap
_HEADER_WIDTHS = (24, 13, 10, 7)  # each is tried if the one before leaves too little room


class _TrimmedStream:
    """Drops the spaces that Rich pads each line with, which clutter a file or a pasted result."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return self._stream.write(re.sub(r"(?<! ) +\n", "\n", text))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def console(stream: TextIO) -> Console:
    return Console(file=cast(TextIO, _TrimmedStream(stream)), width=None if stream.isatty() else _PIPE_WIDTH)


def print_blocks(blocks: Iterable[b.Block], out: Console | None = None) -> None:
    """Prints to standard output by default, with a blank line before each block that stands alone."""
    out, previous = out or console(sys.stdout), None
    for block in b.blocks_to_write(blocks, without=(b.Tiles, Plot, b.Drawing), is_brief=True):
        is_indented_table = isinstance(block, Table) and block.indent
        follows_alert = isinstance(block, b.Alert) and isinstance(previous, b.Alert)
        is_attached = isinstance(block, b.TextLine | b.Excerpt) or is_indented_table or follows_alert
        if previous is not None and (isinstance(previous, b.Section) or not is_attached):
            out.print()
        _print_block(out, block)
        previous = block


def _print_block(out: Console, block: b.Block) -> None:
    match block:
        case b.Section(title, blocks):
            if title:
                out.print(plain(title, "bold"))
            print_blocks(blocks, out)
        case b.Facts(pairs):
            out.print(_labelled(pairs))
        case b.Bullets(texts):
            out.print(_labelled((("-", text) for text in texts), gap=1))
        case Table():
            block = block.with_text_bars(out.options.ascii_only)
            for index, table in enumerate(_tables(block, out.width - block.indent)):
                out.print(Padding(table, (min(index, 1), 0, 0, block.indent), expand=False))
            if block.caption:
                out.print(plain(block.caption, "dim"))
        case b.Card(name, tags, says, pairs):
            out.print(plain(name, "bold cyan") + plain(f"  {', '.join(tags)}"))
            for part in (plain(says), _labelled(pairs)):
                out.print(Padding(part, (0, 0, 0, 2), expand=False))
        case b.TextLine(parts, indent, hang, wraps):
            text, room = Text.assemble(*map(plain, parts)), max(out.width - indent - hang, _LEAST_WIDTH)
            for index, line in enumerate(text.wrap(out, room, overflow="fold") if wraps else [text]):
                line.rstrip()
                out.print(Text(" " * (indent + hang if index else indent)) + line, soft_wrap=True)
        case b.Alert(warning, is_severe):
            out.print(plain(warning, "bold red" if is_severe else "yellow"))
        case b.Excerpt():
            out.print(_underlined(block, out.width), soft_wrap=True)
        case Span(about=About(command=str(command))):
            out.print(plain(f"{block} To see why:"))
            out.print(plain(f"  {command}"), soft_wrap=True)
        case _:
            out.print(plain(block, "bold" if isinstance(block, b.Headline) else ""))


def plain(text: object, style: str = "") -> Text:
    return Text.styled(printable(str(text)), text.style if isinstance(text, Span) else style)


def _labelled(pairs: Iterable[tuple[str, str]], gap: int = 2) -> RichTable:
    """Labels on the left, and text that wraps beside them."""
    grid = RichTable.grid(padding=(0, gap))
    grid.add_column(style="bold", no_wrap=True)
    grid.add_column(overflow="fold")
    for label, text in pairs:
        grid.add_row(plain(label), plain(text))
    return grid


def _tables(block: Table, width: int) -> Iterator[RichTable]:
    """A figure is never broken over lines: columns that do not fit continue in another table."""
    rows = [[cell.text for cell in row] or [""] * len(block.columns) for row in block.rows]
    left = block.label_count
    for header_width in _HEADER_WIDTHS:
        headers = [_wrap_header(header, header_width) for header in block.headers]
        widths = [_width(column) for column in zip(headers, *rows, strict=True)]
        limits = (column.wraps_at or _WIDEST_COLUMN for column in block.columns)
        needs = [min(*pair, _WIDEST_COLUMN) + _GAP for pair in zip(widths, limits, strict=True)]
        text_width = sum(min(need, _WIDEST_COLUMN) for need in needs[:left])
        room = width + _GAP - min(text_width, width // 2)  # past half of the width, the text wraps
        if sum(needs[left:]) <= room:
            break
    groups: list[list[int]] = [[]]
    for column in range(left, len(headers)):
        if groups[-1] and sum(needs[at] for at in (*groups[-1], column)) > room:
            groups.append([])
        groups[-1].append(column)
    for group in groups:
        table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for header in headers[:left]:
            table.add_column(plain(header), overflow="fold")
        for column in group:
            is_narrow, is_prose = widths[column] + _GAP <= needs[column], block.columns[column].wraps_at
            table.add_column(
                plain(headers[column]),
                justify="left" if is_prose else "right",
                overflow="fold",
                no_wrap=is_narrow,
            )
        for row in rows:
            table.add_row(*(plain(row[column]) for column in (*range(left), *group)))
        yield table


def _width(column: Sequence[str]) -> int:
    return max(cell_len(line) for cell in column for line in printable(cell).split("\n"))


def _wrap_header(header: str, width: int) -> str:
    """Breaks between words, a SPEC's terms or a path's folders, but not inside $/MWh."""
    lines = []
    for line in header.split("\n"):
        lines.append("")
        for word in re.split(r"(?<!\$)(?=[ +/\\])", line):
            if lines[-1] and len(lines[-1] + word) > width:
                lines.append("")
            lines[-1] = (lines[-1] + word).lstrip()
    return "\n".join(part for line in lines for part in chop_cells(line, _WIDEST_COLUMN) or [""])


def _underlined(excerpt: b.Excerpt, width: int) -> Text:
    """The line, cut to the width around the underlined part, with carets below."""
    line, start, margin = excerpt.line, excerpt.start, f"{excerpt.number:>5} | "
    room = max(width - len(margin), _LEAST_WIDTH)
    if len(line) > room and start > room // 2:
        cut = min(start - room // 2, len(line) - room) + 3
        line, start = "..." + line[cut:], start - cut + 3
    shown = plain(line if len(line) <= room else line[: room - 3] + "...")
    carets = " " * plain(line[:start]).cell_len + "^" * min(excerpt.length, max(room - start, 1))
    blank_margin = "| ".rjust(len(margin))
    return Text.assemble((margin, "dim"), shown, "\n", (blank_margin, "dim"), (carets, excerpt.style))
