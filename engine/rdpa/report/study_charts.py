"""A replay's charts. Each line has a bounded number of points, however long the replay."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
import polars as pl
from markupsafe import Markup
from matplotlib.axes import Axes

from rdpa.common.arrays import Floats
from rdpa.common.times import CENTRAL, from_seconds, parse_time
from rdpa.report.charts import PALETTE, chart, legend, series_style, thousands
from rdpa.study.columns import HALF_A_CENT
from rdpa.study.result import Summary
from rdpa.study.totals import Totals

_MOST_POINTS = 600
_MOST_TICKS = 9
_HOUR, _DAY = 3600, 86400
_WIDE_RANGE = 50  # a peak this many times the usual adder would flatten the rest
_PUBLISHED_STYLE = {"color": "#aab2bd", "linewidth": 3.5, "zorder": 1.5, "solid_capstyle": "butt"}


class Line:
    """One column's adders, cut down to what the charts draw."""

    def __init__(self, name: str, rows: pl.DataFrame, index: int | None) -> None:
        """`rows` has `time`, `seconds` and `adder`. With no `index`, the adders are ERCOT's."""
        self.name = name
        self.style: dict[str, Any] = (
            _PUBLISHED_STYLE if index is None else {**series_style(index), "linewidth": 1.4}
        )
        times, seconds, adders = (rows[column].to_numpy() for column in ("time", "seconds", "adder"))
        self.is_thinned = len(times) > _MOST_POINTS
        self.over_time = (_peaks if self.is_thinned else _steps)(times, seconds, adders)
        counts = np.abs(adders) >= HALF_A_CENT
        self.duration = _duration_curve(seconds[counts], adders[counts])
        sizes = np.abs(adders[counts])
        self.is_wide = bool(len(sizes) and sizes.max() > _WIDE_RANGE * max(np.percentile(sizes, 25), 1))


def _steps(times: Floats, seconds: Floats, adders: Floats) -> tuple[Floats, Floats]:
    """Each run for as long as it lasts, with a break in the line at a gap."""
    ends = times + seconds
    breaks = np.flatnonzero(ends < np.append(times[1:], np.inf) - 1)
    at, twice = np.repeat(breaks + 1, 2), np.column_stack([adders[breaks], np.full(len(breaks), np.nan)])
    return np.insert(times, at, ends[breaks].repeat(2)), np.insert(adders, at, twice.ravel())


def _peaks(times: Floats, seconds: Floats, adders: Floats) -> tuple[Floats, Floats]:
    """The highest adder in each of some equal spans of time."""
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


def lines_of(runs: pl.LazyFrame, names: Sequence[str]) -> list[Line]:
    def rows(name: str, column: str) -> pl.DataFrame:
        return runs.filter(pl.col("rules") == name).select("time", "seconds", adder=column).collect()

    lines = [Line(name, rows(name, "adder_energy"), index) for index, name in enumerate(names)]
    theirs = rows(names[0], "published_adder")
    return [*lines, Line("published", theirs, None)] if theirs["adder"].count() else lines


def adders_over_time(lines: Sequence[Line], summary: Summary) -> Markup:
    def draw(axes: Axes) -> None:
        _plot(axes, lines, [line.over_time for line in lines], is_crowded=lines[0].is_thinned)
        start, end = lines[0].over_time[0][[0, -1]]
        start = start // 900 * 900
        axes.set_xticks(*_time_ticks(start, end))
        axes.set_xlim(start, end)
        axes.set_xlabel("Central time" + (f", {summary.first:%Y-%m-%d}" if summary.days == 1 else ""))

    return chart("time", "The energy adder over time", draw, height=3.3)


def duration_curves(lines: Sequence[Line]) -> Markup:
    def draw(axes: Axes) -> None:
        _plot(axes, lines, [line.duration for line in lines])
        axes.set_xlim(left=0)
        axes.set_xlabel("Hours with at least this adder")
        axes.xaxis.set_major_formatter(thousands())

    return chart("duration", "Duration curves of the energy adder", draw, height=3)


def dollars_by_month(months: Sequence[Totals], names: Sequence[str]) -> Markup:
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
        axes.yaxis.set_major_formatter(thousands())
        axes.grid(axis="x", visible=False)
        legend(axes, entries)

    return chart("months", "Dollars by month", draw, height=2.8)


def _plot(
    axes: Axes, lines: Sequence[Line], points: Sequence[tuple[Floats, Floats]], is_crowded: bool = False
) -> None:
    drawn = []
    for number, (line, (x, y)) in enumerate(zip(lines, points, strict=True)):
        # Dashes would blur a year's spikes, so the first line goes on top and the others show above it.
        fine = {"linestyle": "-", "linewidth": 0.9, "zorder": 2 + len(lines) - number} if is_crowded else {}
        style: dict[str, Any] = line.style | fine
        drawn += axes.plot(x, y, drawstyle="steps-post", **style)
    is_wide = any(line.is_wide for line in lines)
    if is_wide:
        axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    lowest, highest = axes.dataLim.intervaly
    if 0 <= lowest <= highest:
        axes.set_ylim(bottom=-0.1 if is_wide else -0.02 * max(highest, 1), top=None if highest >= 1 else 1)
    axes.set_ylabel("$/MWh, log scale" if is_wide else "$/MWh")
    axes.yaxis.set_major_formatter(thousands())
    legend(axes, [(artist, line.name) for artist, line in zip(drawn, lines, strict=True)])


def _time_ticks(start: float, end: float) -> tuple[list[float], list[str]]:
    """Round times on Central clocks."""
    first, span = from_seconds(start).date(), end - start
    if span <= 2 * _DAY:
        step = next(each for each in (1, 5, 15, 30, 60, 180, 360) if span / 60 <= each * _MOST_TICKS)
        moments = (from_seconds(each) for each in np.arange(start // 60 * 60, end + 1, 60).tolist())
        ticks = [each for each in moments if (each.hour * 60 + each.minute) % step == 0]
        layout = "%H:%M" if from_seconds(end - _HOUR).date() <= first else "%b %d %H:%M"
    else:
        days = [first + timedelta(number) for number in range(int(span // _DAY) + 2)]
        by_month = span > 90 * _DAY
        days = [day for day in days if day.day == 1 or not by_month]
        ticks = [parse_time(day) for day in days[:: -(-len(days) // _MOST_TICKS)]]
        layout = "%b %Y" if by_month else "%b %d"
    return [each.timestamp() for each in ticks], [each.astimezone(CENTRAL).strftime(layout) for each in ticks]
