"""Gathers what `rdpa review` reports: the diff, findings, readings, examples, price effects and witness."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from rdpa.authoring.check.finding import Finding
from rdpa.authoring.check.run import check_revision
from rdpa.authoring.consolidated import consolidated_nodes, node_dict
from rdpa.authoring.diff.changes import RulesDiff, diff_rules
from rdpa.authoring.diff.price_effects import (
    CachedCases,
    CaseEffect,
    effects_on,
    embedded_cases,
    shipped_cases,
)
from rdpa.authoring.examples.run import ExampleRun, run_examples
from rdpa.authoring.examples.worked import WorkedExample, worked_examples
from rdpa.authoring.lineage import lineage
from rdpa.authoring.witness.search import WitnessSearch, find_witness
from rdpa.common.errors import RdpaError
from rdpa.common.text import command_line
from rdpa.dispatch.solver import Solver
from rdpa.rules.files.library import Folders
from rdpa.rules.files.revision import Revision
from rdpa.rules.node import Node
from rdpa.rules.ruleset import RuleChooser, Ruleset, choose_rules
from rdpa.rules.spec import IN_FORCE, Spec


@dataclass(frozen=True)
class ReadingEffects:
    """A reading, and what switching it from its default does to each case."""

    reading: Node
    default: bool
    effects: tuple[CaseEffect, ...]

    def to_dict(self) -> dict[str, Any]:
        return {**node_dict(self.reading), "effects": [each.to_dict() for each in self.effects if each.moves]}


@dataclass(frozen=True)
class RevisionUnderReview:
    """What is under review, and how it differs from its base."""

    revisions: tuple[Revision, ...]
    diff: RulesDiff


@dataclass(frozen=True)
class Review(RevisionUnderReview):
    findings: tuple[Finding, ...]
    readings: tuple[ReadingEffects, ...]
    examples: tuple[ExampleRun, ...]
    worked_examples: tuple[WorkedExample, ...]
    effects: tuple[CaseEffect, ...]
    search: WitnessSearch
    inputs: Mapping[str, str]  # given to the shipped cases

    @property
    def real_case_files(self) -> list[str]:
        """The examples' cases that may hold ERCOT's own data. All other cases are synthetic."""
        return list(dict.fromkeys(filter(None, (each.real_case_file for each in self.worked_examples))))

    def to_dict(self) -> dict[str, Any]:
        witness = self.search.witness
        return {
            **self.diff.to_dict(),
            "revisions": [revision.id for revision in self.revisions],
            "findings": [finding.to_dict() for finding in self.findings],
            "readings": [each.to_dict() for each in self.readings],
            "examples": [run.to_dict() for run in self.examples],
            "effects": [effect.to_dict() for effect in self.effects],
            "witness": {**self.search.to_dict(), "case": witness and witness.text},
        }


def subject_of(spec: str, rules_dir: Folders = None) -> RevisionUnderReview:
    """What follows a '+' against what precedes it, or else a revision against what it extends."""
    after = choose_rules(spec, None, rules_dir)
    ruleset, library = after.at(), after.spec.library
    base_spec = choose_rules(_base_spec(ruleset), None, rules_dir).spec
    base = RuleChooser(replace(base_spec, pinned=after.spec.pinned)).at()
    own = {*ruleset.revisions} - {*base.revisions} | {*after.spec.on_top}
    return RevisionUnderReview(library.in_order(own), diff_rules(base, ruleset))


def review_of(subject: RevisionUnderReview, inputs: Mapping[str, str]) -> Review:
    revisions, diff, solver = subject.revisions, subject.diff, Solver(fast=True)
    after, library = RuleChooser(diff.after.chosen_by), diff.after.library
    cases = shipped_cases(solver, inputs) | embedded_cases(revisions, solver)
    readings = [node for node in consolidated_nodes(diff.after) if node.section == "readings"]
    readings.sort(key=lambda node: library.revisions[node.revision] not in revisions)
    runs = {revision: run_examples(library, revision) for revision in revisions if not revision.includes}
    return Review(
        revisions,
        diff,
        tuple(finding for revision in revisions for finding in check_revision(library, revision)),
        tuple(_reading_effects(node, after, cases) for node in readings),
        tuple(runs.values()),
        tuple(each for revision, run in runs.items() for each in worked_examples(library, revision, run)),
        effects_on(cases, RuleChooser(diff.before.chosen_by), after),
        find_witness(diff),
        inputs,
    )


def _base_spec(ruleset: Ruleset) -> str:
    """The rules to review against, as a SPEC so that the review can name them."""
    spec = ruleset.chosen_by
    if spec.on_top and spec.base:
        return _spec_term(spec, spec.base)
    if spec.on_top:
        return spec.pinned.isoformat() if spec.pinned else IN_FORCE
    newest = spec.library.revisions[spec.base or ruleset.revisions[-1]]
    if not newest.extends:
        show, on_another = command_line("rdpa", "show", spec.text), command_line(f"BASE+{spec.text}")
        hint = f"`{show}` prints it. To review it on other rules, write {on_another}."
        raise RdpaError(f"{newest.id} extends nothing, so there is no base to review it against.", hint)
    first, *others = newest.extends
    further = {r.id for r in lineage(spec.library, others)} - {r.id for r in lineage(spec.library, [first])}
    return "+".join(_spec_term(spec, each) for each in (first, *sorted(further)))


def _spec_term(spec: Spec, name: str) -> str:
    """How a SPEC names the revision: by its id, or by its file if it was given as a file."""
    revision = spec.library.revisions[name]
    return name if spec.on_file.revisions.get(name) is revision else revision.document.file


def _reading_effects(reading: Node, rules: RuleChooser, cases: CachedCases) -> ReadingEffects:
    default = bool(reading.formulas["value"].value)
    owner = rules.spec.library.revisions[reading.revision]
    cases = embedded_cases([owner], Solver(fast=True), reading.name) | cases
    switched = RuleChooser(rules.spec, {reading.name: not default})
    return ReadingEffects(reading, default, effects_on(cases, rules, switched))
