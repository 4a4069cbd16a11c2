"""How far replays of generated congested days are from the truth, with fitted factors and on one bus.

    python tools/congestion_errors.py [--seeds 10] [--resources 300] [--runs 288] [--workers 2]

The truth is rdpa's own solve with the true factors, so this measures the fit and not the solver.
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from multiprocessing import get_context

import polars as pl

import rdpa
from rdpa.dispatch.solver import Solver
from rdpa.ercot.synthetic import Recipe, congested_day, congested_tables
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import result_of
from rdpa.rules.ruleset import choose_rules

ERAS = {"before RTC+B": date(2025, 7, 14), "under RTC+B": date(2026, 8, 12)}
REVISION = "+nprr904"
FIGURES = ("lambda", "adder", "effect")
CLOSE = pl.col("adder").abs() <= pl.max_horizontal(0.5, 0.05 * pl.col("true_adder"))
FITTED = pl.col("network") == "fitted"


def errors(era: str, recipe: Recipe) -> pl.DataFrame:
    """A row for each run and way. The effect is the revision's adder less that in force."""
    day, solver, revised = congested_day(ERAS[era], recipe), Solver(fast=True), choose_rules(REVISION)
    others = [result_of(Evaluation(StepCache(case, solver), revised.at(case.time))) for case in day.cases]
    true_lambda = pl.Series([each.dispatch.system_lambda for each in day.results])
    true_adder, true_other = (pl.Series([r.adders["energy"] for r in each]) for each in (day.results, others))
    reports, found = [table for _, table in congested_tables(day, recipe)], []
    for way in ("fitted", "one bus"):
        with tempfile.TemporaryDirectory() as out:
            study = rdpa.replay(reports, ["in-force", REVISION], out, one_bus=way == "one bus")
            assert not study.failed, study.to_dict()["failures"]
            ours, other = study.intervals.partition_by("rules")
        figures = {
            "lambda": ours["system_lambda"] - true_lambda,
            "adder": ours["adder_energy"] - true_adder,
            "effect": other["adder_energy"] - ours["adder_energy"] - (true_other - true_adder),
        }
        labels = {"era": era, "seed": recipe.seed, "way": way, "network": ours["network"]}
        found.append(pl.DataFrame({**labels, "true_adder": true_adder, **figures}))
    return pl.concat(found)


def summary(runs: pl.DataFrame, *by: str) -> pl.DataFrame:
    return runs.group_by(*by, maintain_order=True).agg(
        pl.col("true_adder").mean(),
        pl.col(FIGURES).abs().mean(),
        median_adder=pl.col("adder").filter(pl.col("true_adder") > 0).abs().median(),
        close=CLOSE.mean(),
        fitted=FITTED.mean(),
        close_of_fitted=CLOSE.filter(FITTED).mean(),
        with_adder=CLOSE.filter(FITTED & (pl.col("true_adder") > 0)).mean(),
        adder_of_fitted=pl.col("adder").filter(FITTED).abs().mean(),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("seeds", 10), ("resources", 300), ("runs", 288), ("workers", 2)):
        parser.add_argument(f"--{name}", type=int, default=default)
    given = parser.parse_args()
    recipes = [Recipe(given.resources, given.runs, seed + 1, congested=True) for seed in range(given.seeds)]
    with ProcessPoolExecutor(given.workers, get_context("spawn")) as pool:
        days = [pool.submit(errors, era, recipe) for era in ERAS for recipe in recipes]
        runs = pl.concat(day.result() for day in days)
    with pl.Config(
        tbl_rows=-1, tbl_cols=-1, tbl_width_chars=200, float_precision=3, tbl_formatting="NOTHING"
    ):
        print(
            "Mean absolute errors in $/MWh. A run is close if its adder is within $0.50 or 5% of the truth."
        )
        print(summary(runs, "era", "seed", "way"), summary(runs, "era", "way"), sep="\n")
