import pytest

from support.reports import saved
from support.study import every, fleet, published, replayed, write_runs


def summary_of(tmp_path, *tables, **options):
    files = [saved(tmp_path, f"{number}.csv", rows) for number, rows in enumerate(tables)]
    return replayed(files, tmp_path / "out", **options).to_dict()


def test_errors_are_scored_over_all_runs_and_over_those_with_an_adder(tmp_path):
    times = every(5, "2026-08-12T12:00", 6)
    ours, theirs = (0, 0, 0, 4, 2, 9), (0, 0, 1, 2, 2, 16)
    rows = [
        published(time, a, RTRDPA=b, SystemLambda=69.5)
        for time, a, b in zip(times, ours, theirs, strict=True)
    ]
    quarter = {"DeliveryDate": "08/12/2026", "DeliveryHour": 13, "DeliveryInterval": 2, "RTRDPA": 5.25}
    summary = summary_of(
        tmp_path, [fleet(time) for time in times], rows, [quarter | {"RepeatedHourFlag": "N"}]
    )

    scores = {(each.pop("figure"), each.pop("over")): each for each in summary["scores"]}
    # The sizes of the errors are 0, 0, 0, 1, 2 and 7.
    assert scores["adder_energy", "all"] == pytest.approx(
        {"rules": "in-force", "count": 6, "within_a_cent": 3, "bias": -1, "mean": 10 / 6}
        | {"median": 0.5, "p90": 4.5, "p99": 6.75, "max": 7},
        abs=1e-4,
    )
    assert [scores["adder_energy", "with_adder"][key] for key in ("count", "mean", "median")] == [4, 2.5, 1.5]
    assert scores["system_lambda", "all"]["bias"] == 0.5
    assert scores["settlement_adder_energy", "all"]["bias"] == (4 + 2 + 9) / 3 - 5.25
    worst = [
        (each["ours"], each["published"]) for each in summary["worst"] if each["figure"] == "adder_energy"
    ]
    assert worst == [(9, 16), (4, 2), (0, 1)]


def test_nothing_is_scored_without_ercots_figures(tmp_path):
    summary = summary_of(tmp_path, [fleet("2026-08-12T12:00")])
    assert summary["scores"] == summary["worst"] == summary["readings"] == []


@pytest.mark.parametrize(
    ("ercots", "closer", "further", "now", "if_set"), [(4930, 1, 0, 4750, 0), (180, 0, 1, 0, 4750)]
)
def test_a_reading_is_switched_and_scored(tmp_path, ercots, closer, further, now, if_set):
    # The pricing run needs the RUC unit: at its $250 floor as written, or at VOLL if the penalty holds.
    busy, quiet = every(5, "2026-08-12T12:00", 2)
    ruc = {"HSL": 800, "HDL": 800, "LSL": 500, "LDL": 500, "Telemetered_Resource_Status": "ONRUC"}
    units = [
        fleet(busy, HSL=5100, HDL=5100),
        fleet(busy, 500, "RUC", ((0, 90), (800, 90)), **ruc),
        fleet(quiet),
    ]
    best = summary_of(tmp_path, units, [published(busy, RTRDPA=ercots), published(quiet)])["readings"]
    assert next(each for each in best if each["setting"] == "ruc_penalty_in_step_two=true") == {
        "rules": "in-force",
        "setting": "ruc_penalty_in_step_two=true",
        "runs_closer": closer,
        "runs_further": further,
        "mean_error": now / 2,
        "mean_error_if_set": if_set / 2,
    }


def test_totals_are_weighted_by_time_and_load_and_split_by_month(tmp_path):
    times = ["2026-07-31T23:48", "2026-07-31T23:54", "2026-08-01T00:00", "2026-08-01T00:12"]
    units = [fleet(time, mw) for time, mw in zip(times, (1000, 3000, 2000, 4000), strict=True)]
    summary = summary_of(
        tmp_path, units, [published(*each) for each in zip(times, (10, 2, 0, 5), strict=True)]
    )
    keys = ("month", "hours", "hours_active", "load_weighted_adder", "highest_adder", "dollars")
    assert [tuple(each[key] for key in keys) for each in (*summary["months"], *summary["totals"])] == [
        ("2026-07", 0.2, 0.2, 1600 / 400, 10, 100 * 10 + 300 * 2),
        ("2026-08", 0.25, 0.05, pytest.approx(1000 / 600, abs=1e-4), 5, 200 * 5),
        (None, 0.45, 0.25, 2600 / 1000, 10, 2600),
    ]


@pytest.mark.slow
def test_the_runs_where_the_rules_differ_most_come_first(tmp_path):
    times = every(5, "2026-08-12T12:00", 13)
    shed = [
        {
            "kind": "precontingency_load_shed",
            "mw": 100,
            "start": time.isoformat(),
            "recall": times[-1].isoformat(),
        }
        for time in times[:-1]
    ]
    files = [*write_runs(tmp_path, dict.fromkeys(times, 1)), saved(tmp_path, "shed.csv", shed)]
    differences = replayed(files, tmp_path / "out", ["nprr1311", "nprr1307"]).to_dict()["differences"]
    assert [each["spread"] for each in differences] == list(range(12, 2, -1))
    assert differences[0]["adders"] == {"nprr1311": 1, "nprr1307": 13}
    assert differences[0]["time"] == times[11].isoformat()
