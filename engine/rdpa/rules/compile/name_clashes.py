"""Lets a draft's node keep its name when a later release gives a built-in node the same one.

The built-in node is renamed, once, before the revisions are composed. So the draft's names need no
translating in results, `--set`, examples or messages.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from rdpa.common.notes import Note
from rdpa.rules.files.library import Library
from rdpa.rules.files.releases import is_name_newer, is_newer
from rdpa.rules.files.revision import Patch, Revision
from rdpa.rules.formula.tree import Expr
from rdpa.rules.node import Node

_SUFFIX = "_built_in"
_KEYS_THAT_NAME_NODES = ("joins", "like", "if_changed")
# A case names these. If the draft's node is of the same sort, it alone is meant, or MW would count twice.
_NAMED_BY_CASES = ("deployments", "service", "definition")


def patches_without_clashes(
    revisions: Sequence[Revision], library: Library
) -> tuple[list[Patch], list[Note]]:
    """Returns each revision's patch, and a note for each built-in node that had to be renamed."""
    added = [node for revision in revisions for node in revision.patch.added]
    built_in = {node.name: node for node in added if library.revisions[node.revision].is_built_in}
    clashing = [node for node in added if _is_clash(node, built_in.get(node.name), library)]
    own = {node.name: node for node in clashing}
    new_names, taken = {}, {node.name for node in added}
    for name in own:
        new_names[name] = name + _SUFFIX
        while new_names[name] in taken:
            new_names[name] += _SUFFIX
    patches = []
    for revision in revisions:
        # A draft means the built-in node only if it knew of it, and builds on no draft that took the name.
        lineage = library.ancestors(revision.id) | {revision.id}
        kept = {node.name for node in clashing if node.revision in lineage and not revision.is_built_in}
        kept |= {name for name in own if is_name_newer(name, revision)}
        names = {old: new for old, new in new_names.items() if old not in kept}
        patches.append(_renamed(revision.patch, names, own) if names else revision.patch)
    return patches, [_clash_note(own[old], new) for old, new in new_names.items()]


def _is_clash(node: Node, built_in: Node | None, library: Library) -> bool:
    """Is false if the draft's own release could have combined the two, as it would any two nodes."""
    draft = library.revisions[node.revision]
    if built_in is None or draft.is_built_in:
        return False
    newly_meets = is_newer(library.revisions[built_in.revision], draft, node.name)
    return is_name_newer(node.name, draft) or (newly_meets and node.meaning != built_in.meaning)


def _renamed(patch: Patch, names: Mapping[str, str], own: Mapping[str, Node]) -> Patch:
    def new_name(written: Any) -> Any:
        return names.get(written, written) if isinstance(written, str) else list(map(new_name, written))

    def formula(expr: Expr) -> Expr:
        return replace(expr, args=tuple(map(formula, expr.args)), renamed_to=names.get(expr.node_name, ""))

    def renamed(node: Node) -> Node:
        is_same_sort = node.name in own and own[node.name].operation == node.operation
        is_superseded = is_same_sort and node.operation in _NAMED_BY_CASES
        naming = {key: new_name(node.settings[key]) for key in _KEYS_THAT_NAME_NODES if key in node.settings}
        return replace(
            node,
            name=new_name(node.name),
            former_name=node.name if node.name in names and not is_superseded else "",
            formulas=MappingProxyType({slot: formula(expr) for slot, expr in node.formulas.items()}),
            only_with=new_name(node.only_with),
            settings=MappingProxyType({**node.settings, **naming}),
        )

    changes = [
        replace(change, name=new_name(change.name), node=change.node and renamed(change.node))
        for change in patch.changes
    ]
    renumbered = {new_name(name): cite for name, cite in patch.renumbered.items()}
    return replace(patch, changes=tuple(changes), renumbered=renumbered)


def _clash_note(own: Node, new_name: str) -> Note:
    text = (
        f"Your draft {own.revision} adds `{own.name}`, and the built-in rules now have a node of that name "
        f"too. Both are kept, and the built-in one is called `{new_name}` here. "
        "If you meant to change that one, put yours under `replace`."
    )
    return Note("name-clash", text, nodes=(own.name, new_name))


def built_in_names(nodes: Mapping[str, Node]) -> dict[str, str]:
    """Maps the name that each renamed node had to the one that it has now."""
    return {node.former_name: name for name, node in nodes.items() if node.former_name}
