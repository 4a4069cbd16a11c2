"""The `position` operation, the files that fit only some rules, and older drafts beside the amounts."""

import pytest
import yaml

import rdpa
from rdpa.rules.faults import faults_of
from rdpa.rules.ruleset import choose_rules
from support.drafts import GRID
from support.inputs import rules_file
from support.reports import adders, saved

CASE = yaml.safe_load(f"{{format: 1, {GRID}, deployments: [{{kind: ers, mw: 500}}]}}")  # the adder is $5
LATCH = {"latch": {"when": "sum(adder_net) > 0", "for": "1 hour"}}


def steps_at(day):
    return choose_rules(day).at().compiled.steps


def test_each_era_has_its_own_amount_on_reserves():
    before, after = steps_at("2025-12-04"), steps_at("2025-12-05")
    assert ("adder_on_headroom" in before, "adder_on_services" in before) == (True, False)
    assert ("adder_on_headroom" in after, "adder_on_services" in after) == (False, True)
    assert str(after["adder_net"].type) == "a number in $ for each qse"
    assert str(after["service_sold"].type) == "a number in MW for each position and service"


@pytest.mark.parametrize(
    ("keys", "code", "words"),
    [
        ({"position": {"column": "a_mw", "of_resource": "hsl"}, "unit": "MW"}, "wrong-clock", "mean: hsl"),
        ({"position": {"column": "a_mw", "of_load": "system_load"}, "unit": "MW"}, "wrong-unit", "MWh"),
        ({"position": {"of_load": "resource_output"}}, "wrong-shape", "a single value"),
        ({"position": {"at_point": "capped_lmp", "of_load": 0}}, "bad-value", "two nodes"),
        ({"position": {"of_load": 0, "least": 0}}, "bad-value", "only with `column`"),
        ({"value": "generation + resource_output * 1 hour"}, "wrong-shape", "position"),
        ({"value": "sum_by(resource_output, qse)"}, "wrong-clock", "`total` with `by`"),
        ({"value": "energy_amount", "report": True, "amount": "fee"}, "wrong-shape", "by: qse"),
        ({"value": "adder_net", "amount": "fee"}, "bad-value", "`report`"),
        ({"note": {"when": "generation > 0", "text": "So."}}, "wrong-shape", "any("),
        (LATCH, "wrong-clock", "portfolio"),
    ],
)
def test_a_misuse_is_refused_with_the_way_to_mend_it(tmp_path, keys, code, words):
    with pytest.raises(rdpa.RdpaError) as refused:
        choose_rules(rules_file(tmp_path, add={"settlement": {"mine": keys}})).at()
    (fault,) = faults_of(refused.value)
    assert fault.code == code and words in str(fault)


def test_only_a_file_of_parameters_can_be_conditional(tmp_path):
    text = "format: 1\nid: mine\ntitle: Mine\nstatus: draft\nextends: nprr1311\nonly_with: mcpc\n"
    with pytest.raises(rdpa.RdpaError, match="its own `only_with`"):
        choose_rules(saved(tmp_path, "mine.yaml", text)).at()


def test_sum_by_gives_each_resource_the_total_of_its_qse(tmp_path):
    owners = {"A": ("Q1", 1), "B": ("Q2", 2), "C": ("Q1", 4), "D": ("", 8), "E": ("(no QSE)", 16)}
    units = [
        {
            "name": name,
            "status": "OFF",
            "offer": [[0, 1]],
            "hsl": mw,
            "lsl": 0,
            "output": 0,
            "inputs": {"qse": qse} if qse else {},
        }
        for name, (qse, mw) in owners.items()
    ]
    rules = rules_file(
        tmp_path, add={"outputs": {"owned": {"value": "sum_by(hsl if hsl < 99 MW else 0, qse)"}}}
    )
    result = rdpa.run(CASE | {"resources": CASE["resources"] + units}, rules)
    assert result.outputs["owned"] == {"FLEET": 24, "A": 5, "B": 2, "C": 5, "D": 24, "E": 24}


def test_an_older_draft_that_the_amounts_do_not_fit_is_priced_without_them(tmp_path):
    """The amounts name the status ONCLR, which this draft's list lacks."""
    statuses = {
        "lists": "status",
        "value": ["ON", "ONRUC", "ONTEST", "ONHOLD", "STARTUP", "SHUTDOWN", "ONSC", "OFFQS"],
    }
    path = rules_file(tmp_path, extends="nprr626", replace={"parameters": {"online_statuses": statuses}})
    result = rdpa.run(CASE | {"time": "2020-08-12T19:30"}, path)
    assert result.adders["energy"] == pytest.approx(5)
    assert any("Who pays is left out" in note and "ONCLR" in note for note in result.notes)
    with open(path, "a") as file:
        file.write("rules_release: 3\n")
    with pytest.raises(rdpa.RdpaError, match="ONCLR"):
        rdpa.run(CASE | {"time": "2020-08-12T19:30"}, path)


def reported(tmp_path, rules, table, name):
    runs = [adders(f"2026-08-12 19:{minute}:00") for minute in ("00", "15")]
    files = [saved(tmp_path, "adders.csv", runs), saved(tmp_path, "mine.csv", table)]
    study = rdpa.replay(files, rules=["in-force", f"+{rules}"], out=tmp_path / "out")
    return study.settlement_values.filter(name=name).select("row", "value").rows()


@pytest.mark.slow
def test_a_draft_can_add_a_column_to_the_portfolio(tmp_path):
    settlement = {
        "fee": {"position": {"column": "fee_dollars"}, "unit": "$"},
        "fees": {"total": "fee", "by": "qse", "report": True},
    }
    table = "start,end,qse,fee_dollars\n2026-08-12 18:15,2026-08-12 19:15,007,100\n"
    rules = rules_file(tmp_path, add={"settlement": settlement})
    assert reported(tmp_path, rules, table, "fees") == [("007", 25)]


@pytest.mark.slow
def test_an_older_drafts_input_keeps_a_name_that_the_built_in_rules_now_have(tmp_path):
    inputs = {"resource_type": {"unit": "MW"}}
    rules = rules_file(
        tmp_path, add={"inputs": inputs, "settlement": {"own": {"mean": "resource_type", "report": True}}}
    )
    table = "start,end,resource_type\n2026-08-12 19:00,2026-08-12 20:00,7\n"
    assert reported(tmp_path, rules, table, "own") == [(None, 7), (None, 7)]
