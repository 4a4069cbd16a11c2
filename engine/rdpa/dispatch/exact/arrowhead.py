"""Solves a symmetric linear system made of a small block for each resource, and a shared border."""

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.dispatch.model.program import SHARED

_SINGULAR = 1e-7  # a block with a smaller determinant is solved with the border


def solve_arrowhead(owner: Indices, row: Indices, column: Indices, value: Floats, rhs: Floats) -> Floats:
    """Solves for each column of `rhs`. Raises LinAlgError if the system is singular."""
    group = owner - SHARED
    sizes = np.bincount(group, minlength=1)
    sizes[0] = 0
    inner = (group[row] == group[column]) & (group[row] > 0)
    batches = _inverted_blocks(group, sizes, row[inner], column[inner], value[inner])
    in_border = np.ones(len(owner), dtype=bool)
    for members, _ in batches:
        in_border[members] = False
    border = np.flatnonzero(in_border)
    edge, reaches = np.zeros((len(owner), len(border) + rhs.shape[1])), in_border[column]
    edge[row[reaches], (in_border.cumsum() - 1)[column[reaches]]] = value[reaches]
    edge[:, len(border) :] = rhs
    eliminated = np.zeros_like(edge)
    for members, inverse in batches:
        eliminated[members] = inverse @ edge[members]
    reduced = edge[border] - edge[:, : len(border)].T @ eliminated
    shared = np.linalg.solve(reduced[:, : len(border)], reduced[:, len(border) :])
    solution: Floats = eliminated[:, len(border) :] - eliminated[:, : len(border)] @ shared
    solution[border] = shared
    return solution


def _inverted_blocks(
    group: Indices, sizes: Indices, row: Indices, column: Indices, value: Floats
) -> list[tuple[Indices, Floats]]:
    """For each size of block: the unknowns of the blocks that have an inverse, and the inverses."""
    size_of = sizes[group]
    order = (size_of * len(sizes) + group).argsort(kind="stable")
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    counts, batches = np.bincount(size_of, minlength=1), []
    for size in np.flatnonzero(counts[1:]) + 1:
        first, mine = counts[:size].sum(), size_of[row] == size
        blocks = np.zeros((counts[size], size))
        blocks[place[row[mine]] - first, (place[column[mine]] - first) % size] = value[mine]
        stack = blocks.reshape(-1, size, size)
        invertible = np.abs(np.linalg.det(stack) if size > 1 else blocks[:, 0]) > _SINGULAR
        inverse = np.linalg.inv(stack[invertible]) if size > 1 else 1 / stack[invertible]
        members = order[first : first + counts[size]].reshape(-1, size)
        batches.append((members[invertible], inverse.astype(float, copy=False)))
    return batches
