"""How far PuLP alone, with each solver, is from the fast path. Exits with 1 if they differ by half a cent.

    python tools/solver_agreement.py [--seeds 500] [--resources 1300] [--solver NAME]...

The SCEDs are the tests' seeded ones, plain and awkward, and the four solves of a run of ERCOT's size.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np

from rdpa.dispatch.model.sced import Sced
from rdpa.dispatch.solution import Solution
from rdpa.dispatch.solver import Solver

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from support.random_sced import awkward_sced, ercot_size_run, random_sced

FIGURES = ("system_lambda", "lmp", "mcpc", "shadow_prices", "base_points", "awards")
ALLOWED = 0.005


def figures(solution: Solution) -> list[np.ndarray]:
    """The last says which resources are at each limit, as rules may ask."""
    at_limits = [solution.always_at(limit, 0.01) for limit in (solution.sced.ldl, solution.sced.hdl)]
    return [np.array(each, dtype=float) for each in (*(getattr(solution, f) for f in FIGURES), at_limits)]


def compare(sceds: list[Sced], name: str) -> tuple[np.ndarray, float]:
    """The largest difference in each figure, by SCED, and the mean seconds that PuLP took to the prices."""
    solver, differences, seconds = Solver(name), [], 0.0
    for sced in sceds:
        started = time.perf_counter()
        solution = solver.solve(sced)
        seconds += time.perf_counter() - started
        pairs = zip(figures(solution), figures(Solver(fast=True).solve(sced)), strict=True)
        differences.append([np.abs(one - other).max(initial=0) for one, other in pairs])
    return np.array(differences), seconds / len(sceds)


def main(args: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=500)
    parser.add_argument("--resources", type=int, default=1300)
    parser.add_argument("--solver", action="append")
    given = parser.parse_args(args)
    groups = {
        "plain": list(map(random_sced, range(given.seeds))),
        "awkward": list(map(awkward_sced, range(given.seeds))),
        "large, one bus": ercot_size_run(1, given.resources, co_optimised=False),
        "large, co-optimised": ercot_size_run(1, given.resources),
    }
    print("SCEDs", "solver", *FIGURES, "at a limit", "seconds each", "differing", sep=" | ")
    agree = True
    for title, sceds in groups.items():
        for name in given.solver or ("highs", "cbc"):
            differences, seconds = compare(sceds, name)
            differing = np.flatnonzero(~(differences <= ALLOWED).all(axis=1)).tolist()
            worst = (f"{each:.0e}" for each in differences.max(axis=0))
            print(f"{len(sceds)} {title}", name, *worst, f"{seconds:.2f}", differing, sep=" | ", flush=True)
            agree &= not differing
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
