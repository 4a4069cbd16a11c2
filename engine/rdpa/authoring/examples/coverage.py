"""Which of a revision's own steps and branches its examples reach."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rdpa.authoring.clauses import NOTES_AND_REFUSALS
from rdpa.authoring.lineage import own_nodes
from rdpa.common.errors import SourceLocation
from rdpa.evaluate.evaluation import Evaluation
from rdpa.rules.files.revision import Revision
from rdpa.rules.formula.tree import Expr
from rdpa.rules.node import Node
from rdpa.rules.operations.categories import DeploymentCount

_RENEWED = "renewed"


@dataclass(frozen=True)
class CoverageTarget:
    """A step, or one branch of a step."""

    node: str
    branch: str  # blank for the step itself
    place: SourceLocation
    covered: bool


@dataclass(frozen=True)
class Coverage:
    steps: Sequence[CoverageTarget]
    branches: Sequence[CoverageTarget]

    @property
    def uncovered(self) -> list[CoverageTarget]:
        return [target for target in (*self.steps, *self.branches) if not target.covered]

    def _counts(self) -> dict[str, dict[str, int]]:
        return {
            what: {"covered": sum(target.covered for target in targets), "total": len(targets)}
            for what, targets in (("steps", self.steps), ("branches", self.branches))
        }

    def __str__(self) -> str:
        return ", ".join(
            f"{count['covered']}/{count['total']} {what}" for what, count in self._counts().items()
        )

    def to_dict(self) -> dict[str, Any]:
        uncovered = [
            {
                "node": target.node,
                "branch": target.branch or None,
                "file": target.place.file,
                "line": target.place.line,
            }
            for target in self.uncovered
        ]
        return {**self._counts(), "uncovered": uncovered}


class CoverageRecorder:
    """Records the steps and branches of one revision that its examples reach, as each is priced."""

    def __init__(self, revision: Revision) -> None:
        # A definition holds no formula, so it has nothing to run.
        self._nodes = {
            name: node for name, node in own_nodes(revision).items() if node.section != "definitions"
        }
        # Pairs of a conditional and the side taken, or of a node's name and an outcome from `_outcomes`.
        self._reached: set[Hashable] = set()
        self.nodes_read: set[Node] = set()  # of any revision

    def on_branch(self, choice: Expr, side: bool) -> None:
        self._reached.add((choice, side))

    def record(self, evaluation: Evaluation) -> None:
        memory = evaluation.step_cache.memory or {}
        for name, step in evaluation.compiled.steps.items():
            if step.key in evaluation.step_cache.done and self._note_read(step.node):
                self._reached.update((name, outcome) for outcome in _outcomes(step.node, evaluation[name]))
                if step.node.operation == "previous":
                    self._reached.add((name, name in memory))

    def record_intervals(self, values: Iterable[tuple[Node, Any]]) -> None:
        """Takes one series' settlement values in order. A latch's is whether it is on, and is renewed."""
        seen_on = set[str]()
        for node, value in (pair for pair in values if self._note_read(pair[0])):
            outcomes: Iterable[Hashable] = ()
            if node.operation != "latch":
                outcomes = _outcomes(node, value)
            elif value[0]:
                seen_on.add(node.name)
                outcomes = ("", True, _RENEWED) if value[1] else ("", True)
            elif node.name in seen_on:
                outcomes = (False,)
            self._reached.update((node.name, outcome) for outcome in outcomes)

    def _note_read(self, node: Node) -> bool:
        """Notes that the node was read, and says whether it is the revision's own."""
        self.nodes_read.add(node)
        return node.name in self._nodes and self._nodes[node.name].revision == node.revision

    def coverage(self) -> Coverage:
        nodes, reached = self._nodes.values(), self._reached
        steps = [CoverageTarget(node.name, "", node.place, (node.name, "") in reached) for node in nodes]
        branches = [
            CoverageTarget(node.name, words, place, key in reached)
            for node in nodes
            for key, words, place in _branches(node)
        ]
        return Coverage(steps, branches)


def _outcomes(node: Node, value: Any) -> Iterator[Hashable]:
    """Yields the branches that a step took, and "" if the step itself counts as covered.

    A category is evaluated in every case, so it counts only where it has a member. A latch must be on.
    """
    if isinstance(value, DeploymentCount):
        found = {"": value.active, True: value.eligible.any(), False: (value.of_kind & ~value.eligible).any()}
        yield from (outcome for outcome, is_taken in found.items() if is_taken)
    elif node.operation not in ("resources", "latch") or np.any(value):
        yield ""
    if node.operation in (*NOTES_AND_REFUSALS, "reading"):
        yield from np.unique(value).tolist()
    elif node.operation == "parameter":
        yield node.formulas["value"]


def _branches(node: Node) -> Iterator[tuple[Hashable, str, SourceLocation]]:
    """Yields each branch as its key in the set of those reached, its description and its place."""
    for side, words in _sides(node).items():
        yield (node.name, side), words, node.place
    for start, value in node.dated:
        words = f"its value from {start:%Y-%m-%d}" if start else "its first value"
        yield (node.name, value), words, value.place
    for choice in (part for formula in node.formulas.values() for part in formula.walk() if part.op == "if"):
        for side in (True, False):
            yield (choice, side), f"{choice.args[0]} is {str(side).lower()}", choice.args[0].place


def _sides(node: Node) -> dict[bool | str, str]:
    if node.operation == "previous":
        return {True: "a run of a series that has a past", False: "a run with no past"}
    if node.operation == "latch":
        sides: dict[bool | str, str] = {
            True: "a series in which it comes on",
            False: "a series in which it ends",
        }
        return sides | (
            {_RENEWED: "a series in which it is renewed"} if "renewed_while" in node.formulas else {}
        )
    if node.operation == "reading":
        return {True: "set to true", False: "set to false"}
    if node.operation == "deployments" and "when" in node.formulas:
        return {True: "a deployment that counts", False: "a deployment that does not count"}
    if node.operation in NOTES_AND_REFUSALS and node.formulas["when"].op != "flag":
        return {True: "a case where it applies", False: "a case where it does not apply"}
    return {}
