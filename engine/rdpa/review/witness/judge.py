"""Prices a sketch under both rulesets, and says how near it comes to being a witness."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from rdpa.case.model import Case
from rdpa.common.errors import RdpaError
from rdpa.common.times import central
from rdpa.dispatch.solver import Solver
from rdpa.pricing.cells import cells_of, differing, is_idle
from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.result import result_of
from rdpa.review.diff import RulesDiff
from rdpa.review.gaps import Gap, gaps_between
from rdpa.review.witness.sketch import Sketch, case_from
from rdpa.rules.ruleset import RuleChooser

BEST = (True, 1.0)  # an adder or a price that moves by a dollar


@dataclass(frozen=True)
class Verdict:
    gaps: tuple[Gap, ...] = ()
    sides: tuple[Evaluation, ...] = ()  # none where either refused the case

    @property
    def merit(self) -> tuple[bool, float]:
        return max(((not gap.is_lmp, min(gap.size, BEST[1])) for gap in self.gaps), default=(False, 0.0))

    def spread(self) -> int:
        """How many steps the changes reached on this case, short of a price."""
        if not self.sides:
            return 0
        old, new = self.sides
        shared = old.program.steps.keys() & new.program.steps.keys()
        parted = sum(
            bool(differing(cells_of(old, name), cells_of(new, name)))
            for name in old.needed() & new.needed()
            if old.program.steps[name].key != new.program.steps[name].key
        )
        at_work = sum(not is_idle(side, name) for side in self.sides for name in side.needed() - shared)
        one_works_more = bool((old.needed() ^ new.needed()) & shared)
        return parted + at_work + one_works_more


class Judge:
    def __init__(self, diff: RulesDiff) -> None:
        self._rulesets = diff.before, diff.after
        self._choosers = [RuleChooser(side.chosen_by, side.overrides) for side in self._rulesets]
        self._pinned = [side.chosen_by.pinned for side in self._rulesets[::-1] if side.chosen_by.pinned]

    def of_sketch(self, sketch: Sketch, time: datetime) -> Verdict:
        try:
            return self.of_case(case_from(sketch, time), Solver(fast=True))
        except RdpaError:
            return Verdict()

    def of_case(self, case: Case, solver: Solver) -> Verdict:
        work = CaseWork(case, solver)
        try:
            sides = tuple(Evaluation(work, chooser.at(case.time)) for chooser in self._choosers)
            return Verdict(gaps_between(*map(result_of, sides)), sides)
        except RdpaError:
            return Verdict()

    def times(self) -> list[datetime]:
        """First the newest revision's start; then each side of every date on which a parameter changes."""
        starts = (
            side.library.revisions[each].effective for side in self._rulesets for each in side.revisions
        )
        dated = (node.dated for side in self._rulesets for node in side.composition.nodes.values())
        turns = sorted({start for values in dated for start, _ in values if start})
        eves = [each - timedelta(days=1) for each in turns]
        candidates = dict.fromkeys([*self._pinned, *sorted(filter(None, starts))[-1:], *turns, *eves])
        today = central(datetime.now(UTC)).replace(minute=0, second=0, microsecond=0)
        return list(filter(self._has_the_rules_compared, candidates)) or [today]

    def _has_the_rules_compared(self, time: datetime) -> bool:
        try:
            pairs = [
                (chooser.at(time), side) for chooser, side in zip(self._choosers, self._rulesets, strict=True)
            ]
        except RdpaError:
            return False
        if self._pinned:
            return all(then.digest == side.digest for then, side in pairs)
        return all(then.revisions == side.revisions for then, side in pairs)
