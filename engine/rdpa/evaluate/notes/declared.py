"""Notes on declared inputs and on deployments' places: what was left out, and what stood in."""

from collections.abc import Iterator

import numpy as np

from rdpa.common.arrays import Flags
from rdpa.common.errors import suggest
from rdpa.common.wording import listed
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.steps.gaps import why_not_in_files
from rdpa.evaluate.steps.places import has_place
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import DEPLOYMENT, Axes


def input_notes(evaluation: Evaluation) -> Iterator[str]:
    case, compiled = evaluation.case, evaluation.compiled
    declared = compiled.inputs
    for name in (each for each in case.input_names if each not in declared):
        library = evaluation.ruleset.library
        hint = f"It comes with {library.inputs[name]}." if name in library.inputs else suggest(name, declared)
        if name in compiled.steps and name in library.settable:
            hint = f"To change the parameter, use --set {name}=VALUE."
        yield f"These rules do not declare the input `{name}`, so it is left out. {hint}".strip()
    needed = evaluation.needed() if declared else ()
    for step in (each for each in declared.values() if each.node.name in needed):
        yield from _stand_in_notes(evaluation, step)


def _stand_in_notes(evaluation: Evaluation, step: Step) -> Iterator[str]:
    name, axes, inputs = step.node.written_name, step.type.axes, evaluation.inputs
    absent = inputs[name, axes].among(("",))
    default = step.formulas.get("default")
    if default and default.type.kind != "missing" and not step.node.settings.get("quiet") and absent.any():
        whose = f" for {_names(evaluation, axes, absent)}" if not absent.all() else ""
        why = why_not_in_files(step.node, evaluation.case)
        yield f"The input `{name}` is not given{whose}, so it takes its default, {default.expr}.{why}"
    if axes and name in evaluation.case.inputs and (rest := inputs.own_texts(name, axes).among(("",))).any():
        whose = f"each {step.node.settings['of']}" if rest.all() else _names(evaluation, axes, rest)
        yield f"The one value given for the input `{name}` stands for {whose}."


def place_notes(evaluation: Evaluation) -> Iterator[str]:
    case, compiled = evaluation.case, evaluation.compiled
    if not (case.deployments.size and (compiled.placing_steps or has_place(case).any())):
        return
    if "pricing_run" not in evaluation.needed():
        return
    placed = evaluation.formulas.placed_mw() != 0
    if not case.constraints.size:
        if placed.any():
            yield "The case has no constraints, so MW that are added at a place move no flow."
        return
    if (rows := placed & ~has_place(case)).any():
        names = _names(evaluation, DEPLOYMENT, rows)
        yield f"With no `node` or `shift_factors`, MW are added at no bus. This applies to {names}."
    if (rows := has_place(case) & ~placed & _is_counted(evaluation)).any():
        names = _names(evaluation, DEPLOYMENT, rows)
        yield (
            "`node` and `shift_factors` move no flow. These rules do not add a deployment's MW at its place. "
            f"This applies to {names}."
        )


def _is_counted(evaluation: Evaluation) -> Flags:
    steps = evaluation.compiled.steps
    kinds = (kind for kind in evaluation.case.deployments["kind"].values if kind in steps)
    counts = (evaluation[kind].mw for kind in kinds if steps[kind].type.kind == "deployments")
    return np.asarray(sum(counts, np.zeros(evaluation.case.deployments.size)), dtype=bool)


def _names(evaluation: Evaluation, axes: Axes, rows: Flags) -> str:
    return listed([evaluation.inputs.row_name(axes, row) for row in np.flatnonzero(rows).tolist()])
