"""The console, and the pieces that terminal views share. Users' text is never read as markup."""

import re
import sys
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.segment import Segment
from rich.table import Table
from rich.text import Text

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_WIDTH_OF_A_PIPE = 120


def printable(text: str) -> str:
    """Shows a control character, which could otherwise redraw the screen, as its escape."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)


def plain(text: object, style: str = "") -> Text:
    return text if isinstance(text, Text) else Text(printable(str(text)), style)


class _TrimmedConsole(Console):
    """Drops the spaces that Rich pads each line with, which clutter a file or a pasted result."""

    def _render_buffer(self, buffer: Iterable[Segment]) -> str:
        return re.sub(r"(?<! ) +\n", "\n", super()._render_buffer(buffer))


def console(stderr: bool = False) -> Console:
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _WIDTH_OF_A_PIPE
    return _TrimmedConsole(stderr=stderr, width=width, markup=False, highlight=False, emoji=False)


def table(headers: Iterable[str], rows: Iterable[Iterable[object]], left: int = 1) -> Table:
    """The first `left` columns are text, and the rest figures."""
    built = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, header in enumerate(headers):
        built.add_column(plain(header), justify="left" if index < left else "right", overflow="fold")
    for row in rows:
        built.add_row(*map(plain, row))
    return built


def labelled(rows: Iterable[tuple[object, object]], gap: int = 2) -> Table:
    """Labels on the left, and text that wraps beside them."""
    grid = Table.grid(padding=(0, gap))
    grid.add_column(style="bold", no_wrap=True)
    grid.add_column(overflow="fold")
    for label, text in rows:
        grid.add_row(plain(label), plain(text))
    return grid


def print_notes(out: Console, notes: Iterable[str], title: str = "Notes") -> None:
    if bullets := [("-", note) for note in notes]:
        out.print("", plain(title, "bold"), labelled(bullets, gap=1), sep="\n")
