"""The page of `rdpa sweep`."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rdpa.analysis.price_figures import PriceFigure
from rdpa.analysis.sweep.run import Sweep
from rdpa.views.comparison.sweep import Series, price_sections, series_to_show, sweep_facts, varied_title
from rdpa.views.kit.blocks import Chart, Facts, Section
from rdpa.views.kit.charts import chart_label, chart_svg, legend, series_style, time_axis
from rdpa.views.kit.page import blocks_page
from rdpa.views.rules.sources import case_source_facts

_MOST_MARKERS = 60


def sweep_page(sweep: Sweep) -> str:
    series = sorted(
        series_to_show(sweep).items(), key=lambda each: each[0].group not in ("adders", "outputs")
    )
    charts = []
    for index, (figure, lines) in enumerate(series):
        draw = partial(_draw_lines, sweep=sweep, lines=lines, figure=figure)
        svg = chart_svg(f"line{index}", figure.title, draw, 3.2)
        charts.append(Section(figure.title, [Chart(svg, "")]))
    title = f"Prices over a range of {sweep.variation.name}"
    sources = Facts(case_source_facts(sweep.case, (line[0].ruleset for line in sweep.lines)))
    return blocks_page("sweep", title, [sources, sweep_facts(sweep), *charts, *price_sections(sweep)])


def _draw_lines(axes: Axes, sweep: Sweep, lines: Sequence[Series], figure: PriceFigure) -> None:
    values: Any = sweep.variation.values
    entries = []
    for index, (points, prices) in enumerate(zip(sweep.lines, lines, strict=True)):
        marker = "o" if len(values) <= _MOST_MARKERS else ""
        drawn = np.array(prices, dtype=float)
        drawn = drawn if figure.is_output else drawn.round(2)
        (line,) = axes.plot(values, drawn, marker=marker, markersize=3.5, **series_style(index))
        entries.append((line, points[0].ruleset.label))
    axes.set(xlabel=chart_label(varied_title(sweep)), ylabel=chart_label(figure.unit))
    if isinstance(values[0], datetime):
        time_axis(axes, min(values))
    legend(axes, entries)
