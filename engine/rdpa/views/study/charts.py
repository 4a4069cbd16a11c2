"""A replay's charts. Each line has a bounded number of points, however long the replay."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from rdpa.common.arrays import Floats
from rdpa.common.times import from_seconds
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.study.figures.settlement import QUARTER
from rdpa.study.figures.totals import Totals
from rdpa.views.kit.blocks import Chart
from rdpa.views.kit.charts import chart_svg, label_ticks, legend, series_style, time_axis
from rdpa.views.kit.palette import PALETTE

_MOST_POINTS = 600
_HOUR, _DAY = 3600, 86400
_WIDE_RANGE = 50  # a peak this many times the usual adder would flatten the rest
_PUBLISHED_STYLE = {"color": "#aab2bd", "linewidth": 3.5, "zorder": 1.5, "solid_capstyle": "butt"}


class AdderLine:
    """The adders of one ruleset, or ERCOT's, reduced to the points that the charts draw."""

    def __init__(self, name: str, rows: pl.DataFrame, index: int | None) -> None:
        """`rows` has `time`, `seconds` and `adder`. `index` is the ruleset's, or None for ERCOT."""
        self.name = name
        self.style = _PUBLISHED_STYLE if index is None else {**series_style(index), "linewidth": 1.4}
        times, seconds, adders = (rows[column].to_numpy() for column in ("time", "seconds", "adder"))
        self.is_thinned = len(times) > _MOST_POINTS
        self.over_time = (_peak_points if self.is_thinned else _step_points)(times, seconds, adders)
        has_adder = np.abs(adders) >= HALF_A_CENT
        self.duration = _duration_curve(seconds[has_adder], adders[has_adder])
        sizes = np.abs(adders[has_adder])
        self.needs_log = bool(len(sizes) and sizes.max() > _WIDE_RANGE * max(np.percentile(sizes, 25), 1))


def _step_points(times: Floats, seconds: Floats, adders: Floats) -> tuple[Floats, Floats]:
    """Points that hold each run's adder for its duration, with a break in the line at a gap."""
    ends = times + seconds
    breaks = np.flatnonzero(ends < np.append(times[1:], np.inf) - 1)
    at, twice = np.repeat(breaks + 1, 2), np.column_stack([adders[breaks], np.full(len(breaks), np.nan)])
    return np.insert(times, at, ends[breaks].repeat(2)), np.insert(adders, at, twice.ravel())


def _peak_points(times: Floats, seconds: Floats, adders: Floats) -> tuple[Floats, Floats]:
    """Divides the time into equal spans, and gives the highest adder in each."""
    whole = times[-1] + seconds[-1] - times[0]
    count = int(min(_MOST_POINTS, whole // seconds.max()))
    edges = np.linspace(times[0], times[0] + whole, count + 1)
    peaks = np.full(count, np.nan)
    np.fmax.at(peaks, edges.searchsorted(times, side="right") - 1, adders)
    return edges, np.append(peaks, peaks[-1])


def _duration_curve(seconds: Floats, adders: Floats) -> tuple[Floats, Floats]:
    if not len(adders):
        return seconds, adders
    order = np.argsort(-adders, kind="stable")
    hours = np.append(0, seconds[order].cumsum() / _HOUR)
    # Spaced by squares, since the few highest hours matter most.
    kept = np.unique((np.linspace(0, 1, _MOST_POINTS) ** 2 * len(adders)).round().astype(int))
    return hours[kept], np.append(adders[order], 0)[kept]


def adder_lines(runs: pl.LazyFrame, labels: Mapping[str, str]) -> list[AdderLine]:
    def rows(name: str, column: str) -> pl.DataFrame:
        return runs.filter(pl.col("rules") == name).select("time", "seconds", adder=column).collect()

    lines = [AdderLine(labels[name], rows(name, "adder_energy"), index) for index, name in enumerate(labels)]
    published = rows(next(iter(labels)), "published_adder")
    return [*lines, AdderLine("published", published, None)] if published["adder"].count() else lines


def adders_over_time(lines: Sequence[AdderLine]) -> Chart:
    is_thinned = lines[0].is_thinned

    def draw(axes: Axes) -> None:
        # Matplotlib counts time in days.
        points = [(seconds / _DAY, adders) for seconds, adders in (line.over_time for line in lines)]
        _plot(axes, lines, points, is_crowded=is_thinned)
        start, end = lines[0].over_time[0][[0, -1]]
        axes.set_xlim(start // QUARTER * QUARTER / _DAY, end / _DAY)
        time_axis(axes, from_seconds(start))

    shown = "highest energy adder in each short span" if is_thinned else "energy adder of each SCED run"
    caption = f"The {shown}. A break in a line is time with no price."
    return Chart(chart_svg("time", "The energy adder over time", draw, height=3.3), caption)


def duration_curves(lines: Sequence[AdderLine]) -> Chart:
    def draw(axes: Axes) -> None:
        _plot(axes, lines, [line.duration for line in lines])
        axes.set_xlim(left=0)
        axes.set_xlabel("Hours with at least this adder")

    caption = "Duration curves: the hours that had an adder, from the highest down."
    return Chart(chart_svg("duration", "Duration curves of the energy adder", draw, height=3), caption)


def dollars_by_month(months: Sequence[Totals], names: Sequence[str]) -> Chart:
    labels = sorted({each.month or "" for each in months})
    width, stride = 0.8 / len(names), -(-len(labels) // 12)

    def draw(axes: Axes) -> None:
        entries = []
        for index, name in enumerate(names):
            millions = [each.dollars / 1e6 for each in months if each.rules == name]
            places = np.arange(len(labels)) + (index + 0.5) * width - 0.4
            entries.append((axes.bar(places, millions, width, color=PALETTE[index % len(PALETTE)]), name))
        axes.set_xticks(range(0, len(labels), stride), labels[::stride])
        axes.set_ylabel("$ million")
        axes.grid(axis="x", visible=False)
        legend(axes, entries)

    return Chart(chart_svg("months", "Dollars by month", draw, height=2.8), "The energy adder times GTBD.")


def _plot(
    axes: Axes, lines: Sequence[AdderLine], points: Sequence[tuple[Floats, Floats]], is_crowded: bool = False
) -> None:
    drawn = []
    for number, (line, (x, y)) in enumerate(zip(lines, points, strict=True)):
        # Dashes would blur a year's spikes, so the first line goes on top and the others show above it.
        thin = {"linestyle": "-", "linewidth": 0.9, "zorder": 2 + len(lines) - number} if is_crowded else {}
        style: dict[str, Any] = line.style | thin
        drawn += axes.plot(x, y, drawstyle="steps-post", **style)
    is_log = any(line.needs_log for line in lines)
    if is_log:
        axes.set_yscale("symlog", linthresh=1, linscale=0.5)
        label_ticks(axes.yaxis)  # a new scale resets it
    lowest, highest = axes.dataLim.intervaly
    if 0 <= lowest <= highest:
        axes.set_ylim(bottom=-0.1 if is_log else -0.02 * max(highest, 1), top=None if highest >= 1 else 1)
    axes.set_ylabel("$/MWh, log scale" if is_log else "$/MWh")
    legend(axes, [(artist, line.name) for artist, line in zip(drawn, lines, strict=True)])
