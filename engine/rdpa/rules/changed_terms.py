"""Finds the parts of formulas that one ruleset has and another lacks, and their ways to a price."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.differences import SCED_OPERATIONS, counterpart, is_changed, upstream
from rdpa.rules.formula.operators import COMPARISONS
from rdpa.rules.formula.types import DEPLOYMENT, TypedExpr

_NOT_PRICED = ("note", "refuse", "replay_warning")
PLACING = "at its place"  # the text of the term that is the placing itself


class Term(NamedTuple):
    """A part of a node's formulas that the other rules' version of the node does not have."""

    node: str
    text: str


@dataclass(frozen=True)
class ChangedTerms:
    """A way ends at a SCED, a category or a step that a result is read from."""

    terms: Mapping[TypedExpr, Term]
    # The terms that each part of a formula, and each step, holds or reads on the way.
    by_part: Mapping[TypedExpr, set[Term]]
    by_step: Mapping[str, set[Term]]
    ends: tuple[str, ...]


@lru_cache(maxsize=256)
def changed_terms(compiled: CompiledRules, other: CompiledRules) -> ChangedTerms:
    terms: dict[TypedExpr, Term] = {}
    by_part: dict[TypedExpr, set[Term]] = {}
    by_step: dict[str, set[Term]] = {}
    ends = {name for name, step in compiled.steps.items() if _is_an_end(compiled, step)}

    def passed_on(name: str) -> set[Term]:
        return set() if name in ends else by_step.get(name, set())

    def gather(part: TypedExpr) -> set[Term]:
        read = part.value[0] if part.op == "part" else part.value if part.op == "node" else ""
        if found := passed_on(read).union(*map(gather, part.args), [terms[part]] if part in terms else ()):
            by_part[part] = found
        return found

    for name, step in compiled.steps.items():
        if step.node.operation in _NOT_PRICED:
            continue
        before = counterpart(compiled, other, name)
        # A new step that nothing collects has its effect through the terms that read it.
        if is_changed(compiled, other, name) and (before or name in ends or "joins" in step.node.settings):
            terms |= {part: Term(name, str(part.expr)) for part in _new_parts(step, before)}
        is_placed = name in compiled.placing_steps and name not in other.placing_steps
        own = {Term(name, PLACING)} if is_placed else set()
        if found := own.union(*map(gather, step.formulas.values()), *map(passed_on, step.members)):
            by_step[name] = found
    return ChangedTerms(terms, by_part, by_step, tuple(name for name in by_step if name in ends))


def _is_an_end(compiled: CompiledRules, step: Step) -> bool:
    node = step.node
    return (
        node.operation in SCED_OPERATIONS
        or node.section == "categories"
        or node.name in compiled.result_steps
    )


def _new_parts(step: Step, before: Step | None) -> Iterator[TypedExpr]:
    if before and before.node.operation != step.node.operation:
        yield from step.formulas.values()
    for slot, formula in step.formulas.items():
        old = before and before.formulas.get(slot)
        yield from _smallest_new_parts(formula, {str(part.expr) for part in old.walk()} if old else set())


def _smallest_new_parts(part: TypedExpr, old: set[str]) -> list[TypedExpr]:
    """A comparison is kept whole, since neither of its sides can act without the other."""
    if str(part.expr) in old:
        return []
    if part.op in (*COMPARISONS, "in", "not in") or tests_for_blank(part):
        return [part]
    return [found for arg in part.args for found in _smallest_new_parts(arg, old)] or [part]


def tests_for_blank(part: TypedExpr) -> bool:
    """Whether it has the form `not given(deployment.reason)`."""
    if part.op != "not" or (part.args[0].op, part.args[0].value) != ("call", "given"):
        return False
    (tested,) = part.args[0].args
    return tested.op == "input" and tested.type.axes == DEPLOYMENT


@lru_cache(maxsize=256)
def names_near_changes(compiled: CompiledRules, other: CompiledRules) -> frozenset[str]:
    """The nodes, fields and texts that can bear on whether a change between the two acts."""
    names: set[Any] = set()
    for own, changes in ((compiled, changed_terms(compiled, other)), (other, changed_terms(other, compiled))):
        for name in upstream(own, changes.by_step):
            parts = [part for formula in own.steps[name].formulas.values() for part in formula.walk()]
            names |= {name, *(part.value for part in parts if isinstance(part.value, str))}
            names.update(
                *(part.value for part in parts if part.type.kind == "list" and part.op == "constant")
            )
    return frozenset(names)
