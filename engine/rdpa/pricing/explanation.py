"""Why one SCED run was priced as it was."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from rdpa.case.model import Case
from rdpa.dispatch.solution import Solution
from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.figures import NEGLIGIBLE
from rdpa.pricing.prices import rounded
from rdpa.pricing.result import Result, result_of
from rdpa.pricing.setters import Setter, setters_of
from rdpa.pricing.shares import Shares, shares_of
from rdpa.pricing.trace import TracedStep, trace_of
from rdpa.pricing.values import Deployed
from rdpa.rules.ruleset import Ruleset


@dataclass(frozen=True)
class Deployment:
    kind: str
    mw: float
    counted_mw: float
    reason: str  # why the two differ


@dataclass(frozen=True)
class LimitChange:
    """Each pair is the dispatch run's MW, then the pricing run's."""

    resource: str
    category: str | None  # the one that relaxed it; None where it was widened
    ldl: tuple[float, float]
    hdl: tuple[float, float]
    base_point: tuple[float, float]

    @property
    def ldl_fall(self) -> float:
        return self.ldl[0] - self.ldl[1]

    @property
    def hdl_rise(self) -> float:
        return self.hdl[1] - self.hdl[0]


@dataclass(frozen=True, eq=False)
class Explanation:
    case: Case
    result: Result
    deployments: Sequence[Deployment]
    gtbd_terms: Mapping[str, float]  # by step
    limits: Sequence[LimitChange]  # those whose Base Point moves most come first
    setters: Mapping[str, Sequence[Setter]]  # by run
    shares: Shares
    steps: Sequence[TracedStep]

    def to_dict(self) -> dict[str, Any]:
        """The result's own keys, and then the explanation's."""
        return self.result.to_dict() | {
            "deployments": [asdict(each) for each in self.deployments],
            "gtbd_terms": dict(self.gtbd_terms),
            "limits": [asdict(each) for each in self.limits],
            "price_setters": {run: [asdict(each) for each in found] for run, found in self.setters.items()},
            "shares": {"method": self.shares.method, "adders": self.shares.by_product},
            "steps": [step.to_dict() for step in self.steps],
        }


def explanation_of(work: CaseWork, ruleset: Ruleset) -> Explanation:
    evaluation = Evaluation(work, ruleset)
    result = result_of(evaluation, with_readings=True)
    steps = trace_of(evaluation)
    runs = runs_of(result)
    terms = ruleset.program.steps["gtbd_adjustment"].members if result.pricing else ()
    return Explanation(
        work.case,
        result,
        list(_deployments(evaluation)),
        {name: mw for name in terms if (mw := rounded(evaluation[name]))},
        _limits(evaluation, result, *runs.values()) if result.pricing else [],
        {name: setters_of(run) for name, run in runs.items()},
        shares_of(work, result),
        steps,
    )


def runs_of(result: Result) -> dict[str, Solution]:
    outcomes = {"dispatch": result.dispatch, "pricing": result.pricing}
    return {name: outcome._solution for name, outcome in outcomes.items() if outcome}


def _deployments(evaluation: Evaluation) -> Iterator[Deployment]:
    table, categories = evaluation.case.deployments, evaluation.program.sections.get("categories", ())
    for row, kind in enumerate(table["kind"].tolist()):
        mw, category = rounded(table["mw"][row]), evaluation[kind] if kind in categories else None
        if isinstance(category, Deployed):
            counted = rounded(category.mw[row])
            yield Deployment(kind, mw, counted, "" if counted == mw else _reason(evaluation, category, row))
        else:
            revision = evaluation.ruleset.library.deployment_kinds[kind]
            yield Deployment(kind, mw, 0.0, f"These rules have no such category; it comes with {revision}.")


def _reason(evaluation: Evaluation, category: Deployed, row: int) -> str:
    table = evaluation.case.deployments
    if not category.eligible[row]:
        node = evaluation.program.steps[table["kind"][row]].node
        return f"It does not meet {node.cite}: {node.says}"
    started, recalled = (evaluation.inputs[f"deployment.since_{event}"][row] for event in ("start", "recall"))
    if started < 0:
        return f"It starts in {-started:,.6g} minutes."
    if recalled >= 0:
        return f"It was recalled {recalled:,.6g} minutes ago."
    if np.isclose(category.mw[row], table["contracted_mw"][row]):
        return "It is held to its contracted MW."
    return f"It is {started:,.6g} minutes into its ramp."


def _limits(evaluation: Evaluation, result: Result, *runs: Solution) -> list[LimitChange]:
    ldl, hdl = (np.array([getattr(run.sced, limit) for run in runs]) for limit in ("ldl", "hdl"))
    base_points = np.array([run.base_points for run in runs])
    steps = evaluation.program.steps
    members = {name: evaluation[name] for name in result.active_categories if steps[name].type.axes}
    changed = np.flatnonzero(np.maximum(np.ptp(ldl, axis=0), np.ptp(hdl, axis=0)) >= NEGLIGIBLE)
    changes = [
        LimitChange(
            runs[0].sced.names[row],
            next((name for name, chosen in members.items() if chosen[row]), None),
            *((rounded(mw[0, row]), rounded(mw[1, row])) for mw in (ldl, hdl, base_points)),
        )
        for row in changed.tolist()
    ]
    return sorted(changes, key=lambda each: -abs(each.base_point[1] - each.base_point[0]))
