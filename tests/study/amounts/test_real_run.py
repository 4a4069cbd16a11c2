"""Headroom on ERCOT's real run of 2025-06-10, whose file has generators and batteries but no loads."""

from collections import defaultdict

import pytest

import rdpa
from study.amounts.by_hand import Run, amounts_by_qse, at, headroom_mw, read_csv, responsibility_mw
from study.amounts.disclosed import resource_of
from study.amounts.markets import assert_agrees, reported
from support.cli import REAL_RUN, needs_real_run
from support.inputs import rules_file

pytestmark = [needs_real_run, pytest.mark.slow]
DAY = "2025-06-10"


@pytest.fixture(scope="module")
def units():
    return [resource_of(row) for row in read_csv(REAL_RUN)]


def reason_left_out(unit):
    if not unit.is_on_line:
        return "off line"
    if unit.type == "NUC":
        return "nuclear"
    if unit.status in ("ONTEST", "ONRUC"):
        return unit.status
    return "under LSL" if unit.output < 0.95 * unit.lsl else None


def test_the_rules_give_what_is_counted_by_hand(tmp_path, units):
    spare = defaultdict(float)
    for unit in units:
        spare[reason_left_out(unit)] += max(unit.hsl - unit.output, 0)
    left_out = {"off line": 11238.16, "nuclear": 20.47, "ONTEST": 658.23, "ONRUC": 339.49, "under LSL": 23.89}
    assert spare == pytest.approx({None: 10302.23} | left_out, abs=0.02)
    assert round(headroom_mw([unit for unit in units if unit.type == "PWRSTR"], DAY)) == 7455
    assert round(responsibility_mw(units, DAY)) == 5244

    outputs = {
        f"all_{name}": {"value": f"sum({name})", "unit": "MW"}
        for name in ("headroom_mw", "responsibility_mw")
    }
    found = rdpa.run(
        REAL_RUN, "+" + rules_file(tmp_path, extends="nprr1148", add={"outputs": outputs})
    ).outputs
    assert found["all_headroom_mw"] == pytest.approx(spare[None], abs=1e-3)
    assert found["all_responsibility_mw"] == pytest.approx(responsibility_mw(units, DAY), abs=1e-3)


def test_every_qses_amounts(tmp_path, units):
    (adder,) = rdpa.replay(REAL_RUN, out=tmp_path).intervals["adder_energy"]
    assert_agrees(reported(tmp_path), amounts_by_qse([Run(at(f"{DAY}T21:00:12"), adder, resources=units)]))
