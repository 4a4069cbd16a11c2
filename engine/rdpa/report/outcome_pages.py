"""The pages of `explain`, `compare` and `sweep`."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes

from rdpa.pricing.comparison import Comparison, Contrast
from rdpa.pricing.explanation import Explanation
from rdpa.pricing.notes import listed
from rdpa.pricing.result import ENERGY
from rdpa.pricing.sweep import Sweep
from rdpa.report import comparison as comparison_view
from rdpa.report import explanation as explanation_view
from rdpa.report import sweep as sweep_view
from rdpa.report.charts import INK, PALETTE, chart, label, legend, series_style, thousands, time_axis
from rdpa.report.figures import cents, dollars
from rdpa.report.page import render
from rdpa.report.supply import supply_chart

_MOST_BARS, _MOST_MARKERS = 10, 60
Chart = tuple[str, Markup, str]  # its heading, the drawing and its caption


def explanation_page(explanation: Explanation, every: bool = False) -> str:
    result = explanation.result
    tiles = [
        ("System Lambda", dollars(result.dispatch.system_lambda), "dispatch run"),
        ("Energy adder", dollars(result.adders[ENERGY]), "per MWh"),
        ("Energy price", dollars(result.prices[ENERGY]), "before congestion"),
    ]
    return render(
        "outcome.html",
        command="explain",
        title=f"The adder under {result.ruleset.spec}",
        lead=explanation_view.answer(explanation),
        tiles=tiles,
        parts=[
            *explanation_view.summary_sections(explanation),
            ("Supply curves", *supply_chart("supply", result)),
            *explanation_view.detail_sections(explanation, every),
        ],
    )


def comparison_page(comparison: Comparison) -> str:
    baseline, *others = specs = [result.ruleset.spec for result in comparison.results]
    tiles = [
        (spec, dollars(r.adders[ENERGY]), "energy adder, per MWh")
        for spec, r in zip(specs, comparison.results, strict=True)
    ]
    *contrasts, notes = comparison_view.detail_sections(comparison)
    supplies = [
        (f"Supply curves under {result.ruleset.spec}", *supply_chart(f"supply{index}", result))
        for index, result in enumerate(comparison.results)
    ]
    return render(
        "outcome.html",
        command="compare",
        title=f"{listed(others)} against {baseline}",
        lead=" ".join(_verdict(contrast) for contrast in comparison.contrasts),
        tiles=tiles,
        parts=[
            *comparison_view.summary_sections(comparison),
            *_differences(comparison),
            *contrasts,
            *supplies,
            notes,
        ],
    )


def sweep_page(sweep: Sweep) -> str:
    series = sorted(sweep_view.telling_series(sweep).items(), key=lambda each: each[0].step != "energy_adder")
    charts = [
        (
            figure.title,
            chart(f"line{index}", figure.title, partial(_lines, sweep=sweep, lines=lines), 3.2),
            "",
        )
        for index, (figure, lines) in enumerate(series)
    ]
    return render(
        "outcome.html",
        command="sweep",
        title=f"Prices over a range of {sweep.variation.name}",
        lead="",
        tiles=[],
        parts=[sweep_view.facts_section(sweep), *charts, *sweep_view.table_sections(sweep)],
    )


def _verdict(contrast: Contrast) -> str:
    prices = [each for each in contrast.prices if each.figure.group != "prices" and each.causes]
    moves = [f"{each.figure.title} {dollars(each.change, signed=True)}" for each in prices]
    moves += [f"{each.title}s at {len(each.changes):,} of the resources" for each in contrast.resources]
    return (
        f"{contrast.result.ruleset.spec} moves: {listed(moves)}."
        if moves
        else f"{contrast.result.ruleset.spec} moves no price."
    )


def _differences(comparison: Comparison) -> list[Chart]:
    prices: dict[str, dict[int, float]] = {}
    lmps: dict[str, dict[int, float]] = {}
    for index, contrast in enumerate(comparison.contrasts, 1):
        for change in contrast.prices:
            if change.figure.group != "prices":
                prices.setdefault(change.figure.title, {})[index] = change.change
        for each in (each for each in contrast.resources if each.key == "lmp"):
            for name in list(each.changes)[:_MOST_BARS]:
                lmps.setdefault(f"LMP at {name}", {})[index] = each.changes[name]
    bars = {"Energy adder": {}, **prices, **dict(list(lmps.items())[:_MOST_BARS])}
    specs = [result.ruleset.spec for result in comparison.results]
    height = 1.0 + len(bars) * (0.14 + 0.2 * len(comparison.contrasts))
    drawn = chart(
        "differences", "Differences from the baseline", partial(_bars, bars=bars, specs=specs), height
    )
    return [("Differences", drawn, f"The change from {specs[0]}, in $/MWh.")]


def _bars(axes: Axes, bars: dict[str, dict[int, float]], specs: Sequence[str]) -> None:
    thickness, entries = 0.7 / (len(specs) - 1), []
    for index in range(1, len(specs)):
        values = [changes.get(index, 0.0) for changes in bars.values()]
        places = np.arange(len(bars)) + (index - len(specs) / 2) * thickness
        drawn = axes.barh(places, values, thickness * 0.92, color=PALETTE[index % len(PALETTE)])
        axes.bar_label(drawn, [cents(value, signed=True) for value in values], padding=4)
        entries.append((drawn, specs[index]))
    reach = [0.0, *(value for changes in bars.values() for value in changes.values())]
    room = (max(reach) - min(reach) or 1.0) * 0.14
    axes.set(xlim=(min(reach) - room, max(reach) + room), ylim=(len(bars) - 0.5, -0.5), xlabel="$/MWh")
    axes.set_yticks(range(len(bars)), [label(name, 36) for name in bars])
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.yaxis.grid(False)
    axes.xaxis.set_major_formatter(thousands())
    legend(axes, entries)


def _lines(axes: Axes, sweep: Sweep, lines: Sequence[sweep_view.Series]) -> None:
    values: Any = sweep.variation.values
    entries = []
    for index, (points, prices) in enumerate(zip(sweep.lines, lines, strict=True)):
        marker = "o" if len(values) <= _MOST_MARKERS else ""
        in_cents = np.array(prices, dtype=float).round(2)
        (line,) = axes.plot(values, in_cents, marker=marker, markersize=3.5, **series_style(index))
        entries.append((line, points[0].ruleset.spec))
    axes.set(xlabel=label(sweep_view.varied_title(sweep)), ylabel="$/MWh")
    if isinstance(values[0], datetime):
        time_axis(axes)
    else:
        axes.xaxis.set_major_formatter(thousands())
    axes.yaxis.set_major_formatter(thousands())
    legend(axes, entries)
