"""The prices and dispatch of one solved SCED."""

from functools import cached_property

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.dispatch.model.formulation import Formulation
from rdpa.dispatch.model.program import PrimalDual
from rdpa.dispatch.ties import Minimise, Ties

_DECIMALS = 9  # further digits are rounding noise
_SOME_MW = 1e-6
_WITHIN_PERTURBATION_MW = 0.0011  # just over the 0.001 MW that is added to GTBD


class Solution:
    """A solved SCED. A load's MW are consumption, and ties are shared only when MW are first asked for."""

    def __init__(
        self, formulation: Formulation, duals: Floats, point: PrimalDual, minimise: Minimise
    ) -> None:
        self.sced = formulation.sced
        self._formulation, self._point, self._minimise = formulation, point, minimise
        self.system_lambda = float(_denoise(duals[:1])[0])
        self.mcpc = _denoise(-duals[formulation.rows.span("service")]).clip(0)
        self.shadow_prices = _denoise(-duals[formulation.rows.span("constraint")]).clip(0)

    @cached_property
    def lmp(self) -> Floats:
        fixed = self.sced.fixed_congestion
        return self._solved_lmp if fixed is None else _denoise(self._solved_lmp - fixed)

    @cached_property
    def flows(self) -> Floats:
        """The flow on each constraint, at the Base Points."""
        if (network := self.sced.network) is None:
            return np.empty(0)
        moved = self.sced.injected(self.base_points - network.output)
        return _denoise(network.flow + (network.shift_factors * moved).sum(axis=1))

    @cached_property
    def _solved_lmp(self) -> Floats:
        """LMPs without the fixed congestion, which the program carries in its offers."""
        if self.sced.network is None:
            return np.full(len(self.sced.ldl), self.system_lambda)
        return _denoise(self.system_lambda - self.shadow_prices @ self.sced.network.shift_factors)

    @cached_property
    def base_points(self) -> Floats:
        return _denoise(self.sced.injected(self._mw("injection"))).clip(self.sced.ldl, self.sced.hdl)

    @cached_property
    def awards(self) -> Floats:
        """The MW awarded, as products by resources."""
        services, offered = self.sced.services, self._formulation.awards
        awards = np.zeros((len(services.products) if services else 0, len(self.sced.ldl)))
        if offered:
            sharing = self._formulation.variables.is_of_kind("award", "demand")
            mw = self._energy_ties_shared.share(sharing, np.zeros(len(sharing))).mw
            np.add.at(awards, (offered.product, offered.resource), mw[offered.variable])
        return _denoise(awards)

    @cached_property
    def violations(self) -> Floats:
        return _denoise(self._mw("violation"))

    @property
    def shortage_mw(self) -> float:
        return float(_denoise(self._mw("shortage"))[0])

    @property
    def surplus_mw(self) -> float:
        return float(_denoise(-self._mw("surplus"))[0])

    @property
    def extra_mw(self) -> Floats:
        return _denoise(self._mw("extra"))

    def always_at(self, mw: Floats, tolerance: float) -> Flags:
        """Flags resources that every least-cost dispatch puts within `tolerance` of `mw`. NaN gives False."""
        return self._ties.always_near(np.arange(len(self.sced.ldl)), self.sced.injected(mw), tolerance)

    def price_setters(self) -> list[tuple[str, float]]:
        """Names each resource, extra offer, "shortage" or "surplus" that is marginal at its LMP, with its MW.

        If none is, energy is traded off against a service, and those part-way along an offer are named.
        """
        segments, sced = self._formulation.program.segments, self.sced
        names = [*sced.names.tolist(), *sced.extra_names, "shortage", "surplus"]
        mw = [*self.base_points.tolist(), *self.extra_mw.tolist(), self.shortage_mw, self.surplus_mw]
        lmp = np.concatenate([self._solved_lmp, np.full(len(names) - len(self.lmp), self.system_lambda)])
        pieces = segments.take(segments.variable < len(names))
        into = self._energy_ties_shared.mw[pieces.variable] - pieces.start
        gap = np.abs(pieces.first + pieces.slope * into.clip(0) - lmp[pieces.variable])
        has_room = into < pieces.width - _SOME_MW
        setting = has_room & (into >= -_WITHIN_PERTURBATION_MW) & (gap <= _SOME_MW * (1 + pieces.slope))
        if not setting.any():
            setting = has_room & (into > _SOME_MW)
        return [(names[setter], mw[setter]) for setter in sorted(set(pieces.variable[setting].tolist()))]

    @cached_property
    def _ties(self) -> Ties:
        return Ties.at(self._formulation.program, self._point, self._minimise)

    @cached_property
    def _energy_ties_shared(self) -> Ties:
        is_of_kind = self._formulation.variables.is_of_kind
        last_resort = is_of_kind("shortage", "violation") * 1.0 - is_of_kind("surplus")
        return self._ties.share(is_of_kind("injection", "extra"), last_resort)

    def _mw(self, kind: str) -> Floats:
        return self._energy_ties_shared.mw[self._formulation.variables.span(kind)]


def _denoise(values: Floats) -> Floats:
    return values.round(_DECIMALS) + 0.0  # adding 0.0 turns -0.0 into 0.0
