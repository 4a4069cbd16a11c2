"""The rules that a revision is checked and tested under."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from rdpa.rules.library import Library
from rdpa.rules.node import Node
from rdpa.rules.revision import DATED_PARAMETERS, Revision
from rdpa.rules.ruleset import RuleChooser, Ruleset
from rdpa.rules.spec import Spec


def lineage(library: Library, ids: Iterable[str]) -> tuple[Revision, ...]:
    """Those revisions and all that they extend, in the order that they apply."""
    return library.in_order(each for own in ids for each in (own, *library.ancestors(own)))


def stacked(
    library: Library,
    ids: Iterable[str],
    time: datetime | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Ruleset:
    """Those revisions with all that they extend. Dated parameters alone go on the rules then in force."""
    chosen = [each.id for each in lineage(library, ids) if each.status != DATED_PARAMETERS]
    base = chosen[-1] if chosen else None
    spec = Spec(base or "in-force", library, library, base, None, tuple(chosen), is_under_test=True)
    return RuleChooser(spec, overrides).at(time)


def own_nodes(revision: Revision) -> dict[str, Node]:
    """What it adds or replaces."""
    return {change.name: change.node for change in revision.patch.changes if change.node}
