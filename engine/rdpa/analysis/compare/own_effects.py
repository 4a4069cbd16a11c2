"""Splits a price's change among revisions, where a ruleset has several that the baseline lacks."""

import math
from dataclasses import dataclass, replace
from functools import cache

from rdpa.analysis.price_figures import PriceFigure, all_figures, price_figures
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import Result, result_of
from rdpa.rules.ruleset import RuleChooser


@dataclass(frozen=True)
class OwnEffects:
    """The parts of one price's change. They add up to the whole change."""

    revisions: dict[str, float]
    base: float  # revisions that only the baseline has, dated parameters and overrides
    interaction: float


def own_effects_of(step_cache: StepCache, baseline: Result, other: Result) -> dict[PriceFigure, OwnEffects]:
    """Prices each new revision alone, on top of the shared revisions and any new ones that it extends.

    A service that is not cleared counts as priced at 0. Figures that no part moves are left out.
    """
    rules, library = other.ruleset, other.ruleset.library
    shared = [revision for revision in rules.revisions if revision in baseline.ruleset.revisions]
    own = [revision for revision in rules.revisions if revision not in shared]
    changing = [revision for revision in own if library.revisions[revision].patch.changes]
    extended = {revision: library.ancestors(revision).intersection(own) for revision in changing}
    if len(extended) < 2 or not shared:
        return {}
    if step_cache.under(rules).memory != step_cache.under(baseline.ruleset).memory:
        return {}  # a revision alone would have had yet another past

    @cache
    def prices_with(added: frozenset[str]) -> dict[PriceFigure, float]:
        spec = replace(rules.chosen_by, base=shared[0], on_top=(*shared[1:], *added))
        ruleset = RuleChooser(spec, rules.overrides).at(step_cache.case.time)
        return price_figures(result_of(Evaluation(step_cache, ruleset)))

    old, new = price_figures(baseline), price_figures(other)
    pairs = {name: (prices_with(bases), prices_with(bases | {name})) for name, bases in extended.items()}
    by_figure = {}
    for figure in all_figures([old, new]):
        effects = {revision: _change(figure, *pair) for revision, pair in pairs.items()}
        base = _change(figure, old, prices_with(frozenset()))
        start, end = old.get(figure, 0.0), new.get(figure, 0.0)
        interaction = figure.change(math.fsum((start, base, *effects.values())), end)
        if any(figure.has_moved(start, start + part) for part in (*effects.values(), base, interaction)):
            by_figure[figure] = OwnEffects(effects, base, interaction)
    return by_figure


def _change(figure: PriceFigure, before: dict[PriceFigure, float], after: dict[PriceFigure, float]) -> float:
    return figure.change(before.get(figure, 0.0), after.get(figure, 0.0))
