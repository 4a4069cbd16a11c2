"""Carries out the operations that `rules.operations` declares; `evaluation` does the solves."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from rdpa.pricing.deployments import deployed
from rdpa.pricing.formulas import Formulas
from rdpa.pricing.missing import finite
from rdpa.pricing.values import AwardCap, OfferedCurve
from rdpa.rules.compiler import Step
from rdpa.rules.formula.types import RESOURCE, SCALAR, SERVICE

Operation = Callable[[Formulas, Step], Any]

_COLLECTORS: dict[str, tuple[Callable[[Any, Any], Any], Any]] = {
    "any": (np.logical_or, False),
    "all": (np.logical_and, True),
    "sum": (np.add, 0.0),
    "offers": (tuple.__add__, ()),
    "limits": (tuple.__add__, ()),
}


def _formula(slot: str) -> Operation:
    return lambda formulas, step: formulas.whole(step.formulas[slot], step.type.axes)


def _collect(formulas: Formulas, step: Step) -> Any:
    combine, nothing = _COLLECTORS[step.node.settings["collect"]]
    return formulas.spread(reduce(combine, map(formulas.read, step.members), nothing), step.type.axes)


def _number(formulas: Formulas, step: Step, slot: str) -> float:
    return float(finite(formulas, step, slot, SCALAR))


def _offer_curve(formulas: Formulas, step: Step) -> tuple[OfferedCurve, ...]:
    mw = _number(formulas, step, "mw")
    if mw <= 0:
        return ()
    first, last = _number(formulas, step, "first_price"), _number(formulas, step, "last_price")
    if last < first:
        cause = f"The curve '{step.node.name}' falls, from ${first:,.2f} to ${last:,.2f}."
        raise step.node.fault("", cause, "Its last price must be at least its first.")
    return (OfferedCurve(step.node.name, mw, first, last),)


def _limit_awards(formulas: Formulas, step: Step) -> tuple[AwardCap, ...]:
    awards = formulas.whole(step.formulas["awards"], RESOURCE | SERVICE)
    return (AwardCap(step.node.name, awards, max(_number(formulas, step, "to"), 0.0)),)


def _service(formulas: Formulas, step: Step) -> Any:
    return (
        _formula("eligible")(formulas, step)
        if "eligible" in step.formulas
        else formulas.spread(True, RESOURCE)
    )


OPERATIONS: dict[str, Operation] = {
    "parameter": _formula("value"),
    "reading": _formula("value"),
    "definition": lambda _, step: step.node.name,
    "service": _service,
    "resources": _formula("resources"),
    "deployments": deployed,
    "value": _formula("value"),
    "collect": _collect,
    "add_to_gtbd": lambda formulas, step: _number(formulas, step, "value"),
    "subtract_from_gtbd": lambda formulas, step: 0.0 - _number(formulas, step, "value"),
    "offer_curve": _offer_curve,
    "limit_awards": _limit_awards,
    "note": _formula("when"),
    "refuse": _formula("when"),
}
