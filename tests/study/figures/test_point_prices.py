"""A draft's own settlement point price. The adders of three equal runs are 0, 3 and 9, so their mean is 4."""

import polars as pl
import pytest

from support.inputs import rules_file
from support.reports import renamed, saved
from support.sampling import sampled
from support.study import every, fleet, published, replayed
from support.two_buses import ERS_MW, lmp, reports, written

TIMES = every(5, "2026-08-12T12:00", 3)
LMPS = {"HUB": (10, 20, 60), "ONE": (40, 40, 40), "TWO": (50, 50, 50)}


def with_price(folder, formula, **options):
    return rules_file(folder, replace={"steps": {"settlement_point_price": {"value": formula}}}, **options)


def files(folder):
    """A is alone at ONE. B and C, whose outputs differ, are at TWO."""
    units = [fleet(time, mw, name) for time in TIMES for name, mw in (("A", 100), ("B", 200), ("C", 300))]
    for row in units:
        row |= {"SCED1 Curve-Price2": 320, "SCED2 Curve-Price2": 320}  # a cent a MW, for the three together
    prices = [lmp(*each) for point, own in LMPS.items() for each in zip(TIMES, [point] * 3, own, strict=True)]
    return [
        saved(folder, "gen.csv", units),
        saved(folder, "adders.csv", [published(*each) for each in zip(TIMES, (0, 3, 9), strict=True)]),
        saved(folder, "facts.csv", "name,node\nA,ONE\nB,TWO\nC,TWO\n"),
        saved(folder, "lmps.csv", prices),
    ]


def prices_of(study):
    return pl.read_parquet(study.folder / "settlement_point_prices.parquet")


@pytest.mark.parametrize(
    ("formula", "expected"),
    sampled(
        [
            ("min(dispatch_run.lmp + energy_adder / 3, 45 $/MWh)", [30 + 4 / 3, 40 + 4 / 3, 45]),
            ("dispatch_run.lmp + min(energy_adder, 5 $/MWh)", [34, 44, 54]),
            (
                "dispatch_run.lmp if dispatch_run.lmp > 35 $/MWh and not energy_adder > 5 $/MWh else 0",
                [0, 40, 50],
            ),
            ("dispatch_run.lmp + (6 $/MWh if any_category_active else 0)", [34, 44, 54]),
            ("dispatch_run.lmp * sum(output) / 300 MW", [60, 80, 100]),
            ("dispatch_run.lmp * output / 50 MW", [None, 80, None]),
            ("dispatch_run.lmp if output > 0 else 0", [None, 40, None]),
            ("dispatch_run.lmp * default(output, 25 MW) / 50 MW", [15, 80, 25]),
            ("min(dispatch_run.lmp, unlimited)", [30, 40, 50]),
            ("energy_adder", [4, 4, 4]),
        ]
    ),
)
def test_each_name_stands_for_its_mean(tmp_path, formula, expected):
    study = replayed(files(tmp_path), tmp_path / "out", [None, with_price(tmp_path, formula)], one_bus=True)
    rows = prices_of(study)
    assert rows["price"].to_list() == pytest.approx([34, 44, 54, *expected], abs=1e-4)
    assert rows["status"].to_list()[3:] == ["unpriced" if each is None else "ok" for each in expected]
    assert any("blank: HUB, TWO" in each for each in study.to_dict()["warnings"]) == (None in expected)


@pytest.mark.slow
def test_a_condition_around_the_lmp_is_averaged_run_by_run(tmp_path):
    rules = with_price(tmp_path, "dispatch_run.lmp if any_category_active else 0")
    rows = prices_of(replayed(files(tmp_path), tmp_path / "out", rules, one_bus=True))
    assert rows["price"].to_list() == pytest.approx([80 / 3, 80 / 3, 100 / 3], abs=1e-4)
    study = replayed(files(tmp_path)[:2], tmp_path / "out", rules)
    assert study.intervals["not_measured"].to_list() == ["settlement_point_price"] * 3


@pytest.mark.parametrize(
    ("formula", "named", "expected"),
    sampled(
        [
            ("min(part, 45 $/MWh)", "capped_lmp + energy_adder", [34, 44, 45]),
            ("part", "min(capped_lmp + energy_adder, 45 $/MWh)", [34, 44, 45]),
            ("capped_lmp + part", "min(energy_adder, 5 $/MWh)", [34, 44, 54]),
            ("capped_lmp if part else 0", "capped_lmp > 35 $/MWh", [0, 40, 50]),
            ("capped_lmp + part", "pricing_run.lmp - dispatch_run.lmp", [34, 44, 54]),
        ]
    ),
)
def test_naming_a_part_changes_no_price(tmp_path, formula, named, expected):
    whole = with_price(tmp_path, formula.replace("part", f"({named})"))
    in_two = with_price(tmp_path, formula, id="named", add={"steps": {"part": {"value": named}}})
    rows = prices_of(replayed(files(tmp_path), tmp_path / "out", [whole, in_two], one_bus=True))
    assert rows["price"].to_list() == pytest.approx(expected * 2, abs=1e-4)


def test_a_cap_on_lmps_applies_to_each_of_ercots_before_the_mean(tmp_path):
    capped = {"capped_lmp": {"value": "min(dispatch_run.lmp, 45 $/MWh)"}}
    rules = rules_file(tmp_path, replace={"steps": capped})
    rows = prices_of(replayed(files(tmp_path), tmp_path / "out", rules, one_bus=True))
    assert rows["price"].to_list() == pytest.approx([(10 + 20 + 45) / 3 + 4, 44, 49], abs=1e-4)
    assert rows["not_measured"].null_count() == 3


@pytest.mark.slow
@pytest.mark.parametrize("basis", ["model", "published"])
def test_a_run_under_earlier_rules_counts_in_the_interval_that_it_lasts_into(tmp_path, basis):
    """RTC+B caps LMPs and has no reserve adder. The last run before it lasts five minutes into its day."""
    lmps = dict(zip(every(10, "2025-12-04T23:55", 3), (10, 40, 70), strict=True))
    last, *later = lmps
    tables = {
        "gen.csv": [fleet(time) for time in lmps],
        "before.csv": renamed([published(last, RTORPA=90)], RTRDPA="RTORDPA"),
        "after.csv": [published(time) for time in later],
        "lmps.csv": [lmp(time, "HUB", price) for time, price in lmps.items()],
    }
    given = [saved(tmp_path, *table) for table in tables.items()]
    study = replayed(given, tmp_path / "out", one_bus=True, basis=basis)
    assert prices_of(study)["price"].to_list() == pytest.approx([100, (5 * 100 + 10 * 40) / 15, 70])


@pytest.mark.slow
def test_node_adders_reach_their_nodes(tmp_path):
    formula = "max(dispatch_run.lmp + node_adder, settlement_price_floor)"
    rules = with_price(tmp_path, formula, extends="nprr1214-sketch")
    rows = prices_of(replayed([written(tmp_path / "day", reports())], tmp_path / "out", rules))
    # The line is full, so ERS is met 0.6 in the east and 0.4 in the west.
    east, west = 0.6 * ERS_MW / 50, 0.4 * ERS_MW / 100
    assert (rows["price"] - rows["lmp"]).to_list() == pytest.approx([east, west] * 4, abs=0.01)
