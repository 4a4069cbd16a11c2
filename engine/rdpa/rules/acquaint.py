"""Lets rules that are set side by side know of each other's drafts."""

from collections.abc import Sequence
from dataclasses import replace

from rdpa.rules.revision import Revision
from rdpa.rules.spec import Spec


def knowing(spec: Spec, others: Sequence[Spec]) -> Spec:
    """The same rules, but what only another's draft adds, such as a kind, gets a note and no refusal."""
    own = spec.library.revisions
    theirs = (each for other in others for each in other.library.revisions.values())
    drafts: dict[str, Revision] = {}
    for each in dict.fromkeys(each for each in theirs if own.get(each.id) is not each):
        # Versions of a draft share an id, and none may displace another. Nor may another's parameters apply.
        name = each.document.file if each.id in own or each.id in drafts else each.id
        drafts[name] = replace(each, id=name, status="draft")
    return replace(spec, library=spec.library.with_revisions(*drafts.values())) if drafts else spec
