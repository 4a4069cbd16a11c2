"""Settlement values and their marks, against arithmetic."""

import re
from pathlib import Path

import polars as pl
import pytest

import rdpa
from study.time.serial_loop import HOUR, INTERVAL, Run, local
from study.time.series import at, iso, reported, uneven_runs, write_reports, write_rules
from support import two_buses
from support.cli import ROOT
from support.inputs import rules_file
from support.reports import demand, saved, service_offer
from support.sampling import slow, slow_unless
from support.study import fleet, published, replayed, stamped

NOON = at("2026-08-12T12:00")


def values_of(folder, files, draft, **options):
    spec = write_rules(folder, draft)
    study = replayed(files, folder / "out", [spec], **options)
    return reported(study, spec)


def steady_runs(first, hours, ers_mw=400):
    """Runs five minutes apart, with a lambda of $70 and an adder of $4."""
    return [Run(time, {"FLEET": 5000}, ers_mw) for time in range(first, first + int(hours * HOUR), 300)]


def column(values, name, first, count, row=None):
    """A 0 that is not marked may be left out."""
    return [values.get((name, row, first + number * INTERVAL), (0, "ok")) for number in range(count)]


@pytest.mark.slow
def test_resources_that_come_and_go_are_added_up_by_name(tmp_path):
    """B has 60 MW from 12:02 to 12:20, and C has 30 MW from 12:20. A and B share a QSE."""
    outputs = {
        0: {},
        2: {"B": 60},
        10: {"B": 60},
        15: {"B": 60},
        20: {"C": 30},
        25: {"C": 30},
        30: {"C": 30},
        35: {"C": 30},
        40: {"C": 30},
    }
    runs = [Run(NOON + 60 * minute, {**own, "FLEET": 4000}, 400) for minute, own in outputs.items()]
    facts = saved(tmp_path, "facts.csv", "name,qse\nFLEET,ONE\nB,ONE\nC,TWO\n")
    draft = {
        "memory": {"last_output": {"previous": "output", "at_first": "6 MW"}},
        "settlement": {
            "produced": {"accumulate": "dispatch_run.base_point", "unit": "MWh"},
            "remembered": {"accumulate": "last_output", "unit": "MWh"},
            "mean_adder": {"mean": "energy_adder"},
            "payment": {"value": "-produced * mean_adder", "unit": "$"},
            "by_qse": {"total": "payment", "by": "qse"},
            "half_hour": {"total": "produced", "over": "30 minutes"},
            "today": {"total": "payment", "by": "qse", "since": "day"},
            "by_all": {"value": "sum(produced)"},
        },
    }
    values = values_of(tmp_path, [*write_reports(tmp_path, runs), facts], draft)
    expected = {
        ("produced", "FLEET"): [1000, 1000, 1000],
        ("produced", "B"): [13, 5, 0],
        ("produced", "C"): [0, 5, 7.5],
        ("remembered", "B"): [6 * 8 / 60 + 5, 5, 0],
        ("remembered", "C"): [0, 0.5 + 2.5, 7.5],
        ("payment", "B"): [-52, -20, 0],
        ("by_qse", "ONE"): [-4052, -4020, -4000],
        ("by_qse", "TWO"): [0, -20, -30],
        ("half_hour", "B"): [13, 18, 5],
        ("today", "ONE"): [-4052, -8072, -12072],
        ("today", "TWO"): [0, -20, -50],
        ("by_all", None): [1013, 1010, 1007.5],
    }
    for (name, row), figures in expected.items():
        assert [value for value, _ in column(values, name, NOON, 3, row)] == pytest.approx(figures), (
            name,
            row,
        )


@pytest.mark.slow
def test_a_service_is_averaged_and_remembered_by_name(tmp_path):
    """RRS is worth $1 less for each 10 MW, and the fleet has 500 MW to spare. So 100 MW of ERS add $10."""
    first = at("2026-08-12T19:00")
    ers = {iso(first + 60 * minute): mw for minute, mw in ((0, 100), (3, 200), (9, 300))}
    offers = [
        service_offer("FLEET", "ONRES", {"MW": 1000, "RRSPFR": 0}, stamp=stamped(time)["stamp"])
        for time in ers
    ]
    files = [
        saved(tmp_path, "gen.csv", [fleet(time, 9500) for time in ers]),
        saved(tmp_path, "adders.csv", [published(time, mw / 100) for time, mw in ers.items()]),
        saved(tmp_path, "offers.csv", offers),
        saved(tmp_path, "curves.csv", demand("RRS", ((0, 100), (1000, 0)))),
    ]
    draft = {
        "memory": {"last_adder": {"previous": "service_adder", "at_first": "5 $/MWh"}},
        "settlement": {"now": {"mean": "service_adder"}, "before": {"mean": "last_adder"}},
    }
    values = values_of(tmp_path, files, draft)
    assert values["now", "rrs", first][0] == pytest.approx((10 * 3 + 20 * 6 + 30 * 6) / 15)
    assert values["before", "rrs", first][0] == pytest.approx((5 * 3 + 10 * 6 + 20 * 6) / 15)


@pytest.mark.slow
@pytest.mark.parametrize(("day", "hours"), [("2026-11-01", 25), slow("2026-03-08", 23)])
def test_the_calendar_units_and_inputs_on_a_day_when_the_clocks_change(tmp_path, day, hours):
    midnight = at(f"{day}T00:00")
    runs, count = steady_runs(midnight - HOUR, hours + 2), 4 * (hours + 2)
    rates = [
        {"start": iso(midnight + start), "end": iso(midnight + end), "rate": rate}
        for start, end, rate in ((0, INTERVAL, 8), (INTERVAL, HOUR, 12))
    ]
    draft = {
        "parameters": {"the_day": {"unit": "date", "value": day}},
        "inputs": {"rate": {"unit": "$/MWh", "default": 0}, "balance": {"unit": "$/MW"}},
        "settlement": {
            "hour": {"value": "hour_ending"},
            "runs_hour": {"mean": "hour_ending"},
            "is_the_day": {"value": "operating_day == the_day"},
            "elapsed": {"total": "15 minutes", "since": "day", "unit": "hours"},
            "earned": {"total": "rate * 15 minutes", "since": "year", "opening": "balance", "unit": "$/MW"},
        },
    }
    files = [*write_reports(tmp_path, runs, offers=False), saved(tmp_path, "rates.csv", rates)]
    values = values_of(tmp_path, files, draft, inputs={"balance": 100})
    starts = range(midnight - HOUR, midnight + (hours + 1) * HOUR, INTERVAL)
    for name in ("hour", "runs_hour"):
        assert column(values, name, starts[0], count) == [(local(start).hour + 1, "ok") for start in starts]
    assert [value for value, _ in column(values, "is_the_day", starts[0], count)] == [0] * 4 + [
        1
    ] * 4 * hours + [0] * 4
    elapsed = column(values, "elapsed", starts[0], count)
    assert (elapsed[3], elapsed[-5], elapsed[-1]) == ((1, "partial"), (hours, "ok"), (1, "ok"))
    assert column(values, "earned", midnight - INTERVAL, 6) == [
        (total, "ok") for total in (100, 102, 105, 108, 111, 111)
    ]


WINDOW = {
    "mean_adder": {"mean": "energy_adder"},
    "an_hour": {"total": "mean_adder * 15 minutes", "over": "1 hours", "unit": "$/MW"},
    "is_high": {"latch": {"when": "an_hour > 50 $/MW", "from": "next_interval", "for": "30 minutes"}},
}


@pytest.mark.parametrize("status", slow_unless(["gap", "failed", "needs_offers"], "gap"))
def test_an_unknown_interval_marks_all_that_rests_on_it(tmp_path, status):
    """The interval of 14:00 is unknown. It is in four windows, the last of which could trip the latch."""
    runs, unknown = steady_runs(NOON, 4), NOON + 2 * HOUR
    kept = [run for run in runs if status != "gap" or not unknown <= run.time < unknown + INTERVAL]
    files, draft = write_reports(tmp_path, kept, offers=status == "failed"), {"settlement": WINDOW}
    if status == "failed":
        files[1] = saved(
            tmp_path,
            "gen.csv",
            [fleet(iso(run.time), HSL="oops" if run.time == unknown else 10000) for run in runs],
        )
    if status == "needs_offers":
        draft["inputs"] = {"more": {"unit": "MW", "default": 0}}
        draft["steps"] = {"add_ers": {"add_to_gtbd": "sum(ers.mw) + more"}}
        files.append(saved(tmp_path, "more.csv", f"start,end,more\n{iso(unknown)},{iso(unknown + 60)},100\n"))
    values = values_of(tmp_path, files, draft)
    assert column(values, "mean_adder", unknown, 2) == [(None, status), (4, "ok")]
    short = [(1, "partial"), (2, "partial"), (3, "partial")]
    assert (
        column(values, "an_hour", NOON, 16) == short + [(4, "ok")] * 5 + [(3, status)] * 4 + [(4, "ok")] * 4
    )
    assert column(values, "is_high", unknown + INTERVAL, 7) == [(0, status)] * 5 + [(0, "ok")] * 2


@pytest.mark.slow
def test_a_gap_does_not_hide_that_a_window_needs_offers(tmp_path):
    """14:00 needs offers, and 14:15 has no run."""
    runs, unknown = steady_runs(NOON, 4), NOON + 2 * HOUR
    kept = [run for run in runs if not unknown + INTERVAL <= run.time < unknown + 2 * INTERVAL]
    more = saved(tmp_path, "more.csv", f"start,end,more\n{iso(unknown)},{iso(unknown + 60)},100\n")
    draft = {
        "settlement": WINDOW,
        "inputs": {"more": {"unit": "MW", "default": 0}},
        "steps": {"add_ers": {"add_to_gtbd": "sum(ers.mw) + more"}},
    }
    values = values_of(tmp_path, [*write_reports(tmp_path, kept, offers=False), more], draft)
    assert column(values, "an_hour", unknown + INTERVAL, 4) == [(2, "needs_offers")] * 3 + [(3, "gap")]


@pytest.mark.parametrize("hours_apart", [1, slow(48)])
def test_a_gap_marks_a_total_and_brings_back_at_first(tmp_path, hours_apart):
    later = NOON + (1 + hours_apart) * HOUR
    draft = {
        "memory": {
            "last_total": {"previous": "this_month", "at_first": "7 $/MW"},
            "last_adder": {"previous": "energy_adder", "at_first": "1 $/MWh"},
        },
        "settlement": {
            "paid": {"accumulate": "energy_adder", "unit": "$/MW"},
            "this_month": {"total": "paid", "since": "month"},
            "total_handed": {"mean": "last_total"},
            "adder_handed": {"mean": "last_adder"},
        },
    }
    files = write_reports(tmp_path, steady_runs(NOON, 1) + steady_runs(later, 1), offers=False)
    values = values_of(tmp_path, files, draft)
    assert column(values, "this_month", later, 2) == [(5, "gap"), (6, "gap")]
    assert [value for value, _ in column(values, "total_handed", later, 2)] == [7, 5]
    assert [value for value, _ in column(values, "adder_handed", later, 2)] == [3, 4]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ({"over": "30 minutes"}, {"over": "1 hour"}, [(3, "partial"), (4, "ok"), (4, "ok")]),
        ({"over": "1 hour"}, {"over": "30 minutes"}, [(2, "ok"), (2, "ok"), (2, "ok")]),
        ({"since": "day"}, {"over": "30 minutes"}, [(1, "partial"), (2, "ok"), (2, "ok")]),
        ({"over": "30 minutes"}, {"since": "month"}, [(1, "partial"), (2, "partial"), (3, "partial")]),
    ],
)
def test_a_total_whose_span_is_revised_counts_only_what_it_knows(tmp_path, before, after, expected):
    """Each interval counts 1. The revision takes effect at noon, two hours into the runs."""
    (folder := tmp_path / "rules").mkdir()
    for name, extends, verb, span, start in (
        ("early", "nprr1311", "add", before, "2026-08-11"),
        ("late", "early", "replace", after, iso(NOON)),
    ):
        total = {"settlement": {"count": {"total": 1, "report": True, **span}}}
        file = Path(rules_file(folder, name, extends, **{verb: total}))
        file.write_text(file.read_text().replace("status: draft", f"status: in-force\neffective: {start}"))
    files = write_reports(tmp_path, steady_runs(NOON - 2 * HOUR, 3))
    study = replayed(files, tmp_path / "out", basis="published", rules_dirs=[folder])
    rows = pl.read_parquet(study.folder / "settlement_values.parquet").filter(name="count")
    assert rows.select("value", "status").rows()[8:11] == expected


def point_prices(study):
    return pl.read_parquet(study.folder / "settlement_point_prices.parquet")


@pytest.mark.slow
def test_naming_a_part_of_a_formula_changes_nothing(tmp_path):
    """The cap binds in some runs of an interval and not in others, so where it is applied matters."""
    runs = uneven_runs(5, "2026-08-12T12:00", 3)
    lmps = saved(
        tmp_path, "lmps.csv", [two_buses.lmp(iso(run.time), "HUB", run.system_lambda) for run in runs]
    )
    part, found = "min(energy_adder, 4 $/MWh)", []
    for name, steps in ((part, {}), ("capped", {"capped": {"value": part}})):
        draft = {
            "steps": steps | {"settlement_point_price": {"value": f"dispatch_run.lmp + {name}"}},
            "memory": {"last": {"previous": f"2 * {name}", "at_first": "0 $/MWh"}},
            "settlement": {"both": {"mean": f"{name} + last"}},
        }
        spec = write_rules(tmp_path, draft)
        study = replayed([*write_reports(tmp_path, runs), lmps], tmp_path / "out", [spec], one_bus=True)
        found.append((reported(study, spec), point_prices(study)["price"].to_list()))
    assert len(found[0][1]) >= 12 and found[0] == found[1]


@pytest.mark.slow
@pytest.mark.parametrize("one_bus", [False, True])
def test_the_guides_local_ers_is_replayed_with_lmps(tmp_path, one_bus):
    guide = Path(ROOT, "docs/guide-new-quantities.md").read_text(encoding="utf-8")
    text = re.search(r"file: local-ers.yaml -->\n```yaml\n(.*?)```", guide, re.DOTALL)[1]
    spec = f"+{saved(tmp_path, 'local-ers.yaml', text)}"
    times = [iso(NOON + 300 * number) for number in range(12)]
    if one_bus:
        lmps = [two_buses.lmp(time, "EAST_RN", 70) for time in times]
        tables = {
            "gen": [fleet(time, name="EAST_UNIT1") for time in times],
            "lmps": lmps,
            "units": two_buses.UNITS,
        }
        expected = {"EAST_RN": 71}
    else:
        tables = two_buses.reports(times)
        for row in tables["adders"]:
            del row["RTDERS"]  # which has no place, and would win over the table
        # The line is full, so EAST alone serves the 100 MW in the east, at 2 cents a MW.
        last_three = [two_buses.dispatch(gtbd)[1] for gtbd in two_buses.GTBD[-3:]]
        west, east = (sum(own) / 3 for own in zip(*last_three, strict=True))
        expected = {"EAST_RN": east + 2, "WEST_RN": west}
    tables["ers"] = [{"kind": "ers", "mw": 100, "node": "EAST_UNIT1"}]
    files = [saved(tmp_path, f"{name}.csv", rows) for name, rows in tables.items()]
    study = replayed(files, tmp_path / "out", [spec], one_bus=one_bus)
    last = point_prices(study).filter(pl.col("interval_start") == pl.col("interval_start").max())
    assert dict(last.select("settlement_point", "price").rows()) == pytest.approx(expected, abs=0.02)
    if one_bus:
        one_run = rdpa.run(files, spec, at=times[-1]).to_dict()
        assert one_run["settlement_point_prices"] == pytest.approx({"EAST_UNIT1": 71})


@pytest.mark.slow
def test_a_mean_by_settlement_point_is_that_of_the_resources_there(tmp_path):
    runs = [
        Run(NOON + 60 * minute, {"FLEET": 4000, "B": mw}, 0) for minute, mw in ((0, 10), (3, 20), (9, 40))
    ]
    lmps = [two_buses.lmp(iso(run.time), point, 50) for run in runs for point in ("ONE", "TWO")]
    files = [
        *write_reports(tmp_path, runs),
        saved(tmp_path, "lmps.csv", lmps),
        saved(tmp_path, "facts.csv", "name,node\nFLEET,ONE\nB,TWO\n"),
    ]
    draft = {"settlement": {"at_point": {"mean": "output", "by": "settlement_point"}}}
    values = values_of(tmp_path, files, draft, one_bus=True)
    assert [values["at_point", point, NOON][0] for point in ("ONE", "TWO")] == [4000, (30 + 120 + 240) / 15]
