"""Prices one case under several rulesets, and compares each result with the first, the baseline."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from rdpa.analysis.compare.causes import Cause, CauseFinder
from rdpa.analysis.compare.own_effects import OwnEffects, own_effects_of
from rdpa.analysis.price_figures import NEGLIGIBLE, IntervalVolumes, PriceFigure, all_figures, price_figures
from rdpa.analysis.step_values import NO_ROW
from rdpa.case.model import Case
from rdpa.common.documents.schema import FORMAT
from rdpa.common.errors import RdpaError
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.prices import ENERGY, rounded
from rdpa.evaluate.result import Result, price_rows, result_of
from rdpa.rules.ruleset import Ruleset

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True)
class PriceChange:
    """One price that changes. If several revisions' effects cancel, the change is 0 and has no causes."""

    figure: PriceFigure
    baseline_value: float | None  # None where the service is not cleared
    value: float | None
    dollars: float
    causes: Sequence[Cause]
    split: OwnEffects | None

    @property
    def change(self) -> float:
        return rounded((self.value or 0.0) - (self.baseline_value or 0.0))

    def to_dict(self) -> dict[str, Any]:
        return {
            "quantity": self.figure.path,
            "baseline_value": self.baseline_value,
            "value": self.value,
            "change": self.change,
            "dollars": self.dollars,
            "causes": [cause.to_dict() for cause in self.causes],
            "split": self.split and asdict(self.split),
        }


@dataclass(frozen=True)
class ResourceChanges:
    """The changes in the dispatch run's LMPs, or in its Base Points, by resource and largest first."""

    key: str
    title: str
    changes: Mapping[str, float]
    causes: Sequence[Cause]

    def to_dict(self) -> dict[str, Any]:
        causes = [cause.to_dict() for cause in self.causes]
        return {"quantity": f"dispatch.{self.key}", "changes": dict(self.changes), "causes": causes}


@dataclass(frozen=True)
class BaselineDifference:
    """How one result differs from the baseline's."""

    result: Result
    prices: Sequence[PriceChange]
    resources: Sequence[ResourceChanges]
    notes: Sequence[str]

    @property
    def changes(self) -> list[PriceChange | ResourceChanges]:
        return [*self.prices, *self.resources]

    @property
    def differs(self) -> bool:
        return bool(self.resources) or any(p.causes or abs(p.change) >= NEGLIGIBLE for p in self.prices)


@dataclass(frozen=True, eq=False)
class Comparison:
    """One SCED run under several rulesets. `results` are in the order given, the baseline first."""

    results: tuple[Result, ...]
    case: Case = field(repr=False)
    volumes: tuple[IntervalVolumes, ...] = field(repr=False)
    differences: tuple[BaselineDifference, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The results and each difference from the baseline, as `rdpa compare --format json` prints them."""
        baseline = self.results[0].ruleset.spec
        return {
            "format": FORMAT,
            "results": [result.to_dict() for result in self.results],
            "differences": [
                {"baseline": baseline, "rules": difference.result.ruleset.spec, **change.to_dict()}
                for difference in self.differences
                for change in difference.changes
            ],
            "interval": [{"minutes": each.minutes, "mw": each.mw} for each in self.volumes],
            "notes": [note for difference in self.differences for note in difference.notes],
        }

    def to_frame(self) -> "polars.DataFrame":
        """A Polars frame with a row for each ruleset and product, as `--format csv` prints them."""
        import polars

        return polars.DataFrame(comparison_rows(self), schema_overrides={"pricing_price": polars.Float64})


def comparison_rows(comparison: Comparison) -> list[dict[str, Any]]:
    baseline, rows = comparison.results[0], []
    for result, volumes in zip(comparison.results, comparison.volumes, strict=True):
        for row in price_rows(result):
            product = row["product"]
            row["adder_change"] = rounded(row["adder"] - baseline.adders.get(product, 0.0))
            row["price_change"] = rounded(row["price"] - baseline.prices.get(product, 0.0))
            rows.append(row | {"adder_dollars": volumes.dollars({product: row["adder"]})})
    return rows


def comparison_of(step_cache: StepCache, rulesets: Sequence[Ruleset]) -> Comparison:
    if len(rulesets) < 2:
        hint = "Give the baseline and then the others; `in-force` stands for the rules of the case's time."
        raise RdpaError("A comparison needs at least two sets of rules.", hint)
    results = tuple(price_under(step_cache, ruleset, with_readings=True) for ruleset in rulesets)
    volumes = tuple(IntervalVolumes.of(Evaluation(step_cache, ruleset)) for ruleset in rulesets)
    baseline, *others = zip(results, volumes, strict=True)
    differences = tuple(_compare_pair(step_cache, *baseline, *other) for other in others)
    return Comparison(results, step_cache.case, volumes, differences)


def price_under(step_cache: StepCache, ruleset: Ruleset, with_readings: bool = False) -> Result:
    """Prices the case. An error is prefixed with the ruleset's SPEC, since several are being priced."""
    try:
        return result_of(Evaluation(step_cache, ruleset), with_readings)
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
        notes = [f"The revisions of {new.ruleset.spec} cannot each be priced alone. {error.cause}"]
    prices = []
    for figure in all_figures([old_figures, new_figures]):
        before, after = old_figures.get(figure), new_figures.get(figure)
        if before is None or after is None:
            causes = [finder.cause_of_clearing(figure.product)]
        elif abs(after - before) >= NEGLIGIBLE:
            causes = finder.causes(figure.step, [NO_ROW if figure.product == ENERGY else figure.product])
        elif figure in own_effects:
            causes = []
        else:
            continue
        paid = new_volumes.dollars({figure.product: after or 0.0})
        dollars = round(paid - old_volumes.dollars({figure.product: before or 0.0}), 2)
        prices.append(PriceChange(figure, before, after, dollars, causes, own_effects.get(figure)))
    return BaselineDifference(new, prices, list(_resource_changes(finder, old, new)), notes)


def _resource_changes(finder: CauseFinder, old: Result, new: Result) -> Iterator[ResourceChanges]:
    for key, title in (("lmp", "LMP"), ("base_points", "Base Point")):
        before, after = getattr(old.dispatch, key), getattr(new.dispatch, key)
        changes = {name: rounded(after[name] - before[name]) for name in before}
        largest_first = sorted(changes, key=lambda name: -abs(changes[name]))
        if moved := [name for name in largest_first if abs(changes[name]) >= NEGLIGIBLE]:
            causes = finder.causes("dispatch_run", [f"{name} {title}" for name in moved])
            yield ResourceChanges(key, title, {name: changes[name] for name in moved}, causes)
