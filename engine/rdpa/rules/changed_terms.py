"""Finds the parts of formulas that one ruleset has and another lacks, and what reads them."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.differences import SCED_OPERATIONS, changed_nodes, counterpart
from rdpa.rules.formula.operators import COMPARISONS
from rdpa.rules.formula.types import DEPLOYMENT, TypedExpr

_NOT_PRICED = ("note", "refuse", "replay_warning")
PLACING = "at its place"  # the text of the term that stands for a new `add_at_place`


class Term(NamedTuple):
    """A part of a node's formulas that the other rules' version of the node does not have."""

    node: str
    text: str


class ChangedTerms(NamedTuple):
    terms: Mapping[TypedExpr, Term]
    # The terms that each part of a formula, and each step, holds or reads. None is passed on by an end.
    by_part: Mapping[TypedExpr, set[Term]]
    by_step: Mapping[str, set[Term]]
    ends: list[tuple[str, str, set[Term]]]  # each end that has terms, its key if it is a SCED, and its terms


def is_end(compiled: CompiledRules, step: Step) -> bool:
    """Says whether a term that acts on the step is measured: it is a SCED, a category or a result."""
    node = step.node
    is_result = node.name in compiled.result_steps
    return is_result or node.operation in SCED_OPERATIONS or node.section == "categories"


@lru_cache(maxsize=256)
def changed_terms(compiled: CompiledRules, other: CompiledRules) -> ChangedTerms:
    terms: dict[TypedExpr, Term] = {}
    by_part: dict[TypedExpr, set[Term]] = {}
    by_step: dict[str, set[Term]] = {}
    ends: list[tuple[str, str, set[Term]]] = []

    def passed_on(name: str) -> set[Term]:
        return by_step[name] if name in by_step and not is_end(compiled, compiled.steps[name]) else set()

    def gather(part: TypedExpr) -> set[Term]:
        read = part.value[0] if part.op == "part" else part.value if part.op == "node" else ""
        if found := passed_on(read).union(*map(gather, part.args), [terms[part]] if part in terms else ()):
            by_part[part] = found
        return found

    for name, step in compiled.steps.items():
        if step.node.operation in _NOT_PRICED:
            continue
        before, ends_here = counterpart(compiled, other, name), is_end(compiled, step)
        # A new step that nothing collects has its effect through the terms that read it.
        if name in changed_nodes(compiled, other) and (before or ends_here or "joins" in step.node.settings):
            terms |= {part: Term(name, str(part.expr)) for part in _new_parts(step, before)}
        is_placed = name in compiled.placing_steps and name not in other.placing_steps
        own = {Term(name, PLACING)} if is_placed else set()
        by_slot = {slot: found for slot, formula in step.formulas.items() if (found := gather(formula))}
        if found := own.union(*by_slot.values(), *map(passed_on, step.members)):
            by_step[name] = found
            parts = by_slot if step.node.operation == "solve" else {"": found}
            ends += ((name, slot, in_slot) for slot, in_slot in parts.items() if ends_here)
    return ChangedTerms(terms, by_part, by_step, ends)


def _new_parts(step: Step, before: Step | None) -> Iterator[TypedExpr]:
    if before and before.node.operation != step.node.operation:
        yield from step.formulas.values()
    for slot, formula in step.formulas.items():
        old = before and before.formulas.get(slot)
        yield from _smallest_new_parts(formula, {str(part.expr) for part in old.walk()} if old else set())


def _smallest_new_parts(part: TypedExpr, old: set[str]) -> list[TypedExpr]:
    """Keeps a comparison whole, since neither of its sides can act without the other."""
    if str(part.expr) in old:
        return []
    if part.op in (*COMPARISONS, "in", "not in") or tests_for_blank(part):
        return [part]
    return [found for arg in part.args for found in _smallest_new_parts(arg, old)] or [part]


def tests_for_blank(part: TypedExpr) -> bool:
    """Says whether the part has the form `not given(deployment.reason)`."""
    if part.op != "not" or (part.args[0].op, part.args[0].value) != ("call", "given"):
        return False
    (tested,) = part.args[0].args
    return tested.op == "input" and tested.type.axes == DEPLOYMENT
