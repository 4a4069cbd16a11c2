"""Prices on either side of each date, and the notes on dates that are unconfirmed or past those checked."""

from datetime import timedelta
from functools import reduce

import pytest

import rdpa
from rdpa.common.documents.document import read_document
from rdpa.common.times import parse_time
from rdpa.rules.ruleset import choose_rules
from support.cli import CASES, REAL_RUN, needs_real_run, rdpa_command
from support.fleet import FLEET, fleet_case

RUC = {"name": "RUC", "status": "ONRUC", "hsl": 700, "lsl": 450, "output": 450, "offer": [[0, 25]]}
RMR = {"rmr": True, "contract_moc": 600, "moc": [[0, 90]]}


def stated(name, **keys):
    return read_document(CASES / "updates" / f"{name}.yaml").data | keys


def local(**keys):
    """A mitigated unit that must relieve a line, so that its LMP is its cap."""
    case = stated("cap-multiplier")
    fleet, unit = case["resources"]
    return case | {"resources": [fleet, unit | keys]}


def with_capacity_factor(percent):
    return local(costs=stated("cap-multiplier")["resources"][1]["costs"] | {"capacity_factor_pct": percent})


def deploying(kind, mw, **keys):
    return fleet_case(eea_level=1, deployments=[{"kind": kind, "mw": mw, **keys}])


CHANGES = [
    ("2017-06-01", fleet_case(RUC | {"ruc_opt_out": True}), "adders.energy", 4.5, 0),
    ("2018-07-01", deploying("dc_tie_import", 200), "adders.energy", 0, 2),
    ("2018-07-01", deploying("blt_import", 50), "adders.energy", 0, 0.5),
    ("2020-05-29", fleet_case(RUC | {"qse_hsl": 300}), "adders.energy", 4.5, 1.5),
    ("2020-06-10", deploying("ers", 900, recall="2020-06-09T22:30"), "adders.energy", 9 * 0.85, 9 * 2 / 3),
    ("2024-08-22", with_capacity_factor(3), "dispatch.lmp.LOCAL", 50 * 1.4, 50),
    ("2025-12-05", stated("lmp-cap"), "dispatch.capped_lmp.REMOTE", 5001 - 7000, 5000 - 7000),
    ("2026-08-01", stated("contract-cap-in-force"), "dispatch.lmp.CONTRACTED", 2870, 2500),
    ("2026-08-01", local(**RMR), "dispatch.lmp.LOCAL", 90, 600),
    ("2026-08-27", stated("lmp-cap"), "settlement_point_prices.EXPORTER", 3250, 5000),
]


@pytest.mark.parametrize(("start", "case", "path", "before", "after"), CHANGES)
def test_a_price_changes_at_the_second(start, case, path, before, after):
    times = (parse_time(start) - timedelta(seconds=1), parse_time(start))
    if "gtbd_mw" in case and case["gtbd_mw"] > 5000:
        case = case | {"gtbd_mw": 5600}  # past the last step of the shortage curve before RTC+B
    results = (rdpa.run(case | {"time": time.isoformat()}).to_dict() for time in times)
    figures = [reduce(dict.get, path.split("."), result) for result in results]
    assert figures == pytest.approx([before, after], abs=0.005)


def test_nprr626_is_the_rule_of_mid_2020_on_any_date():
    assert rdpa.run(stated("history"), "nprr626").adders["energy"] == pytest.approx(9.5)


def has_note(words, case, rules=None):
    return any(words in note for note in rdpa.run(case, rules).notes)


@pytest.mark.parametrize(
    ("words", "case", "in_doubt", "sure"),
    [
        ("placeholder", deploying("dc_tie_export", 5), ["2016-01-01", "2020-06-30T23:59"], ["2020-07-01"]),
        ("NPRR916", fleet_case(), ["2015-06-25", "2019-12-31"], ["2020-01-01"]),
        ("end on 2024-08-22", local(), ["2020-12-15", "2024-08-22", "2025-02-01"], ["2025-03-01"]),
        ("taken as 2026-08-01", local(**RMR), ["2026-04-01", "2026-08-12"], ["2025-06-01", "2026-12-01"]),
        ("NPRR1323", stated("lmp-cap"), ["2026-08-26", "2026-09-01"], ["2026-07-01", "2026-11-06"]),
        ("only through 2026-11-06", fleet_case(), ["2026-11-07"], ["2026-11-06T23:59:59"]),
    ],
)
def test_a_note_covers_the_span_in_doubt(words, case, in_doubt, sure):
    for time in (*in_doubt, *sure):
        assert has_note(words, case | {"time": time}) == (time in in_doubt), time
        assert has_note(words, case | {"time": "2026-10-01"}, time) == (time in in_doubt), time


@pytest.mark.parametrize("time", ["2020-06-10", "2023-06-10", "2024-08-22", "2026-08-01", "2026-08-27"])
def test_a_run_that_no_doubtful_change_affects_has_no_such_note(time):
    assert not has_note("unconfirmed", fleet_case(time=time, resources=[FLEET, RUC]))


def test_list_gives_the_edition_that_was_checked():
    assert "through 2026-11-06" in " ".join(rdpa_command("list").out.split())
    assert rdpa_command("list", "--format", "json").json["checked_through"] == "2026-11-06"


@needs_real_run
@pytest.mark.slow
def test_narrowed_limits_are_52_cents_of_the_real_run_s_adder():
    adders = [rdpa.run(REAL_RUN, rules).adders["energy"] for rules in (None, "+as-operated")]
    assert adders == pytest.approx([2.80, 2.80 - 0.52], abs=0.005)


@pytest.mark.parametrize("time", ["2016-01-01", "2025-01-01", "2026-10-01"])
def test_as_operated_sets_its_readings_on_any_date_with_no_note(time):
    readings = {"widening_never_narrows": True, "ruc_penalty_in_step_two": True}
    ruleset = rdpa.ruleset(f"{time}+as-operated")
    assert (ruleset.digest, ruleset.notes) == (rdpa.ruleset(time, parameters=readings).digest, ())


MIDDAY_CHANGES = """format: 1
id: midday
title: A test
status: in-force
effective: 2026-08-12T09:00
until: 2026-08-12T15:00
extends: rtc-b
add:
  parameters:
    spare:
      cite: '1'
      says: So.
      values: [{value: 1}, {from: '2026-08-12T12:00', value: 2}]
"""


def test_a_chooser_keeps_no_rules_past_a_change(tmp_path):
    (tmp_path / "midday.yaml").write_text(MIDDAY_CHANGES)
    kept = choose_rules(None, None, tmp_path)
    last_checked = parse_time(kept.spec.on_file.checked.through)
    times = [parse_time(f"2026-08-12T{hour:02}:00") for hour in (8, 9, 11, 12, 14, 15, 10)]
    chosen = []
    for time in (*times, last_checked, last_checked + timedelta(days=1)):
        ours, fresh = kept.at(time), choose_rules(None, None, tmp_path).at(time)
        assert (ours.digest, ours.notes) == (fresh.digest, fresh.notes)
        chosen.append(ours.digest)
    assert len(set(chosen[: len(times)])) == 3
