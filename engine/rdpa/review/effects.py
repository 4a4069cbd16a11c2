"""What a change of rules does to the shipped cases, and to those inside the revisions."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from rdpa.case.examples import PREFIX, example_names
from rdpa.case.load import load_case
from rdpa.common.errors import RdpaError
from rdpa.dispatch.solver import Solver
from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.result import result_of
from rdpa.review.example_file import examples_of
from rdpa.review.gaps import Gap, gaps_between
from rdpa.rules.revision import Revision
from rdpa.rules.ruleset import RuleChooser

Cases = dict[str, CaseWork]


@dataclass(frozen=True)
class Effect:
    case: str
    gaps: tuple[Gap, ...] = ()
    refusal: str = ""  # why one of the two could not price it

    def to_dict(self) -> dict[str, Any]:
        return {
            "case": self.case,
            "differences": list(map(asdict, self.gaps)),
            "refused": self.refusal or None,
        }


def shipped_cases(solver: Solver) -> Cases:
    return {PREFIX + name: CaseWork(load_case(PREFIX + name), solver) for name in example_names()}


def embedded_cases(revisions: Iterable[Revision], solver: Solver, setting: str = "") -> Cases:
    """With `setting`, only the examples that set it. One that cannot be read is for the check to report."""
    cases = {}
    for revision in revisions:
        with suppress(RdpaError):
            for number, example in enumerate(examples_of(revision), 1):
                is_shipped = str(example.entry["case"]).startswith(PREFIX)
                if not is_shipped and (not setting or setting in example.entry.get("set", ())):
                    with suppress(RdpaError):
                        cases[f"{revision.id}, example {number}"] = CaseWork(example.case, solver)
    return cases


def effects_on(cases: Cases, before: RuleChooser, after: RuleChooser) -> tuple[Effect, ...]:
    return tuple(_effect(name, work, before, after) for name, work in cases.items())


def _effect(name: str, work: CaseWork, *sides: RuleChooser) -> Effect:
    results = []
    for side in sides:
        try:
            results.append(result_of(Evaluation(work, side.at(work.case.time))))
        except RdpaError as error:
            return Effect(name, refusal=f"Under {side.spec.text}: {error.cause}")
    return Effect(name, gaps_between(*results))
