"""Which of a revision's own steps and branches its examples reach."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rdpa.common.errors import Place
from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.values import Deployed
from rdpa.review.reach import REMARKS
from rdpa.review.stacking import own_nodes
from rdpa.rules.formula.tree import Expr
from rdpa.rules.node import Node
from rdpa.rules.revision import Revision


@dataclass(frozen=True)
class Point:
    """A step, or one way that it can go."""

    node: str
    branch: str  # blank for the step itself
    place: Place
    covered: bool


@dataclass(frozen=True)
class Coverage:
    steps: tuple[Point, ...] = ()
    branches: tuple[Point, ...] = ()

    @property
    def uncovered(self) -> list[Point]:
        return [point for point in (*self.steps, *self.branches) if not point.covered]

    def __str__(self) -> str:
        counts = ((sum(p.covered for p in points), len(points)) for points in (self.steps, self.branches))
        return "{}/{} steps, {}/{} branches".format(*(number for count in counts for number in count))

    def to_dict(self) -> dict[str, Any]:
        def tally(points: tuple[Point, ...]) -> dict[str, int]:
            return {"covered": sum(point.covered for point in points), "total": len(points)}

        uncovered = [
            {"node": p.node, "branch": p.branch or None, "file": p.place.file, "line": p.place.line}
            for p in self.uncovered
        ]
        return {"steps": tally(self.steps), "branches": tally(self.branches), "uncovered": uncovered}


class Tracker:
    def __init__(self, revision: Revision) -> None:
        # A definition holds no formula, so there is nothing of it to run.
        self._nodes = {n: node for n, node in own_nodes(revision).items() if node.section != "definitions"}
        self._reached: set[Hashable] = set()

    def on_branch(self, choice: Expr, side: bool) -> None:
        self._reached.add((choice, side))

    def record(self, evaluation: Evaluation, work: CaseWork) -> None:
        for name in self._nodes.keys() & evaluation.program.steps.keys():
            step = evaluation.program.steps[name]
            if step.key in work.done and step.node.revision == self._nodes[name].revision:
                self._reached.update((name, way) for way in _ways_taken(step.node, evaluation[name]))

    def coverage(self) -> Coverage:
        nodes = self._nodes.values()
        steps = (Point(node.name, "", node.place, (node.name, "") in self._reached) for node in nodes)
        branches = (
            Point(node.name, words, place, key in self._reached)
            for node in nodes
            for key, words, place in _branches(node)
        )
        return Coverage(tuple(steps), tuple(branches))


def _ways_taken(node: Node, value: Any) -> Iterator[Hashable]:
    """A category is looked at in every case, so it counts only where something is in it."""
    if isinstance(value, Deployed):
        ways = {"": value.active, True: value.eligible.any(), False: (value.of_kind & ~value.eligible).any()}
        yield from (way for way, is_taken in ways.items() if is_taken)
    elif node.operation != "resources" or np.any(value):
        yield ""
    if node.operation in (*REMARKS, "reading"):
        yield from np.unique(value).tolist()
    elif node.operation == "parameter":
        yield node.formulas["value"]


def _branches(node: Node) -> Iterator[tuple[Hashable, str, Place]]:
    for way, words in _sides(node).items():
        yield (node.name, way), words, node.place
    for start, value in node.dated:
        yield (
            (node.name, value),
            f"its value from {start:%Y-%m-%d}" if start else "its first value",
            value.place,
        )
    for choice in (part for formula in node.formulas.values() for part in formula.walk() if part.op == "if"):
        for side in (True, False):
            yield (choice, side), f"{choice.args[0]} is {str(side).lower()}", choice.args[0].place


def _sides(node: Node) -> Mapping[bool, str]:
    if node.operation == "reading":
        return {True: "set to true", False: "set to false"}
    if node.operation == "deployments" and "when" in node.formulas:
        return {True: "a deployment that counts", False: "a deployment that does not count"}
    if node.operation in REMARKS:
        return {True: "a case where it applies", False: "a case where it does not apply"}
    return {}
