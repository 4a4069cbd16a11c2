"""Notes on answers from published figures."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rdpa.common.notes import Note
from rdpa.common.wording import listed
from rdpa.evaluate.notes.assumptions import note_span
from rdpa.evaluate.notes.declared import no_past_notes, undeclared_note
from rdpa.evaluate.published.evaluation import RangeEvaluation
from rdpa.evaluate.published.not_measured import changes_from
from rdpa.rules.compile.graph import with_ancestors
from rdpa.rules.differences import changed_nodes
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
    yield from ((note, True) for note in ruleset._notes)
    changed = set(changes_from(ruleset.compiled, in_force.compiled))
    readings = [name for name in changed_nodes(ruleset.compiled, in_force.compiled) if name not in changed]
    if readings:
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
    reaching = with_ancestors(compiled.graph, solves)
    changed = [name for name in changes_from(compiled, in_force.compiled) if name in reaching]
    hidden = "ERCOT's figures do not show a value that these rules read: a cap hides it, or no file has it."
    text = (
        f"The change to {listed(changed)} reaches a SCED, and only offers can tell its effect."
        if changed
        else hidden
    )
    return Note("needs-offers", text, nodes=tuple(changed))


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
        yield note, evaluation.runs.having(rows)


def _note_steps(evaluation: RangeEvaluation, ruleset: Ruleset) -> Notes:
    pinned = ruleset.chosen_by.pinned
    times = np.reshape(pinned.timestamp() if pinned else evaluation.runs.times, (-1, 1))
    for step in ruleset.compiled.of_operation("note"):
        name, (start, end) = step.node.name, note_span(step.node)
        first, last = start.timestamp() if start else -np.inf, end.timestamp() if end else np.inf
        within = (times >= first) & (times < last)
        if within.any() and "if_changed" not in step.node.settings:
            note = Note(name, str(step.node.settings["text"]), nodes=(name,))
            yield note, within & evaluation.surely_holds(step)


def _input_notes(evaluation: RangeEvaluation, ruleset: Ruleset) -> Notes:
    declared = ruleset.compiled.inputs
    for name, texts in evaluation.runs.inputs.items():
        if name not in ruleset.compiled.inputs_and_memory:
            yield undeclared_note(name, ruleset), ~texts.among(("",))
    for name, step in declared.items():
        default = step.formulas.get("default")
        is_read = bool(ruleset.compiled.graph_over_time[step.node.name])
        if (
            is_read
            and not step.node.settings.get("quiet")
            and not (default and default.type.kind == "missing")
        ):
            effect = f"it takes its default, {default.expr}" if default else "what depends on it is not known"
            text = f"The input `{name}` is not given, so {effect}."
            yield (
                Note("input-default", text, nodes=(step.node.name,)),
                evaluation.inputs.runs_lacking(step.node),
            )
    for name, step in ruleset.compiled.remembered.items():
        if not step.node.settings.get("quiet") and ruleset.compiled.graph[name]:
            handed, lacking = (
                (evaluation.memory or {}).get(name),
                evaluation.inputs.runs_lacking(step.as_input),
            )
            lacking = lacking & ~handed.is_given.any(axis=1, keepdims=True) if handed else lacking
            yield from ((note, lacking) for note in no_past_notes(step, evaluation.memory is not None))
