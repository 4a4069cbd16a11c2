"""The parts of a review: its findings, readings, examples, price effects, witness and backcast."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rdpa.authoring.check.finding import Finding
from rdpa.authoring.check.run import check_revision
from rdpa.authoring.consolidated import consolidated_nodes, node_dict
from rdpa.authoring.diff.price_effects import (
    CachedCases,
    CaseEffect,
    PriceMove,
    effects_on,
    embedded_cases,
    price_moves,
    shipped_cases,
)
from rdpa.authoring.examples.run import ExampleRun, run_examples
from rdpa.authoring.examples.worked import WorkedExample, worked_examples
from rdpa.authoring.review.subject import RevisionUnderReview
from rdpa.authoring.witness.search import WitnessSearch, find_witness
from rdpa.common.times import from_seconds
from rdpa.dispatch.solver import Solver
from rdpa.rules.node import Node
from rdpa.rules.ruleset import RuleChooser

if TYPE_CHECKING:
    from rdpa.authoring.review.backcast import Backcast


@dataclass(frozen=True)
class ReadingEffects:
    """A reading, and what switching it from its default does to each case."""

    reading: Node
    default: bool
    effects: tuple[CaseEffect, ...]

    def to_dict(self) -> dict[str, Any]:
        moved = [effect.to_dict() for effect in self.effects if effect.moves]
        return {**node_dict(self.reading), "effects": moved}


@dataclass(frozen=True)
class ReviewParts(RevisionUnderReview):
    """Works out each part when it is first read, and keeps it."""

    inputs: Mapping[str, str]  # given to the shipped cases
    study: Path | None  # the folder of a replay to take the backcast from
    rules_dirs: Sequence[Path]

    @cached_property
    def findings(self) -> list[Finding]:
        library = self.diff.after.library
        return [finding for revision in self.revisions for finding in check_revision(library, revision)]

    @cached_property
    def examples(self) -> list[ExampleRun]:
        library = self.diff.after.library
        return [run_examples(library, revision) for revision in self.revisions if not revision.is_bundle]

    @cached_property
    def worked_examples(self) -> list[WorkedExample]:
        library = self.diff.after.library
        by_run = (worked_examples(library, library.revisions[run.revision], run) for run in self.examples)
        return [example for examples in by_run for example in examples]

    def series_moves(self) -> Iterator[tuple[WorkedExample, datetime, PriceMove]]:
        """Yields how the revision moves prices and outputs at each time that a series expects something."""
        for worked in self.worked_examples:
            for time, before in worked.moments_before.items():
                moves = price_moves(before.result, worked.tested.moments[time].result)
                yield from ((worked, from_seconds(time), move) for move in moves)

    @property
    def real_case_files(self) -> list[str]:
        """The examples' cases that may hold ERCOT's own data. All other cases are synthetic."""
        return list(dict.fromkeys(filter(None, (example.real_case_file for example in self.worked_examples))))

    @cached_property
    def effects(self) -> tuple[CaseEffect, ...]:
        return effects_on(self._cases, RuleChooser(self.diff.before.chosen_by), self._revised_rules)

    @cached_property
    def readings(self) -> list[ReadingEffects]:
        """Every reading of the revised rules, with those of the revision itself first."""
        readings = [node for node in consolidated_nodes(self.diff.after) if node.section == "readings"]
        readings.sort(key=lambda node: node.revision not in self.ids)
        return list(map(self._reading_effects, readings))

    @cached_property
    def search(self) -> WitnessSearch:
        return find_witness(self.diff)

    @cached_property
    def backcast(self) -> "Backcast | None":
        if self.study is None:
            return None
        from rdpa.authoring.review.backcast import backcast_of  # Polars is slow to import

        return backcast_of(self.study, self, self.rules_dirs)

    @cached_property
    def _revised_rules(self) -> RuleChooser:
        return RuleChooser(self.diff.after.chosen_by)

    @cached_property
    def _cases(self) -> CachedCases:
        solver = Solver(fast=True)
        return shipped_cases(solver, self.inputs) | embedded_cases(self.revisions, solver)

    def _reading_effects(self, reading: Node) -> ReadingEffects:
        default, rules = bool(reading.formulas["value"].value), self._revised_rules
        owner = rules.spec.library.revisions[reading.revision]
        cases = embedded_cases([owner], Solver(fast=True), reading.name) | self._cases
        switched = RuleChooser(rules.spec, {reading.name: not default})
        return ReadingEffects(reading, default, effects_on(cases, rules, switched))
