"""One made-up day: each run's offers, telemetry and deployments, cleared by merit order on one bus."""

from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from rdpa.common.arrays import Flags, Floats
from rdpa.common.times import from_seconds, midnight, next_midnight
from rdpa.ercot.reading.report import RTC_B_BEGAN
from rdpa.ercot.synthetic.fleet import POINTS, Fleet, make_fleet
from rdpa.ercot.synthetic.recipe import Recipe

SCARCE_HOURS = (19, 20)
# ERCOT's layouts changed one by one from 2018 on. Here they all change on one day.
_FIRST_LAYOUTS_UNTIL = date(2018, 7, 1)
_RUC_HOURS = (6, 23)
_RUC_PRICE = 1_500.0


@dataclass(frozen=True)
class Market:
    """One synthetic day. Arrays are by run, resource and point. MW are injection, so a CLR's are negative."""

    day: date
    fleet: Fleet
    times: Floats
    status: NDArray[np.str_]
    mw: Floats
    price: Floats
    hsl: Floats
    hasl: Floats
    lsl: Floats
    hdl: Floats
    ldl: Floats
    output: Floats
    base_point: Floats
    # By run, under NP6-323-CD's names.
    published: dict[str, Floats]
    # By service, as the disclosure names them. Only a solve that clears services gives any.
    awards: dict[str, Floats] = field(default_factory=dict)

    @property
    def co_optimised(self) -> bool:
        return self.day >= RTC_B_BEGAN

    @property
    def has_first_layouts(self) -> bool:
        return self.day < _FIRST_LAYOUTS_UNTIL


def simulate(day: date, recipe: Recipe) -> Market:
    rng = np.random.default_rng([recipe.seed, day.toordinal()])
    fleet = make_fleet(recipe, day >= RTC_B_BEGAN)
    times = np.arange(midnight(day), next_midnight(day) - 30, 86_400 / recipe.runs).round()
    times += rng.integers(10, 25, len(times))
    hours = clock_hours(times)
    status = _statuses(fleet, hours, recipe, rng)
    ruc, running = status == "ONRUC", is_running(fleet, status)
    mw, price = _offers(fleet, ruc, rng)
    hsl = (mw[:, -1] * _weather(fleet, hours, rng)).round(2)
    lsl = np.broadcast_to(mw[:, 0], hsl.shape)
    hasl = hsl if day >= RTC_B_BEGAN else np.where(fleet.is_thermal, hsl * 0.96, hsl).round(2)
    target_price = _target_price(hours, rng)
    near_target = _supply(mw, price, target_price[:, None, None]) + _drift(fleet, hsl, rng)
    output = running * near_target.clip(lsl, hasl).round(2)
    ldl, hdl = _within_ramp(fleet, running, output, lsl, hasl, 5)
    gtbd = (output.sum(axis=1) + rng.normal(0, 60, len(times))).clip(ldl.sum(axis=1) + 1, hdl.sum(axis=1) - 1)
    system_lambda = np.array([_clear(mw, *run) for run in zip(price, ldl, hdl, gtbd, strict=True)])
    base_point = _supply(mw, price, system_lambda[:, None, None]).clip(ldl, hdl).round(2)
    deployed = _deployments(hours, recipe, rng)
    low, high = _within_ramp(fleet, running, output, lsl, hasl, 60)
    pricing = (
        price,
        np.where(ruc, 0, low),
        np.where(ruc, hdl, high),
        gtbd + deployed["RTDERS"],
        deployed["RTDNCLR"],
    )
    pricing_lambda = np.array([_clear(mw, *run) for run in zip(*pricing, strict=True)])
    active = ruc.any(axis=1) | (deployed["RTDERS"] + deployed["RTDNCLR"] > 0)
    published = {
        "SystemLambda": system_lambda.round(4),
        "RTORPA": (np.maximum(target_price - 60, 0) / 4).round(2),
        "RTRDPA": (np.maximum(pricing_lambda - system_lambda, 0) * active).round(2),
        "RTRRUC": (ldl * ruc).sum(axis=1).round(2),
        **deployed,
    }
    return Market(
        day, fleet, times, status, mw, price, hsl, hasl, lsl, hdl, ldl, output, base_point, published
    )


def with_outputs(market: Market, near: Floats, rng: np.random.Generator) -> Market:
    """Moves the day's outputs close to `near`. Base Points are set to `near`, only to give GTBD."""
    fleet, running = market.fleet, is_running(market.fleet, market.status)
    # Some thermal units lag by more than they can ramp in a run, so their Base Points sit on a limit.
    lags = fleet.is_thermal * (rng.random(near.shape) < 0.25) * rng.normal(0, 5, near.shape) * fleet.ramp
    output = running * (near + lags + _drift(fleet, near, rng) / 2).clip(market.lsl, market.hasl).round(2)
    ldl, hdl = _within_ramp(fleet, running, output, market.lsl, market.hasl, 5)
    return replace(market, output=output, ldl=ldl, hdl=hdl, base_point=near.round(2))


def clock_hours(times: Floats) -> Floats:
    return np.array([(clock := from_seconds(time)).hour + clock.minute / 60 for time in times])


def is_running(fleet: Fleet, status: NDArray[np.str_]) -> Flags:
    return ~np.isin(status, ("OFF", "OUT")) & ~fleet.of("LOAD")


def _drift(fleet: Fleet, like: Floats, rng: np.random.Generator) -> Floats:
    drift: Floats = rng.normal(0, 0.7, like.shape) * np.minimum(fleet.ramp, fleet.size / 50)
    return drift


def _within_ramp(
    fleet: Fleet, running: Flags, output: Floats, lsl: Floats, hasl: Floats, minutes: float
) -> tuple[Floats, Floats]:
    low, high = (
        np.maximum(output - minutes * fleet.ramp, lsl),
        np.minimum(output + minutes * fleet.ramp, hasl),
    )
    return (low * running).round(2), (high * running).round(2)


def _bump(hours: Floats, centre: float, width: float) -> Floats:
    return np.exp(-(((hours - centre) / width) ** 2))


def _during(hours: Floats, span: tuple[int, int]) -> Flags:
    return (hours >= span[0]) & (hours < span[1])


def _target_price(hours: Floats, rng: np.random.Generator) -> Floats:
    """Shapes the day's price: a morning rise, a midday dip, an evening peak and a spike in scarce hours."""
    usual = 24 + 8 * _bump(hours, 7, 1.5) - 4 * _bump(hours, 12, 3) + 36 * _bump(hours, 19.5, 2.2)
    scarce = rng.uniform(150, 450) * _bump(hours, float(np.mean(SCARCE_HOURS)), 0.4)
    price: Floats = usual * rng.uniform(0.9, 1.15) + scarce
    price *= rng.normal(1, 0.015, len(hours))
    return price


def _weather(fleet: Fleet, hours: Floats, rng: np.random.Generator) -> Floats:
    sun = 0.85 * np.sin(np.pi * (hours - 6.5) / 13.5).clip(0)
    wind = rng.uniform(0.3, 0.42) + 0.1 * np.cos(np.pi * (hours - 1) / 12)
    gusts = rng.uniform(0.9, 1.1, (len(hours), len(fleet.size)))
    weather: Floats = np.where(fleet.of("PVGR"), sun[:, None], wind[:, None]) * gusts
    return np.where(fleet.of("PVGR", "WIND"), weather, 1.0)


def _statuses(fleet: Fleet, hours: Floats, recipe: Recipe, rng: np.random.Generator) -> NDArray[np.str_]:
    draw = rng.random(len(fleet.size))
    idle = [
        fleet.of("LOAD", "CLR"),
        (draw < 0.05) & (recipe.resources > 100),
        (draw > 0.85) & fleet.of("SCGT90"),
    ]
    status = np.tile(np.select(idle, ["ONL", "OUT", "OFF"], "ON").astype("U5"), (len(hours), 1))
    ruc_count = 1 + recipe.congested + recipe.resources // 250
    committed = rng.permutation(np.flatnonzero(fleet.of("GSREH")))[:ruc_count]
    for order, unit in enumerate(committed):
        needed = _during(hours, (_RUC_HOURS[0] + 2 * (order % 6), _RUC_HOURS[1]))
        status[:, unit] = np.where(needed | (recipe.always_active and order == 0), "ONRUC", "OFF")
    return status


def _offers(fleet: Fleet, ruc: Flags, rng: np.random.Generator) -> tuple[Floats, Floats]:
    price = fleet.price * rng.normal(1, 0.01, (*ruc.shape, 1)) + _RUC_PRICE * ruc[:, :, None]
    # Each point is priced above the last, so that no two offers tie over a stretch of MW.
    price = price.round(2) + 0.01 * (np.cumsum(fleet.used, axis=1) - 1)
    mw = np.where(fleet.of("CLR")[:, None], fleet.mw - fleet.size[:, None], fleet.mw)
    return mw.round(1), price.round(2)


def _deployments(hours: Floats, recipe: Recipe, rng: np.random.Generator) -> dict[str, Floats]:
    scarce = _during(hours, SCARCE_HOURS)
    ers = np.where(scarce, rng.uniform(500, 900), rng.uniform(50, 400, len(hours)) * recipe.always_active)
    if recipe.congested:
        # ERS lasts for hours, so that pricing runs move far and bind constraints that the dispatch did not.
        ers += (_during(hours, _RUC_HOURS) & ~scarce) * (1_500 + 1_000 * np.sin(hours))
    return {"RTDERS": ers.round(2), "RTDNCLR": (scarce * rng.uniform(200, 500, len(hours))).round(2)}


def _supply(mw: Floats, price: Floats, at: Floats) -> Floats:
    """Returns the MW that each curve offers at a price."""
    filled = ((at - price[..., :-1]) / np.maximum(np.diff(price), 1e-9)).clip(0, 1)
    offered: Floats = mw[:, 0] + (filled * np.diff(mw)).sum(axis=-1)
    return offered


def _clear(mw: Floats, price: Floats, ldl: Floats, hdl: Floats, gtbd: float, load_mw: float = 0) -> float:
    """Finds the price at which supply meets GTBD plus deployed Load, which is offered at $300 to $700."""
    start, end = (edge.clip(ldl[:, None], hdl[:, None]) for edge in (mw[:, : POINTS - 1], mw[:, 1:]))
    live = end > start
    mw_per_dollar = np.diff(mw)[live] / np.diff(price)[live]
    first = price[:, :-1][live] + (start - mw[:, :-1])[live] / mw_per_dollar
    last = first + (end - start)[live] / mw_per_dollar
    prices = np.concatenate([first, last, [300, 700]])
    changes = np.concatenate([mw_per_dollar, -mw_per_dollar, [load_mw / 400, -load_mw / 400]])
    order = prices.argsort()
    supply = np.concatenate([[0], (changes[order].cumsum()[:-1] * np.diff(prices[order])).cumsum()])
    return float(np.interp(gtbd + load_mw - ldl.sum(), supply, prices[order]))
