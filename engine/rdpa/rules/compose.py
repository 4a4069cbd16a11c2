"""Lays revisions over each other. Only `extends` decides between two of them; order never does."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from rdpa.common.errors import RdpaError, suggest
from rdpa.rules.formula.names import RESERVED
from rdpa.rules.library import Library
from rdpa.rules.node import BROKEN, Node
from rdpa.rules.revision import Change, Revision

# These stand beside the services' names as keys.
_NOT_SERVICES = {"energy": "energy in a result's adders and prices", "mw": "the size of a block of offers"}


@dataclass(frozen=True)
class Composition:
    nodes: Mapping[str, Node]  # in the order that they were first added
    history: Mapping[str, tuple[Change, ...]]
    faults: tuple[RdpaError, ...]


def compose(revisions: Sequence[Revision], library: Library) -> Composition:
    """Takes revisions in `Library.in_order`."""
    faults = [fault for revision in revisions for fault in revision.patch.faults]
    changes = [change for revision in revisions for change in revision.patch.changes]
    added = {change.name for change in changes if change.verb == "add"}
    history: dict[str, list[Change]] = defaultdict(list)
    for change in changes:
        needed = change.node.only_with if change.node else ""
        if not needed or needed in added:
            history[change.name].append(change)
        faults += _unknown_names(change, added, library)
    nodes = {}
    for name, touches in history.items():
        try:
            _refuse_misplaced(touches, added, library)
            node = _last_word(touches, library).node
        except RdpaError as fault:
            faults.append(fault)
            node = next((replace(t.node, operation=BROKEN, formulas={}) for t in touches if t.node), None)
        if node:
            nodes[name] = node
    for revision in revisions:
        for name, cite in revision.patch.renumbered.items():
            if name in nodes and nodes[name].revision in library.ancestors(revision.id):
                nodes[name] = replace(nodes[name], cite=cite)
    return Composition(nodes, {name: tuple(touches) for name, touches in history.items()}, tuple(faults))


def _unknown_names(change: Change, added: set[str], library: Library) -> Iterator[RdpaError]:
    if not change.node:
        return
    named = {"only_with": [change.node.only_with], "if_changed": change.node.settings.get("if_changed", ())}
    for key, names in named.items():
        for name in names:
            if name and name not in library.node_names:
                cause = f"No revision has the '{name}' that `{key}` names."
                yield RdpaError(cause, suggest(name, added), change.place, "unknown-name")


def _refuse_misplaced(touches: Sequence[Change], added: set[str], library: Library) -> None:
    name = touches[0].name
    if name in RESERVED:
        cause = f"'{name}' is already a name in every formula."
        raise RdpaError(cause, "Choose another.", touches[0].place, "duplicate-name")
    if name in _NOT_SERVICES and any(each.node and each.node.section == "services" for each in touches):
        cause = f"A service cannot be named '{name}', which stands for {_NOT_SERVICES[name]}."
        raise RdpaError(cause, "Choose another name.", touches[0].place, "duplicate-name")
    if name not in added:
        raise _absent(touches[0], added, library)
    section = next(touch.node.section for touch in touches if touch.verb == "add" and touch.node)
    for index, touch in enumerate(touches):
        inherited = library.ancestors(touch.revision) | {touch.revision}
        before = next((other for other in reversed(touches[:index]) if other.revision in inherited), None)
        if before and before.revision == touch.revision:
            cause = f"'{name}' is also changed at {before.place}."
            raise RdpaError(cause, "Keep one of the two.", touch.place, "duplicate-name")
        if touch.verb == "add" and before and before.node:
            hint = "To change it, put it under `replace`; or choose another name."
            raise RdpaError(
                f"'{name}' already exists, at {before.place}.", hint, touch.place, "duplicate-name"
            )
        if touch.verb == "replace" and touch.node and touch.node.section != section:
            cause = f"'{name}' is one of the {section}, not of the {touch.node.section}."
            raise RdpaError(cause, f"Put it under `{section}`.", touch.place, "unknown-node")


def _absent(change: Change, added: set[str], library: Library) -> RdpaError:
    cause = f"{change.revision} {change.verb}s '{change.name}', which the rules under it do not have."
    hint = suggest(change.name, added)
    owners = (
        revision.id
        for revision in library.revisions.values()
        if any((verb, name) == ("add", change.name) for verb, _, name, _ in revision.entries())
    )
    if owner := next(owners, None):
        hint = f"It comes with {owner}: use a base that has that revision."
    elif not hint.startswith("Did"):
        hint = "If it is new, put it under `add`."
    return RdpaError(cause, hint, change.place, "unknown-node")


def _last_word(touches: Sequence[Change], library: Library) -> Change:
    def overrules(later: Change, earlier: Change) -> bool:
        if earlier.revision in library.ancestors(later.revision):
            return True
        unrelated = later.revision not in library.ancestors(earlier.revision)
        return unrelated and earlier.verb == "add" and later.verb != "add"

    first, *rivals = (touch for touch in touches if not any(overrules(other, touch) for other in touches))
    for rival in rivals:
        # Two filings may each bring the same category or reading.
        if (
            first.verb == rival.verb == "add"
            and first.node
            and rival.node
            and first.node.meaning == rival.node.meaning
        ):
            continue
        cause = (
            f"{first.revision} ({first.place}) and {rival.revision} ({rival.place}) "
            f"both change '{first.name}', and neither extends the other."
        )
        hint = "Make one extend the other, or write a revision that extends both and replaces it."
        raise RdpaError(cause, hint, rival.place, "conflict")
    return first
