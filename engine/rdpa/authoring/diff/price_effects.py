"""What a change of rules does to prices: on one case, the shipped cases, and the revisions' examples."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from rdpa.analysis.compare.unmeasured import unmeasured_between
from rdpa.analysis.price_figures import point_prices_differ
from rdpa.authoring.examples.load import examples_of
from rdpa.case.edit import with_inputs
from rdpa.case.examples import PREFIX, example_names
from rdpa.case.load import load_written_case
from rdpa.common.errors import RdpaError
from rdpa.common.small_figures import amount_text, change_of, change_text, has_moved
from rdpa.common.wording import cents
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.outputs import output_level
from rdpa.evaluate.result import Result, cut_lmps, output_rows, result_of
from rdpa.rules.files.revision import Revision
from rdpa.rules.ruleset import RuleChooser

_CENT = 0.01
_LMP, _CAPPED_LMP = "dispatch.lmp", "dispatch.capped_lmp"


@dataclass(frozen=True)
class PriceMove:
    """One price or output, under the old rules and under the new."""

    figure: str  # its path in a result
    before: float
    after: float
    unit: str = "$/MWh"

    @property
    def size(self) -> float:
        return abs(change_of(self.before, self.after, self.unit))

    @property
    def counts(self) -> bool:
        """Whether the move is reported: a cent or more, or less in an output whose values are small."""
        if self.output:
            return has_moved(self.before, self.after, self.unit, _CENT)
        return round(self.size, 4) >= _CENT

    @property
    def texts(self) -> tuple[str, str, str]:
        """The figure before, the figure after and the change, as they are printed."""
        if not self.output:
            return cents(self.before), cents(self.after), cents(self.after - self.before, signed=True)
        before, after = amount_text(self.before, self.unit), amount_text(self.after, self.unit)
        return before, after, change_text(self.before, self.after, self.unit)

    @property
    def is_lmp(self) -> bool:
        return self.figure.startswith((_LMP, _CAPPED_LMP))

    @property
    def output(self) -> str:
        """The name of the declared output that moves, or "" if a price does."""
        return self.figure.split(".")[1] if self.figure.startswith("outputs.") else ""

    @property
    def label(self) -> str:
        return f"{self.figure} ({self.unit or 'no unit'})" if self.output else self.figure

    def to_dict(self) -> dict[str, Any]:
        unit = {"unit": self.unit} if self.output else {}
        return {"figure": self.figure, "before": self.before, "after": self.after, **unit}


def unit_heading(moves: Iterable[PriceMove]) -> str:
    """Gives the heading for a column of the moves' labels."""
    return "$/MWh, or as marked" if any(move.output for move in moves) else "$/MWh"


def price_moves(before: Result, after: Result) -> tuple[PriceMove, ...]:
    """Finds the prices and outputs that differ between two results.

    A price that one result lacks is left out, and an output that one lacks is 0 there.
    """
    with_points, with_caps = point_prices_differ(before, after), bool(cut_lmps(before) or cut_lmps(after))
    old, new = (_prices(result, with_points, with_caps) for result in (before, after))
    prices = [PriceMove(figure, old[figure], new[figure]) for figure in old if figure in new]
    was, now = _outputs(before), _outputs(after)
    outputs = [PriceMove(key[0], was.get(key, 0.0), now.get(key, 0.0), key[1]) for key in was | now]
    moves = sorted([*prices, *sorted(outputs, key=lambda move: -move.size)], key=lambda move: move.is_lmp)
    return tuple(move for move in moves if move.counts)


def _prices(result: Result, with_points: bool, with_caps: bool) -> dict[str, float]:
    tables = {"adders": result.adders, "prices": result.prices, _LMP: result.dispatch.lmp}
    tables |= {_CAPPED_LMP: result.dispatch.capped_lmp} if with_caps else {}
    tables |= {"settlement_point_prices": result.settlement_point_prices} if with_points else {}
    return {f"{path}.{key}": value for path, table in tables.items() for key, value in table.items()}


def _outputs(result: Result) -> dict[tuple[str, str, str], float]:
    """Keys each value by its path, its unit and its kind of row, so that only like outputs are compared."""
    values = {}
    for row in output_rows(result):
        path = ".".join(filter(None, ("outputs", row["output"], row["name"])))
        values[path, row["unit"], output_level(result.ruleset.compiled.steps[row["output"]])] = row["value"]
    return values


CachedCases = dict[str, StepCache]


@dataclass(frozen=True)
class CaseEffect:
    """What a change of rules does to one case."""

    case: str
    moves: tuple[PriceMove, ...] = ()
    refusal: str = ""  # why one of the two rulesets could not price the case
    not_measured: tuple[str, ...] = ()  # the changed nodes whose effect the case cannot show

    def to_dict(self) -> dict[str, Any]:
        return {
            "case": self.case,
            "differences": [move.to_dict() for move in self.moves],
            "refused": self.refusal or None,
            "not_measured": self.not_measured,
        }


def shipped_cases(solver: Solver, inputs: Mapping[str, str]) -> CachedCases:
    names = (PREFIX + name for name in example_names())
    return {name: StepCache(with_inputs(load_written_case(name), inputs), solver) for name in names}


def embedded_cases(revisions: Iterable[Revision], solver: Solver, setting: str = "") -> CachedCases:
    """Loads the cases of the revisions' examples, or of only those examples that set `setting`.

    A case that cannot be read is skipped, since `check` reports it.
    """
    cases = {}
    for revision in revisions:
        with suppress(RdpaError):
            for number, example in enumerate(examples_of(revision), 1):
                is_shipped = str(example.entry["case"]).startswith(PREFIX)
                if not is_shipped and (not setting or setting in example.entry.get("set", ())):
                    with suppress(RdpaError):
                        cases[f"{revision.id}, example {number}"] = StepCache(example.case, solver)
    return cases


def effects_on(cases: CachedCases, before: RuleChooser, after: RuleChooser) -> tuple[CaseEffect, ...]:
    return tuple(_effect(name, step_cache, before, after) for name, step_cache in cases.items())


def _effect(name: str, step_cache: StepCache, *sides: RuleChooser) -> CaseEffect:
    results = []
    for side in sides:
        try:
            results.append(result_of(Evaluation(step_cache, side.at(step_cache.case.time))))
        except RdpaError as error:
            return CaseEffect(name, refusal=f"Under {side.spec.label}: {error.cause}")
    return CaseEffect(
        name, price_moves(*results), not_measured=unmeasured_between(step_cache, *results).nodes
    )
