"""Finds the revisions that a SPEC puts under review, and the base to review them against."""

from dataclasses import dataclass, replace

from rdpa.authoring.diff.changes import RulesDiff, diff_rules
from rdpa.authoring.lineage import lineage
from rdpa.common.errors import RdpaError
from rdpa.common.text import command_line
from rdpa.rules.files.library import Folders
from rdpa.rules.files.revision import Revision
from rdpa.rules.ruleset import RuleChooser, Ruleset, choose_rules
from rdpa.rules.spec import IN_FORCE, Spec


@dataclass(frozen=True)
class RevisionUnderReview:
    """What is under review, and how it differs from its base."""

    revisions: tuple[Revision, ...]
    diff: RulesDiff

    @property
    def ids(self) -> set[str]:
        return {revision.id for revision in self.revisions}


def subject_of(spec: str, rules_dir: Folders = None) -> RevisionUnderReview:
    """Sets what follows a '+' against what precedes it, or else a revision against what it extends."""
    after = choose_rules(spec, None, rules_dir)
    ruleset, library = after.at(), after.spec.library
    base_spec = choose_rules(_base_spec(ruleset), None, rules_dir).spec
    base = RuleChooser(replace(base_spec, pinned=after.spec.pinned)).at()
    own = {*ruleset.revisions} - {*base.revisions} | {*after.spec.on_top}
    return RevisionUnderReview(library.in_order(own), diff_rules(base, ruleset))


def _base_spec(ruleset: Ruleset) -> str:
    """Chooses the rules to review against, as a SPEC so that the review can name them."""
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
    further = {*lineage(spec.library, others)} - {*lineage(spec.library, [first])}
    names = (first, *sorted(revision.id for revision in further))
    return "+".join(_spec_term(spec, name) for name in names)


def _spec_term(spec: Spec, name: str) -> str:
    """Names the revision for a SPEC: by its id, or by its path if it was given as a file."""
    revision = spec.library.revisions[name]
    return name if spec.on_file.revisions.get(name) is revision else revision.document.file
