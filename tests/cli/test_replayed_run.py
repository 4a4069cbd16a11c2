"""One run with a past: from a replay's folder, or given as inputs. All the data are synthetic.

The fleet's lambda is $70, and each 100 MW of ERS adds $1, on both bases.
"""

import shlex
from pathlib import Path

import polars as pl
import pytest

import rdpa
from support.cli import rdpa_command
from support.published_days import PUMPS, adder_report
from support.reports import saved
from support.study import every, replayed, write_runs

TIMES = every(5, "2026-08-12T12:00", 9)
BOTH_BASES = pytest.mark.parametrize("basis", ["model", pytest.param("published", marks=pytest.mark.slow)])
NODE = "cite: '1', says: A test."
HEAD = "format: 1\nid: {}\ntitle: A test\nstatus: draft\n"


def adder_of(formula):
    node = f"energy_adder: {{{NODE}, value: '{formula}'}}"
    return f"extends: [nprr1311, nprr1198]\nreplace:\n  steps:\n    {node}\n"


# With a rise of $8 in every run, the adder is 1, 2, 3 and so on.
RAMP = f"""add:
  memory:
    last_adder: {{{NODE}, previous: energy_adder, at_first: 0 $/MWh}}
""" + adder_of("min(lambda_rise, last_adder + 1 $/MWh)")
# The first interval trips it, so the adder is $2 from 12:15.
BREAKER = f"""add:
  parameters:
    trip_price: {{{NODE}, value: 5, unit: $/MWh}}
  settlement:
    mean_rise: {{{NODE}, mean: lambda_rise}}
    tripped: {{{NODE}, quiet: true,
      latch: {{when: mean_rise > trip_price, from: next_interval, for: 1 hours}}}}
""" + adder_of("min(lambda_rise, 2 $/MWh) if tripped else lambda_rise")
CALM = f"extends: draft.yaml\nreplace:\n  parameters:\n    trip_price: {{{NODE}, value: 50, unit: $/MWh}}\n"


def draft(body, name="draft"):
    Path(f"{name}.yaml").write_text(HEAD.format(name) + body, encoding="utf-8")
    return f"+{name}.yaml"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_runs(Path("data"), dict.fromkeys(TIMES, 8))


def at(run, command, *words, basis="model"):
    return rdpa_command(command, "data", *words, "--at", TIMES[run].isoformat(), "--basis", basis)


def priced(run, *words, command="run", basis="model"):
    return at(run, command, *words, "--format", "json", basis=basis).json


def step_of(explained, name):
    return next(step for step in explained["steps"] if step["step"] == name)


def as_printed(command):
    return rdpa_command(*shlex.split(command)[1:], "--format", "json").json


@pytest.mark.slow
@BOTH_BASES
def test_a_run_is_handed_what_the_replay_handed_it_unless_an_input_says_otherwise(basis):
    spec = draft(RAMP)
    replayed(["data"], "out", [spec], basis=basis)
    found = [
        priced(4, "--rules", spec, *words, command="explain", basis=basis)
        for words in ((), ("--replay", "out"), ("--replay", "out", "--input", "last_adder=6.5"))
    ]
    assert [own["adders"]["energy"] for own in found] == [1, 5, 7.5]
    steps = [step_of(own, "last_adder") for own in found]
    assert [(step["value"], step["given"][0]) for step in steps] == [
        ("0 $/MWh", "no past, so it takes `at_first`"),
        ("4 $/MWh", "by the replay"),
        ("6.5 $/MWh", "as an input"),
    ]
    assert steps[1]["formula"] == ["previous: energy_adder", "at_first: 0 $/MWh"]
    assert "The replay in out handed this run `last_adder` = 4 $/MWh." in found[1]["notes"]
    assert not any("has an energy adder of" in note for note in found[1]["notes"])
    assert any("has an energy adder of $5.00" in note for note in found[2]["notes"])


@pytest.mark.slow
def test_python_takes_the_study_and_the_draft_by_another_path():
    study = replayed(["data"], "out", [draft(RAMP)])
    result = rdpa.run("data", f"+{Path('draft.yaml').resolve()}", at=TIMES[2], replay=study)
    assert result.adders["energy"] == 3


@BOTH_BASES
@pytest.mark.slow
def test_compare_blames_what_was_handed(basis):
    specs = draft(BREAKER), f"{draft(BREAKER)}{draft(CALM, 'calm')}"
    replayed(["data"], "out", specs, basis=basis)
    found = priced(4, *specs, "--replay", "out", command="compare", basis=basis)
    assert [result["adders"]["energy"] for result in found["results"]] == [2, 8]
    (cause,) = next(row for row in found["differences"] if row["quantity"] == "adders.energy")["causes"]
    facts = [cause[key] for key in ("step", "change", "revision", "baseline_value", "value")]
    assert facts == ["tripped", "handed", "calm", "true", "false"]


@BOTH_BASES
def test_a_draft_that_acts_only_through_a_quiet_latch_has_a_note(basis):
    words = at(4, "compare", "in-force", draft(BREAKER), basis=basis).words
    assert "`tripped` depends on earlier runs" in words
    given = priced(4, "--rules", draft(BREAKER), "--input", "tripped=true", basis=basis)
    assert given["adders"]["energy"] == 2
    assert not any("depends on earlier runs" in note for note in given["notes"])


def test_so_has_a_change_to_what_trips_a_shipped_latch_but_not_one_that_acts_at_once():
    notes = priced(0, "--set", "emergency_trigger_hours=1")["notes"]
    assert any("emergency_trigger_hours acts through `emergency_pricing_triggered`" in note for note in notes)
    assert not any("--replay" in note for note in priced(0, "--set", "voll=71")["notes"])


@BOTH_BASES
def test_compare_says_that_one_run_has_no_settlement_values(basis):
    spec = draft(f"add:\n  settlement:\n    mean_rise: {{{NODE}, mean: lambda_rise, report: true}}\n")
    words = at(0, "compare", "in-force", spec, basis=basis).words
    assert "changes no price. One run cannot show what it does over time" in words
    assert "One run cannot show mean_rise" in words


@pytest.mark.slow
def test_an_anchored_run_and_the_rules_in_force_each_get_their_own_past():
    adder_report(Path("data"), dict.fromkeys(TIMES, 9), RTDERS=800)  # the model has $8
    saved(Path("data"), "pumps.csv", [{"kind": "pumps", "mw": 300}])
    memory = f"  memory:\n    last_adder: {{{NODE}, previous: lambda_rise, at_first: 0 $/MWh}}\n"
    spec = draft(PUMPS + memory + adder_of("lambda_rise + last_adder / 11"))
    replayed(["data"], "out", [spec], basis="published")
    found = priced(3, "--rules", spec, "--replay", "out", basis="published")
    stored = pl.read_parquet("out/intervals.parquet")["adder_energy"][3]
    assert (found["basis"], found["adders"]["energy"]) == ("anchored", stored)
    assert stored == pytest.approx(9 + (11 + 11 / 11) - 8)


@pytest.mark.slow
def test_memory_by_resource_is_handed_by_name_and_its_command_names_the_folder():
    memory = f"add:\n  memory:\n    last_mw: {{{NODE}, previous: dispatch_run.base_point, at_first: 0 MW}}\n"
    spec = draft(memory + adder_of("sum(last_mw) / 1000 MW * 1 $/MWh"))
    study = replayed(["data"], "out", ["in-force", spec])
    command = study.to_dict()["differences"][1]["command"]
    assert command.endswith("--replay out")
    assert [result["adders"]["energy"] for result in as_printed(command)["results"]] == [8, 5]


@pytest.mark.slow
@BOTH_BASES
@pytest.mark.parametrize("is_shared", [False, True])
def test_printed_commands_give_the_replays_prices(basis, is_shared):
    specs = [draft(BREAKER), f"+draft.yaml{draft(CALM, 'calm')}" if is_shared else "in-force"]
    rows = replayed(["data"], "out", specs, basis=basis).to_dict()["differences"]
    assert rows[0]["command"].endswith("--replay out" if is_shared else "--input tripped=true")
    assert [result["adders"]["energy"] for result in as_printed(rows[0]["command"])["results"]] == [2, 8]


@pytest.mark.slow
def test_a_printed_input_is_in_the_nodes_unit_and_the_first_run_needs_none():
    memory = f"add:\n  memory:\n    age: {{{NODE}, previous: age + 5 minutes, at_first: 0, unit: hours}}\n"
    spec = draft(memory + adder_of("age / 10 minutes * 1 $/MWh"))
    first, second, *_ = replayed(["data"], "out", ["in-force", spec]).to_dict()["differences"]
    assert "--input" not in first["command"]
    assert "--input age=0.08333333333" in second["command"]
    assert as_printed(second["command"])["results"][1]["adders"]["energy"] == 0.5


@pytest.mark.slow
@pytest.mark.parametrize(("inputs", "past"), [({}, ""), ({"slow": True}, "--input last_adder=1")])
def test_a_command_leaves_out_memory_that_only_an_input_turns_on(inputs, past):
    switch = f"add:\n  inputs:\n    slow: {{{NODE}, type: condition, default: false}}\n"
    formula = "last_adder + 1 $/MWh if slow and last_adder < 9 $/MWh else 1 $/MWh"
    memory = f"  memory:\n    last_adder: {{{NODE}, previous: energy_adder, at_first: 0 $/MWh}}\n"
    specs = ["in-force", draft(switch + memory + adder_of(formula))]
    second = replayed(["data"], "out", specs, inputs=inputs).to_dict()["differences"][1]
    assert ("last_adder" in second["command"]) == bool(past)
    assert second["command"].endswith(past)
    assert as_printed(second["command"])["results"][1]["adders"]["energy"] == (2 if past else 1)


@pytest.mark.slow
def test_the_program_holds_a_run_of_uri_to_ecap_but_is_no_fact():
    spec, time = "+emergency-pricing-always", "2021-02-16T12:00"
    replayed(["example:uri"], "out", [spec])
    assert rdpa.run("example:uri", spec, at=time, replay="out").prices["energy"] == 2000
    as_fact = rdpa.run("example:uri", spec, at=time, inputs={"emergency_pricing_triggered": True})
    assert any("says what happened, under the rules in force too" in note for note in as_fact.notes)


@pytest.mark.slow
def test_a_changed_draft_has_a_note():
    replayed(["data"], "out", [draft(RAMP)])
    found = priced(4, "--rules", draft(RAMP.replace("+ 1", "+ 2")), "--replay", "out")
    assert found["adders"]["energy"] == 4 + 2
    assert any("These rules are not those that out replayed" in note for note in found["notes"])


def with_memory_text(text):
    table = pl.read_parquet("out/memory.parquet").with_columns(pl.lit(text).alias("memory:runs"))
    table.write_parquet("out/memory.parquet")


def as_an_earlier_release():
    for name in ("memory", "settlement_values"):
        Path(f"out/{name}.parquet").unlink()


@pytest.mark.parametrize(
    ("spoil", "words", "cause"),
    [
        (lambda: None, ("--replay", "nowhere"), "There is no such folder."),
        (lambda: None, ("--replay", "data"), "This is not a replay's folder"),
        (lambda: None, ("--rules", "in-force"), "This replay did not price in-force"),
        (
            lambda: replayed(write_runs(Path("few"), {TIMES[0]: 8}), "out"),
            (),
            "has no run at 2026-08-12T12:20",
        ),
        (lambda: Path("out/memory.parquet").write_bytes(b"PAR1"), (), "is damaged"),
        (lambda: with_memory_text("[1"), (), "is damaged"),
        (lambda: with_memory_text('{"last_adder": "high"}'), (), "is damaged"),
        (as_an_earlier_release, (), "from an earlier release"),
    ],
)
def test_a_replay_that_cannot_give_the_past_is_refused(spoil, words, cause):
    replayed(["data"], "out", [draft(RAMP)])
    spoil()
    ran = at(4, "run", "--rules", "+draft.yaml", "--replay", "out", *words)
    assert ran.status != 0
    assert cause in " ".join(ran.err.split())


def test_a_sweep_varies_memory_and_moves_the_calendar():
    case = rdpa.load_case("data", at=TIMES[0])
    assert rdpa.sweep(case, "last_adder=0:4:2", draft(RAMP)).to_frame()["adder_energy"].to_list() == [1, 3, 5]
    day = f"add:\n  parameters:\n    the_day: {{{NODE}, value: 2026-08-12, unit: date}}\n"
    spec = draft(day + adder_of("hour_ending * 1 $/MWh if operating_day == the_day else 0"))
    assert rdpa.sweep(case, "time=0h:12h:6h", spec).to_frame()["adder_energy"].to_list() == [13, 19, 0]


def test_an_imported_case_can_be_handed_its_past():
    replayed(["data"], "out", [draft(RAMP)])
    rdpa_command(
        "import", "data", "--at", TIMES[3].isoformat(), "--rules", "+draft.yaml", "--out", "case.yaml"
    )
    assert rdpa.run("case.yaml", "+draft.yaml", replay="out").adders["energy"] == 4


@BOTH_BASES
def test_a_misspelt_memory_is_suggested(basis):
    notes = priced(0, "--rules", draft(RAMP), "--input", "last_addr=3", basis=basis)["notes"]
    assert any("Did you mean 'last_adder'" in note for note in notes)
