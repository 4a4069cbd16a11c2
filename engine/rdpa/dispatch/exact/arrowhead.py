"""Solves a symmetric linear system made of many small blocks, and a border that joins them."""

from collections.abc import Iterator

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.dispatch.model.program import SHARED

_SINGULAR = 1e-7  # a block with a smaller determinant is solved with the border


def solve_arrowhead(block: Indices, row: Indices, column: Indices, value: Floats, rhs: Floats) -> Floats:
    """Solves for each column of `rhs`. Raises LinAlgError if the system is singular.

    `block` is each unknown's block, or SHARED for the border.
    """
    size = np.bincount(block - SHARED, minlength=1)[block - SHARED] * (block != SHARED)
    order = (size * (block.max(initial=0) + 2) + block).argsort()
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    solution: Floats = _solve_sorted(size[order], place[row], place[column], value, rhs[order])[place]
    return solution


def _solve_sorted(size: Indices, row: Indices, column: Indices, value: Floats, rhs: Floats) -> Floats:
    """Solves a system whose unknowns are grouped by block, in order of block `size` (0 for the border)."""
    inner = np.flatnonzero(size[row] * size[column])
    in_border, inverses = size == 0, []
    for span, stack in _stacks(size, row[inner], column[inner], value[inner]):
        inverse, singular = _invert(stack)
        in_border[span] = singular.repeat(stack.shape[1])
        inverses.append((span, inverse))
    border, reaches = np.flatnonzero(in_border), np.flatnonzero(in_border[column])
    edge = np.zeros((len(size), len(border) + rhs.shape[1]))
    edge[row[reaches], (in_border.cumsum() - 1)[column[reaches]]] = value[reaches]
    edge[:, len(border) :] = rhs
    eliminated = np.zeros_like(edge)
    for span, inverse in inverses:
        shape = (*inverse.shape[:2], -1)
        np.matmul(inverse, edge[span].reshape(shape), out=eliminated[span].reshape(shape))
    reduced = edge[border] - edge[:, : len(border)].T @ eliminated
    shared = np.linalg.solve(reduced[:, : len(border)], reduced[:, len(border) :])
    solution: Floats = eliminated[:, len(border) :] - eliminated[:, : len(border)] @ shared
    solution[border] = shared
    return solution


def _stacks(size: Indices, row: Indices, column: Indices, value: Floats) -> Iterator[tuple[slice, Floats]]:
    """Yields, for each size of block, the span of its unknowns and the stacked matrices of its blocks."""
    counts = np.bincount(size, minlength=1)
    first = counts.cumsum() - counts
    within_block = (np.arange(len(size)) - first[size]) % np.maximum(size, 1)
    rows = np.zeros((len(size), len(counts)))
    rows[row, within_block[column]] = value
    for side in (np.flatnonzero(counts[1:]) + 1).tolist():
        span = slice(first[side], first[side] + counts[side])
        yield span, rows[span, :side].reshape(-1, side, side)


def _invert(stack: Floats) -> tuple[Floats, Flags]:
    """Inverts each block, and flags the singular ones, whose inverses are left as zeros."""
    size = stack.shape[1]
    singular = ~(np.abs(np.linalg.det(stack) if size > 1 else stack[:, 0, 0]) > _SINGULAR)
    stack[singular] = np.eye(size)
    inverse = np.linalg.inv(stack).astype(float, copy=False) if size > 1 else 1 / stack
    inverse[singular] = 0
    return inverse, singular
