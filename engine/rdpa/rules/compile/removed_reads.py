"""Handles a revision that removes a node which other nodes still read."""

from collections.abc import Mapping, Sequence

from rdpa.common.errors import RdpaError
from rdpa.common.wording import listed
from rdpa.rules.files.library import Library
from rdpa.rules.files.releases import is_name_newer
from rdpa.rules.files.revision import Change
from rdpa.rules.node import BROKEN, Node


def stand_ins_for_removed(
    nodes: Mapping[str, Node],
    history: Mapping[str, Sequence[Change]],
    library: Library,
    faults: list[RdpaError],
) -> dict[str, Node]:
    """Records a fault at each such `remove`, and returns stand-ins so that its readers get none."""
    removals = {name: changes[-1] for name, changes in history.items() if name not in nodes}
    readers: dict[str, list[str]] = {}
    for node in nodes.values() if removals else ():
        for name in sorted(node.names_read & removals.keys()):
            if node.revision in library.ancestors(removals[name].revision):
                readers.setdefault(name, []).append(node.name)
    stand_ins = {}
    for name, names in readers.items():
        removal, added = removals[name], next((change.node for change in history[name] if change.node), None)
        if added:
            cause = f"{removal.revision} removes '{name}', which is still read by {listed(names)}."
            hint = f"Remove or replace what reads it too, or keep '{name}' and replace it."
            faults.append(RdpaError(cause, hint, removal.place, "unknown-name")._about(name))
            stand_ins[name] = Node(name, added.section, BROKEN, removal.revision, removal.place)
    return stand_ins


def notes_left_without_a_node(
    nodes: Mapping[str, Node], history: Mapping[str, Sequence[Change]], library: Library
) -> set[str]:
    """Finds the built-in notes that read a node which an older draft removes. They give way to the draft."""
    removers = {name: library.revisions[history[name][-1].revision] for name in history.keys() - nodes.keys()}
    notes = (node for node in nodes.values() if node.operation == "note")
    return {
        note.name
        for note in notes
        for name in note.names_read & removers.keys()
        if library.revisions[note.revision].is_built_in and is_name_newer(note.name, removers[name])
    }
