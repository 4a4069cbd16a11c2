"""Why two rulesets give one case different figures.

From an output, walk back through the steps whose values differ. Where a step's own text makes the difference,
the values first part. Such a step is a cause of a figure's change if trading its value between the two
rulesets moves that figure.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from rdpa.common.errors import RdpaError
from rdpa.pricing.cells import cells_of, differing
from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.trace import node_facts, value_text
from rdpa.pricing.values import as_curves
from rdpa.pricing.what_if import assuming, switched_off
from rdpa.rules.node import Node
from rdpa.rules.ruleset import Ruleset

Side = Evaluation


@dataclass(frozen=True)
class Cause:
    """`change` is "replaced", "added", "removed", "dated" (a parameter's value then) or "set"."""

    node: Node  # as the other ruleset has it, or else as the baseline does
    change: str
    revision: str  # that one ruleset has and the other lacks
    baseline_value: str | None
    value: str | None

    def to_dict(self) -> dict[str, Any]:
        values = {"change": self.change, "baseline_value": self.baseline_value, "value": self.value}
        return {**node_facts(self.node), "revision": self.revision, **values}


class Tracer:
    def __init__(self, work: CaseWork, baseline: Ruleset, other: Ruleset) -> None:
        self._work = work
        self._sides = Evaluation(work, baseline), Evaluation(work, other)
        self._parted: dict[str, list[str] | None] = {}
        self._trades: dict[str, list[tuple[Side, Side]]] = {}

    def causes(self, output: str, rows: Sequence[str]) -> list[Cause]:
        """Of the change in those cells of that step."""
        first = self._first_to_part(output)
        if len(first) > 1:
            # Changes that act only together each move nothing, and then all are named.
            first = [name for name in first if self._moves(name, output, rows)] or first
        return list({cause.node.name: cause for cause in map(self._cause, first)}.values())

    def cause_of_clearing(self, service: str) -> Cause:
        """Why only one of the two clears that service."""
        is_new = len(self._having(service)) == 1 and self._is_optional(service)
        return self._cause(service if is_new else "dispatch_run")

    def _cause(self, name: str) -> Cause:
        sides = self._having(name)
        node = sides[-1].program.steps[self._rewritten(name)].node
        if any(name in side.ruleset.overrides for side in sides):
            change = "set"
        elif len(sides) == 1:
            change = "added" if sides[0] is self._sides[1] else "removed"
        else:
            change = "dated" if all(_written(side, name).dated for side in sides) else "replaced"
        rows = self._parting_cells(name) if len(sides) > 1 else None
        texts = (self._text(side, name, rows) for side in self._sides)
        return Cause(node, change, self._revision_behind(node), *texts)

    def _rewritten(self, name: str) -> str:
        """A solve also changes with the one that it is `like`."""
        while len(self._having(name)) > 1:
            old, new = (_written(side, name) for side in self._sides)
            if old.meaning != new.meaning or "like" not in new.settings:
                break
            name = new.settings["like"]
        return name

    def _first_to_part(self, output: str) -> list[str]:
        seen, fresh = set(), {output}
        while fresh:
            seen |= fresh
            fresh = {read for name in fresh for read in self._parting_reads(name)} - seen
        order = {**self._sides[1].program.steps, **self._sides[0].program.steps}
        return [name for name in order if name in seen and self._is_own_change(name)]

    def _parting_reads(self, name: str) -> set[str]:
        reads: set[str] = set()
        for side in self._having(name):
            with suppress(RdpaError):
                side[name]
                reads |= side.reads(name)
        return {read for read in reads if self._parting_cells(read) != []}

    def _parting_cells(self, name: str) -> list[str] | None:
        """None where the two cannot be set side by side."""
        if name not in self._parted:
            self._parted[name] = None
            with suppress(RdpaError):
                self._parted[name] = self._compare(name)
        return self._parted[name]

    def _compare(self, name: str) -> list[str] | None:
        sides = self._having(name)
        if len(sides) == 1:
            if not self._is_optional(name):
                return None
            return _parted_cells(sides[0], self._without(sides[0], name), name)
        old, new = (side.program.steps[name] for side in sides)
        return [] if old.key == new.key else _parted_cells(sides[0], sides[1], name)

    def _is_own_change(self, name: str) -> bool:
        sides = self._having(name)
        if len(sides) == 1:
            # Any other step that one side lacks is only there for a changed formula to read.
            return self._is_optional(name) or name in sides[0].ruleset.overrides
        old, new = (side.program.steps[name].node for side in sides)
        if old.meaning == new.meaning:
            return False
        reads = [read for read in self._parting_reads(name) if len(self._having(read)) > 1]
        for side, donor in (sides, sides[::-1]):
            with suppress(RdpaError):
                if reads and all(_fits(read, side, donor) for read in reads):
                    fed = self._assuming(side, {read: _lent(read, side, donor) for read in reads})
                    return bool(_parted_cells(fed, donor, name))
        return True

    def _moves(self, name: str, output: str, rows: Sequence[str]) -> bool:
        try:
            if name not in self._trades:
                self._trades[name] = list(self._traded(name))
            moved = (_parted_cells(side, traded, output) for side, traded in self._trades[name])
            return not self._trades[name] or any(set(cells) & set(rows) for cells in moved)
        except RdpaError:
            return True

    def _traded(self, name: str) -> Iterator[tuple[Side, Side]]:
        """Each side, beside itself with the other's value of that step."""
        sides = self._having(name)
        if len(sides) == 1:
            if self._is_optional(name):
                yield sides[0], self._without(sides[0], name)
            return
        for side, donor in (sides, sides[::-1]):
            if _fits(name, side, donor):
                yield side, self._assuming(side, {name: _lent(name, side, donor)})

    def _is_optional(self, name: str) -> bool:
        """It acts just by being there, with no formula naming it."""
        node = self._having(name)[0].program.steps[name].node
        if node.section == "services":  # where one side has none, the solve is what changed
            return all(side.inputs.services for side in self._sides)
        return node.section == "categories" or "joins" in node.settings

    def _having(self, name: str) -> list[Side]:
        return [side for side in self._sides if name in side.program.steps]

    def _without(self, side: Side, name: str) -> Side:
        return self._assuming(side, {name: switched_off(side, name)})

    def _assuming(self, side: Side, values: Mapping[str, Any]) -> Side:
        return assuming(self._work, side.ruleset, values)

    def _revision_behind(self, node: Node) -> str:
        old, new = (side.ruleset for side in self._sides)
        for having, lacking in ((new, old), (old, new)):
            for change in reversed(having.composition.history.get(node.name, ())):
                if change.revision in having.revisions and change.revision not in lacking.revisions:
                    return change.revision
        return node.revision

    def _text(self, side: Side, name: str, rows: Sequence[str] | None) -> str | None:
        try:
            return value_text(side, name, rows) if name in side.program.steps else None
        except RdpaError:
            return "not worked out"


def _written(side: Side, name: str) -> Node:
    return side.ruleset.composition.nodes[name]


def _parted_cells(one: Side, other: Side, name: str) -> list[str]:
    axes = [side.program.steps[name].type.axes for side in (one, other)]
    shared = max(axes, key=len) if axes[0] <= axes[1] or axes[1] <= axes[0] else None
    return differing(cells_of(one, name, shared), cells_of(other, name, shared))


def _fits(name: str, side: Side, donor: Side) -> bool:
    """What reads the step on that side can take the donor's value of it."""
    wanted, given = side.program.steps[name].type, donor.program.steps[name].type
    same_services = side.inputs.services == donor.inputs.services
    kinds = (given.kind, wanted.kind)
    return (
        (kinds[0] == kinds[1] or kinds == ("number", "curve"))
        and given.axes <= wanted.axes
        and (same_services or "service" not in given.axes)
    )


def _lent(name: str, side: Side, donor: Side) -> Any:
    wanted = side.program.steps[name].type
    return side.formulas.spread(
        as_curves(donor[name]) if wanted.kind == "curve" else donor[name], wanted.axes
    )
