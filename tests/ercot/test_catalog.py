"""Many days of files, a day at a time."""

import csv
import pickle
from datetime import date

import polars as pl
import pytest

from rdpa.common.times import parse_time
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reports.lmps import read_lmps
from rdpa.ercot.reports.quarter_adders import read_quarter_adders
from rdpa.ercot.runs import FailedRun, Run, read_day
from support.reports import (
    LATER,
    STAMP,
    adders,
    all_runs,
    as_csv,
    refusal,
    run_of,
    saved,
    saved_all,
    unit,
    zipped,
)

DAYS = [date(2026, 8, day) for day in (11, 12, 13)]


def units(changed=50):
    return [
        unit(name, stamp=f"08/{day}/2026 {clock}", Base_Point=changed if day == 12 else day)
        for day in (11, 12, 13)
        for clock in ("00:00:20", "23:55:20")
        for name in "ABC"
    ]


def digests(*sources):
    found = Catalog(sources)
    return [found.day(day).digest for day in found.days]


@pytest.mark.parametrize("block_bytes", [200, 1 << 20])
@pytest.mark.parametrize("by_name", [False, True])
@pytest.mark.parametrize("kind", ["csv", "zip", "parquet", "frame"])
def test_a_pickled_task_reads_its_own_day_of_a_longer_file(tmp_path, monkeypatch, kind, by_name, block_bytes):
    for module in ("files.text", "pieces"):
        monkeypatch.setattr(f"rdpa.tables.{module}.BLOCK_BYTES", block_bytes)
    monkeypatch.chdir(tmp_path)
    rows = sorted(units(), key=lambda row: by_name and row["Resource Name"])
    frame = pl.read_csv(saved(".", "csv", rows))
    frame.write_parquet("parquet")
    saved(".", "zip", zipped({"a.csv": rows}))
    found = Catalog([frame if kind == "frame" else kind])
    monkeypatch.chdir(tmp_path.parent)
    assert found.days == DAYS
    for day, each in zip(DAYS, (11, 50, 13), strict=True):
        runs = list(read_day(pickle.loads(pickle.dumps(found.day(day)))))
        expected = [(f"{day} {clock}-05:00", 3 * each) for clock in ("00:00:20", "23:55:20")]
        assert [(str(run.time), run.case.gtbd_mw) for run in runs] == expected


def test_a_digest_follows_the_days_content_alone(tmp_path):
    before = digests(saved(tmp_path, "a.csv", units()))
    assert len(set(before)) == 3
    assert digests(saved(tmp_path, "b.zip", zipped({"x.csv": units()})), tmp_path / "a.csv") == before
    assert digests(*saved_all(tmp_path, units()[6:], units()[:6])) == before

    def changed(*contents):
        return [old != new for old, new in zip(before, digests(*saved_all(tmp_path, *contents)), strict=True)]

    assert changed(units(51)) == [False, True, False]
    assert changed(units(), [adders("08/11/2026 00:00:20")]) == [True, False, False]
    assert changed(units(), "kind,mw,start\ners,5,2026-08-13\n") == [False, False, True]
    assert changed(units(), "name,rmr\nA,yes\n") == [True, True, True]


def test_one_bad_run_fails_and_the_rest_go_on(tmp_path):
    rows = units()
    rows[7]["HDL"] = "oops"
    runs = all_runs(saved_all(tmp_path, rows))
    assert [type(run) for run in runs] == [Run, Run, FailedRun, Run, Run, Run]
    assert runs[2].time == parse_time("2026-08-12T00:00:20")
    assert "file1.csv:9: `HDL`: 'oops'" in str(runs[2].error)


@pytest.mark.parametrize("cut", [b'"7', b'"7"",', b'"7",', b"7,"])
def test_a_row_cut_short_fails_only_its_run(tmp_path, cut):
    lines = as_csv(units(), quoting=csv.QUOTE_ALL).encode().split(b"\n")
    lines[8] = lines[8].partition(b'"CCGT90"')[0] + cut
    runs = all_runs(saved_all(tmp_path, b"\n".join(lines)))
    assert [type(run) for run in runs] == [Run, Run, FailedRun, Run, Run, Run]
    assert "file1.csv:9: " in str(runs[2].error)


def test_a_supplement_mends_a_bad_run(tmp_path):
    bad, good = [unit(HDL="oops")], [unit()]
    for first, second, kind in ((bad, good, Run), (good, bad, FailedRun)):
        files = saved(tmp_path, "a.csv", first), saved(tmp_path, "supplemental.csv", second)
        assert [type(run) for run in all_runs(files)] == [kind]


def test_a_file_that_vanishes_fails_its_runs(tmp_path):
    day_files = Catalog(files := saved_all(tmp_path, units())).day(DAYS[0])
    files[0].unlink()
    assert ["cannot be read" in str(run.error) for run in read_day(day_files)] == [True, True]


def test_inputs_are_listed_and_gaps_named(tmp_path):
    found = Catalog(saved_all(tmp_path, units(), [adders("08/11/2026 00:00:20")]))
    assert [each.report[:10] for each in found.inputs] == ["60d_SCED_G", "NP6-323-CD"]
    assert ["missing for 2026-08-12, 2026-08-13. Get" in note.text for note in found.warnings] == [True]


def test_quarter_hour_adders_and_lmps(tmp_path):
    quarters = "DeliveryDate,DeliveryHour,DeliveryInterval,RTRDPA,RTRDPRU,DSTFlag\n08/12/2026,20,3,1.5,2,N\n"
    lmps = f"SCEDTimestamp,RepeatedHourFlag,SettlementPoint,LMP\n{STAMP},N,HB_WEST,-4.5\n"
    day_files = Catalog(saved_all(tmp_path, [unit()], quarters, lmps)).day(DAYS[1])
    start = parse_time("2026-08-12T19:30").timestamp()
    assert read_quarter_adders(day_files)[0].to_dicts() == [{"time": start, "energy": 1.5, "regup": 2}]
    assert read_lmps(day_files)[0].rows() == [(start + 21, "HB_WEST", -4.5)]


def test_at_picks_a_run_by_its_stamp_or_minute(tmp_path):
    rows = [unit(), unit(stamp=LATER, Base_Point=60)]
    for at in ("2026-08-12T19:35:18", "2026-08-12T19:35", "2026-08-13T00:35:18Z"):
        assert run_of(tmp_path, rows, at=at).case.gtbd_mw == 60
    both = "2026-08-12T19:30:21-05:00, 2026-08-12T19:35:18-05:00."
    assert f"hold 2 SCED runs: {both} Pick one with --at" in refusal(tmp_path, rows)
    assert f"nearest: {both}" in refusal(tmp_path, rows, at="2026-08-12T19:33")
