"""Gathers what `rdpa explain` shows: deployments, changed limits, price setters, shares and steps."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from rdpa.analysis.explain.price_setters import PriceSetter, setters_of
from rdpa.analysis.explain.shares import Shares, shares_of
from rdpa.analysis.price_figures import NEGLIGIBLE
from rdpa.analysis.trace import TracedStep, trace_of
from rdpa.case.model import Case
from rdpa.common.notebook import ShownInNotebook
from rdpa.dispatch.solution import Solution
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.prices import rounded
from rdpa.evaluate.result import Result, frame_of, result_of
from rdpa.rules.operations.categories import DeploymentCount
from rdpa.rules.ruleset import Ruleset

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True)
class CountedDeployment:
    kind: str
    mw: float
    counted_mw: float
    reason: str  # why `counted_mw` is not `mw`; blank if they are equal


@dataclass(frozen=True)
class LimitChange:
    """One resource's changed limits. Each pair is the dispatch run's MW, then the pricing run's."""

    resource: str
    category: str | None  # the category that relaxed its limits; None if they were widened instead
    ldl: tuple[float, float]
    hdl: tuple[float, float]
    base_point: tuple[float, float]

    @property
    def ldl_fall(self) -> float:
        return self.ldl[0] - self.ldl[1]

    @property
    def hdl_rise(self) -> float:
        return self.hdl[1] - self.hdl[0]

    def to_dict(self) -> dict[str, Any]:
        return {key: list(of) if isinstance(of, tuple) else of for key, of in asdict(self).items()}


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(ShownInNotebook):
    """An account of why one SCED run has its adders. `result` has its prices."""

    case: Case
    result: Result
    deployments: Sequence[CountedDeployment]
    gtbd_terms: Mapping[str, float]  # by step
    limits: Sequence[LimitChange]  # the largest move in Base Point first
    setters: Mapping[str, Sequence[PriceSetter]]  # by run
    shares: Shares
    steps: Sequence[TracedStep]

    def __repr__(self) -> str:
        return f"<Explanation of {self.result.time.isoformat()} under {self.result.ruleset.spec}>"

    def to_frame(self) -> "polars.DataFrame":
        """Returns a Polars frame with a row for each step, as `--format csv` prints them."""
        return frame_of(self.rows())

    def rows(self) -> list[dict[str, Any]]:
        return [
            step.to_dict() | {"formula": "; ".join(step.formula), "given": "; ".join(step.given)}
            for step in self.steps
        ]

    def to_dict(self) -> dict[str, Any]:
        """Returns the result and its explanation, as `rdpa explain --format json` prints them."""
        return self.result.to_dict() | {
            "deployments": [asdict(deployment) for deployment in self.deployments],
            "gtbd_terms": dict(self.gtbd_terms),
            "limits": [change.to_dict() for change in self.limits],
            "price_setters": {
                run: [asdict(setter) for setter in found] for run, found in self.setters.items()
            },
            "shares": {"method": self.shares.method, "adders": self.shares.by_product},
            "steps": [step.to_dict() for step in self.steps],
        }


def explanation_of(step_cache: StepCache, ruleset: Ruleset) -> Explanation:
    evaluation = Evaluation(step_cache, ruleset)
    result = result_of(evaluation, with_readings=True)
    steps = trace_of(evaluation)
    runs = runs_of(result)
    terms = ruleset.compiled.steps["gtbd_adjustment"].members if result.pricing else ()
    return Explanation(
        step_cache.case,
        result,
        list(_counted_deployments(evaluation)),
        {name: mw for name in terms if (mw := rounded(np.sum(evaluation[name])))},
        _limit_changes(evaluation, result, *runs.values()) if result.pricing else [],
        {name: setters_of(run) for name, run in runs.items()},
        shares_of(step_cache, result),
        steps,
    )


def runs_of(result: Result) -> dict[str, Solution]:
    outcomes = {"dispatch": result.dispatch, "pricing": result.pricing}
    return {name: outcome._solution for name, outcome in outcomes.items() if outcome}


def _counted_deployments(evaluation: Evaluation) -> Iterator[CountedDeployment]:
    table, categories = evaluation.case.deployments, evaluation.compiled.kinds
    for row, kind in enumerate(table["kind"].tolist()):
        mw = rounded(table["mw"][row])
        if kind in categories:
            category = evaluation[categories[kind].node.name]
            counted = rounded(category.mw[row])
            reason = "" if counted == mw else _why_not_all_counted(evaluation, category, row)
        else:
            revision = evaluation.ruleset.library.deployment_kinds[kind]
            counted, reason = 0.0, f"These rules have no such category; it comes with {revision}."
        yield CountedDeployment(kind, mw, counted, reason)


def _why_not_all_counted(evaluation: Evaluation, category: DeploymentCount, row: int) -> str:
    table = evaluation.case.deployments
    node = evaluation.compiled.kinds[table["kind"][row]].node
    if not category.eligible[row]:
        return f"It does not meet {node.cite}: {node.says}"
    started, recalled = (evaluation.inputs[f"deployment.since_{event}"][row] for event in ("start", "recall"))
    if started < 0:
        return f"It starts in {-started:,.6g} minutes."
    if "mw" in node.formulas:
        return f"By {node.cite}: {node.says}"
    if recalled >= 0:
        return f"It was recalled {recalled:,.6g} minutes ago."
    if np.isclose(category.mw[row], table["contracted_mw"][row]):
        return "It is held to its contracted MW."
    return f"It is {started:,.6g} minutes into its ramp."


def _limit_changes(evaluation: Evaluation, result: Result, *runs: Solution) -> list[LimitChange]:
    ldl, hdl = (np.array([getattr(run.sced, limit) for run in runs]) for limit in ("ldl", "hdl"))
    base_points = np.array([run.base_points for run in runs])
    steps = evaluation.compiled.steps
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
    return sorted(changes, key=lambda change: -abs(change.base_point[1] - change.base_point[0]))
