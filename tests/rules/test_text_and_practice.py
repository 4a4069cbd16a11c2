"""Where the text is unclear or ERCOT's systems differed from it, and the paragraphs that say so."""

import pytest

import rdpa
from support.cli import ROOT, rdpa_command
from support.fleet import fleet_case, write_draft

SHED = {"kind": "firm_load_shed", "mw": 500}


def in_shed(time, peak=7000, **shed):
    return fleet_case(time=time, eea_level=3, demand_curves={"rrs": [[100, peak]]}, deployments=[SHED | shed])


def says_practice_differed(result):
    return any(note.startswith("Practice differed") for note in result.notes)


@pytest.mark.parametrize("time", ["2025-12-05T00:00", "2026-03-31T23:55"])
@pytest.mark.parametrize("peak", [1000, 7000])
def test_before_nprr1311_the_text_gives_the_peak_and_as_operated_gives_voll(time, peak):
    written, operated = (rdpa.run(in_shed(time, peak), rules) for rules in (None, "+as-operated"))
    assert (written.prices["rrs"], operated.prices["rrs"]) == (peak, 5000)
    assert (says_practice_differed(written), says_practice_differed(operated)) == (True, False)


@pytest.mark.parametrize(
    "case",
    [
        in_shed("2026-04-01T00:00"),
        in_shed("2025-12-04T23:55"),
        in_shed("2026-01-15T12:00", peak=5000),
        in_shed("2026-01-15T12:00", recall="2026-01-15T11:00"),
    ],
)
def test_nothing_is_said_where_practice_gave_the_same_price(case):
    assert not says_practice_differed(rdpa.run(case))


def test_a_draft_that_removes_what_the_note_reads_still_stacks(tmp_path):
    body = """
remove: [firm_load_shed, load_shed_service_price]
replace:
  steps:
    energy_adder: {cite: '1', says: So., value: lambda_rise}
    service_adder: {cite: '1', says: So., value: 'max(pricing_mcpc - mcpc, 0)'}
"""
    assert rdpa.run(in_shed("2026-01-15T12:00"), f"+{write_draft(tmp_path, body)}").adders["energy"] == 0


@pytest.mark.parametrize("time", ["2021-02-16T08:00", "2022-08-12T19:30", "2026-08-12T19:30"])
@pytest.mark.parametrize(
    "local", [{"reason": "local_transmission"}, {"reason": "transmission_emergency"}, {"plan": "toap"}]
)
def test_local_load_shed_moves_no_price(time, local):
    result = rdpa.run(fleet_case(time=time, eea_level=3, deployments=[SHED | local]))
    assert result.adders["energy"] == 0
    assert any(note.startswith("500 MW of firm_load_shed is not counted") for note in result.notes)


def test_system_wide_shed_beside_local_shed_still_lifts_the_price():
    case = fleet_case(eea_level=3, deployments=[SHED, SHED | {"reason": "local_transmission"}])
    assert rdpa.run(case).prices["energy"] == 5000


@pytest.mark.parametrize(
    ("rules", "kind", "item"),
    [("2020-08-12", "dc_tie_import", "g"), (None, "blt_import", "h"), ("+nprr904", "dc_tie_import", "h")],
)
def test_an_import_outlasts_the_eea_only_on_the_other_reading(rules, kind, item):
    case = fleet_case(eea_level=0, deployments=[{"kind": kind, "mw": 300}])
    result = rdpa.run(case, rules)
    assert result.adders["energy"] == 0
    other = f"On another reading of 6.5.7.3.1(2)({item}), the energy adder would be $3.00"
    assert any(note.startswith(other) for note in result.notes)
    assert rdpa.run(case, rules, parameters={"import_outlasts_eea": True}).adders["energy"] == pytest.approx(
        3
    )


@pytest.mark.parametrize(("rules", "items"), [("nprr1148", "ef"), ("rtc-b", "fg"), ("grey-box", "fg")])
def test_the_shapes_cite_the_items_for_load_resources_and_ers(rules, items):
    for name, item in zip(("ramp_shape", "restoration_shape"), items, strict=True):
        assert f"6.5.7.3.1(2)({item})" in rdpa_command("show", rules, name).out


def test_the_manual_lists_and_counts_every_reading():
    readings = rdpa.ruleset().library.readings
    table = (ROOT / "docs" / "model.md").read_text(encoding="utf-8").split("## Readings")[1].split("\n## ")[0]
    assert {row.split("`")[1] for row in table.splitlines() if row.startswith("| `")} == readings
    assert len(readings) == 9 and "unclear in nine places" in (ROOT / "README.md").read_text(encoding="utf-8")
