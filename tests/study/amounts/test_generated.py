"""The amounts of generated markets, against the plain loops over the same files."""

from collections import defaultdict

import pytest

import rdpa
from study.amounts.by_hand import SERVICES, Run, amounts_by_qse, amounts_by_type, at, read_csv
from study.amounts.disclosed import resources_by_run
from study.amounts.markets import assert_agrees, reported
from support.cli import rdpa_command
from support.reports import saved

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=["2024-11-03", "2026-08-12"])
def market(request, tmp_path_factory):
    """A generated day and its replay. Only the runs' adders are rdpa's, and other tests check those."""
    folder = tmp_path_factory.mktemp("market")
    sizes = ("--resources", 50, "--runs", 120)
    assert rdpa_command("generate", folder / "day", "--start", request.param, *sizes).status == 0
    rdpa.replay(folder / "day", out=folder / "out")
    resources, runs = resources_by_run(folder / "day"), []
    for row in read_csv(folder / "out/intervals.csv"):
        time, services = at(row["time"]), {name: float(row.get(f"adder_{name}") or 0) for name in SERVICES}
        runs.append(Run(time, float(row["adder_energy"]), services, resources[time]))
    return request.param, folder, runs, reported(folder / "out"), reported(folder / "out", suffix="_by_type")


def assert_agrees_but_for_rounding(found, expected, runs):
    """An award meets the exact adder, which intervals.csv rounds to four decimals."""
    with_adders = (run for run in runs if any(run.service_adders.values()))
    most_mw = max((sum(unit.mw(*SERVICES) for unit in run.resources) for run in with_adders), default=0)
    assert_agrees(found, expected, within=0.005 + 0.00005 * most_mw / 4)


def test_every_qse_and_every_resource_type(market):
    _, _, runs, by_qse, by_type = market
    assert len({qse for _, qse, _ in by_qse}) > 8
    assert_agrees_but_for_rounding(by_qse, amounts_by_qse(runs), runs)
    assert_agrees_but_for_rounding(by_type, amounts_by_type(runs), runs)


def test_reserves_and_uplift_add_up_to_0_in_every_interval(market):
    for found in market[3:]:
        totals, uplifts = defaultdict(float), []
        for (start, _, word), (value, _) in found.items():
            totals[start] += value if word in ("headroom", "services", "uplift") else 0
            uplifts += [value] if word == "uplift" and abs(value) > 1 else []
        assert len(uplifts) >= 4
        assert max(map(abs, totals.values())) < 0.005


def test_a_portfolio_wins_for_its_qse_and_leaves_the_others_alone(market):
    day, folder, runs, before, _ = market
    mine = runs[0].resources[-1].qse
    span = {"start": f"{day} 03:00", "end": f"{day} 23:00", "qse": mine}
    rows = [span | {"generation_mwh": 9000, "load_mwh": 4000, "headroom_mw": 50, "rrs_awarded_mw": 30}]
    rdpa.replay([folder / "day", table := saved(folder, "portfolio.csv", rows)], out=folder / "out")
    after = reported(folder / "out")
    assert_agrees_but_for_rounding(after, amounts_by_qse(runs, read_csv(table)), runs)
    assert_agrees_but_for_rounding(
        reported(folder / "out", suffix="_by_type"), amounts_by_type(runs, read_csv(table)), runs
    )

    def others(found):
        return {key: cell for key, cell in found.items() if key[1] not in (mine, "(load)")}

    assert others(after) == others(before)
