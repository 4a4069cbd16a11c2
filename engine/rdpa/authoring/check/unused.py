"""Finds the nodes that a revision leaves with no effect."""

from collections.abc import Iterator, Mapping

import networkx as nx

from rdpa.authoring.check.finding import Finding, Severity
from rdpa.authoring.clauses import NOTES_AND_REFUSALS
from rdpa.authoring.lineage import compile_lineage, own_nodes
from rdpa.common.errors import SourceLocation
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.compile.graph import with_ancestors
from rdpa.rules.files.library import Library
from rdpa.rules.files.releases import is_name_newer
from rdpa.rules.files.revision import Revision
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.node import Node
from rdpa.rules.operations.replay_warning import REPLAY_WARNING

_OVER_TIME = ("memory", "settlement")
_MUST_BE_READ = ("steps", "parameters", "readings", "inputs", *_OVER_TIME)


def unused_parts(library: Library, revision: Revision) -> Iterator[Finding]:
    """Yields the unused parts, except those already unused in the base, whose own check reports them."""
    compiled = compile_lineage(library, [revision.id]).compiled
    ancestors = library.ancestors(revision.id) - library.parameter_files
    base = compile_lineage(library, ancestors).compiled if ancestors else None
    inherited = (
        {(flaw.code, flaw.about) for flaw in _unused(base, revision, None, library)} if base else set()
    )
    flaws = _unused(compiled, revision, base, library)
    return (flaw for flaw in flaws if (flaw.code, flaw.about) not in inherited)


def _unused(
    compiled: CompiledRules, revision: Revision, base: CompiledRules | None, library: Library
) -> Iterator[Finding]:
    live, named = _live_nodes(compiled)
    for name in compiled.sections.get("categories", ()):
        node = compiled.steps[name].node
        if name not in named and "joins" not in node.settings:
            cause = f"No step uses the category '{name}': it starts a pricing run, but changes nothing in it."
            how = "`joins: relaxed`" if node.operation == "resources" else f"`add_to_gtbd: sum({name}.mw)`"
            hint = f"Give it an effect, such as {how}."
            yield Finding("unused-category", "error", cause, hint, _place_of(name, revision, base), name)
    for name, when in _unread(compiled, live).items():
        step = compiled.steps[name]
        if _is_offered_to_drafts(step.node, library):
            continue
        cause = f"No SCED or output reads '{name}'{when}, so it changes no price."
        if step.node.section == "settlement":
            cause = f"Nothing uses '{name}'{when}, and it is not reported, so it changes no result."
        # A draft could not have read a built-in node that came after it, and must go on passing.
        is_built_in = library.revisions[step.node.revision].is_built_in
        is_newer = is_built_in and is_name_newer(name, revision)
        # A value over time may be there for a series' `expect`, or for a later revision to read.
        severity: Severity = "warning" if is_newer or step.node.section in _OVER_TIME else "error"
        yield Finding(
            "unread-step", severity, cause, _how_to_use(step), _place_of(name, revision, base), name
        )


def _is_offered_to_drafts(node: Node, library: Library) -> bool:
    """Whether it is a built-in input, such as `qse`, that all rules have but its own file does not read."""
    owner = library.revisions[node.revision]
    is_shared_input = node.section == "inputs" and owner.is_built_in and owner.id in library.parameter_files
    return is_shared_input and not any(
        node.written_name in other.names_read for other in own_nodes(owner).values()
    )


def _how_to_use(step: Step) -> str:
    if step.node.section == "settlement":
        return "Add `report: true` to have a replay list it. Or use it in a value that is read, or remove it."
    hint = "Use it in a step that is read, such as one with `add_to_gtbd`, or remove it."
    if step.node.section == "memory":
        return f"{hint} To see it in a replay, take its `mean` under `settlement`, with `report: true`."
    if step.node.operation == "value" and step.type.kind == "number":
        return f"{hint} To have results report it, move it under `outputs`."
    return hint


def _unread(compiled: CompiledRules, by_default: set[str]) -> dict[str, str]:
    """Maps each unread node to the words for the reading under which it is unread, or '' if it always is."""
    switched = {name: _live_nodes(compiled, name)[0] for name in compiled.sections.get("readings", ())}
    ever = by_default.union(*switched.values())
    candidates = {name for section in _MUST_BE_READ for name in compiled.sections.get(section, ())}
    unread = dict.fromkeys(_chain_ends(compiled, candidates - ever), "")
    steps = set(compiled.sections["steps"])
    for reading, live in switched.items():
        lost, gained = (by_default - live) & steps, (live - by_default) & steps
        # A reading with steps of its own on each side is a choice between them, and drops nothing.
        if not (lost and gained):
            is_true = compiled.steps[reading].formulas["value"].value != bool(lost)
            when = f" while the reading {reading} is {str(is_true).lower()}"
            unread |= dict.fromkeys(_chain_ends(compiled, lost | gained), when)
    return unread


def _chain_ends(compiled: CompiledRules, unread: set[str]) -> list[str]:
    """Picks the last node of each unread chain or loop, so that one flaw is reported once."""
    order = list(compiled.steps)
    ends = nx.attracting_components(nx.DiGraph(compiled.graph_over_time.subgraph(unread)))
    return sorted((max(end, key=order.index) for end in ends), key=order.index)


def _place_of(name: str, revision: Revision, base: CompiledRules | None) -> SourceLocation:
    """Locates an unused node in the revision's file, or else the change that stopped reading it."""
    places = {change.name: change.place for change in revision.patch.changes}
    readers = base.graph_over_time[name] if base and name in base.graph else ()
    return next((places[node] for node in (name, *readers) if node in places), revision.document.place("id"))


def _live_nodes(compiled: CompiledRules, switched: str = "") -> tuple[set[str], set[str]]:
    """Follows only the branches that the readings leave open. The reading `switched` is not at its default.

    Returns the nodes that an output, a reported value, a note or a refusal reads, however indirectly or
    late; and the nodes that are named in a formula, other than a note's or a refusal's.
    """
    graph, constants = nx.DiGraph(compiled.graph_over_time), dict[str, bool | None]()
    live, named = set(compiled.result_steps), set[str]()
    for name, step in compiled.steps.items():
        if step.node.operation == "reading":
            constants[name] = step.formulas["value"].value != (name == switched)
        elif step.node.operation == "value":
            constants[name] = _constant_value(step.formulas["value"], constants)
    for name, step in compiled.steps.items():
        formulas = (*step.formulas.values(), *step.delayed.values())
        reads = {read for formula in formulas for read in _live_reads(formula, constants)}
        graph.remove_edges_from((dead, name) for dead in step.node.names_read - reads)
        if step.node.operation in (*NOTES_AND_REFUSALS, REPLAY_WARNING.name):
            live.add(name)
        else:
            named |= reads
        if step.node.settings.get("report"):
            live.add(name)
    return with_ancestors(graph, live), named


def _live_reads(formula: TypedExpr, constants: Mapping[str, bool | None]) -> Iterator[str]:
    parts = formula.args
    if formula.op == "if" and (value := _constant_value(parts[0], constants)) is not None:
        parts = (parts[0], parts[1 if value else 2])
    elif formula.op in ("and", "or") and (value := _constant_value(formula, constants)) is not None:
        parts = tuple(part for part in parts if _constant_value(part, constants) == value)
    if name := formula.expr.node_name:
        yield name
    for part in parts:
        yield from _live_reads(part, constants)


def _constant_value(formula: TypedExpr, constants: Mapping[str, bool | None]) -> bool | None:
    """Returns a condition's value if the readings alone decide it, and otherwise None."""
    if formula.op == "node":
        return constants.get(formula.value)
    if formula.op not in ("not", "and", "or"):
        return None
    values = [_constant_value(arg, constants) for arg in formula.args]
    if formula.op == "not":
        return None if values[0] is None else not values[0]
    decisive = formula.op == "or"
    return decisive if decisive in values else None if None in values else not decisive
