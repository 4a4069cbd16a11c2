"""A ruleset on a case, with some steps' values or some comparisons taken as given."""

import copy
from collections.abc import Callable, Collection, Mapping
from typing import Any

import networkx as nx
import numpy as np

from rdpa.case.model import Case
from rdpa.pricing.evaluation import CaseWork, Evaluation, Worked
from rdpa.pricing.values import Deployed
from rdpa.rules.formula.types import Typed
from rdpa.rules.ruleset import Ruleset


def assuming(
    work: CaseWork, ruleset: Ruleset, values: Mapping[str, Any], keep: Collection[str] = ()
) -> Evaluation:
    """What reads those steps is worked out anew, but for `keep`. Only the solves are shared with `work`."""
    program = ruleset.program
    stale = set().union(*(nx.descendants(program.graph, name) for name in values)).difference(keep)
    fork = _fork(work)
    fork.done = {
        step.key: work.done[step.key]
        for name, step in program.steps.items()
        if name not in stale and step.key in work.done
    }
    fork.done |= {program.steps[name].key: Worked(value) for name, value in values.items()}
    return Evaluation(fork, ruleset)


def holding(evaluation: Evaluation, holds_if_missing: Callable[[Typed], bool]) -> Evaluation:
    """With those comparisons true, and not false, where they lack a value."""
    fork = _fork(evaluation.work)
    fork.holds_if_missing = holds_if_missing
    return Evaluation(fork, evaluation.ruleset)


def on_case(evaluation: Evaluation, case: Case) -> Evaluation:
    """The same rules on another case."""
    fork = _fork(evaluation.work)
    fork.case, fork.inputs_by_services = case, {}
    return Evaluation(fork, evaluation.ruleset)


def _fork(work: CaseWork) -> CaseWork:
    fork = copy.copy(work)
    fork.done, fork.on_branch, fork.solver = {}, None, work.solver.writing_nothing()
    return fork


def switched_off(evaluation: Evaluation, name: str) -> Any:
    """The value that a category, a service or a step that joins another, has where it does nothing."""
    step, steps = evaluation.program.steps[name], evaluation.program.steps
    if step.type.kind == "deployments":
        value = evaluation[name]
        return Deployed(value.of_kind, value.eligible, np.zeros_like(value.mw))
    if step.type.kind in ("offers", "limits"):
        return ()
    joined = steps.get(step.node.settings.get("joins", ""))
    nothing = bool(joined and joined.node.settings["collect"] == "all") if step.type.kind == "flag" else 0.0
    return evaluation.formulas.spread(nothing, step.type.axes)
