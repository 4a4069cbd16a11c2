import re
import shutil
from pathlib import Path

import pytest

import rdpa
from support.cli import ROOT, rdpa_command
from support.drafts import draft, draft_adding, findings_in, nodes, run_json, save
from support.sampling import sampled

FILINGS = {
    "load-shed-recall-sketch": [("unused-category", "load_shed_recall")],
    "nprr1105": [("unused-category", "voltage_reduction")],
    "nprr1006": [("unread-step", "tdsp_load_management_mw")],
    "nprr1315-companion": [
        ("base-changed", "nprr1311"),
        ("base-changed", "contract-caps"),
        ("unread-step", "contracted_demand_response_mw"),
        ("unread-step", "contracted_sog_mw"),
        ("unread-step", "pricing_step_two"),
    ],
}
READING = "  readings:\n    other: {cite: 1, says: So., if_false: A., if_true: B.}\n"


@pytest.mark.slow
def test_the_shipped_rules_pass_with_the_flaws_of_the_filings_acknowledged():
    data = run_json("check")
    assert data["passed"]
    assert all(finding["acknowledged"] for finding in data["findings"])
    flaws = [(f["code"], f["about"]) for f in data["findings"] if f["code"] != "drafting"]
    assert sorted(flaws) == sorted(flaw for each in FILINGS.values() for flaw in each)


@pytest.mark.parametrize("filing", sampled(FILINGS))
def test_a_filing_s_flaws_are_found_with_no_acknowledgement_to_go_by(filing):
    text = (ROOT / "rulesets" / f"{filing}.yaml").read_text(encoding="utf-8")
    assert findings_in(save(text[: text.index("findings:")])) == FILINGS[filing]
    assert not run_json("check", "mine.yaml")["passed"]


def test_a_draft_does_not_answer_for_the_flaws_of_its_base():
    assert findings_in(save(draft(extends="[nprr1105, nprr1006]"))) == []


def test_an_acknowledged_flaw_passes_and_is_shown_on_request():
    save(draft("findings: [{code: base-changed, about: 1311, says: On purpose.}]", extends="rtc-b"))
    quiet, full = rdpa_command("check", "mine.yaml"), rdpa_command("check", "mine.yaml", "--all")
    assert (quiet.status, full.status) == (0, 0)
    assert "On purpose." not in quiet.out
    assert "On purpose." in full.out


def test_an_acknowledgement_of_something_else_excuses_nothing():
    body = nodes(extra="value: 1") + "findings: [{code: unread-step, about: extr, says: So.}]"
    assert findings_in(save(draft(body))) == [("unread-step", "extra"), ("stale-finding", None)]


def test_of_a_chain_of_unread_steps_only_the_last_is_reported():
    assert findings_in(save(draft(nodes(first="value: 1", second="value: first")))) == [
        ("unread-step", "second")
    ]


def test_a_change_that_orphans_an_older_step_is_blamed():
    body = nodes("replace", add_ers="add_to_gtbd: 0", energy_adder="value: room_under_voll")
    findings = run_json("check", save(draft(body)))["findings"]
    assert [(f["code"], f["about"], f["line"]) for f in findings] == [
        ("unused-category", "ers", 8),
        ("unread-step", "lambda_rise", 12),
    ]


@pytest.mark.parametrize(
    ("formula", "unread"),
    sampled(
        [
            ("one if other else two", None),
            ("one + (two if other else 0)", "false"),
            ("one + (two if not other and eea_level > 0 else 0)", "true"),
            ("one + (two if other or eea_level > 0 else 0)", None),
        ]
    ),
)
def test_a_reading_drops_a_step_only_if_it_puts_none_in_its_place(formula, unread):
    body = nodes(one="value: 1 MW", two="value: 2 MW", extra=f"add_to_gtbd: {formula}") + READING
    causes = [finding["cause"] for finding in run_json("check", save(draft(body)))["findings"]]
    assert re.findall(r"reads '(\w+)' while the reading other is (\w+)", " ".join(causes)) == (
        [("two", unread)] if unread else []
    )


@pytest.mark.slow
def test_removing_what_a_pending_revision_reads_is_a_conflict_with_it():
    body = nodes("replace", "categories", ers="restoration: 1 hour") + "remove: [rhours]"
    assert findings_in(save(draft(body))) == [("conflict", "nprr1006")]


def test_extending_the_other_revision_settles_a_conflict():
    body = nodes("replace", widened_clrs="joins: widened\nvalue: false")
    assert findings_in(save(draft(body, extends="nprr1188"))) == []


@pytest.mark.slow
def test_drafts_in_a_folder_are_checked_together_and_a_broken_one_stops_no_other():
    Path("drafts").mkdir()
    for name in "ab":
        save(draft(nodes("replace", add_ers="add_to_gtbd: sum(ers.mw) / 2"), id=name), f"drafts/{name}.yaml")
    save("format: [", "drafts/broken.yaml")
    save(draft(id="b"), "drafts/copy.yaml")
    save(draft(id="child", extends="[z]"), "drafts/child.yaml")
    save(draft(id="z"), "drafts/z.yaml")
    shutil.copy(ROOT / "tests" / "cases" / "ruc.yaml", "drafts")
    assert findings_in("drafts") == [
        ("yaml-syntax", None),
        ("duplicate-name", None),
        ("conflict", "b"),
        ("conflict", "a"),
    ]


def test_a_later_value_of_a_dated_parameter_is_checked_too():
    values = "unit: h\nvalues: [{value: 1}, {from: 2090-01-01, value: true}]"
    assert ("wrong-type", None) in findings_in(save(draft(nodes("replace", "parameters", rhours=values))))


def test_a_fault_in_a_rules_dir_is_a_finding():
    Path("rules").mkdir()
    save(draft_adding("foo"), "rules/mine.yaml")
    assert findings_in("mine", "--rules-dir", "rules") == [("unknown-name", None)]


@pytest.mark.parametrize("command", ["check", "test"])
def test_a_path_that_does_not_exist_is_bad_usage(command):
    save(draft())
    ran = rdpa_command(command, "mien.yaml")
    assert ran.status == 2
    assert "Did you mean 'mine.yaml'?" in ran.err


@pytest.mark.parametrize("base", ["rtc-b", "nprr1323", "nprr1198"])
def test_following_the_hint_on_an_old_base_once_mends_the_draft(base):
    """NPRR1323 and NPRR1198 are both in force, and neither extends the other."""
    file = save(draft("rules_release: 3", extends=base))
    findings = rdpa.check(file).to_dict()["findings"]
    (advised,) = {re.search(r"`extends: (.*?)`", finding["hint"])[1] for finding in findings}
    assert sorted(advised.strip("[]").split(", ")) == ["nprr1198", "nprr1323"]
    assert rdpa_command("check", save(draft("rules_release: 3", extends=advised))).status == 0
