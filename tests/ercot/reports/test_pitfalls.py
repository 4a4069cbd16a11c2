"""The ten faults that have broken other readers of ERCOT's files."""

from datetime import datetime

import numpy as np
import pytest
import xlsxwriter

from support.reports import (
    LATER,
    STAMP,
    adders,
    all_runs,
    demand,
    noted,
    read_run,
    refusal,
    renamed,
    run_of,
    saved,
    saved_all,
    service_offer,
    unit,
    written,
    zipped,
)

FIRST_PASS, SECOND_PASS = "2026-11-01T01:30:20-05:00", "2026-11-01T01:30:20-06:00"
AUTUMN = "11/01/2026 01:30:20"


@pytest.mark.parametrize(("no", "yes"), [("N", "Y"), ("false", "true"), ("FALSE", "TRUE"), (0, 1)])
def test_pitfall_1_the_flag_marks_the_second_pass_of_the_repeated_hour(tmp_path, no, yes):
    rows = [unit(stamp=AUTUMN, flag=yes, Base_Point=60), unit(stamp=AUTUMN, flag=no)]
    runs = all_runs(saved_all(tmp_path, rows))
    assert [(run.time.isoformat(), run.case.gtbd_mw) for run in runs] == [(FIRST_PASS, 50), (SECOND_PASS, 60)]


@pytest.mark.parametrize("second", [{"hour": "02:00", "flag": "Y"}, {"hour": "25:00"}, {"hour": "25"}])
def test_pitfall_1_hour_ending_25_is_the_second_pass(tmp_path, second):
    units = [unit(stamp=AUTUMN, flag=flag) for flag in "NY"]
    offers = [service_offer("A", "ONRES", stamp=AUTUMN) | {"Repeated Hour Flag": flag} for flag in "NY"]
    curves = demand(curve=[(5, 1)], day="11/01/2026", hour="02:00")
    curves += demand(curve=[(5, 2)], day="11/01/2026", **second)
    runs = all_runs(saved_all(tmp_path, units, offers, curves))
    assert [run.case.demand_curves["regup"].points(0) for run in runs] == [[(5, 1)], [(5, 2)]]


def test_pitfall_1_the_repeated_hour_with_no_flag_is_refused(tmp_path):
    assert "file1.csv:2: 2026-11-01 01:30:20 is ambiguous" in refusal(tmp_path, [unit(stamp=AUTUMN, flag="")])


@pytest.mark.parametrize("flag", ["Repeated Hour Flag", "RepeatedHourFlag", "RepeatHourFlag", "DSTFlag"])
@pytest.mark.parametrize("stamp", ["SCED Time Stamp", "SCED Timestamp", "SCEDTimestamp", "SCEDTimeStamp"])
def test_pitfall_2_every_spelling_of_the_flag_and_stamp(tmp_path, flag, stamp):
    rows = renamed([unit(stamp=AUTUMN, flag="Y")], Repeated_Hour_Flag=flag, SCED_Time_Stamp=stamp)
    assert run_of(tmp_path, rows).time.isoformat() == SECOND_PASS


def test_pitfall_3_stray_spaces_in_headers_and_values(tmp_path):
    rows = [
        unit(" A ", HSL=" 100 ", Telemetered_Resource_Status="ONRUC  ", Resource_Type="NUC "),
        unit("B", Telemetered_Resource_Status=" "),
    ]
    rows = renamed(rows, Telemetered_Net_Output="Telemetered Net Output ", Base_Point="Base  Point")
    a, b = (written(run_of(tmp_path, rows))["resources"][name] for name in "AB")
    assert (a["hsl"], a["output"], a["base_point"]) == (100, 48, 50)
    assert (a["status"], a["technology"], b["status"]) == ("ONRUC", "nuclear", "")


@pytest.mark.parametrize("unused", ["", 0])
@pytest.mark.parametrize(
    "curve",
    [[[0, 0], [100, 30]], [[-60, -3], [0, 0]], [[-60, -3], [0, 0], [50, 9]], [[10, -5], [90, -1]], [[0, 5]]],
)
def test_pitfall_4_unused_points_go_and_a_real_0_0_stays(tmp_path, curve, unused):
    assert written(run_of(tmp_path, [unit(offer=curve, unused=unused)]))["resources"]["A"]["offer"] == curve


def test_pitfall_4_float32_noise_and_bare_decimal_points(tmp_path):
    noisy = [(".00999999977648258", "-.65"), (float(np.float32(139.2)), "4999.990234375")]
    row = unit(offer=noisy, Telemetered_Net_Output="-.65", Base_Point=12.55103)
    read = written(run_of(tmp_path, [row]))["resources"]["A"]
    assert read["offer"] == [[0.01, -0.65], [139.2, 4999.99]]
    assert (read["output"], read["base_point"]) == (-0.65, 12.55103)


OLD_SUFFIXES = {"REGUP": "URS", "REGDN": "DRS", "RRSPFR": "RRSPF", "RRSUFR": "RRSUF", "RRSFFR": "RRSFF"}


@pytest.mark.parametrize("suffixes", [{}, OLD_SUFFIXES | {"NSPIN": "NS"}])
def test_pitfall_5_service_suffixes_before_and_after_march_2026(tmp_path, suffixes):
    upward = {"MW": 10, "REGUP": 1, "RRSPFR": 2, "RRSUFR": 3, "RRSFFR": 4, "NSPIN": 5, "ECRS": 6}
    offers = [
        service_offer("A", "ONRES", upward, suffixes=suffixes),
        service_offer("A", "REGDN", {"MW": 7, "REGDN": 8}, suffixes=suffixes),
    ]
    assert written(run_of(tmp_path, [unit()], offers, demand()))["resources"]["A"]["as_offers"] == [
        {"mw": 10, "regup": 1, "rrs": 2, "rrs_ufr": 3, "rrs_ffr": 4, "nonspin": 5, "ecrs": 6},
        {"mw": 7, "regdn": 8},
    ]


def december(tmp_path, blank, kinds=("OFFNS", "ONRES", "REGDN"), **cells):
    stamp = "12/10/2025 19:30:21"
    blocks = [{"MW": 9, "NSPIN": 3}, {"MW": 10, "REGUP": 4, "ECRS": 0}, {"MW": 7, "REGDN": 8}]
    pairs = zip(kinds, blocks, strict=True)
    offers = [service_offer("A", kind, block, blank=blank, stamp=stamp) for kind, block in pairs]
    return run_of(tmp_path, [unit(stamp=stamp, **cells)], offers, demand(day="12/10/2025"))


def test_pitfall_6_missing_prices_written_as_0_are_not_offers(tmp_path):
    run = december(tmp_path, blank=0)
    assert written(run)["resources"]["A"]["as_offers"] == [{"mw": 10, "regup": 4}, {"mw": 7, "regdn": 8}]
    assert noted(run, "zeros are read as blanks")


def test_pitfall_6_a_0_among_blanks_is_an_offer_with_a_warning(tmp_path):
    run = december(tmp_path, blank="")
    assert written(run)["resources"]["A"]["as_offers"][0] == {"mw": 10, "regup": 4, "ecrs": 0}
    assert noted(run, "zeros are read as real offers")


@pytest.mark.parametrize(("status", "mw"), [("ON", [10, 7]), ("OFF", [9])])
def test_pitfall_6_an_empty_offer_type_is_told_from_the_prices(tmp_path, status, mw):
    run = december(tmp_path, 0, kinds=("", "", ""), Telemetered_Resource_Status=status)
    assert run.case.as_offers.mw.tolist() == mw
    assert noted(run, "Offer Type is empty")


def test_pitfall_6_missing_rrs_capabilities_are_warned_of(tmp_path):
    lacking, whole = december(tmp_path, ""), december(tmp_path, "", AS_Capability_RRSPF=12)
    assert [noted(run, "no RRS capabilities") for run in (lacking, whole)] == [True, False]
    assert [run.case.as_capability["rrs"][0] for run in (lacking, whole)] == [100 - 10, 12]


def test_pitfall_7_the_capped_price_is_the_published_one(tmp_path):
    lambdas = renamed(
        [adders(UncappedSystemLambda=9000, SystemLambda=5000)], SystemLambda="CappedSystemLambda"
    )
    mcpcs = [{"SCEDTimestamp": STAMP, "ASType": "NSPIN", "UncappedMCPC": 7000, "CappedMCPC": 5000}]
    published = run_of(tmp_path, [unit()], lambdas, mcpcs).published
    assert (published.system_lambda, published.mcpc) == (5000, {"nonspin": 5000})


def test_pitfall_7_the_yearly_workbook(tmp_path):
    stamps = [datetime(2025, month, 12, 19, 30, second) for month in (7, 8) for second in (1, 59)]
    with xlsxwriter.Workbook(tmp_path / "year.xlsx", {"default_date_format": "m/d/yyyy h:mm"}) as book:
        for month, name in ((7, "Jul"), (8, "Aug")):
            sheet = book.add_worksheet(name)
            sheet.write(3, 1, "Synthetic price adders")
            header = ["Batch ID", "SCED Timestamp", "Repeated Hour Flag", "System Lamda", "RTORPA", "RTORDPA"]
            sheet.write_row(8, 0, header)
            for row, stamp in enumerate((each for each in stamps if each.month == month), 9):
                sheet.write_row(row, 0, [row, stamp, "N", month + stamp.second / 10_000, 0.5, 2.25])
        book.add_worksheet("Sep")
    units = saved(tmp_path, "units.csv", [unit(stamp=f"{stamp:%m/%d/%Y %H:%M:%S}") for stamp in stamps])
    published = [run.published for run in all_runs([units, tmp_path / "year.xlsx"])]
    assert [each.system_lambda for each in published] == [7.0001, 7.0059, 8.0001, 8.0059]
    assert {(each.reserve_adder, each.adder) for each in published} == {(0.5, 2.25)}


def test_pitfall_8_runs_off_the_grid_join_on_the_exact_stamp(tmp_path):
    units = [unit(stamp=f"08/12/2026 19:{clock}") for clock in ("30:21", "32:47", "45:00")]
    clocks = {"30:21": 1, "30:55": 2, "32:47": 3, "35:18": 4, "45:02": 5}
    published = [adders(f"08/12/2026 19:{clock}", SystemLambda=price) for clock, price in clocks.items()]
    runs = all_runs(saved_all(tmp_path, units, published))
    assert [run.published.system_lambda for run in runs] == [1, 3, None]
    assert noted(runs[2], "no row with this run's exact stamp")


def test_pitfall_9_zips_of_zips_are_dated_by_their_rows(tmp_path):
    inner = zipped({"60d_SCED_Gen_Resource_Data-11-OCT-26.csv": [unit()], "other.csv": "a,b\n1,2\n"})
    run = read_run([saved(tmp_path, "all.zip", zipped({"20261011.zip": inner}))])
    assert run.time.isoformat() == "2026-08-12T19:30:21-05:00"
    assert noted(run, "all.zip!20261011.zip!other.csv")


@pytest.mark.parametrize("order", [1, -1])
def test_pitfall_9_a_supplement_replaces_and_never_doubles(tmp_path, order):
    def download(name, member, mw):
        units = [unit("A", Base_Point=mw), unit("B"), unit("A", stamp=LATER)]
        offers = [service_offer("A", "ONRES", {"MW": mw, "REGUP": 1}, stamp=each) for each in (STAMP, LATER)]
        return saved(tmp_path, name, zipped({f"gen-{member}.csv": units, f"as-{member}.csv": offers}))

    files = [download("a.zip", "11-OCT-26", 50), download("b_SUPPLEMENTAL.zip", "11-OCT-26", 70)]
    runs = all_runs([*files[::order], files[0], saved(tmp_path, "demand.csv", demand())])
    assert [(run.case.resources.size, run.case.gtbd_mw) for run in runs] == [(2, 120), (1, 50)]
    assert runs[0].case.as_offers.mw.tolist() == [70]
    later = download("c.zip", "02-NOV-26", 65)
    assert all_runs([files[0], later][::order])[0].case.gtbd_mw == 115


def test_pitfall_9_files_that_differ_with_no_order_are_refused(tmp_path):
    assert "neither file is later" in refusal(tmp_path, [unit()], [unit(Base_Point=51)])


@pytest.mark.parametrize("lost", ["units", "adders"])
def test_pitfall_10_seconds_that_excel_dropped_come_back_from_the_other_report(tmp_path, lost):
    stamps = dict.fromkeys(("units", "adders"), "08/02/2026 09:05:21") | {lost: "8/2/2026 9:05"}
    run = run_of(tmp_path, [unit(stamp=stamps["units"])], [adders(stamps["adders"])])
    assert (run.time.isoformat(), run.published.adder) == ("2026-08-02T09:05:21-05:00", 1.5)
    assert noted(run, "lost their seconds")


def test_pitfall_10_two_runs_in_a_minute_that_lost_its_seconds_are_refused(tmp_path):
    minute = "8/2/2026 9:05"
    assert "Excel" in refusal(tmp_path, [unit(stamp=minute), unit(stamp=minute, Base_Point=51)])
    both = [adders("08/02/2026 09:05:03"), adders("08/02/2026 09:05:50")]
    assert "SCED ran twice in this minute" in refusal(tmp_path, [unit(stamp=minute)], both)
