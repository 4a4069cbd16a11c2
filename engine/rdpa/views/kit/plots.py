"""Draws a `Plot` with Matplotlib, for a page or a Word file."""

from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes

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
from rdpa.views.kit.tables import CHANGE, TEXT, TIME, Plot

_MOST_MARKERS, _MOST_DASHED_POINTS, _MOST_MONTH_LABELS = 60, 300, 12
_WIDE_RANGE = 50  # a peak this many times the usual value would flatten the rest
_REFERENCE_STYLE = {"color": "#aab2bd", "linewidth": 3.5, "zorder": 1.5, "solid_capstyle": "butt"}


def plot_svg(name: str, plot: Plot) -> Markup:
    return chart_svg(name, plot.title, partial(_draw, plot), _height(plot))


def plot_png(plot: Plot) -> bytes:
    return chart_image("png", partial(_draw, plot), _height(plot))


def _height(plot: Plot) -> float:
    return 1.0 + len(plot.points) * (0.12 + 0.17 * len(plot.series)) if plot.axis.format == TEXT else 3.1


def _draw(plot: Plot, axes: Axes) -> None:
    values = np.array([series.values for series in plot.series], dtype=float)
    if plot.unit == "$/MWh" and np.nanmax(np.abs(values), initial=0) >= small_below(plot.unit):
        values = values.round(2)  # or a flat price would be drawn with its noise magnified
    artists = (_bars if plot.has_bars else _lines)(plot, values, axes)
    legend(axes, [(artist, series.name) for artist, series in zip(artists, plot.series, strict=True)])


def _bars(plot: Plot, values: Floats, axes: Axes) -> list[Any]:
    """Bars lie flat beside names, which are long, and stand upright over months."""
    is_flat, thickness, places = plot.axis.format == TEXT, 0.75 / len(values), np.arange(len(plot.points))
    draw_bars: Any = axes.barh if is_flat else axes.bar
    bars = [
        draw_bars(
            places + (index - (len(values) - 1) / 2) * thickness,
            np.nan_to_num(row),
            thickness * 0.92,
            color=PALETTE[index % len(PALETTE)],
        )
        for index, row in enumerate(values)
    ]
    along, across = (axes.yaxis, axes.xaxis) if is_flat else (axes.xaxis, axes.yaxis)
    stride = 1 if is_flat else -(-len(places) // _MOST_MONTH_LABELS)
    labels = [chart_label(plot.axis.format.text(point), 40) for point in plot.points]
    along.set_ticks(places[::stride], labels[::stride])
    along.grid(False)
    across.set_label_text(chart_label(plot.unit))
    if is_flat:
        for drawn, row in zip(bars, values, strict=True):
            axes.bar_label(drawn, list(map(CHANGE.text, row)), padding=4)
        lowest, highest = np.nanmin(values, initial=0), np.nanmax(values, initial=0)
        room = (highest - lowest or 1.0) * 0.14
        axes.set(xlim=(lowest - room, highest + room), ylim=(len(places) - 0.5, -0.5))
        axes.axvline(0, color=INK, linewidth=0.8)
    return bars


def _lines(plot: Plot, values: Floats, axes: Axes) -> list[Any]:
    points, lines = list(plot.points), []
    shape: dict[str, Any] = {"marker": "o" if len(points) <= _MOST_MARKERS else "", "markersize": 3.5}
    if plot.end is not None:
        points, values = [*points, plot.end], np.column_stack([values, values[:, -1]])
        shape = {"drawstyle": "steps-post", "linewidth": 1.4}
        axes.set_xlim(points[0], points[-1])
    for index, (series, row) in enumerate(zip(plot.series, values, strict=True)):
        style = shape | (_REFERENCE_STYLE if series.is_reference else series_style(index))
        if len(points) > _MOST_DASHED_POINTS and plot.axis.format == TIME:
            # Dashes would blur a year's spikes, so the first line goes on top and the others show above it.
            style |= {"linestyle": "-", "linewidth": 0.9, "zorder": 2 + len(values) - index}
        lines += axes.plot(points, row, **style)
    axes.set(xlabel=chart_label(plot.axis.header), ylabel=chart_label(plot.unit))
    if plot.axis.format == TIME:
        time_axis(axes, min(points))
    if plot.end is not None:
        _scale_for_spikes(axes, values)
    return lines


def _scale_for_spikes(axes: Axes, values: Floats) -> None:
    """Starts at 0, and turns to a log scale if a few peaks would hide the usual values."""
    sizes = np.abs(values[np.abs(values) > 0])
    is_log = bool(len(sizes) and sizes.max() > _WIDE_RANGE * max(np.percentile(sizes, 25), 1))
    if is_log:
        axes.set_yscale("symlog", linthresh=1, linscale=0.5)
        label_ticks(axes.yaxis)  # a new scale resets them
        axes.set_ylabel(f"{axes.get_ylabel()}, log scale")
    lowest, highest = axes.dataLim.intervaly
    if 0 <= lowest <= highest:
        axes.set_ylim(bottom=-0.1 if is_log else -0.02 * max(highest, 1), top=None if highest >= 1 else 1)
