"""Drafts that are odd but valid, which once ended in a traceback."""

import json
from pathlib import Path

import pytest

import rdpa
from support.cli import rdpa_command
from support.fleet import FLEET, fleet_case
from support.random_draft import node


def write(folder, id="odd", **keys):
    path = Path(folder, f"{id}.yaml")
    heading = {"format": 1, "id": id, "title": "Synthetic", "status": "draft", "extends": "nprr1323"}
    path.write_text(json.dumps(heading | keys))
    return path


def chain(length, link):
    """Each step is 1 MW more than the one before, and the output `last` reports the last."""
    steps = {"s0": node(value="gtbd_mw")} | {f"s{at + 1}": node(**link(f"s{at}")) for at in range(length)}
    return {"steps": steps, "outputs": {"last": node(value=f"s{length}")}}


def plain(before):
    return {"value": f"{before} + 1 MW"}


def as_deep_as_allowed(before):
    skipped = [{"when": "gtbd_mw < 0", "then": "0"}] * 49
    return {"cases": [*skipped, {"otherwise": "default(" * 49 + f"{before} + 1 MW" + ", 0)" * 49}]}


@pytest.mark.parametrize(
    ("length", "link"),
    [(300, plain), (4, as_deep_as_allowed), pytest.param(2000, plain, marks=pytest.mark.slow)],
)
def test_a_chain_of_steps_is_priced_whatever_its_length(tmp_path, length, link):
    assert rdpa.run(fleet_case(), write(tmp_path, add=chain(length, link))).outputs["last"] == 5000 + length


def test_a_long_chain_still_skips_the_branch_that_is_not_taken(tmp_path):
    added = chain(300, plain)
    added["inputs"] = {"never_given": node(unit="MW")}
    added["steps"]["s0"] = node(value="gtbd_mw if gtbd_mw > 0 else never_given")
    rules = write(tmp_path, add=added)
    assert rdpa.run(fleet_case(), rules).outputs["last"] == 5300
    with pytest.raises(rdpa.RdpaError, match="never_given"):
        rdpa.run(fleet_case(gtbd_mw=0), rules)


def test_a_row_with_no_input_is_carried_once_through_steps_that_read_it_twice(tmp_path):
    added = chain(60, lambda before: {"value": f"({before} + {before}) / 2"})
    added["inputs"] = {"own_mw": node(of="resource", unit="MW")}
    added["steps"]["s0"] = node(value="own_mw")
    added["outputs"]["last"] = node(value="sum(s60 if name == 'OTHER' else 0)")
    case = fleet_case(FLEET | {"name": "OTHER", "inputs": {"own_mw": 7}})
    assert rdpa.run(case, write(tmp_path, add=added)).outputs["last"] == 7


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "explain example:two-units --rules odd.yaml",
        "compare example:two-units nprr1323 odd.yaml",
        "sweep example:two-units nprr1323 odd.yaml --vary ers=0:100:100",
        "show odd.yaml",
        "graph odd.yaml --against nprr1323 --format svg",
        "diff nprr1323 odd.yaml",
        "review odd.yaml",
        "replay example:day --rules nprr1323 --rules odd.yaml --workers 1 --out out",
    ],
    ids=lambda command: command.split()[0],
)
def test_every_command_takes_a_long_chain(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    added = chain(350, plain)
    added["steps"]["add_last"] = node(add_to_gtbd="last - gtbd_mw")
    write(tmp_path, add=added)
    ran = rdpa_command(*command.split())
    assert (ran.status, "last" in ran.out) == (0, True), ran.err


@pytest.mark.slow
@pytest.mark.parametrize("key", ["extends", "includes"])
def test_a_chain_of_files_is_followed_whatever_its_length(tmp_path, key):
    last = write(tmp_path, "r0", add={"outputs": {"first": node(value="gtbd_mw")}})
    for at in range(1, 1100):
        named = [f"r{earlier}.yaml" for earlier in range(max(at - 2, 0), at)]
        last = write(tmp_path, f"r{at}", **{key: named})
    assert rdpa.run(fleet_case(), f"+{last}" if key == "includes" else last).outputs["first"] == 5000


def test_an_unlimited_figure_is_refused_as_json(tmp_path):
    rules = write(
        tmp_path,
        replace={
            "parameters": {"sced_interval": node(formula="unlimited", unit="minutes")},
            "steps": {"energy_adder": node(value="1 $/MWh")},
        },
    )
    (tmp_path / "case.json").write_text(json.dumps(fleet_case()))
    ran = rdpa_command("compare", tmp_path / "case.json", rules, "nprr1323", "--format", "json")
    assert (ran.status, "not a finite number" in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("field", "words"), [("status", "^[^']*nonspin: Not so"), ("service.name", "has service.name 'nonspin'")]
)
def test_a_refusal_quotes_its_field_only_if_the_row_has_that_field(tmp_path, field, words):
    refusal = node(refuse={"when": "service.name == 'nonspin'", "text": "Not so.", "field": field})
    with pytest.raises(rdpa.RdpaError, match=words):
        rdpa.run(fleet_case(), write(tmp_path, add={"steps": {"no_nonspin": refusal}}))


def test_every_service_may_have_the_same_price(tmp_path):
    rules = write(tmp_path, replace={"steps": {"service_price": node(value="7 $/MWh")}})
    assert rdpa.run(fleet_case(demand_curves={"rrs": [[100, 900]]}), rules).prices["rrs"] == 7
