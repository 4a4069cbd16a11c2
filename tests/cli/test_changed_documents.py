"""We overwrite our own untouched files, and nothing that anyone has changed."""

import shutil
import zipfile
from pathlib import Path

import docx
import highspy
import openpyxl
import pytest

from rdpa.views.kit.blocks import Document
from rdpa.views.kit.office import refuse_unless_ours, write_package
from rdpa.views.kit.word import to_word
from support.cli import ROOT, rdpa_command
from support.declared import write_rules
from support.study import outputs, write_runs
from support.written_cases import refusal

UNSEALED = ROOT / "tests" / "compatibility" / "unsealed"
COMPARE = "compare example:two-units rtc-b nprr1311 --xlsx a.xlsx"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def type_at_the_start(path):
    path.write_bytes(b" " + path.read_bytes())


def type_at_the_end(path):
    path.write_bytes(path.read_bytes() + b"Mine\n")


def save_with_a_library(path):
    if path.suffix == ".xlsx":
        document = openpyxl.load_workbook(path)
        document.create_sheet("Mine")
    else:
        document = docx.Document(path)
        document.add_paragraph("Mine")
    document.save(path)


def add_with_a_zip_tool(path):
    with zipfile.ZipFile(path, "a") as package:
        package.writestr(zipfile.ZipInfo("mine.xml", (2030, 1, 1, 0, 0, 1)), "<mine/>")


def repack_with_the_same_dates(path):
    with zipfile.ZipFile(path) as package:
        parts = {part: package.read(part) for part in package.infolist()}
    with zipfile.ZipFile(path, "w") as package:
        for part, content in parts.items():
            package.writestr(part, content.replace(b"Energy", b"Mine"))


def assert_is_kept(command, path):
    changed, ran = path.read_bytes(), rdpa_command(*command)
    assert ran.status == 2 and f"error: {path}: " in ran.err and path.read_bytes() == changed


@pytest.mark.parametrize(
    ("command", "written", "change"),
    [
        ("graph rtc-b --focus voll --out a.svg", "a.svg", type_at_the_end),
        ("graph rtc-b --focus voll --out a.mmd", "a.mmd", type_at_the_start),
        ("graph rtc-b --focus voll --out a.dot", "a.dot", type_at_the_end),
        ("run example:two-units --write-lp lps", "lps/*.lp", type_at_the_start),
        ("generate demo --resources 20 --runs 2", "demo/*deployments*", type_at_the_end),
        pytest.param(
            "run example:two-units --html a.html", "a.html", type_at_the_end, marks=pytest.mark.slow
        ),
        (COMPARE, "a.xlsx", save_with_a_library),
        (COMPARE, "a.xlsx", add_with_a_zip_tool),
        (COMPARE, "a.xlsx", repack_with_the_same_dates),
        pytest.param("review mine.yaml --docx a.docx", "a.docx", save_with_a_library, marks=pytest.mark.slow),
    ],
)
def test_a_command_runs_again_until_its_file_is_changed(command, written, change):
    write_rules(Path(), outputs={"x": "1"})
    assert [rdpa_command(*command.split()).status for _ in range(2)] == [0, 0]
    change(path := min(Path().glob(written)))
    assert_is_kept(command.split(), path)


def test_another_drawing_replaces_an_untouched_one():
    for focus in ("voll", "energy_price"):
        assert rdpa_command("graph", "rtc-b", "--focus", focus, "--out", "a.dot").status == 0
    assert '"energy_price"' in Path("a.dot").read_text()


def test_a_drawing_with_no_seal_is_ours_if_it_is_the_same_text():
    command = "graph", "rtc-b", "--focus", "voll"
    Path("a.mmd").write_bytes(rdpa_command(*command).out.encode())
    assert rdpa_command(*command, "--out", "a.mmd").status == 0


def test_a_solver_reads_a_sealed_lp():
    assert rdpa_command("run", "example:two-units", "--write-lp", "lps").status == 0
    assert highspy.Highs().readModel(str(min(Path("lps").iterdir()))) == highspy.HighsStatus.kOk


def test_a_sealed_word_file_is_known_even_if_repacked_with_the_same_dates():
    Path("plain.zip").write_bytes(to_word(Document("review", "Title", ["Energy"])))
    with open("plain.zip", "rb") as package:
        write_package("a.docx", package)
    refuse_unless_ours("a.docx")
    repack_with_the_same_dates(Path("a.docx"))
    assert "edited" in str(refusal(refuse_unless_ours, "a.docx"))


@pytest.mark.parametrize("change", [save_with_a_library, add_with_a_zip_tool])
@pytest.mark.parametrize("name", ["compare.xlsx", "review.docx"])
def test_a_file_from_before_seals_is_ours_until_it_is_changed(name, change):
    refuse_unless_ours(shutil.copy(UNSEALED / name, name))
    change(Path(name))
    assert "edited" in str(refusal(refuse_unless_ours, name))


@pytest.fixture
def replay_again():
    command = "replay", *write_runs(Path("data"), {"2026-08-12T12:00": 5}), "--out", "out"
    assert rdpa_command(*command).status == 0
    return *command, "--rules", "rtc-b"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["report.html", "intervals.csv"])
def test_a_replay_stops_at_a_changed_file_and_goes_on_once_it_is_renamed(replay_again, name):
    type_at_the_end(path := Path("out", name))
    before = outputs("out")
    assert_is_kept(replay_again, path)
    assert outputs("out") == before
    path.rename("out/mine")
    assert rdpa_command(*replay_again).status == 0 and outputs("out")["mine"] == before[name]


@pytest.mark.slow
def test_a_replay_with_no_record_keeps_copies_of_what_it_replaces_and_says_so_once(replay_again):
    Path("out/.rdpa-replay/written").unlink()
    type_at_the_end(Path("out/report.html"))
    changed = Path("out/report.html").read_bytes()
    assert ".rdpa-kept" in rdpa_command(*replay_again).words
    assert [path.read_bytes() for path in Path("out/.rdpa-kept").glob("report-*.html")] == [changed]
    assert ".rdpa-kept" not in rdpa_command(*replay_again).words
