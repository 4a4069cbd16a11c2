"""The pages of `explain`, `compare` and `sweep`."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes

from rdpa.common.figures import ABSENT, cents, dollars, listed
from rdpa.pricing.comparison import Comparison, Contrast, PriceChange
from rdpa.pricing.explanation import Explanation, runs_of
from rdpa.pricing.figures import figures_of
from rdpa.pricing.prices import ENERGY
from rdpa.pricing.result import Result
from rdpa.pricing.sweep import Sweep
from rdpa.report import comparison as comparison_view
from rdpa.report import explanation as explanation_view
from rdpa.report import sweep as sweep_view
from rdpa.report.charts import INK, PALETTE, chart, label, legend, series_style, thousands, time_axis
from rdpa.report.page import render
from rdpa.report.supply import supply_chart
from rdpa.rules.spec import IN_FORCE

_MOST_LMPS, _MOST_MARKERS = 4, 60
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
        title=f"The adder under {_rules_name(result)}",
        lead=explanation_view.answer(explanation),
        tiles=tiles,
        parts=[
            *explanation_view.summary_sections(explanation),
            ("Supply curves", *supply_chart("supply", result)),
            *explanation_view.detail_sections(explanation, every),
        ],
    )


def comparison_page(comparison: Comparison) -> str:
    baseline, *others = comparison.results
    *contrasts, notes = comparison_view.detail_sections(comparison)
    summary = comparison_view.summary_sections(comparison)
    return render(
        "outcome.html",
        command="compare",
        title=f"{listed([each.ruleset.spec for each in others])} against {_rules_name(baseline)}",
        lead=" ".join(_verdict(contrast) for contrast in comparison.contrasts),
        tiles=_tiles(comparison),
        parts=[*summary, _differences(comparison), *contrasts, *_supplies(comparison), notes],
    )


def sweep_page(sweep: Sweep) -> str:
    series = sorted(sweep_view.telling_series(sweep).items(), key=lambda each: each[0].group != "adders")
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


def _rules_name(result: Result) -> str:
    return "the rules in force" if result.ruleset.spec == IN_FORCE else result.ruleset.spec


def _moved(contrast: Contrast) -> list[PriceChange]:
    """The adders first. A final price follows from its parts, and one that is not cleared has no change."""
    parts = [each for each in contrast.prices if each.figure.group != "prices" and each.causes]
    cleared = [each for each in parts if None not in (each.baseline_value, each.value)]
    return sorted(cleared, key=lambda each: each.figure.group != "adders")


def _verdict(contrast: Contrast) -> str:
    moves = [f"{each.figure.title} {dollars(each.change, signed=True)}" for each in _moved(contrast)]
    moves += [f"{each.title}s" for each in contrast.resources]
    if any(None in (each.baseline_value, each.value) for each in contrast.prices):
        moves.append("which services are cleared")
    return f"{contrast.result.ruleset.spec} changes{': ' + listed(moves) if moves else ' no price'}."


def _tiles(comparison: Comparison) -> list[tuple[str, str, str]]:
    """The energy adder, unless only other prices move."""
    figures = [figures_of(result) for result in comparison.results]
    moved = [each.figure for contrast in comparison.contrasts for each in _moved(contrast)]
    adder = next(figure for figure in figures[0] if figure.step == "energy_adder")
    shown = adder if adder in moved or not moved else moved[0]
    return [
        (result.ruleset.spec, dollars(each[shown]) if shown in each else ABSENT, shown.title)
        for result, each in zip(comparison.results, figures, strict=True)
    ]


def _supplies(comparison: Comparison) -> list[Chart]:
    """Rulesets that share their runs and their adder share a chart."""
    alike: dict[tuple[object, ...], list[Result]] = {}
    for result in comparison.results:
        key = (*runs_of(result).values(), result.adders[ENERGY], result.prices[ENERGY])
        alike.setdefault(key, []).append(result)
    return [
        (
            f"Supply curves under {', '.join(map(_rules_name, group))}",
            *supply_chart(f"supply{index}", group[0]),
        )
        for index, group in enumerate(alike.values())
    ]


def _differences(comparison: Comparison) -> Chart:
    prices: dict[str, dict[int, float]] = {"Energy adder": {}}
    lmps: dict[str, dict[int, float]] = {}
    for index, contrast in enumerate(comparison.contrasts, 1):
        for change in _moved(contrast):
            prices.setdefault(change.figure.title, {})[index] = change.change
        for each in (each for each in contrast.resources if each.key == "lmp"):
            for name, amount in each.changes.items():
                lmps.setdefault(f"LMP at {name}", {})[index] = amount
    largest = sorted(lmps, key=lambda name: -max(map(abs, lmps[name].values())))[:_MOST_LMPS]
    bars = prices | {name: lmps[name] for name in largest}
    specs = [result.ruleset.spec for result in comparison.results]
    height = 1.0 + len(bars) * (0.12 + 0.17 * len(comparison.contrasts))
    drawn = chart("differences", "Differences", partial(_bars, bars=bars, specs=specs), height)
    more = f" Of {len(lmps):,} LMPs that move, these move most." if len(lmps) > _MOST_LMPS else ""
    return "Differences", drawn, f"The change from {specs[0]}, in $/MWh.{more}"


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
    axes.set_yticks(range(len(bars)), [label(name, 40) for name in bars])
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
