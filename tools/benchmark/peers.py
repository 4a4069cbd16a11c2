"""The same midpoint blocks in PyPSA and in nempy, for one bus with energy only."""

import logging
import warnings

from baseline import blocks

from rdpa.dispatch.model.sced import Sced

_NEMPY_BANDS = 10
_SHORTAGE = (200_000.0, 5001.0)


def _supply(sced: Sced) -> tuple[list[tuple[float, float]], float]:
    """Every block, and the MW that they must serve."""
    curves = [(sced.offer.points(row), sced.ldl[row], sced.hdl[row]) for row in range(len(sced.ldl))]
    curves += [
        (points, 0, points[-1][0]) for points in map(sced.extra_offers.points, range(len(sced.extra_offers)))
    ]
    return [*(block for curve in curves for block in blocks(*curve)), _SHORTAGE], sced.gtbd - sced.ldl.sum()


def pypsa_lambda(sced: Sced) -> float:
    import pypsa

    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    offered, demand = _supply(sced)
    mw, prices = map(list, zip(*offered, strict=True))
    network = pypsa.Network()
    network.add("Bus", "ercot")
    network.add("Load", "gtbd", bus="ercot", p_set=demand)
    network.add("Generator", [f"g{n}" for n in range(len(mw))], bus="ercot", p_nom=mw, marginal_cost=prices)
    network.optimize(solver_name="highs", log_to_console=False)
    return float(network.buses_t.marginal_price.iloc[0, 0])


def nempy_lambda(sced: Sced) -> float:
    import pandas
    from nempy import markets

    offered, demand = _supply(sced)
    offered = sorted(offered, key=lambda block: block[1])
    offered += [(0.0, offered[-1][1])] * (-len(offered) % _NEMPY_BANDS)
    units = [f"u{number}" for number in range(len(offered) // _NEMPY_BANDS)]

    def bids(part: int) -> pandas.DataFrame:
        bands = {
            str(n + 1): [float(block[part]) for block in offered[n::_NEMPY_BANDS]]
            for n in range(_NEMPY_BANDS)
        }
        return pandas.DataFrame({"unit": units, **bands})

    with pandas.option_context("future.infer_string", False):
        market = markets.SpotMarket(["ercot"], pandas.DataFrame({"unit": units, "region": "ercot"}))
        market.set_unit_volume_bids(bids(0))
        market.set_unit_price_bids(bids(1))
        market.set_demand_constraints(pandas.DataFrame({"region": ["ercot"], "demand": [float(demand)]}))
        market.dispatch()
        return float(market.get_energy_prices()["price"].iloc[0])
