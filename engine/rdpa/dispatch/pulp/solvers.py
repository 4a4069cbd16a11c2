"""Finds the solvers that PuLP can call, and hides the differences between PuLP 3 and PuLP 4."""

from typing import Any

import pulp

from rdpa.common.errors import RdpaError, SolverError
from rdpa.common.text import command_line

TIME_LIMIT_SECONDS = 300.0
_TOLERANCE = 1e-9  # far below the smallest perturbation, 0.00001 MW
_HIGHS_OPTIONS = {
    "presolve": "off",
    "primal_feasibility_tolerance": _TOLERANCE,
    "dual_feasibility_tolerance": _TOLERANCE,
    "small_matrix_value": 1e-12,
}
_CBC_OPTIONS = ("presolve off", "scaling off", f"primalTolerance {_TOLERANCE}", f"dualTolerance {_TOLERANCE}")
_IS_PULP_3 = hasattr(pulp, "LpStatus")
_SHORT_NAMES = {"HiGHS": "highs", "PULP_CBC_CMD": "cbc", "COIN_CMD": "cbc"}
_NO_DUALS = ("HiGHS_CMD", "GLPK_CMD", "SCIP_CMD", "FSCIP_CMD", "CHOCO_CMD", "MIPCL_CMD")


def find_solver(name: str) -> Any:
    _refuse_unsupported_pulp()
    solver = _make_solver(str(name).casefold())
    if solver is None or not solver.available():
        installed = _solvers_with_duals(only_available=True)
        found = {_SHORT_NAMES.get(full_name, full_name.lower()) for full_name in installed}
        hint = f"Installed solvers: {', '.join(sorted(found))}."
        if str(name).casefold() == "cbc":
            hint += f" To add CBC, run `{command_line('pip', 'install', 'pulp[cbc]')}`."
        raise RdpaError(f"PuLP finds no solver '{name}' that returns prices.", hint)
    return solver


def expression(terms: list[tuple[Any, float]]) -> Any:
    return pulp.LpAffineExpression(terms) if _IS_PULP_3 else pulp.LpAffineExpression.from_list(terms)


def add_row(problem: Any, name: str, terms: list[tuple[Any, float]], rhs: float, equal: bool) -> Any:
    total = expression(terms)
    if not _IS_PULP_3:
        return problem.addConstraint(total == rhs if equal else total <= rhs, name)
    row = pulp.LpConstraint(total, pulp.LpConstraintEQ if equal else pulp.LpConstraintLE, name, rhs)
    problem.addConstraint(row)
    return row


def solve(problem: Any, solver: Any) -> None:
    try:
        outcome = problem.solve(solver)
    except (pulp.PulpSolverError, OSError, IndexError) as error:  # IndexError if HiGHS rejects a number
        raise SolverError(f"{solver.name} failed: {error}.") from error
    if _IS_PULP_3:
        # `status` would call a solve optimal even if it ran out of time, so `sol_status` is used.
        optimal, status = problem.sol_status == pulp.LpSolutionOptimal, pulp.LpSolution[problem.sol_status]
    else:
        optimal, status = outcome.status == pulp.LpSolveStatus.Optimal, outcome.status.name
    if not optimal:
        raise SolverError(f"{solver.name} stopped short of the optimum, with '{status}'.")


def _refuse_unsupported_pulp() -> None:
    """Refuses PuLP before 3.3.1, which has no `add_variable`, and 4.0 and 4.1, whose rows give no duals."""
    problem = pulp.LpProblem("trial", pulp.LpMinimize)
    if hasattr(problem, "add_variable"):
        terms = [(problem.add_variable("mw"), 1.0)]
        if add_row(problem, "balance", terms, 0.0, equal=True) is not None:
            return
    cause = "The installed PuLP is a release that rdpa cannot get prices from."
    raise RdpaError(cause, "Run `pip install --upgrade pulp`.")


def _make_solver(name: str) -> Any:
    if name == "highs":
        return pulp.HiGHS(msg=False, timeLimit=TIME_LIMIT_SECONDS, **_HIGHS_OPTIONS)
    if name in ("cbc", "coin_cmd", "pulp_cbc_cmd"):
        bundled = pulp.PULP_CBC_CMD.pulp_cbc_path if _IS_PULP_3 else None
        options = {"msg": False, "timeLimit": TIME_LIMIT_SECONDS, "options": list(_CBC_OPTIONS)}
        solver = pulp.COIN_CMD(path=bundled, **options)
        return solver if solver.available() else pulp.COIN_CMD(**options)
    known = {full_name.casefold(): full_name for full_name in _solvers_with_duals(only_available=False)}
    return pulp.getSolver(known[name], msg=False, timeLimit=TIME_LIMIT_SECONDS) if name in known else None


def _solvers_with_duals(only_available: bool) -> list[str]:
    return [name for name in pulp.listSolvers(onlyAvailable=only_available) if name not in _NO_DUALS]
