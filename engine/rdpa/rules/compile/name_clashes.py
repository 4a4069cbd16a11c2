"""Lets a user's node keep its name when a built-in node added after the first release has that name too.

The built-in node is renamed, and the built-in revisions go on reading it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from rdpa.common.notes import Note
from rdpa.rules.files.revision import Change, Patch, Revision
from rdpa.rules.first_release import first_release_names
from rdpa.rules.node import Node

_SUFFIX = "_built_in"
_NAMING_KEYS = ("joins", "like", "counts_toward", "if_changed")


def patches_without_clashes(revisions: Sequence[Revision]) -> list[Patch]:
    ours, theirs = set[str](), set[str]()
    for revision in revisions:
        added = (change.name for change in revision.patch.changes if change.verb == "add")
        (ours if revision.is_built_in else theirs).update(added)
    renamed = {}
    for name in sorted(ours & theirs - first_release_names()):  # adding one of those was always a fault
        renamed[name] = name + _SUFFIX
        while renamed[name] in theirs:
            renamed[name] += _SUFFIX
    return [
        _renamed(each.patch, renamed) if renamed and each.is_built_in else each.patch for each in revisions
    ]


def _renamed(patch: Patch, names: Mapping[str, str]) -> Patch:
    def change(old: Change) -> Change:
        return replace(
            old, name=names.get(old.name, old.name), node=old.node and _renamed_node(old.node, names)
        )

    renumbered = {names.get(name, name): cite for name, cite in patch.renumbered.items()}
    return replace(patch, changes=tuple(map(change, patch.changes)), renumbered=renumbered)


def _renamed_node(node: Node, names: Mapping[str, str]) -> Node:
    def new(written: Any) -> Any:
        return names.get(written, written) if isinstance(written, str) else [new(each) for each in written]

    settings = {key: new(value) if key in _NAMING_KEYS else value for key, value in node.settings.items()}
    return replace(
        node,
        name=new(node.name),
        former_name=node.name if node.name in names else "",
        aliases=names,
        only_with=new(node.only_with),
        settings=MappingProxyType(settings),
    )


def built_in_names(nodes: Mapping[str, Node]) -> dict[str, str]:
    """The name that each renamed node had, and the one that it has now."""
    return {node.former_name: name for name, node in nodes.items() if node.former_name}


def clash_notes(nodes: Mapping[str, Node]) -> list[Note]:
    return [
        Note(
            "name-clash",
            f"{nodes[old].revision} adds '{old}', which is now a name in the built-in rules too. Both are "
            f"kept apart, and the built-in one is called '{new}' here. To change that one, put yours under "
            "`replace`.",
            nodes=(old, new),
        )
        for old, new in built_in_names(nodes).items()
        if old in nodes
    ]
