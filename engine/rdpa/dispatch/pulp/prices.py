"""Finds a SCED's prices with PuLP alone: a perturbation picks a side of each kink, and is then removed."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.errors import SolverError
from rdpa.dispatch.model.program import ConvexProgram, PrimalDual
from rdpa.dispatch.model.segments import Segments
from rdpa.dispatch.pulp.rounds import MW_TOLERANCE, PRICE_TOLERANCE, minimise

_DECIMALS = 8  # the rounds prove no more, and 150 must not show as 149.999999999
_EXTENSION_MW = 10.0  # far more than removing the perturbation moves


class PulpOptimum(NamedTuple):
    duals: Floats  # the prices to report
    point: PrimalDual  # a least-cost dispatch with no perturbation, and duals that prove it so
    perturbed_mw: Floats


def find_prices(program: ConvexProgram, solver: Any) -> PulpOptimum:
    perturbed = minimise(program, solver)
    priced = _without_perturbation(program, perturbed, solver)
    unperturbed = replace(program, perturbation=0 * program.perturbation)
    # This needs no further LP unless a kink lies within the perturbation.
    point = minimise(unperturbed, solver, priced)
    return PulpOptimum(priced.duals.round(_DECIMALS), point, perturbed.mw)


def _without_perturbation(program: ConvexProgram, optimum: PrimalDual, solver: Any) -> PrimalDual:
    """Solves with no perturbation, but with each price held to the piece of its curve that it is on now.

    A piece is a segment, or the jump between two. Extending it flat beyond both ends bounds the price.
    """
    # A segment that is narrower than the tolerance counts as a jump.
    segments = program.segments.take(program.segments.width > 2 * MW_TOLERANCE)
    variable = np.arange(len(program.low))
    mw, price = optimum.mw[segments.variable], program.matrix.prices(optimum.duals)[segments.variable]
    is_marginal = np.minimum(mw - segments.start, segments.end - mw) > MW_TOLERANCE
    is_marginal |= np.minimum(price - segments.first, segments.last - price) > PRICE_TOLERANCE
    marginal, is_full = segments.take(is_marginal), mw > (segments.start + segments.end) / 2
    lowest, highest = np.full(len(variable), -np.inf), np.full(len(variable), np.inf)
    np.maximum.at(lowest, segments.variable[is_full], segments.last[is_full])
    np.minimum.at(highest, segments.variable[~is_full], segments.first[~is_full])
    start, end = optimum.mw.copy(), optimum.mw.copy()
    for column, values in zip((start, end, lowest, highest), marginal.numbers, strict=True):
        column[marginal.variable] = values
    low, high = start - _EXTENSION_MW * np.isfinite(lowest), end + _EXTENSION_MW * np.isfinite(highest)
    below, above = Segments.flat(variable, low, start, lowest), Segments.flat(variable, end, high, highest)
    pieces = [below, marginal, above]
    tight = program.equal | (program.perturbed_rhs - program.matrix.times(optimum.mw) <= MW_TOLERANCE)
    held = ConvexProgram(
        *(low, high, Segments.concat(pieces), program.owner, program.matrix.rows(tight)),
        *(program.rhs[tight], np.zeros(tight.sum()), program.equal[tight], program.row_owner[tight]),
    )
    found, duals = minimise(held, solver, PrimalDual(optimum.mw, optimum.duals[tight])), np.zeros(len(tight))
    duals[tight] = found.duals
    prices = program.matrix.prices(duals)
    if (np.abs(prices - prices.clip(lowest, highest)) > PRICE_TOLERANCE).any():
        raise SolverError(f"The prices from {solver.name} do not fit the least-cost dispatch.")
    return PrimalDual(found.mw.clip(program.low, program.high), duals)
