from support.browser import needs_chromium, open_page
from support.cli import ROOT, rdpa_command
from support.drafts import LARGE_LOAD, replacing, write_draft

SECTIONS = [
    "Status",
    "The steps that it reaches",
    "Redline against nprr1311",
    "Findings",
    "Clashes",
    "Readings",
]
SECTIONS += ["Examples and coverage", "Price effects", "Witness"]
BOXES = """[...document.querySelectorAll('svg a')].map(link => {
  const [name, detail] = link.querySelectorAll('text');
  const box = link.querySelector('rect').getBoundingClientRect();
  const widths = [name, detail].map(text => text.getBoundingClientRect().width);
  return {name: name.textContent, detail: detail.textContent, fits: Math.max(...widths) <= box.width,
          pixels: name.getAttribute('font-size') * name.getScreenCTM().a,
          text: document.querySelector(link.getAttribute('href'))?.innerText};
})"""


def test_markdown_has_every_section_and_the_redline():
    text = rdpa_command("review", "nprr1307").out
    assert [line[3:] for line in text.splitlines() if line.startswith("## ")][: len(SECTIONS)] == SECTIONS
    assert "| nprr1307 | approved |" in text
    assert "-     permits: load_shed_before_contingency = false\n" in text
    assert "RHours table" in text
    assert "kind: precontingency_load_shed" in text
    assert str(ROOT) not in text


def test_a_draft_on_another_base_with_what_its_switch_is_worth(tmp_path):
    reading = "{cite: '1', says: Which., if_false: All., if_true: Half.}"
    body = LARGE_LOAD.replace("add:\n", f"add:\n  readings:\n    halved: {reading}\n")
    draft = write_draft(
        tmp_path, body.replace("sum(large_load.mw)", "sum(large_load.mw) / (2 if halved else 1)")
    )
    data = rdpa_command("review", f"nprr1238+{draft}", "--format", "json").json
    assert (data["format"], data["before"]["spec"], data["revisions"]) == (1, "nprr1238", ["draft"])
    # 100 MW at a cent each, and half of that on the other reading.
    moved = {effect["case"]: effect["differences"][0] for effect in data["effects"] if effect["differences"]}
    assert moved == {"draft, example 1": {"figure": "adders.energy", "before": 0, "after": 1}}
    (worth,) = data["readings"][0]["effects"]
    assert worth["differences"][0] == {"figure": "adders.energy", "before": 1, "after": 0.5}


def test_a_clash_and_a_failed_example_are_shown(tmp_path):
    clash = replacing("steps", "widened_clrs", "joins: widened, value: false")
    text = rdpa_command("review", write_draft(tmp_path, clash + LARGE_LOAD.replace("1.00", "2.00"))).out
    assert (
        "nprr1188 replaces 'widened_clrs' too" in text.partition("## Clashes")[2].partition("## Readings")[0]
    )
    assert "FAIL: adders.energy is 1.0, not 2.0" in text


def test_a_date_stands_for_its_newest_revision_with_no_change_of_parameters():
    data = rdpa_command("review", "2021-02-16", "--format", "json").json
    assert data["revisions"] == ["puct-51617"]
    assert {change["name"] for change in data["changes"]} == {"firm_load_shed", "add_firm_load_shed"}


def test_rules_with_no_base_are_refused():
    ran = rdpa_command("review", "nprr626")
    assert ran.status == 2
    assert "no base" in ran.err


@needs_chromium
def test_the_page_works_offline_and_its_dag_is_legible_and_linked(tmp_path):
    assert rdpa_command("review", "nprr904", "--html", tmp_path / "review.html").status == 0
    page = open_page(tmp_path / "review.html", script=BOXES, screenshot=tmp_path / "review.png")
    assert (page.errors, page.requests) == ([], [])
    assert page.width <= 1200
    assert len(page.ids) == len(set(page.ids))
    assert [section for section in SECTIONS if f"\n{section}\n" not in page.text] == []
    for box in page.value:
        assert box["fits"]
        assert box["pixels"] >= 11
        assert box["name"] in box["text"]
    details = {box["name"]: box["detail"] for box in page.value}
    assert details["tie_room"] == "added: 6.5.7.3.1(2)(i)"
    assert details["generator_limit_test"] == "changed: 6.5.7.3.1(2)(c)"


def test_an_authors_words_stay_text(tmp_path):
    words = "<img src=x> | [a](b)"
    body = LARGE_LOAD.replace("It is served.", f"'{words} ```'").replace(
        "100 MW at a cent each", f"'{words}'"
    )
    draft, page = write_draft(tmp_path, body, title=f"'{words}'"), tmp_path / "review.html"
    text = rdpa_command("review", draft, "--html", page, "--format", "markdown").out
    assert "<img" not in page.read_text(encoding="utf-8")
    assert r"| 1 | \<img src=x\> \| \[a\](b) | pass |" in text
    assert f"````diff\n+ {words} ```\n" in text
