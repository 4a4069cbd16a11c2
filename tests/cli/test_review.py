import re

import docx
import pytest

from support.browser import needs_chromium, open_page
from support.cli import ROOT, rdpa_command
from support.drafts import GRID, LARGE_LOAD, draft, nodes, replacing, write_draft

SECTIONS = ["Summary", "Redline", "Examples", "Price effects", "Findings", "Readings", "Appendix"]
BOXES = """[...document.querySelectorAll('svg a')].map(link => {
  const [name, detail] = link.querySelectorAll('text');
  const box = link.querySelector('rect').getBoundingClientRect();
  const widths = [name, detail].map(text => text.getBoundingClientRect().width);
  return {name: name.textContent, detail: detail.textContent, fits: Math.max(...widths) <= box.width,
          pixels: name.getAttribute('font-size') * name.getScreenCTM().a,
          text: document.querySelector(link.getAttribute('href'))?.innerText};
})"""


def section(text, title):
    return text.partition(f"\n## {title}\n")[2].partition("\n## ")[0].replace("\\", "")


@pytest.mark.slow
def test_every_form_has_the_same_headings_and_the_plain_sentences_first(tmp_path):
    page, word = tmp_path / "a.html", tmp_path / "a.docx"
    text = rdpa_command("review", "nprr1307", "--html", page, "--docx", word, "--format", "markdown").out
    assert re.findall("^## (.*)", text, re.MULTILINE) == SECTIONS
    assert re.findall("<h2>(.*)</h2>", page.read_text(encoding="utf-8")) == SECTIONS
    assert [
        each.text for each in docx.Document(word).paragraphs if each.style.name == "Heading 1"
    ] == SECTIONS
    summary = section(text, "Summary")
    assert "adds 3 provisions and changes 1, in Section 2.1 and Section 6.5.7.3.1(1)(j), (2)(h)." in summary
    assert "It is approved. No effective date is on file." in summary
    assert "Not confirmed: NPRR1307 has since been approved" in summary
    assert "synthetic" in summary and "no backcast" in summary
    assert not re.search("_|sha256", summary)
    assert "-     permits: load_shed_before_contingency = false\n" in section(text, "Redline")
    # 100 MW at a cent each, on a lambda of 20 + 5,000 cents.
    examples = section(text, "Examples")
    assert "100 MW of precontingency load shed" in examples and "GTBD 5,000 MW" in examples
    assert "| Energy adder ($/MWh) | 0.00 | 1.00 | 1.00 |" in examples
    assert "| Energy price ($/MWh) | 70.00 | 71.00 |" in examples
    assert "the table that defines RHours" in section(text, "Findings")
    assert "negative_adders" in section(text, "Appendix") and "sha256" in section(text, "Appendix")
    assert str(ROOT) not in text


@pytest.mark.slow
def test_a_changed_parameter_that_no_price_reads(tmp_path):
    folder = tmp_path / "my rules"
    folder.mkdir()
    (folder / "base.yaml").write_text(
        draft(nodes("add", "parameters", spare="value: 5\nunit: MW"), id="base")
    )
    body = "effective: 2027-06-01\n" + nodes("replace", "parameters", spare="value: 7\nunit: MW")
    (folder / "mine.yaml").write_text(draft(body, status="tabled", extends="base.yaml"))
    text = rdpa_command(
        "review", folder / "mine.yaml", "--html", tmp_path / "a.html", "--format", "markdown"
    ).out
    summary = section(text, "Summary")
    assert "6.5.7.3.1(2)(z), changed from 5 MW to 7 MW: So." in summary
    assert "It is tabled, and has not been approved. The proposed effective date is 2027-06-01." in summary
    assert "No price moves" in summary and "no price depends on what it changes" in summary
    assert "From mine.yaml" in summary and "base, with base.yaml" in summary
    assert "my rules" not in text + (tmp_path / "a.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_change_that_a_case_cannot_show_is_said_to_be_unmeasured():
    assert "4.4.9.4.1(1)(e)(iii) is not measured" in section(
        rdpa_command("review", "nprr1279").out, "Summary"
    )


@pytest.mark.slow
def test_a_draft_on_another_base_with_what_its_switch_is_worth(tmp_path):
    reading = "{cite: '1', says: Which., if_false: All., if_true: Half.}"
    body = LARGE_LOAD.replace("add:\n", f"add:\n  readings:\n    halved: {reading}\n")
    path = write_draft(
        tmp_path, body.replace("sum(large_load.mw)", "sum(large_load.mw) / (2 if halved else 1)")
    )
    data = rdpa_command("review", f"nprr1238+{path}", "--format", "json").json
    assert (data["format"], data["before"]["spec"], data["revisions"]) == (1, "nprr1238", ["draft"])
    # 100 MW at a cent each, and half of that on the other reading.
    moved = {effect["case"]: effect["differences"][0] for effect in data["effects"] if effect["differences"]}
    assert moved == {"draft, example 1": {"figure": "adders.energy", "before": 0, "after": 1}}
    (worth,) = data["readings"][0]["effects"]
    assert worth["differences"][0] == {"figure": "adders.energy", "before": 1, "after": 0.5}
    assert data["backcast"] is None


@pytest.mark.slow
def test_a_clash_and_a_failed_example_are_shown(tmp_path):
    clash = replacing("steps", "widened_clrs", "joins: widened, value: false")
    text = rdpa_command("review", write_draft(tmp_path, clash + LARGE_LOAD.replace("1.00", "2.00"))).out
    assert "nprr1188 replaces 'widened_clrs' too" in section(text, "Findings")
    assert "This example fails: energy adder is 1, not 2." in section(text, "Examples")
    alerts = section(text, "Summary").partition("###")[0]
    assert "fails its check" in alerts and "1 of its 1 example fails" in alerts
    assert tmp_path.name not in text


@pytest.mark.slow
def test_a_date_stands_for_its_newest_revision_with_no_change_of_parameters():
    data = rdpa_command("review", "2021-02-16", "--format", "json").json
    assert data["revisions"] == ["puct-51617"]
    assert {change["name"] for change in data["changes"]} == {
        "firm_load_shed",
        "add_firm_load_shed",
        "recalled_shed_note",
    }


def test_rules_with_no_base_are_refused():
    ran = rdpa_command("review", "nprr626")
    assert ran.status == 2
    assert "no base" in ran.err


@needs_chromium
@pytest.mark.slow
def test_the_page_works_offline_and_its_dag_is_legible_and_linked(tmp_path):
    assert rdpa_command("review", "nprr904", "--html", tmp_path / "review.html").status == 0
    page = open_page(tmp_path / "review.html", script=BOXES, screenshot=tmp_path / "review.png")
    assert (page.errors, page.requests) == ([], [])
    assert page.width <= 1200
    assert len(page.ids) == len(set(page.ids))
    assert [title for title in SECTIONS if f"\n{title}\n" not in page.text] == []
    for box in page.value:
        assert box["fits"]
        assert box["pixels"] >= 11
        assert box["name"] in box["text"]
    details = {box["name"]: box["detail"] for box in page.value}
    assert details["tie_room"] == "added: 6.5.7.3.1(2)(i)"
    assert details["generator_limit_test"] == "changed: 6.5.7.3.1(2)(c)"


@pytest.mark.slow
def test_an_authors_words_stay_text(tmp_path):
    words = "<img src=x> | [a](b)"
    body = LARGE_LOAD.replace("It is served.", f"'{words} ```'").replace(
        "100 MW at a cent each", f"'{words}'"
    )
    path, page = write_draft(tmp_path, body, title=f"'{words}'"), tmp_path / "review.html"
    text = rdpa_command("review", path, "--html", page, "--format", "markdown").out
    assert "<img" not in page.read_text(encoding="utf-8")
    assert r"### Example 1: \<img src=x\> \| \[a\](b)" in text
    assert f"````diff\n+ {words} ```\n" in text


@pytest.mark.slow
def test_a_case_from_a_file_is_named_and_not_called_synthetic(tmp_path):
    (tmp_path / "august.yaml").write_text(f"{{format: 1, {GRID}}}")
    body = LARGE_LOAD + "  - {name: A real run, case: august.yaml, expect: {adders.energy: 0}}\n"
    text = rdpa_command("review", write_draft(tmp_path, body)).out
    assert "synthetic, apart from august.yaml" in section(text, "Summary")
    assert "synthetic" not in section(text, "Examples") and " all synthetic" not in text
