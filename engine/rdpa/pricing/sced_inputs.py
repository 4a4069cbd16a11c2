"""Gathers a solve's formulas into the problem that the dispatch takes."""

from typing import Any

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError
from rdpa.dispatch.sced import AwardLimit, Network, Sced, Services, Storage
from rdpa.pricing.formulas import Formulas
from rdpa.pricing.missing import finite
from rdpa.pricing.values import as_curves
from rdpa.rules.compiler import Step
from rdpa.rules.formula.types import CONSTRAINT, RESOURCE, SCALAR, SERVICE

_MINUTES_AN_HOUR = 60
_ROUNDING_MW = 1e-6


class ScedInputs:
    def __init__(self, formulas: Formulas, step: Step) -> None:
        self._formulas = formulas
        self._step = step
        self._case = formulas.inputs.case

    def sced(self) -> Sced:
        ldl, hdl = self._finite("ldl", RESOURCE), self._finite("hdl", RESOURCE)
        self._refuse(ldl > hdl + _ROUNDING_MW, "ldl", "an LDL above its HDL")
        ldl, withdraws = np.minimum(ldl, hdl), self._value("withdraws", RESOURCE)
        offer = as_curves(self._finite("offer", RESOURCE, ldl < hdl))
        wrong_way = np.where(withdraws, offer.rises(), offer.falls()) if withdraws.any() else offer.falls()
        self._refuse(wrong_way & (ldl < hdl), "offer", "an offer that falls, or a bid that rises")
        storage = self._storage()
        services = self._services(storage)
        if storage and not services:
            ldl, hdl = _within_charge(storage, ldl, hdl)
        extras = self._value("extra_offers") if "extra_offers" in self._step.formulas else ()
        return Sced(
            label=self._step.node.name,
            names=self._case.resources["name"],
            gtbd=float(self._finite("gtbd", SCALAR)),
            withdraws=withdraws,
            ldl=ldl,
            hdl=hdl,
            offer=offer,
            shortage_price=as_curves(self._finite("shortage_price", SCALAR)),
            surplus_price=float(self._finite("surplus_price", SCALAR)),
            extra_names=tuple(extra.name for extra in extras),
            extra_offers=Curves.from_points([[(0, e.first_price), (e.mw, e.last_price)] for e in extras]),
            network=self._network(),
            services=services,
            fixed_congestion=self._case.fixed_congestion,
        )

    def _value(self, slot: str, axes: Any = None) -> Any:
        return self._formulas.whole(self._step.formulas[slot], axes)

    def _finite(self, slot: str, axes: Any, needed: Any = True) -> Any:
        return finite(self._formulas, self._step, slot, axes, needed)

    def _refuse(self, rows: Flags, slot: str, what: str) -> None:
        if rows.any():
            name = self._formulas.inputs.row_name(RESOURCE, int(rows.argmax()))
            cause = f"'{self._step.node.name}' gives {name} {what}."
            raise RdpaError(cause, "Check the steps that it reads.", self._step.formulas[slot].expr.place)

    def _network(self) -> Network | None:
        table = self._case.constraints
        rows = np.flatnonzero(self._value("constraints", CONSTRAINT))
        if not rows.size:
            return None
        return Network(
            names=tuple(table["name"][row] for row in rows.tolist()),
            limit=table["limit_mw"][rows],
            flow=table["flow_mw"][rows],
            max_shadow_price=table["max_shadow_price"][rows],
            shift_factors=self._formulas.inputs["shift_factor"][rows],
            output=self._finite("output", RESOURCE),
        )

    def _storage(self) -> Storage | None:
        if "interval" not in self._step.formulas:
            return None
        discharge, charge = (self._value(slot, RESOURCE) for slot in ("discharge_limit", "charge_limit"))
        stores = np.isfinite(discharge) | np.isfinite(charge)
        if not stores.any():
            return None
        discharge, charge = (np.where(np.isfinite(limit), limit, np.nan) for limit in (discharge, charge))
        hours = float(self._finite("interval", SCALAR)) / _MINUTES_AN_HOUR
        return Storage(hours, discharge, charge, self._finite("charge_efficiency", RESOURCE, stores))

    def _services(self, storage: Storage | None) -> Services | None:
        if "demand" not in self._step.formulas:
            return None
        listed, steps = self._formulas.inputs.services, self._formulas.program.steps
        demand = self._value("demand", SERVICE)
        meets = [steps[name].node.settings.get("counts_toward", name) for name in listed]
        bought = [
            name
            for name, whole, given in zip(listed, meets, demand.given, strict=True)
            if given and name == whole
        ]
        if not bought:
            return None
        rows = [row for row, whole in enumerate(meets) if whole in bought]
        products = [steps[listed[row]] for row in rows]
        eligible = np.array([self._formulas.read(product.node.name) for product in products])
        blocks = self._case.as_offers
        unpriced = np.full(len(blocks.mw), np.nan)
        caps = self._value("award_limits")
        return Services(
            names=tuple(bought),
            demand=demand.take([listed.index(name) for name in bought]),
            products=tuple(listed[row] for row in rows),
            meets=np.array([bought.index(meets[row]) for row in rows], dtype=np.intp),
            upward=np.array([product.node.settings["direction"] == "up" for product in products]),
            ramp_share=self._of_each(products, "ramp_share"),
            hours=self._of_each(products, "duration") / _MINUTES_AN_HOUR,
            capability=np.maximum(self._finite("capability", RESOURCE | SERVICE)[rows], 0.0) * eligible,
            block_resource=blocks.resource,
            block_mw=blocks.mw,
            block_price=np.array([blocks.prices.get(listed[row], unpriced) for row in rows]),
            floor=self._finite("floor", RESOURCE),
            ceiling=self._finite("ceiling", RESOURCE),
            storage=storage,
            limits=tuple(
                AwardLimit(cap.name, cap.awards[rows], cap.mw) for cap in caps if cap.awards[rows].any()
            ),
        )

    def _of_each(self, products: list[Step], slot: str) -> Floats:
        values = [
            finite(self._formulas, each, slot, SCALAR) if slot in each.formulas else 0.0 for each in products
        ]
        return np.array(values, dtype=float)


def _within_charge(storage: Storage, ldl: Floats, hdl: Floats) -> tuple[Floats, Floats]:
    """With no awards to hold, the state of charge is only a tighter pair of limits."""
    most = np.maximum(np.fmin(hdl, storage.discharge_limit / storage.interval_hours), ldl)
    least = np.fmax(ldl, -storage.charge_limit / (storage.efficiency * storage.interval_hours))
    return np.minimum(least, most), most
