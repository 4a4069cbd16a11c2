"""Prices a candidate under both rulesets, and scores how near it comes to being a witness."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from rdpa.analysis.step_values import differing_rows, is_idle, row_values
from rdpa.authoring.diff.changes import RulesDiff
from rdpa.authoring.diff.price_effects import PriceMove, price_moves
from rdpa.authoring.witness.candidate import Candidate, case_from
from rdpa.case.model import Case
from rdpa.common.errors import RdpaError
from rdpa.common.times import central
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import result_of
from rdpa.rules.ruleset import RuleChooser

BEST_SCORE = (True, 0, 1.0)  # more than an LMP moves, every output that can move does, and by a dollar


@dataclass(frozen=True)
class CandidateTrial:
    """One case priced under both rulesets."""

    moves: tuple[PriceMove, ...] = ()
    sides: tuple[Evaluation, ...] = ()  # empty if either ruleset refused the case
    outputs: frozenset[str] = frozenset()  # those that a change can reach, with "" for the prices

    @property
    def score(self) -> tuple[bool, float, float]:
        """How clearly the case shows the difference. Higher is better, up to BEST_SCORE."""
        unmoved = len(self.outputs - {move.output for move in self.moves})
        scores = ((not move.is_lmp, -unmoved, min(move.size, BEST_SCORE[2])) for move in self.moves)
        return max(scores, default=(False, -math.inf, 0.0))

    def affected_steps(self) -> int:
        """Counts the steps that the changes affect on this case. It guides the search until a price moves."""
        if not self.sides:
            return 0
        old, new = self.sides
        shared = old.compiled.steps.keys() & new.compiled.steps.keys()
        changed = sum(
            bool(differing_rows(row_values(old, name), row_values(new, name)))
            for name in old.needed() & new.needed()
            if old.compiled.steps[name].key != new.compiled.steps[name].key
        )
        one_sided = sum(not is_idle(side, name) for side in self.sides for name in side.needed() - shared)
        reads_differ = bool((old.needed() ^ new.needed()) & shared)
        return changed + one_sided + reads_differ


class CandidatePricer:
    """Prices cases under the two rulesets of a diff."""

    def __init__(self, diff: RulesDiff) -> None:
        self.diff, self._rulesets = diff, (diff.before, diff.after)
        self._choosers = [RuleChooser(side.chosen_by, side.overrides) for side in self._rulesets]
        self._pinned = [side.chosen_by.pinned for side in self._rulesets[::-1] if side.chosen_by.pinned]
        outputs = {name for side in self._rulesets for name in side.compiled.outputs}
        self._outputs = frozenset(name if name in outputs else "" for name in diff.in_one_run)

    def try_candidate(self, candidate: Candidate, time: datetime) -> CandidateTrial:
        try:
            return self.try_case(case_from(candidate, time), Solver(fast=True))
        except RdpaError:
            return CandidateTrial()

    def try_case(self, case: Case, solver: Solver) -> CandidateTrial:
        step_cache = StepCache(case, solver)
        try:
            sides = tuple(Evaluation(step_cache, chooser.at(case.time)) for chooser in self._choosers)
            return CandidateTrial(price_moves(*map(result_of, sides)), sides, self._outputs)
        except RdpaError:
            return CandidateTrial()

    def times(self) -> list[datetime]:
        """Lists the times to try: the newest revision's start, then each side of a parameter's changes."""
        starts = (
            side.library.revisions[name].effective for side in self._rulesets for name in side.revisions
        )
        dated = (node.dated for side in self._rulesets for node in side.composition.nodes.values())
        changes = sorted({start for values in dated for start, _ in values if start})
        days_before = [change - timedelta(days=1) for change in changes]
        times = dict.fromkeys([*self._pinned, *sorted(filter(None, starts))[-1:], *changes, *days_before])
        today = central(datetime.now(UTC)).replace(minute=0, second=0, microsecond=0)
        return list(filter(self._gives_same_rulesets, times)) or [today]

    def _gives_same_rulesets(self, time: datetime) -> bool:
        try:
            pairs = [
                (chooser.at(time), side) for chooser, side in zip(self._choosers, self._rulesets, strict=True)
            ]
        except RdpaError:
            return False
        if self._pinned:
            return all(then.digest == side.digest for then, side in pairs)
        return all(then.revisions == side.revisions for then, side in pairs)
