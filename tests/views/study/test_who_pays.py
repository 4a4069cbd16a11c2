"""What a replay and its review say of who pays and who is paid. `support.parties` has the arithmetic."""

import html
import json
from pathlib import Path

import docx
import jsonschema
import openpyxl
import pytest

import rdpa
from rdpa.views.kit.tables import WHOLE, Bars, Column, Table
from rdpa.views.notebook import notebook_html
from support.cli import ROOT, rdpa_command
from support.drafts import draft, save
from support.parties import GENCO, LCRA, RETAIL, SYSTEM, ercots, market, portfolio
from support.reports import saved
from support.study import every, published
from support.workbooks import column, drawn, records, the_chart, words

HERE, TIMES = Path("reports"), every(5, "2025-06-10T12:00", 3)
AT_30 = dict(zip(TIMES, (10, 40, 40), strict=True))
TOTALS = [f"--input={name}={value}" for name, value in SYSTEM.items()]
BOTH = ["--rules=in-force", f"--rules={LCRA}"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    HERE.mkdir()


def replay(*arguments, status=0):
    ran = rdpa_command("replay", *arguments, "--out=study")
    assert ran.status == status, ran.err
    schema = json.loads((ROOT / "schemas/replay-manifest.schema.json").read_text())
    jsonschema.validate(json.loads(Path("study/manifest.json").read_text()), schema)
    return ran


def own_files(*holdings):
    return ercots(HERE, AT_30), portfolio(HERE, TIMES[:1], *holdings)


def test_text_bars_are_to_scale_on_both_sides():
    bars = Bars(1, [100, 25, 0.1, 0, -55], ("Loses", "Gains"))
    table = Table([Column("Row", WHOLE)], [[number] for number in range(5)], bars=bars)
    drawn_bars = [row[1:] for row in table.with_text_bars(is_ascii=True).texts]
    assert drawn_bars == [["", "#" * 10], ["", "##:"], ["", ":"], ["", ""], [":#####", ""]]


@pytest.mark.slow
def test_every_format_says_who_gains_and_who_loses_though_no_price_moves():
    sentences = (
        "load gains $40,500.00; CCGT90 resources lose $37,500.00 and PWRSTR resources lose $3,000.00. "
        "Of the QSEs, GAS loses most, $37,500.00 (headroom estimated"
    )
    printed = replay(*market(HERE, AT_30), *BOTH, "--xlsx=a.xlsx")
    review = rdpa_command(
        "review", LCRA[1:], "--study=study", "--html=a.html", "--docx=a.docx", "--format=markdown"
    )
    book, word = openpyxl.load_workbook("a.xlsx"), docx.Document("a.docx")
    shown = {
        "terminal": printed.words,
        "page": html.unescape(Path("study/report.html").read_text(encoding="utf-8")),
        "workbook": words(book["Summary"]),
        "notebook": notebook_html(rdpa.replay(HERE, ["in-force", LCRA], out="again")),
        "review's summary": review.out.replace("\\", "").partition("## Redline")[0],
        "review's page": html.unescape(Path("a.html").read_text(encoding="utf-8")),
        "review in Word": " ".join(paragraph.text for paragraph in word.paragraphs),
    }
    assert [name for name, text in shown.items() if sentences not in text or "does not change" in text] == []
    assert "(load) gains $40,500.00 " + "█" * 10 in printed.words and "█" * 10 in review.out
    assert printed.words.count("The disclosure shows no") == 1 and "Settlement values" not in printed.words
    assert the_chart(book).barDir == "bar" and len(word.inline_shapes) == 2
    assert drawn(book) == {"gains": [40500, None, None], "loses": [None, -3000, -37500]}
    assert column(book["QSEs ranked"], "Change in net ($)")[:3] == [-40500, 3000, 37500]
    assert "Settlement values" not in book.sheetnames


@pytest.mark.slow
def test_a_portfolio_leads_and_its_workbook_has_each_interval_beside_the_adder():
    printed = replay(*own_files(GENCO, RETAIL), *TOTALS, "--xlsx=a.xlsx").words
    assert (
        0 < printed.index("GENCO is paid $1,200.00 and RETAIL is charged $300.00.") < printed.index("totals")
    )
    assert "GENCO -$600.00 -$600.00 $0.00 paid $1,200.00" in printed
    book = openpyxl.load_workbook("a.xlsx")
    headers = ("QSE", "Energy adder ($/MWh)", "Energy ($)", "Headroom ($)", "Uplift ($)", "Net ($)")
    rows = [[row[header] for header in headers] for row in records(book.worksheets[1])]
    assert rows == [["GENCO", 30, -600, -600, 0, -1200], ["RETAIL", 30, 0, 0, 300, 300]]
    assert (
        column(book["Amounts by day"], "Net ($)")
        == column(book["Amounts by month"], "Net ($)")
        == [-1200, 300]
    )


@pytest.mark.slow
def test_a_net_says_that_it_leaves_out_an_unknown_uplift():
    printed = replay(*own_files(GENCO, RETAIL | {"bought_mw": 400}), *BOTH).words
    assert "RETAIL is charged $3,000.00 (uplift unknown)" in printed and "GENCO loses $600.00" in printed
    assert "the net leaves it out: uplift in 1 interval" in printed


@pytest.mark.slow
def test_a_portfolio_that_covers_part_of_the_replay_says_so():
    adders = ercots(HERE, dict.fromkeys(every(5, "2025-06-10T12:00", 9), 30))
    printed = replay(adders, portfolio(HERE, TIMES[:1], GENCO)).words
    assert "GENCO is paid $1,200.00. The portfolio's figures cover 1 of the replay's 3 intervals." in printed


@pytest.mark.slow
def test_names_stay_text():
    names = ["007", "<b>", "=x", "NA"]
    holdings = (GENCO | {"qse": name} for name in names)
    printed = replay(*own_files(*holdings), *BOTH, "--xlsx=a.xlsx").words
    book, page = openpyxl.load_workbook("a.xlsx"), Path("study/report.html").read_text(encoding="utf-8")
    assert all(f"{name} loses $600.00" in printed for name in names) and "<td>&lt;b&gt;</td>" in page
    for sheet in ("Portfolio amounts", "QSEs ranked"):
        assert sorted(set(column(book[sheet], "QSE"))) == names
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


@pytest.mark.slow
def test_a_sum_that_leaves_out_a_failed_run_says_so():
    adder_at = dict.fromkeys(every(5, "2025-06-10T12:00", 6), 2)
    printed = replay(*market(HERE, adder_at, broken=TIMES[:1]), *BOTH, status=1).words
    assert "The comparison leaves out 1 interval with a failed run." in printed
    assert "CELLS loses $200.00*" in printed


@pytest.mark.slow
def test_the_disclosure_has_a_short_section_under_one_spec_and_none_if_all_is_0():
    assert "PWRSTR $0.00 -$3,000.00 $0.00 paid $3,000.00" in replay(*market(HERE, AT_30)).words
    assert "who is paid" not in replay(*market(HERE, dict.fromkeys(TIMES, 0))).words


@pytest.mark.slow
def test_dollars_are_rough_where_the_replay_is_far_from_ercots():
    files = market(HERE, AT_30)
    saved(HERE, "adders.csv", [published(time, 300, RTDERS=3100) for time in TIMES])
    printed = replay(*files, *BOTH).words
    assert "load gains about $42,000" in printed and "loses about $3,100" in printed  # 1,350 and 100 x $31
    assert "41,850" not in printed


@pytest.mark.slow
def test_types_are_not_shown_if_a_draft_changes_only_the_amounts_by_qse():
    node = "{cite: '1', says: A test., value: adder_on_energy * 0, report: true, amount: headroom}"
    mine = save(
        draft(f"replace:\n  settlement:\n    adder_on_headroom: {node}\n", extends="nprr1081"), "mine.yaml"
    )
    printed = replay(*market(HERE, AT_30), "--rules=in-force", f"--rules=+{mine}").words
    assert "Resource types are not shown" in printed and "PWRSTR" not in printed
    assert "CELLS loses $3,000.00" in printed


@pytest.mark.slow
def test_the_published_basis_says_how_to_get_amounts():
    offers, adders = market(HERE, AT_30)
    assert "with --basis model" in replay(offers, adders, "--basis=published").words
    assert "who is paid" not in replay(adders).words
    printed = replay(adders, *BOTH).words
    assert "add a portfolio table" in printed and "does not change" not in printed
    assert "The backcast has no amounts by QSE" in rdpa_command("review", LCRA[1:], "--study=study").words


@pytest.mark.slow
def test_with_no_replay_a_review_says_who_gains_in_an_example():
    summary = rdpa_command("review", LCRA[1:]).words.replace("\\", "").partition("## Redline")[0]
    assert "which is made up, GENCO loses $600.00 and RETAIL gains $300.00" in summary
