"""The two forms of category: a set of resources, or the deployments of one kind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.rules.formula.types import DEPLOYMENT, RESOURCE, SCALAR, Type, TypedExpr
from rdpa.rules.formula.units import MINUTES, MW, PLAIN
from rdpa.rules.node import Node
from rdpa.rules.operations.base import Operation, Slot, StepValues, flag_slot, number_slot

SHAPE_OF = {"ramp": "ramp_shape", "restoration": "restoration_shape"}


@dataclass(frozen=True, eq=False)
class DeploymentCount:
    """The value of a category of deployments. Each array has a row for every deployment of the case."""

    of_kind: Flags
    eligible: Flags  # of its kind, and meets its `when`
    mw: Floats  # after ramp and restoration

    @property
    def active(self) -> bool:
        return bool(self.mw.any())


def count_deployments(step: StepValues) -> DeploymentCount:
    kind, kinds = step.node.written_name, step.input("deployment.kind")
    if kind not in kinds.values:
        none = np.zeros(len(kinds), dtype=bool)
        return DeploymentCount(none, none, np.zeros(len(kinds)))
    of_kind = kinds.among((kind,))
    published = of_kind & step.input("deployment.published")
    directed = of_kind & ~published
    if "when" in step.node.formulas and directed.any():
        directed &= step.value("when", DEPLOYMENT, directed)
    directed_mw = np.where(directed, _mw_after_ramp_and_recall(step, directed), 0.0)
    mw = np.where(published, step.input("deployment.mw"), directed_mw)
    return DeploymentCount(of_kind, published | directed, mw)


def _mw_after_ramp_and_recall(step: StepValues, rows: Flags) -> Any:
    since_start, since_recall = step.input("deployment.since_start"), step.input("deployment.since_recall")
    if "mw" in step.node.formulas:
        return np.where(since_start < 0, 0.0, _non_negative(step, "mw", rows & ~(since_start < 0)))
    recalled = since_recall >= 0
    held_for = since_start - np.where(recalled, since_recall, 0.0)
    full_mw = np.fmin(step.input("deployment.mw"), step.input("deployment.contracted_mw"))
    reached = full_mw * _share(step, "ramp", held_for, rows & (since_start >= 0), afterwards=1.0)
    if "after_recall" in step.node.formulas:
        left = _non_negative(step, "after_recall", rows & recalled)
    else:
        left = reached * _share(step, "restoration", since_recall, rows & recalled, afterwards=0.0)
    return np.where(since_start < 0, 0.0, np.where(recalled, left, reached))


def _share(step: StepValues, period: str, elapsed: Floats, rows: Flags, afterwards: float) -> Any:
    """Returns the share of each deployment's MW that counts, partway through a ramp or a restoration."""
    length = _non_negative(step, period, rows)
    within = rows & (elapsed < length)
    if not within.any():
        return afterwards
    shape = step.finite(SHAPE_OF[period])
    _need_shares(step.node, SHAPE_OF[period], shape.points(0))
    return np.where(within, shape.price_at(np.where(within, elapsed / length, 0.0)), afterwards)


def _need_shares(node: Node, slot: str, points: Sequence[tuple[float, float]]) -> None:
    if not all(0 <= number <= 1 for point in points for number in point):
        hint = "Each point is a share of the time and a share of the MW, as in [[0, 1], [0.5, 0.8], [1, 0]]."
        cause = f"The `{slot}` of '{node.name}' has a point outside 0 to 1."
        raise node.formulas[slot].fault("bad-value", cause, hint)


def _category_type(node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr]) -> Type:
    for slot, formula in formulas.items():
        if formula.op == "points":
            _need_shares(node, slot, formula.value)
    return Type("deployments")


def _non_negative(step: StepValues, slot: str, rows: Flags) -> Any:
    if slot not in step.node.formulas or not rows.any():
        return 0.0
    amount = step.finite(slot, DEPLOYMENT, rows)
    if (rows & (amount < 0)).any():
        cause = f"The `{slot}` of '{step.node.name}' is negative here."
        raise step.node.formulas[slot].fault("", cause, "It must be 0 or more.")
    return amount


_SLOTS = {
    "when": flag_slot(DEPLOYMENT),
    "ramp": number_slot(MINUTES, DEPLOYMENT),
    "restoration": number_slot(MINUTES, DEPLOYMENT),
    "after_recall": number_slot(MW, DEPLOYMENT),
    **dict.fromkeys(SHAPE_OF.values(), Slot(("curve",), PLAIN, SCALAR)),
    "mw": number_slot(MW, DEPLOYMENT),
}
DEPLOYMENT_CATEGORY = Operation("deployments", _SLOTS, _category_type, count_deployments, "categories")
RESOURCE_CATEGORY = Operation(
    "resources",
    {"resources": flag_slot(RESOURCE)},
    Type("flag", None, RESOURCE),
    lambda step: step.value("resources"),
    "categories",
)
