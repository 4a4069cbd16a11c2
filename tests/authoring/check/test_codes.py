"""Each error code of docs/checking.md, on a broken draft."""

import re

import pytest

from support.cli import ROOT, rdpa_command
from support.drafts import GRID, draft, draft_adding, nodes, run_json, save

OUT_OF_ORDER = "unit: h\nvalues: [{value: 1}, {from: 2027-01-01, value: 2}, {from: 2026-01-01, value: 3}]"
SIXTIETH = nodes(rate="value: 60 $/MWh * gtbd_mw", extra="add_to_gtbd: rate / voll") + (
    f"examples:\n- {{name: A, case: {{{GRID}}},\n  expect: {{steps.rate: 5000}}}}"
)
# The code, the draft, its line and column, and words of the message.
BROKEN = [
    ("unreadable", b"\x00\x01\x02\xff\x00", None, None, "UTF-8"),
    ("yaml-syntax", draft("add:\n\tsteps: 1"), 7, 1, "tabs"),
    ("duplicate-key", draft("title: Again"), 6, 1, "line 3"),
    ("limit", draft_adding("0" + " + 0" * 1100), 11, 20, "Split it"),
    ("newer-format", draft().replace("format: 1", "format: 2"), 1, 9, "Upgrade"),
    ("unknown-key", draft("replaces: {}"), 6, 1, "Did you mean 'replace'?"),
    ("missing-key", draft(nodes(extra="")), 8, 5, "add_to_gtbd"),
    ("missing-key", draft(status="in-force"), 4, 9, "effective"),
    (
        "missing-citation",
        draft_adding("0").replace("cite: 6.5.7.3.1(2)(z)", "mark: ercot"),
        8,
        5,
        "paragraph",
    ),
    ("bad-value", draft(status="drfat"), 4, 9, "Did you mean 'draft'?"),
    ("cut-text", draft_adding("0").replace("So.", "See Notice #12."), 10, 24, "loses '#12.'"),
    ("bad-example", draft(f"examples:\n- {{name: A, case: {{{GRID}}}}}"), 7, 3, "expect"),
    ("dollars-a-minute", draft(SIXTIETH), 18, 12, "is 300,000 $/h, and the example expects 5,000"),
    ("bad-example", draft(f"examples:\n- {{name: A, case: {{eea: 1, {GRID}}}, refused: x}}"), 7, 20, "eea"),
    ("bad-example", draft("examples:\n- {name: A, case: lost.yaml, refused: x}"), 7, 13, "lost.yaml"),
    ("bad-example", draft("examples: lost.yaml"), 6, 11, "no such file"),
    ("formula-syntax", draft_adding("min(gtbd_mw, 1,250 MW)"), 11, 33, "Write 1250"),
    ("unknown-name", draft(nodes(extra="note: {when: true, text: A, if_changed: [erz]}")), 8, 5, "'ers'"),
    ("unknown-name", draft_adding("2 * sum(erss.mw)"), 11, 28, "Did you mean 'ers.mw'?"),
    ("unknown-value", draft_adding("sum(hsl if status == 'ONRUK' else 0)"), 11, 41, "Did you mean 'ONRUC'?"),
    ("wrong-type", draft_adding("ers"), 11, 20, "sum(ers.mw)"),
    ("wrong-unit", draft_adding("min(sum(ers.mw), 500)"), 11, 37, "'500 MW'"),
    ("wrong-shape", draft_adding("ers.mw"), 11, 20, "sum("),
    ("wrong-clock", draft_adding("gtbd_mw * share_of_interval_in_eea"), 11, 30, "previous"),
    ("cycle", draft_adding("gtbd_adjustment"), 8, 5, "extra reads gtbd_adjustment reads extra"),
    ("cycle", draft(extends="mine"), 5, 10, "mine > mine"),
    ("unknown-revision", draft(extends="nprr1131"), 5, 10, "Did you mean"),
    ("unknown-revision", draft("drafted_on: rtc"), 6, 13, "Did you mean 'rtc-b'?"),
    ("unknown-node", draft("remove: [add_erss]"), 6, 10, "Did you mean 'add_ers'?"),
    ("unknown-node", draft("renumber: {add_erss: 1.2}"), 6, 12, "Did you mean 'add_ers'?"),
    ("duplicate-name", draft(nodes(add_ers="add_to_gtbd: 0")), 8, 5, "`replace`"),
    ("missing-output", draft(nodes(extra="add_to_gtbd: sum(ers.mw)"), extends=None), 1, 1, "extends"),
    ("overlapping-dates", draft(nodes("replace", "parameters", rhours=OUT_OF_ORDER)), 12, 58, "later `from`"),
    ("overlapping-dates", draft("effective: 2026-03-31"), 6, 12, "before nprr1311"),
    (
        "overlapping-dates",
        draft("effective: 2021-02-16", "mine", "approved", "puct-51617"),
        6,
        12,
        "outlasts",
    ),
    (
        "overlapping-dates",
        draft("effective: 2028-01-01", "mine", "approved", "nprr904"),
        6,
        12,
        "nprr904, which it extends, never is",
    ),
    (
        "overlapping-dates",
        draft(
            nodes("replace", wafp_basis_qualifies="value: true") + "effective: 2027-01-01", status="approved"
        ),
        *(8, 5, "nprr1279"),
    ),
    ("unused-category", draft(nodes(section="categories", cut="")), 8, 5, "sum(cut.mw)"),
    ("unread-step", draft(nodes(extra="value: sum(ers.mw)")), 8, 5, "changes no price"),
    ("base-changed", draft(extends="rtc-b"), 5, 10, "load_shed_service_price"),
    (
        "conflict",
        draft(nodes("replace", widened_clrs="joins: widened\nvalue: false")),
        8,
        5,
        "nprr1188.yaml:",
    ),
    (
        "stale-finding",
        draft("findings:\n- {code: unread-step, about: add_ers, says: So.}"),
        7,
        3,
        "no such flaw",
    ),
    ("unused-observation", draft("observed: {system_lambda: published.system_lambda}"), 6, 1, "no effect"),
    ("drafting", draft("findings:\n- {code: drafting, cite: 1.2(a), says: So.}"), 7, 3, "1.2(a)"),
]


@pytest.mark.parametrize(("code", "text", "line", "column", "words"), BROKEN, ids=[row[0] for row in BROKEN])
def test_a_broken_draft_gets_its_code_at_its_place(code, text, line, column, words):
    data = run_json("check", save(text))
    (finding,) = data["findings"]
    assert [finding[key] for key in ("code", "file", "line", "column")] == [code, "mine.yaml", line, column]
    assert words in f"{finding['cause']} {finding['hint']}"
    assert data["passed"] == (code in ("drafting", "cut-text", "dollars-a-minute", "unused-observation"))


def test_the_manual_lists_just_the_codes_that_are_tested():
    page = (ROOT / "docs" / "checking.md").read_text(encoding="utf-8").split("## Error codes")[1]
    assert set(re.findall(r"`([a-z-]+)`(?=,| \|)", page)) == {row[0] for row in BROKEN}


def test_no_code_in_the_compiler_or_the_checks_is_left_out():
    files = [
        path
        for part in ("rules", "authoring", "common")
        for path in (ROOT / "engine/rdpa" / part).rglob("*.py")
    ]
    source = "\n".join(path.read_text(encoding="utf-8") for path in files)
    codes = re.findall(r'\b(?:fault|Finding)\(\s*"([a-z-]+)"|(?:lace|\)),\s+"([a-z]+-[a-z]+)",?\s*\)', source)
    used = {first or second for first, second in codes}
    assert len(used) > 15
    assert used <= {row[0] for row in BROKEN}


def test_every_fault_is_shown_at_once_under_its_line():
    body = nodes(one="add_to_gtbd: vol + foo", two="add_to_gtbd: min(gtbd_mw, 5 minutes)\nmark: sure")
    ran = rdpa_command("check", save(draft(body + "  parameters: {three: {says: So., value: 1}}\n")))
    assert ran.status == 1
    assert re.findall(r"mine\.yaml:(\d+:\d+): error\[(.*)\]", ran.out) == [
        ("11:20", "unknown-name"),
        ("11:26", "unknown-name"),
        ("15:33", "wrong-unit"),
        ("16:13", "bad-value"),
        ("17:16", "missing-citation"),
    ]
    assert "   11 |       add_to_gtbd: vol + foo\n      |                          ^^^\n" in ran.out


def test_a_long_line_is_cut_around_its_fault():
    out = rdpa_command("check", save(draft_adding("gtbd_mw + " * 30 + "foo + gtbd_mw"))).out
    line, carets = out.splitlines()[1:3]
    assert len(line) <= 120
    assert line[carets.index("^") :][:3] == "foo"
