"""Each revision's own effect, where a ruleset has several that the baseline lacks."""

from dataclasses import dataclass, replace
from functools import cache

from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.figures import NEGLIGIBLE, Figure, figures_of, merged
from rdpa.pricing.prices import rounded
from rdpa.pricing.result import Result, result_of
from rdpa.rules.ruleset import RuleChooser


@dataclass(frozen=True)
class Split:
    """The parts of one change, which add up to it."""

    revisions: dict[str, float]
    base: float  # revisions that only the baseline has, dated parameters and overrides
    interaction: float


def splits_of(work: CaseWork, baseline: Result, other: Result) -> dict[Figure, Split]:
    """A revision is priced alone on those that both share, with any of the others that it extends.

    A service that is not cleared counts as priced at 0. Figures that no part moves are left out.
    """
    rules, library = other.ruleset, other.ruleset.library
    shared = [each for each in rules.revisions if each in baseline.ruleset.revisions]
    own = [each for each in rules.revisions if each not in shared]
    under = {
        each: library.ancestors(each).intersection(own)
        for each in own
        if library.revisions[each].patch.changes
    }
    if len(under) < 2 or not shared:
        return {}

    @cache
    def priced_with(added: frozenset[str]) -> dict[Figure, float]:
        spec = replace(rules.chosen_by, base=shared[0], on_top=(*shared[1:], *added))
        ruleset = RuleChooser(spec, rules.overrides).at(work.case.time)
        return figures_of(result_of(Evaluation(work, ruleset)))

    old, new = figures_of(baseline), figures_of(other)
    steps = {each: (priced_with(below), priced_with(below | {each})) for each, below in under.items()}
    splits = {}
    for figure in merged([old, new]):
        effects = {each: _change(figure, *pair) for each, pair in steps.items()}
        base = _change(figure, old, priced_with(frozenset()))
        interaction = rounded(_change(figure, old, new) - base - sum(effects.values()))
        if any(abs(part) >= NEGLIGIBLE for part in (*effects.values(), base, interaction)):
            splits[figure] = Split(effects, base, interaction)
    return splits


def _change(figure: Figure, before: dict[Figure, float], after: dict[Figure, float]) -> float:
    return rounded(after.get(figure, 0.0) - before.get(figure, 0.0))
