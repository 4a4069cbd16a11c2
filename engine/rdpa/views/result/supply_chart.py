"""The supply curves of the dispatch and pricing runs, with the adder between them."""

import numpy as np
from matplotlib.axes import Axes

from rdpa.analysis.explain.explanation import runs_of
from rdpa.common.arrays import Floats
from rdpa.common.curves import Curves
from rdpa.common.wording import dollars
from rdpa.dispatch.model.segments import Segments
from rdpa.dispatch.solution import Solution
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.result import Result
from rdpa.views.kit.blocks import Drawing
from rdpa.views.kit.charts import chart_svg, legend, series_style
from rdpa.views.kit.palette import PALETTE

_PRICES_AT_ONCE = 256
_EPSILON = 1e-3  # MW or $/MWh
_BAND_COLOUR = PALETTE[4]


def supply_curve(run: Solution) -> tuple[Floats, Floats]:
    """MW and price at each corner, from the LDLs up to the HDLs. A load's reduction counts as supply."""
    sced = run.sced
    offer = sced.offer.affine(1.0, run.system_lambda - run.lmp)
    ldl, hdl = _free_range(run, offer)
    offers = Segments.of(offer, ldl, hdl)
    extras = sced.extra_offers
    segments = Segments.concat([offers, Segments.of(extras, np.zeros(len(extras)), extras.last_mw())])
    low, high = np.minimum(segments.first, segments.last), np.maximum(segments.first, segments.last)
    prices, flat = np.unique([low, high]), low == high
    least = float(sced.injected_range(ldl, hdl)[0].sum())
    corners = []
    for batch in np.array_split(prices[:, None], len(prices) // _PRICES_AT_ONCE + 1):
        sloped = ((batch - low[~flat]) / (high - low)[~flat]).clip(0, 1) @ segments.width[~flat]
        sides = [sloped + taken @ segments.width[flat] for taken in (batch > low[flat], batch >= low[flat])]
        corners.append(np.column_stack(sides).ravel())
    return least + np.concatenate(corners), prices.repeat(2)


def _free_range(run: Solution, offer: Curves) -> tuple[Floats, Floats]:
    """LDL and HDL, narrowed to the Base Point where awards or state of charge keep a resource from lambda."""
    sced, mw = run.sced, run.base_points
    above, below = (
        sced.injected(offer.price_at(mw + step) - run.system_lambda) for step in (_EPSILON, -_EPSILON)
    )
    return np.where(below > _EPSILON, mw, sced.ldl), np.where(above < -_EPSILON, mw, sced.hdl)


def supply_chart(name: str, result: Result) -> Drawing:
    caption = "Energy offers between each run's limits, near the margin. Each dot is a run's GTBD and lambda."
    sced = runs_of(result)["dispatch"].sced
    if sced.network or sced.fixed_congestion is not None:
        caption += " Each offer is moved by the congestion at its bus."
    if sced.services:
        caption += " MW that are held for services are left out."
    if not result.pricing:
        caption += " No pricing run was needed."
    title = f"Supply curves under {result.ruleset.label}"
    return Drawing(lambda: chart_svg(name, title, lambda axes: _draw(axes, result)), caption)


def _draw(axes: Axes, result: Result) -> None:
    entries: list[tuple[object, str]] = []
    curves, dots = [], []
    for index, (name, run) in enumerate(runs_of(result).items()):
        outcome, style = getattr(result, name), series_style(index)
        mw, price = supply_curve(run)
        curves.append((mw, price))
        dots.append((run.sced.gtbd, outcome.system_lambda))
        (line,) = axes.plot(mw, price, **style)
        axes.plot(*dots[-1], "o", color=style["color"], markeredgecolor="white", markersize=8, zorder=5)
        entries.append((line, f"{name.capitalize()} run, lambda {dollars(outcome.system_lambda)}"))
    adder, top = result.adders[ENERGY], result.prices[ENERGY]
    band = axes.axhspan(top - adder, top, color=_BAND_COLOUR, alpha=0.16, linewidth=0)
    legend(axes, [*entries, (band, f"Energy adder {dollars(adder)}")])
    _zoom_to_margin(axes, curves, dots, top)
    axes.set(xlabel="MW", ylabel="$/MWh")


def _zoom_to_margin(
    axes: Axes, curves: list[tuple[Floats, Floats]], dots: list[tuple[float, float]], top: float
) -> None:
    """Zooms in, since a $3 adder would be invisible on a whole curve from -$250 to VOLL."""
    gtbds, prices = [mw for mw, _ in dots], [top, *(price for _, price in dots)]
    spread = max(prices) - min(prices)
    margin = spread * 0.1 if spread > 4 * abs(min(prices)) else max(spread, abs(top) * 0.15, 1.0)
    low, high = min(prices) - margin, max(prices) + margin
    axes.set_ylim(low, high)
    visible = [
        *gtbds,
        *(float(np.interp(at, price, mw)) for mw, price in curves if len(mw) for at in (low, high)),
    ]
    room = max((max(visible) - min(visible)) * 0.04, 1.0)
    axes.set_xlim(min(visible) - room, max(visible) + room)
