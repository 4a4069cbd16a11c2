"""How many MW of a category count now: its condition, then its ramp, then what is left after recall."""

from typing import Any

import numpy as np

from rdpa.common.arrays import Flags
from rdpa.common.errors import RdpaError
from rdpa.pricing.formulas import Formulas
from rdpa.pricing.missing import finite
from rdpa.pricing.values import Deployed
from rdpa.rules.compiler import Step
from rdpa.rules.formula.types import DEPLOYMENT


def deployed(formulas: Formulas, step: Step) -> Deployed:
    table = formulas.inputs.case.deployments
    if step.node.name not in table["kind"].values:
        nothing = np.zeros(table.size, dtype=bool)
        return Deployed(nothing, nothing, np.zeros(table.size))
    of_kind = table["kind"].among((step.node.name,))
    published = of_kind & table["published"]
    directed = of_kind & ~published
    if "when" in step.formulas and directed.any():
        directed &= formulas.whole(step.formulas["when"], DEPLOYMENT, directed)
    mw = np.where(published, table["mw"], np.where(directed, _timed_mw(formulas, step, directed), 0.0))
    return Deployed(of_kind, published | directed, mw)


def _timed_mw(formulas: Formulas, step: Step, rows: Flags) -> Any:
    table = formulas.inputs.case.deployments
    since_start, since_recall = (
        formulas.inputs[f"deployment.since_{event}"] for event in ("start", "recall")
    )
    recalled = since_recall >= 0
    held_for = since_start - np.where(recalled, since_recall, 0.0)
    ramp = _amount(formulas, step, "ramp", rows & (since_start >= 0))
    reached = np.fmin(table["mw"], table["contracted_mw"]) * np.where(held_for < ramp, held_for / ramp, 1.0)
    if "after_recall" in step.formulas:
        left = _amount(formulas, step, "after_recall", rows & recalled)
    else:
        restoration = _amount(formulas, step, "restoration", rows & recalled)
        left = reached * np.where(since_recall < restoration, 1 - since_recall / restoration, 0.0)
    return np.where(since_start < 0, 0.0, np.where(recalled, left, reached))


def _amount(formulas: Formulas, step: Step, slot: str, rows: Flags) -> Any:
    if slot not in step.formulas or not rows.any():
        return 0.0
    amount = finite(formulas, step, slot, DEPLOYMENT, rows)
    if (rows & (amount < 0)).any():
        place = step.formulas[slot].expr.place
        raise RdpaError(
            f"The `{slot}` of '{step.node.name}' is negative here.", "It must be 0 or more.", place
        )
    return amount
