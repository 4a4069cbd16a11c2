"""Finds the runs that the rules cannot price from published figures, and that offers would not mend."""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from rdpa.common.arrays import Flags
from rdpa.common.errors import RdpaError, suggest
from rdpa.evaluate.published.evaluation import RangeEvaluation
from rdpa.evaluate.published.functions import reduced
from rdpa.evaluate.published.ranges import SURELY
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import DEPLOYMENT, Axes
from rdpa.rules.operations.declared import read_input
from rdpa.rules.ruleset import Ruleset

Failures = Iterator[tuple[RdpaError, Flags]]


def failures_of(evaluation: RangeEvaluation, ruleset: Ruleset) -> Failures:
    compiled = ruleset.compiled
    yield from _unknown_deployments(evaluation, ruleset)
    for step in compiled.inputs.values():
        yield from _bad_inputs(evaluation, step)
    for step in compiled.of_operation("refuse"):
        error = RdpaError(step.node.settings["text"], step.node.settings.get("hint", ""), step.node.place)
        yield error, surely_flags_a_row(evaluation, step)
    for name in ("energy_adder", *compiled.outputs):
        if not compiled.steps[name].type.axes:
            yield from _without_a_value(evaluation, compiled.steps[name])


def surely_flags_a_row(evaluation: RangeEvaluation, step: Step) -> Flags:
    """Flags the runs in which a `note` or `refuse` step is sure to hold."""
    value, axes = evaluation[step.node.name], step.type.axes
    return (reduced("any", value, axes, evaluation.runs) if axes else value).is_true


def runs_with(evaluation: RangeEvaluation, rows: Any, axes: Axes) -> Flags:
    """Turns flags for each run or for each deployment into flags for each run."""
    if axes == DEPLOYMENT:
        runs = evaluation.runs
        rows = (
            np.bincount(
                runs.deployment_runs, np.broadcast_to(np.ravel(rows), runs.deployments.size), len(runs)
            )
            > 0
        )
    return np.reshape(rows, (-1, 1))


def runs_lacking(evaluation: RangeEvaluation, step: Step) -> Flags:
    """Flags the runs in which a declared input is not given."""
    is_blank = runs_with(evaluation, evaluation.inputs.texts_given(step.node).among(("",)), step.type.axes)
    return is_blank & ~evaluation.inputs.differs_by_resource(step.node)[:, None]


def _unknown_deployments(evaluation: RangeEvaluation, ruleset: Ruleset) -> Failures:
    runs, library = evaluation.runs, ruleset.library
    for field, known in (("kind", library.deployment_kinds.keys()), ("plan", library.terms | {""})):
        for text in (text for text in runs.deployments[field].values if text not in known):
            cause = f"No ruleset knows a deployment of {field} '{text}'."
            error = RdpaError(cause, suggest(text, known), runs.places.get((field, text)))
            yield error, runs_with(evaluation, runs.deployments[field].among((text,)), DEPLOYMENT)


def _bad_inputs(evaluation: RangeEvaluation, step: Step) -> Failures:
    texts = evaluation.inputs.texts_given(step.node)
    for text in dict.fromkeys(texts.values):
        try:
            read_input(step.node, text, evaluation.runs.places.get((step.node.written_name, text)))
        except RdpaError as error:
            yield error, runs_with(evaluation, texts.among((text,)), step.type.axes)


def _without_a_value(evaluation: RangeEvaluation, step: Step) -> Failures:
    node, compiled, value = step.node, evaluation.compiled, evaluation[step.node.name]
    unexplained = (value.missing == SURELY) | (value.is_exact & np.isinf(value.low))
    if not unexplained.any():
        return
    read = nx.ancestors(compiled.graph, node.name)
    for name, needed in compiled.inputs.items():
        if needed.node.name in read and "default" not in needed.formulas:
            cause = f"The step '{node.name}' ({node.cite}) needs the input `{name}`, which is not given."
            hint = (
                f"Give it in a column `{name}` of a table, pass --input {name}=VALUE, or declare a `default`."
            )
            lacking = runs_lacking(evaluation, needed)
            yield RdpaError(cause, hint, needed.node.place), unexplained & lacking
            unexplained = unexplained & ~lacking
    hint = "See whether its formula, or one that it reads, divides by 0 or gives `missing` or `unlimited`."
    yield (
        RdpaError(f"The step '{node.name}' ({node.cite}) has no finite value.", hint, node.place),
        unexplained,
    )
