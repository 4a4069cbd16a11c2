import random

import polars as pl
import pytest

from rdpa.common.times import from_seconds, parse_time
from support.reports import saved
from support.sampling import sampled
from support.study import every, fleet, published, replayed, stamped, write_runs

DAY = "2026-08-12T"


def settled(tmp_path, adder_at, broken=()):
    """Each interval's clock time, adder, status and covered seconds."""
    table = replayed(write_runs(tmp_path, adder_at, broken), tmp_path / "out").settlement
    rows = table.select("interval_start", "adder_energy", "status", "covered_seconds").rows()
    return [(f"{start:%H:%M}", *rest) for start, *rest in rows]


def today(**adder_at):
    return {f"{DAY}{clock[1:3]}:{clock[3:5]}:{clock[5:] or '00'}": adder for clock, adder in adder_at.items()}


def near(value):
    return pytest.approx(value, abs=1e-4)


def test_a_run_weighs_its_seconds_in_each_interval(tmp_path):
    assert settled(tmp_path, today(t1200=1, t1202=4, t1208=2, t121330=10, t1217=3, t1223=6)) == [
        ("12:00", near((120 * 1 + 360 * 4 + 330 * 2 + 90 * 10) / 900), "ok", 900),
        ("12:15", near((120 * 10 + 360 * 3 + 420 * 6) / 900), "ok", 900),
    ]


def test_the_ends_of_the_data_are_weighted_over_what_is_covered(tmp_path):
    assert settled(tmp_path, today(t120020=1, t1205=2, t1210=3, t1216=9)) == [
        ("12:00", near((280 * 1 + 300 * 2 + 300 * 3) / 880), "partial", 880),
        ("12:15", near((60 * 3 + 300 * 9) / 360), "partial", 360),
    ]


def test_a_gap_is_flagged_and_never_bridged(tmp_path):
    assert settled(tmp_path, today(t1200=2, t1205=4, t1250=8, t1255=10)) == [
        ("12:00", 3, "partial", 600),
        ("12:15", None, "gap", 0),
        ("12:30", None, "gap", 0),
        ("12:45", 9, "partial", 600),
    ]


def test_one_missing_interval_is_a_gap(tmp_path):
    rows = settled(tmp_path, today(t1200=1, t1205=1, t121020=1, t123010=2))
    assert rows[:2] == [("12:00", 1, "ok", 900), ("12:15", None, "gap", 0)]


def test_one_run_in_15_minutes_is_weighted_and_flagged(tmp_path):
    rows = settled(tmp_path, today(t120020=1, t121510=2, t123040=3))
    assert rows[1] == ("12:15", near((10 * 1 + 890 * 2) / 900), "sparse", 900)


def test_a_failed_run_blanks_just_the_intervals_that_it_lasts_into(tmp_path):
    times = every(5, f"{DAY}12:01", 9)
    rows = settled(tmp_path, dict.fromkeys(times, 2), broken=[times[2]])
    assert rows == [("12:00", None, "failed", 600), ("12:15", None, "failed", 840), ("12:30", 2, "ok", 900)]


def test_a_run_lasts_past_midnight_into_the_next_days_file(tmp_path):
    files = write_runs(tmp_path / "b", {"2026-08-13T00:02": 1, "2026-08-13T00:09": 2})
    files += write_runs(tmp_path / "a", {f"{DAY}23:51": 3, f"{DAY}23:57": 30})
    adders = replayed(files, tmp_path / "out").settlement["adder_energy"].to_list()
    assert adders == [near((360 * 3 + 180 * 30) / 540), near((120 * 30 + 420 * 1 + 360 * 2) / 900)]


def test_days_without_runs_are_named(tmp_path):
    study = replayed(write_runs(tmp_path, {f"{DAY}23:58": 5, "2026-08-14T00:01": 1}), tmp_path / "out")
    assert study.settlement["adder_energy"].to_list() == [5, 1]
    assert "have no runs, so they have no rows: 2026-08-13." in study.to_dict()["warnings"][0]


@pytest.mark.parametrize(("day", "hours"), sampled([("2026-03-08", 23), ("2025-11-02", 25)]))
def test_a_day_when_the_clocks_change_equals_a_count_of_every_second(tmp_path, day, hours):
    rng, midnight = random.Random(hours), int(parse_time(day).timestamp())
    seconds = [0]
    while seconds[-1] < hours * 3600 - 400:
        seconds.append(min(seconds[-1] + rng.randint(500, 1000), hours * 3600 - 100))
    adder_from = {second: rng.randint(0, 20) for second in seconds}
    times = [from_seconds(midnight + second) for second in seconds]
    study = replayed(
        write_runs(tmp_path, dict(zip(times, adder_from.values(), strict=True))), tmp_path / "out"
    )

    adder, by_second = None, []
    for second in range(hours * 3600):
        by_second.append(adder := adder_from.get(second, adder))
    starts = range(0, hours * 3600, 900)
    assert [time.timestamp() - midnight for time in study.intervals["time"]] == seconds
    assert study.intervals["adder_energy"].to_list() == near(list(adder_from.values()))
    assert [time.timestamp() - midnight for time in study.settlement["interval_start"]] == list(starts)
    assert study.settlement["adder_energy"].to_list() == near(
        [sum(by_second[s : s + 900]) / 900 for s in starts]
    )
    assert study.to_dict()["totals"][0]["hours"] == hours


def priced_points(tmp_path, lmps, **options):
    times = every(5, "2025-06-10T12:00", 3)
    rows = [
        {
            "SCEDTimestamp": stamped(time)["stamp"],
            "RepeatedHourFlag": "N",
            "SettlementPoint": point,
            "LMP": lmp,
        }
        for point, series in lmps.items()
        for time, lmp in zip(times, series, strict=True)
        if lmp is not None
    ]
    files = [
        saved(tmp_path, "gen.csv", [fleet(time) for time in times]),
        saved(tmp_path, "adders.csv", [published(t, adder, RTORPA=0.5) for adder, t in enumerate(times, 1)]),
        saved(tmp_path, "lmps.csv", rows),
    ]
    replayed(files, tmp_path / "out", **options)
    prices = pl.read_parquet(tmp_path / "out" / "settlement_point_prices.parquet")
    return {point: rest for point, *rest in prices.select("settlement_point", "price", "status").rows()}


def test_a_settlement_point_price_is_floored_after_weighting(tmp_path):
    lmps = {"HUB": (30, 60, 30), "LOW": (-300, -300, -300), "DIP": (-600, 0, 0), "PART": (10, None, 20)}
    assert priced_points(tmp_path, lmps) == {
        "HUB": [40 + 0.5 + 2, "ok"],
        "LOW": [-251, "ok"],
        "DIP": [-200 + 0.5 + 2, "ok"],
        "PART": [15 + 0.5 + 2, "partial"],
    }


def test_the_floor_is_the_rulesets(tmp_path):
    prices = priced_points(tmp_path, {"LOW": (-300,) * 3}, parameters={"settlement_price_floor": -100})
    assert prices["LOW"][0] == -100
    replayed([tmp_path / "gen.csv"], tmp_path / "out")
    assert not list((tmp_path / "out").glob("settlement_point_prices*"))
