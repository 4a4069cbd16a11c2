"""The types, units and clocks of `memory` and `settlement`, and one case's view of them."""

import pytest
import yaml

import rdpa
from rdpa.rules.faults import faults_of
from rdpa.rules.ruleset import choose_rules
from support.drafts import GRID
from support.inputs import rules_file

MEAN = {"mean_price": {"mean": "energy_price"}}
HIGH = "mean_price > 50 $/MWh"
CASE = yaml.safe_load(
    f"{{format: 1, {GRID}, deployments: [{{kind: ers, mw: 500}}]}}"
)  # lambda is 70, and the rise 5


def compiled(folder, replace=None, **sections):
    return choose_rules(rules_file(folder, add=sections, replace=replace or {})).at().compiled


def adder(formula):
    return {"steps": {"energy_adder": {"value": formula}}}


def test_the_types_of_each_key(tmp_path):
    settlement = {
        **MEAN,
        "produced": {"accumulate": "dispatch_run.base_point"},
        "payment": {"value": "-produced * mean_price", "unit": "$"},
        "qse_payment": {"total": "payment", "by": "qse"},
        "time_high": {"total": f"15 minutes if {HIGH} else 0", "over": "2 days", "unit": "hours"},
        "earned": {"total": "mean_price * 15 minutes", "since": "year", "unit": "$/MW"},
        "at_points": {"mean": "capped_lmp", "by": "settlement_point"},
        "program_on": {"latch": {"when": "earned > 5 $/MW", "for": "rhours"}},
    }
    memory = {
        "last_mw": {"previous": "dispatch_run.base_point", "at_first": 0},
        "last_mcpc": {"previous": "mcpc"},
        "was_on": {"previous": "program_on"},
        "moved": {"previous": "sum(abs(output - last_mw)) + moved", "at_first": "0 MW"},
    }
    steps = compiled(tmp_path, settlement=settlement, memory=memory).steps
    assert [str(steps[name].type) for name in (*settlement, *memory)] == [
        "a number in $/MWh",
        "a number in MWh for each resource",
        "a number in $ for each resource",
        "a number in $ for each qse",
        "a number in min",
        "a number in $/MW",
        "a number in $/MWh for each settlement point",
        "a condition",
        "a number in MW for each resource",
        "a number in $/MWh for each service",
        "a condition",
        "a number in MW",
    ]


@pytest.mark.parametrize(
    ("section", "keys", "code", "at", "mend"),
    [
        ("settlement", {"value": "2 * energy_price"}, "wrong-clock", "value", "`mean: energy_price`"),
        ("settlement", {"total": "hsl", "since": "day"}, "wrong-clock", "total", "`accumulate: hsl`"),
        ("settlement", {"mean": "mean_price"}, "wrong-clock", "mean", "`total` with `over`"),
        ("settlement", {"latch": {"when": "eea_level > 0", "for": "1 hour"}}, "wrong-clock", "when", "mean"),
        (
            "steps",
            {"add_to_gtbd": "mean_price * 1 MW / 1 $/MWh"},
            "wrong-clock",
            "add_to",
            "previous: mean_price",
        ),
        (
            "memory",
            {"previous": "mean_price - energy_price"},
            "wrong-clock",
            "previous",
            "its own `previous`",
        ),
        (
            "memory",
            {"previous": "energy_price", "at_first": "mean_price"},
            "wrong-clock",
            "at_first",
            "memory",
        ),
        ("memory", {"previous": "energy_price", "at_first": "1 MW"}, "wrong-unit", "at_first", "1 $/MWh"),
        ("memory", {"previous": "ers.mw"}, "wrong-shape", "previous", "sum(...)"),
        ("memory", {"previous": "dispatch_run"}, "wrong-type", "previous", "a number or a condition"),
        ("steps", {"value": "operating_day >= 2026-08-12"}, "formula-syntax", "value", "`unit: date`"),
        ("steps", {"value": "previous(energy_adder)"}, "unknown-name", "value", "Under `memory`"),
        ("settlement", {"total": "mean_price", "over": "unlimited"}, "bad-value", "over", "`since: year`"),
        ("settlement", {"total": "mean_price", "over": "20 minutes"}, "bad-value", "over", "`30 minutes`"),
        ("settlement", {"total": "mean_price", "over": "0 hours"}, "bad-value", "over", "`15 minutes`"),
        ("settlement", {"total": "mean_price", "over": "-1 hour"}, "bad-value", "over", "`15 minutes`"),
        ("settlement", {"total": "mean_price", "over": 24}, "wrong-unit", "over", "'24 hours'"),
        ("settlement", {"total": "mean_price", "by": "hsl"}, "wrong-type", "by", "`type: text`"),
        ("settlement", {"total": "mean_price", "by": "type"}, "unknown-name", "by", "`technology`"),
        ("settlement", {"previous": "mean_price"}, "unknown-key", "previous", "section `memory`"),
        ("steps", {"previous": "energy_price"}, "unknown-key", "previous", "section `memory`"),
        ("steps", {"mean": "energy_price"}, "unknown-key", "mean", "section `settlement`"),
        ("steps", {"value": "voll", "report": True}, "unknown-key", "report", "`mean: mine`"),
        ("settlement", {"latch": {"when": HIGH}, "for": "1 hour"}, "unknown-key", "for", "inside `latch`"),
        ("settlement", {"latch": {"when": HIGH, "report": True}}, "unknown-key", "report", "beside `latch`"),
        (
            "settlement",
            {"total": "mean_price", "over": "hour_ending * 1 hour"},
            "bad-value",
            "over",
            "parameter",
        ),
        ("settlement", {"total": "mean_price"}, "missing-key", "total", "`over: 24 hours`"),
        ("settlement", {"total": HIGH, "since": "day"}, "wrong-type", "total", "15 minutes if"),
        ("settlement", {"total": "mean_price", "by": "qse"}, "wrong-shape", "total", "by resource"),
        (
            "settlement",
            {"total": "mean_price", "since": "day", "unit": "$/MW"},
            "wrong-unit",
            "total",
            "$/MWh",
        ),
        (
            "settlement",
            {"total": "mean_price", "over": "1 hour", "opening": 0},
            "bad-value",
            "opening",
            "Remove",
        ),
        ("settlement", {"accumulate": "gtbd_mw", "unit": "MW"}, "wrong-unit", "accumulate", "`unit: MWh`"),
        ("settlement", {"mean": "hsl", "by": "qse"}, "bad-value", "by", "`total` with `by`"),
        ("settlement", {"latch": {"when": HIGH}}, "missing-key", "latch", "`for: 24 hours`"),
        (
            "settlement",
            {"latch": {"when": HIGH, "for": "unlimited"}},
            "bad-value",
            "for",
            "`until: year_end`",
        ),
        ("settlement", {"latch": {"when": HIGH, "for": "10 minutes"}}, "bad-value", "for", "`15 minutes`"),
        (
            "settlement",
            {"latch": {"when": HIGH, "until": "day_end", "for": "1 hour"}},
            "bad-value",
            "for",
            "alone",
        ),
        (
            "settlement",
            {"latch": {"when": "mean_price", "for": "1 hour"}},
            "wrong-type",
            "when",
            "Compare it",
        ),
        (
            "settlement",
            {"value": "price_at(ramp_shape * hour_ending, 0)"},
            "wrong-type",
            "value",
            "parameter",
        ),
    ],
)
def test_a_fault_is_at_its_line_with_the_way_to_mend_it(tmp_path, section, keys, code, at, mend):
    sections = {"settlement": dict(MEAN)}
    sections.setdefault(section, {})["mine"] = keys
    with pytest.raises(rdpa.RdpaError) as caught:
        compiled(tmp_path, **sections)
    (fault,) = faults_of(caught.value)
    line = (tmp_path / "mine.yaml").read_text().splitlines()[fault.place.line - 1]
    assert (fault.code, line.strip().startswith(at), mend in fault.hint) == (code, True, True), fault


def test_a_price_that_reads_its_own_mean_is_told_of_the_clocks_and_not_of_a_cycle(tmp_path):
    with pytest.raises(rdpa.RdpaError) as caught:
        compiled(tmp_path, adder("min(lambda_rise, mean_price)"), settlement=MEAN)
    assert [fault.code for fault in faults_of(caught.value)] == ["wrong-clock"]


def test_no_run_can_depend_on_ercots_lmps(tmp_path):
    points = {"at_points": {"mean": "capped_lmp", "by": "settlement_point"}}
    with pytest.raises(rdpa.RdpaError, match="rests on ERCOT's LMPs"):
        compiled(tmp_path, settlement=points, memory={"top": {"previous": "highest(at_points)"}})


@pytest.mark.parametrize(
    ("inputs", "expected", "noted"),
    [
        ({}, 1, ["last_adder", "halved"]),
        ({"last_adder": 3}, 4, ["halved"]),
        ({"last_adder": 9, "halved": "yes"}, 2.5, []),
    ],
)
def test_one_case_takes_memory_and_latches_as_inputs(tmp_path, inputs, expected, noted):
    added = {
        "memory": {"last_adder": {"previous": "energy_adder", "at_first": "0 $/MWh"}},
        "settlement": {**MEAN, "halved": {"latch": {"when": HIGH, "for": "1 hour"}}},
    }
    replaced = adder("min(lambda_rise / 2 if halved else lambda_rise, last_adder + 1 $/MWh)")
    result = rdpa.run({**CASE, "inputs": inputs}, rules_file(tmp_path, add=added, replace=replaced))
    assert result.adders["energy"] == pytest.approx(expected)
    assert {note.split("`")[1] for note in result.notes if "no past" in note} == set(noted)


def test_each_resource_can_give_its_own_memory(tmp_path):
    added = {
        "memory": {"last_mw": {"previous": "dispatch_run.base_point", "at_first": "output"}},
        "outputs": {"moved": {"value": "dispatch_run.base_point - last_mw"}},
    }
    (fleet,) = CASE["resources"]
    idle = {**fleet, "name": "IDLE", "output": 10, "offer": [[0, 900]]}
    case = {**CASE, "resources": [{**fleet, "inputs": {"last_mw": 4000}}, idle]}
    assert rdpa.run(case, rules_file(tmp_path, add=added)).outputs["moved"] == {"FLEET": 1000, "IDLE": -10}


@pytest.mark.parametrize(
    ("time", "hour"),
    [
        ("2026-08-12T00:00", 1),
        ("2026-08-12T23:59", 24),
        ("2026-11-01T01:30-06:00", 2),
        ("2026-03-08T03:00", 4),
    ],
)
def test_a_formula_reads_the_hour_ending_and_the_operating_day(tmp_path, time, hour):
    added = {
        "parameters": {"today": {"value": time[:10], "unit": "date"}},
        "outputs": {"hour": {"value": "hour_ending if operating_day = today else 0"}},
    }
    assert rdpa.run({**CASE, "time": time}, rules_file(tmp_path, add=added)).outputs == {"hour": hour}


def test_a_drafts_own_node_hides_a_name_of_the_calendar(tmp_path):
    added = {"inputs": {"hour_ending": {"default": 7}}, "outputs": {"hour": {"value": "hour_ending"}}}
    assert rdpa.run(CASE, rules_file(tmp_path, add=added)).outputs == {"hour": 7}
