"""Synthetic runs and portfolios, their files, and the comparison of a replay with the plain loops."""

import random
from dataclasses import replace

import pytest

from study.amounts.by_hand import (
    HOUR,
    INTERVAL,
    RTCB,
    SERVICES,
    Resource,
    Run,
    at,
    day_of,
    local,
    read_csv,
)
from support.published_days import ercots_row
from support.reports import demand, load, saved, service_offer
from support.study import fleet, stamped

# Its offer rises a cent a MW, and every other resource stays put, so each 100 MW of ERS add $1.
FLEET = Resource("FLEET", "QFLEET", hsl=10000, output=5000)
# It gives up energy at $10 to hold all the Reg-Up, so that service's adder is the energy adder.
REGULATOR = Resource("REGULATOR", "QREG", "HYDRO", hsl=200, output=150, services={"regup": 50})
ADDER_COLUMNS = dict(zip(SERVICES, ("RUS", "RDS", "RRS", "ECRS", "NSS"), strict=True))
OLD_COLUMNS = {
    service: f"Ancillary Service {name}"
    for service, name in zip(SERVICES, ("REGUP", "REGDN", "RRS", "ECRS", "NSRS"), strict=True)
}
NEW_COLUMNS = {
    service: f"AS Awards {name}"
    for service, name in zip(SERVICES, ("REGUP", "REGDN", "RRSPFR", "ECRS", "NSPIN"), strict=True)
}


def iso(time):
    return local(time).isoformat()


def is_rtcb(run):
    return day_of(run.time) >= RTCB


def three_runs(first, adders=(10, 40, 40), **fields):
    return [Run(at(first) + 300 * number, adder, **fields) for number, adder in enumerate(adders)]


def seeded_runs(seed, first, hours, basis):
    """Runs 1 to 7 minutes apart. On the model basis they have resources, of which one comes and goes."""
    rng, time, runs = random.Random(seed), at(first) + seed % 2 * 17, []
    while time < at(first) + hours * HOUR:
        run = Run(time, rng.choice([0, 1, 1, 1]) * rng.randrange(1, 4000) / 100)
        if basis == "model":
            run.resources = [FLEET, *(seeded_unit(rng, number) for number in range(rng.choice([3, 4, 4])))]
        if is_rtcb(run) and basis == "model":
            run.resources.append(replace(REGULATOR, services={"regup": rng.randrange(51)}))
            run.service_adders = {"regup": run.adder}
        elif is_rtcb(run):
            run.service_adders = {name: bool(run.adder) * rng.randrange(2000) / 100 for name in SERVICES}
        runs.append(run)
        time += rng.choice([300, rng.randrange(60, 420), min(INTERVAL - time % INTERVAL + 60, 420)])
    return runs


def seeded_unit(rng, number):
    services = {service: rng.choice([0, rng.randrange(300) / 10]) for service in SERVICES}
    qse, code = ("QONE", "QTWO")[number % 2], ("WIND", "CLLIG", "CLLIG", "SCGT90")[number]
    return Resource(f"UNIT{number}", qse, code, "ON", 300, 0, rng.randrange(3000) / 10, services)


def adder_row(run):
    cells = {f"RTRDPA{ADDER_COLUMNS[name]}": run.service_adders.get(name, 0) for name in SERVICES}
    own = cells if is_rtcb(run) else {"RTORPA": run.reserve_adder}
    return ercots_row(iso(run.time), run.adder, RTDERS=round(run.adder * 100, 6), **own)


def disclosure_row(run, unit):
    columns, mw = NEW_COLUMNS if is_rtcb(run) else OLD_COLUMNS, unit.output
    cells = {"QSE": unit.qse, "Telemetered Resource Status": unit.status}
    cells |= {column: unit.mw(service) for service, column in columns.items()}
    if unit.kind != "generator":
        stamp, flag = stamped(iso(run.time)).values()
        is_clr = unit.kind == "clr"
        cells |= {"SCED Time Stamp": stamp, "Repeated Hour Flag": flag, "Base Point": mw if is_clr else ""}
        cells |= {"Max Power Consumption": unit.hsl, "Low Power Consumption": unit.lsl}
        cells |= dict.fromkeys(("Real Power Consumption", "HDL", "LDL"), mw)
        return load(unit.name, ((0, 4000), (mw, 4000)) if is_clr else ()) | cells
    cells |= {"Resource Type": unit.type, "HSL": unit.hsl, "LSL": unit.lsl}
    if unit.name == FLEET.name:
        return fleet(iso(run.time), mw) | cells
    if unit.name == REGULATOR.name:
        cells |= {"HDL": unit.hsl, "AS Capability REGUP": 20}
        return fleet(iso(run.time), mw, unit.name, ((0, 10), (unit.hsl, 10))) | cells
    offer = ((0, -200), (mw, -200), (mw, 4000), (max(mw, unit.hsl), 4000))
    return fleet(iso(run.time), mw, unit.name, offer, HDL=mw, LDL=mw) | cells


def write_runs(folder, runs):
    """ERCOT's reports for those runs, in a file for each report and era."""
    tables, hours = {}, set()
    for run in runs:
        stamp, flag = stamped(iso(run.time)).values()
        rows = [("adders", adder_row(run))]
        for unit in run.resources:
            rows.append(("gen" if unit.kind == "generator" else "loads", disclosure_row(run, unit)))
            if unit.name == REGULATOR.name:
                offer = service_offer(unit.name, "ONRES", {"MW": 100, "REGUP": 0}, stamp=stamp)
                rows.append(("offers", offer | {"Repeated Hour Flag": flag}))
                hours.add((stamp[:10], f"{local(run.time).hour + 1:02}:00", flag))
        head = {"SCEDTimestamp": stamp, "RepeatedHourFlag": flag}
        rows += [("lmps", head | {"SettlementPoint": point, "LMP": lmp}) for point, lmp in run.lmps.items()]
        for report, row in rows:
            tables.setdefault(f"{report}-{'new' if is_rtcb(run) else 'old'}", []).append(row)
    for hour in sorted(hours):
        tables.setdefault("demand", []).extend(demand("REGUP", ((0, 900), (50, 900)), *hour))
    return [saved(folder, f"{name}.csv", rows) for name, rows in tables.items()]


def time_cells(rng, layout, start):
    """A row's cells of time, and its end. Only `start` and `end` can give a row any length."""
    if layout == "start":
        end = start + 60 * rng.choice([5, 5, 7, 15, 15, 25, 60, 100])
        return {"start": iso(start), "end": iso(end)}, end
    if layout == "interval_start":
        return {"interval_start": iso(start)}, start + INTERVAL
    clock = local(start)
    cells = {"Delivery Date": f"{clock:%m/%d/%Y}", "Delivery Hour": clock.hour + 1}
    cells["Repeated Hour Flag"] = "NY"[clock.fold]
    if layout == "hour":
        return cells, start + HOUR
    return cells | {"Delivery Interval": clock.minute // 15 + 1}, start + INTERVAL


def seeded_portfolio(seed, first, hours, layout):
    """Rows for QSEs at one or two points. Some rows are left out, and some cells are blank."""
    rng, rows = random.Random(seed), []
    columns = ["generation_mwh", "bought_mw", "sold_mw", "headroom_mw", "responsibility_mw"]
    columns += [f"{service}_{side}_mw" for service in SERVICES for side in ("awarded", "sold")]
    holdings = [("GENCO", "NORTH"), ("GENCO", "SOUTH"), ("007", ""), ("RETAIL", "NORTH"), ("RETAIL", "WEST")]
    for qse, point in [*holdings, ("Co-op, Inc.", "")]:
        start = at(first)
        while start < at(first) + hours * HOUR:
            cells, end = time_cells(rng, layout, start)
            cells |= {"qse": qse, "settlement_point": point}
            cells |= {name: rng.choice(["", 0, *[rng.randrange(20000) / 100] * 3]) for name in columns}
            cells["load_mwh"] = "" if qse == "GENCO" else round(rng.uniform(0, 600) * (end - start) / HOUR, 3)
            cells["load_ratio_share"] = rng.randrange(1, 500) / 10000 if qse == "Co-op, Inc." else ""
            if start == at(first) or rng.random() < 0.85:
                rows.append(cells)
            start = end
    return rows


def reported(folder, spec=None, suffix=""):
    """The amounts in settlement_values.csv, as a value and a status by interval, row and word."""
    words = {f"adder_on_{word}{suffix}": word for word in ("energy", "headroom", "services")}
    words |= {f"adder_{word}{suffix}": word for word in ("uplift", "net")}
    rows = [row for row in read_csv(folder / "settlement_values.csv") if row["name"] in words]
    rows = [row for row in rows if spec in (None, row["rules"])]
    found = {
        (at(row["interval_start"]), row["row"], words[row["name"]]): (
            float(row["value"]) if row["value"] else None,
            row["status"],
        )
        for row in rows
    }
    assert len(found) == len(rows)
    assert {row["unit"] for row in rows} <= {"$"}
    return found


def assert_agrees(found, expected, within=0.005):
    """Holds every amount to the loops', and allows no other. A 0 that is `ok` has no row."""
    unexpected = dict(found)
    for start, parties in expected.items():
        for party, amounts in (parties or {}).items():
            for word, true in amounts.items():
                value, status = unexpected.pop((start, party, word), (0, "ok"))
                where = (iso(start), party, word, status, value, true)
                assert value == (None if true is None else pytest.approx(true, abs=within)), where
                if word in ("uplift", "net"):
                    assert (status == "missing") == (amounts["uplift"] is None), where
    # Only an interval whose adder is unknown may have other rows, and those must be blank.
    stray = {key: cell for key, cell in unexpected.items() if cell[0] is not None or expected.get(key[0])}
    assert not stray
    assert any(value for value, _ in found.values())
