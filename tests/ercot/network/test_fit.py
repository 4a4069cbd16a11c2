"""The fit, on seeded factors that it is not shown."""

from dataclasses import replace

import numpy as np
import pytest

from rdpa.common.fields import LARGEST_TRUSTED_FACTOR_ERROR as TRUSTED
from rdpa.ercot.network.fit.factors import fit_factors
from rdpa.ercot.network.fit.observations import Observations, without_capped
from support.sampling import sampled

RUNS, CONSTRAINTS, NODES = 60, 5, 40
SEEDS = pytest.mark.parametrize("seed", range(3))


class KnownDay:
    """A day with known factors. A test edits `factors` (by run) and `prices`, then fits `observed()`."""

    def __init__(self, seed, runs=RUNS, constraints=CONSTRAINTS, nodes=NODES):
        self.draw = np.random.default_rng(seed)
        self.factors = np.tile(self.draw.normal(0, 0.1, (constraints, nodes)), (runs, 1, 1))
        self.prices = self.draw.uniform(5, 200, (runs, constraints))
        self.injections = 100 + self.draw.normal(0, 10, (runs, nodes))

    def outage(self, run):
        pattern = self.draw.normal(0, 1, self.factors.shape[2]) + 0.5
        self.factors[run:] += np.outer(self.draw.uniform(0.01, 0.03, self.factors.shape[1]), pattern)

    def observed(self):
        runs = len(self.prices)
        return Observations(
            times=300.0 * np.arange(runs),
            system_lambda=np.full(runs, 40.0),
            lmps=(40 - np.einsum("rk,rkn->rn", self.prices, self.factors)).round(2),
            shadow_prices=self.prices,
            flows=np.einsum("rkn,rn->rk", self.factors, self.injections).round(1),
            injections=self.injections,
            gtbd=self.injections.sum(axis=1),
        )

    def errors(self, fit):
        """By run and constraint: the root mean square over nodes."""
        fitted = np.array([fit.factors(run) for run in range(len(self.factors))])
        return np.sqrt(((fitted - self.factors) ** 2).mean(axis=2))


def changes(fit):
    return (np.flatnonzero(np.diff(fit.stretch)) + 1).tolist()


@SEEDS
def test_changes_of_grid_are_found_to_the_run(seed):
    day = KnownDay(seed)
    day.outage(20), day.outage(41)
    fit = fit_factors(day.observed())
    assert changes(fit) == [20, 41]
    assert day.errors(fit).max() < 5e-4 and fit.errors.max() < TRUSTED


@SEEDS
def test_a_constraint_that_binds_on_one_side_of_an_outage_is_carried_across_it(seed):
    day = KnownDay(seed)
    day.outage(30)
    day.prices[30:, 0] = day.prices[:30, 1] = 0
    assert day.errors(fit_factors(day.observed())).max() < 1e-3


@SEEDS
def test_flows_date_an_outage_that_came_while_nothing_was_binding(seed):
    day = KnownDay(seed)
    day.outage(30)
    day.prices[24:38] = 0
    assert changes(fit_factors(day.observed())) == [30]


@SEEDS
def test_flows_date_an_outage_whose_effects_on_prices_cancel_at_first(seed):
    day = KnownDay(seed)
    day.factors[30:, :2] += np.outer([0.02, -0.02], day.draw.normal(0.5, 1, NODES))
    day.factors[30:, 2:] += 0.5 * (day.factors[30, 0] - day.factors[0, 0])
    day.prices[30:36, 1], day.prices[30:36, 2:] = day.prices[30:36, 0], 0
    assert changes(fit_factors(day.observed())) == [30]


@SEEDS
def test_an_outage_that_only_flows_show_leaves_the_factors_after_it_in_doubt(seed):
    day = KnownDay(seed)
    day.outage(30)
    day.prices[30:, 1:] = day.prices[:30, 0] = 0
    fit = fit_factors(day.observed())
    assert changes(fit) == [30]
    assert (fit.errors[1] > TRUSTED).tolist() == [False, True, True, True, True]


@SEEDS
def test_a_constraint_that_binds_once_is_known(seed):
    day = KnownDay(seed)
    day.prices[1:, 0] = 0
    fit = fit_factors(day.observed())
    assert day.errors(fit).max() < 1e-3 and fit.errors.max() < TRUSTED


@pytest.mark.parametrize("together", [False, True], ids=["never binds", "two always bind together"])
def test_what_prices_cannot_show_is_poorly_known_until_flows_show_it(together):
    day = KnownDay(0)
    day.prices[:, 0] = 2 * day.prices[:, 1] * together
    unseen = [True, together, False, False, False]
    blind = fit_factors(replace(day.observed(), flows=np.full(day.prices.shape, np.nan)))
    assert (blind.errors[0] > TRUSTED).tolist() == (day.errors(blind)[0] > TRUSTED).tolist() == unseen
    assert day.errors(fit_factors(day.observed())).max() < 0.02 < day.errors(blind).max()


@pytest.mark.parametrize("at_limit", [False, True])
def test_parallel_lines_share_their_factors(at_limit):
    day = KnownDay(0)
    day.factors[:, 1], day.prices[:, 1] = day.factors[:, 0] * (1 if at_limit else 0.8), day.prices[:, 0]
    observed = day.observed()
    observed.flows[:, :2] = 300 if at_limit else observed.flows[:, :2]
    fit = fit_factors(replace(observed, gtbd=np.full(RUNS, np.nan)))
    assert fit.parallel.tolist() == [0, 0, 2, 3, 4]
    assert day.errors(fit).max() < 5e-4 and fit.errors.max() < TRUSTED


def test_lines_that_only_sit_at_the_same_limit_are_not_parallel():
    observed = KnownDay(0).observed()
    observed.flows[:, :2] = 300
    assert fit_factors(observed).parallel.tolist() == [0, 1, 2, 3, 4]


@SEEDS
def test_gaps_and_an_outlying_run_do_no_harm(seed):
    day = KnownDay(seed)
    day.outage(30)
    observed = day.observed()
    observed.lmps[day.draw.random(observed.lmps.shape) < 0.05] = np.nan
    observed.lmps[[5, 31]], observed.system_lambda[[8, 50]], observed.gtbd[12] = np.nan, np.nan, np.nan
    observed.lmps[45] += day.draw.normal(0, 5, NODES)
    fit = fit_factors(observed)
    assert changes(fit) == [30]
    assert day.errors(fit).max() < 1e-3


def test_the_reference_follows_the_load_through_the_day():
    day = KnownDay(0)
    load = np.outer(np.linspace(0, 0.2, RUNS), np.eye(NODES)[0] - np.eye(NODES)[1]) + 1 / NODES
    day.factors -= np.einsum("rkn,rn->rk", day.factors, load)[:, :, None]
    observed = day.observed()
    fit = fit_factors(observed)
    assert changes(fit) == []
    assert (
        np.abs(40 - observed.lmps - [day.prices[run] @ fit.factors(run) for run in range(RUNS)]).max() < 0.05
    )


def test_factors_that_jitter_are_noise_and_not_changes():
    day = KnownDay(0)
    day.factors += day.draw.normal(0, 1e-3, day.factors.shape)
    fit = fit_factors(day.observed())
    assert changes(fit) == []
    assert 0.5 < fit.errors.mean() / day.errors(fit).mean() < 3


def test_capped_prices_are_set_aside():
    lmps = np.array([[5000, 1200, 30], [5000, 6750, 4052.01], [-251, 0, -250], [999, 4100.01, 2000]])
    kept = ~np.isnan(without_capped(lmps, np.array([900, 5000, 20, 5001])))
    assert kept.astype(int).tolist() == [[0, 1, 1], [0, 0, 0], [0, 1, 1], [1, 1, 1]]


@pytest.mark.parametrize("seed", sampled(range(60)))
def test_however_little_there_is_the_fit_is_finite_and_reports_its_error(seed):
    draw = np.random.default_rng(seed)
    day = KnownDay(seed, *(int(draw.choice(each)) for each in ([1, 2, 7, 20], [0, 1, 3], [1, 2, 9])))
    day.prices *= draw.random(day.prices.shape) < 0.5
    day.outage(3)
    observed = replace(day.observed(), flows=np.full(day.prices.shape, np.nan))
    observed.lmps[draw.random(observed.lmps.shape) < draw.choice([0, 0.3, 1])] = np.nan
    fit = fit_factors(observed)
    assert np.isfinite(day.errors(fit)).all()
    assert (fit.errors[:, ~day.prices.any(axis=0)] > TRUSTED).all()
