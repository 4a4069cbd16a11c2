"""Applies revisions as patches. If two change one node, `extends` decides which wins; order never does."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from rdpa.common.errors import RdpaError, did_you_mean, suggest
from rdpa.common.notes import Note
from rdpa.common.wording import listed, rules_name
from rdpa.rules.compile.name_clashes import patches_without_clashes
from rdpa.rules.compile.removed_reads import settle_removals
from rdpa.rules.files.library import Library
from rdpa.rules.files.releases import is_newer
from rdpa.rules.files.revision import Change, Revision
from rdpa.rules.formula.names import RESERVED
from rdpa.rules.node import BROKEN, Node

# These keys share a mapping with the services' names, so no service may take them.
_NOT_SERVICES = {"energy": "energy in a result's adders and prices", "mw": "the size of a block of offers"}


@dataclass(frozen=True)
class Composition:
    nodes: Mapping[str, Node]  # in the order that they were first added
    history: Mapping[str, tuple[Change, ...]]  # by node
    faults: tuple[RdpaError, ...]
    notes: tuple[Note, ...]


@lru_cache(maxsize=256)  # a replay asks for every period of each of its SPECs
def compose(revisions: tuple[Revision, ...], library: Library) -> Composition:
    """Applies the revisions, which must be in the order that `Library.in_order` gives."""
    revisions = _those_that_fit(revisions)
    patches, notes = patches_without_clashes(revisions, library)
    faults = [fault for patch in patches for fault in patch.faults]
    all_changes = [change for patch in patches for change in patch.changes]
    added = {change.name for change in all_changes if change.verb == "add"}
    history: dict[str, list[Change]] = defaultdict(list)
    for change in all_changes:
        needed = change.node.only_with if change.node else ""
        if not needed or needed in added:
            history[change.name].append(change)
        faults += _unknown_names(change, added, library)
    nodes = {}
    undone: dict[tuple[str, str], list[str]] = defaultdict(list)  # by the winner and the one that gave way
    for name, changes in history.items():
        try:
            _refuse_bad_changes(changes, added, library)
            winner = _winning_change(changes, library)
            node = winner.node and _still_an_amount(winner.node, changes)
            for change in (change for change in changes if _is_overridden_by(change, winner, library)):
                undone[winner.revision, change.revision].append(name)
        except RdpaError as fault:
            faults.append(fault._about(name))
            node = next((replace(c.node, operation=BROKEN, formulas={}) for c in changes if c.node), None)
        if node:
            nodes[name] = node
    faults += settle_removals(nodes, history, library)
    for revision, patch in zip(revisions, patches, strict=True):
        for name, cite in patch.renumbered.items():
            if name in nodes and nodes[name].revision in library.ancestors(revision.id):
                nodes[name] = replace(nodes[name], cite=cite)
    notes += (
        _overridden_note(library.revisions[used], lost, names) for (used, lost), names in undone.items()
    )
    changes_by_node = {name: tuple(changes) for name, changes in history.items()}
    return Composition(nodes, changes_by_node, tuple(faults), tuple(notes))


def _still_an_amount(node: Node, changes: Sequence[Change]) -> Node:
    """Keeps a replaced amount among who pays, or its column would read 0."""
    word = next(
        (own.node.settings["amount"] for own in changes if own.node and "amount" in own.node.settings), ""
    )
    if not word or "amount" in node.settings:
        return node
    reported = {"report": True} if node.names_read else {}  # a mere number has no parties to list
    return replace(node, settings={**reported, **node.settings}, former_amount=word)


def _those_that_fit(revisions: tuple[Revision, ...]) -> tuple[Revision, ...]:
    """Leaves out each file whose `only_with` or `only_without` does not hold of the other files' nodes."""
    names = set[str]()
    for revision in (revision for revision in revisions if not revision.is_conditional):
        for change in revision.patch.changes:
            (names.discard if change.verb == "remove" else names.add)(change.name)
    return tuple(revision for revision in revisions if revision.fits(names))


def _overridden_note(used: Revision, lost: str, names: Sequence[str]) -> Note:
    verb = "change" if set(names) & set(used.document.data.get("remove", ())) else "replace"
    both = f"and {rules_name(lost)} both {verb} {listed([f'`{name}`' for name in names])}."
    is_lost = f"so {rules_name(lost)}'s change is lost."
    if used.is_built_in:
        text = (
            f"{rules_name(used.id)} {both} The first is used, {is_lost} "
            "To keep both, write a draft that extends both and merges the two."
        )
    else:
        text = (
            f"Your draft {used.id} {both} Yours is used, {is_lost} Add `extends: {lost}` and merge the two."
        )
    return Note("change-overridden", text, nodes=tuple(names), rules=(used.id, lost))


def _unknown_names(change: Change, added: set[str], library: Library) -> Iterator[RdpaError]:
    if not change.node:
        return
    named = {"only_with": [change.node.only_with], "if_changed": change.node.settings.get("if_changed", ())}
    for key, names in named.items():
        for name in names:
            if name and name not in library.node_names and name not in added:
                cause = f"No revision has the '{name}' that `{key}` names."
                yield RdpaError(cause, suggest(name, added), change.place, "unknown-name")


def _refuse_bad_changes(changes: Sequence[Change], added: set[str], library: Library) -> None:
    name = changes[0].name
    if name in RESERVED:
        cause = f"'{name}' is a name that every formula already has, such as a field of the case."
        raise RdpaError(cause, "Choose another name.", changes[0].place, "duplicate-name")
    if name in _NOT_SERVICES and any(change.node and change.node.section == "services" for change in changes):
        cause = f"A service cannot be named '{name}', which stands for {_NOT_SERVICES[name]}."
        raise RdpaError(cause, "Choose another name.", changes[0].place, "duplicate-name")
    if name not in added:
        raise _no_such_node(changes[0], added, library)
    section = next(change.node.section for change in changes if change.verb == "add" and change.node)
    for index, change in enumerate(changes):
        inherited = library.ancestors(change.revision) | {change.revision}
        before = next((other for other in reversed(changes[:index]) if other.revision in inherited), None)
        if before and before.revision == change.revision:
            cause = f"'{name}' is also changed at {before.place}."
            raise RdpaError(cause, "Keep one of the two.", change.place, "duplicate-name")
        if change.verb == "add" and before and before.node:
            cause = f"'{name}' already exists, at {before.place}."
            hint = "To change it, put it under `replace`; or choose another name."
            raise RdpaError(cause, hint, change.place, "duplicate-name")
        if change.verb == "replace" and change.node and change.node.section != section:
            cause = f"'{name}' is under `{section}` in the rules, but under `{change.node.section}` here."
            raise RdpaError(cause, f"Put it under `{section}`.", change.place, "unknown-node")


def _no_such_node(change: Change, added: set[str], library: Library) -> RdpaError:
    cause = (
        f"{change.revision} {change.verb}s '{change.name}', but the rules that it changes have no such node."
    )
    if owner := library.first_to_add(change.name):
        hint = f"It comes with {owner}: use a base that has that revision."
        if library.revisions[owner].is_conditional:
            hint = f"It comes with {owner}, which does not fit this base. To skip it here, add `only_with`."
    elif change.verb == "remove":
        hint = did_you_mean(change.name, added) or "`rdpa show` lists the names to choose from."
    else:
        hint = did_you_mean(change.name, added) or "If it is new, put it under `add`."
    return RdpaError(cause, hint, change.place, "unknown-node")


def _is_overridden_by(change: Change, other: Change, library: Library) -> bool:
    """Says whether a newer built-in change gives way to another, so that old rules still stack."""
    if change.verb != "replace" or other.verb == "add":
        return False
    newer, older = library.revisions[change.revision], library.revisions[other.revision]
    if newer.id in library.ancestors(older.id) or older.id in library.ancestors(newer.id):
        return False
    name = change.node.written_name if change.node else change.name
    # A user's file whose id a later release took seems newer too, but it is the user's that must win.
    is_against_user = newer.is_built_in and not older.is_built_in
    return is_newer(newer, older, name) and (is_against_user or not is_newer(older, newer, name))


def _winning_change(changes: Sequence[Change], library: Library) -> Change:
    def overrules(later: Change, earlier: Change) -> bool:
        extends_it = earlier.revision in library.ancestors(later.revision)
        is_its_base = later.revision in library.ancestors(earlier.revision)
        changes_its_node = earlier.verb == "add" and later.verb != "add" and not is_its_base
        return extends_it or changes_its_node or _is_overridden_by(earlier, later, library)

    first, *rivals = (change for change in changes if not any(overrules(other, change) for other in changes))
    for rival in rivals:
        # Two filings may each add the same category or reading.
        both_add = first.verb == rival.verb == "add"
        if both_add and first.node and rival.node and first.node.meaning == rival.node.meaning:
            continue
        cause = (
            f"{first.revision} ({first.place}) and {rival.revision} ({rival.place}) "
            f"both change '{first.name}', and neither extends the other."
        )
        hint = (
            "Name one under the other's `extends` and merge the two changes, "
            f"or write a third revision that extends both and replaces '{first.name}'."
        )
        raise RdpaError(cause, hint, rival.place, "conflict")
    return first
