"""Compares one run under several rulesets on the published basis, and finds the steps that differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from rdpa.analysis.compare.causes import Cause, CauseFinder, cause_of, is_optional
from rdpa.analysis.compare.comparison import (
    BaselineDifference,
    Comparison,
    PriceChange,
    naming_the_rules,
    refuse_unless_several,
)
from rdpa.analysis.price_figures import IntervalVolumes, PriceFigure, all_figures, unlike_outputs_of
from rdpa.analysis.published.pricer import PublishedPricer
from rdpa.analysis.published.result import PublishedResult
from rdpa.analysis.published.steps import step_text
from rdpa.analysis.step_values import NO_ROW
from rdpa.common.bounds import ZERO, Bounds
from rdpa.common.notes import NOT_MEASURED
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.published.one_run import RunAnswers
from rdpa.evaluate.result import price_rows
from rdpa.rules.differences import changed_upstream
from rdpa.rules.ruleset import Ruleset


@dataclass(frozen=True)
class BoundedChange(PriceChange):
    """A figure that changes, or may. Its values, change and dollars are None where they are not known."""

    bounds: Bounds  # of the change

    @property
    def change(self) -> Any:
        return self.bounds.value

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | self.bounds.as_fields("change")


@dataclass(frozen=True, eq=False)
class PublishedComparison(Comparison):
    results: tuple[PublishedResult, ...]
    load_mw: float | None = field(repr=False)

    def _dollars(self, result: PublishedResult, price: Bounds) -> Bounds:
        """Bounds what a price of energy comes to, over the load and the SCED interval."""
        return _energy_dollars(price, self.load_mw, result)

    def _price_rows(self) -> Iterator[dict[str, Any]]:
        baseline = self.results[0]
        for result in self.results:
            figures = {figure.path: figure for figure in result._figures}
            for row in price_rows(result):
                for what in ("adder", "price"):
                    change = bounded_change(baseline, result, figures[f"{what}s.{row['product']}"])
                    row |= change.as_fields(f"{what}_change")
                adder = result._figures[figures[f"adders.{row['product']}"]]
                paid = self._dollars(result, adder).value if row["product"] == ENERGY else None
                yield row | {"adder_dollars": paid}


def published_comparison(pricer: PublishedPricer, rulesets: Sequence[Ruleset]) -> PublishedComparison:
    refuse_unless_several(rulesets)
    results = []
    for ruleset in rulesets:
        with naming_the_rules(ruleset):
            results.append(pricer.result(ruleset))
    load_mw = pricer.case.load_mw
    if load_mw is None and any(result._modelled for result in results):
        load_mw = pricer.step_cache.case.gtbd_mw
    mw: dict[str, Any] = {ENERGY: load_mw}
    volumes = tuple(IntervalVolumes(result._run.figure("sced_interval").low, mw) for result in results)
    differences = tuple(_difference(pricer, load_mw, results[0], result) for result in results[1:])
    return PublishedComparison(tuple(results), pricer.case, volumes, differences, load_mw)


def bounded_change(old: PublishedResult, new: PublishedResult, figure: PriceFigure) -> Bounds:
    """Bounds the change in a figure. One that some rules lack is 0 under them."""
    before, after = (side._figures.get(figure, ZERO) for side in (old, new))
    if figure.is_output and figure.step in unlike_outputs_of((old.ruleset, new.ruleset)):
        return Bounds()
    if before.value is not None and after.value is not None:
        return Bounds.exactly(figure.change(before.value, after.value))
    if figure in old._figures and figure in new._figures and old._run.is_same(new._run, figure.step):
        return ZERO
    return after.minus(before)


def _energy_dollars(price: Bounds, load_mw: float | None, result: PublishedResult) -> Bounds:
    if load_mw is None:
        return ZERO if price == ZERO else Bounds()
    return price.times(load_mw * result._run.figure("sced_interval").low / 60).rounded(2)


def _difference(
    pricer: PublishedPricer, load_mw: float | None, old: PublishedResult, new: PublishedResult
) -> BaselineDifference:
    changes = []
    for figure in all_figures([old._figures, new._figures]):
        change = bounded_change(old, new, figure)
        if change.value is not None and not figure.has_moved(0.0, change.value):
            continue
        causes = []
        is_comparable = figure.is_output or all(figure in side._figures for side in (old, new))
        if is_comparable and (old._modelled or new._modelled):
            rows = [NO_ROW if figure.product == ENERGY else figure.product]
            causes = CauseFinder(pricer.step_cache, old.ruleset, new.ruleset).causes(figure.step, rows)
        causes = causes or list(_causes(old._run, new._run, figure.step))
        if change.value is None and not causes:
            continue  # it is unknown on both sides, and nothing that it reads has changed
        before, after = (side._figures.get(figure, Bounds()).value for side in (old, new))
        dollars: Any = _energy_dollars(change, load_mw, new).value if figure.product == ENERGY else None
        changes.append(BoundedChange(figure, before, after, dollars, causes, None, change))
    sides = (old.ruleset.compiled, new.ruleset.compiled), (new.ruleset.compiled, old.ruleset.compiled)
    noted = (node for note in (*old._notes, *new._notes) if note.code == NOT_MEASURED for node in note.nodes)
    unmeasured = [
        node for node in dict.fromkeys(noted) if any(changed_upstream(*side, (node,)) for side in sides)
    ]
    notes = list(unlike_outputs_of((old.ruleset, new.ruleset)).values())
    return BaselineDifference(new, changes, [], notes, unmeasured)


def _is_handed_the_same(old: RunAnswers, new: RunAnswers, name: str) -> bool:
    before, after = ((side.answers.memory or {}).get(name) for side in (old, new))
    return before.equals(after) if before and after else before is after


def _causes(old: RunAnswers, new: RunAnswers, output: str) -> Iterator[Cause]:
    """Walks back from a figure through the steps that may differ, and yields those whose own text does."""

    def sides_with(name: str) -> list[RunAnswers]:
        return [side for side in (old, new) if name in side.compiled.steps]

    def may_differ(name: str) -> bool:
        first, *second = sides_with(name)
        if second:
            return not first.is_same(second[0], name)
        return not (is_optional(name, old.ruleset, new.ruleset) and first.is_zero(name))

    def is_origin(name: str) -> bool:
        first, *second = (side.compiled.steps[name].node for side in sides_with(name))
        if second:
            return first.meaning != second[0].meaning or not _is_handed_the_same(old, new, name)
        return name == output or is_optional(name, old.ruleset, new.ruleset)

    found, pending = set[str](), {output}
    while pending:
        found |= pending
        reads = {read for name in pending for side in sides_with(name) for read in side.reads(name)}
        pending = set(filter(may_differ, reads - found))
    for name in {**new.compiled.steps, **old.compiled.steps}:
        if name in found and is_origin(name):
            values = (step_text(side, name) if side in sides_with(name) else None for side in (old, new))
            yield cause_of(name, old.ruleset, new.ruleset, *values)
