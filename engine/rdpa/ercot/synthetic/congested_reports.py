"""A congested day's constraints, LMPs and mapping, with gaps such as ERCOT's files have."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Floats
from rdpa.ercot.synthetic.columns import table_by_run
from rdpa.ercot.synthetic.companions import constraint_report
from rdpa.ercot.synthetic.congested import CongestedDay
from rdpa.ercot.synthetic.fleet import Fleet
from rdpa.ercot.synthetic.grid import PARALLEL_LINES
from rdpa.ercot.synthetic.recipe import Recipe

_MISSING_SHARE = 0.01  # of runs in each report, of nodes for some hours, and of units in the mapping
_SERVICE_CODES = {"regup": "REGUP", "regdn": "REGDN", "rrs": "RRS", "ecrs": "ECRS", "nonspin": "NSPIN"}


def network_reports(day: CongestedDay, recipe: Recipe) -> Iterator[tuple[str, pl.DataFrame]]:
    rng = np.random.default_rng([recipe.seed, day.market.day.toordinal(), 4])
    shadow_prices, times = _by_constraint(day, "shadow_prices"), day.market.times
    yield "NP6-86-CD", _constraints(day, shadow_prices).filter((day.active & _runs_kept(times, rng)).ravel())
    yield "NP6-788-CD", _lmps(day, shadow_prices, rng)
    if day.market.co_optimised:
        mcpcs = np.array([[result.dispatch.mcpc[name] for name in _SERVICE_CODES] for result in day.results])
        columns = {"ASType": np.array(list(_SERVICE_CODES.values())), "MCPC": mcpcs.round(2)}
        yield (
            "NP6-332-CD",
            table_by_run(times, len(_SERVICE_CODES), "SCEDTimestamp", "RepeatedHourFlag", columns),
        )
    yield from _mapping(day.market.fleet, recipe)


def _by_constraint(day: CongestedDay, figure: str) -> Floats:
    by_name = [getattr(result.dispatch, figure) for result in day.results]
    return np.array([[run.get(name, 0.0) for name in day.transmission.names.tolist()] for run in by_name])


def _runs_kept(times: Floats, rng: np.random.Generator) -> Flags:
    lost = rng.choice(times, round(_MISSING_SHARE * len(times)), replace=False)
    return ~np.isin(times, lost)[:, None]


def _constraints(day: CongestedDay, shadow_prices: Floats) -> pl.DataFrame:
    lines, shared = day.transmission, shadow_prices.copy()
    # Twin lines bind as one, so any split of their price is valid. An even split is the hardest to fit.
    twins = np.arange(0, PARALLEL_LINES, 2) + np.array([[0], [PARALLEL_LINES]])
    shared[:, twins] = shadow_prices[:, twins].mean(axis=1, keepdims=True)
    columns = {
        "ConstraintName": lines.names,
        "ContingencyName": lines.contingencies,
        "ShadowPrice": shared.round(5),
        "MaxShadowPrice": lines.max_shadow_price,
        "Limit": lines.limit,
        "Value": _by_constraint(day, "flows").round(1),
    }
    return constraint_report(day.market.times, columns, lines.competitive)


def _lmps(day: CongestedDay, shadow_prices: Floats, rng: np.random.Generator) -> pl.DataFrame:
    """Builds NP6-788-CD. LMPs are built on the published lambda, so they are capped when it is."""
    lines, market = day.transmission, day.market
    congestion = np.array([prices @ lines.factors(run) for run, prices in enumerate(shadow_prices)])
    by_bus = market.published["SystemLambda"][:, None] - congestion
    has_node = ~market.fleet.of("LOAD")
    west = lines.grid.places[:, 0] < 0.5
    hubs = {
        "HB_SYNTHETIC_WEST": by_bus[:, west].mean(axis=1),
        "HB_SYNTHETIC_EAST": by_bus[:, ~west].mean(axis=1),
    }
    columns = {
        "SettlementPoint": np.array([*_nodes(market.fleet)[has_node], *hubs]),
        "LMP": np.column_stack([by_bus[:, lines.grid.bus[has_node]], *hubs.values()]).round(2),
    }
    runs, points = columns["LMP"].shape
    table = table_by_run(market.times, points, "SCEDTimestamp", "RepeatedHourFlag", columns)
    return table.filter((~_dropouts(runs, points, rng) & _runs_kept(market.times, rng)).ravel())


def _dropouts(runs: int, points: int, rng: np.random.Generator) -> Flags:
    """Flags, by run and point, the few Settlement Points that go missing for an eighth of the day each."""
    since = np.arange(runs)[:, None] - rng.integers(0, runs, points)
    missing: Flags = (rng.random(points) < 2 * _MISSING_SHARE) & (since >= 0) & (since < runs / 8)
    return missing


def _substations(fleet: Fleet) -> np.ndarray:
    return np.array([name.partition("_")[0] for name in fleet.names.tolist()])


def _nodes(fleet: Fleet) -> np.ndarray:
    return np.char.add(_substations(fleet), np.where(fleet.of("CCGT90"), "_CC1", "_RN"))


def _mapping(fleet: Fleet, recipe: Recipe) -> Iterator[tuple[str, pl.DataFrame]]:
    """Builds the node mapping. Batteries' unit names differ from the disclosure's, and a few are missing."""
    trains, nodes = fleet.of("CCGT90"), _nodes(fleet)
    lost = np.random.default_rng([recipe.seed, 4]).random(len(nodes)) < _MISSING_SHARE
    units = {
        "RESOURCE_NODE": nodes,
        "UNIT_SUBSTATION": _substations(fleet),
        "UNIT_NAME": np.where(fleet.of("ESR", "PWRSTR"), "BESS1", "UNIT1"),
    }
    yield "Resource_Node_to_Unit", pl.DataFrame(units).filter(~(trains | lost | fleet.of("LOAD")))
    yield (
        "CCP_Resource_Names",
        pl.DataFrame(dict.fromkeys(("CCP_NAME", "LOGICALREOURCENODENAME"), nodes[trains])),
    )
