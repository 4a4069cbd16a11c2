"""Input that lacks a part marks the runs and the intervals that it touches, and no others."""

import pytest

import rdpa
from support.cli import rdpa_command
from support.reports import demand, load, saved, saved_all, service_offer
from support.study import csv_rows, every, fleet, published, replayed, stamped

TIMES = every(5, "2026-08-12T19:00", 9)


def units(time, count=10):
    return [fleet(time, name=f"UNIT{number}") for number in range(count)]


def stamp(time):
    return stamped(time)["stamp"]


def marks(tmp_path, *contents):
    """Each incomplete run's number and reason, and each interval's status."""
    study = replayed(saved_all(tmp_path, *contents), tmp_path / "out")
    runs = {number: why for number, why in enumerate(study.intervals["incomplete"]) if why}
    return runs, study.settlement["status"].to_list()


def test_whole_input_has_no_mark_though_a_unit_comes_or_goes(tmp_path):
    rows = [row for number, time in enumerate(TIMES) for row in units(time, 10 + (3 <= number < 6))]
    assert marks(tmp_path, rows, [published(time) for time in TIMES]) == ({}, ["ok"] * 3)


@pytest.mark.parametrize("short", [{8: 7}, {4: 9}, {0: 5}, {3: 8, 4: 8, 5: 8}])
def test_a_run_with_fewer_resources(tmp_path, short):
    rows = [row for number, time in enumerate(TIMES) for row in units(time, short.get(number, 10))]
    statuses = ["incomplete" if quarter == min(short) // 3 else "ok" for quarter in range(3)]
    assert marks(tmp_path, rows) == (dict.fromkeys(short, "fewer generators"), statuses)


def test_one_run_alone_says_so_too_and_the_summary_counts_them(tmp_path):
    path = saved(tmp_path, "gen.csv", [*units(TIMES[0], 20), *units(TIMES[1], 14)])
    assert (
        "fewer generators than others of its day: 14 against 20" in rdpa.load_case(path, at=TIMES[1]).notes[0]
    )
    assert "50% of runs are incomplete" in rdpa_command("replay", path, "--out", tmp_path / "out").words


def test_a_run_that_the_loads_or_the_adders_lack(tmp_path):
    loads = [load(**{"SCED Time Stamp": stamp(time)}) for time in TIMES[1:]]
    runs, statuses = marks(tmp_path, list(map(fleet, TIMES)), loads, list(map(published, TIMES[:-1])))
    assert runs == {0: "fewer loads", 8: "no row in NP6-323-CD"}
    assert statuses == ["incomplete", "ok", "incomplete"]


def test_a_day_that_a_report_lacks(tmp_path):
    times = ["2026-08-11T19:00", "2026-08-12T19:00"]
    assert marks(tmp_path, list(map(fleet, times)), [published(times[0])])[0] == {1: "no NP6-323-CD"}


def test_a_run_that_only_the_other_reports_have(tmp_path):
    adders = list(map(published, [*TIMES, "2026-08-12T19:17:30", "2026-08-12T21:00"]))
    study = replayed(saved_all(tmp_path, list(map(fleet, TIMES)), adders), tmp_path / "out")
    assert study.settlement["status"].to_list() == ["ok", "sparse", "ok"]
    assert "lacks 1 of the runs that the other reports have" in study.to_dict()["warnings"][0]


@pytest.mark.parametrize("fifth", [[], ["oops"]])
def test_a_run_whose_lmps_are_missing_or_bad(tmp_path, fifth):
    times = [*every(2.5, TIMES[0], 18)]
    prices = [(time, price) for time in times for price in (fifth if time == times[7] else [70])]
    lmps = [{"SCEDTimestamp": stamp(time), "SettlementPoint": "HUB", "LMP": price} for time, price in prices]
    study = rdpa.replay(saved_all(tmp_path, list(map(fleet, times)), lmps), out=tmp_path / "out")
    rows = csv_rows(study.folder / "settlement_point_prices.csv")
    assert [(row["price"], row["status"]) for row in rows] == [
        ("70.0", each) for each in ("ok", "sparse", "ok")
    ]
    assert any("oops" in warning for warning in study.to_dict()["warnings"]) == bool(fifth)


def test_an_hour_that_lacks_one_services_curve(tmp_path):
    times = every(5, "2026-08-12T18:45", 6)
    rows = [fleet(time, AS_Capability_REGUP=10, AS_Capability_RRSPFR=10) for time in times]
    offers = [service_offer("FLEET", "ONRES", {"MW": 10, "REGUP": 4}, stamp=stamp(time)) for time in times]
    curves = [*demand(hour="19:00"), *demand("RRS", hour="19:00"), *demand(hour="20:00")]
    assert marks(tmp_path, rows, offers, curves) == (
        dict.fromkeys((3, 4, 5), "no demand curve for rrs"),
        ["ok", "incomplete"],
    )


def test_a_run_that_the_constraints_lack_between_two_that_bind(tmp_path):
    line = {
        "ConstraintName": "LINE",
        "ShadowPrice": 5,
        "MaxShadowPrice": 99,
        "Limit": 9,
        "Value": 9,
        "CCTStatus": "COMP",
    }
    constraints = [{"SCEDTimeStamp": stamp(time)} | line for time in (*TIMES[:4], *TIMES[5:7])]
    factors = "constraint,resource,shift_factor\nLINE,FLEET,0.1\n"
    assert marks(tmp_path, list(map(fleet, TIMES)), constraints, factors)[0] == {4: "no row in NP6-86-CD"}


@pytest.mark.slow
def test_reports_are_not_asked_for_before_they_began(tmp_path):
    times = [f"2025-12-0{day}T19:00" for day in (4, 5, 6)]
    offers = [service_offer("FLEET", "ONRES", stamp=stamp(times[1]))]
    study = replayed(
        saved_all(tmp_path, list(map(fleet, times)), offers, demand(day="12/05/2025")), tmp_path / "out"
    )
    assert ["is missing for 2025-12-06. Get" in each for each in study.to_dict()["warnings"]] == [True, True]
    assert study.intervals["incomplete"].is_null().to_list() == [True, True, False]


@pytest.mark.parametrize(("first", "marked"), [("2026-08-11", {1}), ("2025-12-04", set())])
def test_a_day_with_fewer_resources_than_the_one_beside_it(tmp_path, first, marked):
    times = every(24 * 60, f"{first}T19:00", 2)
    assert marks(tmp_path, [*units(times[0]), *units(times[1], 6)])[0].keys() == marked
