"""Handles a revision that removes a node which other nodes still read."""

from collections import defaultdict

from rdpa.common.errors import RdpaError
from rdpa.common.wording import listed
from rdpa.rules.files.library import Library
from rdpa.rules.files.releases import is_name_newer
from rdpa.rules.files.revision import Change
from rdpa.rules.node import BROKEN, Node


def settle_removals(
    nodes: dict[str, Node], history: dict[str, list[Change]], library: Library
) -> list[RdpaError]:
    """Returns a fault for each such `remove`, and adds a stand-in to `nodes` so that its readers get none.

    A built-in note that reads what an older draft removes is dropped instead.
    """
    removals = {name: changes[-1] for name, changes in history.items() if name not in nodes}
    readers = defaultdict(list)
    for node in list(nodes.values()) if removals else ():
        removers = {name: removals[name].revision for name in sorted(node.names_read & removals.keys())}
        is_built_in_note = node.operation == "note" and library.revisions[node.revision].is_built_in
        is_newer = any(is_name_newer(node.name, library.revisions[by]) for by in removers.values())
        if is_built_in_note and is_newer:
            del nodes[node.name], history[node.name]
            continue
        for name, remover in removers.items():
            if node.revision in library.ancestors(remover):
                readers[name].append(node.name)
    faults = []
    for name, names in readers.items():
        removal, added = removals[name], next((change.node for change in history[name] if change.node), None)
        if added:
            cause = f"{removal.revision} removes '{name}', which is still read by {listed(names)}."
            hint = f"Remove or replace what reads it too, or keep '{name}' and replace it."
            faults.append(RdpaError(cause, hint, removal.place, "unknown-name")._about(name))
            nodes[name] = Node(name, added.section, BROKEN, removal.revision, removal.place)
    return faults
