"""Lets rules that are set side by side know of each other's drafts."""

from collections.abc import Sequence
from dataclasses import replace

from rdpa.rules.revision import DATED_PARAMETERS
from rdpa.rules.ruleset import Ruleset
from rdpa.rules.spec import Spec


def acquainted(rulesets: Sequence[Ruleset]) -> list[Ruleset]:
    specs = [ruleset.chosen_by for ruleset in rulesets]
    return [replace(ruleset, chosen_by=knowing(ruleset.chosen_by, specs)) for ruleset in rulesets]


def knowing(spec: Spec, others: Sequence[Spec]) -> Spec:
    """The same rules, but a kind that only another's draft adds is left out with a note, not refused."""
    own = spec.library.revisions
    # Two versions of a draft share an id, and the other one must not displace this one.
    drafts = [
        replace(each, id=each.document.file) if each.id in own else each
        for other in others
        for each in other.library.revisions.values()
        if own.get(each.id) is not each and each.status != DATED_PARAMETERS
    ]
    return replace(spec, library=spec.library.with_revisions(*drafts)) if drafts else spec
