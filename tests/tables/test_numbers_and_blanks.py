"""Decimal marks are decided once for a whole table, and R's NA is a blank."""

from datetime import UTC, datetime

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from support.reports import (
    STAMP,
    all_runs,
    as_csv,
    noted,
    read_run,
    refusal,
    run_of,
    saved,
    saved_all,
    unit,
    written,
)

TOMORROW = "08/13/2026 19:30:21"


def table(separator, *amounts):
    return "".join(
        f'{kind}{separator}"{mw}"\n' for kind, mw in [("kind", "mw"), *(("ers", mw) for mw in amounts)]
    )


@pytest.mark.parametrize("separator", ";\t|,")
@pytest.mark.parametrize(
    ("amounts", "meant"),
    [
        (("1.200", "4,5"), [1200, 4.5]),
        (("1,200", "4,5"), [1.2, 4.5]),
        (("1,200", "0,125"), [1.2, 0.125]),
        (("1.200", "1.250,5"), [1200, 1250.5]),
        (("1,200", "1\u00a0250,5"), [1.2, 1250.5]),
        (("1,200", "1.000.000"), [1.2, 1e6]),
        (("1.200", "4.5"), [1.2, 4.5]),
        (("1,200", "4.5"), [1200, 4.5]),
        (("1.200", "1,000,000"), [1.2, 1e6]),
    ],
)
def test_one_clear_number_settles_the_rest(tmp_path, separator, amounts, meant):
    case = written(run_of(tmp_path, [unit()], table(separator, *amounts)))
    assert [row["mw"] for row in case["deployments"]] == meant


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (table(";", "5", "1.200"), ":3: It is unclear whether the point in '1.200' under `mw`"),
        ('name;moc\nA;[[0, "10,125"]]\n', "a point of 3 values"),
        (table(";", "1.200"), "Write 1200 or 1.2."),
        (table("\t", "4,125"), "Write 4125 or 4.1250."),
        (table("|", "4,125", "1.200"), "the comma in '4,125'"),
        (
            table(";", "4,5", "2.5"),
            ":2: '4,5' under `mw` has a decimal comma, but '2.5' under `mw` on line 3",
        ),
        (
            "name;mitigated;qse_hsl;moc\nA;yes;4,5;[[0, 20], [1.200, 35]]\n",
            "the point in '1.200' under `moc`",
        ),
    ],
)
def test_a_mark_that_nothing_settles_is_refused(tmp_path, text, said):
    assert said in refusal(tmp_path, [unit()], text)


def test_a_point_between_tabs_is_decimal_with_a_note(tmp_path):
    run = run_of(tmp_path, [unit()], table("\t", "1.200"))
    assert written(run)["deployments"][0]["mw"] == 1.2
    assert noted(run, "If it marks thousands, write 1200.")


def test_curves_and_percentages_follow_the_table(tmp_path):
    facts = (
        "name;costs.commercial_operations_date;costs.gas_pct;costs.heat_rate;mitigated;moc\n"
        "A;2010-01-01;80,5%;10,125;yes;[[0, 20.125], [100, 35.5]]\n"
    )
    read = written(run_of(tmp_path, [unit()], facts))["resources"]["A"]
    assert (read["costs"]["gas_pct"], read["costs"]["heat_rate"]) == (80.5, [[0, 10.125]])
    assert read["moc"] == [[0, 20.125], [100, 35.5]]


@pytest.mark.parametrize("separator", ";\t,")
def test_one_day_of_a_report_settles_the_marks_of_the_others(tmp_path, separator):
    rows = [unit(HSL="1.200", Base_Point="50,125"), unit(stamp=TOMORROW, Base_Point="50,5")]
    first, second = all_runs(saved_all(tmp_path, as_csv(rows, delimiter=separator)))
    assert (first.case.resources["hsl"][0], first.case.gtbd_mw, second.case.gtbd_mw) == (1200, 50.125, 50.5)


def test_slashed_dates_in_a_european_table_get_a_note_unless_one_shows_the_order(tmp_path):
    text = "kind;mw;start\ners;4,5;08/12/2026 18:00\n"
    assert noted(run_of(tmp_path, [unit()], text), "08/12/2026 is August 12")
    assert not noted(run_of(tmp_path, [unit()], text + "vecl;4;07/25/2026 18:00\n"), "month first")


def test_na_is_a_blank_but_not_as_a_name(tmp_path):
    events = "kind,mw,start,recall,tie,eea_level\ners,5,NA,NA,NA,NA\nNA,NA,NA,NA,NA,2\n"
    facts = "name,rmr,qse_hsl\nNA,TRUE,NA\n"
    case = written(run_of(tmp_path, [unit("NA", unused="NA", flag="NA")], events, facts))
    assert (case["deployments"], case["eea_level"]) == ([{"kind": "ers", "mw": 5}], 2)
    assert (case["resources"]["NA"]["offer"], case["resources"]["NA"]["rmr"]) == ([[0, 10], [100, 30]], True)
    assert "`Base Point` is blank" in refusal(tmp_path, [unit(Base_Point="NA")])


SPARK = {"use_deprecated_int96_timestamps": True, "store_schema": False}
IN_UTC, IN_CENTRAL = datetime(2026, 8, 13, 0, 30, 21, tzinfo=UTC), datetime(2026, 8, 12, 19, 30, 21)


@pytest.mark.parametrize(
    ("stamp", "options", "said"),
    [
        (IN_UTC, SPARK, "It is read as UTC"),
        (IN_CENTRAL, {}, "it is read as Central time"),
        (IN_CENTRAL, SPARK | {"store_schema": True}, "it is read as Central time"),
        (IN_UTC, SPARK | {"store_schema": True}, ""),
        (IN_UTC, {}, ""),
        (STAMP, SPARK, ""),
    ],
)
def test_parquet_times_with_no_zone(tmp_path, stamp, options, said):
    pq.write_table(pa.Table.from_pylist([unit(stamp=stamp)]), tmp_path / "a.parquet", **options)
    run = read_run([tmp_path / "a.parquet"])
    assert run.time == IN_UTC
    assert noted(run, said) if said else not noted(run, "time zone")


def test_a_users_parquet_table_from_spark(tmp_path):
    events = pa.Table.from_pylist([{"kind": "ers", "mw": 5, "start": IN_UTC}])
    pq.write_table(events, tmp_path / "a.parquet", **SPARK)
    run = read_run([saved(tmp_path, "gen.csv", [unit()]), tmp_path / "a.parquet"])
    assert written(run)["deployments"] == [{"kind": "ers", "mw": 5, "start": "2026-08-12T19:30:21-05:00"}]
