"""The page of `rdpa compare`."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from rdpa.analysis.compare.comparison import Comparison
from rdpa.analysis.explain.explanation import runs_of
from rdpa.analysis.price_figures import price_figures
from rdpa.common.wording import ABSENT, cents, dollars, listed
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.result import Result
from rdpa.views.comparison.comparison import (
    cause_sections,
    comparison_notes,
    price_changes,
    side_by_side,
    what_changes,
)
from rdpa.views.kit.blocks import Chart, Facts, Section, notes_section
from rdpa.views.kit.charts import chart_label, chart_svg, legend
from rdpa.views.kit.page import Tile, blocks_page
from rdpa.views.kit.palette import INK, PALETTE
from rdpa.views.result.page import rules_name
from rdpa.views.result.supply_chart import supply_chart
from rdpa.views.rules.sources import case_source_facts

_MOST_LOCAL_PRICES = 4


def comparison_page(comparison: Comparison) -> str:
    baseline, *others = comparison.results
    title = f"{listed([each.ruleset.label for each in others])} against {rules_name(baseline)}"
    blocks = [
        Facts(case_source_facts(comparison.case, (each.ruleset for each in comparison.results))),
        *side_by_side(comparison),
        Section("Differences", [_differences(comparison)]),
        *cause_sections(comparison),
        *_supply_sections(comparison),
        notes_section(comparison_notes(comparison)),
    ]
    lead = " ".join(map(what_changes, comparison.differences))
    return blocks_page("compare", title, blocks, lead, _tiles(comparison))


def _tiles(comparison: Comparison) -> list[Tile]:
    """The energy adder of each result; or, if only other prices move, the first of them."""
    figures = [price_figures(result) for result in comparison.results]
    moved = [each.figure for difference in comparison.differences for each in price_changes(difference)]
    adder = next(figure for figure in figures[0] if figure.step == "energy_adder")
    shown = adder if adder in moved or not moved else moved[0]
    return [
        (result.ruleset.label, dollars(each[shown]) if shown in each else ABSENT, shown.title)
        for result, each in zip(comparison.results, figures, strict=True)
    ]


def _supply_sections(comparison: Comparison) -> Iterator[Section]:
    """Rulesets that share their runs and their adder share a chart."""
    alike: dict[tuple[object, ...], list[Result]] = {}
    for result in comparison.results:
        key = (*runs_of(result).values(), result.adders[ENERGY], result.prices[ENERGY])
        alike.setdefault(key, []).append(result)
    for index, group in enumerate(alike.values()):
        title = f"Supply curves under {', '.join(map(rules_name, group))}"
        yield Section(title, [supply_chart(f"supply{index}", group[0])])


def _differences(comparison: Comparison) -> Chart:
    prices: dict[str, dict[int, float]] = {"Energy adder": {}}
    local: dict[str, dict[int, float]] = {}
    for index, difference in enumerate(comparison.differences, 1):
        for change in price_changes(difference):
            prices.setdefault(change.figure.title, {})[index] = change.change
        for each in (each for each in difference.resources if each.unit == "$/MWh"):
            for name, amount in each.changes.items():
                local.setdefault(f"{each.title} at {name}", {})[index] = amount
    largest = sorted(local, key=lambda name: -max(map(abs, local[name].values())))[:_MOST_LOCAL_PRICES]
    bars = prices | {name: local[name] for name in largest}
    specs = [result.ruleset.label for result in comparison.results]
    height = 1.0 + len(bars) * (0.12 + 0.17 * len(comparison.differences))
    svg = chart_svg("differences", "Differences", partial(_draw_bars, bars=bars, specs=specs), height)
    more = (
        f" Of {len(local):,} local prices that move, these move most."
        if len(local) > _MOST_LOCAL_PRICES
        else ""
    )
    return Chart(svg, f"The change from {specs[0]}, in $/MWh.{more}")


def _draw_bars(axes: Axes, bars: dict[str, dict[int, float]], specs: Sequence[str]) -> None:
    thickness, entries = 0.7 / (len(specs) - 1), []
    for index in range(1, len(specs)):
        values = [changes.get(index, 0.0) for changes in bars.values()]
        places = np.arange(len(bars)) + (index - len(specs) / 2) * thickness
        drawn = axes.barh(places, values, thickness * 0.92, color=PALETTE[index % len(PALETTE)])
        axes.bar_label(drawn, [cents(value, signed=True) for value in values], padding=4)
        entries.append((drawn, specs[index]))
    amounts = [0.0, *(value for changes in bars.values() for value in changes.values())]
    room = (max(amounts) - min(amounts) or 1.0) * 0.14
    axes.set(xlim=(min(amounts) - room, max(amounts) + room), ylim=(len(bars) - 0.5, -0.5), xlabel="$/MWh")
    axes.set_yticks(range(len(bars)), [chart_label(name, 40) for name in bars])
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.yaxis.grid(False)
    legend(axes, entries)
