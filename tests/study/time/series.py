"""Seeded runs and drafts, their files, and the comparison of a replay with the serial loop."""

import random
from datetime import datetime

import polars as pl
import pytest
import yaml

from study.time.serial_loop import CENTRAL, HOUR, Run, SerialLoop, local
from support.published_days import ercots_row
from support.reports import saved
from support.study import fleet

# Each span's first midnight starts a day of 24, 23 or 25 hours, a month or a year.
EVES = ("2026-08-11", "2026-03-07", "2026-10-31", "2026-12-31", "2026-08-31")
STARTS = ("next_interval", "next_hour", "next_day", "day_after_next")
ENDS = ("day_end", "month_end", "year_end")


def at(text):
    return int(datetime.fromisoformat(text).replace(tzinfo=CENTRAL).timestamp())


def iso(time):
    return local(time).isoformat()


def uneven_runs(seed, first, hours, gaps=0):
    """Runs up to 18 minutes apart, some on a boundary, with spells of ERS and a unit that comes and goes."""
    rng, time, runs = random.Random(seed), at(first), []
    last, is_deployed = time + hours * HOUR, True
    gap_times = sorted(rng.randrange(time, last) for _ in range(gaps))
    while time < last:
        is_deployed ^= rng.random() < (0.1 if is_deployed else 0.3)
        outputs = {"FLEET": rng.randrange(4000, 6000)} | (
            {"SPARE": rng.randrange(1, 99)} if rng.random() < 0.8 else {}
        )
        runs.append(Run(time, outputs, rng.randrange(100, 900) * is_deployed))
        step = rng.choice([rng.randrange(40, 400), rng.randrange(600, 1081), 1080, 900 - time % 900])
        time += step
        if gap_times and time > gap_times[0]:
            time += rng.choice([1081, 2000, 9000, 30 * HOUR][: 3 + (hours > 48)])
            gap_times.pop(0)
    return runs


def write_reports(folder, runs, offers=True):
    """ERCOT's adder report, made by arithmetic, and the offers of all runs, of none, or of those listed."""
    adders = [
        ercots_row(
            iso(run.time), run.ers_mw / 100, SystemLambda=round(run.system_lambda, 2), RTDERS=run.ers_mw
        )
        for run in runs
    ]
    units = []
    for run in runs if offers is True else offers or []:
        for name, mw in run.outputs.items():
            # Each other unit is held at its output, and FLEET's offer is shifted to make up for them.
            price = 20 + (sum(run.outputs.values()) - mw) / 100
            held = {} if name == "FLEET" else dict.fromkeys(("HSL", "HDL", "LSL", "LDL"), mw)
            units.append(fleet(iso(run.time), mw, name, ((0, price), (10000, price + 100)), **held))
    return [saved(folder, "adders.csv", adders), *([saved(folder, "gen.csv", units)] if units else [])]


def write_rules(folder, draft, name="draft"):
    """Returns the SPEC of the rules in force with a draft whose settlement values are all reported."""
    document = {
        "format": 1,
        "id": name,
        "title": "A test",
        "status": "draft",
        "extends": ["nprr1323", "nprr1198"],
    }
    for section, nodes in draft.items():
        for node_name, node in nodes.items():
            is_shipped = node_name in ("energy_adder", "add_ers", "settlement_point_price")
            written = (
                {"cite": "1", "says": "A test."}
                | ({"report": True} if section == "settlement" else {})
                | node
            )
            document.setdefault("replace" if is_shipped else "add", {}).setdefault(section, {})[node_name] = (
                written
            )
    return f"+{saved(folder, f'{name}.yaml', yaml.safe_dump(document, sort_keys=False))}"


def seeded_latch(rng, start, other):
    level = f"{rng.uniform(2, 6):.5f}"
    triggers = [
        f"mean_adder > {level} $/MWh",
        f"hours_high >= {rng.choice([30, 45, 75])} minutes",
        f"earned > {rng.uniform(3, 25):.5f} $/MW",
        f"mean_adder > {level} $/MWh and not {other}",
        f"{other} or hour_ending == {rng.choice([1, 2, 3, 24])}",
    ]
    latch = {"when": rng.choice(triggers), "from": start}
    if rng.random() < 0.35:
        return {"latch": latch | {"until": rng.choice(ENDS)}}
    latch["for"] = rng.choice(["15 minutes", "45 minutes", "2 hours", "5 hours", "24 hours"])
    renewal = rng.choice([None, None, f"mean_price > {rng.uniform(72, 80):.5f} $/MWh", other])
    return {"latch": latch | ({"renewed_while": renewal} if renewal else {})}


# Each is a memory node, and a term of the adder that reads it.
MEMORIES = {
    "last_lambda": ({"previous": "system_lambda", "at_first": "70 $/MWh"}, "last_lambda / 50"),
    "last_adder": ({"previous": "energy_adder", "at_first": "1 $/MWh"}, "min(last_adder / 2, 1.5 $/MWh)"),
    "last_mean": ({"previous": "mean_adder", "at_first": "2 $/MWh"}, "last_mean / 4"),
    "last_earned": ({"previous": "earned", "at_first": "0 $/MW"}, "min(last_earned / 40 hours, 2 $/MWh)"),
    "was_first": ({"previous": "first", "at_first": "false"}, "(0.5 $/MWh if was_first else 0)"),
    "all_adders": (
        {"previous": "all_adders + energy_adder", "at_first": "0 $/MWh", "unit": "$/MWh"},
        "all_adders / 2000",
    ),
}
# ERCOT publishes no resource's output in time, and no rise in lambda where it had no pricing run.
MEMORIES_OF_OFFERS = {
    "last_rise": ({"previous": "lambda_rise", "at_first": "3 $/MWh"}, "last_rise / 5"),
    "last_output": (
        {"previous": "output", "at_first": "500 MW", "of": "resource"},
        "sum(last_output) / 4000 MW * 1 $/MWh",
    ),
}


def seeded_draft(seed, needs_offers):
    """Two latches, of which one damps the adder that trips it and one lifts it, and up to three memories."""
    rng = random.Random(seed)
    memories = MEMORIES | (MEMORIES_OF_OFFERS if needs_offers else {})
    remembered = rng.sample(list(memories), seed % 4)
    adder = "min(lambda_rise, 1.5 $/MWh) if first else lambda_rise * (1.25 if second else 1)"
    terms = " + ".join([f"({adder})", *(memories[name][1] for name in remembered)])
    steps = {"energy_adder": {"value": f"{terms} if any_category_active else 0"}}
    if needs_offers and seed % 7:
        more = " + last_adder / 1 $/MWh * 20 MW" if "last_adder" in remembered else ""
        steps["add_ers"] = {"add_to_gtbd": f"sum(ers.mw) * 1.5{more} if second else sum(ers.mw)"}
    settlement = {
        "mean_adder": {"mean": "energy_adder"},
        "mean_price": {"mean": "energy_price"},
        "paid": {"accumulate": "energy_adder", "unit": "$/MW"},
        "hours_high": {
            "total": f"15 minutes if mean_adder > {rng.uniform(2, 5):.5f} $/MWh else 0",
            "over": rng.choice(["90 minutes", "3 hours", "26 hours"]),
            "unit": "hours",
        },
        "earned": {"total": "paid", "since": rng.choice(["day", "month", "year"]), "unit": "$/MW"},
        "first": seeded_latch(rng, STARTS[seed % 3 % 2], "second"),
        "second": seeded_latch(rng, rng.choice(STARTS), "first"),
    }
    memory = {"memory": {name: memories[name][0] for name in remembered}} if remembered else {}
    return {"steps": steps, "settlement": settlement} | memory


def seconds_of(time):
    return int((datetime.fromisoformat(time) if isinstance(time, str) else time).timestamp())


def reported(study, spec):
    """Each value and its status, by name, row and the start of its interval."""
    table = pl.read_parquet(study.folder / "settlement_values.parquet").filter(rules=spec)
    rows = table.select("name", "row", "interval_start", "value", "status").rows()
    found = {
        (name, row or None, seconds_of(start)): (value, status) for name, row, start, value, status in rows
    }
    assert len(found) == len(rows)
    return found


def assert_agrees(study, spec, draft, runs):
    """Holds each run's adder and each reported value to the serial loop's, and returns the loop."""
    loop, own = SerialLoop(draft, runs), study.intervals.filter(rules=spec)
    assert own["status"].to_list() == ["ok"] * len(runs), own["message"].drop_nulls()[0]
    for run, adder in zip(runs, own["adder_energy"], strict=True):
        assert adder == pytest.approx(true := loop.runs[run.time]["energy_adder"], abs=2e-4), (
            iso(run.time),
            adder,
            true,
        )
    values = reported(study, spec)
    for start, expected in loop.intervals.items():
        for name in draft["settlement"] if expected["covered"] else []:
            value, _ = values.get((name, None, start), (0, "ok"))
            assert value == pytest.approx(float(expected[name]), abs=2e-3), (
                name,
                iso(start),
                value,
                expected[name],
            )
    return loop
