"""What a change of rules does to prices: on one case, the shipped cases, and the revisions' examples."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from rdpa.case.examples import PREFIX, example_names
from rdpa.case.load import load_written_case
from rdpa.common.errors import RdpaError
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import Result, result_of
from rdpa.review.examples.load import examples_of
from rdpa.rules.files.revision import Revision
from rdpa.rules.ruleset import RuleChooser

_CENT = 0.01
_LMP = "dispatch.lmp"


@dataclass(frozen=True)
class PriceMove:
    figure: str  # its path in a result
    before: float
    after: float

    @property
    def size(self) -> float:
        return round(abs(self.after - self.before), 4)

    @property
    def is_lmp(self) -> bool:
        return self.figure.startswith(_LMP)


def price_moves(before: Result, after: Result) -> tuple[PriceMove, ...]:
    """Adders, prices and LMPs that both results have, and that are a cent or more apart."""
    old, new = _figures(before), _figures(after)
    moves = (PriceMove(figure, old[figure], new[figure]) for figure in old if figure in new)
    return tuple(move for move in moves if move.size >= _CENT)


def _figures(result: Result) -> dict[str, float]:
    tables = {"adders": result.adders, "prices": result.prices, _LMP: result.dispatch.lmp}
    return {f"{path}.{key}": value for path, table in tables.items() for key, value in table.items()}


CachedCases = dict[str, StepCache]


@dataclass(frozen=True)
class CaseEffect:
    case: str
    moves: tuple[PriceMove, ...] = ()
    refusal: str = ""  # why one of the two rulesets could not price the case

    def to_dict(self) -> dict[str, Any]:
        differences = [asdict(each) for each in self.moves]
        return {"case": self.case, "differences": differences, "refused": self.refusal or None}


def shipped_cases(solver: Solver) -> CachedCases:
    return {PREFIX + name: StepCache(load_written_case(PREFIX + name), solver) for name in example_names()}


def embedded_cases(revisions: Iterable[Revision], solver: Solver, setting: str = "") -> CachedCases:
    """The examples' cases; with `setting`, only where it is set. `check` reports any that are unreadable."""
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
            return CaseEffect(name, refusal=f"Under {side.spec.text}: {error.cause}")
    return CaseEffect(name, price_moves(*results))
