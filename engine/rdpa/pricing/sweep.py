"""One case over a range of one input, under one ruleset or several."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from rdpa.case.model import Case
from rdpa.common.errors import RdpaError
from rdpa.common.schema import FORMAT
from rdpa.common.text import fold
from rdpa.dispatch.solver import Solver
from rdpa.pricing.comparison import priced
from rdpa.pricing.evaluation import CaseWork
from rdpa.pricing.figures import Figure, figures_of
from rdpa.pricing.result import Result
from rdpa.pricing.vary import Variation
from rdpa.rules.ruleset import RuleChooser, Ruleset
from rdpa.rules.spec import Spec


@dataclass(frozen=True)
class Point:
    """One value under one SPEC. It keeps nothing by resource, so that a long sweep stays small."""

    value: Any
    ruleset: Ruleset
    figures: Mapping[Figure, float]
    result: Mapping[str, Any]


@dataclass(frozen=True)
class Sweep:
    case: Case
    variation: Variation
    lines: Sequence[Sequence[Point]]  # one for each SPEC

    def to_dict(self) -> dict[str, Any]:
        points = [
            {"value": plain_value(points[0].value), "results": [point.result for point in points]}
            for points in zip(*self.lines, strict=True)
        ]
        return {"format": FORMAT, "vary": self.variation.name, "points": points}

    def rows(self) -> list[dict[str, Any]]:
        return [
            {self.variation.name: plain_value(point.value), **_row(point.result)}
            for points in zip(*self.lines, strict=True)
            for point in points
        ]

    def notes(self) -> list[str]:
        """A note that recurs with other figures in it is given once."""
        alike: dict[str, list[tuple[Point, str]]] = {}
        for point in (point for line in self.lines for point in line):
            for note in point.result["notes"]:
                alike.setdefault(re.sub(r"(?<![\w.(])\d[\d,.]*", "#", note), []).append((point, note))
        return [self._note(found) for found in alike.values()]

    def _note(self, found: Sequence[tuple[Point, str]]) -> str:
        point, note = found[0]
        specs = list(dict.fromkeys(each.ruleset.spec for each, _ in found))
        values = {each.value for each, _ in found}
        where = [", ".join(specs)] if len(specs) < len({line[0].ruleset.spec for line in self.lines}) else []
        if len(values) < len(self.variation.values) or any(text != note for _, text in found):
            others = f" and {len(values) - 1:,} more" if len(values) > 1 else ""
            where.append(
                f"{'at' if where else 'At'} {self.variation.name} {value_label(point.value)}{others}"
            )
        return f"{' '.join(where)}: {note}" if where else note


def plain_value(value: float | datetime) -> float | str:
    return value.isoformat() if isinstance(value, datetime) else value


def value_label(value: float | datetime) -> str:
    return value.isoformat() if isinstance(value, datetime) else f"{value:,.12g}"


def sweep_of(
    case: Case,
    specs: Sequence[Spec],
    overrides: Mapping[str, Any],
    variation: Variation,
    solver: Solver,
    progress: Callable[[Sequence[Any]], Iterable[Any]],
) -> Sweep:
    if variation.name in map(fold, overrides):
        raise RdpaError(f"'{variation.name}' is both set and varied.", "Leave it out of --set.")
    rows = [
        list(_points(case, specs, overrides, variation, solver, value))
        for value in progress(variation.values)
    ]
    return Sweep(case, variation, list(zip(*rows, strict=True)))


def _points(
    case: Case,
    specs: Sequence[Spec],
    overrides: Mapping[str, Any],
    variation: Variation,
    solver: Solver,
    value: Any,
) -> Iterator[Point]:
    try:
        work = CaseWork(variation.case_at(case, value), solver)
        for spec in specs:
            ruleset = RuleChooser(spec, {**overrides, **variation.overrides_at(value)}).at(work.case.time)
            result = priced(work, ruleset)
            yield Point(value, ruleset, figures_of(result), _without_resources(result))
    except RdpaError as error:
        error.cause = f"At {variation.name} {value_label(value)}: {error.cause}"
        raise


def _without_resources(result: Result) -> dict[str, Any]:
    data = result.to_dict()
    for run in filter(None, (data["dispatch"], data["pricing"])):
        del run["base_points"], run["lmp"]
    return data


def _row(result: Mapping[str, Any]) -> dict[str, Any]:
    by_product = {"mcpc": result["dispatch"]["mcpc"], "adder": result["adders"], "price": result["prices"]}
    return {
        "rules": result["ruleset"]["spec"],
        "gtbd_adjustment_mw": result["gtbd_adjustment_mw"],
        "system_lambda": result["dispatch"]["system_lambda"],
        "pricing_lambda": result["pricing"] and result["pricing"]["system_lambda"],
        "reserve_adder": result["reserve_adder"],
        **{f"{what}_{name}": price for what, prices in by_product.items() for name, price in prices.items()},
    }
