"""Finds the steps that make two rulesets price one case differently.

From an output, walk back through the steps whose values differ. A difference originates at a step whose own
text makes it, and not the values that it reads. Such a step is a cause of a price's change if swapping its
value between the two rulesets moves that price. A "side" is the evaluation under one of the two rulesets.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import networkx as nx

from rdpa.analysis.step_values import differing_rows, row_values
from rdpa.analysis.trace import node_facts, value_text
from rdpa.common.curves import as_curves
from rdpa.common.errors import RdpaError
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.what_if import neutral_value, with_step_values
from rdpa.rules.differences import changed_nodes
from rdpa.rules.node import Node
from rdpa.rules.ruleset import Ruleset


@dataclass(frozen=True)
class Cause:
    node: Node  # as the other ruleset has it, or else as the baseline does
    change: str  # "replaced", "added", "removed", "set", "dated" (its value at another date) or "handed"
    revision: str  # that one ruleset has and the other lacks
    baseline_value: str | None
    value: str | None

    def to_dict(self) -> dict[str, Any]:
        values = {"change": self.change, "baseline_value": self.baseline_value, "value": self.value}
        return {**node_facts(self.node), "revision": self.revision, **values}


class CauseFinder:
    def __init__(self, step_cache: StepCache, baseline: Ruleset, other: Ruleset) -> None:
        self._step_cache, self._rulesets = step_cache, (baseline, other)
        self._sides = Evaluation(step_cache, baseline), Evaluation(step_cache, other)
        self._pasts = [side.step_cache.memory or {} for side in self._sides]
        self._has_two_pasts = self._pasts[0] != self._pasts[1]
        self._differs_by_step: dict[str, bool] = {}
        self._swaps_by_step: dict[str, list[tuple[Evaluation, Evaluation]]] = {}

    def causes(self, output: str, rows: Sequence[str]) -> list[Cause]:
        """Finds the causes of the change in these rows of the step `output`."""
        if len(self._sides_with(output)) == 1:
            return [self._cause(output)]
        origins = self._origins(output)
        if len(origins) > 1:
            # Changes that act only together each move nothing alone. In that case all are named.
            origins = [name for name in origins if self._swap_moves_output(name, output, rows)] or origins
        return list({cause.node.name: cause for cause in map(self._cause, origins)}.values())

    def cause_of_clearing(self, service: str) -> Cause:
        """Finds why only one of the two rulesets clears the service."""
        is_new = len(self._sides_with(service)) == 1 and is_optional(service, *self._rulesets)
        return self._cause(service if is_new else "dispatch_run")

    def _cause(self, name: str) -> Cause:
        rows = None
        if len(self._sides_with(name)) > 1:
            with suppress(RdpaError):
                rows = _rows_that_differ(*self._sides, name)
        return cause_of(name, *self._rulesets, *(_text_if_present(side, name, rows) for side in self._sides))

    def _origins(self, output: str) -> list[str]:
        """Finds the steps upstream of `output` at which a difference originates, in DAG order."""
        seen, frontier = set(), {output}
        while frontier:
            seen |= frontier
            frontier = {read for name in frontier for read in self._differing_reads(name)} - seen
        order = {**self._sides[1].compiled.steps, **self._sides[0].compiled.steps}
        return [name for name in order if name in seen and self._is_origin(name)]

    def _differing_reads(self, name: str) -> set[str]:
        reads: set[str] = set()
        for side in self._sides_with(name):
            with suppress(RdpaError):
                side[name]  # its reads are known only once it is evaluated
                reads |= side.reads(name)
        return set(filter(self._differs, reads))

    def _differs(self, name: str) -> bool:
        """Tells whether the step's value differs between the sides, or cannot be compared."""
        if name not in self._differs_by_step:
            sides, differs = self._sides_with(name), True
            with suppress(RdpaError):
                if len(sides) > 1:
                    old, new = (side.compiled.steps[name] for side in sides)
                    # A step's key says nothing of what it is handed.
                    may_differ = old.key != new.key or self._has_two_pasts
                    differs = may_differ and bool(_rows_that_differ(*self._sides, name))
                elif is_optional(name, *self._rulesets):
                    differs = bool(_rows_that_differ(sides[0], self._without(sides[0], name), name))
            self._differs_by_step[name] = differs
        return self._differs_by_step[name]

    def _is_origin(self, name: str) -> bool:
        """Tells whether the step would still differ if both sides gave it the same values to read."""
        sides = self._sides_with(name)
        if len(sides) == 1:
            # Any other step that one side lacks is only there for a changed formula to read.
            return is_optional(name, *self._rulesets) or name in sides[0].ruleset.overrides
        old, new = (side.compiled.steps[name].node for side in sides)
        if old.meaning == new.meaning:
            return self._pasts[0].get(name) != self._pasts[1].get(name)
        reads = [read for read in self._differing_reads(name) if len(self._sides_with(read)) > 1]
        for side, other in (sides, sides[::-1]):
            with suppress(RdpaError):
                if reads and all(_can_take_value(side, other, read) for read in reads):
                    return bool(_rows_that_differ(self._with_values_from(side, other, reads), other, name))
        return True

    def _swap_moves_output(self, name: str, output: str, rows: Sequence[str]) -> bool:
        """Tells whether swapping the step's value moves these rows of `output`, or is impossible."""
        try:
            if name not in self._swaps_by_step:
                self._swaps_by_step[name] = self._swaps(name)
            swaps = self._swaps_by_step[name]
            return not swaps or any(set(_rows_that_differ(*pair, output)) & set(rows) for pair in swaps)
        except RdpaError:
            return True

    def _swaps(self, name: str) -> list[tuple[Evaluation, Evaluation]]:
        """Pairs each side with a copy of itself that has the other side's value of the step."""
        sides = self._sides_with(name)
        if len(sides) == 1:
            return [(sides[0], self._without(sides[0], name))] if is_optional(name, *self._rulesets) else []
        pairs = ((side, other) for side, other in (sides, sides[::-1]) if _can_take_value(side, other, name))
        return [(side, self._with_values_from(side, other, [name])) for side, other in pairs]

    def _sides_with(self, name: str) -> list[Evaluation]:
        return [side for side in self._sides if name in side.compiled.steps]

    def _without(self, side: Evaluation, name: str) -> Evaluation:
        return with_step_values(self._step_cache, side.ruleset, {name: neutral_value(side, name)})

    def _with_values_from(self, side: Evaluation, other: Evaluation, names: Iterable[str]) -> Evaluation:
        values = {}
        for name in names:
            wanted = side.compiled.steps[name].type
            value = as_curves(other[name]) if wanted.kind == "curve" else other[name]
            values[name] = side.formulas.spread(value, wanted.axes)
        return with_step_values(self._step_cache, side.ruleset, values)


def cause_of(name: str, old: Ruleset, new: Ruleset, *values: str | None) -> Cause:
    """Describes how a step was changed. `values` are its texts under the two rulesets."""
    sides = [rules for rules in (old, new) if name in rules.compiled.steps]
    node = sides[-1].compiled.steps[_rewritten_step(name, old, new)].node
    if (
        len(sides) > 1
        and name in new.compiled.remembered
        and name not in changed_nodes(new.compiled, old.compiled)
    ):
        return Cause(node, "handed", _revision_behind_past(node, old, new), *values)
    if any(name in rules.overrides for rules in sides):
        change = "set"
    elif len(sides) == 1:
        change = "added" if sides[0] is new else "removed"
    else:
        change = "dated" if all(rules.composition.nodes[name].dated for rules in sides) else "replaced"
    return Cause(node, change, _revision_behind(node, old, new), *values)


def is_optional(name: str, old: Ruleset, new: Ruleset) -> bool:
    """Tells whether the node takes effect by being there, with no formula naming it."""
    node = (old.compiled.steps.get(name) or new.compiled.steps[name]).node
    if node.section == "services":  # if one side has no services at all, the solve is what changed
        return bool(old.compiled.services and new.compiled.services)
    return node.section == "categories" or "joins" in node.settings


def _rewritten_step(name: str, *rulesets: Ruleset) -> str:
    """Finds the step whose text changed: this one, or a solve that it inherits through `like`."""
    while all(name in rules.compiled.steps for rules in rulesets):
        old, new = (rules.composition.nodes[name] for rules in rulesets)
        if old.meaning != new.meaning or "like" not in new.settings:
            break
        name = new.settings["like"]
    return name


def _revision_behind(node: Node, old: Ruleset, new: Ruleset) -> str:
    """Finds the last revision to change the node, among those that only one side has."""
    for rules, other in ((new, old), (old, new)):
        for change in reversed(rules.composition.history.get(node.name, ())):
            if change.revision in rules.revisions and change.revision not in other.revisions:
                return change.revision
    return node.revision


def _revision_behind_past(node: Node, old: Ruleset, new: Ruleset) -> str:
    """Finds the revision of the nearest change that a `previous` or a latch rests on."""
    for rules, other in ((new, old), (old, new)):
        changed = changed_nodes(rules.compiled, other.compiled)
        for _, name in nx.bfs_edges(rules.compiled.graph_over_time, node.name, reverse=True):
            if name in changed:
                return _revision_behind(rules.compiled.steps[name].node, old, new)
    return node.revision


def _text_if_present(side: Evaluation, name: str, rows: Sequence[str] | None) -> str | None:
    try:
        return value_text(side, name, rows) if name in side.compiled.steps else None
    except RdpaError:
        return "not worked out"


def _rows_that_differ(one: Evaluation, other: Evaluation, name: str) -> list[str]:
    axes = [side.compiled.steps[name].type.axes for side in (one, other)]
    one_spreads = (axes[0] <= axes[1] or axes[1] <= axes[0]) and not _only_one_places(one, other, name)
    shared = max(axes, key=len) if one_spreads else None
    old, new = row_values(one, name, shared), row_values(other, name, shared)
    return differing_rows(old, new) if _are_alike(one, other, name) else list({**old, **new})


def _are_alike(one: Evaluation, other: Evaluation, name: str) -> bool:
    """Tells whether the step has one unit and type on both sides. A plain 0 has no unit, and fits any."""
    types = [side.compiled.steps[name].type for side in (one, other)]
    return len({own.unit for own in types} - {None}) < 2 and len({own.kind == "flag" for own in types}) < 2


def _can_take_value(side: Evaluation, other: Evaluation, name: str) -> bool:
    """Tells whether the other side's value of the step has a type that this side's readers accept."""
    wanted, given = side.compiled.steps[name].type, other.compiled.steps[name].type
    kinds_fit = given.kind == wanted.kind or (given.kind, wanted.kind) == ("number", "curve")
    kinds_fit &= _are_alike(side, other, name)
    services_fit = side.inputs.services == other.inputs.services or "service" not in given.axes
    axes_fit = given.axes <= wanted.axes and not _only_one_places(side, other, name)
    return kinds_fit and axes_fit and services_fit


def _only_one_places(one: Evaluation, other: Evaluation, name: str) -> bool:
    """Tells whether only one side places the step's MW at buses. A total cannot stand in for those."""
    return (name in one.compiled.placing_steps) != (name in other.compiled.placing_steps)
