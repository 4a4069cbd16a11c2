"""The shipped ORDC and cap, scored on ERCOT's real figures from Winter Storm Uri.

While the adder sat at its cap, each run's adder implies a lambda, whose hourly mean ERCOT published.
"""

from collections import defaultdict
from functools import cache
from statistics import fmean

import numpy as np
import pytest

import rdpa
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.rules.ruleset import choose_rules
from support.cli import ROOT
from support.study import csv_rows

DATA = ROOT.parent / "shared" / "data" / "uri-score"
MU, SIGMA = 874.81, 1204.87
IN_FORCE = choose_rules(None)

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not DATA.exists(), reason="ERCOT's figures for Uri are not in ../shared/data"),
]


@cache
def runs_by_hour():
    runs = defaultdict(list)
    for name, stamp in (("uri_2021_interval_reserve.csv", "slot"), ("uri_extra_runs.csv", "sced_timestamp")):
        for row in csv_rows(DATA / name):
            runs[row[stamp][:13]].append(row | {"time": row[stamp]})
    return {hour: runs[hour] for hour in (DATA / "uri_scored_hours.txt").read_text("utf-8").splitlines()}


def capped_adder(run, system_lambda, mu, sigma):
    """The adder with the run's reserves, when one unit sets that lambda and the pricing run is far short."""
    reserves = {"rtolcap": float(run["rtolcap_mw"]), "rtoffcap": float(run["rtoffcap_mw"])}
    case = rdpa.load_case(
        {
            "format": 1,
            "time": run["time"],
            "gtbd_mw": 500,
            "resources": [{"name": "A", "hsl": 1000, "lsl": 0, "output": 500, "offer": [[0, system_lambda]]}],
            "deployments": [{"kind": "ers", "mw": 5000, "start": "2021-02-15 00:00"}],
            "reserves": reserves | {"mu": mu, "sigma": sigma},
        }
    )
    return Evaluation(StepCache(case, Solver(fast=True)), IN_FORCE.at(case.time))["energy_adder"]


def implied_lambda(run, mu, sigma):
    """The cap is a straight line in lambda, so two points of it show where it meets ERCOT's adder."""
    low, high = 20, 220
    at_low, at_high = (capped_adder(run, system_lambda, mu, sigma) for system_lambda in (low, high))
    return low + (float(run["rtordpa"]) - at_low) * (high - low) / (at_high - at_low)


@cache
def errors(mu, sigma, hours=40):
    """Our mean lambda less ERCOT's, in each of the first scored hours."""
    ercots = {row["hour"][:13]: float(row["lambda_mean"]) for row in csv_rows(DATA / "lambda_hourly.csv")}
    scored = list(runs_by_hour().items())[:hours]
    return np.array(
        [fmean(implied_lambda(run, mu, sigma) for run in runs) - ercots[hour] for hour, runs in scored]
    )


def test_the_hourly_lambdas_are_within_cents_of_ercots():
    assert (len(runs_by_hour()), sum(map(len, runs_by_hour().values()))) == (40, 534)
    sizes = np.abs(errors(MU, SIGMA))
    assert (round(sizes.mean(), 3), round(sizes.max(), 2)) == (0.024, 0.23)


def test_so_are_the_34_that_mu_and_sigma_were_not_fitted_on():
    """Which six they were fitted on is not recorded, so the best and the worst choices bound the score."""
    sizes = np.sort(np.abs(errors(MU, SIGMA)))
    assert sizes[:34].mean() < 0.021 < sizes[6:].mean() < 0.029


def test_a_fresh_fit_to_the_first_six_hours_holds_for_the_others():
    at_start = errors(MU, SIGMA)[:6]
    slopes = np.column_stack([errors(MU + 1, SIGMA, 6) - at_start, errors(MU, SIGMA + 1, 6) - at_start])
    more_mu, more_sigma = np.linalg.lstsq(slopes, -at_start, rcond=None)[0].tolist()
    assert max(abs(more_mu), abs(more_sigma)) < 0.1
    assert round(np.abs(errors(MU + more_mu, SIGMA + more_sigma)[6:]).mean(), 3) == 0.033


def test_without_the_shift_of_half_a_sigma_they_are_far_off():
    assert round(np.abs(errors(MU - SIGMA / 2, SIGMA)).mean()) == 312
