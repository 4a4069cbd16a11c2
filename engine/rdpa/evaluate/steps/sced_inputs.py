"""Gathers a solve's formulas into the problem that the dispatch takes."""

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.common.curves import Curves, as_curves
from rdpa.common.errors import RdpaError
from rdpa.dispatch.model.sced import AwardLimit, Network, Sced, Services, Storage
from rdpa.evaluate.steps.places import deployment_factors
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import CONSTRAINT, DEPLOYMENT, RESOURCE, SERVICE
from rdpa.rules.formula.values import any_true

_MINUTES_AN_HOUR = 60
_ROUNDING_MW = 1e-6


class ScedInputs(StepOnCase):
    def sced(self) -> Sced:
        case = self.formulas.inputs.case
        ldl, hdl = self.finite("ldl", RESOURCE), self.finite("hdl", RESOURCE)
        self._refuse(ldl > hdl + _ROUNDING_MW, "ldl", "an LDL above its HDL")
        ldl, withdraws = np.minimum(ldl, hdl), self.value("withdraws", RESOURCE)
        offer = as_curves(self.finite("offer", RESOURCE, ldl < hdl))
        wrong_way = np.where(withdraws, offer.rises, offer.falls) if any_true(withdraws) else offer.falls
        self._refuse(wrong_way & (ldl < hdl), "offer", "an offer that falls, or a bid that rises")
        storage = self._storage()
        services = self._services(storage)
        if storage and not services:
            ldl, hdl = _limits_within_charge(storage, ldl, hdl)
        extras = self.value("extra_offers") if "extra_offers" in self.node.formulas else ()
        return Sced(
            label=self.node.name,
            names=case.resources["name"],
            gtbd=float(self.finite("gtbd")),
            withdraws=withdraws,
            ldl=ldl,
            hdl=hdl,
            offer=offer,
            shortage_price=as_curves(self.finite("shortage_price")),
            surplus_price=float(self.finite("surplus_price")),
            extra_names=tuple(extra.name for extra in extras),
            extra_offers=Curves.from_points([[(0, e.first_price), (e.mw, e.last_price)] for e in extras]),
            network=self._network(),
            services=services,
            fixed_congestion=case.fixed_congestion,
        )

    def _refuse(self, rows: Flags, slot: str, what: str) -> None:
        if any_true(rows):
            name = self.formulas.inputs.row_name(RESOURCE, int(rows.argmax()))
            cause = f"'{self.node.name}' gives {name} {what}."
            raise RdpaError(cause, "Check the steps that it reads.", self.node.formulas[slot].place)

    def _network(self) -> Network | None:
        table = self.formulas.inputs.case.constraints
        rows = self.value("constraints", CONSTRAINT).nonzero()[0]
        if not rows.size:
            return None
        return Network(
            names=tuple(table["name"][row] for row in rows.tolist()),
            limit=table["limit_mw"][rows],
            flow=(table["flow_mw"] - self._flow_of_placed_load())[rows],
            max_shadow_price=table["max_shadow_price"][rows],
            shift_factors=self.formulas.inputs["shift_factor"][rows],
            output=self.finite("output", RESOURCE),
        )

    def _flow_of_placed_load(self) -> Floats | float:
        """Returns how much placed Load takes from each flow, as shift factors are for MW injected."""
        if (
            "placed_load" not in self.node.formulas
            or not (mw := self.finite("placed_load", DEPLOYMENT)).any()
        ):
            return 0.0
        flows: Floats = deployment_factors(self.formulas.inputs.case, mw != 0) @ mw
        return flows

    def _storage(self) -> Storage | None:
        if "interval" not in self.node.formulas:
            return None
        discharge, charge = (self.value(slot, RESOURCE) for slot in ("discharge_limit", "charge_limit"))
        stores = np.isfinite(discharge) | np.isfinite(charge)
        if not stores.any():
            return None
        discharge, charge = (np.where(np.isfinite(limit), limit, np.nan) for limit in (discharge, charge))
        hours = float(self.finite("interval")) / _MINUTES_AN_HOUR
        return Storage(hours, discharge, charge, self.finite("charge_efficiency", RESOURCE, stores))

    def _services(self, storage: Storage | None) -> Services | None:
        if "demand" not in self.node.formulas:
            return None
        listed, steps = self.formulas.inputs.services, self.formulas.compiled.services
        demand = self.value("demand", SERVICE)
        meets = [steps[name].node.settings.get("counts_toward", name) for name in listed]
        bought = [name for row, name in enumerate(listed) if demand.given[row] and meets[row] == name]
        if not bought:
            return None
        rows = [row for row, service in enumerate(meets) if service in bought]
        products = [steps[listed[row]] for row in rows]
        eligible = np.array([self.formulas.read(product.node.name) for product in products])
        block_resource, block_mw, block_price = self._blocks(rows)
        capability = np.fmin(
            self.finite("capability", RESOURCE | SERVICE)[rows], self._most_of_each(products)
        )
        caps = [cap for cap in self.value("award_limits") if cap.awards[rows].any()]
        return Services(
            names=tuple(bought),
            demand=demand.take([listed.index(name) for name in bought]),
            products=tuple(listed[row] for row in rows),
            meets=np.array([bought.index(meets[row]) for row in rows], dtype=np.intp),
            upward=np.array([product.node.settings["direction"] == "up" for product in products]),
            ramp_share=self._number_of_each(products, "ramp_share"),
            hours=self._number_of_each(products, "duration") / _MINUTES_AN_HOUR,
            capability=np.maximum(capability, 0.0) * eligible,
            block_resource=block_resource,
            block_mw=block_mw,
            block_price=block_price,
            floor=self.finite("floor", RESOURCE),
            ceiling=self.finite("ceiling", RESOURCE),
            storage=storage,
            limits=tuple(AwardLimit(cap.name, cap.awards[rows], cap.mw) for cap in caps),
        )

    def _blocks(self, rows: list[int]) -> tuple[Indices, Floats, Floats]:
        """Returns each block's resource, MW and prices. A proxy block replaces a resource's own."""
        own, listed = self.formulas.inputs.case.as_offers, self.formulas.inputs.services
        unpriced = np.full(len(own.mw), np.nan)
        prices = np.array([own.prices.get(listed[row], unpriced) for row in rows])
        mw = self.value("proxy_block_mw", RESOURCE) if "proxy_block_mw" in self.node.formulas else np.nan
        if not np.any(has_proxy := ~np.isnan(mw)):
            return own.resource, own.mw, prices
        self.finite("proxy_block_mw", RESOURCE, has_proxy)
        proxy_prices = self.value("proxy_block_price", RESOURCE | SERVICE, has_proxy)[rows]
        is_unlimited = has_proxy & np.isinf(proxy_prices).any(axis=0)
        self._refuse(is_unlimited, "proxy_block_price", "an unlimited price")
        kept = ~has_proxy[own.resource]
        return (
            np.concatenate([own.resource[kept], np.flatnonzero(has_proxy)]),
            np.concatenate([own.mw[kept], np.maximum(np.asarray(mw)[has_proxy], 0.0)]),
            np.hstack([prices[:, kept], proxy_prices[:, has_proxy]]),
        )

    def _most_of_each(self, products: list[Step]) -> Floats:
        most = np.full((len(products), self.formulas.inputs.case.resources.size), np.inf)
        for row, product in enumerate(products):
            if "most" in product.formulas:
                most[row] = StepOnCase(self.formulas, product).value("most", RESOURCE)
        return most

    def _number_of_each(self, products: list[Step], slot: str) -> Floats:
        steps = (StepOnCase(self.formulas, product) for product in products)
        return np.array([step.finite(slot) if slot in step.node.formulas else 0.0 for step in steps], float)


def _limits_within_charge(storage: Storage, ldl: Floats, hdl: Floats) -> tuple[Floats, Floats]:
    """Tightens the LDL and the HDL by the state of charge, which is all it does with no services."""
    most = np.maximum(np.fmin(hdl, storage.discharge_limit / storage.interval_hours), ldl)
    least = np.fmax(ldl, -storage.charge_limit / (storage.efficiency * storage.interval_hours))
    return np.minimum(least, most), most
