"""Prices one case at each value of one input, under one ruleset or several."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any

from rdpa.analysis.compare.comparison import price_under
from rdpa.analysis.compare.unmeasured import Unmeasured, unmeasured_between
from rdpa.analysis.past import with_past_notes
from rdpa.analysis.price_figures import PriceFigure, price_figures, unlike_outputs_of
from rdpa.analysis.sweep.variation import Variation, Vary, read_variation
from rdpa.case.model import Case
from rdpa.common.documents.schema import FORMAT
from rdpa.common.errors import RdpaError
from rdpa.common.notebook import ShownInNotebook
from rdpa.common.notes import Note, NoteGroup, group_notes, texts
from rdpa.common.text import fold
from rdpa.common.times import iso_if_time
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import StepCache
from rdpa.evaluate.result import Result, frame_of
from rdpa.rules.ruleset import RuleChooser, Ruleset

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True)
class SweepPoint:
    """One value under one SPEC. It keeps only outputs by resource, so that a long sweep stays small."""

    value: Any
    ruleset: Ruleset
    figures: Mapping[PriceFigure, float]
    result: Mapping[str, Any]
    unmeasured: Unmeasured  # under the first SPEC, its own changes; under the others, those from the first
    _notes: tuple[Note, ...]


@dataclass(frozen=True, repr=False)
class Sweep(ShownInNotebook):
    """One SCED run, priced at each value of one input."""

    case: Case
    variation: Variation
    lines: Sequence[Sequence[SweepPoint]]  # one for each SPEC

    def __repr__(self) -> str:
        return f"<Sweep of {self.variation.name} over {len(self.variation.values):,} values>"

    def to_frame(self) -> "polars.DataFrame":
        """Returns a Polars frame with a row for each value and ruleset, as `--format csv` does."""
        return frame_of(self.rows())

    def to_dict(self) -> dict[str, Any]:
        """Returns each value with its results, as `rdpa sweep --format json` prints them."""
        points = [
            {
                "value": iso_if_time(points[0].value),
                "results": [point.result for point in points],
                "not_measured": [list(point.unmeasured.nodes) for point in points],
            }
            for points in zip(*self.lines, strict=True)
        ]
        return {
            "format": FORMAT,
            "vary": self.variation.name,
            "points": points,
            "notes": list(texts(self._unlike().values())),
        }

    def _unlike(self) -> dict[str, Note]:
        return unlike_outputs_of(point.ruleset for line in self.lines for point in line)

    def rows(self) -> list[dict[str, Any]]:
        unlike = self._unlike()
        return [
            {self.variation.name: iso_if_time(point.value), **_csv_row(point, unlike)}
            for points in zip(*self.lines, strict=True)
            for point in points
        ]

    @property
    def _note_groups(self) -> list[NoteGroup[Any]]:
        """Groups the notes by kind. A group's occasions are the values at which it arose."""
        points, unlike = [point for line in self.lines for point in line], self._unlike().values()
        found = [(note, point) for point in points for note in point._notes]
        found += [(note, point) for note in unlike for point in points]
        return group_notes((note, point.ruleset.label, point.value) for note, point in found)

    def notes(self) -> list[str]:
        """Returns the results' notes. Notes that differ only in their figures are given once."""
        return [self._with_scope(group) for group in self._note_groups]

    def _with_scope(self, group: NoteGroup[Any]) -> str:
        """Words the group's first note, and says first where it applies, unless that is everywhere."""
        labels, values = {line[0].ruleset.label for line in self.lines}, group.occasions
        where = [", ".join(group.rules)] if len(group.rules) < len(labels) else []
        if len(values) < len(self.variation.values) or group.varies:
            others = f" and {len(values) - 1:,} more" if len(values) > 1 else ""
            at = "at" if where else "At"
            where.append(f"{at} {self.variation.name} {value_label(values[0])}{others}")
        return f"{' '.join(where)}: {group.note.text}" if where else group.note.text


def value_label(value: float | datetime) -> str:
    return value.isoformat() if isinstance(value, datetime) else f"{value:,.12g}"


def sweep_of(
    case: Case,
    choosers: Sequence[RuleChooser],
    vary: Vary,
    given_inputs: Iterable[str],
    solver: Solver,
    progress: Callable[[Sequence[Any]], Iterable[Any]] = iter,
) -> Sweep:
    variation = read_variation(vary, case, [chooser.spec.library for chooser in choosers])
    if variation.name in map(fold, given_inputs):
        raise RdpaError(f"'{variation.name}' is both given and varied.", "Leave it out of --input.")
    if any(variation.name in chooser.overrides for chooser in choosers):
        raise RdpaError(f"'{variation.name}' is both set and varied.", "Leave it out of --set.")
    lines: list[list[SweepPoint]] = [[] for _ in choosers]
    for value in progress(variation.values):
        try:
            step_cache = StepCache(variation.case_at(case, value), solver)
            first: Result | None = None
            for chooser, line in zip(choosers, lines, strict=True):
                settings = {**chooser.overrides, **variation.overrides_at(value)}
                ruleset = RuleChooser(chooser.spec, settings).at(step_cache.case.time)
                result = with_past_notes(price_under(step_cache, ruleset), step_cache.case, None)
                own = Unmeasured(result._unmeasured, ())
                unmeasured = unmeasured_between(step_cache, first, result) if first else own
                figures, first = price_figures(result), first or result
                data, notes = _without_resources(result), (*unmeasured.notes, *result._notes)
                line.append(SweepPoint(value, ruleset, figures, data, unmeasured, notes))
        except RdpaError as error:
            error.cause = f"At {variation.name} {value_label(value)}: {error.cause}"
            raise
    return Sweep(case, variation, lines)


def _without_resources(result: Result) -> dict[str, Any]:
    data = result.to_dict()
    del data["settlement_point_prices"]
    for run in filter(None, (data["dispatch"], data["pricing"])):
        del run["base_points"], run["lmp"], run["capped_lmp"]
    return data


def _csv_row(point: SweepPoint, unlike: Container[str]) -> dict[str, Any]:
    """Builds a point's row. An output whose unit depends on the rules gets a column for the unit."""
    result, outputs = point.result, [figure for figure in point.figures if figure.is_output]
    by_product = {"mcpc": result["dispatch"]["mcpc"], "adder": result["adders"], "price": result["prices"]}
    return {
        "rules": result["ruleset"]["spec"],
        "gtbd_adjustment_mw": result["gtbd_adjustment_mw"],
        "system_lambda": result["dispatch"]["system_lambda"],
        "pricing_lambda": result["pricing"] and result["pricing"]["system_lambda"],
        "reserve_adder": result["reserve_adder"],
        **{f"{what}_{name}": price for what, prices in by_product.items() for name, price in prices.items()},
        **{f"output_{figure.step}": point.figures[figure] for figure in outputs},
        **{f"unit_{figure.step}": figure.unit for figure in outputs if figure.step in unlike},
    }
