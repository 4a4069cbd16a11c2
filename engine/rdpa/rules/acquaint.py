"""Lets rules that are set side by side know of each other's drafts."""

from collections.abc import Sequence
from dataclasses import replace

from rdpa.rules.revision import DATED_PARAMETERS
from rdpa.rules.spec import Spec


def knowing(spec: Spec, others: Sequence[Spec]) -> Spec:
    """The same rules, but what only another's draft adds, such as a kind, gets a note and no refusal."""
    own = spec.library.revisions
    # Two versions of a draft share an id, and the other one must not displace this one.
    drafts = [
        replace(each, id=each.document.file) if each.id in own else each
        for other in others
        for each in other.library.revisions.values()
        if own.get(each.id) is not each and each.status != DATED_PARAMETERS
    ]
    return replace(spec, library=spec.library.with_revisions(*drafts)) if drafts else spec
