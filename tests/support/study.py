"""Synthetic days whose prices follow from arithmetic: lambda is 20 + GTBD / 100, and 100 MW of ERS add $1."""

import csv
from datetime import timedelta
from pathlib import Path

from rdpa.common.times import CENTRAL, central, parse_time
from rdpa.study.replay import run_replay
from rdpa.study.running.plan import ReplayRequest
from support.reports import adders, saved, unit


def every(minutes, first, count):
    return [central(parse_time(first) + timedelta(minutes=minutes * number)) for number in range(count)]


def stamped(time):
    local = parse_time(time).astimezone(CENTRAL)
    return {"stamp": f"{local:%m/%d/%Y %H:%M:%S}", "flag": "NY"[local.fold]}


def fleet(time, mw=5000, name="FLEET", offer=((0, 20), (10000, 120)), **cells):
    limits = {"HSL": 10000, "HDL": 10000, "LSL": 0, "LDL": 0, "Base_Point": mw, "Telemetered_Net_Output": mw}
    return unit(name, offer=offer, **stamped(time), **limits | cells)


def published(time, adder=0, **cells):
    """ERCOT's row for a run in which enough ERS is deployed to give that adder."""
    return adders(**stamped(time), **{"SystemLambda": 70, "RTRDPA": adder, "RTDERS": adder * 100} | cells)


def write_runs(folder, adder_at, broken=()):
    """The two reports for runs with those adders. Each run in `broken` has an HSL that is no number."""
    rows = [fleet(time, **{"HSL": "oops"} if time in broken else {}) for time in adder_at]
    return [
        saved(folder, "gen.csv", rows),
        saved(folder, "adders.csv", [published(time, adder) for time, adder in adder_at.items()]),
    ]


def some_days(count=3):
    """Runs on both sides of each midnight, with adders that all differ."""
    starts = (f"2026-08-{day + 10}T{clock}" for day in range(count) for clock in ("00:00:20", "23:45:10"))
    times = [time for start in starts for time in every(5, start, 3)]
    return {time: number / 4 for number, time in enumerate(times)}


def voll_of(price):
    """The body of a revision that holds the adder to `price` less the lambda of 70."""
    return f"replace:\n  parameters:\n    voll: {{cite: '1', says: A test., unit: $/MWh, value: {price}}}\n"


def replayed(files, out, rules=None, **options):
    """A replay without its CSV files and its page, which take most of a small one's time."""
    return run_replay(ReplayRequest(files, rules, Path(out), **options), lambda staged: None)


def csv_rows(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def outputs(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def stored_days(folder):
    return sorted(Path(folder).glob(".rdpa-replay/days/[0-9]*"))
