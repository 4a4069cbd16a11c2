"""What a change of rules does to the shipped cases, and to those inside the revisions."""

from collections.abc import Iterable, Sequence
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

Cases = Sequence[tuple[str, CaseWork]]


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


def cases_for(revisions: Iterable[Revision]) -> Cases:
    solver = Solver(fast=True)
    cases = [(PREFIX + name, load_case(PREFIX + name)) for name in example_names()]
    for revision in revisions:
        # The check reports examples that cannot be read.
        with suppress(RdpaError):
            for number, example in enumerate(examples_of(revision), 1):
                if not (isinstance(example.entry["case"], str) and example.entry["case"].startswith(PREFIX)):
                    with suppress(RdpaError):
                        cases.append((f"{revision.id}, example {number}", example.case))
    return [(name, CaseWork(case, solver)) for name, case in cases]


def effects_on(cases: Cases, before: RuleChooser, after: RuleChooser) -> tuple[Effect, ...]:
    return tuple(_effect(name, work, before, after) for name, work in cases)


def _effect(name: str, work: CaseWork, *sides: RuleChooser) -> Effect:
    results = []
    for side in sides:
        try:
            results.append(result_of(Evaluation(work, side.at(work.case.time))))
        except RdpaError as error:
            return Effect(name, refusal=f"Under {side.spec.text}: {error.cause}")
    return Effect(name, gaps_between(*results))
