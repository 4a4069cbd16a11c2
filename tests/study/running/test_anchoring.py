"""Runs that need a solve, on days with offers. Our lambda is 20 + GTBD / 100, so 200 MW of pumps add $2."""

import polars as pl
import pytest

import rdpa
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reports.generators import GENERATORS
from rdpa.study import replay
from support.published_days import CAP_OF_3, PUMPS, adder_report, ercots_row, on_top, under
from support.reports import demand, saved, service_offer
from support.study import every, fleet, outputs, replayed, stamped, stored_days

DAYS = [every(5, f"2026-08-{day}T19:00", 3) for day in (10, 11, 12)]
TIMES = [time for day in DAYS for time in day]


def pumps_at(folder, *times):
    rows = [{"kind": "pumps", "mw": 200, "start": time, "recall": every(5, time, 2)[1]} for time in times]
    return saved(folder, "pumps.csv", rows)


def offers_at(folder, times, **cells):
    return saved(folder, "gen.csv", [fleet(time, **cells) for time in times])


def anchored(tmp_path, files, body=PUMPS, out="out"):
    spec = on_top(tmp_path, body)
    return replayed(files, tmp_path / out, [None, spec], basis="published"), spec


@pytest.mark.slow
def test_only_the_runs_that_need_offers_are_priced_and_they_start_from_ercots_adder(tmp_path, monkeypatch):
    opened, read = [], DayFiles.read

    def watched(files, report, *args, **options):
        opened.extend([files.day.day] if report == GENERATORS else [])
        return read(files, report, *args, **options)

    monkeypatch.setattr(DayFiles, "read", watched)
    # The model's own adder for 100 MW of ERS is $1, where ERCOT's is $1.50. The last day has no offers.
    ercots = adder_report(tmp_path, dict.fromkeys(TIMES, 1.5), RTDERS=100, SystemLambda=68)
    load = saved(tmp_path, "load.csv", [{"system_load_mw": 1200}])
    files = [ercots, load, offers_at(tmp_path, TIMES[:6]), pumps_at(tmp_path, TIMES[4], TIMES[7])]
    study, spec = anchored(tmp_path, files)
    expected = [("published", 68, 1.5, None)] * 9
    expected[4], expected[7] = ("anchored", 68, 3.5, "none"), ("needs_offers", 68, None, None)
    assert under(study.intervals, spec, "basis", "system_lambda", "adder_energy", "network") == expected
    assert under(study.intervals, spec, "adder_energy_low", "adder_energy_high")[4] == (3.5, 3.5)
    assert study.intervals["load_mw"].to_list() == [1200] * 18
    assert (opened, len(stored_days(tmp_path / "out"))) == ([11], 1)


@pytest.mark.slow
def test_with_no_other_load_the_base_points_give_dollars_though_nothing_is_solved(tmp_path):
    files = [adder_report(tmp_path, dict.fromkeys(TIMES, 6), RTDERS=100), offers_at(tmp_path, TIMES[:6])]
    study, spec = anchored(tmp_path, files, CAP_OF_3)
    assert under(study.intervals, spec, "basis", "load_mw") == (
        [("published", 5000)] * 6 + [("published", None)] * 3
    )
    assert under(study.daily, spec, "change_dollars") == [(-3 * 5000 / 4,)] * 2 + [(None,)]
    compared = rdpa.compare(files, [None, spec], at=TIMES[0], basis="published").to_dict()
    assert compared["differences"][0]["dollars"] == -3 * 5000 / 12


def test_days_that_are_left_out_for_want_of_a_basis_are_named(tmp_path):
    files = [adder_report(tmp_path, dict.fromkeys(TIMES, 6)), offers_at(tmp_path, DAYS[0])]
    said = "These days have ERCOT's adders but no offers: {}. To answer them, add --basis published."
    study = replayed(files, tmp_path / "out")
    assert study.runs == 3
    assert said.format("2026-08-11 to 2026-08-12") in study.to_dict()["warnings"]
    with pytest.raises(rdpa.RdpaError, match=said.format("2026-08-12")):
        rdpa.explain(files, at=TIMES[-1])
    assert (
        "days-without-offers"
        not in replayed(files, tmp_path / "out", basis="model").to_dict()["warning_codes"]
    )


@pytest.mark.slow
def test_an_anchored_adder_stays_within_its_bounds(tmp_path):
    ercots = adder_report(tmp_path, {TIMES[0]: 2.5}, RTDERS=50)
    files = [ercots, offers_at(tmp_path, TIMES[:1]), pumps_at(tmp_path, TIMES[0])]
    study, spec = anchored(tmp_path, files, PUMPS + CAP_OF_3)
    assert under(study.intervals, spec, "basis", "adder_energy") == [("anchored", 3)]  # not 2.50 + 2


@pytest.mark.slow
def test_lambda_is_anchored_too(tmp_path):
    floor = "{cite: '1', says: A test., value: 'max(dispatch_floored_offer, 80 $/MWh)'}"
    body = f"extends: [nprr1311, nprr1198]\nreplace:\n  steps:\n    dispatch_mitigated_offer: {floor}\n"
    ercots = adder_report(tmp_path, {TIMES[0]: 1}, SystemLambda=68)
    study, spec = anchored(tmp_path, [ercots, offers_at(tmp_path, TIMES[:1])], body)
    assert under(study.intervals, spec, "basis", "system_lambda") == [("anchored", 68 + 80 - 70)]


@pytest.mark.slow
def test_a_services_adder_is_anchored_and_its_award_is_the_models(tmp_path):
    time = TIMES[6]
    # The fleet has 500 MW to spare, and RRS is worth $1 less for each 10 MW: $50, and $60 with the ERS.
    offer = service_offer("FLEET", "ONRES", {"MW": 1000, "RRSPFR": 0}, stamp=stamped(time)["stamp"])
    mcpcs = [{"SCEDTimestamp": stamped(time)["stamp"], "ASType": "RRS", "MCPC": 48}]
    files = [
        adder_report(tmp_path, {time: 9}, RTDERS=100, RTRDPARRS=7),
        offers_at(tmp_path, [time], mw=9500),
        saved(tmp_path, "offers.csv", [offer]),
        saved(tmp_path, "curves.csv", demand("RRS", ((0, 100), (1000, 0)))),
        saved(tmp_path, "mcpcs.csv", mcpcs),
        pumps_at(tmp_path, time),
    ]
    study, spec = anchored(tmp_path, files)
    assert under(study.intervals, spec, "adder_energy", "adder_rrs", "mcpc_rrs") == [(9 + 22, 7 + 20, 48)]


@pytest.mark.slow
def test_bad_offers_fail_only_the_run_that_needed_them(tmp_path):
    files = [adder_report(tmp_path, dict.fromkeys(DAYS[0], 1)), offers_at(tmp_path, DAYS[0], HSL="oops")]
    study, spec = anchored(tmp_path, [*files, pumps_at(tmp_path, TIMES[1])])
    assert under(study.intervals, spec, "status", "adder_energy") == [("ok", 1), ("failed", None), ("ok", 1)]
    assert "gen.csv:3" in under(study.intervals, spec, "message")[1][0]


def test_with_no_adder_of_ercots_the_model_stands_alone(tmp_path):
    ercots = saved(tmp_path, "adders.csv", [ercots_row(TIMES[0], 1, RTRDPA="")])
    study = replayed([ercots, offers_at(tmp_path, TIMES[:1])], tmp_path / "out", basis="published")
    assert study.intervals.select("basis", "adder_energy").rows() == [("model", 1)]


@pytest.mark.slow
def test_a_points_price_has_the_anchored_adder(tmp_path):
    lmps = [
        {"SCEDTimestamp": stamped(time)["stamp"], "SettlementPoint": "HB_WEST", "LMP": 50} for time in DAYS[0]
    ]
    files = [adder_report(tmp_path, dict.fromkeys(DAYS[0], 4), RTDERS=100), offers_at(tmp_path, DAYS[0])]
    anchored(tmp_path, [*files, pumps_at(tmp_path, *DAYS[0]), saved(tmp_path, "lmps.csv", lmps)])
    assert pl.read_parquet(tmp_path / "out/settlement_point_prices.parquet")["price"].to_list() == [54, 56]


@pytest.mark.slow
def test_a_stopped_replay_resumes_to_the_same_bytes(tmp_path, monkeypatch):
    ercots = adder_report(tmp_path, dict.fromkeys(TIMES, 1))
    files, price_day, days = (
        [ercots, offers_at(tmp_path, TIMES), pumps_at(tmp_path, *TIMES[::3])],
        replay.price_day,
        [],
    )

    def stopping_once(job, on_run):
        days.append(job.day_files.day.day)
        if len(days) == 2:
            raise KeyboardInterrupt
        return price_day(job, on_run)

    anchored(tmp_path, files, out="fresh")
    monkeypatch.setattr(replay, "price_day", stopping_once)
    with pytest.raises(KeyboardInterrupt):
        anchored(tmp_path, files)
    assert anchored(tmp_path, files)[0].days_reused == 1
    assert days == [10, 11, 11, 12]
    assert outputs(tmp_path / "out") == outputs(tmp_path / "fresh")
    # A day is priced again once more of its runs need offers.
    pumps_at(tmp_path, *TIMES[::3], TIMES[1])
    assert anchored(tmp_path, files)[0].intervals.filter(basis="anchored").height == 4


@pytest.mark.slow
def test_workers_anchor_as_one_process_does(tmp_path):
    files = [
        adder_report(tmp_path, dict.fromkeys(TIMES, 1)),
        offers_at(tmp_path, TIMES),
        pumps_at(tmp_path, *TIMES),
    ]
    study = replayed(files, tmp_path / "out", on_top(tmp_path, PUMPS), basis="published", workers=2)
    assert study.intervals.select("basis", "adder_energy").rows() == [("anchored", 3)] * 9
