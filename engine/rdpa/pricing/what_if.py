"""A ruleset on a case, with some steps' values taken as given."""

import copy
from collections.abc import Collection, Mapping
from typing import Any

import networkx as nx
import numpy as np

from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.values import Deployed
from rdpa.rules.ruleset import Ruleset


def assuming(
    work: CaseWork, ruleset: Ruleset, values: Mapping[str, Any], keep: Collection[str] = ()
) -> Evaluation:
    """What reads those steps is worked out anew, but for `keep`. Only the solves are shared with `work`."""
    program = ruleset.program
    stale = set().union(*(nx.descendants(program.graph, name) for name in values)).difference(keep)
    fork = copy.copy(work)
    fork.done = {
        step.key: work.done[step.key]
        for name, step in program.steps.items()
        if name not in stale and step.key in work.done
    }
    fork.done |= {program.steps[name].key: (value, set()) for name, value in values.items()}
    return Evaluation(fork, ruleset)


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
