"""The fit on whole days: generated ones, and those made from ERCOT's data where they are present."""

import io
import zipfile
from datetime import date

import numpy as np
import polars as pl
import pytest

import rdpa
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.network.fit.observations import Observations
from rdpa.ercot.network.quality import held_out
from rdpa.ercot.reports.generators import GENERATORS
from rdpa.ercot.reports.nodes import TRAIN_NODES, UNIT_NODES, NodeMap
from rdpa.ercot.synthetic import Recipe, congested_day, congested_tables
from support.cli import REAL_RUN, needs_real_run, rdpa_command
from support.exact_qp import exact
from support.study import replayed

SHARED_DAY, REAL = REAL_RUN.parent / "congested-day", REAL_RUN.parent / "congestion-real"


@pytest.mark.parametrize("day", [date(2025, 7, 14), date(2026, 8, 12)], ids=str)
@pytest.mark.slow
def test_a_generated_day(tmp_path, day):
    recipe = Recipe(resources=120, runs=96, congested=True)
    cleared = congested_day(day, recipe)
    tables = dict(congested_tables(cleared, recipe))
    assert tables["NP6-86-CD"]["ConstraintName"].n_unique() == 60
    assert [tables[name][:, 0].n_unique() for name in ("NP6-86-CD", "NP6-788-CD")] == [95, 95]
    result = cleared.results[60]
    assert bool(result.dispatch.mcpc) == (day.year == 2026) and any(result.pricing.shadow_prices.values())
    lambdas = [exact(run._solution.sced).system_lambda for run in (result.dispatch, result.pricing)]
    assert cleared.market.published["RTRDPA"][60] == pytest.approx(lambdas[1] - lambdas[0], abs=0.02)

    rows = replayed(list(tables.values()), tmp_path).intervals
    close = (rows["adder_energy"] - rows["published_adder"]).abs() <= (0.05 * rows["published_adder"]).clip(
        0.5
    )
    fitted = rows["network"] == "fitted"
    assert fitted.mean() >= 0.5 and close.filter(fitted & (rows["published_adder"] > 0)).mean() >= 0.9


@pytest.mark.slow
def test_generate_writes_every_report_and_no_factors(tmp_path):
    def generated(name):
        ran = rdpa_command("generate", tmp_path / name, "--congested", "--resources", 20, "--runs", 4)
        assert ran.status == 0, ran.err
        return {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}

    assert generated("a") == generated("b")
    reports = " ".join(each.report for each in Catalog(tmp_path / "a").inputs)
    assert all(each in reports for each in ("NP6-86-", "NP6-788", "NP6-323", "NP6-332", "Node_to", "CCP_"))
    assert "shift factors" not in reports


@needs_real_run
@pytest.mark.slow
def test_the_shared_day_with_ercots_adders_zeroed(tmp_path):
    with zipfile.ZipFile(SHARED_DAY / "reports.zip") as archive:
        tables = {name: archive.read(name) for name in archive.namelist()}
    adders = pl.read_csv(tables["adders.csv"], infer_schema=False).with_columns(RTORDPA=0)
    adders.write_csv(zeroed := io.BytesIO())
    for name, content in (tables | {"adders.csv": zeroed.getvalue()}).items():
        (tmp_path / name).write_bytes(content)
    rules = ["in-force", "nprr1148+nprr904"]
    ours, revised = rdpa.replay(tmp_path, rules, tmp_path / "out").intervals.partition_by("rules")
    truth = pl.read_csv(SHARED_DAY / "truth.csv", infer_schema_length=None)
    for errors in (
        ours["system_lambda"] - truth["system_lambda"],
        ours["adder_energy"] - truth[rules[0]],
        revised["adder_energy"] - ours["adder_energy"] - (truth[rules[1]] - truth[rules[0]]),
    ):
        assert errors.null_count() == 0 and errors.abs().mean() <= 0.15


@needs_real_run
@pytest.mark.parametrize("order", [1, -1], ids=["even intervals held out", "odd ones"])
def test_real_hub_and_zone_spreads(order):
    """The prices are by 15 minutes, so the shadow prices are weighted the same way."""
    by_run = pl.read_csv(next(REAL.glob("np6-86_shadow_prices*")), infer_schema_length=None)
    prices = pl.read_csv(next(REAL.glob("hub_zone_spp*"))).drop("interval_ending_cdt")
    began = np.array(
        [np.dot(list(map(int, clock.split(":"))), [3600, 60, 1]) for clock in by_run["time_cdt"]]
    )
    starts = 900.0 * np.arange(prices.height)
    ended = np.append(began[1:], starts[-1] + 900)
    seconds = (np.minimum(ended, starts[:, None] + 900) - np.maximum(began, starts[:, None])).clip(0)
    shadow_prices = seconds @ by_run.drop("time_cdt").to_numpy() / seconds.sum(axis=1, keepdims=True)
    lmps = prices.drop("HB_HUBAVG").to_numpy()
    no_flows = (np.full(each.shape, np.nan) for each in (shadow_prices, lmps, starts))
    seen = Observations(
        starts, prices["HB_HUBAVG"].to_numpy()[::order], lmps[::order], shadow_prices[::order], *no_flows
    )
    errors = held_out(seen, every=2)
    assert (errors.runs, errors.rms <= 0.06, errors.rms_with_no_fit > 1.5) == (14, True, True)


@needs_real_run
@pytest.mark.slow
def test_the_real_mapping_places_the_real_runs_resources():
    day_files = Catalog([REAL_RUN, REAL]).day(date(2025, 6, 10))
    units, trains = (day_files.read(each, timed=False) for each in (UNIT_NODES, TRAIN_NODES))
    mapping, nodes = (
        NodeMap(units, trains, day_files.times[0]),
        {*units["node"].values, *trains["node"].values},
    )
    placed = [mapping.node_of(name, nodes) for name in day_files.read(GENERATORS)["name"].tolist()]
    assert placed[0] == "7RNCHSLR_ALL"
    assert len(placed) == 1306 and np.mean([bool(node) for node in placed]) >= 0.97
