"""Finds the runs that the rules cannot price from published figures, and that offers would not mend."""

from collections.abc import Iterator

import networkx as nx
import numpy as np

from rdpa.common.arrays import Flags
from rdpa.common.errors import RdpaError
from rdpa.evaluate.published.evaluation import RangeEvaluation
from rdpa.evaluate.published.ranges import SURELY
from rdpa.evaluate.refusals import unknown_deployments
from rdpa.rules.compile.compiler import Step
from rdpa.rules.operations.declared import read_input
from rdpa.rules.ruleset import Ruleset

Failures = Iterator[tuple[RdpaError, Flags]]


def failures_of(evaluation: RangeEvaluation, ruleset: Ruleset) -> Failures:
    compiled = ruleset.compiled
    yield from _unknown_deployments(evaluation, ruleset)
    for step in compiled.inputs_and_memory.values():
        yield from _bad_inputs(evaluation, step)
    for step in compiled.of_operation("refuse"):
        error = RdpaError(step.node.settings["text"], step.node.settings.get("hint", ""), step.node.place)
        yield error, evaluation.surely_holds(step)
    for name in ("energy_adder", *compiled.outputs):
        if not compiled.steps[name].type.axes:
            yield from _without_a_value(evaluation, compiled.steps[name])


def _unknown_deployments(evaluation: RangeEvaluation, ruleset: Ruleset) -> Failures:
    runs = evaluation.runs
    for field, text, cause, hint in unknown_deployments(runs.deployments, ruleset):
        error = RdpaError(cause, hint, runs.places.get((field, text)))
        yield error, runs.having(runs.deployments[field].among((text,)))


def _bad_inputs(evaluation: RangeEvaluation, step: Step) -> Failures:
    texts = evaluation.inputs.texts_given(step.as_input)
    for text in dict.fromkeys(texts.values):
        try:
            read_input(step.as_input, text, evaluation.runs.places.get((step.node.written_name, text)))
        except RdpaError as error:
            yield error, evaluation.inputs.by_run(texts.among((text,)), step.type.axes)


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
            lacking = evaluation.inputs.runs_lacking(needed.node)
            yield RdpaError(cause, hint, needed.node.place), unexplained & lacking
            unexplained = unexplained & ~lacking
    hint = "See whether its formula, or one that it reads, divides by 0 or gives `missing` or `unlimited`."
    yield (
        RdpaError(f"The step '{node.name}' ({node.cite}) has no finite value.", hint, node.place),
        unexplained,
    )
