"""`replay --from --to`, and the index that keeps it quick."""

import os
import shutil
import zipfile
from datetime import date

import pytest

import rdpa
from rdpa.common.day_range import read_days
from rdpa.common.wording import day_spans
from rdpa.tables import day_finder
from rdpa.tables.sources import TableFinder
from support.cli import rdpa_command
from support.reports import saved
from support.sampling import sampled
from support.study import csv_rows, fleet, outputs, published, replayed, write_runs

DAYS = (10, 11, 12, 14)
ADDERS = {f"2026-08-{day}T12:{minute:02}:10": day + minute / 10 for day in DAYS for minute in (0, 5)}


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RDPA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(day_finder, "_WORTH_SAVING_SECONDS", 0)
    return tmp_path / "cache"


@pytest.fixture
def folder(tmp_path):
    """A file of generators for each day, and one of adders for each run. No name gives a date."""
    folder = tmp_path / "ercot"
    (folder / "runs").mkdir(parents=True)
    for day in DAYS:
        saved(folder, f"gen{day}.csv", [fleet(time) for time in ADDERS if f"-{day}T" in time])
    for number, (time, adder) in enumerate(ADDERS.items()):
        saved(folder / "runs", f"{number}.csv", [published(time, adder)])
    return folder


@pytest.fixture
def opened(monkeypatch):
    names, in_file = [], TableFinder.in_file

    def noting(self, file):
        names.append(file.path.name)
        return in_file(self, file)

    monkeypatch.setattr(TableFinder, "in_file", noting)
    return names


def adders_on(files, first, last=None, out=None, **options):
    study = replayed(files, out or files[0].parent / "out", days=read_days(first, last or first), **options)
    return study.intervals["adder_energy"].to_list()


@pytest.mark.parametrize(
    ("flags", "days"),
    sampled(
        [
            (["--from", "2026-08-11", "--to", "8/12/2026"], [11, 12]),
            (["--from", "2026-08-12"], [12, 14]),
            (["--to", "2026-08-10"], [10]),
        ]
    ),
)
def test_both_ends_are_included_and_either_may_be_open(folder, tmp_path, flags, days):
    assert rdpa_command("replay", folder, *flags, "--out", tmp_path / "out").status == 0
    adders = [float(row["adder_energy"]) for row in csv_rows(tmp_path / "out" / "intervals.csv")]
    assert adders == [day + half for day in days for half in (0, 0.5)]


def test_a_day_is_cut_from_a_file_of_many(tmp_path):
    study = rdpa.replay(write_runs(tmp_path, ADDERS), out=tmp_path / "out", start=date(2026, 8, 14))
    assert study.intervals["adder_energy"].to_list() == [14, 14.5]


def test_the_second_time_opens_only_that_days_files_and_gives_the_same_outputs(folder, tmp_path, opened):
    assert adders_on([folder], "2026-08-11", out=tmp_path / "first") == [11, 11.5]
    assert len(opened) == len(set(opened)) == 12
    opened.clear()
    assert adders_on([folder], "2026-08-11", out=tmp_path / "second") == [11, 11.5]
    assert opened == ["gen11.csv", "2.csv", "3.csv"]
    assert outputs(tmp_path / "first") == outputs(tmp_path / "second")


def test_the_index_serves_another_spelling_of_the_folder_and_a_single_run(folder, opened, monkeypatch):
    adders_on([folder], "2026-08-11")
    opened.clear()
    monkeypatch.chdir(folder.parent)
    assert rdpa.run(rdpa.load_case("ercot", at="2026-08-14T12:05")).adders["energy"] == 14.5
    assert opened == ["gen14.csv", "6.csv", "7.csv"]


def test_a_file_of_another_day_that_is_rewritten_in_place_is_read_again(folder):
    adders_on([folder], "2026-08-11")
    (folder / "runs" / "2.csv").unlink()
    rewritten = folder / "runs" / "6.csv"
    before = rewritten.stat()
    saved(folder / "runs", "6.csv", [published("2026-08-11T12:00:10", 25.0)])
    os.utime(rewritten, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert rewritten.stat().st_size == before.st_size
    assert adders_on([folder], "2026-08-11") == [25, 11.5]


@pytest.mark.slow
def test_a_late_correction_and_a_table_without_times_count(folder, tmp_path):
    adders_on([folder], "2026-08-11")
    late = saved(tmp_path, "late.csv", [published("2026-08-11T12:00:10", 3)])
    with zipfile.ZipFile(folder / "cdr.00013221.0.20261001.120000000.correction.zip", "w") as archive:
        archive.write(late, "late.csv")
    (folder / "mine.csv").write_text("kind,mw\nvecl,200\n")
    for _ in range(2):
        assert adders_on([folder], "2026-08-11", rules="+nprr1238") == [3 + 2, 11.5 + 2]


def test_a_report_that_only_other_days_have_is_still_missed(folder, tmp_path):
    for name in ("2.csv", "3.csv"):
        (folder / "runs" / name).unlink()
    for _ in range(2):
        study = replayed([folder], tmp_path / "out", days=read_days("2026-08-11", "2026-08-11"))
        assert all("no NP6-323-CD" in text for text in study.intervals["incomplete"])


@pytest.mark.slow
def test_files_named_one_by_one_may_be_of_other_days(folder, tmp_path):
    files = sorted(folder.rglob("*.csv"))
    for workers in (2, 1):
        assert adders_on(files, "2026-08-12", out=tmp_path / "out", workers=workers) == [12, 12.5]


def test_skipped_files_are_all_counted_but_few_are_opened_again(folder, tmp_path, opened):
    for number in range(30):
        (folder / f"twin{number:02}.xml").write_text("<a/>")
    for _ in range(2):
        opened.clear()
        study = replayed([folder], tmp_path / "out", days=read_days("2026-08-11", "2026-08-11"))
        assert any("twin04.xml and 25 more" in each for each in study.to_dict()["warnings"])
    assert len(opened) == 3 + 20


def test_a_damaged_file_is_refused_and_the_work_before_it_is_kept(folder, opened):
    (folder / "z.zip").write_bytes(b"PK\x03\x04 cut short")
    with pytest.raises(rdpa.RdpaError, match=r"z\.zip.*damaged"):
        adders_on([folder], "2026-08-11")
    (folder / "z.zip").unlink()
    opened.clear()
    assert adders_on([folder], "2026-08-11") == [11, 11.5] and len(opened) == 3


@pytest.mark.parametrize("fault", sampled(["cut", "no room"]))
def test_an_index_that_is_damaged_or_cannot_be_saved_costs_only_time(folder, cache, fault):
    adders_on([folder], "2026-08-11")
    (index,) = cache.iterdir()
    index.write_bytes(index.read_bytes()[:-9])
    if fault == "no room":
        shutil.rmtree(cache)
        cache.write_text("a file, where the folder should be")
    assert adders_on([folder], "2026-08-12") == [12, 12.5]


def test_nothing_is_written_among_the_inputs(folder):
    before = sorted(folder.rglob("*"))
    adders_on([folder], "2026-08-11")
    assert sorted(folder.rglob("*")) == before


@pytest.mark.slow
def test_days_that_were_asked_for_and_have_no_runs_are_named(folder, tmp_path):
    study = replayed([folder], tmp_path / "out", days=read_days("2026-08-08", "2026-08-15"))
    missing = "2026-08-08 to 2026-08-09, 2026-08-13, 2026-08-15"
    assert f"These days have no runs, so they have no rows: {missing}." in study.to_dict()["warnings"]


def test_a_range_with_no_runs_is_refused_with_the_days_that_there_are(folder, tmp_path):
    ran = rdpa_command("replay", folder, "--from", "2026-09-01", "--out", tmp_path / "out")
    assert ran.status == 2 and "2026-08-10 to 2026-08-12, 2026-08-14" in " ".join(ran.err.split())
    assert not (tmp_path / "out").exists()


def test_a_time_on_a_day_with_no_runs_is_refused_with_the_nearest(folder):
    with pytest.raises(rdpa.RdpaError, match=r"2026-08-12T12:05:10-05:00, 2026-08-14T12:00:10"):
        rdpa.load_case(folder, at="2026-08-13T12:02")


def test_spans_of_days_cross_a_month():
    assert day_spans([date(2026, 1, 31), date(2026, 2, 1)]) == "2026-01-31 to 2026-02-01"
