"""Notes on declared inputs and on deployments' places: what was left out, and what stood in."""

from collections.abc import Iterator

import numpy as np

from rdpa.common.arrays import Flags
from rdpa.common.errors import suggest
from rdpa.common.notes import APPLIES_TO, Note
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.steps.gaps import why_not_in_files
from rdpa.evaluate.steps.places import has_place
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import DEPLOYMENT, Axes
from rdpa.rules.ruleset import Ruleset


def input_notes(evaluation: Evaluation) -> Iterator[Note]:
    case, compiled = evaluation.case, evaluation.compiled
    declared = compiled.inputs
    yield from (
        undeclared_note(name, evaluation.ruleset)
        for name in case.input_names
        if name not in compiled.inputs_and_memory
    )
    needed = evaluation.needed() if declared else ()
    for step in (step for step in declared.values() if step.node.name in needed):
        yield from _stand_in_notes(evaluation, step)
    for step in (step for step in compiled.remembered.values() if not step.node.settings.get("quiet")):
        if step.node.name in evaluation.needed():
            is_given = StepOnCase(evaluation.formulas, step).remembered()[1]
            # In a replay, a new resource or constraint has no past either, which is nothing to note.
            if np.size(is_given) and not np.any(is_given):
                memory = evaluation.inputs.memory
                is_range = isinstance((memory or {}).get(step.node.name), list)
                yield from no_past_notes(step, memory is not None, is_unknown=is_range)


def no_past_notes(step: Step, is_in_replay: bool, is_unknown: bool = False) -> Iterator[Note]:
    """Says what stands in for a `previous` or a latch that has no value."""
    name, at_first = step.node.name, step.formulas.get("at_first")
    stand_in = f"takes its `at_first`, {at_first.expr}" if at_first else "is missing"
    stand_in = "is taken as off" if step.type.kind == "flag" and not at_first else stand_in
    if not is_in_replay:
        example = "true" if step.type.kind == "flag" else "VALUE"
        text = (
            f"One run has no past, so `{name}` {stand_in}. Give it with --input {name}={example}, "
            "or --replay FOLDER."
        )
        yield Note("no-past", text, nodes=(name,))
    elif is_unknown:
        text = (
            f"`{name}` rests on earlier runs that need offers, so it {stand_in}, and the price may be wrong."
        )
        yield Note("no-past", text, nodes=(name,))
    elif step.node.operation == "previous":
        text = f"At the start, and after a gap or a failed run, `{name}` {stand_in}."
        yield Note("no-past", text, nodes=(name,))


def undeclared_note(name: str, ruleset: Ruleset) -> Note:
    library, compiled = ruleset.library, ruleset.compiled
    owner = library.inputs.get(name) or library.remembered.get(name)
    hint = f"It comes with {owner}." if owner else suggest(name, compiled.inputs_and_memory)
    if name in compiled.steps and name in library.settable:
        hint = f"To change the parameter, use --set {name}=VALUE."
    text = f"These rules do not declare the input `{name}`, so it is left out. {hint}"
    return Note("input-not-declared", text.strip())


def _stand_in_notes(evaluation: Evaluation, step: Step) -> Iterator[Note]:
    name, axes, inputs = step.node.written_name, step.type.axes, evaluation.inputs
    absent = inputs[name, axes].among(("",))
    default = step.formulas.get("default")
    is_noted = absent.any() and not step.node.settings.get("quiet")
    if is_noted and default and default.type.kind != "missing":
        whose = " for {rows}" if not absent.all() else ""
        why = why_not_in_files(step.node, evaluation.case)
        template = f"The input `{name}` is not given{whose}, so it takes its default, {default.expr}.{why}"
        rows = _names(evaluation, axes, absent) if whose else ()
        yield Note("input-default", template, nodes=(step.node.name,), rows=rows)
    if axes and name in evaluation.case.inputs and (rest := inputs.own_texts(name, axes).among(("",))).any():
        whose = f"each {step.node.settings['of']}" if rest.all() else "{rows}"
        template = f"The one value given for the input `{name}` stands for {whose}."
        rows = () if rest.all() else _names(evaluation, axes, rest)
        yield Note("input-shared", template, nodes=(step.node.name,), rows=rows)


def place_notes(evaluation: Evaluation) -> Iterator[Note]:
    case, compiled = evaluation.case, evaluation.compiled
    if not (case.deployments.size and (compiled.placing_steps or has_place(case).any())):
        return
    if "pricing_run" not in evaluation.needed():
        return
    placed = evaluation.formulas.placed_mw() != 0
    if not case.constraints.size:
        if placed.any():
            text = "The case has no constraints, so MW that are added at a place move no flow."
            yield Note("place-without-constraints", text)
        return
    if (rows := placed & ~has_place(case)).any():
        template = "With no `node` or `shift_factors`, MW are added at no bus. This applies to {rows}."
        yield Note("place-not-given", template, rows=_names(evaluation, DEPLOYMENT, rows))
    if (rows := has_place(case) & ~placed & _is_counted(evaluation)).any():
        text = (
            "`node` and `shift_factors` move no flow. These rules do not add a deployment's MW at its place."
        )
        yield Note("place-ignored", text + APPLIES_TO, rows=_names(evaluation, DEPLOYMENT, rows))


def _is_counted(evaluation: Evaluation) -> Flags:
    categories, kinds = evaluation.compiled.kinds, evaluation.case.deployments["kind"].values
    counts = (evaluation[categories[kind].node.name].mw for kind in kinds if kind in categories)
    return np.asarray(sum(counts, np.zeros(evaluation.case.deployments.size)), dtype=bool)


def _names(evaluation: Evaluation, axes: Axes, rows: Flags) -> tuple[str, ...]:
    return tuple(evaluation.inputs.row_name(axes, row) for row in np.flatnonzero(rows).tolist())
