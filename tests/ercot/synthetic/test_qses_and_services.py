"""The QSEs, responsibilities and awards of synthetic days."""

from datetime import date

import numpy as np
import polars as pl
import pytest

from rdpa.ercot.synthetic import Recipe, congested_day, congested_tables, day_cases, day_tables
from rdpa.ercot.synthetic.fleet import make_fleet
from support.reports import all_runs

GENERATORS, LOADS = "60d_SCED_Gen_Resource_Data", "60d_Load_Resource_Data_in_SCED"
UP = ("regup", "rrs", "rrs_ffr", "rrs_ufr", "ecrs", "nonspin")


def carried(case, *services):
    return sum(np.nan_to_num(case.resources[f"as_mw.{service}"]) for service in services)


@pytest.mark.parametrize(("resources", "count"), [(20, 4), (1300, 260)])
def test_there_is_a_qse_for_five_resources_and_the_largest_mixes_types(resources, count):
    fleet = make_fleet(Recipe(resources=resources), co_optimised=True)
    names, sizes = np.unique(fleet.qses, return_counts=True)
    assert len(names) == count and all("SYNTHETIC" in name for name in names)
    assert sizes.max() > 1.5 * sizes.min() and len(set(fleet.types[fleet.qses == names[sizes.argmax()]])) > 2


@pytest.mark.parametrize(("day", "has_ecrs"), [(date(2023, 6, 9), False), (date(2023, 6, 10), True)])
def test_responsibilities_are_the_mw_between_hasl_and_hsl(day, has_ecrs):
    tables = dict(day_tables(day, Recipe(resources=60, runs=2)))
    units, loads = tables[GENERATORS], tables[LOADS]
    total = units.select(pl.sum_horizontal(pl.col("^Ancillary Service.*$"))).to_series()
    assert total.to_list() == pytest.approx((units["HSL"] - units["HASL"]).to_list())
    assert (units["Ancillary Service ECRS"].sum() > 0) == has_ecrs
    assert units.filter(pl.col("Telemetered Resource Status") == "OFFNS")["Ancillary Service NSRS"].min() > 0
    rrs = loads["AS Responsibility for RRS"]
    assert rrs.max() > 0 and (rrs <= loads["Real Power Consumption"] + 0.1).all()
    assert set(loads["QSE"]) <= set(units["QSE"]) and "PWRSTR" in units["Resource Type"]


@pytest.mark.slow
def test_awards_meet_the_demand_and_fit_beside_the_base_points():
    for case in day_cases(date(2026, 8, 12), Recipe(resources=300, runs=4)):
        rows = case.resources
        totals = [
            carried(case, *group).sum() for group in (["regup"], ["regdn"], UP[1:4], ["ecrs"], ["nonspin"])
        ]
        assert totals == pytest.approx([450, 400, 2700, 1500, 2400], abs=0.5)
        injects = rows["kind"].among({"generator", "esr"})
        room = np.where(
            injects, rows["hsl"] - rows["base_point"], np.fmax(rows["base_point"], rows["output"])
        )
        assert (carried(case, *UP) <= room + 0.05).all()
        assert carried(case, "nonspin")[rows["status"].among({"OFF"})].any()
        assert carried(case, "rrs_ufr")[rows["kind"].among({"load"})].all()


@pytest.mark.slow
def test_a_congested_days_awards_are_those_of_its_solve():
    recipe = Recipe(resources=40, runs=3, congested=True)
    day = congested_day(date(2026, 8, 12), recipe)
    tables = [table for name, table in congested_tables(day, recipe) if name.startswith("60d")]
    for run, result in zip(all_runs(tables), day.results, strict=True):
        solution, names = result.dispatch._solution, run.case.resources["name"].tolist()
        assert solution.awards.sum() > 5000
        for service, awards in zip(solution.sced.services.products, solution.awards, strict=True):
            written = dict(zip(names, carried(run.case, service), strict=True))
            assert written == pytest.approx(dict(zip(solution.sced.names, awards, strict=True)), abs=0.006)
