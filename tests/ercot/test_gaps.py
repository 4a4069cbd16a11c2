"""One run's input, where a part of it is missing or blank."""

import json

import pytest

import rdpa
from support.cli import rdpa_command
from support.reports import (
    adders,
    all_runs,
    api_pages,
    demand,
    load,
    noted,
    read_run,
    refusal,
    run_of,
    saved_all,
    service_offer,
    unit,
    written,
)

STAMPS = [f"08/12/2026 19:{minute}:21" for minute in (30, 35, 40, 45)]
BY_TIME = [unit(name, stamp) for stamp in STAMPS for name in "ABC"]
BY_NAME = [unit(name, stamp) for name in "ABC" for stamp in STAMPS]
PAGE = "a page of 60d_SCED_Gen_Resource_Data"


@pytest.mark.parametrize(
    ("rows", "size", "lost", "touched"),
    [
        (BY_TIME, 4, [], []),
        (BY_TIME, 4, [3], [40]),
        (BY_TIME, 4, [2], [35, 40]),
        (BY_TIME[::-1], 4, [1], [40]),
        (BY_NAME, 6, [2], [30, 35, 40, 45]),
        (BY_TIME[:3], 2, [2], [30]),
    ],
)
def test_a_missing_page_marks_the_runs_that_it_may_hold(tmp_path, rows, size, lost, touched):
    pages = api_pages(rows, size)
    files = saved_all(tmp_path, *(page for number, page in enumerate(pages, 1) if number not in lost))
    runs = all_runs(files)
    assert [run.time.minute for run in runs if PAGE in run.incomplete_reasons] == touched
    assert noted(read_run(files, runs[0].time), f"page {lost and lost[0]} of {len(pages)}") == bool(lost)


def test_a_page_with_fewer_rows_than_it_says(tmp_path):
    page = json.loads(api_pages(BY_TIME[:3], 9)[0])
    assert PAGE in run_of(tmp_path, json.dumps(page | {"data": page["data"][:2]})).incomplete_reasons


def test_a_service_that_is_offered_and_has_no_curve(tmp_path):
    offers = [service_offer("A", "ONRES", {"MW": 10, "REGUP": 4, "RRSFFR": 2})]
    run = run_of(tmp_path, [unit(AS_Capability_REGUP=9)], offers, demand())
    assert run.incomplete_reasons == ("no demand curve for rrs",)


def capabilities(run, name):
    return written(run)["resources"][name].get("as_capability", {})


def test_loads_with_blank_rrs_capabilities_are_limited_by_their_offers(tmp_path):
    loads = [load(AS_Capability_RRSUFR="", Self_Provided_RRSUFR=0)]
    offers = [service_offer("L", "ONRES", {"MW": 25, "RRSUFR": 6})]
    files = saved_all(
        tmp_path, [unit(AS_Capability_RRSPFR=0)], loads, offers, demand("RRS", [(0, 1000), (100, 0)])
    )
    # All 25 MW clear, on a curve that falls by $10 a MW.
    result = rdpa.run(files)
    assert result.prices["rrs"] == 1000 - 10 * 25 and any(
        "no RRS capabilities" in each for each in result.notes
    )


def test_so_is_any_other_service_whose_column_is_blank(tmp_path):
    offers = [service_offer("A", "ONRES", {"MW": 10, "ECRS": 4})]
    run = run_of(tmp_path, [unit(AS_Capability_ECRS="", AS_Capability_RRSPFR=0)], offers, demand("ECRS"))
    assert capabilities(run, "A") == {"ecrs": 100 - 10} and noted(run, "gives generators no ecrs capability")


def test_a_blank_column_does_not_qualify_a_ruc_unit_for_a_service_that_it_did_not_offer(tmp_path):
    blank = {"AS_Capability_ECRS": "", "AS_Capability_RRSPFR": 0}
    units = [unit("A", **blank), unit("B", Telemetered_Resource_Status="ONRUC", **blank)]
    run = run_of(tmp_path, units, [service_offer("A", "ONRES", {"MW": 10, "ECRS": 4})], demand("ECRS"))
    assert (capabilities(run, "A"), capabilities(run, "B")) == ({"ecrs": 100 - 10}, {})


def test_one_blank_capability_among_others_marks_the_run(tmp_path):
    units = [unit(name, AS_Capability_ECRS=mw, AS_Capability_RRSPFR=0) for name, mw in (("A", ""), ("B", 1))]
    run = run_of(tmp_path, units, [service_offer("A", "ONRES", {"MW": 10, "ECRS": 4})], demand("ECRS"))
    assert (capabilities(run, "A"), capabilities(run, "B")) == ({}, {"ecrs": 10})
    assert run.incomplete_reasons == ("blank capabilities",) and noted(run, "applies to A.")


def test_a_blank_state_of_charge_marks_the_run(tmp_path):
    run = run_of(tmp_path, [unit(), unit("E", Resource_Type="ESR", State_of_Charge="")])
    assert run.incomplete_reasons == ("blank state of charge",) and noted(run, "applies to E.")


def test_an_adder_with_no_columns_of_deployed_mw(tmp_path):
    assert noted(run_of(tmp_path, [unit()], [adders()]), "no column for the MW of")
    assert not noted(run_of(tmp_path, [unit()], [adders(RTRDPA=0)]), "no column for the MW of")


def test_negative_mw_lose_their_sign_with_a_note(tmp_path):
    run = run_of(tmp_path, [unit()], [adders(RTDCTIEEXPORT=-300)])
    assert written(run)["deployments"][0]["mw"] == 300 and noted(run, "negative MW of dc_tie_export")


@pytest.mark.slow
def test_import_writes_only_demand_curves_that_run_reads(tmp_path):
    units, offers = [unit(AS_Capability_REGUP=9)], [service_offer("A", "ONRES", {"MW": 10, "REGUP": 4})]
    curve = [(point / 1000, 900 - point / 100) for point in range(12_000)]
    rdpa_command(
        "import", *saved_all(tmp_path, units, offers, demand(curve=curve)), "--out", tmp_path / "case.yaml"
    )
    assert rdpa.run(tmp_path / "case.yaml").prices["regup"] == 900 - 10 * 10
    assert "`Quantity` is below 0" in refusal(tmp_path, units, offers, demand(curve=[(-1, 9), (5, 1)]))


def test_a_missing_page_marks_nothing_that_a_whole_file_has(tmp_path):
    assert [
        run.incomplete_reasons for run in all_runs(saved_all(tmp_path, api_pages(BY_TIME, 4)[0], BY_TIME))
    ] == [()] * 4


@pytest.mark.parametrize(("kept", "is_cut"), [(slice(0, 6, 2), True), (slice(2), True), (slice(3), False)])
def test_a_demand_curve_that_skips_points_or_stops_short(tmp_path, kept, is_cut):
    curve = [(10 * point, 900 - point) for point in range(6)]
    points = demand(curve=curve, hour="19:00") + demand(curve=curve)[kept]
    run = run_of(tmp_path, [unit()], [service_offer("A", "ONRES")], points)
    assert run.incomplete_reasons == ("points of a demand curve",) * is_cut


def test_a_running_unit_with_a_blank_status(tmp_path):
    units = [
        unit(),
        *(unit(name, Telemetered_Resource_Status=" ", Base_Point=mw) for name, mw in (("B", 50), ("C", 0))),
    ]
    run = run_of(tmp_path, units)
    assert run.incomplete_reasons == ("blank status",) and noted(run, "applies to B.")


def test_offers_show_that_a_single_run_lacks_resources(tmp_path):
    units = [unit(), unit("E", Resource_Type="ESR", HDL=20)]
    run = run_of(tmp_path, units, [load()], [service_offer(name, "ONRES") for name in "ABCE"], demand())
    assert run.incomplete_reasons == ("resources that offer services",) and noted(run, "applies to B, C.")


def test_a_run_that_lacks_a_tenth_of_its_offers(tmp_path):
    offers = [service_offer(f"U{n}", "ONRES", stamp=stamp) for stamp in STAMPS[:2] for n in range(20)]
    runs = all_runs(saved_all(tmp_path, [unit(stamp=stamp) for stamp in STAMPS[:2]], offers[:-2], demand()))
    assert [run.incomplete_reasons for run in runs] == [(), ("fewer rows of service offers",)]


def test_import_writes_a_gzip_if_it_is_named_so(tmp_path):
    rdpa_command("import", *saved_all(tmp_path, [unit()]), "--out", tmp_path / "case.yaml.gz")
    assert rdpa.load_case(tmp_path / "case.yaml.gz").gtbd_mw == 50
