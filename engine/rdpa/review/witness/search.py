"""Tries seeded random cases until two rulesets price one differently."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import datetime
from itertools import count, islice
from typing import Any

from rdpa.case.edit import with_notes
from rdpa.case.load import case_of
from rdpa.case.write import case_to_yaml
from rdpa.common.documents import parse_document
from rdpa.dispatch.solver import Solver
from rdpa.review.diff import RulesDiff
from rdpa.review.gaps import Gap
from rdpa.review.witness.dice import Dice
from rdpa.review.witness.generate import random_sketch
from rdpa.review.witness.judge import BEST, Judge, Verdict
from rdpa.review.witness.leads import leads_of
from rdpa.review.witness.shrink import shrink
from rdpa.review.witness.sketch import Sketch, case_from
from rdpa.review.witness.vary import varied

_TRIES = 1500
_TRIES_WITH_NOTHING_DOWNSTREAM = 100
_TRIES_FOR_A_BETTER = 100
_TRIES_AT_A_DEAD_END = 100


@dataclass(frozen=True)
class Witness:
    text: str  # the case, as YAML
    resources: int
    gaps: tuple[Gap, ...]


@dataclass(frozen=True)
class Search:
    witness: Witness | None
    tried: int
    refused: int  # by one side or both, which makes no witness
    can_differ: bool

    @property
    def account(self) -> str:
        if self.witness:
            size = f"{self.witness.resources} resource{'s' * (self.witness.resources != 1)}"
            return f"Found on random case {self.tried:,}, and shrunk to {size}."
        vain = f"None: {self.tried:,} random cases were tried in vain"
        vain += f" ({self.refused:,} of them could not be priced under both rules)." if self.refused else "."
        if self.can_differ:
            return f"{vain} That does not prove that there is none."
        return f"{vain} There can be none, since no output lies downstream of a change."

    def to_dict(self) -> dict[str, Any]:
        return {
            "found": self.witness is not None,
            "tried": self.tried,
            "refused": self.refused,
            "differences": [asdict(gap) for gap in self.witness.gaps] if self.witness else [],
        }


def find_witness(diff: RulesDiff, tries: int | None = None) -> Search:
    """The same rules always give the same answer."""
    tries = tries or (_TRIES if diff.downstream else _TRIES_WITH_NOTHING_DOWNSTREAM)
    judge = Judge(diff)
    best, witness, found_at, refused = Verdict().merit, None, tries, 0
    for attempt, (sketch, time, verdict) in enumerate(islice(_attempts(diff, judge), tries), 1):
        refused += not verdict.sides
        if verdict.merit > best and (better := _confirmed(diff, judge, sketch, time)):
            best, witness, found_at = verdict.merit, better, attempt
        if best == BEST or attempt >= found_at + _TRIES_FOR_A_BETTER:
            break
    return Search(witness, found_at, refused, bool(diff.downstream))


def _attempts(diff: RulesDiff, judge: Judge) -> Iterator[tuple[Sketch, datetime, Verdict]]:
    """Fresh cases, in turn with variations on the one in which the changes have spread furthest."""
    leads, times = leads_of(diff), judge.times()
    furthest, parent, parent_time, gained_at = 0, None, times[0], 0
    for seed in count(1):
        if seed - gained_at > _TRIES_AT_A_DEAD_END:
            furthest, parent, gained_at = 0, None, seed
        dice = Dice(leads, seed)
        if parent and seed % 4:
            sketch, time = varied(dice, parent), parent_time
        else:
            sketch, time = random_sketch(dice), times[0] if dice.chance(0.5) else dice.pick(times)
        verdict = judge.of_sketch(sketch, time)
        yield sketch, time, verdict
        if (spread := verdict.spread()) >= max(furthest, 1):
            gained_at = seed if spread > furthest else gained_at
            furthest, parent, parent_time = spread, sketch, time


def _confirmed(diff: RulesDiff, judge: Judge, sketch: Sketch, time: datetime) -> Witness | None:
    """Shrinks it, and prices what is written as `rdpa run` would."""
    merit, usual_time = judge.of_sketch(sketch, time).merit, judge.times()[0]
    if judge.of_sketch(sketch, usual_time).merit >= merit:
        time = usual_time
    case = case_from(shrink(sketch, lambda smaller: judge.of_sketch(smaller, time).merit >= merit), time)
    heading = f"Synthetic: {diff.before.spec} and {diff.after.spec} price this case differently."
    text = case_to_yaml(with_notes(case, heading))
    gaps = judge.of_case(case_of(parse_document(text, "witness")), Solver()).gaps
    return Witness(text, case.resources.size, gaps) if gaps else None
