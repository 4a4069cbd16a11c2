"""Vistra's variant of NPRR1307, and the sketch of a recall period, in every era and on both bases."""

import math
from datetime import datetime, timedelta

import pytest

import rdpa
from support.cli import rdpa_command
from support.study import write_runs

SKETCH = "+load-shed-recall-sketch"
FLEET = {"name": "FLEET", "hsl": 10_000, "lsl": 0, "output": 5000, "offer": [[0, 20], [10_000, 120]]}
SERVICES = {"as_capability": {"rrs": 200}, "as_offers": [{"mw": 200, "rrs": 5}]}


def shed_case(time, minutes_since_recall, eea_level=3, fleet=FLEET, **keys):
    """Has a System Lambda of $70, which rises by $0.01 for each MW."""
    recall = datetime.fromisoformat(time) - timedelta(minutes=minutes_since_recall)
    shed = {"kind": "firm_load_shed", "mw": 900, "recall": recall.isoformat()}
    case = {"format": 1, "time": time, "gtbd_mw": 5000, "eea_level": eea_level}
    return case | {"resources": [fleet], "deployments": [shed]} | keys


@pytest.mark.slow
@pytest.mark.parametrize(
    ("time", "before_recall", "after_90_minutes"),
    [
        ("2020-08-12T12:00", 0, 0),  # Load shed did not count yet
        ("2021-02-16T12:00", 9, 6),  # the Uri order added it to GTBD, with no lift
        ("2021-02-19T12:00", 0, 6),  # the order has just ended
        ("2021-04-12T12:00", 0, 0),
        ("2021-08-12T12:00", 2000 - 70, 6),
        ("2024-08-12T12:00", 5000 - 70, 6),
        ("2026-01-15T12:00", 5000 - 70, 6),
        ("2026-08-12T12:00", 5000 - 70, 6),
    ],
)
def test_the_shed_fades_in_each_era_that_counted_it(time, before_recall, after_90_minutes):
    adders = [rdpa.run(shed_case(time, *state), SKETCH).adders["energy"] for state in ((-1, 3), (90, 0))]
    assert adders == pytest.approx([before_recall, after_90_minutes], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("time", "lifted_to"), [("2026-01-15T12:00", 7000), ("2026-08-12T12:00", 5000)])
def test_a_service_has_its_own_eras_lift_until_recall(time, lifted_to):
    keys = {"fleet": FLEET | SERVICES, "demand_curves": {"rrs": [[100, 7000]]}}
    before, after = (rdpa.run(shed_case(time, minutes, **keys), SKETCH) for minutes in (-1, 0))
    assert (before.prices["rrs"], after.prices["rrs"]) == (lifted_to, 5)
    assert not any("Practice differed" in note for note in after.notes)


@pytest.mark.slow
def test_before_rtc_b_the_fade_is_capped_by_the_reserve_adder():
    case = shed_case("2024-08-12T12:00", 0, reserves={"rtorpa": 4926})
    assert rdpa.run(case, SKETCH).adders["energy"] == pytest.approx(5000 - 70 - 4926)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "mw"),
    [({"rhours": 3}, 450), ({"rhours": 0}, 0), ({"restoration_shape": [[0, 1], [1, 0.7]]}, 810)],
)
def test_the_fade_follows_the_settings_of_ers(settings, mw):
    assert rdpa.run(shed_case("2026-08-12T12:00", 90), SKETCH, settings).gtbd_adjustment_mw == mw


@pytest.mark.slow
def test_a_tables_eea_levels_decide_which_shed_fades_on_the_next_day(tmp_path):
    files = [*write_runs(tmp_path, {"2026-08-13T00:30": 0}), tmp_path / "events.csv"]
    files[-1].write_text(
        "kind,mw,start,recall,eea_level,reason\n"
        ",,2026-08-12 21:00,2026-08-12 22:00,3,\n"
        ",,2026-08-12 22:00,2026-08-12 23:30,2,\n"
        "firm_load_shed,900,2026-08-12 21:30,2026-08-12 23:00,,\n"
        "firm_load_shed,90,2026-08-12 22:00,2026-08-12 23:00,,\n"
        "firm_load_shed,45,2026-08-12 20:00,2026-08-12 21:00,,\n"
        "firm_load_shed,9,2026-08-12 21:30,2026-08-12 23:00,,local_transmission\n"
    )
    case = rdpa.load_case(files)
    assert case.deployments["highest_eea_level"].tolist() == [3, 2, 0, 3]
    assert rdpa.run(case, SKETCH).gtbd_adjustment_mw == pytest.approx(900 * (1 - 1.5 / 4.5))
    assert not any("highest_eea_level" in note for note in rdpa.run(case).notes)


@pytest.mark.slow
def test_in_uri_only_the_runs_of_the_recall_period_need_offers(tmp_path):
    rdpa.replay("example:uri", rules=[SKETCH], out=tmp_path, workers=1)
    lines = (tmp_path / "intervals.csv").read_text().splitlines()
    times = [line[:16] for line in lines if ",needs_offers," in line]
    assert (times[0], len(times)) == ("2021-02-19T09:05", math.ceil(4.5 * 60 / 5))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rules", "mw"), [("+nprr1307", 400), ("+nprr1307-vistra", 550), ("+nprr1307+nprr1307-vistra", 550)]
)
def test_a_table_says_who_shed_the_load(tmp_path, rules, mw):
    files = [*write_runs(tmp_path, {"2026-08-12T12:00": 0}), tmp_path / "events.csv"]
    rows = ("300,", "100,ercot", "150,TO")
    files[-1].write_text("kind,mw,directed_by\n" + "".join(f"precontingency_load_shed,{r}\n" for r in rows))
    result = rdpa.run(rdpa.load_case(files, rules=rules), rules)
    assert result.gtbd_adjustment_mw == mw
    assert any(note.startswith("150 MW of precontingency_load_shed is not") for note in result.notes) == (
        mw == 400
    )


@pytest.mark.slow
@pytest.mark.parametrize(("rules", "mw"), [("+nprr1307", 0), ("+nprr1307-vistra", 50)])
def test_the_command_line_says_who_shed_the_load(rules, mw):
    flags = ("--deploy", "precontingency_load_shed=50", "--input", "directed_by=TO", "--format", "json")
    assert rdpa_command("run", "example:two-units", "--rules", rules, *flags).json["gtbd_adjustment_mw"] == mw


@pytest.mark.slow
def test_a_variant_that_includes_its_base_keeps_its_own_examples_in_a_review():
    assert "2 of 2 examples pass" in rdpa_command("review", "nprr1307-vistra", "--format", "markdown").out
