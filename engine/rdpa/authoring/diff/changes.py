"""What changed in meaning between two rulesets. Wording, layout and paragraph letters are no change."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from rdpa.authoring.clauses import prose
from rdpa.authoring.consolidated import node_dict, written_nodes
from rdpa.authoring.diff.reach import is_reported, reached_from
from rdpa.common.documents.schema import FORMAT
from rdpa.rules.compile.compiler import Step
from rdpa.rules.node import Node, paragraph_order
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.ruleset import Ruleset
from rdpa.rules.spec import share_deployment_kinds

ADDED, REMOVED, CHANGED, REWORDED, RENUMBERED = "added", "removed", "changed", "reworded", "renumbered"
DagEdge = tuple[str, str]


@dataclass(frozen=True)
class NodeChange:
    verb: str
    node: Node  # `after`, or `before` if it was removed
    before: Node | None
    after: Node | None

    def to_dict(self) -> dict[str, Any]:
        node, (old, new) = self.node, (side and node_dict(side) for side in (self.before, self.after))
        return {"name": node.name, "change": self.verb, "cite": node.cite, "before": old, "after": new}


@dataclass(frozen=True)
class RulesDiff:
    before: Ruleset
    after: Ruleset
    changes: tuple[NodeChange, ...]  # in paragraph order
    reworded: tuple[NodeChange, ...]  # changes of wording or of paragraph alone, which a redline shows
    edges_added: tuple[DagEdge, ...]
    edges_removed: tuple[DagEdge, ...]
    downstream: tuple[str, ...]  # the outputs and reported values that a change can reach, at once or later
    in_one_run: tuple[str, ...]  # those of them that one case can show to differ
    reported: tuple[str, ...]  # those of them that have a value for each 15 minutes
    remembered: tuple[str, ...]  # each `previous` and latch that a change reaches

    @property
    def acts_over_time(self) -> bool:
        """Whether single cases cannot show all that the changes do."""
        return bool(self.reported or self.remembered)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "before": {"spec": self.before.spec, "digest": self.before.digest},
            "after": {"spec": self.after.spec, "digest": self.after.digest},
            "changes": [change.to_dict() for change in self.changes],
            "edges_added": list(map(list, self.edges_added)),
            "edges_removed": list(map(list, self.edges_removed)),
            "downstream": list(self.downstream),
            "downstream_in_one_run": list(self.in_one_run),
        }


def diff_rules(before: Ruleset, after: Ruleset) -> RulesDiff:
    specs = [before.chosen_by, after.chosen_by]
    before, after = (
        replace(side, chosen_by=share_deployment_kinds(side.chosen_by, specs)) for side in (before, after)
    )
    # Unless a SPEC names a time, dated parameters follow the case's, so each of their values can matter.
    settled = bool(before.chosen_by.pinned or after.chosen_by.pinned)
    old, new = written_nodes(before, settled), written_nodes(after, settled)
    old_steps, new_steps = before.compiled.steps, after.compiled.steps
    pairs = (_change(old.get(name), new.get(name)) for name in {**old_steps, **new_steps})
    found = sorted(filter(None, pairs), key=lambda change: paragraph_order(change.node.cite))
    changes = tuple(change for change in found if change.verb not in (REWORDED, RENUMBERED))
    old_edges, new_edges = (set(side.compiled.graph_over_time.edges) for side in (before, after))
    names = {change.node.name for change in changes}
    at_once = {change.node.name for change in changes if _acts_at_once(change)}
    reached, reached_at_once = reached_from(before, names) | reached_from(after, names), set(at_once)
    for compiled in (before.compiled, after.compiled):
        reached_at_once.update(*map(compiled.downstream, at_once & compiled.steps.keys()))
    results = {*before.compiled.result_steps, *after.compiled.result_steps}
    steps = [step for step in (*new_steps.values(), *old_steps.values()) if step.node.name in reached]
    of_runs = _names(step for step in steps if step.node.name in results)
    reported = _names(step for step in steps if is_reported(step.node))
    return RulesDiff(
        before,
        after,
        changes,
        tuple(change for change in found if change not in changes),
        tuple(sorted(new_edges - old_edges)),
        tuple(sorted(old_edges - new_edges)),
        tuple(dict.fromkeys((*of_runs, *reported))),
        tuple(name for name in of_runs if name in reached_at_once),
        reported,
        _names(step for step in steps if step.delayed),
    )


def _names(steps: Iterable[Step]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(step.node.name for step in steps))


def _acts_at_once(change: NodeChange) -> bool:
    """Is false for a change to when a latch is on, or to what a `previous` keeps: one case is given those."""
    old, new = change.before, change.after
    if not (old and new and old.operation == new.operation and OPERATIONS[new.operation].delayed):
        return True
    return (str(old.formulas.get("at_first")), old.unit) != (str(new.formulas.get("at_first")), new.unit)


def _change(before: Node | None, after: Node | None) -> NodeChange | None:
    if before and after:
        if before.meaning != after.meaning:
            return NodeChange(CHANGED, after, before, after)
        if (prose(before), before.settings.get("title")) != (prose(after), after.settings.get("title")):
            return NodeChange(REWORDED, after, before, after)
        return NodeChange(RENUMBERED, after, before, after) if before.cite != after.cite else None
    node = after or before
    return NodeChange(ADDED if after else REMOVED, node, before, after) if node else None
