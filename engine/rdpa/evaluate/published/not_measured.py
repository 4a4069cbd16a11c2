"""Finds the rule changes that the files kept from acting, for which a change of $0 would mislead.

A change is made of terms: the smallest parts of formulas that only one of the two rulesets has. The rules are
followed down from their results, to see whether each term acts on one, or is hidden by an assumption.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from rdpa.common.fields import KEPT_HOURS_AFTER_RECALL
from rdpa.common.notes import Note
from rdpa.evaluate.not_measured import unmeasured_notes
from rdpa.evaluate.not_measured.influences import Reason
from rdpa.evaluate.published.assumptions import (
    Assumptions,
    RowsByReason,
    any_of,
    axes_of,
    merged,
    no_deployments_of,
    within,
)
from rdpa.evaluate.published.evaluation import RangeEvaluation, identity_of
from rdpa.evaluate.published.in_force import InForce
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.differences import changed_nodes, changed_upstream, counterpart
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE, PLACED_MW
from rdpa.rules.formula.types import DEPLOYMENT, SCALAR, Axes, TypedExpr
from rdpa.rules.operations import SETTLEMENT_POINT_PRICE

_ACTS = ""  # in place of a reason, for the rows in which nothing hides a value
_PRICES = ("energy_adder", "energy_price", "service_adder", "service_price", SETTLEMENT_POINT_PRICE)
_KEPT_MINUTES = KEPT_HOURS_AFTER_RECALL * 60

Marks = Iterator[tuple[str, str, Any]]  # a changed node, why it is not measured, and in which runs


def changes_from(compiled: CompiledRules, other: CompiledRules) -> list[str]:
    """Lists the changed nodes. A switched reading is no change on this basis."""
    names = changed_nodes(compiled, other)
    return [
        name for name in names if compiled.steps[name].node.operation != "reading" or name not in other.steps
    ]


def not_measured_notes(ours: RangeEvaluation, in_force: InForce) -> Iterator[tuple[Note, Any]]:
    marks = list(_categories(ours, in_force.compiled))
    # The note on a category that no table lists also covers the steps that read it.
    unlisted = {
        no_deployments_of(kind): step.node.name
        for kind, step in ours.compiled.kinds.items()
        if any((name, reason) == (step.node.name, no_deployments_of(kind)) for name, reason, _ in marks)
    }
    covered = _readers_and_their_parts(ours.compiled, set(unlisted.values()))
    for evaluation, other in ((ours, in_force), (in_force, ours)):
        if changed := changes_from(evaluation.compiled, other.compiled):
            found = _Tracer(evaluation, other.compiled, changed, in_force.published_keys).marks()
            marks += (mark for mark in found if mark[0] not in covered and mark[1] not in unlisted)
    by_note: dict[tuple[str, bytes], list[str]] = defaultdict(list)
    for name, reason, rows in marks:
        by_note[reason, np.broadcast_to(rows, (len(ours.runs), 1)).tobytes()].append(name)
    for (reason, flags), names in by_note.items():
        for note in unmeasured_notes((name, Reason(reason)) for name in dict.fromkeys(names)):
            yield note, np.frombuffer(flags, dtype=bool)


def _readers_and_their_parts(compiled: CompiledRules, categories: set[str]) -> set[str]:
    """Names the steps that name one of those categories, and the steps that only they read."""
    found = {name for name, step in compiled.steps.items() if step.node.names_read & categories}
    for name in reversed(list(compiled.steps)):
        if compiled.graph[name] and found.issuperset(compiled.graph[name]):
            found.add(name)
    return found


def _categories(evaluation: RangeEvaluation, in_force: CompiledRules) -> Marks:
    """Marks the changes to a category whose MW ERCOT published, or whose deployments no table lists."""
    compiled, runs, table = evaluation.compiled, evaluation.runs, evaluation.runs.deployments
    changed = set(changes_from(compiled, in_force))
    by_kind = {
        kind: [name for name in changed_upstream(compiled, in_force, (step.node.name,)) if name in changed]
        for kind, step in compiled.kinds.items()
    }
    # What several categories read, such as a restoration period, is measured if any of them is listed.
    measured = {name for kind in runs.listed_kinds & by_kind.keys() for name in by_kind[kind]}
    for kind, names in by_kind.items():
        as_published = f"The MW of {kind} are as ERCOT published them, under the rules in force."
        if kind not in runs.listed_kinds:
            is_published = kind in runs.published_kinds
            reason = as_published if is_published else no_deployments_of(kind)
            yield from ((name, reason, True) for name in names if is_published or name not in measured)
            continue
        rows = evaluation.inputs.by_run(table["published"] & table["kind"].among((kind,)), DEPLOYMENT)
        yield from ((name, as_published, rows) for name in names)
        if names and _outlasts_its_row(evaluation, compiled.kinds[kind]):
            reason = (
                f"A row of {kind} counts for no more than {KEPT_HOURS_AFTER_RECALL} hours after its recall."
            )
            yield from ((name, reason, True) for name in names)


def _outlasts_its_row(evaluation: RangeEvaluation, category: Step) -> bool:
    restoration = category.formulas.get("restoration")
    return bool(restoration and (evaluation.evaluate(restoration).high > _KEPT_MINUTES).any())


class _Tracer:
    """Follows the rules from their results to the changed terms.

    A value's `reach` has, under `_ACTS`, the rows in which it affects a result, and under each assumption,
    the rows in which only that assumption keeps it from doing so.
    """

    def __init__(
        self, evaluation: RangeEvaluation, other: CompiledRules, changed: list[str], published_keys: set[str]
    ) -> None:
        self._compiled, self._assumptions = evaluation.compiled, Assumptions(evaluation, published_keys)
        self._terms = {term: name for name in changed for term in _terms(self._compiled, other, name)}
        self._reach_of_steps: dict[str, RowsByReason] = defaultdict(dict)
        self._reach_of_terms: dict[tuple[str, str], RowsByReason] = defaultdict(dict)
        self._downstream = set(changed)  # and every step that reads one of them
        for name in self._compiled.steps:
            if not self._downstream.isdisjoint(self._compiled.graph.pred[name]):
                self._downstream.add(name)

    def marks(self) -> Marks:
        compiled = self._compiled
        results = (
            *map(compiled.built_in, _PRICES),
            *compiled.outputs,
            *compiled.sections.get("categories", ()),
        )
        for name in compiled.steps.keys() & results:
            self._reach_step(name, {_ACTS: np.ones((1, 1), dtype=bool)}, SCALAR)
        for name, step in reversed(list(compiled.steps.items())):
            if reach := self._reach_of_steps.pop(name, None):
                self._follow_step(step, reach)
        for (name, _), reach in self._reach_of_terms.items():
            acts = reach.pop(_ACTS, np.zeros((1, 1), dtype=bool))
            yield from ((name, reason, rows) for reason, rows in within(reach, ~acts).items())

    def _reach_step(self, name: str, reach: RowsByReason, axes: Axes) -> None:
        if name in self._downstream:
            moved = self._assumptions.on_axes(reach, axes, axes_of(self._compiled.steps[name]))
            self._reach_of_steps[name] = merged(self._reach_of_steps[name], moved)

    def _follow_step(self, step: Step, reach: RowsByReason) -> None:
        if step.type.kind == "deployments":
            reach = within(reach, self._assumptions.directed_rows(step))
        services = self._compiled.services.values() if "demand" in step.formulas else ()
        for name in (*step.members, *(service.node.name for service in services)):
            self._reach_step(name, reach, axes_of(step))
        for slot, formula in step.formulas.items():
            # A deployment that meets its category's condition lacks nothing that the condition needs.
            own = within(reach, self._assumptions.uncounted_rows(step)) if slot == "when" else reach
            self._follow(formula, self._assumptions.on_axes(own, axes_of(step), formula.type.axes))

    def _follow(self, formula: TypedExpr, reach: RowsByReason) -> None:
        if not reach:
            return
        axes, assumptions = formula.type.axes, self._assumptions
        if name := self._terms.get(formula):
            assumed = {} if formula.args else assumptions.of(formula)
            by_run = assumptions.on_axes(_hidden(reach, any_of(assumed.values()), assumed), axes, SCALAR)
            key = name, identity_of(formula)
            self._reach_of_terms[key] = merged(self._reach_of_terms[key], by_run)
        for read in self._steps_read(formula):
            self._reach_step(read, reach, axes)
        for position, arg in enumerate(formula.args):
            if any(
                part in self._terms or self._downstream.intersection(self._steps_read(part))
                for part in arg.walk()
            ):
                own = reach
                for rows, reasons in assumptions.overriders(formula, position):
                    own = _hidden(own, rows, reasons)
                self._follow(arg, assumptions.on_axes(own, axes, arg.type.axes))

    def _steps_read(self, formula: TypedExpr) -> tuple[str, ...]:
        if formula.op == "input" and formula.value == ANY_CATEGORY_ACTIVE:
            return self._compiled.sections.get("categories", ())
        if formula.op == "input" and formula.value == PLACED_MW:
            return self._compiled.placing_steps
        return (formula.expr.node_name,) if formula.op in ("node", "part") else ()


def _hidden(reach: RowsByReason, rows: Any, reasons: RowsByReason) -> RowsByReason:
    """Takes those rows out of a reach, and puts them back under any reasons that they have."""
    return merged(within(reach, ~rows), within(reasons, rows & any_of(reach.values())))


def _terms(compiled: CompiledRules, other: CompiledRules, name: str) -> Iterator[TypedExpr]:
    """Yields the smallest parts of a step's formulas that the `other` rules' step does not have."""
    theirs = counterpart(compiled, other, name)
    shared = {
        identity_of(part)
        for formula in (theirs.formulas.values() if theirs else ())
        for part in formula.walk()
    }
    for slot, formula in compiled.steps[name].formulas.items():
        if slot == "at_most" and theirs and slot not in theirs.formulas:
            continue  # a parameter that is given a new value does not restate its limit
        for part in formula.walk():
            if identity_of(part) not in shared and all(identity_of(arg) in shared for arg in part.args):
                yield part
