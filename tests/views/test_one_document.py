"""A document is composed once, so every format gives the same figures."""

import html
import io
import shutil
from datetime import UTC, date, datetime
from pathlib import Path

import docx
import openpyxl
import pytest

import rdpa
from rdpa.common.errors import SourceLocation
from rdpa.common.wording import rough_dollars
from rdpa.views.kit import blocks as b
from rdpa.views.kit import tables as t
from rdpa.views.kit.about import About, Span
from rdpa.views.kit.markdown import to_markdown
from rdpa.views.kit.page import to_notebook, to_page
from rdpa.views.kit.terminal import console, print_blocks
from rdpa.views.kit.word import to_word
from rdpa.views.kit.workbook import write_workbook
from support.cli import rdpa_command
from support.drafts import draft, save
from support.study import every, voll_of, write_runs
from support.workbooks import words

NOON = datetime(2026, 8, 12, 17, tzinfo=UTC)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def word_text(data):
    document = docx.Document(io.BytesIO(data))
    cells = (cell for table in document.tables for row in table.rows for cell in row.cells)
    return " ".join(part.text for part in (*document.paragraphs, *cells))


def terminal_text(blocks):
    print_blocks(blocks, console(stream := io.StringIO()))
    return stream.getvalue()


def written(*blocks):
    document = b.Document("test", "A title", blocks)
    write_workbook(Path("a.xlsx"), document)
    return {
        "terminal": terminal_text(blocks),
        "workbook": words(*openpyxl.load_workbook("a.xlsx")),
        "page": to_page(document),
        "notebook": to_notebook(blocks),
        "markdown": to_markdown(document).replace("\\", ""),
        "word": word_text(to_word(document)),
    }


@pytest.mark.slow
def test_one_replay_has_one_headline_everywhere():
    """Adders of $3, $6 and $9 on 5,000 MW for 5 minutes each are $7,500. A VOLL of $74 leaves 3, 4 and 4."""
    headline = (
        "Under the rules in force, the energy adder totals $7,500 over all Load, at a mean of $6.00/MWh. "
        "Under the rules in force plus NPRR9999, the total falls by $2,917 (38.9%), to $4,583."
    )
    files = write_runs(Path("reports"), dict(zip(every(5, "2026-08-12T12:00", 3), (3, 6, 9), strict=True)))
    mine = save(draft(voll_of(74), id="nprr9999"), "mine.yaml")
    replay = rdpa_command(
        "replay", *files, "--rules=in-force", f"--rules=+{mine}", "--out=out", "--xlsx=a.xlsx"
    )
    review = rdpa_command(
        "review", mine, "--study=out", "--html=a.html", "--docx=a.docx", "--format=markdown"
    )
    shown = {
        "terminal": replay.words,
        "page": html.unescape(Path("out/report.html").read_text(encoding="utf-8")),
        "workbook": words(openpyxl.load_workbook("a.xlsx")["Summary"]),
        "review": review.out.replace("\\", ""),
        "review's page": html.unescape(Path("a.html").read_text(encoding="utf-8")),
        "review in Word": word_text(Path("a.docx").read_bytes()),
    }
    assert [name for name, text in shown.items() if headline not in text] == []


@pytest.mark.parametrize(
    ("cell_format", "value", "text"),
    [
        (t.CENTS, 1234.505, "1,234.51"),
        (t.CHANGE, 2.0, "+2.00"),
        (t.DOLLAR_CHANGE.starred(), -1250.4, "-$1,250*"),
        (t.CENTS.keeping_small("MW"), 0.00003167, "0.00003167"),
    ],
)
def test_a_number_is_text_in_each_format_but_stays_a_number_in_excel(cell_format, value, text):
    formats = written(t.Table(["Name", t.Column("Figure", cell_format)], [["row", value]]))
    assert [name for name, shown in formats.items() if text not in shown] == ["workbook"]
    assert ("row", value) in [row[:2] for row in openpyxl.load_workbook("a.xlsx")["Summary"].values]


def test_only_the_brief_formats_leave_out_detail_and_cut_a_list_at_eight():
    notes = b.Bullets([f"note{number}." for number in range(10)], all_in="notes.csv")
    for name, shown in written(
        b.Detail(lambda: ["fine print"]), notes, b.Section("Empty", [b.Bullets([])])
    ).items():
        is_brief = name in ("terminal", "workbook")
        assert ("fine print" in shown, "note9." in shown) == (not is_brief, not is_brief), name
        assert ("2 more are in notes.csv" in shown) == is_brief and "note7." in shown and "Empty" not in shown


def test_the_terminal_never_works_out_a_detail():
    assert terminal_text(["shown", b.Detail(lambda: 1 / 0)]) == "shown\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("axis", "points", "end"),
    [(t.TEXT, ["a"], None), (t.MONTH, [date(2026, 8, 1)], None), (t.TIME, [NOON], None), (t.PLAIN, [0], 5)],
)
def test_a_plot_is_drawn_on_a_page_in_word_and_in_excel(axis, points, end):
    plot = t.Plot("Adders", "$/MWh", t.Column("At", axis), points, [t.Series("ours", [3.0])], end=end)
    assert ">ours</text>" in written(plot)["page"]
    assert len(openpyxl.load_workbook("a.xlsx")["Summary"]._charts) == 1
    assert len(docx.Document(io.BytesIO(to_word(b.Document("test", "", [plot])))).inline_shapes) == 1


def test_a_page_says_what_a_block_is_about_and_names_no_folder():
    about = About("cap", SourceLocation('/private/a"b.yaml', 7), NOON, "+mine")
    blocks = [
        b.Card("cap", [], "", [], about),
        b.Bullets([Span("a", about=about)]),
        t.Table(["A"], [[t.Cell("a", about=about)]]),
    ]
    attributes = 'data-node="cap" data-file="a&#34;b.yaml" data-line="7" '
    attributes += 'data-run="2026-08-12T17:00:00+00:00" data-rules="+mine"'
    assert to_notebook(blocks).count(attributes) == 3


def test_a_comparisons_cause_carries_its_node_and_line():
    page = rdpa.compare("example:load-shed", ["rtc-b", "nprr1311"])._repr_html_()
    lines = (
        (Path(rdpa.ruleset("nprr1311").library.revisions["nprr1311"].document.file)).read_text().splitlines()
    )
    line = next(number for number, text in enumerate(lines, 1) if text.strip() == "load_shed_service_price:")
    assert f'data-node="load_shed_service_price" data-file="nprr1311.yaml" data-line="{line}"' in page


@pytest.mark.parametrize(
    ("amount", "text"),
    [
        (1_040_000, "about +$1.0 million"),
        (-372e6, "about -$370 million"),
        (996e6, "about +$1.0 billion"),
        (3_749, "about +$3,700"),
        (0.2, "$0"),
    ],
)
def test_rough_dollars_have_two_figures(amount, text):
    assert rough_dollars(amount, signed=True) == text


def test_a_notebook_shows_a_replay_whose_folder_has_gone():
    study = rdpa.replay(write_runs(Path("reports"), {"2026-08-12T12:00": 3}))
    shutil.rmtree(study.folder)
    assert "the energy adder totals $1,250 over all Load" in study._repr_html_()
