"""Runs 15 minutes apart, each of which fills its Settlement Interval."""

import polars as pl
import pytest

from support.drafts import nodes
from support.fleet import write_draft
from support.reports import saved
from support.sampling import sampled
from support.study import every, fleet, replayed


def program_warnings(tmp_path, runs, rules=None):
    """`runs` has each run's flat offer, by its time."""
    rows = [fleet(time, offer=((0, price), (10000, price))) for time, price in runs.items()]
    study = replayed([saved(tmp_path, "gen.csv", rows)], tmp_path / "out", rules)
    return [warning for warning in study.to_dict()["warnings"] if " or more for " in warning]


def priced(*spells, start="2026-08-12T18:00"):
    prices = [price for count, price in spells for _ in range(count)]
    return dict(zip(every(15, start, len(prices)), prices, strict=True))


@pytest.mark.slow
def test_48_intervals_of_a_rolling_96_trigger_it_across_midnight(tmp_path):
    (warning,) = program_warnings(tmp_path, priced((24, 5000), (48, 70), (24, 5000), (2, 70)))
    assert "`energy_price` was $5,000.00 or more for 12 of the 24 hours to 2026-08-13 18:00." in warning
    assert "`emergency_pricing`" in warning


@pytest.mark.parametrize(
    "spells",
    sampled([[(24, 5000), (49, 70), (24, 5000)], [(47, 5000), (1, 4999.99), (1, 70)]]),
    ids=["one too far apart", "one a cent short"],
)
def test_fewer_do_not(tmp_path, spells):
    assert program_warnings(tmp_path, priced(*spells)) == []


def test_an_interval_counts_by_its_mean(tmp_path):
    runs = priced((48, 5000), (1, 70)) | dict.fromkeys(every(1, "2026-08-12T18:14", 1), 70)
    assert program_warnings(tmp_path, dict(sorted(runs.items()))) == []


def test_a_draft_can_have_a_warning_of_its_own_and_later_periods_are_counted(tmp_path):
    slots = "{price: system_lambda, at_least: 100 $/MWh, for: 30 minutes, within: 1 hour, text: Look.}"
    mine = write_draft(tmp_path, nodes(high=f"replay_warning: {slots}"))
    (warning,) = program_warnings(tmp_path, priced((3, 100), (6, 70), (2, 150), (1, 70)), [mine])
    assert warning.endswith("for 0.5 of the 1 hours to 2026-08-12 18:30, and again in 1 later period. Look.")


def test_a_warning_within_an_unlimited_span_counts_over_the_whole_replay(tmp_path):
    slots = "{price: system_lambda, at_least: 100 $/MWh, for: 30 minutes, within: unlimited, text: Look.}"
    mine = write_draft(tmp_path, nodes(high=f"replay_warning: {slots}"))
    (warning,) = program_warnings(tmp_path, priced((1, 100), (7, 70), (2, 150), (1, 70)), [mine])
    assert warning.endswith("for 0.5 hours in all, up to 2026-08-12 20:15. Look.")


@pytest.mark.parametrize("switch", ["emergency_pricing", "low_offer_cap"])
def test_a_table_switches_it_on_for_a_span(tmp_path, switch):
    rows = [fleet(time, offer=((0, 3000), (10000, 3000))) for time in every(15, "2026-08-12T18:45", 4)]
    (table := tmp_path / "program.csv").write_text(
        f"start,end,{switch}\n2026-08-12 19:00,2026-08-12 19:30,yes\n"
    )
    replayed([saved(tmp_path, "gen.csv", rows), table], tmp_path / "out")
    lambdas = pl.read_parquet(tmp_path / "out" / "intervals.parquet")["system_lambda"]
    assert lambdas.to_list() == [3000, 2000, 2000, 3000]
