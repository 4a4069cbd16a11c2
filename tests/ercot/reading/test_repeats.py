"""One thing given twice, or in two ways."""

import io
from datetime import datetime

import pandas as pd
import polars as pl
import pytest
import xlsxwriter

from support.reports import (
    LATER,
    STAMP,
    adders,
    all_runs,
    api_pages,
    as_csv,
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

OLD_SUFFIXES = {"REGUP": "URS", "REGDN": "DRS", "NSPIN": "NS"}
REG_UP, REG_DOWN = {"MW": 10, "REGUP": 4}, {"MW": 8, "REGDN": 3}
OFFERS = [{"mw": 10, "regup": 4}, {"mw": 8, "regdn": 3}]
POSTED = "ext.00013052.0000000000000000.2026{}.150000000.60d_{}.zip"


def offers_of(run, name="A"):
    return written(run)["resources"][name].get("as_offers")


def base_points(runs):
    return [written(run)["resources"]["A"]["base_point"] for run in runs]


@pytest.mark.parametrize("form", ["csv", "parquet", "pandas"])
def test_each_row_takes_the_spelling_that_it_fills(tmp_path, form):
    rows = [
        service_offer("A", "ONRES", REG_UP, suffixes=OLD_SUFFIXES),
        service_offer("B", "ONRES", {"MW": 5, "REGUP": 7}),
    ]
    joined = saved(tmp_path, "joined.csv", rows)
    if form == "parquet":
        pl.read_csv(joined).write_parquet(joined := tmp_path / "joined.parquet")
    joined = pd.read_csv(joined) if form == "pandas" else joined
    run = read_run([*saved_all(tmp_path, [unit(), unit("B")], demand()), joined])
    assert (offers_of(run), offers_of(run, "B")) == (OFFERS[:1], [{"mw": 5, "regup": 7}])


def test_so_do_stamps_padded_headers_and_curves(tmp_path):
    other = {
        key: value for key, value in unit(Base_Point=60).items() if "Curve" not in key and "Stamp" not in key
    }
    other = renamed([other], Telemetered_Net_Output="Telemetered Net Output ")[0]
    other |= {"sced_timestamp_utc": "2026-08-13 00:35:18", "SCED1 Offer Curve": "[[0, 11], [100, 31]]"}
    runs = all_runs(saved(tmp_path, "joined.csv", [unit(), other]))
    assert [f"{run.time:%H:%M:%S}" for run in runs] == ["19:30:21", "19:35:18"]
    units = [written(run)["resources"]["A"] for run in runs]
    assert [(each["output"], each["offer"][0][1]) for each in units] == [(48, 10), (48, 11)]


def test_so_do_adders_of_both_eras_and_offers_in_both_forms(tmp_path):
    before = renamed([adders(LATER, RTRDPA=2.5)], RTRDPA="RTORDPA")
    runs = all_runs(saved_all(tmp_path, [unit(), unit(stamp=LATER)], [adders(), *before]))
    assert [run.published.adder for run in runs] == [1.5, 2.5]
    listed = {
        "SCED Timestamp": STAMP,
        "Resource Name": "B",
        "Curve Type": "Online",
        "URS Offer Curve": "[[5, 7]]",
    }
    run = run_of(tmp_path, [unit(), unit("B")], demand(), [listed, service_offer("A", "ONRES", REG_UP)])
    assert (offers_of(run), offers_of(run, "B")) == (OFFERS[:1], [{"mw": 5, "regup": 7}])


def test_spellings_that_disagree_fail_their_run(tmp_path):
    rows = [adders(RTORDPA="1.50"), adders(LATER, RTORDPA=9)]
    first, second = all_runs(saved_all(tmp_path, [unit(), unit(stamp=LATER)], rows))
    assert first.published.adder == 1.5 and "file2.csv:3: `RTRDPA` and `RTORDPA`" in str(second.error)


def test_a_recall_under_either_header_ends_its_row(tmp_path):
    table = "kind,mw,recall,end\ners,1,2026-08-12 19:00,\nvecl,2,,2026-08-12 19:10\n"
    recalls = [each["recall"][11:16] for each in written(run_of(tmp_path, [unit()], table))["deployments"]]
    assert recalls == ["19:00", "19:10"]


@pytest.mark.parametrize(
    "curve",
    [
        "[array([ 0.  , -10.5]) array([50., 20.])\n array([100.  ,  30.25])]",
        "[[  0.   -10.5 ]\n [ 50.    20.  ]\n [100.    30.25]]",
        "[[np.float64(0.0), np.float64(-10.5)], [np.float64(50), np.float64(20)], [100, 30.25]]",
        "[array([0., -10.5], dtype=float32)\n array([50., 20.], dtype=float32)\n array([100., 30.25])]",
    ],
)
def test_curves_as_numpy_prints_them(tmp_path, curve):
    row = {key: value for key, value in unit().items() if "Curve" not in key} | {"SCED1 Offer Curve": curve}
    first, second = all_runs(
        saved(tmp_path, "gen.csv", [row, row | {"SCED Time Stamp": LATER, "HSL": "oops"}])
    )
    assert written(first)["resources"]["A"]["offer"] == [[0, -10.5], [50, 20], [100, 30.25]]
    assert f"gen.csv:{3 + curve.count(chr(10))}:" in str(second.error)


ROW = "ers,500,2026-08-12 19:00,"


@pytest.mark.parametrize(
    ("tables", "mw", "said"),
    [
        ([[ROW], [ROW, "ers,200,2026-08-20 19:00,"]], [500], "counts once"),
        ([[ROW], [ROW, ROW]], [500, 500], "counts once"),
        ([[ROW, ROW]], [500, 500], "same start both count"),
        ([[ROW, ROW + "2026-08-12 21:00"]], [500, 500], "same start both count"),
        ([[ROW], [ROW.replace("19:00", "19:00:45")]], [500, 500], "same start both count"),
        ([[ROW], [ROW.replace("19:00", "18:59:59.999")]], [500], "read once"),
        ([[ROW], [ROW + "2026-08-12 21:00"]], [500, 500], "same start both count"),
        ([[ROW, ROW.replace("500", "300")]], [500, 300], None),
    ],
)
def test_a_row_in_two_copies_of_a_table(tmp_path, tables, mw, said):
    run = run_of(tmp_path, [unit()], *("\n".join(["kind,mw,start,recall", *rows]) for rows in tables))
    assert [each["mw"] for each in written(run)["deployments"]] == mw
    assert noted(run, said) if said else not noted(run, ".csv:")


@pytest.mark.parametrize(
    "names",
    [
        [("0205", "SUPPLEMENTAL_CORRECTION"), ("0223", "SUPPLEMENTAL")],
        [("0203", "Disclosure"), ("0204", "Disclosure_CORRECTION")],
        [("0203", "Disclosure"), ("0223", "SUPPLEMENTAL"), ("0301", "CORRECTION")],
        [("0203", "Disclosure"), ("0204", "Disclosure")],
    ],
)
@pytest.mark.parametrize("is_unpacked", [False, True])
def test_of_several_reissues_the_last_posted_wins(tmp_path, names, is_unpacked):
    for base_point, name in zip((45, 30, 60), reversed(names), strict=False):
        member, rows = "60d_SCED_Gen_Resource_Data-03-FEB-26.csv", [unit(Base_Point=base_point)]
        if is_unpacked:
            saved(tmp_path / POSTED.format(*name).removesuffix(".zip"), member, rows)
        else:
            saved(tmp_path, POSTED.format(*name), zipped({member: rows}))
    assert base_points(all_runs(tmp_path)) == [45]


@pytest.mark.parametrize(
    "names", [("1.json", "2.json"), ("a_20261101_101500.json", "b_20261101_101503.json")]
)
@pytest.mark.parametrize("kinds", [("ONRES", "REGDN"), ("", "")])
def test_a_resources_rows_split_across_pages_are_joined(tmp_path, names, kinds):
    rows = [service_offer("A", kinds[0], REG_UP), service_offer("A", kinds[1], REG_DOWN)]
    rows = [rows[0], service_offer("A", kinds[0] and "OFFNS"), service_offer("A", "", stamp=LATER), rows[1]]
    pages = [saved(tmp_path, name, page) for name, page in zip(names, api_pages(rows, 2), strict=True)]
    assert offers_of(read_run([*saved_all(tmp_path, [unit()], demand()), *pages])) == OFFERS


def test_so_are_pages_saved_as_csv_but_a_reissue_replaces_them_all(tmp_path):
    parts = [[service_offer("A", "ONRES", REG_UP)], [service_offer("A", "REGDN", REG_DOWN)]]
    files = saved_all(tmp_path, [unit()], demand(), *parts)
    assert offers_of(read_run(files)) == OFFERS
    reissue = saved(tmp_path, "supplemental.csv", [service_offer("A", "ONRES", {"MW": 9, "REGUP": 2})])
    assert offers_of(read_run([*files, reissue])) == [{"mw": 9, "regup": 2}]


def test_every_posting_of_a_curve_in_one_page_of_the_api(tmp_path):
    postings = {"2026-08-11T04:55:40": 700, "2026-08-12T04:55:40": 900, "2026-08-12T23:00:00": 800}
    rows = [{"postedDatetime": at} | row for at, top in postings.items() for row in demand(curve=[(20, top)])]
    run = run_of(tmp_path, [unit()], [service_offer("A", "ONRES", REG_UP)], *api_pages(rows, 9))
    assert written(run)["demand_curves"] == {"regup": [[20, 900]]}


@pytest.mark.parametrize(
    ("stamp", "held"),
    [
        (STAMP, datetime(2026, 8, 12, 19, 30, 20, 999_000)),
        ("08/13/2026 00:00:00", datetime(2026, 8, 12, 23, 59, 59, 999_000)),
    ],
)
def test_a_stamp_a_millisecond_short(tmp_path, stamp, held):
    with xlsxwriter.Workbook(packed := io.BytesIO(), {"default_date_format": "mm/dd/yyyy hh:mm:ss"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([list(adders()), list(adders(held).values())]):
            sheet.write_row(number, 0, row)
    assert run_of(tmp_path, [unit(stamp=stamp)], packed.getvalue()).published.adder == 1.5


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("zeroed", [unit, adders])
def test_stamps_with_their_seconds_zeroed(tmp_path, count, zeroed):
    stamps = [f"08/12/2026 19:{minute}:21" for minute in (30, 35, 40)[:count]]
    files = [
        [row(stamp=each[:-2] + "00" if row is zeroed else each) for each in stamps] for row in (unit, adders)
    ]
    runs = all_runs(saved_all(tmp_path, *files))
    assert [(run.time.second, run.published.adder) for run in runs] == [(21, 1.5)] * count
    assert noted(runs[0], "lost their seconds")


def test_zeroed_seconds_fail_a_minute_with_two_runs(tmp_path):
    units = [unit(stamp=f"08/12/2026 19:30:{second}") for second in (10, 50)]
    assert "SCED ran twice" in refusal(
        tmp_path, units, [adders("08/12/2026 19:30:00")], at="2026-08-12T19:30:10"
    )


@pytest.mark.parametrize(("day", "rows", "price"), [("06/25", 1, None), ("06/24", 1, 7), ("06/25", 2, 8)])
def test_gridstatus_offline_is_a_guess_only_until_it_copied_the_type(tmp_path, day, rows, price):
    stamp, curves = f"{day}/2026 19:30:21", demand("NSPIN", day=f"{day}/2026")
    head = {"SCED Timestamp": stamp, "Resource Name": "A", "Curve Type": "Offline", "URS Offer Curve": ""}
    offers = [head | {"NonSpin Offer Curve": f"[[60, {7 + row}]]"} for row in range(rows)]
    run = run_of(tmp_path, [unit(stamp=stamp)], curves, offers)
    assert offers_of(run) == (price and [{"mw": 60, "nonspin": price}])


def test_two_versions_of_an_eea_are_named(tmp_path):
    tables = (f"start,recall,eea_level\n2026-08-12 19:00,{recall},3\n" for recall in ("", "2026-08-12 19:10"))
    assert noted(run_of(tmp_path, [unit()], *tables), "same start both count")


def test_a_zero_beside_a_figure_is_a_filled_blank(tmp_path):
    rows = [
        adders(RTORDPA=0),
        adders(LATER, RTRDPA=0, RTORDPA=2.5),
        adders("08/12/2026 19:40:21", RTRDPA=0, RTORDPA=0),
    ]
    runs = all_runs(saved_all(tmp_path, [unit(stamp=row["SCEDTimestamp"]) for row in rows], rows))
    assert [run.published.adder for run in runs] == [1.5, 2.5, 0]


def test_a_second_header_with_other_columns_is_refused(tmp_path):
    turned = {"SCEDTimestamp": LATER, "RepeatedHourFlag": "N", "RTRDPA": 1.5, "SystemLambda": 20}
    assert "file2.csv:3: A second header" in refusal(
        tmp_path, [unit()], as_csv([adders()]) + as_csv([turned])
    )


def test_an_archive_of_corrections_may_hold_the_original_too(tmp_path):
    members = {"gen_SUPPLEMENTAL.csv": [unit(Base_Point=45)], "gen.csv": [unit(Base_Point=30)]}
    assert base_points(all_runs(saved(tmp_path, "with_corrections.zip", zipped(members)))) == [45]


def test_a_later_extract_of_one_type_leaves_the_others(tmp_path):
    rows = [service_offer("A", "ONRES", REG_UP), service_offer("A", "REGDN", {"MW": 1, "REGDN": 1})]
    files = [saved(tmp_path, "all_20261031.csv", rows), *saved_all(tmp_path, [unit()], demand())]
    files.append(saved(tmp_path, "down_20261101.csv", [service_offer("A", "REGDN", REG_DOWN)]))
    assert offers_of(read_run(files)) == OFFERS


def test_pages_of_one_curve_are_one_posting_whenever_each_was_saved(tmp_path):
    pages = api_pages(demand(curve=[(0, 900), (10, 500), (20, 100)]), 2)
    files = [saved(tmp_path, f"d_20260811_10150{second}.json", page) for second, page in enumerate(pages)]
    run = read_run([*files, *saved_all(tmp_path, [unit()], [service_offer("A", "ONRES", REG_UP)])])
    assert written(run)["demand_curves"] == {"regup": [[0, 900], [10, 500], [20, 100]]}
