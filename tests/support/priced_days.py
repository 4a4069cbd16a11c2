"""Seeded synthetic days of every sort of run, whose adder reports hold the model's own prices."""

import random
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cache

import polars as pl

import rdpa
from rdpa.dispatch.solver import Solver
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reading.input_columns import InputColumn
from rdpa.ercot.runs import read_day
from rdpa.ercot.synthetic.companions import ADDER_COLUMNS
from rdpa.evaluate.evaluation import Evaluation, StepCache
from support.reports import demand, service_offer, unit

RTC_B_BEGAN = "2025-12-05"
MU, SIGMA = 800, 1200
MW_COLUMNS = ("RTDNCLR", "RTDERS", "RTDCTIEIMPORT", "RTDCTIEEXPORT", "RTBLTIMPORT", "RTBLTEXPORT")
RELAXED_COLUMNS = ("RTRRUC", "RTRRMR")
DECLARED = (
    InputColumn("prc", "case", "", is_number=True, is_text=False),
    InputColumn("region", "case", "", is_number=False, is_text=True),
    InputColumn("aan_moved_outage", "case", "", is_number=False, is_text=False),
    InputColumn("emergency_pricing", "case", "", is_number=False, is_text=False),
    InputColumn("switched_by_ruc", "resource", "", is_number=False, is_text=False),
)
USERS_KINDS = (
    "precontingency_load_shed",
    "vecl",
    "tdsp_load_management",
    "voltage_reduction",
    "dc_tie_export_curtailment",
    "dc_tie_import_curtailment",
    "contracted_demand_response",
)
_SERVICES = {"regup": "REGUP", "regdn": "REGDN", "rrs": "RRS", "ecrs": "ECRS", "nonspin": "NSPIN"}
# The hours take these in turn, so that every day has each. Two hours are left for a restoration at the end.
_SORTS = (
    "quiet",
    "ruc",
    "ers",
    "no rise",
    "quiet",
    "capped",
    "short",
    "shed",
    "ties",
    "rmr",
    "quiet",
    "dear",
)


@dataclass(eq=False)
class PricedDay:
    """Each table is a list of rows. `caches` has each run's case, with the reserves and not RTORPA."""

    adders: list
    mcpcs: list
    others: list  # GTBD, and the user's tables
    offers: list
    caches: list

    def model(self, ruleset):
        return [Evaluation(step_cache, ruleset) for step_cache in self.caches]


def frames(*tables):
    texts = ([{name: str(cell) for name, cell in row.items()} for row in rows] for rows in tables if rows)
    return [pl.DataFrame(rows, infer_schema_length=None) for rows in texts]


@cache
def priced_day(day, seed, decimals=2, with_tables=True):
    """Makes a run in each hour. `with_tables` adds all that only pending revisions and drafts read."""
    draw, in_force = random.Random(f"{day} {seed}"), rdpa.ruleset(at=f"{day}T12:00")
    tables = {name: [] for name in ("adders", "gtbd", "deployments", "facts", "inputs")}
    tables |= {name: [] for name in ("units", "service offers", "demand")}
    for hour in range(24):
        time = datetime.fromisoformat(day) + timedelta(hours=hour, minutes=30, seconds=draw.randint(10, 25))
        _add_run(tables, draw, time, _SORTS[hour % len(_SORTS)], with_tables)
    offers = [tables.pop(name) for name in ("units", "service offers", "demand")]
    adders, others = tables.pop("adders"), list(tables.values())
    catalog = Catalog(frames(adders, *others, *offers), declared=DECLARED)
    priced = PricedDay(adders, [], others, offers, [])
    for row, run in zip(adders, read_day(catalog.day(catalog.days[0])), strict=True):
        ordc = {"rtolcap": row.get("RTOLCAP"), "rtoffcap": row.get("RTOFFCAP"), "mu": MU, "sigma": SIGMA}
        facts = {f"reserves.{name}": float(mw) for name, mw in ordc.items() if day < RTC_B_BEGAN}
        priced.caches.append(StepCache(replace(run.case, facts={**run.case.facts, **facts}), Solver()))
        _publish(priced, row, Evaluation(priced.caches[-1], in_force), decimals)
    return priced


def _publish(day, row, model, decimals):
    def figure(value):
        return f"{float(value):.{decimals}f}"

    row["SystemLambda"] = figure(model["system_lambda"])
    if "RTORDPA" in row:
        row |= {"RTORDPA": figure(model["energy_adder"]), "RTORPA": figure(model["reserve_adder"])}
        return
    row["RTRDPA"] = figure(model["energy_adder"])
    for name in model["dispatch_run"].sced.services.names:
        position = model.inputs.services.index(name)
        row[ADDER_COLUMNS[name]] = figure(model["service_adder"][position, 0])
        stamp = {key: row[key] for key in ("SCEDTimestamp", "RepeatedHourFlag")}
        day.mcpcs.append(stamp | {"ASType": _SERVICES[name], "MCPC": figure(model["mcpc"][position, 0])})


def _add_run(tables, draw, time, sort, with_tables):
    stamp, is_co_optimised = f"{time:%m/%d/%Y %H:%M:%S}", f"{time:%Y-%m-%d}" >= RTC_B_BEGAN
    head = {"SCEDTimestamp": stamp, "RepeatedHourFlag": "N"}
    period = {"start": _minutes_from(time, -25), "end": _minutes_from(time, 25)}
    is_non_spin_deployed = with_tables and draw.random() < 0.15
    units, gtbd = _units(draw, stamp, sort, is_non_spin_deployed)
    tables["units"] += units
    tables["gtbd"].append(head | {"GTBD": gtbd})
    mw = dict.fromkeys(MW_COLUMNS, 0)
    mw |= {
        "ers": {"RTDERS": draw.randint(50, 900), "RTDNCLR": draw.choice([0, 300])},
        "no rise": {"RTDERS": draw.randint(20, 90)},
        "capped": {"RTDERS": 2500},
        "short": {"RTDNCLR": draw.choice([0, 200])},
        "ties": dict.fromkeys(draw.sample(MW_COLUMNS[2:], 2), draw.randint(50, 400)),
        "dear": {"RTDERS": draw.randint(20, 150)},
    }.get(sort, {})
    mw |= {"RTRRUC": 100 * (sort == "ruc"), "RTRRMR": 100 * (sort == "rmr")}
    reserves = {"RTOLCAP": draw.choice([1500, 2500, 3300, 4200, 6800, 12000]), "RTOFFCAP": 600, "RTORDPA": ""}
    tables["adders"].append(
        head | {"SystemLambda": ""} | mw | ({"RTRDPA": ""} if is_co_optimised else reserves)
    )
    level = 3 if sort == "shed" else draw.choice([0, 0, 1, 2])
    tables["deployments"].append({"eea_level": level, "start": period["start"], "recall": period["end"]})
    if sort == "shed":
        tables["deployments"].append(_deployment(draw, time, "firm_load_shed") | {"recall": period["end"]})
    if sort == "rmr":
        tables["facts"].append({"name": "RMR", "rmr": True, **period})
    if is_co_optimised:
        _add_services(tables, draw, time, stamp)
    if with_tables:
        if time.hour >= 8 and draw.random() < 0.6:
            tables["deployments"].append(_deployment(draw, time, draw.choice(USERS_KINDS)))
        tables["facts"] += [{"name": "SPARE", "deployed_for": "nonspin", **period}] * is_non_spin_deployed
        if sort == "ruc" and draw.random() < 0.5:
            tables["facts"].append({"name": "RUC", "switched_by_ruc": True, **period})
        inputs = {"prc": draw.choice([1500, 2999, 3000, 6000]), "region": draw.choice(["west", "coast"])}
        inputs |= {"aan_moved_outage": draw.random() < 0.5, "emergency_pricing": draw.random() < 0.1}
        tables["inputs"].append(period | inputs)


def _minutes_from(time, minutes):
    return f"{time + timedelta(minutes=minutes):%Y-%m-%dT%H:%M:%S}"


def _units(draw, stamp, sort, is_non_spin_deployed):
    """Returns the run's rows of the disclosure, and its GTBD."""
    cheap, dear = round(draw.uniform(-10, 30), 2), round(draw.uniform(60, 240), 2)
    offers = {
        "FLEET": ((0, cheap), (6000, cheap if sort == "no rise" else dear)),
        "PEAKER": ((0, 260), (600, round(draw.uniform(1200, 1990), 2))),
        "RUC": ((0, 1500), (300, 1510)),
        "RMR": ((0, 700), (300, 800)),
        "SPARE": ((0, 75), (300, 95)),
    }
    is_tight = sort in ("short", "dear") or (sort in ("capped", "shed") and draw.random() < 0.7)
    outputs = {"FLEET": 6000 if is_tight else draw.randint(4300, 5400), "PEAKER": 0}
    outputs["PEAKER"] = 600 if sort == "short" else draw.randint(20, 300) * is_tight
    extra = {"RUC": sort == "ruc", "RMR": sort == "rmr", "SPARE": is_non_spin_deployed}
    outputs |= {name: 300 if is_tight else 100 for name, is_on in extra.items() if is_on}
    rows = []
    for name, offer in offers.items():
        mw, hsl, lsl = outputs.get(name, 0), offer[-1][0], 100 * (name in extra)
        status = "OFF" if name not in outputs else "ONRUC" if name == "RUC" else "ON"
        limits = (
            {"HDL": min(mw + 400, hsl), "LDL": max(mw - 400, lsl)}
            if name in outputs
            else {"HDL": 0, "LDL": 0}
        )
        cells = {"Telemetered_Resource_Status": status, "Base_Point": mw, "Telemetered_Net_Output": mw}
        rows.append(unit(name, stamp, offer, HSL=hsl, LSL=lsl, **limits, **cells))
    return rows, sum(outputs.values()) + (draw.choice([7, 45, 400]) if sort == "short" else 0)


def _add_services(tables, draw, time, stamp):
    for spelling in _SERVICES.values():
        curve = ((0, draw.choice([900, 5000, 7000])), (draw.randint(60, 160), 15))
        tables["demand"] += demand(spelling, curve, f"{time:%m/%d/%Y}", f"{time.hour + 1:02}:00")
    for name in ("FLEET", "PEAKER"):
        prices = {key: round(draw.uniform(1, 14), 2) for key in ("REGUP", "RRSPFR", "ECRS", "NSPIN")}
        tables["service offers"].append(service_offer(name, "ONRES", {"MW": 500, **prices}, stamp=stamp))
        tables["service offers"].append(service_offer(name, "REGDN", {"MW": 200, "REGDN": 4}, stamp=stamp))


def _deployment(draw, time, kind):
    """It began a little before the run, and is recalled a little before it or after it."""
    began = draw.choice([-24, -15, -4])
    row = {"kind": kind, "mw": draw.randint(40, 600), "start": _minutes_from(time, began)}
    row["recall"] = _minutes_from(time, draw.choice([-2, 20, 20]))
    if kind.startswith("dc_tie"):
        row |= {"tie": "DC_E", "reason": "local_transmission", "advisory_limit_mw": draw.choice([150, 900])}
    if kind == "precontingency_load_shed" and draw.random() < 0.4:
        row["plan"] = draw.choice(["mitigation_plan", "remedial_action_plan"])
    return row
