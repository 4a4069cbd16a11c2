"""Tries seeded random cases until two rulesets price one differently."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import count, islice
from typing import Any

from rdpa.authoring.diff.changes import RulesDiff
from rdpa.authoring.diff.price_effects import PriceMove
from rdpa.authoring.witness.candidate import Candidate, case_from
from rdpa.authoring.witness.generate import random_candidate
from rdpa.authoring.witness.hints import SearchHints
from rdpa.authoring.witness.price_difference import BEST_SCORE, CandidatePricer, CandidateTrial
from rdpa.authoring.witness.random_values import RandomValues
from rdpa.authoring.witness.shrink import shrink
from rdpa.authoring.witness.vary import vary
from rdpa.case.edit import with_notes
from rdpa.case.load import case_of
from rdpa.case.model import Case
from rdpa.case.write import case_to_yaml
from rdpa.common.documents.document import parse_document
from rdpa.common.notes import Note
from rdpa.common.wording import counted
from rdpa.dispatch.solver import Solver

_TRIES = 1500
_TRIES_WITH_NOTHING_DOWNSTREAM = 100
_MORE_TRIES_AFTER_A_FIND = 100
_TRIES_BEFORE_RESTART = 100


@dataclass(frozen=True)
class Witness:
    """A small synthetic case that two rulesets price differently."""

    case: Case
    text: str  # the case, as YAML
    moves: tuple[PriceMove, ...]


@dataclass(frozen=True)
class WitnessSearch:
    witness: Witness | None
    tried: int
    refused: int  # how many cases either ruleset refused; such a case is not a witness
    can_differ: bool  # in one case
    acts_over_time: bool

    @property
    def case(self) -> Case | None:
        return self.witness.case if self.witness else None

    @property
    def description(self) -> str:
        if self.witness:
            size = counted(self.witness.case.resources.size, "resource")
            return f"Found on random case {self.tried:,}, and shrunk to {size}."
        text = f"None: {self.tried:,} random cases were tried in vain"
        text += f" ({self.refused:,} of them could not be priced under both rules)." if self.refused else "."
        over_time = "The change acts over time, which takes a replay, or an example with a `series`, to show."
        if self.can_differ:
            return f"{text} That does not prove that there is none. {over_time * self.acts_over_time}".strip()
        if self.acts_over_time:
            return f"None: one case has no past and no 15-minute values. {over_time}"
        return f"{text} There can be none, since no output lies downstream of a change."

    def to_dict(self) -> dict[str, Any]:
        return {
            "found": self.witness is not None,
            "tried": self.tried,
            "refused": self.refused,
            "differences": [move.to_dict() for move in self.witness.moves] if self.witness else [],
        }


def find_witness(diff: RulesDiff, tries: int | None = None) -> WitnessSearch:
    """Searches for a witness. The search is seeded, so the same rules always give the same answer."""
    tries = tries or (_TRIES if diff.in_one_run else _TRIES_WITH_NOTHING_DOWNSTREAM)
    pricer = CandidatePricer(diff)
    best, witness, found_at, refused = CandidateTrial().score, None, tries, 0
    for attempt, (candidate, time, trial) in enumerate(islice(_attempts(pricer), tries), 1):
        refused += not trial.sides
        if trial.score > best and (better := _make_witness(pricer, candidate, time)):
            best, witness, found_at = trial.score, better, attempt
        if best == BEST_SCORE or attempt >= found_at + _MORE_TRIES_AFTER_A_FIND:
            break
    return WitnessSearch(witness, found_at, refused, bool(diff.in_one_run), diff.acts_over_time)


def _attempts(pricer: CandidatePricer) -> Iterator[tuple[Candidate, datetime, CandidateTrial]]:
    """Yields new candidates, mixed with variations on the one in which the changes affect most steps."""
    hints, times = SearchHints(pricer.diff), pricer.times()
    most_affected, parent, parent_time, gained_at = 0, None, times[0], 0
    for seed in count(1):
        if seed - gained_at > _TRIES_BEFORE_RESTART:
            most_affected, parent, gained_at = 0, None, seed
        rng = RandomValues(hints, seed)
        if parent and seed % 4:
            candidate, time = vary(rng, parent), parent_time
        else:
            candidate, time = random_candidate(rng), times[0] if rng.chance(0.5) else rng.pick(times)
        trial = pricer.try_candidate(candidate, time)
        yield candidate, time, trial
        if (affected_steps := trial.affected_steps()) >= max(most_affected, 1):
            gained_at = seed if affected_steps > most_affected else gained_at
            most_affected, parent, parent_time = affected_steps, candidate, time


def _make_witness(pricer: CandidatePricer, candidate: Candidate, time: datetime) -> Witness | None:
    """Shrinks the candidate, writes it as YAML, and checks that `rdpa run` would show a difference."""
    score, usual_time = pricer.try_candidate(candidate, time).score, pricer.times()[0]
    if pricer.try_candidate(candidate, usual_time).score >= score:
        time = usual_time
    smallest = shrink(candidate, lambda smaller: pricer.try_candidate(smaller, time).score >= score)
    case = case_from(smallest, time)
    heading = (
        f"Synthetic: {pricer.diff.before.label} and {pricer.diff.after.label} price this case differently."
    )
    text = case_to_yaml(with_notes(case, Note("synthetic", heading)))
    as_read_back = case_of(parse_document(text, "witness"))
    moves = pricer.try_case(as_read_back, Solver()).moves
    return Witness(as_read_back, text, moves) if moves else None
