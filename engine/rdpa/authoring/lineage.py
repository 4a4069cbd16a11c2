"""A revision together with all that it extends: the rules that it is checked and tested under."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from rdpa.common.errors import RdpaError
from rdpa.rules.faults import recording
from rdpa.rules.files.library import Library
from rdpa.rules.files.revision import DATED_PARAMETERS, Revision
from rdpa.rules.node import Node
from rdpa.rules.ruleset import RuleChooser, Ruleset
from rdpa.rules.spec import Spec


def lineage(library: Library, ids: Iterable[str]) -> tuple[Revision, ...]:
    """Lists the revisions `ids` and all that they extend, in the order that they apply."""
    return library.in_order(name for own in ids for name in (own, *library.ancestors(own)))


def compile_lineage(
    library: Library,
    ids: Iterable[str],
    time: datetime | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Ruleset:
    """Compiles `ids` with all that they extend. A file of dated parameters goes on the rules in force."""
    chosen = [revision.id for revision in lineage(library, ids) if revision.status != DATED_PARAMETERS]
    base = chosen[-1] if chosen else None
    name = base or "in-force"
    spec = Spec(name, library, library, base, None, tuple(chosen), name, is_under_test=True)
    return RuleChooser(spec, overrides).at(time)


def compile_faults(library: Library, ids: Iterable[str], time: datetime | None = None) -> list[RdpaError]:
    """Lists what keeps `ids`, with all that they extend, from compiling."""
    faults: list[RdpaError] = []
    with recording(faults):
        compile_lineage(library, ids, time)
    return faults


def own_nodes(revision: Revision) -> dict[str, Node]:
    """Gives the nodes that the revision itself adds or replaces, by name."""
    return {change.name: change.node for change in revision.patch.changes if change.node}
