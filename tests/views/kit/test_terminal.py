import io

from rich.console import Console

from rdpa.views.kit.about import Span
from rdpa.views.kit.blocks import Facts, Section, TextLine
from rdpa.views.kit.tables import Table, number_columns
from rdpa.views.kit.terminal import console, print_blocks


class Terminal(io.StringIO):
    def isatty(self):
        return True


def printed(blocks, stream):
    print_blocks(blocks, console(stream))
    return stream.getvalue()


def test_a_wide_table_goes_on_below_and_no_figure_is_broken():
    figures = [f"{number}1,000.00" for number in range(1, 13)]
    out = Console(file=io.StringIO(), width=60)
    print_blocks(
        [Table(["", *number_columns(*["+nprr1315-companion+nprr904"] * 12)], [["Adder", *figures]])], out
    )
    assert [word for word in out.file.getvalue().split() if word[0].isdigit()] == figures


def test_long_text_in_a_column_of_figures_wraps_and_is_not_cut():
    names = [f"UNIT_{number}" for number in range(60)]
    table = Table(["", *number_columns("Expected")], [["steps.relaxed", " ".join(names)]])
    assert [word for word in printed([table], io.StringIO()).split() if "UNIT" in word] == names


def test_blocks_are_set_apart_but_for_text_lines_and_no_line_ends_in_a_blank():
    facts = Facts([("Rules", "a"), ("Set", "much longer")])
    blocks = [
        facts,
        TextLine(["under"], 2),
        Section("Empty", []),
        Section("Title", ["in"]),
        TextLine(["after"]),
    ]
    assert printed(blocks, io.StringIO()) == "Rules  a\nSet    much longer\n  under\n\nTitle\nin\n\nafter\n"


def test_only_a_terminal_gets_colour_and_its_own_width(monkeypatch):
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "30")
    blocks = [Span("word " * 9 + "end", "red")]
    assert printed(blocks, io.StringIO()) == "word " * 9 + "end\n"
    assert [line.count("\x1b[31m") for line in printed(blocks, Terminal()).splitlines()] == [1, 1]
