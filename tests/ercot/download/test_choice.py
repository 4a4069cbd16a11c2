"""Which of the listed files are taken."""

from dataclasses import replace

import pytest

from support.fetching import (
    DAY,
    DUE,
    disclosure,
    fetch,
    fetch_json,
    holds_just,
    hourly,
    sign_out,
    statuses,
    visible,
)
from support.postings import document, series, xml_twins

REISSUES = {
    "esr": ("60_Day_SCED_ESR_SUPPLEMENTAL_CORRECTION", "2026-02-05T14:00"),
    "gen": ("60d_Gen_Resource_Data_in_SCED_02032026_thru_02182026_SUPPLEMENTAL", "2026-02-23T14:00"),
    "offers": ("60d_SCED_Resource_AS_OFFERS_02032026_thru_04032026_SUPPLEMENTAL", "2026-04-10T14:00"),
    "whole": ("60_Day_SCED_Disclosure_CORRECTION", "2026-02-18T14:00"),
    "meters": ("60d_SCED_SMNE_GEN_RES_02032026_thru_04032026_SUPPLEMENTAL", "2026-04-10T15:00"),
}


def test_only_postings_that_can_hold_the_day_are_taken(ercot):
    def posted(product, *times):
        return [document(product, f"2026-08-{each}") for each in times]

    wanted = [
        disclosure(),
        *hourly(),
        *posted("NP6-86-CD", "12T13:05", "13T00:05"),
        *posted("NP6-332-CD", "12T00:00:00", "13T01:00:00"),
        *posted("NP6-324-CD", "13T00:02"),
        *posted("NP4-212-CD", "11T04:55", "12T04:55", "12T15:00"),
    ]
    unwanted = [
        disclosure(posted="2026-10-10T05:00"),
        disclosure(posted="2026-10-12T05:00"),
        *posted("NP6-332-CD", "11T23:59:59", "13T01:00:01"),
        *posted("NP4-212-CD", "10T04:55", "13T00:00"),
        *posted("NP6-905-CD", "12T12:00"),
        *posted("NP6-792-ER", "16T10:00"),
    ]
    ercot.documents = wanted + unwanted + xml_twins(wanted)
    assert fetch().status == 0 and holds_just(wanted)


def test_the_reports_of_rtc_b_are_not_asked_for_before_it(ercot):
    ercot.documents = [
        document("NP4-212-CD", "2025-12-04T04:55"),
        document("NP6-332-CD", "2025-12-05T00:00:20"),
    ]
    data = fetch_json(first="2025-12-04")
    assert not {"NP4-212-CD", "NP6-332-CD"} & {each.product for each in ercot.log}
    assert statuses(data, "2025-12-04")["demand curves"] == "not_needed"
    assert fetch(first="2025-12-04", last="2025-12-05").status == 0 and holds_just(ercot.documents)


@pytest.mark.parametrize("in_api", [True, False])
@pytest.mark.parametrize(
    ("day", "names"),
    [
        ("2025-12-04", ""),
        ("2025-12-06", "esr gen offers"),
        ("2025-12-07", "gen offers"),
        ("2025-12-20", "gen offers whole"),
        ("2025-12-21", "offers"),
        ("2026-02-02", "offers"),
        ("2026-02-03", ""),
    ],
)
def test_a_reissue_is_taken_for_the_days_that_it_holds(ercot, day, names, in_api):
    reissues = {name: disclosure(*facts, in_api=in_api) for name, facts in REISSUES.items()}
    ercot.documents = list(reissues.values())
    data = fetch_json(first=day)
    assert holds_just(reissues[name] for name in names.split())
    assert data["days"][0]["reissues"] == len(names.split())
    assert (data["days"][0]["status"] == "present") == ("whole" in names)


def test_a_reissue_that_names_no_days_is_taken_with_a_note(ercot):
    later = disclosure("60d_ESR_Data_SUPPLEMENTAL", "2026-10-19T10:00")
    ercot.documents = [later, disclosure("60d_ESR_Data_SUPPLEMENTAL", "2026-10-10T10:00")]
    assert "does not say which days it corrects" in fetch().words and holds_just([later])


def test_a_disclosure_that_came_a_day_late_is_found(ercot):
    both = [disclosure(posted="2026-10-12T05:00"), disclosure(posted="2026-10-12T09:00")]
    ercot.documents = [*both, disclosure(posted="2026-10-13T05:00")]
    assert f"No disclosure was posted on {DUE}" in fetch().words and holds_just(both)


@pytest.mark.parametrize(("day", "chosen"), [("2025-12-04", 1), ("2025-12-05", 2), ("2026-08-12", 4)])
def test_the_newest_workbook_of_the_year_and_era_stands_in_for_the_adders(ercot, day, chosen):
    ercot.documents = [
        document("NP6-792-ER", "2025-11-30T10:00", "RTM_ORDC_REL_DPLY_PRC_ADDR_RSRV_2025"),
        document("NP6-792-ER", "2025-12-08T12:00", "RTM_ORDC_REL_DPLY_PRC_ADDR_RSRV_2025"),
        document("NP6-792-ER", "2026-01-08T18:00", "HIST_RT_SCED_PRC_ADDR_2025"),
        document("NP6-792-ER", "2026-10-11T10:00"),
        document("NP6-792-ER", "2026-10-18T10:00"),
    ]
    assert statuses(fetch_json(first=day), day)["adders"] == "in_workbook"
    assert holds_just([ercot.documents[chosen]])


def test_a_day_that_the_public_site_has_half_dropped_is_partial(ercot, monkeypatch):
    sign_out(monkeypatch)
    ercot.documents = hourly() + hourly("NP6-332-CD")
    ercot.clock.move_to("2026-08-17T12:00")
    data = fetch_json()
    assert (statuses(data)["adders"], statuses(data)["MCPCs"]) == ("partial", "present")
    assert data["downloaded"] == 12 + 24


@pytest.mark.parametrize(("now", "chosen"), [("2026-08-20T12:00", 1), ("2026-09-15T12:00", 2)])
def test_the_mapping_is_the_last_before_the_day_or_else_the_next(ercot, now, chosen):
    mappings = [document("NP4-160-SG", f"2026-{day}T09:00") for day in ("07-29", "08-05", "08-19", "09-02")]
    lmps = hourly("NP6-788-CD")
    ercot.documents = mappings + lmps
    ercot.clock.move_to(now)
    assert ("The oldest node mapping available is from 2026-08-19" in fetch().words) == (chosen == 2)
    assert holds_just([mappings[chosen], *lmps])


def test_with_no_account_an_old_day_gets_the_disclosure_and_the_workbook(ercot, monkeypatch):
    sign_out(monkeypatch)
    wanted = [disclosure(), document("NP6-792-ER", "2026-10-18T10:00")]
    ercot.documents = [*wanted, *hourly(), *hourly("NP6-788-CD"), document("NP4-160-SG", "2026-10-14T09:00")]
    ran = fetch()
    assert ran.status == 0 and holds_just(wanted)
    assert {each.kind for each in ercot.log} == {"mis-list", "mis-file"}
    for words in (
        "no co-optimisation",
        "congestion is left out",
        "apiexplorer.ercot.com",
        "ERCOT_API_PASSWORD",
    ):
        assert words in ran.words


@pytest.mark.parametrize("ids_differ", [False, True])
def test_a_posting_is_downloaded_once_whichever_routes_list_it(ercot, monkeypatch, ids_differ):
    ercot.documents = [replace(each, mis_id=each.id + 10**6 * ids_differ) for each in hourly()]
    ercot.clock.move_to("2026-08-12T12:00")
    with monkeypatch.context() as signed_out:
        sign_out(signed_out)
        assert fetch_json()["downloaded"] == 12
    ercot.clock.move_to("2026-08-14T12:00")
    assert fetch_json()["downloaded"] == 12
    assert holds_just(ercot.documents) and set(ercot.sent.values()) == {1}


def test_files_that_the_public_site_has_since_dropped_still_count(ercot, monkeypatch):
    sign_out(monkeypatch)
    wanted = [disclosure(), *hourly()]
    ercot.documents = [*wanted, document("NP6-792-ER", "2026-10-18T10:00")]
    ercot.clock.move_to("2026-08-14T12:00")
    assert statuses(fetch_json())["disclosure"] == "not_posted"
    ercot.clock.move_to("2026-10-20T12:00")
    data = fetch_json()
    assert (statuses(data)["disclosure"], statuses(data)["adders"]) == ("present", "present")
    assert holds_just(wanted)


def test_both_passes_of_the_repeated_hour_are_kept(ercot):
    ercot.documents = [each for _ in range(2) for each in series("NP6-323-CD", "2025-11-02T01:00:20", 12)]
    ercot.clock.move_to("2025-11-03T12:00")
    assert [fetch_json(first="2025-11-02")["downloaded"] for _ in range(2)] == [24, 0]
    assert holds_just(ercot.documents)


def test_a_report_of_each_run_has_a_folder_for_each_posting_day(ercot):
    ercot.documents = [disclosure(), document("NP6-788-CD", f"{DAY}T19:30:23")]
    assert fetch().status == 0
    assert sorted(path.as_posix() for path in visible()) == [
        "NP3-965-ER/ext.00013052.0000000000000000.20261011.051231000.60_Day_SCED_Disclosure.zip",
        "NP6-788-CD/2026-08-12/cdr.00012300.0000000000000000.20260812.193023000.LMPSROSNODENP6788_csv.zip",
    ]
