"""Builds a synthetic day's reports other than the disclosure, and the tables that a user would supply."""

from typing import Any

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Floats
from rdpa.common.times import midnight, next_midnight
from rdpa.ercot.synthetic.columns import clocks, repeated_flags, table_by_run
from rdpa.ercot.synthetic.fleet import Fleet
from rdpa.ercot.synthetic.market import SCARCE_HOURS, Market
from rdpa.ercot.synthetic.recipe import Recipe

SERVICE_DEMAND_MW = {"ECRS": 1_500, "NSPIN": 2_400, "REGDN": 400, "REGUP": 450, "RRS": 2_700}
_DEMAND_SHAPE = ((0, 5_000), (0.4, 5_000), (0.6, 900), (0.85, 80), (1, 15))
_DEPLOYED = ("RTRRUC", "RTRRMR", "RTDNCLR", "RTDERS")
_TRANSFERS = ("RTDCTIEIMPORT", "RTDCTIEEXPORT", "RTBLTIMPORT", "RTBLTEXPORT")
ADDER_COLUMNS = {
    "energy": "RTRDPA",
    "regup": "RTRDPARUS",
    "regdn": "RTRDPARDS",
    "rrs": "RTRDPARRS",
    "ecrs": "RTRDPAECRS",
    "nonspin": "RTRDPANSS",
}


def adders(market: Market) -> pl.DataFrame:
    """Builds NP6-323-CD. A merit order clears no services, so it leaves their adders blank."""
    figures = {name: values[:, None] for name, values in market.published.items()}
    prices = {"RTORPA": figures["RTORPA"], "RTORDPA": figures["RTRDPA"]}
    columns = {
        "SystemLambda": figures["SystemLambda"],
        **({name: figures.get(name) for name in ADDER_COLUMNS.values()} if market.co_optimised else prices),
        **{name: figures.get(name, 0) for name in _DEPLOYED},
        **dict.fromkeys(() if market.has_first_layouts else _TRANSFERS, 0),
    }
    return table_by_run(market.times, 1, "SCEDTimestamp", "RepeatedHourFlag", columns)


def demand_curves(market: Market, rng: np.random.Generator) -> pl.DataFrame:
    starts = np.arange(midnight(market.day), next_midnight(market.day), 3600)
    scales = rng.uniform(0.9, 1.1, len(starts))
    rows = [
        {
            "DeliveryDate": f"{clock:%m/%d/%Y}",
            "HourEnding": f"{clock.hour + 1:02}:00",
            "ASType": service,
            "DemandCurvePoint": point,
            "Quantity": round(mw * scale * share),
            "Price": price,
            "RepeatedHourFlag": flag,
        }
        for clock, flag, scale in zip(clocks(starts), repeated_flags(starts), scales, strict=True)
        for service, mw in SERVICE_DEMAND_MW.items()
        for point, (share, price) in enumerate(_DEMAND_SHAPE, 1)
    ]
    return pl.DataFrame(rows)


def _constraint_names(count: int) -> np.ndarray:
    return np.array([f"SYNTHETIC_LINE_{number + 1}" for number in range(count)])


def constraints(market: Market, count: int, rng: np.random.Generator) -> pl.DataFrame:
    """Builds NP6-86-CD. One constraint in five is overloaded by the merit order, so SCED must redispatch."""
    shape, number = (len(market.times), count), np.arange(count)
    binding, limit = number % 5 == 0, rng.uniform(300, 2_500, count).round(1)
    over = np.where(binding, rng.uniform(2, 20, shape), -rng.uniform(30, 280, shape)).round(1)
    columns = {
        "ConstraintName": _constraint_names(count),
        "ContingencyName": "BASE CASE",
        "ShadowPrice": (binding * over).round(2),
        "MaxShadowPrice": 3_500,
        "Limit": limit,
        "Value": (limit + over).round(1),
    }
    return constraint_report(market.times, columns, competitive=number % 3 != 0)


def constraint_report(times: Floats, columns: dict[str, Any], competitive: Flags) -> pl.DataFrame:
    """Completes NP6-86-CD from its columns `ConstraintName` to `Value`."""
    whole = {
        "ConstraintID": np.arange(len(competitive)) + 1,
        **columns,
        "ViolatedMW": (columns["Value"] - columns["Limit"]).round(1),
        **dict.fromkeys(("FromStation", "ToStation", "FromStationkV", "ToStationkV")),
        "CCTStatus": np.where(competitive, "COMP", "NONCOMP"),
    }
    return table_by_run(times, len(competitive), "SCEDTimeStamp", "RepeatedHourFlag", whole)


def shift_factors(fleet: Fleet, recipe: Recipe) -> pl.DataFrame:
    rng, shape = np.random.default_rng([recipe.seed, 0]), (recipe.constraints, recipe.resources)
    factors = (rng.normal(0, 0.12, shape) * (rng.random(shape) < 0.3)).round(4)
    constraint, resource = np.nonzero(factors)
    names = {
        "constraint": _constraint_names(recipe.constraints)[constraint],
        "resource": fleet.names[resource],
    }
    return pl.DataFrame({**names, "shift_factor": factors[constraint, resource]})


def deployments(market: Market) -> pl.DataFrame:
    """Lists the EEA of the scarce hours, with a deployment that only a pending revision counts."""
    start, recall = (f"{market.day}T{hour:02}:00" for hour in SCARCE_HOURS)
    row = {"kind": "precontingency_load_shed", "mw": 300, "start": start, "recall": recall, "eea_level": 1}
    return pl.DataFrame([row])
