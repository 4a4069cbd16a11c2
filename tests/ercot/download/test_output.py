"""What a fetch prints and returns."""

import csv
from datetime import date, timedelta

import pytest

import rdpa
from support.cli import rdpa_command
from support.fetching import DAY, DUE, OUT, disclosure, fetch, fetch_json, hourly, statuses
from support.postings import disclosure_time


def test_the_output_ends_with_the_next_command(ercot):
    ercot.documents = [disclosure()]
    ran = rdpa_command("fetch", "--from", "08/12/2026", "--to", "13-Aug-2026", "--out", "my reports")
    assert ran.out.endswith(f'\nNext: rdpa replay "my reports" --from {DAY} --to 2026-08-13 --out study\n')


def test_a_disclosure_that_is_not_out_is_given_its_date(ercot):
    ercot.documents = [disclosure(posted="2026-10-10T05:00"), disclosure()]
    ercot.clock.move_to(f"{DUE}T04:00")
    ran = fetch(first="2026-08-10", last=DAY)
    assert ran.status == 0
    assert f"The disclosure for {DAY} is not posted yet. It is due on {DUE}" in ran.words
    assert "No disclosure (NP3-965-ER) for 2026-08-10, so" in ran.words


def test_a_year_folds_into_a_table_of_80_columns(ercot):
    days = [date(2025, 8, 1) + timedelta(number) for number in range(365)]
    ercot.documents = [disclosure(posted=disclosure_time(day)) for day in days if day != date(2026, 3, 1)]
    ran = fetch("--dry-run", first="2025-08-01", last="2026-07-31")
    table = ran.out.partition("\nDays ")[2].partition("\nNotes")[0].splitlines()
    assert [line[:24].strip() for line in table if line.startswith("20")] == [
        "2025-08-01 to 2025-12-04",
        "2025-12-05 to 2026-02-28",
        "2026-03-01",
        "2026-03-02 to 2026-07-31",
    ]
    assert max(map(len, table)) <= 80


def test_the_frame_the_csv_and_the_json_have_a_row_for_each_day_and_report(ercot):
    ercot.documents = [disclosure(), *hourly()]
    frame = rdpa.fetch(date(2026, 8, 12), date(2026, 8, 13), OUT).to_frame()
    assert frame.height == 2 * 10
    assert frame.row(1) == (date(2026, 8, 12), "NP6-323-CD", "adders", "present", 24, 0, None)
    assert frame.row(10) == (
        date(2026, 8, 13),
        "NP3-965-ER",
        "disclosure",
        "not_posted",
        0,
        0,
        date(2026, 10, 12),
    )
    rows = list(csv.DictReader(fetch("--format", "csv", last="2026-08-13").out.splitlines()))
    data = fetch_json(last="2026-08-13")
    assert list(rows[0]) == list(data["days"][0]) == frame.columns and len(rows) == len(data["days"]) == 20
    assert data["format"] == 1 and statuses(data)["LMPs"] == "missing"


@pytest.mark.parametrize("last", ["2026-08-11", "2026-08-12T19:00", "soon"])
def test_bad_dates_are_refused_before_any_request(ercot, last):
    assert fetch(last=last).status == 2 and ercot.log == [] and not OUT.exists()
