"""A convex program in arrays: each variable has a rising marginal cost, and rows tie them together."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.dispatch.model.segments import Segments

SHARED = -1  # the owner of a variable or row that belongs to no one resource


class PrimalDual(NamedTuple):
    """A solution, or a move from one solution to another."""

    mw: Floats  # of each variable
    duals: Floats  # of each row: the cost of one more MW on its right-hand side


@dataclass(frozen=True, eq=False)
class Matrix:
    """A sparse matrix, whose entries are in order of variable."""

    row: Indices
    variable: Indices
    value: Floats
    shape: tuple[int, int]

    @cached_property
    def starts(self) -> Indices:
        return np.concatenate([[0], np.bincount(self.variable, minlength=self.shape[1]).cumsum()])

    def times(self, mw: Floats) -> Floats:
        return np.bincount(self.row, self.value * mw[self.variable], self.shape[0]).astype(float, copy=False)

    def prices(self, duals: Floats) -> Floats:
        """Returns each variable's own price, which is what the rows pay it for one MW at these duals."""
        paid = np.bincount(self.variable, self.value * duals[self.row], self.shape[1])
        return paid.astype(float, copy=False)

    def columns(self, variables: Indices) -> "Matrix":
        first = self.starts[variables]
        counts = self.starts[variables + 1] - first
        entries = (first - counts.cumsum() + counts).repeat(counts) + np.arange(counts.sum())
        numbers = np.arange(len(variables)).repeat(counts)
        return Matrix(self.row[entries], numbers, self.value[entries], (self.shape[0], len(variables)))

    def rows(self, kept: Flags) -> "Matrix":
        entries = np.flatnonzero(kept[self.row])
        numbers = (kept.cumsum() - 1)[self.row[entries]]
        shape = (int(np.count_nonzero(kept)), self.shape[1])
        return Matrix(numbers, self.variable[entries], self.value[entries], shape)


@dataclass(frozen=True, eq=False)
class ConvexProgram:
    """Minimise the area under the segments, with matrix x mw <= rhs (equal to it where `equal`).

    Prices are the duals with `perturbation` added to the right-hand side. A variable or row has a resource
    as its owner, or is SHARED. Only shared rows join two owners.
    """

    low: Floats
    high: Floats
    segments: Segments
    owner: Indices
    matrix: Matrix
    rhs: Floats
    perturbation: Floats
    equal: Flags
    row_owner: Indices

    @cached_property
    def perturbed_rhs(self) -> Floats:
        return self.rhs + self.perturbation

    def supply(self, prices: Floats) -> Floats:
        """Returns the most MW of each variable that its own price pays for."""
        pieces = self.segments
        return self.low + pieces.total(pieces.share_at(prices[pieces.variable]) * pieces.width, len(self.low))

    def excess(self, mw: Floats) -> Floats:
        """Returns how far each row is from being met, without the perturbation."""
        over = self.matrix.times(mw) - self.rhs
        return np.where(self.equal, np.abs(over), over)

    def is_least_cost(self, point: PrimalDual, mw_tolerance: float, price_tolerance: float) -> bool:
        """Tells whether the duals prove these MW optimal in the perturbed program. Any NaN gives False."""
        over, prices = self.matrix.times(point.mw) - self.perturbed_rhs, self.matrix.prices(point.duals)
        return PricedPoint(self, *point, over, prices).is_least_cost(mw_tolerance, price_tolerance)


class PricedPoint(NamedTuple):
    """A solution with both of its products with the matrix, which are the costly part of checking it."""

    program: ConvexProgram
    mw: Floats
    duals: Floats
    over: Floats  # by row: the MW above its perturbed right-hand side
    prices: Floats  # by variable

    def is_least_cost(self, mw_tolerance: float, price_tolerance: float) -> bool:
        program, mw, duals, over, prices = self
        priced = program.equal | (duals < -price_tolerance)
        return bool(
            (np.where(priced, np.abs(over), over) <= mw_tolerance).all()
            and (program.equal | (duals <= price_tolerance)).all()
            and (mw >= program.supply(prices - price_tolerance) - mw_tolerance).all()
            and (mw <= program.supply(prices + price_tolerance) + mw_tolerance).all()
        )
