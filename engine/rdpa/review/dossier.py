"""All that a review says of a revision, before it is laid out."""

from dataclasses import dataclass, replace
from typing import Any

from rdpa.common.errors import RdpaError
from rdpa.common.text import command_line
from rdpa.dispatch.solver import Solver
from rdpa.review.check import check_revision
from rdpa.review.consolidated import consolidated, node_dict
from rdpa.review.diff import RulesDiff, diff_rules
from rdpa.review.effects import Cases, Effect, effects_on, embedded_cases, shipped_cases
from rdpa.review.examples import ExampleRun, run_examples
from rdpa.review.finding import Finding
from rdpa.review.witness.search import Search, find_witness
from rdpa.rules.library import Folders
from rdpa.rules.node import Node
from rdpa.rules.revision import Revision
from rdpa.rules.ruleset import RuleChooser, Ruleset, choose
from rdpa.rules.spec import IN_FORCE, Spec


@dataclass(frozen=True)
class Switch:
    """A reading, and what the other side of it does."""

    reading: Node
    default: bool
    effects: tuple[Effect, ...]


@dataclass(frozen=True)
class Dossier:
    revisions: tuple[Revision, ...]  # those under review
    diff: RulesDiff
    findings: tuple[Finding, ...]
    switches: tuple[Switch, ...]
    examples: tuple[ExampleRun, ...]
    effects: tuple[Effect, ...]
    search: Search

    def to_dict(self) -> dict[str, Any]:
        witness = self.search.witness
        return {
            **self.diff.to_dict(),
            "revisions": [revision.id for revision in self.revisions],
            "findings": [finding.to_dict() for finding in self.findings],
            "readings": [
                {
                    **node_dict(each.reading),
                    "effects": [effect.to_dict() for effect in each.effects if effect.gaps],
                }
                for each in self.switches
            ],
            "examples": [run.to_dict() for run in self.examples],
            "effects": [effect.to_dict() for effect in self.effects],
            "witness": {**self.search.to_dict(), "case": witness and witness.text},
        }


def dossier_of(spec: str, rules_dir: Folders = None) -> Dossier:
    """Reviews what follows a '+' against what precedes it, or else a revision against what it extends."""
    after = choose(spec, None, rules_dir)
    ruleset, library = after.at(), after.spec.library
    base_spec = choose(_base_of(ruleset), None, rules_dir).spec
    base = RuleChooser(replace(base_spec, pinned=after.spec.pinned)).at()
    own = {*ruleset.revisions} - {*base.revisions} | {*after.spec.on_top}
    revisions = library.in_order(own)
    diff, solver = diff_rules(base, ruleset), Solver(fast=True)
    cases = shipped_cases(solver) | embedded_cases(revisions, solver)
    readings = [node for node in consolidated(ruleset) if node.section == "readings"]
    return Dossier(
        revisions,
        diff,
        tuple(finding for revision in revisions for finding in check_revision(library, revision)),
        tuple(
            _switch(node, after, cases)
            for node in sorted(readings, key=lambda node: node.revision not in own)
        ),
        tuple(run_examples(library, revision) for revision in revisions if not revision.includes),
        effects_on(cases, RuleChooser(diff.before.chosen_by), after),
        find_witness(diff),
    )


def _base_of(ruleset: Ruleset) -> str:
    """As a SPEC, so that the review can name it."""
    spec = ruleset.chosen_by
    if spec.on_top:
        return _term(spec, spec.base) if spec.base else spec.pinned.isoformat() if spec.pinned else IN_FORCE
    newest = spec.library.revisions[spec.base or ruleset.revisions[-1]]
    if not newest.extends:
        show, on_another = command_line("rdpa", "show", spec.text), command_line(f"BASE+{spec.text}")
        hint = f"`{show}` prints it. To review it on other rules, write {on_another}."
        raise RdpaError(f"{newest.id} extends nothing, so there is no base to review it against.", hint)
    first, *others = newest.extends
    further = {each for other in others for each in (other, *spec.library.ancestors(other))}
    further -= {first, *spec.library.ancestors(first)}
    return "+".join(_term(spec, each) for each in (first, *sorted(further)))


def _term(spec: Spec, name: str) -> str:
    revision = spec.library.revisions[name]
    return name if spec.dated.revisions.get(name) is revision else revision.document.file


def _switch(reading: Node, rules: RuleChooser, cases: Cases) -> Switch:
    default = bool(reading.formulas["value"].value)
    owner = rules.spec.library.revisions[reading.revision]
    cases = embedded_cases([owner], Solver(fast=True), reading.name) | cases
    return Switch(
        reading, default, effects_on(cases, rules, RuleChooser(rules.spec, {reading.name: not default}))
    )
