"""A made-up day as the files of the 60-Day SCED Disclosure."""

from datetime import date
from typing import Any

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Floats
from rdpa.ercot.synthetic.columns import as_float32, blanks, curve_columns, table_by_run
from rdpa.ercot.synthetic.market import Market
from rdpa.ercot.synthetic.recipe import Recipe
from rdpa.ercot.synthetic.services import (
    AWARD_NAMES,
    capabilities,
    made_up_awards,
    responsibilities,
    self_provided,
)

_COSTS = ("Bid_Type", "Start Up Cold Offer", "Start Up Hot Offer", "Start Up Inter Offer", "Min Gen Cost")
_FIRST_SERVICES = ("REGUP", "REGDN", "RRS", "NSRS")
_LATER_SERVICES = ("REGUP", "REGDN", "RRS", "RRSFFR", "NSRS", "ECRS")
_SUFFIXES_CHANGED = date(2026, 3, 1)
_OLD_SUFFIXES = {"REGUP": "URS", "REGDN": "DRS", "RRSPFR": "RRSPF", "RRSUFR": "RRSUF", "RRSFFR": "RRSFF"}
_OLD_SUFFIXES |= {"NSPIN": "NS", "ECRS": "ECRS"}
_OFFER_TYPES = np.array(["OFFNS", "ONRES", "REGDN"])
_BLOCKS = 6
_ONE_IN_MITIGATED = 25
_RESOURCES_A_RELAY_LOAD, _RELAY_LOAD_MW = 25, 1_800


def _table(market: Market, chosen_rows: Flags, columns: dict[str, Any]) -> pl.DataFrame:
    owner: dict[str, Any] = (
        {} if market.has_first_layouts else {"QSE": market.fleet.qses, "DME": "YSYNTHETIC"}
    )
    owner["Resource Name"] = market.fleet.names
    chosen = {
        name: values[..., chosen_rows] if np.ndim(values) else values
        for name, values in (owner | columns).items()
    }
    return table_by_run(market.times, int(chosen_rows.sum()), "SCED Time Stamp", "Repeated Hour Flag", chosen)


def _capabilities(market: Market, *services: str) -> dict[str, Floats]:
    return {f"AS Capability {service}": capabilities(market.fleet)[service] for service in services}


def _awards(market: Market) -> dict[str, Floats]:
    """Leaves a cell blank where there is no award, as ERCOT does."""
    found = market.awards or made_up_awards(market)
    return {
        f"AS Awards {name}": np.where(found[name] > 0, found[name], np.nan) for name in AWARD_NAMES.values()
    }


def generators(market: Market, chosen_rows: Flags, stores: bool = False) -> pl.DataFrame:
    fleet, rtc = market.fleet, market.co_optimised
    mitigated = fleet.is_thermal & (np.arange(len(chosen_rows)) % _ONE_IN_MITIGATED == 0)
    capped = np.where(mitigated[:, None], np.minimum(market.price, market.price[..., [3]]), market.price)
    mw = as_float32(market.mw)
    columns: dict[str, Any] = {
        "Resource Type": fleet.types,
        **curve_columns("SCED1 Curve", 35, mw, as_float32(market.price), fleet.used),
        **curve_columns("SCED2 Curve", 35, mw, as_float32(capped), fleet.used),
        "Output Schedule": 0,
        "HSL": market.hsl,
        **({} if rtc else {"HASL": market.hasl}),
        "HDL": as_float32(market.hdl),
        "LSL": market.lsl,
        **({} if rtc else {"LASL": market.lsl}),
        "LDL": as_float32(market.ldl),
        "Telemetered Resource Status": market.status,
        "Base Point": market.base_point,
        "Telemetered Net Output" if rtc else "Telemetered Net Output ": market.output,
    }
    if rtc:
        columns |= {"Ramp Rate Up": fleet.ramp, "Ramp Rate Down": fleet.ramp}
        columns |= _capabilities(market, "REGUP", "REGDN", "ECRS", "NSPIN", "RRSPFR", "RRSFFR")
        columns |= (_state_of_charge(market) if stores else {}) | _awards(market)
    else:
        services = _FIRST_SERVICES if market.has_first_layouts else _LATER_SERVICES
        carried = responsibilities(market)
        columns |= {f"Ancillary Service {service}": carried.get(service, 0) for service in services}
        # An off-line unit that carries Non-Spin has a status of its own.
        columns["Telemetered Resource Status"] = np.where(market.status == "OFF", "OFFNS", market.status)
    columns |= blanks(_COSTS) | curve_columns("Submitted TPO", 10, market.mw, market.price, fleet.used)
    table = _table(market, chosen_rows, columns | {"Proxy Extension": "No"})
    return table.with_columns(pl.col(r"^SCED\d Curve.*$").fill_null(0)) if market.has_first_layouts else table


def _state_of_charge(market: Market) -> dict[str, Any]:
    most = 2 * market.fleet.size
    filled = 0.6 + 0.25 * np.sin(np.linspace(-2, 4, len(market.times)))[:, None]
    return {"State of Charge": (most * filled).round(2), "Minimum SOC": 0, "Maximum SOC": most}


def loads(market: Market) -> pl.DataFrame:
    fleet, controllable = market.fleet, market.fleet.of("CLR")
    steady = (fleet.size * 0.8).round(2)
    # A bid curve is the offer to consume less, with its points in reverse order.
    back = np.maximum(fleet.used.sum(axis=1, keepdims=True) - 1 - np.arange(fleet.used.shape[1]), 0)
    rows = np.arange(len(back))[:, None]
    mw, price = as_float32(-market.mw[rows, back]), as_float32(market.price[:, rows, back])
    columns = {
        "Telemetered Resource Status": market.status,
        "Max Power Consumption": fleet.size,
        "Low Power Consumption": 0,
        "Real Power Consumption": np.where(controllable, -market.output, steady),
        **_awards(market),
        **curve_columns("SCED Bid to Buy Curve", 10, mw, price, fleet.used),
        "Self Provided RRSFFR": 0,
        "Self Provided RRSUFR": self_provided(fleet),
        "Self Provided ECRS": 0,
        "Ramp Rate Up": fleet.ramp,
        "Ramp Rate Down": fleet.ramp,
        **_capabilities(market, "NSPIN", "ECRS", "REGUP", "REGDN", "RRSPFR", "RRSFFR", "RRSUFR"),
        "HDL": np.where(controllable, -market.ldl, steady),
        "LDL": np.where(controllable, -market.hdl, steady),
        "Base Point": np.where(controllable, -market.base_point, np.nan),
    }
    return _table(market, fleet.of("LOAD", "CLR"), columns)


def relay_loads(market: Market, recipe: Recipe) -> pl.DataFrame:
    """Builds the Load Resources from before RTC+B. They only carry RRS, so they are no part of the fleet."""
    rng, count = np.random.default_rng([recipe.seed, 6]), max(2, recipe.resources // _RESOURCES_A_RELAY_LOAD)
    size = (_RELAY_LOAD_MW / count * rng.uniform(0.6, 1.4, count)).round(1)
    carries = np.arange(count) % 4 != 1
    owner = {"QSE": rng.choice(market.fleet.qses, count), "DME": "YSYNTHETIC"}
    others = ("NonSpin", "RegUp", "RegDown")
    columns = {
        **({} if market.has_first_layouts else owner),
        "Resource Name": np.array([f"SYNTHETIC_LD{number + 1:04}" for number in range(count)]),
        "Telemetered Resource Status": np.where(carries, "ONRL", "OUTL"),
        "Max Power Consumption": size,
        "Low Power Consumption": 0,
        "Real Power Consumption": (size * 0.8).round(2),
        "AS Responsibility for RRS": (size * carries * rng.uniform(0.4, 0.8, count)).round(1),
        **{
            f"AS Responsibility for {service}": 0
            for service in (others if market.has_first_layouts else ("RRSFFR", *others, "ECRS"))
        },
    }
    return table_by_run(market.times, count, "SCED Time Stamp", "Repeated Hour Flag", columns)


def service_offers(market: Market, rng: np.random.Generator) -> pl.DataFrame:
    """Builds three rows for each resource. A resource that can provide a service offers two blocks of it."""
    fleet, rows = market.fleet, len(_OFFER_TYPES)
    kind = np.tile(_OFFER_TYPES, len(fleet.size))
    able = {
        name.split()[-1]: mw.repeat(rows) > 0 for name, mw in _capabilities(market, *_OLD_SUFFIXES).items()
    }
    offers = {
        service: able[service] & (kind == ("REGDN" if service == "REGDN" else "ONRES")) for service in able
    }
    offers["NSPIN"] |= (kind == "OFFNS") & fleet.of("SCGT90").repeat(rows)
    level = rng.uniform(0.5, 8, len(kind)) * rng.normal(1, 0.03, (len(market.times), len(kind)))
    columns: dict[str, Any] = {"Resource Name": fleet.names.repeat(rows)}
    for block in range(1, _BLOCKS + 1):
        for service, old in _OLD_SUFFIXES.items():
            name = f"PRICE{block}_{service if market.day >= _SUFFIXES_CHANGED else old}"
            markup = block**2 * rng.uniform(0.6, 1.4, len(kind))
            columns[name] = (
                np.where(offers[service], (level * markup).round(2), np.nan) if block <= 2 else None
            )
        mw = (fleet.size.repeat(rows) * 0.1 * block).round(1) * np.any(list(offers.values()), axis=0)
        columns[f"QUANTITY_MW{block}"] = mw if block <= 2 else 0
    return table_by_run(
        market.times, len(kind), "SCED Timestamp", "Repeated Hour Flag", columns | {"Offer Type": kind}
    )
