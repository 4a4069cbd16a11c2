"""A plot as Excel's own chart. Its numbers and its words all point at cells, so none is read as a formula."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from rdpa.views.kit.cells import cell_text
from rdpa.views.kit.palette import MUTED, PALETTE, RULE
from rdpa.views.kit.shading import shade_colour, shaded_points
from rdpa.views.kit.table_sheet import SheetPart
from rdpa.views.kit.tables import CENTS, DAY, FINE, MONTH, PLAIN, TIME, WHOLE, Column, Plot, Series, Sheet

MOST_SERIES = 255  # Excel's limit
_DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash")
_MOST_MARKERS, _MOST_LABELS, _MOST_BAR_LABELS = 60, 9, 18
_LABEL_STRIDES = (1, 2, 3, 4, 6, 12, 24, 36, 48, 72, 96)  # these keep labels on whole hours and days
_SPACE = "\\\u00a0"  # in a number format; a label does not wrap at it
_FONT = {"size": 9, "color": MUTED, "bold": False}


def with_bounds_as_series(plot: Plot) -> Plot:
    """Excel cannot fill between lines, so a series with bounds becomes two, blank where there is no bound."""

    def ends(series: Series) -> list[Series]:
        pairs = [bounds or (value, value) for value, bounds in zip(series.values, series.bounds, strict=True)]
        return [
            Series(f"{series.name}, {end}", [None if at is None or math.isinf(at) else at for at in values])
            for end, values in zip(("at least", "at most"), zip(*pairs, strict=True), strict=True)
        ]

    if not any(series.bounds for series in plot.series):
        return plot
    parts = [part for own in plot.series for part in (ends(own) if own.bounds else [own])]
    caption = "Where runs need offers, the chart gives two bounds, and is blank if there is none."
    return plot._replace(series=[part._replace(colour=None) for part in parts], caption=caption)


def plot_sheet(plot: Plot, number: int) -> Sheet:
    """The figures of a workbook's nth chart, counting from 1."""
    columns = [Column(series.name, FINE.keeping_small(plot.unit)) for series in plot.series]
    columns += (Column(shading.name, WHOLE) for shading in plot.shadings)
    shaded = ([1 if is_in else None for is_in in shaded_points(plot, shading)] for shading in plot.shadings)
    rows = zip(plot.points, *(series.values for series in plot.series), *shaded, strict=True)
    return Sheet(
        "Chart data" if number == 1 else f"Chart data {number}",
        "The figures that the chart draws.",
        [plot.axis, *columns, Column("Unit"), Column("Figure")],
        ([*row, plot.unit or "no unit", plot.title] for row in rows),
    )


def chart_of(book: Any, plot: Plot, data: SheetPart) -> Any:
    table, columns = data.table, [column.to_list() for column in data.rows.collect()]
    unit_at = len(columns) - 2
    shadings_at = unit_at - len(plot.shadings)
    kind = "column" if plot.has_bars else "line" if plot.axis.format == TIME else "scatter"
    kind = "bar" if plot.is_ranking else kind
    chart = book.add_chart({"type": kind, **({"subtype": "straight"} if kind == "scatter" else {})})

    # Each range comes with its values, for viewers that draw a chart without reading the cells.
    def words(row: int, at: int, text: str, font: dict[str, Any]) -> dict[str, Any]:
        return {"name": [table.name, row, at], "data": [text], "name_font": font}

    def cells(at: int) -> dict[str, Any]:
        return {
            "name": [table.name, 0, at],
            "name_data": [_header(table, at)],
            "categories": [table.name, 1, 0, len(plot.points), 0],
            "categories_data": columns[0],
            "values": [table.name, 1, at, len(plot.points), at],
            "values_data": columns[at],
        }

    for index, at in enumerate(range(shadings_at - len(plot.series), shadings_at)[:MOST_SERIES]):
        colour = plot.series[index].colour_at(index)
        chart.add_series(
            cells(at) | (_bars(colour, plot) if plot.has_bars else _line(index, colour, columns[at]))
        )
    # Pale bars of full height, on an axis of their own. A doubt is given only in the cells.
    shadings = [pair for pair in enumerate(plot.shadings) if not pair[1].is_doubt]
    if shadings and kind == "line" and len(plot.series) + len(shadings) <= MOST_SERIES:
        bands = book.add_chart({"type": "column"})
        for index, shading in shadings:
            fill = {"color": shade_colour(shading, index), "transparency": 75}
            bands.add_series(
                cells(shadings_at + index) | {"fill": fill, "gap": 0, "overlap": 100, "y2_axis": True}
            )
        bands.set_y2_axis(
            {"min": 0, "max": 1, "label_position": "none", "major_tick_mark": "none", "line": {"none": True}}
        )
        chart.combine(bands)
    axis = {"num_font": _FONT, "line": {"color": MUTED}, "label_position": "low"}
    chart.set_title(words(1, unit_at + 1, columns[-1][0], {"size": 12}))
    # Flat bars have their names on the y axis.
    axes = chart.set_x_axis, chart.set_y_axis
    set_points_axis, set_values_axis = axes[::-1] if plot.is_ranking else axes
    set_points_axis(axis | words(0, 0, _header(table, 0), _FONT) | _x_scale(plot))
    grid: dict[str, Any] = {
        "major_gridlines": {"visible": True, "line": {"color": RULE}},
        "line": {"none": True},
    }
    grid |= {"label_position": "high"} if plot.is_ranking else {}  # the foot of a reversed axis
    set_values_axis(axis | words(1, unit_at, columns[unit_at][0], _FONT) | grid | _y_scale(plot))
    chart.set_legend({"position": "bottom", "font": {"size": 9}})
    chart.set_chartarea({"border": {"color": RULE}})
    chart.show_blanks_as("gap")
    return chart


def _header(table: Sheet, at: int) -> str:
    return cell_text(table.columns[at].header)


def _bars(index: int, plot: Plot) -> dict[str, Any]:
    fill = {"color": PALETTE[index % len(PALETTE)]}
    if plot.is_ranking:
        return {"fill": fill, "gap": 40, "overlap": 100}
    has_room = len(plot.series) * len(plot.points) <= _MOST_BAR_LABELS
    shown_as = (WHOLE if plot.unit == "$" else CENTS).excel
    labels = {"data_labels": {"value": True, "num_format": shown_as, "font": _FONT}} if has_room else {}
    return {"fill": fill, "gap": 80, "overlap": -5, **labels}


def _line(index: int, colour_index: int, values: Sequence[float | None]) -> dict[str, Any]:
    colour, is_short = PALETTE[colour_index % len(PALETTE)], len(values) <= _MOST_MARKERS
    # A point between two blanks has no line to show it.
    around = zip([None, *values], values, [*values[1:], None], strict=False)
    has_lone_point = any(
        before is None and own is not None and after is None for before, own, after in around
    )
    dot = {"type": "circle", "size": 4 if is_short else 2, "fill": {"color": colour}}
    return {
        "line": {
            "color": colour,
            "width": 1.75 if is_short else 1.25,
            "dash_type": _DASHES[index % len(_DASHES)],
        },
        "marker": dot | {"border": {"color": colour}} if is_short or has_lone_point else {"type": "none"},
    }


def _x_scale(plot: Plot) -> dict[str, Any]:
    if plot.is_ranking:
        return {"reverse": True, "interval_unit": 1, "major_tick_mark": "none"}
    if plot.axis.format == TIME:
        return _time_scale(plot.points)
    if plot.axis.format in (DAY, MONTH):  # a date axis would spread scattered days over the years between
        return {"text_axis": True, "num_format": plot.axis.format.excel}
    if plot.has_bars or len(plot.points) == 1:
        return {}
    return {"min": min(plot.points), "max": max(plot.points), "num_format": plot.axis.format.excel}


def _time_scale(times: Sequence[datetime]) -> dict[str, Any]:
    """Excel's date axis has no hours, and a scatter would double back in autumn's repeated hour."""
    least = -(-len(times) // _MOST_LABELS)
    stride = next((stride for stride in _LABEL_STRIDES if stride >= least), least)
    step = abs(times[-1] - times[0]) / max(len(times) - 1, 1)
    seconds = ":ss" if any(time.second for time in times) else ""
    day = "" if times[0].date() == times[-1].date() else f"mmm{_SPACE}d{_SPACE}"
    shown_as = "yyyy-mm-dd" if step > timedelta(hours=22) else f"{day}hh:mm{seconds}"
    # LibreOffice ignores the stride, and draws every tick and as many labels as fit. The spaces part them.
    labels = {
        "num_format": f"{_SPACE * 2}{shown_as}{_SPACE * 2}",
        "interval_unit": stride,
        "major_tick_mark": "none",
    }
    return {"text_axis": True, "position_axis": "on_tick", **labels}


def _y_scale(plot: Plot) -> dict[str, Any]:
    values = [value for series in plot.series for value in series.values if value]
    if not values:
        return {"min": 0, "max": 1, "num_format": CENTS.excel}
    # Excel would start at some other height, which makes a small difference between bars look large.
    floor = {"min": 0} if plot.has_bars and min(values) > 0 else {}
    largest = max(map(abs, values))
    if (plot.unit == "$" or plot.is_ranking) and largest >= 100:
        return floor | {"num_format": WHOLE.excel}
    return floor | {"num_format": (CENTS if largest >= 0.1 else FINE if largest >= 0.001 else PLAIN).excel}
