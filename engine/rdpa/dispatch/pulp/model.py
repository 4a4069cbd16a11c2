"""The PuLP model: a whole SCED as one linear program, which users can export and solve themselves."""

import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from rdpa.common.arrays import Floats
from rdpa.common.errors import SolverError
from rdpa.common.files import write_atomically, write_fault
from rdpa.dispatch.model.formulation import Formulation
from rdpa.dispatch.model.segments import Segments
from rdpa.dispatch.pulp import solvers as pulp_solvers

_HALF_BLOCK_MW = 0.005
_NARROWEST_MW = 1e-7
_LONGEST_NAME = 80  # LP files allow about 100 characters


class PulpModel:
    """Every segment is a block at its mean price, with a narrow one centred on each dispatched MW.

    That block's mean is the curve's own price there, so the LP's duals are those of the sloped curves.
    """

    def __init__(self, formulation: Formulation, mw: Floats) -> None:
        program = formulation.program
        self._problem = pulp.LpProblem(_safe_name(formulation.sced.label), pulp.LpMinimize)
        self._costs: list[tuple[Any, float]] = []
        variables = self._add_variables(formulation, _centred_blocks(program.segments, mw))
        terms: list[list[tuple[Any, float]]] = [[] for _ in program.rhs]
        matrix = program.matrix
        for row, at, value in _rows_of(matrix.row, matrix.variable, matrix.value):
            terms[row].append((variables[at], value))
        sides = program.perturbed_rhs.tolist()
        rows = zip(_unique_names(formulation.rows.names()), terms, sides, program.equal.tolist(), strict=True)
        # A row with no terms is left out, and its dual is 0. Every other dual must come from the solver.
        self._has_terms = np.array([bool(each) for each in terms], dtype=bool)
        self._rows = [pulp_solvers.add_row(self._problem, *row) for row in rows if row[1]]
        self._problem.setObjective(pulp_solvers.expression(self._costs))

    def write(self, path: Path) -> None:
        try:
            with tempfile.TemporaryDirectory() as folder:
                draft = Path(folder, path.name)
                self._problem.writeLP(str(draft))
                write_atomically(path, draft.read_bytes())
        except OSError as error:
            raise write_fault(path, error) from error

    def duals(self, solver: Any) -> Floats:
        pulp_solvers.solve(self._problem, solver)
        duals = np.zeros(len(self._has_terms))
        duals[self._has_terms] = np.array([getattr(row, "pi", None) for row in self._rows], dtype=float)
        if not np.isfinite(duals).all():
            raise SolverError(f"{solver.name} returned no prices.")
        return duals

    def _add_variables(self, formulation: Formulation, pieces: Segments) -> list[Any]:
        blocks: list[list[tuple[float, float]]] = [[] for _ in formulation.program.low]
        for at, width, price in _rows_of(pieces.variable, pieces.width, pieces.mean_price):
            blocks[at].append((width, price))
        low, high = formulation.program.low.tolist(), formulation.program.high.tolist()
        each = zip(_unique_names(formulation.variables.names()), low, high, blocks, strict=True)
        return [self._add_variable(*variable) for variable in each]

    def _add_variable(self, name: str, low: float, high: float, blocks: list[tuple[float, float]]) -> Any:
        if len(blocks) <= 1:
            variable = self._problem.add_variable(name, low, high)
            self._costs += [(variable, price) for _, price in blocks]
            return variable
        variable = self._problem.add_variable(name)
        terms = [(variable, 1.0)]
        for number, (width, price) in enumerate(blocks, start=1):
            block = self._problem.add_variable(f"block_{number}_{name}", 0, width)
            self._costs.append((block, price))
            terms.append((block, -1.0))
        pulp_solvers.add_row(self._problem, f"curve_{name}", terms, low, equal=True)
        return variable


def _rows_of(*columns: np.ndarray) -> Iterator[tuple[Any, ...]]:
    return zip(*(column.tolist() for column in columns), strict=True)


def _safe_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "_", text)[:_LONGEST_NAME]


def _unique_names(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for name in map(_safe_name, names):
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name}.{seen[name]}")
    return distinct


def _centred_blocks(segments: Segments, mw: Floats) -> Segments:
    """Cuts each sloped segment on both sides of its variable's MW, or just beside an end that it rests on."""
    for side in (-1, 1):
        at = mw[segments.variable]
        half = np.minimum(at - segments.start, segments.end - at)
        cut = at + side * np.where(half > _NARROWEST_MW, half.clip(max=_HALF_BLOCK_MW), _HALF_BLOCK_MW)
        inside = np.minimum(cut - segments.start, segments.end - cut) > _NARROWEST_MW
        which = np.flatnonzero(segments.sloped & inside & (half > -_NARROWEST_MW))
        segments = segments.split(which, cut[which])
    return segments.take(np.lexsort((segments.start, segments.variable)))
