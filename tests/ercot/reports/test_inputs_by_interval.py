"""A table of inputs with a row for each 15 minutes, and the disclosure's QSE column. All are synthetic."""

import polars as pl
import pytest

import rdpa
from rdpa.common.errors import RdpaError
from support.published_days import on_top
from support.reports import saved
from support.study import every, fleet, replayed, write_runs

# The last interval of daylight time, and then the same hour again.
TIMES = every(5, "2026-11-01T01:45:20-05:00", 10)
HUB_PRICES = """interval_start,hub_average
2026-11-01T01:00:00-05:00,999
2026-11-01T01:45:00-05:00,120
2026-11-01T01:00:00-06:00,60
2026-11-01T01:15:00-06:00,28
"""


def reported(folder, name):
    return pl.read_parquet(folder / "settlement_values.parquet").filter(name=name)


@pytest.mark.parametrize("basis", ["model", "published"])
def test_each_row_lasts_one_interval(tmp_path, basis):
    tables = saved(tmp_path, "hub.csv", HUB_PRICES), saved(tmp_path, "fuel.csv", "date,fip\n2026-11-01,2\n")
    replayed([*write_runs(tmp_path, dict.fromkeys(TIMES, 0)), *tables], tmp_path / "out", basis=basis)
    # A peaker costs $20. The fourth interval has no row, so it takes the lambda of $70.
    earned = [(price - 20) / 4 for price in (120, 60, 28, 70)]
    margins = reported(tmp_path / "out", "peaker_net_margin")["value"].to_list()
    assert margins == pytest.approx([sum(earned[: count + 1]) for count in range(4)])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("interval_start,hub_average\n2026-11-01 01:00,5\n", "it happened twice"),
        ("interval_start,hub_average\n2026-11-01 00:05,5\n", "not on a quarter hour"),
        ("interval_start,hub_average\n,5\n", "This row has no interval_start"),
        ("date,interval_start,hub_average\n2026-11-02,2026-11-01 00:00,5\n", "not on its `date`"),
        (
            "Interval Start,Interval End,hub_average\n2026-11-01 00:00,2026-11-01 01:00,5\n",
            "another report's",
        ),
        ("Interval Start,Settlement Point,hub_average\n2026-11-01 00:00,HB_WEST,5\n", "another report's"),
        (
            "Interval Start,Interval End,Location,SPP\n2026-11-01 00:00,2026-11-01 00:15,A,5\n",
            "holds no report",
        ),
    ],
)
def test_a_doubtful_row_or_an_export_is_refused(tmp_path, table, cause):
    files = [*write_runs(tmp_path, {TIMES[0]: 0}), saved(tmp_path, "hub.csv", table)]
    with pytest.raises(RdpaError, match=cause):
        rdpa.run(files)


def test_a_table_for_other_rules_is_left_out(tmp_path):
    table = saved(tmp_path, "wind.csv", "interval_start,wind_forecast\n2026-11-01 00:00,5\n")
    notes = rdpa.run([*write_runs(tmp_path, {TIMES[0]: 0}), table]).notes
    assert any("these rules declare no input that it can give" in note for note in notes)


def test_the_qse_is_read_as_text(tmp_path):
    times, owners = every(5, "2026-08-12T12:00", 3), {"A": "007", "B": "007", "C": "7", "D": ""}
    rows = [fleet(time, 1000, name, QSE=qse) for time in times for name, qse in owners.items()]
    report = saved(tmp_path, "gen.csv", rows)
    body = """add:
  settlement:
    produced: {cite: '1', says: A test., accumulate: dispatch_run.base_point}
    by_qse: {cite: '1', says: A test., total: produced, by: qse, report: true}
"""
    replayed([report], tmp_path / "out", on_top(tmp_path, body))
    found = dict(reported(tmp_path / "out", "by_qse").select("row", "value").iter_rows())
    assert found == pytest.approx({"007": 2000 / 4, "7": 1000 / 4, "(no QSE)": 1000 / 4})


def test_two_copies_of_a_run_are_one_even_if_only_one_has_the_qse(tmp_path):
    (time,) = every(5, "2026-08-12T12:00", 1)
    copies = [saved(tmp_path, "a.csv", [fleet(time, QSE="A")]), saved(tmp_path, "b.csv", [fleet(time)])]
    assert rdpa.run(copies).prices["energy"] == pytest.approx(70)
