"""ERCOT's own files, where they are present. Expected values are read off the files."""

import csv

import pytest

from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reports.quarter_adders import read_quarter_adders
from support.cli import REAL_RUN, needs_real_run
from support.reports import (
    demand,
    read_run,
    saved,
    saved_all,
    service_offer,
    unit,
    written,
)

HEADS = REAL_RUN.parent / "report-heads"
pytestmark = needs_real_run


def beside(tmp_path, stamp, head, *tables):
    return read_run([HEADS / head, *saved_all(tmp_path, [unit(stamp=stamp)], *tables)])


def test_the_real_run():
    run = read_run([REAL_RUN])
    with REAL_RUN.open() as stream:
        base_points = [float(row["base_point"]) for row in csv.DictReader(stream)]
    assert run.time.isoformat() == "2025-06-10T21:00:12-05:00"
    assert run.case.resources["base_point"] == pytest.approx(base_points, abs=1e-3)
    assert run.case.resources["status"].tolist().count("ONRUC") == 4
    assert run.case.resources["offer"].points(0) == [(0, -250), (0, -3.01), (139.2, -3), (139.2, -3)]


def test_the_disclosure_of_2014():
    case = written(read_run([HEADS / "60d_SCED_Gen_Resource_Data_2014.csv"]))
    first, second, third = case["resources"].values()
    assert (case["time"], case["gtbd_mw"]) == ("2014-03-02T00:00:14-06:00", 28)
    assert first["offer"] == [[0, -250], [0.01, 4999.99], [28, 5000]]
    assert (second["status"], second["output"], second["lasl"]) == ("STARTUP", 12.55103, 10)
    assert (third["technology"], third["offer"]) == ("combined_cycle", [[0, -250], [0, 5000]])


def test_the_disclosure_of_2026(tmp_path):
    curves = saved(tmp_path, "demand.csv", demand(day="07/08/2026", hour="01:00"))
    rows = written(read_run([*HEADS.glob("60d_*2026.csv"), curves]))["resources"]
    solar, battery, relay = rows["7RNCHSLR_UNIT1"], rows["ADL_ESR1"], rows["AAPIPLNC_LD3"]
    assert len(rows) == 9
    assert (solar["technology"], solar["ramp_up"], solar["offer"][-1]) == ("solar", 27.84, [139.2, -10])
    assert not any(row.get("mitigated") for row in rows.values())
    assert (battery["kind"], battery["output"], battery["offer"][0]) == ("esr", -0.65, [-60, -3.3])
    assert battery["soc"] == {"mwh": 5.59, "min_mwh": 5.59, "max_mwh": 59.99}
    assert battery["as_capability"] == {"regup": 120, "regdn": 120, "ecrs": 58, "nonspin": 14.499, "rrs": 120}
    assert (relay["kind"], relay["hsl"], relay["as_offers"]) == ("load", 24, [{"mw": 12.6, "rrs_ufr": 0}])


def test_adders_and_mcpcs(tmp_path):
    old = beside(tmp_path, "06/01/2014 00:01:06", "NP6-323-CD_2014.csv").published
    assert (old.system_lambda, old.reserve_adder, old.adder) == (31.3914, 0.0033, None)
    new = beside(tmp_path, "09/07/2026 12:20:19", "NP6-323-CD_2026.csv").published
    assert (new.system_lambda, new.adder, new.ruc_mw, new.reserve_adder) == (34.8972, 0, 0, None)
    assert new.service_adders == dict.fromkeys(("regup", "regdn", "rrs", "ecrs", "nonspin"), 0)
    mcpc = beside(tmp_path, "09/07/2026 12:50:20", "NP6-332-CD_2026.csv").published.mcpc
    assert mcpc == {"ecrs": 0.01, "nonspin": 0.02, "regdn": 2.3}


def test_quarter_hour_adders(tmp_path):
    found = Catalog(
        [HEADS / "NP6-324-CD_2026.csv", *saved_all(tmp_path, [unit(stamp="09/07/2026 12:00:00")])]
    )
    day_files = found.day(found.days[0])
    assert read_quarter_adders(day_files)[0].rows() == [(day_files.times[0], 0, 0, 0, 0, 0, 0)]


def test_demand_curves(tmp_path):
    stamp = "09/06/2026 00:10:19"
    run = beside(tmp_path, stamp, "NP4-212-CD_2026.csv", [service_offer("A", "ONRES", stamp=stamp)])
    assert written(run)["demand_curves"] == {"ecrs": [[0, 5050], [345, 5050], [346, 3353.06]]}


def test_constraints(tmp_path):
    factors = "constraint,resource,shift_factor\n138_ALV_NAL_1,A,0.1\nN_TO_H,A,0\n"
    table = beside(tmp_path, "09/07/2026 11:55:19", "NP6-86-CD_2026.csv", factors).case.constraints
    assert table["competitive"].tolist() == [False, True]
    assert (table["limit_mw"].tolist(), table["max_shadow_price"].tolist()) == ([389.2, 5468], [3500, 5251])
    assert table["flow_mw"].tolist() == [389.0, 5067.1]
