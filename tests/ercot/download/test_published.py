"""`fetch --basis published`: the small reports, from the workbooks where they hold the day."""

from datetime import date, timedelta

import pytest

import rdpa
from support.cli import rdpa_command
from support.fetching import (
    DAY,
    OUT,
    adder_rows,
    disclosure,
    fetch,
    fetch_json,
    holds_just,
    hourly,
    sign_out,
    statuses,
    system_load,
    yearly,
)
from support.postings import document, series, xml_twins
from support.stand_in import error

PUBLISHED = ("--basis", "published")
SATURDAY, SUNDAY, YESTERDAY = "2026-10-17", "2026-10-18", "2026-10-19"


def by_run(day):
    quarters = series("NP6-324-CD", f"{day}T00:15:05", 24, minutes=60)
    return [*hourly(day=day), *hourly("NP6-332-CD", day), *quarters]


def workbooks(day):
    written = f"{date.fromisoformat(day):%m/%d/%Y}"
    quarter = {"DeliveryDate": written, "DeliveryHour": 24, "DeliveryInterval": 4, "RTRDPA": 0}
    mcpc = {"SCED Timestamp": f"{written} 23:55:20", "AS Type": "RRS", "MCPC": 1}
    return [yearly(adder_rows([day])), yearly([quarter], "NP6-793-ER"), yearly([mcpc], "NP6-795-ER")]


def asked_for(ercot):
    return {request.product for request in ercot.log} - {""}


def test_a_day_in_the_workbooks_needs_no_file_of_any_run(ercot):
    wanted = [*workbooks(DAY), system_load(DAY)]
    others = [
        disclosure(),
        *by_run(DAY),
        *hourly("NP6-915-CD"),
        system_load("2026-08-11"),
        system_load("2026-08-13"),
    ]
    ercot.documents = wanted + others + xml_twins(wanted)
    data = fetch_json(*PUBLISHED)
    assert holds_just(wanted) and asked_for(ercot) == {file.product for file in wanted}
    assert {statuses(data)[report] for report in ("adders", "15-minute adders", "MCPCs")} == {"in_workbook"}
    assert (data["basis"], data["notes"]) == ("published", [])
    assert data["next"] == f"rdpa replay reports --from {DAY} --to {DAY} --basis published --out study"
    again = rdpa.fetch(DAY, DAY, OUT, basis="published")
    assert (again.downloaded, again.already_here, set(ercot.sent.values())) == (0, 4, {1})


@pytest.mark.parametrize("has_account", [True, False])
def test_yesterday_comes_run_by_run_with_no_wait(ercot, monkeypatch, has_account):
    if not has_account:
        sign_out(monkeypatch)
    wanted = [*by_run(YESTERDAY), system_load(YESTERDAY)]
    ercot.documents = [*wanted, *workbooks(SATURDAY)]
    ran = fetch(*PUBLISHED, first=YESTERDAY)
    assert ran.status == 0 and holds_just(wanted)
    assert "disclosure" not in ran.words and "Notes" not in ran.words and "\nNext: rdpa replay" in ran.out


def test_only_the_days_after_the_workbook_come_run_by_run(ercot):
    books, later = workbooks(SATURDAY), by_run(SUNDAY)
    ercot.documents = [*books, *by_run(SATURDAY), *later]
    planned = fetch_json(*PUBLISHED, "--dry-run", first=SATURDAY, last=SUNDAY)
    assert planned["planned"] == 3 + 72 and "--basis published" in planned["next"] and not OUT.exists()
    data = fetch_json(*PUBLISHED, first=SATURDAY, last=SUNDAY)
    assert holds_just(books + later) and data["days"] == planned["days"]
    assert [statuses(data, day)["adders"] for day in (SATURDAY, SUNDAY)] == ["in_workbook", "present"]


@pytest.mark.parametrize("hours", [0, 12], ids=["none of it", "half of it"])
def test_a_day_that_the_workbook_stops_short_of_comes_run_by_run(ercot, hours):
    book = yearly(adder_rows(["2026-08-11"]) + adder_rows([DAY], range(hours)))
    ercot.documents = [book, *hourly(day="2026-08-11"), *(wanted := hourly())]
    assert statuses(fetch_json(*PUBLISHED, first="2026-08-11", last=DAY))["adders"] == "present"
    assert holds_just([book, *wanted])


@pytest.mark.parametrize("status", [404, 403, 500])
def test_a_workbook_that_is_not_offered_is_no_failure(ercot, status):
    ercot.documents = [yearly(adder_rows([DAY])), *by_run(DAY)[24:]]
    ercot.mishap(
        "list mis-list", error(status), when=lambda request: request.product in ("NP6-793-ER", "NP6-795-ER")
    )
    assert fetch(*PUBLISHED).status == 0 and holds_just(ercot.documents)


def test_a_workbook_that_cannot_be_had_is_named_and_its_days_come_run_by_run(ercot):
    book = yearly(adder_rows([DAY]))
    ercot.documents = [book, *hourly()]
    ercot.mishap("file mis-file", error(404), when=lambda request: book.id in request.ids)
    data = fetch_json(*PUBLISHED, status=1)
    assert (statuses(data)["adders"], statuses(data)["yearly adders"]) == ("present", "failed")
    assert holds_just(ercot.documents[1:])


def test_with_no_account_an_old_day_has_no_load_and_is_told_why(ercot, monkeypatch):
    sign_out(monkeypatch)
    ercot.documents = [*workbooks(DAY), system_load(DAY)]
    ran = fetch(*PUBLISHED)
    assert ran.status == 0 and holds_just(ercot.documents[:3])
    assert "but no dollars" in ran.words and "apiexplorer.ercot.com" in ran.words


@pytest.mark.slow
def test_ten_years_take_a_few_dozen_requests(ercot):
    days = [date(2016, 1, 1) + timedelta(number) for number in range(3653)]
    for year in range(2016, 2026):
        own = [day for day in days if day.year == year]
        quarters = [
            {"DeliveryDate": f"{day:%m/%d/%Y}", "DeliveryHour": 24, "DeliveryInterval": 4, "RTRDP": 0}
            for day in own
        ]
        for product, rows in (("NP6-792-ER", adder_rows(own, [23])), ("NP6-793-ER", quarters)):
            ercot.documents.append(yearly(rows, product, f"{year + 1}-01-04T10:00", f"RTM_ORDC_{year}"))
    ercot.documents += [document("NP6-345-CD", f"{day + timedelta(1)}T05:50") for day in days]
    data = fetch_json(*PUBLISHED, first="2016-01-01", last="2025-12-31")
    assert data["downloaded"] == 20 + 3653 and not asked_for(ercot) & {"NP6-323-CD", "NP6-324-CD"}
    # The load alone takes 4 pages of a list and 11 batches.
    assert 15 < len(ercot.log) < 36


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--from", DAY, "--to", DAY, "--out", OUT, "--basis", "anchored"], "is not a basis"),
        (["--from", DAY, "--out", OUT], "The last day is not given"),
        (["--out", OUT], "Give --from and --to, or --needed-by"),
        (["--from", DAY, "--to", DAY], "Give --out"),
    ],
)
def test_an_unclear_request_is_refused_before_any_is_sent(ercot, words, cause):
    ran = rdpa_command("fetch", *words)
    assert ran.status == 2 and cause in ran.err and ercot.log == [] and not OUT.exists()
