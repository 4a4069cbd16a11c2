"""One case under several rulesets, the first as baseline."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from rdpa.case.model import Case
from rdpa.common.errors import RdpaError
from rdpa.common.schema import FORMAT
from rdpa.pricing.causes import Cause, Tracer
from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.figures import NEGLIGIBLE, Figure, Volumes, figures_of, merged
from rdpa.pricing.prices import rounded
from rdpa.pricing.result import Result, price_rows, result_of
from rdpa.pricing.stacks import Split, splits_of
from rdpa.rules.ruleset import Ruleset

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True)
class PriceChange:
    """The change is 0, with no causes, where stacked revisions each move the price and cancel out."""

    figure: Figure
    baseline_value: float | None  # None where the service is not cleared
    value: float | None
    dollars: float
    causes: Sequence[Cause]
    split: Split | None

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
    """The dispatch run's LMPs or Base Points, the largest change first."""

    key: str
    title: str
    changes: Mapping[str, float]
    causes: Sequence[Cause]

    def to_dict(self) -> dict[str, Any]:
        causes = [cause.to_dict() for cause in self.causes]
        return {"quantity": f"dispatch.{self.key}", "changes": dict(self.changes), "causes": causes}


@dataclass(frozen=True)
class Contrast:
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
        return bool(
            self.resources or any(each.causes or abs(each.change) >= NEGLIGIBLE for each in self.prices)
        )


@dataclass(frozen=True, eq=False)
class Comparison:
    """One SCED run under several rulesets. `results` are in the order given, the baseline first."""

    results: tuple[Result, ...]
    case: Case = field(repr=False)
    volumes: tuple[Volumes, ...] = field(repr=False)
    contrasts: tuple[Contrast, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The results and each difference from the baseline, as `rdpa compare --format json` prints them."""
        baseline = self.results[0].ruleset.spec
        return {
            "format": FORMAT,
            "results": [result.to_dict() for result in self.results],
            "differences": [
                {"baseline": baseline, "rules": contrast.result.ruleset.spec, **change.to_dict()}
                for contrast in self.contrasts
                for change in contrast.changes
            ],
            "interval": [{"minutes": each.minutes, "mw": each.mw} for each in self.volumes],
            "notes": [note for contrast in self.contrasts for note in contrast.notes],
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


def comparison_of(work: CaseWork, rulesets: Sequence[Ruleset]) -> Comparison:
    if len(rulesets) < 2:
        hint = "Give the baseline and then the others; `in-force` stands for the rules of the case's time."
        raise RdpaError("A comparison needs at least two sets of rules.", hint)
    results = tuple(priced(work, ruleset, with_readings=True) for ruleset in rulesets)
    volumes = tuple(Volumes.of(Evaluation(work, ruleset)) for ruleset in rulesets)
    baseline, *others = zip(results, volumes, strict=True)
    return Comparison(results, work.case, volumes, tuple(_contrast(work, baseline, each) for each in others))


def priced(work: CaseWork, ruleset: Ruleset, with_readings: bool = False) -> Result:
    """A refusal says which of several rulesets made it."""
    try:
        return result_of(Evaluation(work, ruleset), with_readings)
    except RdpaError as error:
        error.cause = f"Under {ruleset.spec}: {error.cause}"
        raise


def _contrast(work: CaseWork, baseline: tuple[Result, Volumes], other: tuple[Result, Volumes]) -> Contrast:
    (old, old_volumes), (new, new_volumes) = baseline, other
    tracer = Tracer(work, old.ruleset, new.ruleset)
    old_figures, new_figures = figures_of(old), figures_of(new)
    try:
        splits, notes = splits_of(work, old, new), []
    except RdpaError as error:
        splits, notes = (
            {},
            [f"The revisions of {new.ruleset.spec} cannot each be priced alone. {error.cause}"],
        )
    prices = []
    for figure in merged([old_figures, new_figures]):
        before, after = old_figures.get(figure), new_figures.get(figure)
        if before is None or after is None:
            causes = [tracer.cause_of_clearing(figure.product)]
        elif abs(after - before) >= NEGLIGIBLE:
            causes = tracer.causes(figure.step, [figure.cell])
        elif figure in splits:
            causes = []
        else:
            continue
        paid = new_volumes.dollars({figure.product: after or 0.0})
        dollars = round(paid - old_volumes.dollars({figure.product: before or 0.0}), 2)
        prices.append(PriceChange(figure, before, after, dollars, causes, splits.get(figure)))
    return Contrast(new, prices, list(_resource_changes(tracer, old, new)), notes)


def _resource_changes(tracer: Tracer, old: Result, new: Result) -> Iterator[ResourceChanges]:
    for key, title in (("lmp", "LMP"), ("base_points", "Base Point")):
        before, after = getattr(old.dispatch, key), getattr(new.dispatch, key)
        changes = {name: rounded(after[name] - before[name]) for name in before}
        moved = sorted(
            (name for name in changes if abs(changes[name]) >= NEGLIGIBLE), key=lambda n: -abs(changes[n])
        )
        if moved:
            causes = tracer.causes("dispatch_run", [f"{name} {title}" for name in moved])
            yield ResourceChanges(key, title, {name: changes[name] for name in moved}, causes)
