"""Prices one case under several rulesets, and compares each result with the first, the baseline."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from rdpa.analysis.compare.causes import Cause, CauseFinder
from rdpa.analysis.compare.own_effects import OwnEffects, own_effects_of
from rdpa.analysis.compare.unmeasured import unmeasured_between
from rdpa.analysis.price_figures import (
    ANY_PRICE,
    IntervalVolumes,
    PriceFigure,
    all_figures,
    output_figure,
    point_prices_differ,
    price_figures,
    unlike_outputs_of,
)
from rdpa.analysis.step_values import NO_ROW
from rdpa.case.model import Case
from rdpa.case.published_case import PublishedCase
from rdpa.common.basis import MODEL, PUBLISHED
from rdpa.common.documents.schema import FORMAT
from rdpa.common.errors import RdpaError
from rdpa.common.notebook import ShownInNotebook
from rdpa.common.notes import Note, NoteGroup, group_notes, texts
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.outputs import by_row_name
from rdpa.evaluate.prices import ENERGY, rounded
from rdpa.evaluate.result import Result, cut_lmps, frame_of, output_rows, price_rows, result_of
from rdpa.rules.operations import CAPPED_LMP, SETTLEMENT_POINT_PRICE
from rdpa.rules.ruleset import Ruleset

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True)
class PriceChange:
    """One price that changes. If several revisions' effects cancel, the change is 0 and has no causes."""

    figure: PriceFigure
    baseline_value: float | None  # None where the service is not cleared, or the rules lack the output
    value: float | None
    dollars: float
    causes: Sequence[Cause]
    split: OwnEffects | None

    @property
    def change(self) -> float:
        return self.figure.change(self.baseline_value or 0.0, self.value or 0.0)

    def to_dict(self) -> dict[str, Any]:
        return {
            "quantity": self.figure.path,
            "unit": self.figure.unit,
            "baseline_value": self.baseline_value,
            "value": self.value,
            "change": self.change,
            "dollars": self.dollars,
            "causes": [cause.to_dict() for cause in self.causes],
            "split": self.split and asdict(self.split),
        }


@dataclass(frozen=True)
class RowChanges:
    """The changes in a quantity that has many rows, such as the LMPs, largest first. An absent row is 0."""

    path: str  # in a result's JSON
    title: str
    unit: str
    before: Mapping[str, float]
    after: Mapping[str, float]
    causes: Sequence[Cause] = ()
    figure: PriceFigure = ANY_PRICE  # how its rows are rounded

    @cached_property
    def changes(self) -> dict[str, float]:
        pairs = {row: self.pair(row) for row in {**self.before, **self.after}}
        moved = {
            row: self.figure.change(*pair) for row, pair in pairs.items() if self.figure.has_moved(*pair)
        }
        return dict(sorted(moved.items(), key=lambda row: -abs(row[1])))

    def pair(self, row: str) -> tuple[float, float]:
        return self.before.get(row, 0.0), self.after.get(row, 0.0)

    def to_dict(self) -> dict[str, Any]:
        causes = [cause.to_dict() for cause in self.causes]
        return {"quantity": self.path, "unit": self.unit, "changes": dict(self.changes), "causes": causes}


@dataclass(frozen=True)
class BaselineDifference:
    """How one result differs from the baseline's."""

    result: Result
    prices: Sequence[PriceChange]
    resources: Sequence[RowChanges]
    _notes: Sequence[Note]
    not_measured: Sequence[str]  # the nodes whose change from the baseline the case cannot show

    @property
    def notes(self) -> list[str]:
        return list(texts(self._notes))

    @property
    def changes(self) -> list[PriceChange | RowChanges]:
        return [*self.prices, *self.resources]

    @property
    def differs(self) -> bool:
        return bool(self.resources) or any(
            price.causes or price.figure.has_moved(price.baseline_value or 0.0, price.value or 0.0)
            for price in self.prices
        )


@dataclass(frozen=True, eq=False)
class Comparison(ShownInNotebook):
    """One SCED run under several rulesets. `results` are in the order given, the baseline first."""

    results: tuple[Result, ...]
    case: Case = field(repr=False)
    volumes: tuple[IntervalVolumes, ...] = field(repr=False)
    differences: tuple[BaselineDifference, ...] = field(repr=False)

    @property
    def _note_groups(self) -> list[NoteGroup[None]]:
        """Groups the notes by kind. One on a difference names its own rules, so it counts under all."""
        own = [(note, result.ruleset.label, None) for result in self.results for note in result._notes]
        shared = [note for difference in self.differences for note in difference._notes]
        labels = [result.ruleset.label for result in self.results]
        return group_notes([*own, *((note, label, None) for note in shared for label in labels)])

    def to_dict(self) -> dict[str, Any]:
        """Returns the results and their differences, as `rdpa compare --format json` prints them."""
        baseline = self.results[0].ruleset.spec
        return {
            "format": FORMAT,
            "basis": PUBLISHED if isinstance(self.case, PublishedCase) else MODEL,
            "results": [result.to_dict() for result in self.results],
            "differences": [
                {"baseline": baseline, "rules": difference.result.ruleset.spec, **change.to_dict()}
                for difference in self.differences
                for change in difference.changes
            ],
            "not_measured": [
                {"baseline": baseline, "rules": difference.result.ruleset.spec, "nodes": list(nodes)}
                for difference in self.differences
                if (nodes := difference.not_measured)
            ],
            "interval": [{"minutes": volumes.minutes, "mw": volumes.mw} for volumes in self.volumes],
            "notes": [note for difference in self.differences for note in difference.notes],
        }

    def to_frame(self) -> "polars.DataFrame":
        """Returns the rows of `--format csv` as a Polars frame: by ruleset, and product or output."""
        return frame_of(self._rows())

    def _rows(self) -> list[dict[str, Any]]:
        return [*self._price_rows(), *self._output_rows()]

    def _price_rows(self) -> Iterator[dict[str, Any]]:
        baseline = self.results[0]
        for result, volumes in zip(self.results, self.volumes, strict=True):
            for row in price_rows(result):
                product = row["product"]
                row["adder_change"] = rounded(row["adder"] - baseline.adders.get(product, 0.0))
                row["price_change"] = rounded(row["price"] - baseline.prices.get(product, 0.0))
                yield row | {"adder_dollars": volumes.dollars({product: row["adder"]})}

    def _output_rows(self) -> Iterator[dict[str, Any]]:
        """On the published basis a value may be None, and an output that is not known has one unnamed row."""
        baseline = self.results[0]
        baseline_values = {(row["output"], row["name"]): row["value"] for row in output_rows(baseline)}
        for result in self.results:
            unlike = unlike_outputs_of((baseline.ruleset, result.ruleset))
            for row in output_rows(result):
                name, after = row["output"], row["value"]
                before = baseline_values.get((name, row["name"]), baseline_values.get((name, None), 0.0))
                is_known = None not in (before, after) and name not in unlike
                figure = output_figure(result.ruleset.compiled.steps[name])
                yield row | {"value_change": figure.change(before, after) if is_known else None}


def refuse_unless_several(rulesets: Sequence[Ruleset]) -> None:
    if len(rulesets) < 2:
        hint = "Give the baseline and then the others; `in-force` stands for the rules of the case's time."
        raise RdpaError("A comparison needs at least two sets of rules.", hint)


def comparison_of(step_cache: StepCache, rulesets: Sequence[Ruleset]) -> Comparison:
    refuse_unless_several(rulesets)
    results = tuple(price_under(step_cache, ruleset, with_readings=True) for ruleset in rulesets)
    volumes = tuple(IntervalVolumes.of(Evaluation(step_cache, ruleset)) for ruleset in rulesets)
    baseline, *others = zip(results, volumes, strict=True)
    differences = tuple(_compare_pair(step_cache, *baseline, *other) for other in others)
    return Comparison(results, step_cache.case, volumes, differences)


def price_under(step_cache: StepCache, ruleset: Ruleset, with_readings: bool = False) -> Result:
    with naming_the_rules(ruleset):
        return result_of(Evaluation(step_cache, ruleset), with_readings)


@contextmanager
def naming_the_rules(ruleset: Ruleset) -> Iterator[None]:
    """Prefixes an error with the ruleset's SPEC, since several are being priced."""
    try:
        yield
    except RdpaError as error:
        error.cause = f"Under {ruleset.spec}: {error.cause}"
        raise


def _compare_pair(
    step_cache: StepCache,
    old: Result,
    old_volumes: IntervalVolumes,
    new: Result,
    new_volumes: IntervalVolumes,
) -> BaselineDifference:
    finder = CauseFinder(step_cache, old.ruleset, new.ruleset)
    old_figures, new_figures = price_figures(old), price_figures(new)
    try:
        own_effects, notes = own_effects_of(step_cache, old, new), []
    except RdpaError as error:
        own_effects = {}
        text = f"The revisions of {new.ruleset.label} cannot each be priced alone. {error.cause}"
        notes = [Note("not-priced-alone", text, rules=(new.ruleset.label,))]
    notes += unlike_outputs_of((old.ruleset, new.ruleset)).values()
    prices = []
    for figure in all_figures([old_figures, new_figures]):
        before, after = old_figures.get(figure), new_figures.get(figure)
        if figure.is_output and figure.product:
            continue  # it is compared row by row
        if None in (before, after) and not figure.is_output:
            causes = [finder.cause_of_clearing(figure.product)]
        elif figure.has_moved(before or 0.0, after or 0.0):
            causes = finder.causes(figure.step, [NO_ROW if figure.product == ENERGY else figure.product])
        elif figure in own_effects:
            causes = []
        else:
            continue
        dollars = round(new_volumes.worth(figure, after or 0.0) - old_volumes.worth(figure, before or 0.0), 2)
        prices.append(PriceChange(figure, before, after, dollars, causes, own_effects.get(figure)))
    unmeasured, rows = unmeasured_between(step_cache, old, new), list(_row_changes(finder, old, new))
    return BaselineDifference(new, prices, rows, [*unmeasured.notes, *notes], unmeasured.nodes)


def _row_changes(finder: CauseFinder, old: Result, new: Result) -> Iterator[RowChanges]:
    found = []  # each with the step that computes it, and what that step puts after a row's name
    for key, title, unit in (("lmp", "LMP", "$/MWh"), ("base_points", "Base Point", "MW")):
        values = (getattr(side.dispatch, key) for side in (old, new))
        found.append((RowChanges(f"dispatch.{key}", title, unit, *values), "dispatch_run", f" {title}"))
    if cut_lmps(old) or cut_lmps(new):
        lmps = old.dispatch.capped_lmp, new.dispatch.capped_lmp
        capped = RowChanges("dispatch.capped_lmp", "Capped LMP", "$/MWh", *lmps)
        found.append((capped, new.ruleset.compiled.built_in(CAPPED_LMP), ""))
    if point_prices_differ(old, new):
        prices = old.settlement_point_prices, new.settlement_point_prices
        step = new.ruleset.compiled.built_in(SETTLEMENT_POINT_PRICE)
        points = RowChanges("settlement_point_prices", "Settlement Point Price", "$/MWh", *prices)
        found.append((points, step, ""))
    figures = [price_figures(side) for side in (old, new)]
    for figure in (figure for figure in all_figures(figures) if figure.is_output and figure.product):
        before, after = (
            by_row_name(side.outputs[figure.step]) if figure in own else {}
            for side, own in zip((old, new), figures, strict=True)
        )
        output = RowChanges(figure.path, figure.step, figure.unit, before, after, figure=figure)
        found.append((output, figure.step, ""))
    for quantity, step, suffix in found:
        if quantity.changes:
            yield replace(quantity, causes=finder.causes(step, [row + suffix for row in quantity.changes]))
