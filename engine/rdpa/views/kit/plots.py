"""Draws a `Plot` with Matplotlib, for a page or a Word file."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from rdpa.common.arrays import Floats
from rdpa.common.small_figures import small_below
from rdpa.views.kit.charts import (
    chart_image,
    chart_label,
    chart_svg,
    label_ticks,
    legend,
    series_style,
    time_axis,
)
from rdpa.views.kit.palette import INK, PALETTE
from rdpa.views.kit.shading import merged_periods, point_edges, shade_colour
from rdpa.views.kit.tables import CHANGE, DAY, MONTH, TEXT, TIME, Plot, Series

_MOST_MARKERS, _MOST_DASHED_POINTS, _MOST_LEVEL_LABELS, _MOST_LABELS = 60, 300, 8, 62
_WIDE_RANGE = 50  # a peak this many times the usual value would flatten the rest
_STRIP, _LONGEST_SHADING_NAME, _SECONDS_A_DAY = 0.018, 100, 86_400
_REFERENCE_STYLE = {"color": "#aab2bd", "linewidth": 3.5, "zorder": 1.5, "solid_capstyle": "butt"}


def plot_svg(name: str, plot: Plot) -> Markup:
    return chart_svg(name, plot.title, partial(_draw, plot), _height(plot))


def plot_png(plot: Plot) -> bytes:
    return chart_image("png", partial(_draw, plot), _height(plot))


def _height(plot: Plot) -> float:
    bars = 0.6 if plot.is_ranking else len(plot.series)
    return 1.0 + len(plot.points) * (0.12 + 0.17 * bars) if plot.axis.format == TEXT else 3.1


def _draw(plot: Plot, axes: Axes) -> None:
    values = np.array([series.values for series in plot.series], dtype=float)
    if plot.unit == "$/MWh" and np.nanmax(np.abs(values), initial=0) >= small_below(plot.unit):
        values = values.round(2)  # or a flat price would be drawn with its noise magnified
    artists = (_bars if plot.has_bars else _lines)(plot, values, axes)
    if plot.end is not None or plot.axis.format in (DAY, MONTH):
        _scale_for_spikes(axes, plot, values)
    if any(series.bounds for series in plot.series):
        _shade_bounds(axes, plot)
    entries = [
        (artist, chart_label(series.name)) for artist, series in zip(artists, plot.series, strict=True)
    ]
    legend(axes, [*entries, *_shade_periods(axes, plot)], _LONGEST_SHADING_NAME)


def _shade_periods(axes: Axes, plot: Plot) -> Iterator[tuple[Any, str]]:
    """Yields each shading's entry in the legend. Each has its own strip too, since they may overlap."""
    edges = point_edges(plot) if plot.shadings else np.zeros((0, 2))
    for index, shading in enumerate(plot.shadings):
        seconds = merged_periods(shading, edges)
        if plot.has_bars:
            slots = np.arange(len(edges))[:, None] + [-0.5, 0.5]
            places = np.interp(seconds, edges.ravel(), slots.ravel())
        else:
            places = seconds / _SECONDS_A_DAY  # as Matplotlib counts time
        draw = partial(_draw_bands, axes, places, color=shade_colour(shading, index))
        if shading.is_doubt:
            yield draw(0, _STRIP, linewidth=0.6), shading.name
            continue
        draw(0, 1, alpha=0.16, linewidth=0)
        # The edge keeps a period of minutes in sight on a plot of a year.
        strip = draw(1 - _STRIP * (index + 1), 1 - _STRIP * index, linewidth=0.6)
        yield strip, shading.name + (", with short breaks" if len(seconds) < len(shading.periods) else "")


def _draw_bands(axes: Axes, places: Floats, bottom: float, top: float, **look: Any) -> Any:
    """Draws them as one path, which is far smaller on a page. Heights are shares of the plot's."""
    corners = np.stack(np.broadcast_arrays(places[:, [0, 0, 1, 1]], [bottom, top, top, bottom]), axis=-1)
    path = Path.make_compound_path_from_polys(corners)
    return axes.add_artist(PathPatch(path, transform=axes.get_xaxis_transform(), zorder=0.6, **look))


def _bar_places(plot: Plot, index: int) -> tuple[Floats, float]:
    """The middle of each bar of the nth series, and their thickness."""
    index, count = (0, 1) if plot.is_ranking else (index, len(plot.series))
    step = 0.75 / count
    offset = (index - (count - 1) / 2) * step
    return np.arange(len(plot.points), dtype=np.float64) + offset, step * 0.92


def _colour(plot: Plot, index: int) -> str:
    return PALETTE[plot.series[index].colour_at(index) % len(PALETTE)]


def _bars(plot: Plot, values: Floats, axes: Axes) -> list[Any]:
    """Bars lie flat beside names, which are long, and stand upright over days and months."""
    is_flat, places, bars = plot.axis.format == TEXT, np.arange(len(plot.points)), []
    draw_bars: Any = axes.barh if is_flat else axes.bar
    for index, row in enumerate(values):
        middles, thickness = _bar_places(plot, index)
        bars.append(draw_bars(middles, np.nan_to_num(row), thickness, color=_colour(plot, index)))
    along, across = (axes.yaxis, axes.xaxis) if is_flat else (axes.xaxis, axes.yaxis)
    labels = [chart_label(plot.axis.format.text(point), 40) for point in plot.points]
    if is_flat or len(places) <= _MOST_LEVEL_LABELS:
        along.set_ticks(places, labels)
    elif len(places) <= _MOST_LABELS:
        along.set_ticks(places, labels, rotation=90, fontsize=8)
    else:
        years, starts = np.unique([str(point.year) for point in plot.points], return_index=True)
        along.set_ticks(starts - 0.5, years, horizontalalignment="left")
    along.grid(False)
    across.set_label_text(chart_label(plot.unit))
    if is_flat:
        for drawn, row in () if plot.is_ranking else zip(bars, values, strict=True):
            axes.bar_label(drawn, list(map(CHANGE.text, row)), padding=4)
        lowest, highest = np.nanmin(values, initial=0), np.nanmax(values, initial=0)
        room = (highest - lowest or 1.0) * 0.14
        axes.set(xlim=(lowest - room, highest + room), ylim=(len(places) - 0.5, -0.5))
    else:
        axes.set_xlim(-0.7, len(places) - 0.3)
    (axes.axvline if is_flat else axes.axhline)(0, color=INK, linewidth=0.8)
    return bars


def _lines(plot: Plot, values: Floats, axes: Axes) -> list[Any]:
    points, lines = list(plot.points), []
    shape: dict[str, Any] = {"marker": "o" if len(points) <= _MOST_MARKERS else "", "markersize": 3.5}
    if plot.end is not None:
        points, values = [*points, plot.end], np.column_stack([values, values[:, -1]])
        shape = {"drawstyle": "steps-post", "linewidth": 1.4}
        axes.set_xlim(points[0], points[-1])
    for index, (series, row) in enumerate(zip(plot.series, values, strict=True)):
        own = series_style(index) | {"color": _colour(plot, index)}
        style = shape | (_REFERENCE_STYLE if series.is_reference else own)
        if len(points) > _MOST_DASHED_POINTS and plot.axis.format == TIME:
            # Dashes would blur a year's spikes, so the first line goes on top and the others show above it.
            style |= {"linestyle": "-", "linewidth": 0.9, "zorder": 2 + len(values) - index}
        lines += axes.plot(points, row, **style)
        if plot.end is not None and len(values) == 1 and not series.bounds:
            axes.fill_between(points, row, step="post", color=style["color"], alpha=0.12, linewidth=0)
    axes.set(xlabel=chart_label(plot.axis.header), ylabel=chart_label(plot.unit))
    if plot.axis.format == TIME:
        time_axis(axes, min(points))
    return lines


def _bounds_of(series: Series) -> Floats:
    return np.array([bounds or (np.nan, np.nan) for bounds in series.bounds], dtype=float).reshape(-1, 2)


def _scale_for_spikes(axes: Axes, plot: Plot, values: Floats) -> None:
    """Starts at 0, and turns to a log scale if a few peaks would hide the usual values."""
    figures = np.concatenate([values.ravel(), *(_bounds_of(series).ravel() for series in plot.series)])
    figures = figures[np.isfinite(figures)]
    sizes = np.abs(figures[figures != 0])
    is_log = bool(len(sizes) and sizes.max() > _WIDE_RANGE * max(np.percentile(sizes, 25), 1))
    # A log scale has room for about five powers of ten, below which it is linear.
    least = 10.0 ** max(np.ceil(np.log10(sizes.max())) - 5, 0) if is_log else 1
    if is_log:
        axes.set_yscale("symlog", linthresh=least, linscale=0.8)
        label_ticks(axes.yaxis)  # a new scale resets them
        axes.set_ylabel(f"{axes.get_ylabel()}, log scale")
    lowest, highest = figures.min(initial=0), figures.max(initial=0)
    if lowest == 0 and (not highest or "$" in plot.unit):  # a share may be tiny, but cents are no peak
        highest = max(highest, 1 / 1.05)
    margin = 0.05 * (highest - lowest)
    if is_log:
        axes.set_ylim(min(1.5 * lowest, -0.1 * least), max(1.5 * highest, 0.1 * least))
    else:
        axes.set_ylim(lowest - margin * (1 if lowest else 0.4), highest + margin)


def _shade_bounds(axes: Axes, plot: Plot) -> None:
    """Call it once the axis has its limits, at which a missing bound is drawn."""
    for index, series in enumerate(plot.series):
        if series.bounds:
            low, high = _bounds_of(series).clip(*axes.get_ylim()).T
            look: dict[str, Any] = {"color": _colour(plot, index), "alpha": 0.3}
            if plot.has_bars:
                (middles, thickness), has = _bar_places(plot, index), ~np.isnan(low)
                axes.bar(middles[has], (high - low)[has], thickness, low[has], **look)
                sure_part = np.clip(0, low, high)
                axes.bar(middles[has], sure_part[has], thickness, color=look["color"])
            else:
                edges = np.repeat(np.array([*plot.points, plot.end]), 2)[1:-1]
                axes.fill_between(edges, low.repeat(2), high.repeat(2), linewidth=0.6, **look)
