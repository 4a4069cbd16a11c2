"""NP6-345-CD, on synthetic loads: each hour's start, both clock changes, and its look-alikes."""

from datetime import date, datetime

import pytest

from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reports.system_load import SYSTEM_LOAD
from support.reports import api_pages, saved, unit

ZONES = ("COAST", "EAST", "FAR_WEST", "NORTH", "NORTH_C", "SOUTHERN", "SOUTH_C", "WEST")
API_ZONES = ("coast", "east", "farWest", "north", "northC", "southern", "southC", "west")


def hour(ending, mw, day="08/12/2026", flag="N"):
    return {
        "OperDay": day,
        "HourEnding": ending,
        **dict.fromkeys(ZONES, mw / 8),
        "TOTAL": mw,
        "DSTFlag": flag,
    }


def loads(folder, content, day=date(2026, 8, 12), name="load.csv"):
    saved(folder, "gen.csv", [unit(stamp=f"{day:%m/%d/%Y} 19:30:21")])
    saved(folder, name, content)
    rows = Catalog(folder).day(day).read(SYSTEM_LOAD)
    return rows and dict(zip(rows["time"].tolist(), rows["load"].tolist(), strict=True))


def at(text):
    return datetime.fromisoformat(text).timestamp()


def test_a_row_is_the_total_from_its_hours_start(tmp_path):
    assert loads(tmp_path, [hour("01:00", 56000), hour("03:00", 52000), hour("24:00", 64000)]) == {
        at("2026-08-12T00:00-05:00"): 56000,
        at("2026-08-12T02:00-05:00"): 52000,
        at("2026-08-12T23:00-05:00"): 64000,
    }


def test_a_page_of_the_api(tmp_path):
    row = {"operatingDay": "2026-08-12", "hourEnding": "20:00", **dict.fromkeys(API_ZONES, 1e4)}
    (page,) = api_pages([row | {"total": 8e4, "DSTFlag": False}], 10)
    assert loads(tmp_path, page, name="load.json") == {at("2026-08-12T19:00-05:00"): 80000}


def test_the_repeated_hour_is_told_by_its_flag(tmp_path):
    hours = [("02:00", 40000, "N"), ("02:00", 41000, "Y"), ("03:00", 42000, "N")]
    rows = [hour(ending, mw, "11/01/2026", flag) for ending, mw, flag in hours]
    assert loads(tmp_path, rows, date(2026, 11, 1)) == {
        at("2026-11-01T01:00-05:00"): 40000,
        at("2026-11-01T01:00-06:00"): 41000,
        at("2026-11-01T02:00-06:00"): 42000,
    }


@pytest.mark.parametrize("ending", ["02:00", "03:00"])
def test_the_hour_that_ends_as_the_clocks_go_forward_has_either_name(tmp_path, ending):
    rows = [hour(ending, 40000, "03/08/2026"), hour("04:00", 41000, "03/08/2026")]
    assert loads(tmp_path, rows, date(2026, 3, 8)) == {
        at("2026-03-08T01:00-06:00"): 40000,
        at("2026-03-08T03:00-05:00"): 41000,
    }


@pytest.mark.parametrize(
    "times",
    [
        {"DeliveryDate": "08/12/2026", "HourEnding": "20:00"},
        {"Interval Start": "2026-08-12 19:00-05:00", "Publish Time": "2026-08-11 09:30-05:00"},
    ],
)
def test_a_forecast_is_not_taken_for_it(tmp_path, times):
    assert loads(tmp_path, [times | dict.fromkeys(ZONES, 1e4) | {"SystemTotal": 8e4}]) is None


def test_it_adds_no_run_and_a_day_without_it_no_warning(tmp_path):
    saved(tmp_path, "gen.csv", [unit(), unit(stamp="08/13/2026 19:30:21")])
    saved(tmp_path, "load.csv", [hour("20:00", 80000), hour("20:00", 80000, "08/14/2026")])
    catalog = Catalog(tmp_path)
    assert catalog.days == [date(2026, 8, 12), date(2026, 8, 13)] and catalog.warnings == []
    assert catalog.day(date(2026, 8, 12)).known_times == [at("2026-08-12T19:30:21-05:00")]
