"""Solves one SCED after another, starting each from the solutions before it."""

from rdpa.common.errors import SolverError
from rdpa.dispatch.exact.high_priced_offers import HighPricedOffers
from rdpa.dispatch.exact.refine import Optimum, refine
from rdpa.dispatch.exact.warm_start import WarmStart
from rdpa.dispatch.model.formulation import Formulation, formulate
from rdpa.dispatch.model.sced import Sced

_ATTEMPTS = 2  # the second attempt uses the MCPCs that the first one found


class FastPath:
    def __init__(self) -> None:
        self._warm, self._high_priced_offers = WarmStart(), HighPricedOffers()

    def solve(self, formulation: Formulation) -> Optimum:
        try:
            optimum = refine(formulation.program, self._warm.guess(formulation))
        except SolverError:
            # Whether a SCED can be solved must not depend on those before it.
            optimum = refine(formulation.program)
        self._warm.remember(formulation, optimum)
        if services := formulation.sced.services:
            self._high_priced_offers.remember(services, -optimum.duals[formulation.rows.span("service")])
        return optimum

    def solve_without_high_priced_offers(self, sced: Sced) -> tuple[Formulation, Optimum] | None:
        """Returns None if the SCED has no services, or if an omitted offer might have been awarded."""
        if sced.services is None:
            return None
        for _ in range(_ATTEMPTS):
            services, safe_up_to = self._high_priced_offers.leave_out(sced.services)
            formulation = formulate(sced, services)
            optimum, rows = self.solve(formulation), formulation.rows.span("service")
            candidates = (optimum.duals, optimum.point.duals, optimum.perturbed.duals)
            if all((-duals[rows] <= safe_up_to).all() for duals in candidates):
                return formulation, optimum
        return None
