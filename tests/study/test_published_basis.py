"""Replays from ERCOT's published figures, with no offers."""

import json
from pathlib import Path

import polars as pl
import pytest

import rdpa
from rdpa.study.running import published_rows
from support.cli import rdpa_command
from support.published_days import CAP_OF_3, PUMPS, adder_report, ercots_row, on_top, under
from support.reports import saved
from support.study import csv_rows, every, fleet, replayed, stamped

NOON = "2026-08-12T12:00"
BOUNDS = ("adder_energy", "adder_energy_low", "adder_energy_high")


def runs(*adders, first=NOON):
    return dict(zip(every(5, first, len(adders)), adders, strict=True))


def settled(study, *columns):
    return study.settlement.select(columns or ("adder_energy", "status", "covered_seconds")).rows()


@pytest.mark.slow
def test_a_change_after_the_pricing_run_needs_no_offers(tmp_path):
    capped = on_top(tmp_path, CAP_OF_3)
    load = saved(tmp_path, "load.csv", [{"date": "2026-08-12", "system_load_mw": 1200}])
    files = [adder_report(tmp_path, runs(0, 2, 10)), load]
    study = rdpa.replay(files, [None, capped], tmp_path / "out")
    assert under(study.intervals, capped, "basis", "system_lambda", *BOUNDS, "load_mw") == [
        ("published", 70, adder, adder, adder, 1200) for adder in (0, 2, 3)
    ]
    assert study.settlement["adder_energy"].to_list() == [4, 1.6667]
    summary = study.to_dict()
    assert [totals["dollars"] for totals in summary["totals"]] == [12 * 100, 5 * 100]
    assert summary["differences"][0]["command"].endswith("--basis published")
    assert json.loads((tmp_path / "out/manifest.json").read_text())["basis"] == "published"


@pytest.mark.slow
def test_a_report_with_no_lambda_still_answers_what_does_not_need_it(tmp_path):
    capped, rows = on_top(tmp_path, CAP_OF_3), [ercots_row(*run) for run in runs(0, 2, 10).items()]
    for row in rows:
        del row["SystemLambda"]
    study = rdpa.replay([saved(tmp_path, "adders.csv", rows)], capped, tmp_path / "out")
    assert under(study.intervals, capped, "system_lambda", "adder_energy") == [
        (None, 0),
        (None, 2),
        (None, 3),
    ]


@pytest.mark.slow
def test_a_run_that_needs_offers_has_bounds_and_is_no_failure(tmp_path):
    pumps = [{"kind": "pumps", "mw": 200, "start": "2026-08-12 12:20", "recall": "2026-08-12 12:25"}]
    files = adder_report(tmp_path, runs(*[2] * 6)), saved(tmp_path, "pumps.csv", pumps)
    spec = on_top(tmp_path, PUMPS + CAP_OF_3)
    assert rdpa_command("replay", *files, "--rules", spec, "--out", tmp_path / "out").status == 0
    rows = csv_rows(tmp_path / "out/intervals.csv")
    assert [row["basis"] for row in rows] == [*["published"] * 4, "needs_offers", "published"]
    assert [rows[4][name] for name in ("status", *BOUNDS, "network")] == ["ok", "", "0.0", "3.0", ""]
    intervals = [
        [row[name] for name in ("status", *BOUNDS)] for row in csv_rows(tmp_path / "out/settlement.csv")
    ]
    assert intervals == [["ok", "2.0", "2.0", "2.0"], ["needs_offers", "", "1.3333", "2.3333"]]


def test_a_gap_is_a_gap(tmp_path):
    study = replayed(
        [adder_report(tmp_path, runs(2, 4) | runs(8, 10, first="2026-08-12T12:50"))], tmp_path / "out"
    )
    assert study.intervals["seconds"].to_list() == [300] * 4
    assert settled(study) == [(3, "partial", 600), (None, "gap", 0), (None, "gap", 0), (9, "partial", 600)]


def test_a_day_with_no_runs_has_no_rows(tmp_path):
    study = replayed([adder_report(tmp_path, runs(3) | runs(6, first="2026-08-14T12:00"))], tmp_path / "out")
    assert settled(study) == [(3, "partial", 300), (6, "partial", 300)]
    assert study.to_dict()["warning_codes"] == ["days-missing"]


def test_a_bad_row_fails_its_run_alone(tmp_path):
    rows = [ercots_row(time, 1) for time in runs(*[1] * 6)]
    rows[4]["SystemLambda"] = "oops"
    study = replayed([saved(tmp_path, "adders.csv", rows)], tmp_path / "out")
    assert study.intervals["status"].to_list() == [*["ok"] * 4, "failed", "ok"]
    assert "adders.csv:6: `SystemLambda`" in study.intervals["message"][4]
    assert settled(study) == [(1, "ok", 900), (None, "failed", 600)]


def test_an_unknown_kind_of_deployment_fails_its_runs_with_its_line(tmp_path):
    table = saved(tmp_path, "mine.csv", [{"kind": "erz", "mw": 5, "start": "2026-08-12 12:05"}])
    study = replayed([adder_report(tmp_path, runs(0, 0)), table], tmp_path / "out")
    assert study.intervals["status"].to_list() == ["ok", "failed"]
    assert "mine.csv:2: " in study.intervals["message"][1]


@pytest.mark.parametrize(("day", "hours"), [("2026-03-08", 23), ("2026-11-01", 25)])
def test_a_day_on_which_the_clocks_change_has_all_its_hours(tmp_path, day, hours):
    adder_at = runs(*(run // 3 for run in range(hours * 12)), first=day)
    study = replayed([adder_report(tmp_path, adder_at)], tmp_path / "out")
    assert study.days == 1
    assert settled(study) == [(quarter, "ok", 900) for quarter in range(hours * 4)]


def test_a_run_lasts_past_the_end_of_a_month(tmp_path):
    study = replayed(
        [adder_report(tmp_path, runs(3, 30, 3, 3, 3, first="2026-07-31T23:52"))], tmp_path / "out"
    )
    assert study.intervals["seconds"].to_list() == [300, 300, 300, 300, 180]
    assert settled(study) == [((300 * 3 + 180 * 30) / 480, "partial", 480), (6.6, "ok", 900)]


@pytest.mark.slow
def test_many_months_show_their_progress(tmp_path):
    report = adder_report(tmp_path, {f"2026-{month:02}-01T12:00": 0 for month in range(1, 8)})
    assert "ERCOT's figures: 7 of 7" in rdpa_command("replay", report, "--out", tmp_path / "out").err


def test_a_replay_crosses_into_rtc_b(tmp_path):
    old = adder_report(tmp_path, runs(6, 6, first="2025-12-04T23:52"), "old.csv", RTORPA=15)
    new = adder_report(tmp_path, runs(3, 3, 3, first="2025-12-05T00:02"), "new.csv", RTRDPARRS=30)
    study = replayed([old, new], tmp_path / "out")
    # The last run before RTC+B lasts 120 s into it. ERCOT's file gives no adder for ECRS.
    assert settled(study, "adder_energy", "reserve_adder", "adder_rrs", "adder_ecrs") == [
        (6, 15, None, None),
        ((120 * 6 + 780 * 3) / 900, 120 * 15 / 900, 780 * 30 / 900, None),
    ]


def test_a_services_adder_that_one_run_lacks_leaves_its_interval_blank(tmp_path):
    rows = [ercots_row(time, 1, RTRDPARRS=rrs) for time, rrs in runs(3, 3, 3, 3, "", 3).items()]
    assert settled(replayed([saved(tmp_path, "a.csv", rows)], tmp_path / "out"), "adder_rrs") == [
        (3,),
        (None,),
    ]


def quarters(*adders):
    head = {"DeliveryDate": "08/12/2026", "DeliveryHour": 13, "RepeatedHourFlag": "N"}
    return [head | {"DeliveryInterval": number, "RTRDPA": adder} for number, adder in enumerate(adders, 1)]


def test_a_15_minute_adder_that_is_not_the_mean_is_flagged_where_no_run_is_missing(tmp_path):
    adder_at = runs(*[1, 1, 2] * 3, 1, 1)
    files = [adder_report(tmp_path, adder_at), saved(tmp_path, "q.csv", quarters(1.33, 1.36, 1.34, 9))]
    flags = replayed(files, tmp_path / "out").intervals["breaks_rule"].to_list()
    assert [bool(flag) for flag in flags] == [False] * 3 + [True] * 3 + [False] * 5
    assert "NP6-324-CD" in flags[3]


def test_an_adder_with_nothing_deployed_breaks_the_rule(tmp_path):
    study = replayed([adder_report(tmp_path, runs(0, 5), RTDERS=0)], tmp_path / "out")
    first, second = study.intervals["breaks_rule"]
    assert first is None
    assert second in pl.read_parquet(tmp_path / "out/notes.parquet")["note"]


@pytest.mark.slow
def test_an_output_and_a_point_price_follow_from_the_figures(tmp_path):
    output = (
        "add:\n  outputs:\n    cost: {cite: '1', says: A test., unit: $/h, value: energy_adder * 10 MW}\n"
    )
    lmps = [
        {"SCEDTimestamp": stamped(time)["stamp"], "SettlementPoint": "HB_WEST", "LMP": 50}
        for time in runs(0, 0, 0)
    ]
    files = [adder_report(tmp_path, runs(0, 3, 9)), saved(tmp_path, "lmps.csv", lmps)]
    study = replayed(files, tmp_path / "out", on_top(tmp_path, output))
    assert study.intervals["output_cost"].to_list() == [0, 30, 90]
    assert study.outputs["value"].to_list() == [30, 90]
    assert study.to_dict()["outputs"][0]["total"] == 120 / 12
    assert pl.read_parquet(tmp_path / "out/settlement_point_prices.parquet")["price"].to_list() == [54]


@pytest.mark.slow
def test_a_change_to_a_price_that_no_table_has_is_not_measured(tmp_path):
    price = "{cite: '1', says: A test., value: system_lambda}"
    spec = on_top(tmp_path, f"extends: [nprr1311, nprr1198]\nreplace:\n  steps:\n    energy_price: {price}\n")
    study = replayed([adder_report(tmp_path, runs(4))], tmp_path / "out", spec)
    assert study.intervals.select("adder_energy", "not_measured").rows() == [(4, "energy_price")]


@pytest.mark.slow
def test_runs_with_many_deployments_are_answered_a_few_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setattr(published_rows, "_MOST_DEPLOYMENT_ROWS", 2)
    study = replayed(
        [adder_report(tmp_path, runs(1, 2, 3, 4, 5))], tmp_path / "out", on_top(tmp_path, CAP_OF_3)
    )
    assert study.intervals["adder_energy"].to_list() == [1, 2, 3, 3, 3]


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ([fleet(NOON)], {}, "needs NP6-323-CD"),
        ([ercots_row(NOON)], {"inputs": {"sigma": "wide"}}, "--input sigma: The input `sigma`"),
        ([ercots_row("2014-08-12T12:00")], {}, "a.csv:2: This adder report is from before the adder existed"),
        ([ercots_row(NOON)], {"basis": "guess"}, "'guess' is not a basis"),
    ],
)
def test_what_would_fail_every_run_is_refused(tmp_path, table, options, words):
    with pytest.raises(rdpa.RdpaError, match=words):
        rdpa.replay(
            saved(tmp_path, "a.csv", table), None, tmp_path / "out", **{"basis": "published"} | options
        )
    assert not Path(tmp_path, "out").exists()


@pytest.mark.slow
def test_a_draft_that_reads_a_later_base_is_told_which_revision_to_add(tmp_path):
    step = "{cite: '1', says: A test., value: 'room_under_voll if firm_load_shed.active else 0'}"
    spec = on_top(tmp_path, f"extends: nprr1323\nreplace:\n  steps:\n    energy_adder: {step}\n")
    with pytest.raises(rdpa.RdpaError, match=r"It comes with nprr1081, which they leave out: add \+nprr1081"):
        rdpa.run("example:uri", spec, at="2021-02-14T12:00")
    assert rdpa.run("example:uri", f"+nprr1081{spec}", at="2021-02-14T12:00").adders["energy"] == 0
