"""Notes on answers from published figures: what was assumed, and which changes could not show."""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from rdpa.common.errors import suggest
from rdpa.common.notes import Note
from rdpa.common.wording import listed
from rdpa.evaluate.not_measured import unmeasured_notes
from rdpa.evaluate.not_measured.influences import Reason
from rdpa.evaluate.notes.assumptions import note_span
from rdpa.evaluate.published.evaluation import RangeEvaluation
from rdpa.evaluate.published.failures import runs_lacking, runs_with, surely_flags_a_row
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.differences import SCED_OPERATIONS, changed_nodes, changed_upstream, inputs_of
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE, FIELD_NAMES
from rdpa.rules.formula.types import DEPLOYMENT
from rdpa.rules.ruleset import Ruleset

Notes = Iterator[tuple[Note, Any]]  # each with the runs that it is about

NO_MCPCS = Note(
    "no-mcpcs",
    "Some services' adders are left blank, since they depend on the MCPCs. Add NP6-332-CD to get them.",
)
NO_RESERVE_ADDER = Note(
    "reserve-adder-unknown",
    "These rules change the ORDC, so the reserve adder is not known. It can be worked out if the report has "
    "RTOLCAP and RTOFFCAP, and you give `mu` and `sigma` as inputs.",
)


def notes_of(evaluation: RangeEvaluation, ruleset: Ruleset, in_force: Ruleset) -> Notes:
    yield from _unmeasured(evaluation, in_force.compiled)
    yield from ((note, True) for note in ruleset._notes)
    if readings := _changed(ruleset.compiled, in_force.compiled, "reading"):
        text = (
            f"ERCOT's figures follow its own practice, so switching {listed(readings)} changes nothing here."
        )
        yield Note("reading-not-shown", text, nodes=tuple(readings)), True
    yield from _uncounted_deployments(evaluation)
    yield from _note_steps(evaluation, ruleset)
    yield from _input_notes(evaluation, ruleset)


def why_offers_are_needed(ruleset: Ruleset, in_force: Ruleset) -> Note:
    compiled = ruleset.compiled
    solves = (step.node.name for step in compiled.of_operation("solve"))
    reaching = set().union(*({name, *nx.ancestors(compiled.graph, name)} for name in solves))
    changed = [name for name in changed_nodes(compiled, in_force.compiled) if name in reaching]
    changed = [name for name in changed if compiled.steps[name].node.operation != "reading"]
    hidden = "ERCOT's figures do not show a value that these rules read: a cap hides it, or no file has it."
    text = (
        f"The change to {listed(changed)} reaches a SCED, and only offers can tell its effect."
        if changed
        else hidden
    )
    return Note("needs-offers", text, nodes=tuple(changed))


def _changed(compiled: CompiledRules, in_force: CompiledRules, operation: str) -> list[str]:
    changed = (name for name in changed_nodes(compiled, in_force) if name in in_force.steps)
    return [name for name in changed if compiled.steps[name].node.operation == operation]


def _unmeasured(evaluation: RangeEvaluation, in_force: CompiledRules) -> Notes:
    """Notes the changes that read something which only a user's table can give, and none does."""
    compiled, runs = evaluation.compiled, evaluation.runs
    changed = [
        name
        for name in changed_nodes(compiled, in_force)
        if name not in _changed(compiled, in_force, "reading")
    ]
    found: list[tuple[list[str], str, Any]] = []
    by_kind = {
        kind: changed_upstream(compiled, in_force, (step.node.name,)) for kind, step in compiled.kinds.items()
    }
    given = {node for kind in runs.listed_kinds & by_kind.keys() for node in by_kind[kind]}
    for kind, nodes in by_kind.items():
        is_published = runs.deployments["published"] & runs.deployments["kind"].among((kind,))
        text = f"The MW of {kind} are as ERCOT published them, under the rules in force."
        found.append(
            (
                [name for name in nodes if name in changed],
                text,
                runs_with(evaluation, is_published, DEPLOYMENT),
            )
        )
        text = f"No table of yours lists deployments of {kind}."
        found.append(([name for name in nodes if name in changed and name not in given], text, True))
    # What only a pricing run reads cannot matter while nothing is active.
    always_read = changed_upstream(
        compiled, in_force, (*compiled.result_steps, *compiled.sections["categories"])
    )
    may_be_active = ~evaluation[ANY_CATEGORY_ACTIVE].is_false
    for name in (name for name in changed if _reaches_a_result(compiled, name)):
        matters = True if name in always_read else may_be_active
        found += [
            ([name], text, np.reshape(rows, (-1, 1)) & matters)
            for text, rows in _absent_reads(evaluation, name)
        ]
    for names, text, rows in found:
        yield from ((note, rows) for note in unmeasured_notes((name, Reason(text)) for name in names))


def _reaches_a_result(compiled: CompiledRules, name: str) -> bool:
    is_input = compiled.steps[name].node.operation in ("input", *SCED_OPERATIONS)
    return not is_input and not {name, *compiled.downstream(name)}.isdisjoint(compiled.result_steps)


def _absent_reads(evaluation: RangeEvaluation, name: str) -> Iterator[tuple[str, Any]]:
    compiled = evaluation.compiled
    for field in sorted(filter(None, inputs_of(compiled.steps[name]))):
        if field == "eea_level":
            yield (
                "Nothing gives `eea_level`, so there is taken to be no EEA.",
                field not in evaluation.runs.listed_kinds,
            )
        elif field not in ("is_rmr", "contract"):  # absent only where ERCOT shows that none is on line
            text = f"No table of yours gives any resource's `{FIELD_NAMES.get(field, field)}`."
            yield text, evaluation.inputs.is_taken_as_absent(field)
    for written, step in compiled.inputs.items():
        if step.node.name in compiled.graph.predecessors(name) and "default" in step.formulas:
            is_given_elsewhere = step.node.settings.get("quiet") and written in evaluation.runs.inputs
            yield (
                f"The input `{written}` is not given.",
                runs_lacking(evaluation, step) & (not is_given_elsewhere),
            )


def _uncounted_deployments(evaluation: RangeEvaluation) -> Notes:
    table, kinds = evaluation.runs.deployments, evaluation.compiled.kinds
    is_under_way = ~(evaluation.inputs.deployment_field("since_recall") >= 0) & (table["mw"] > 0)
    for kind in table["kind"].values:
        rows, reason = is_under_way & table["kind"].among((kind,)), "These rules have no such category."
        if category := kinds.get(kind):
            if "when" not in category.formulas:
                continue
            rows &= ~table["published"] & evaluation.slot(category, "when").is_false[:, 0]
            reason = f"{category.node.says} See {category.node.cite}."
        note = Note(
            "deployment-not-counted", f"A deployment of {kind} is not counted. {reason}", nodes=(kind,)
        )
        yield note, runs_with(evaluation, rows, DEPLOYMENT)


def _note_steps(evaluation: RangeEvaluation, ruleset: Ruleset) -> Notes:
    pinned = ruleset.chosen_by.pinned
    times = np.reshape(pinned.timestamp() if pinned else evaluation.runs.times, (-1, 1))
    for step in ruleset.compiled.of_operation("note"):
        name, (start, end) = step.node.name, note_span(step.node)
        within = (times >= (start.timestamp() if start else -np.inf)) & (
            times < (end.timestamp() if end else np.inf)
        )
        if within.any() and "if_changed" not in step.node.settings:
            yield (
                Note(name, str(step.node.settings["text"]), nodes=(name,)),
                within & surely_flags_a_row(evaluation, step),
            )


def _input_notes(evaluation: RangeEvaluation, ruleset: Ruleset) -> Notes:
    declared = ruleset.compiled.inputs
    for name, texts in evaluation.runs.inputs.items():
        if name not in declared:
            owner = ruleset.library.inputs.get(name)
            hint = f"It comes with {owner}." if owner else suggest(name, declared)
            text = f"These rules do not declare the input `{name}`, so it is left out. {hint}"
            yield Note("input-not-declared", text.strip()), ~texts.among(("",))
    for name, step in declared.items():
        default = step.formulas.get("default")
        if not step.node.settings.get("quiet") and not (default and default.type.kind == "missing"):
            effect = f"it takes its default, {default.expr}" if default else "what depends on it is not known"
            text = f"The input `{name}` is not given, so {effect}."
            yield Note("input-default", text, nodes=(step.node.name,)), runs_lacking(evaluation, step)
