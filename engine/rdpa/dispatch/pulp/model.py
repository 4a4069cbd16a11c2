"""A linear program of flat blocks, as a PuLP model."""

import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pulp

from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import SolverError
from rdpa.common.files import as_write_fault
from rdpa.common.seals import write_sealed_text
from rdpa.dispatch.model.program import Matrix, PrimalDual
from rdpa.dispatch.model.segments import Segments
from rdpa.dispatch.pulp import solvers as pulp_solvers

_LONGEST_NAME = 80  # LP files allow about 100 characters


class LinearProgram(NamedTuple):
    """Minimise the cost of the blocks, with matrix x mw <= rhs (equal to it where `equal`)."""

    origin: Floats  # each variable's MW with no block used; a block below it counts as negative
    blocks: Segments  # each costs its mean price
    matrix: Matrix
    rhs: Floats
    equal: Flags
    slack_price: Floats  # the cost of each MW by which a row falls short of its right-hand side


class Names(NamedTuple):
    problem: str
    variables: list[str]
    rows: list[str]


class PulpModel:
    def __init__(self, program: LinearProgram, names: Names | None = None) -> None:
        rows, variables = program.matrix.shape
        names = Names(*_safe_names(names)) if names else Names("round", _numbers(variables), _numbers(rows))
        self._problem = pulp.LpProblem(names.problem, pulp.LpMinimize)
        self._costs: list[tuple[Any, float]] = []
        self._variables = self._add_variables(program, names.variables)
        terms: list[list[tuple[Any, float]]] = [[] for _ in program.rhs]
        matrix = program.matrix
        for row, at, value in _rows_of(matrix.row, matrix.variable, matrix.value):
            terms[row].append((self._variables[at], value))
        for row in np.flatnonzero(has_slack := (program.slack_price != 0) & ~program.equal).tolist():
            slack = self._problem.add_variable(f"slack_{names.rows[row]}", 0)
            self._costs.append((slack, program.slack_price.item(row)))
            terms[row].append((slack, 1.0))
        # A row with no terms is left out, and its dual is 0. Every other dual must come from the solver.
        self._has_terms = np.array([bool(row_terms) for row_terms in terms], dtype=bool)
        is_equality = (program.equal | has_slack).tolist()
        all_rows = zip(names.rows, terms, program.rhs.tolist(), is_equality, strict=True)
        self._rows = [pulp_solvers.add_row(self._problem, *row) for row in all_rows if row[1]]
        self._problem.setObjective(pulp_solvers.expression(self._costs))

    def write(self, path: Path) -> None:
        with as_write_fault(path), tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, path.name)
            self._problem.writeLP(str(draft))
            write_sealed_text(path, draft.read_bytes().decode(), "\\ {}")

    def solve(self, solver: Any) -> PrimalDual:
        pulp_solvers.solve(self._problem, solver)
        duals = np.zeros(len(self._has_terms))
        duals[self._has_terms] = np.array([getattr(row, "pi", None) for row in self._rows], dtype=float)
        if not np.isfinite(duals).all():
            raise SolverError(f"{solver.name} returned no prices.")
        # A variable that no row or cost names never reaches the solver.
        mw = [var.lowBound if var.varValue is None else var.varValue for var in self._variables]
        return PrimalDual(np.array(mw, dtype=float), duals)

    def _add_variables(self, program: LinearProgram, names: list[str]) -> list[Any]:
        pieces = program.blocks.take(np.lexsort((program.blocks.start, program.blocks.variable)))
        start, end = (edge - program.origin[pieces.variable] for edge in (pieces.start, pieces.end))
        least, most = start.clip(max=0) - end.clip(max=0), end.clip(0) - start.clip(0)
        blocks: list[list[tuple[float, ...]]] = [[] for _ in names]
        for at, block in zip(pieces.variable.tolist(), _rows_of(least, most, pieces.mean_price), strict=True):
            blocks[at].append(block)
        variables = zip(names, program.origin.tolist(), blocks, strict=True)
        return [self._add_variable(*variable) for variable in variables]

    def _add_variable(self, name: str, origin: float, blocks: list[tuple[float, ...]]) -> Any:
        # With several blocks these limits add nothing, but CBC can call an LP with free variables infeasible.
        low, high = (origin + sum(block[side] for block in blocks) for side in (0, 1))
        variable = self._problem.add_variable(name, low, high)
        if len(blocks) <= 1:
            self._costs += [(variable, price) for _, _, price in blocks]
            return variable
        terms = [(variable, 1.0)]
        for number, (least, most, price) in enumerate(blocks, start=1):
            block = self._problem.add_variable(f"block_{number}_{name}", least, most)
            self._costs.append((block, price))
            terms.append((block, -1.0))
        pulp_solvers.add_row(self._problem, f"curve_{name}", terms, origin, equal=True)
        return variable


def _rows_of(*columns: np.ndarray) -> Iterator[tuple[Any, ...]]:
    return zip(*(column.tolist() for column in columns), strict=True)


def _numbers(count: int) -> list[str]:
    return [f"n{number}" for number in range(count)]


def _safe_names(names: Names) -> tuple[str, list[str], list[str]]:
    return _safe_name(names.problem), _unique_names(names.variables), _unique_names(names.rows)


def _safe_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "_", text)[:_LONGEST_NAME]


def _unique_names(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for name in map(_safe_name, names):
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name}.{seen[name]}")
    return distinct
