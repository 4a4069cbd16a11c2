"""The rule author's commands, on drafts with `memory` and `settlement`."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rdpa
from support.cli import rdpa_command
from support.drafts import draft, findings_in, nodes, replacing, run_json, save

BREAKER = Path(__file__).with_name("drafts") / "adder-breaker.yaml"
BASE = "nprr1198+contract-caps+nprr1330+nprr1323"
TODAY = "[nprr1198, nprr1323]"


def adding(**sections):
    parts = (nodes(section=section, **named).removeprefix("add:\n") for section, named in sections.items())
    return save(draft("add:\n" + "".join(parts), extends=TODAY))


def test_what_only_a_previous_a_latch_a_reported_value_or_a_note_reads_is_in_use():
    file = adding(
        parameters={"trigger": "value: 12\nunit: hours", "level": "value: 5\nunit: $/MWh"},
        steps={
            "doubled": "value: 2 * energy_adder",
            "extra": "add_to_gtbd: 1 MW if last > level or on else 0",
        },
        memory={"last": "previous: doubled\nat_first: 0 $/MWh"},
        settlement={
            "mean_price": "mean: energy_price",
            "produced": "accumulate: dispatch_run.base_point",
            "payment": "value: -produced * mean_price\nunit: $",
            "qse_payment": "total: payment\nby: qse\nreport: true",
            "at_cap": "total: 15 minutes if mean_price >= 5000 $/MWh else 0\nover: 24 hours\nunit: hours",
            "earned": "total: mean_price * 15 minutes\nsince: year\nunit: $/MW",
            "rich": "note: {when: earned > 1000 $/MW, text: So.}",
            "in_eea": "mean: eea_level",
            "on": (
                "latch: {when: at_cap >= trigger, from: next_hour, for: 24 hours, renewed_while: in_eea > 0}"
            ),
        },
    )
    assert findings_in(file) == []


@pytest.mark.parametrize(
    ("sections", "about"),
    [
        ({"settlement": {"price": "mean: energy_price"}}, "price"),
        (
            {"settlement": {"price": "mean: energy_price", "on": "latch: {when: price > 0, for: 1 hour}"}},
            "on",
        ),
        ({"memory": {"last": "previous: energy_adder"}}, "last"),
        ({"memory": {"last": "previous: last + 1\nat_first: 0"}}, "last"),
        ({"memory": {"last": "previous: now\nat_first: 0"}, "steps": {"now": "value: last + 1"}}, "now"),
    ],
)
def test_an_unread_chain_or_loop_is_one_finding(sections, about):
    (finding,) = run_json("check", adding(**sections))["findings"]
    assert (finding["code"], finding["about"]) == ("unread-step", about)
    assert finding["severity"] == ("error" if about == "now" else "warning")
    assert ("`report: true`" in finding["hint"]) == (about != "now")


@pytest.mark.slow
def test_a_draft_may_have_a_qse_of_its_own_but_must_read_it():
    assert findings_in(adding(inputs={"qse": "default: 1"})) == [("unread-step", "qse")]


def test_a_draft_does_not_conflict_with_a_what_if():
    body = replacing("parameters", "emergency_pricing_applies", "value: true")
    assert findings_in(save(draft(body, extends=TODAY))) == []


def test_show_puts_a_paragraphs_15_minute_values_last_and_words_their_keys():
    out = rdpa_command("show", BREAKER).out
    lines = [line.strip() for line in out.split("\n6.5.7.3.1(3)\n")[1].split("\n\n")[0].splitlines()]
    assert [line.split("  [")[0] for line in lines if "  [" in line or line.endswith("Interval:")] == [
        *("high_adder", "sustained_adder_cap", "For each 15-minute Settlement Interval:"),
        *("mean_adder", "hours_high", "adder_capped"),
    ]
    assert lines[-4:-1] == ["trips when: hours_high >= 4 hours", "on from: the next interval", "for: 2 hours"]
    assert {"over the last: 4 hours", "unit: hours"} <= set(lines)
    assert "previous value of: energy_adder" in out


@pytest.mark.parametrize("more", [[], ["--all"], ["--against", BASE], ["--focus", "energy_adder"]])
def test_a_delayed_edge_is_dashed_and_labelled_in_every_format(more):
    def drawn(format_):
        return rdpa_command("graph", BREAKER, *more, "--format", format_).out

    assert "n_energy_adder -. previous .-> n_last_adder" in drawn("mermaid")
    assert re.search(r'"hours_high" -> "adder_capped" \[style=dashed, .*label="later"', drawn("dot"))
    if more != ["--all"]:  # which is slow to lay out
        texts = {part.text for part in ElementTree.fromstring(drawn("svg")).iter()}
        assert {"previous", "later"} <= texts


def test_a_previous_of_itself_is_drawn_as_a_loop():
    file = adding(memory={"runs": "previous: runs + 1\nat_first: 0"})
    assert "n_runs -. previous .-> n_runs" in rdpa_command("graph", file, "--focus", "runs").out
    assert ">previous</text>" in rdpa_command("graph", file, "--focus", "runs", "--format", "svg").out


def changed(old, new):
    text = BREAKER.read_text(encoding="utf-8")
    assert old in text
    return save(text.replace(old, new).replace("id: adder-breaker", "id: mine"))


@pytest.mark.slow
@pytest.mark.parametrize("edit", [("value: 20", "value: 25"), ("for: 2 hours", "for: 3 hours")])
def test_a_change_to_when_a_latch_is_on_reaches_prices_but_no_one_case_can_show_it(edit):
    data = rdpa.diff(BREAKER, changed(*edit)).to_dict()
    assert {"energy_adder", "adder_capped"} <= set(data["downstream"])
    assert data["downstream_in_one_run"] == []
    out = " ".join(rdpa_command("diff", BREAKER, "mine.yaml", "--witness", "--tries", "1").out.split())
    assert "in later runs, through adder_capped" in out
    assert "takes a replay" in out
    assert "There can be none" not in out


def test_a_reported_value_is_a_result():
    file = adding(settlement={"produced": "accumulate: gtbd_mw\nreport: true"})
    assert rdpa.diff(BASE, file).to_dict()["downstream"] == ["produced"]


def test_a_change_to_a_price_is_not_followed_round_through_the_built_in_latches():
    downstream = rdpa.diff("nprr1311", "nprr1311+nprr1307").to_dict()["downstream"]
    assert "energy_adder" in downstream
    assert not {"system_lambda", "peaker_net_margin"} & set(downstream)


@pytest.mark.slow
def test_the_witness_is_given_the_latch_that_the_change_needs():
    witness = rdpa.diff(BREAKER, changed("value: 10\n", "value: 0.5\n"), witness=True).witness
    assert witness.inputs["adder_capped"] == "true"
    assert (
        rdpa.run(witness, "mine.yaml").adders["energy"] == 0.5 < rdpa.run(witness, BREAKER).adders["energy"]
    )


@pytest.mark.slow
def test_a_review_tabulates_a_series_and_says_what_takes_a_replay():
    out = rdpa_command("review", BREAKER).out.replace("\\", "")
    assert "2 of 2 examples pass" in out
    assert "The check finds no flaw" in out
    assert "| 2026-09-01 17:00 | Energy adder ($/MWh) | 30.00 | 10.00 | 10.00 |" in out
    assert "**From 2026-09-01 13:00:** deployments: 3,000 MW of ERS" in out
    assert "that takes a replay" in out
    assert "from $30.00 to $10.00/MWh at 2026-09-01 17:00" in out


@pytest.mark.slow
def test_a_review_of_a_what_if_does_not_say_that_no_price_can_move():
    out = rdpa_command("review", "emergency-pricing-always").out
    assert "It acts over time, through “emergency pricing triggered”" in out
    assert "| 2021-02-15 16:00 | VOLL (\\$/MWh) | 9,000.00 | 2,000.00 | 2,000.00 |" in out
    assert "None can" not in out


def test_the_templates_lines_on_time_work_once_they_are_uncommented():
    rdpa_command("new", "mine")
    text = Path("mine.yaml").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^  # (memory:|settlement:|- name:|  )", r"  \1", text)
    (run,) = run_json("test", save(text))["revisions"]
    assert [example["passed"] for example in run["examples"]] == [True] * 3
    assert [row["actual"] for row in run["examples"][2]["comparisons"]] == pytest.approx(
        [100, 100 / 6], abs=0.005
    )
