"""Evaluates a ruleset on a case, with some steps' values or some comparisons taken as given."""

import copy
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from rdpa.case.model import Case
from rdpa.common.errors import RdpaError
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.steps.record import StepRecord
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.operations.categories import DeploymentCount
from rdpa.rules.ruleset import Ruleset


def with_step_values(
    step_cache: StepCache, ruleset: Ruleset, values: Mapping[str, Any], keep: Collection[str] = ()
) -> Evaluation:
    """Gives those steps those values, and recomputes all that reads them except `keep`.

    The result's cache holds for that ruleset alone.
    """
    compiled, step_cache = ruleset.compiled, step_cache.under(ruleset)
    stale = set().union(*(compiled.downstream(name) for name in values)).difference(keep)
    fork = _fork(step_cache)
    fork.earlier = step_cache.done
    fork.done = dict(step_cache.done)
    for name in stale:
        fork.done.pop(compiled.steps[name].key, None)
    fork.done |= {compiled.steps[name].key: StepRecord(value) for name, value in values.items()}
    return Evaluation(fork, ruleset)


def with_missing_as_true(
    evaluation: Evaluation, is_true_if_missing: Callable[[TypedExpr], bool]
) -> Evaluation:
    """Evaluates the same rules and case, with the chosen comparisons true where a value is missing."""
    fork = _fork(evaluation.step_cache)
    fork.is_true_if_missing = is_true_if_missing
    return Evaluation(fork, evaluation.ruleset)


def with_case(evaluation: Evaluation, case: Case) -> Evaluation:
    """Evaluates the same rules on another case."""
    fork = _fork(evaluation.step_cache)
    fork.case, fork.inputs_by_services = case, {}
    return Evaluation(fork, evaluation.ruleset)


class WithoutNewSolves(Evaluation):
    """Some rules on an evaluation's case. A step is refused if it needs a SCED that the evaluation did not.

    What other rulesets worked out is left out, so that the answer is the same with them as without.
    """

    def __init__(self, evaluation: Evaluation, ruleset: Ruleset) -> None:
        cache, steps = copy.copy(evaluation.step_cache), evaluation.compiled.steps
        cache.done = {(key := steps[name].key): cache.done[key] for name in evaluation.needed()}
        cache.on_branch = None
        cache.remember({})
        super().__init__(cache, ruleset)

    def _compute(self, step: Step) -> StepRecord:
        if step.node.operation == "solve":
            raise RdpaError(f"'{step.node.name}' was not solved for this run.")
        return super()._compute(step)


def value_or_none(evaluation: Evaluation, name: str) -> Any:
    """Returns a step's value, or None if it is refused."""
    with suppress(RdpaError):
        return evaluation[name]
    return None


def _fork(step_cache: StepCache) -> StepCache:
    """Returns a cache that has no steps yet, shares the solves, and writes no LP files."""
    fork = copy.copy(step_cache)
    fork.done, fork.earlier = {}, {}
    fork.remember({})
    fork.on_branch, fork.solver = None, step_cache.solver.without_lp_files()
    return fork


def neutral_value(evaluation: Evaluation, name: str) -> Any:
    """Returns the value at which a category, a service or a step that joins another has no effect."""
    step, steps = evaluation.compiled.steps[name], evaluation.compiled.steps
    if step.type.kind == "deployments":
        value = evaluation[name]
        return DeploymentCount(value.of_kind, value.eligible, np.zeros_like(value.mw))
    if step.type.kind in ("offers", "limits"):
        return ()
    joined = steps.get(step.node.settings.get("joins", ""))
    neutral = bool(joined and joined.node.settings["collect"] == "all") if step.type.kind == "flag" else 0.0
    return evaluation.formulas.spread(neutral, step.type.axes)
