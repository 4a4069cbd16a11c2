"""The prices and dispatch of one solved SCED."""

from functools import cached_property

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.dispatch.formulation import Model
from rdpa.dispatch.program import Point
from rdpa.dispatch.ties import Ties

_DECIMALS = 9  # beyond these there is only rounding
_SOME_MW = 1e-6
_WITHIN_HAIR_MW = 0.0011


class Solution:
    """MW are in each resource's own terms. Ties are shared out only when some MW is asked for."""

    def __init__(self, model: Model, duals: Floats, point: Point) -> None:
        self.sced = model.sced
        self._model, self._point = model, point
        self.system_lambda = float(_tidy(duals[:1])[0])
        self.mcpc = _tidy(-duals[model.rows.span("service")]).clip(0)
        self.shadow_prices = _tidy(-duals[model.rows.span("constraint")]).clip(0)

    @cached_property
    def lmp(self) -> Floats:
        fixed = self.sced.fixed_congestion
        return self._solved_lmp if fixed is None else _tidy(self._solved_lmp - fixed)

    @cached_property
    def flows(self) -> Floats:
        """On each constraint, at the Base Points."""
        if (network := self.sced.network) is None:
            return np.empty(0)
        moved = self.sced.injected(self.base_points - network.output)
        return _tidy(network.flow + (network.shift_factors * moved).sum(axis=1))

    @cached_property
    def _solved_lmp(self) -> Floats:
        """Before the fixed congestion, which the program has in its offers."""
        if self.sced.network is None:
            return np.full(len(self.sced.ldl), self.system_lambda)
        return _tidy(self.system_lambda - self.shadow_prices @ self.sced.network.shift_factors)

    @cached_property
    def base_points(self) -> Floats:
        return _tidy(self.sced.injected(self._mw("injection"))).clip(self.sced.ldl, self.sced.hdl)

    @cached_property
    def awards(self) -> Floats:
        """Products by resources."""
        services, offered = self.sced.services, self._model.offered
        awards = np.zeros((len(services.products) if services else 0, len(self.sced.ldl)))
        if offered:
            shared = self._energy_shared.shared(self._among("award", "demand"), np.zeros(len(self._point.mw)))
            np.add.at(awards, (offered.product, offered.resource), shared.mw[offered.variable])
        return _tidy(awards)

    @cached_property
    def violations(self) -> Floats:
        return _tidy(self._mw("violation"))

    @property
    def shortage_mw(self) -> float:
        return float(_tidy(self._mw("shortage"))[0])

    @property
    def surplus_mw(self) -> float:
        return float(_tidy(-self._mw("surplus"))[0])

    @property
    def extra_mw(self) -> Floats:
        return _tidy(self._mw("extra"))

    def always_at(self, mw: Floats, tolerance: float) -> Flags:
        """Where every least-cost dispatch puts the resource within `tolerance` of `mw`. False for NaN."""
        return self._ties.always_near(np.arange(len(self.sced.ldl)), self.sced.injected(mw), tolerance)

    def price_setters(self) -> list[tuple[str, float]]:
        """Who offers the next MW at just its LMP: resources, extra offers, "shortage" or "surplus", with MW.

        Where no one does, energy is traded against a service, and those part-way along an offer are named.
        """
        segments, sced = self._model.program.segments, self.sced
        names = [*sced.names.tolist(), *sced.extra_names, "shortage", "surplus"]
        mw = [*self.base_points.tolist(), *self.extra_mw.tolist(), self.shortage_mw, self.surplus_mw]
        lmp = np.concatenate([self._solved_lmp, np.full(len(names) - len(self.lmp), self.system_lambda)])
        pieces = segments.take(segments.variable < len(names))
        into = self._energy_shared.mw[pieces.variable] - pieces.start
        gap = np.abs(pieces.first + pieces.slope * into.clip(0) - lmp[pieces.variable])
        has_room = into < pieces.width - _SOME_MW
        setting = has_room & (into >= -_WITHIN_HAIR_MW) & (gap <= _SOME_MW * (1 + pieces.slope))
        if not setting.any():
            setting = has_room & (into > _SOME_MW)
        return [(names[each], mw[each]) for each in sorted(set(pieces.variable[setting].tolist()))]

    @cached_property
    def _ties(self) -> Ties:
        return Ties.at(self._model.program, self._point)

    @cached_property
    def _energy_shared(self) -> Ties:
        last = self._among("shortage", "violation") * 1.0 - self._among("surplus")
        return self._ties.shared(self._among("injection", "extra"), last)

    def _among(self, *kinds: str) -> Flags:
        flags = np.zeros(len(self._point.mw), dtype=bool)
        for kind in kinds:
            flags[self._model.variables.span(kind)] = True
        return flags

    def _mw(self, kind: str) -> Floats:
        return self._energy_shared.mw[self._model.variables.span(kind)]


def _tidy(values: Floats) -> Floats:
    return values.round(_DECIMALS) + 0.0  # adding 0.0 turns -0.0 into 0.0
