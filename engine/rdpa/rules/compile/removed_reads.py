"""The fault for a revision that removes a node which the rules under it still read."""

from collections.abc import Mapping, Sequence

from rdpa.common.errors import RdpaError
from rdpa.common.wording import listed
from rdpa.rules.files.library import Library
from rdpa.rules.files.revision import Change
from rdpa.rules.first_release import first_release_names
from rdpa.rules.node import BROKEN, Node


def stand_ins_for_removed(
    nodes: Mapping[str, Node],
    history: Mapping[str, Sequence[Change]],
    library: Library,
    faults: list[RdpaError],
) -> dict[str, Node]:
    """Records each fault at its `remove`. The stand-ins keep the readers from being blamed as well."""
    removals = {name: changes[-1] for name, changes in history.items() if name not in nodes}
    readers: dict[str, list[str]] = {}
    for node in nodes.values() if removals else ():
        for name in sorted(node.names_read & removals.keys()):
            if node.revision in library.ancestors(removals[name].revision):
                readers.setdefault(name, []).append(node.name)
    stand_ins = {}
    for name, names in readers.items():
        removal, added = removals[name], next((each.node for each in history[name] if each.node), None)
        if added:
            cause = f"{removal.revision} removes '{name}', which is still read by {listed(names)}."
            hint = f"Remove or replace what reads it too, or keep '{name}' and replace it."
            faults.append(RdpaError(cause, hint, removal.place, "unknown-name"))
            stand_ins[name] = Node(name, added.section, BROKEN, removal.revision, removal.place)
    return stand_ins


def notes_left_without_a_node(
    nodes: Mapping[str, Node], history: Mapping[str, Sequence[Change]], library: Library
) -> set[str]:
    """The newer built-in notes that read what a user's revision removes, and so give way to it."""
    removed = {
        name
        for name, changes in history.items()
        if name not in nodes and not library.revisions[changes[-1].revision].is_built_in
    }
    return {
        name
        for name, node in (nodes.items() if removed else ())
        if node.operation == "note"
        and library.revisions[node.revision].is_built_in
        and name not in first_release_names()
        and removed & node.names_read
    }
