"""The Emergency Pricing Program and the low offer cap switch themselves on and off."""

import polars as pl
import pytest

from study.time.serial_loop import HOUR, INTERVAL
from study.time.series import at, iso, reported, seconds_of
from support.published_days import ercots_row
from support.reports import saved
from support.sampling import slow
from support.study import fleet, replayed

ALWAYS = "+emergency-pricing-always"


def times_on(study, spec, name):
    return sorted(
        start for (own, _, start), (value, _) in reported(study, spec).items() if own == name and value
    )


def quarters(first, end):
    return list(range(at(first), at(end), INTERVAL))


def prices(study, spec):
    price = pl.col("system_lambda") + pl.col("reserve_adder") + pl.col("adder_energy")
    rows = study.intervals.filter(rules=spec).select("time", price).rows()
    return {seconds_of(time): price for time, price in rows}


@pytest.mark.slow
def test_in_uri_the_program_holds_the_price_until_a_day_after_the_eea(tmp_path):
    """The 48th interval at $5,000 starts on 02-15 at 16:00, and the EEA ends on 02-19 at 10:35."""
    study = replayed(["example:uri"], tmp_path / "out", ["in-force", ALWAYS])
    assert times_on(study, "in-force", "emergency_pricing_triggered") == []
    assert times_on(study, ALWAYS, "emergency_pricing_triggered") == quarters(
        "2021-02-15T17:00", "2021-02-20T11:00"
    )
    in_force = study.intervals.filter(rules="in-force")
    assert in_force["adder_energy"].to_list() == pytest.approx(
        in_force["published_adder"].to_list(), abs=1e-4
    )
    were = prices(study, "in-force")
    for time, price in prices(study, ALWAYS).items():
        is_on = at("2021-02-15T17:00") <= time < at("2021-02-20T11:00")
        # One of ERCOT's adders is $0.0002 above its cap, and still stands.
        assert round(price, 2) <= 2001 if is_on else price == were[time], iso(time)
    assert {status for _, status in reported(study, ALWAYS).values()} <= {"ok", "partial"}


def load_shed_event(folder, year, *tables):
    """Load shed lifts the price to VOLL from 06:00 on the 10th to 03:10 on the 11th, when the EEA ends."""
    times = quarters(f"{year}-08-10T05:00", f"{year}-08-12T06:00")
    shed = f"kind,mw,start,recall,eea_level\nfirm_load_shed,1000,{year}-08-10 06:00,{year}-08-11 03:10,3\n"
    files = [saved(folder, "gen.csv", [fleet(iso(time)) for time in times]), saved(folder, "shed.csv", shed)]
    return [*files, *(saved(folder, f"table{number}.csv", text) for number, text in enumerate(tables))]


@pytest.mark.slow
@pytest.mark.parametrize("year", [2024, 2026])
def test_twelve_hours_of_load_shed_switch_the_program_on(tmp_path, year):
    study = replayed(load_shed_event(tmp_path, year), tmp_path / "out", ["in-force"])
    # The run of 03:00 is the last in the EEA, so the 24 hours after it end at 03:15.
    on = quarters(f"{year}-08-10T18:00", f"{year}-08-12T04:00")
    assert times_on(study, "in-force", "emergency_pricing_triggered") == on
    found = prices(study, "in-force")
    in_shed = [found[time] for time in quarters(f"{year}-08-10T06:00", f"{year}-08-11T03:15")]
    assert in_shed == pytest.approx([5000] * 48 + [2000] * 37)


@pytest.mark.slow
def test_what_the_user_says_of_the_program_wins(tmp_path):
    said = (
        "start,end,emergency_pricing\n2026-08-10 06:00,2026-08-10 06:15,true\n"
        "2026-08-10 19:00,2026-08-10 20:00,false\n"
    )
    found = prices(
        replayed(load_shed_event(tmp_path, 2026, said), tmp_path / "out", ["in-force"]), "in-force"
    )
    # The first interval no longer counts, so the 48th ends at 18:15, and the program is due at 19:00.
    in_shed = [found[time] for time in quarters("2026-08-10T06:00", "2026-08-10T21:00")]
    assert in_shed == pytest.approx([2000] + [5000] * 55 + [2000] * 4)


@pytest.mark.parametrize(
    ("year", "spec", "trips"),
    [(2023, "in-force", True), slow(2021, "in-force", False), slow(2021, "+low-offer-cap-always", True)],
)
def test_the_low_cap_lasts_from_the_third_day_to_the_end_of_the_year(tmp_path, year, spec, trips):
    """At $70 less $30 of fuel, each hour earns $40, so the last $100 are passed at 02:45 on the 28th."""
    times = quarters(f"{year}-12-28T00:00", f"{year + 1}-01-02T00:00")
    files = [
        saved(tmp_path, "adders.csv", [ercots_row(iso(time)) for time in times]),
        saved(tmp_path, "fuel.csv", "fip\n3\n"),
    ]
    study = replayed(files, tmp_path / "out", [spec], inputs={"opening_peaker_net_margin": 314_900})
    on = quarters(f"{year}-12-30T00:00", f"{year + 1}-01-01T00:00")
    assert times_on(study, spec, "low_offer_cap_triggered") == (on if trips else [])
    values, new_year = reported(study, spec), at(f"{year + 1}-01-01T00:00")
    assert values["peaker_net_margin", None, new_year - INTERVAL][0] == 314_900 + 40 * 96
    assert values["peaker_net_margin", None, new_year + HOUR][0] == 50
