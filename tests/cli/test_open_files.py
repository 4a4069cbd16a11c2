"""An output that is open in Excel, which Windows will neither write, move, replace nor remove."""

import builtins
import errno
import io
import os
from pathlib import Path

import pytest

from rdpa.common.files import write_atomically
from support.cli import rdpa_command
from support.sampling import sampled, slow
from support.study import outputs, write_runs
from support.written_cases import refusal

ADVICE = "It may be open in Excel or another program. Close it"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def denial(winerror, *paths):
    error = PermissionError(errno.EACCES, "Access is denied", paths[0], None, *paths[1:])
    error.winerror = winerror
    return error


def hold_open(patch, file, readable=True):
    """Each call fails as it does on Windows, where `open` gives no Windows code."""
    held, real_open, real_unlink = os.path.realpath(file), open, os.unlink

    def is_held(path):
        return not isinstance(path, int) and os.path.realpath(path) == held

    def opening(path, mode="r", *args, **named):
        if is_held(path) and (set(mode) & set("wa+") or not readable):
            raise denial(None, str(path))
        return real_open(path, mode, *args, **named)

    def unlink(path, **named):
        if is_held(path) and not named:
            raise denial(32, str(path))
        real_unlink(path, **named)

    def move(source, target, real=os.replace):
        if is_held(source) or is_held(target):
            raise denial(32 if is_held(source) else 5, str(source), str(target))
        real(source, target)

    for module, name, stand_in in (
        (builtins, "open", opening),
        (io, "open", opening),
        (os, "unlink", unlink),
        (os, "rename", move),
        (os, "replace", move),
    ):
        patch.setattr(module, name, stand_in)


def all_files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("readable", sampled([True, False]), ids=["shared", "exclusive"])
@pytest.mark.parametrize(
    ("command", "written"),
    [
        ("explain example:two-units --html a.html", "a.html"),
        ("compare example:two-units rtc-b nprr1311 --html a.html", "a.html"),
        ("sweep example:two-units --vary time=0h:1h:1h --html a.html", "a.html"),
        slow("review nprr1105 --html a.html", "a.html"),
        ("run example:two-units --write-lp lps", "lps/*.lp"),
        ("graph rtc-b --out a.svg", "a.svg"),
        slow("diff rtc-b nprr1311 --witness", "witness.yaml"),
        ("generate demo --resources 20 --runs 2", "demo/*Gen_Resource*.csv"),
    ],
)
def test_a_command_names_the_open_file_and_changes_nothing(monkeypatch, command, written, readable):
    assert rdpa_command(*command.split()).status == 0
    before, file = all_files(), min(Path().glob(written))
    with monkeypatch.context() as patch:
        hold_open(patch, file, readable)
        ran = rdpa_command(*command.split())
    assert ran.status == 2 and f"error: {file}: " in ran.err and ADVICE in ran.err
    assert all_files() == before


@pytest.fixture
def second_replay():
    """The arguments of a replay that would change every output of the one in `out`."""
    files = write_runs(Path("data"), {"2026-08-12T12:00": 5})
    assert rdpa_command("replay", *files, "--out", "out").status == 0
    Path("out/settlement_point_prices.csv").write_text("from an earlier replay")
    Path("out/notes.txt").write_text("the user's own")
    return "replay", *files, "--out", "out", "--rules", "rtc-b"


@pytest.mark.parametrize(
    "name", ["intervals.csv", "report.html", "manifest.json", "settlement_point_prices.csv"]
)
@pytest.mark.slow
def test_a_replay_keeps_all_its_last_outputs_until_the_file_is_closed(monkeypatch, second_replay, name):
    before = outputs("out")
    with monkeypatch.context() as patch:
        hold_open(patch, Path("out", name), readable=name != "manifest.json")
        ran = rdpa_command(*second_replay)
    assert ran.status == 2 and f"error: {Path('out', name)}: " in ran.err and ADVICE in ran.err
    assert outputs("out") == before
    assert rdpa_command(*second_replay).status == 0
    assert set(before) - set(outputs("out")) == {"settlement_point_prices.csv"}
    assert b"rtc-b" in outputs("out")["intervals.csv"] and not Path("out/.rdpa-replay/replaced").exists()


@pytest.mark.parametrize(("trouble", "status"), [(denial(32, "any"), 2), (KeyboardInterrupt(), 130)])
@pytest.mark.slow
def test_a_replay_stopped_at_its_last_move_puts_everything_back(monkeypatch, second_replay, trouble, status):
    def replace(source, target, real=os.replace):
        if Path(target) == Path("out/manifest.json"):
            raise trouble
        real(source, target)

    before = outputs("out")
    monkeypatch.setattr(os, "replace", replace)
    assert rdpa_command(*second_replay).status == status and outputs("out") == before


@pytest.mark.slow
def test_a_folder_under_an_outputs_name_is_not_removed(second_replay):
    os.unlink("out/report.html")
    write_atomically("out/report.html/mine.txt", "mine")
    before, ran = outputs("out"), rdpa_command(*second_replay)
    assert ran.status == 2 and outputs("out") == before and Path("out/report.html/mine.txt").exists()


def make_read_only(patch, folder):
    """A mode would not stop root, and on Windows `os.access` does not see a folder's permissions."""
    closed, real_open = Path(folder).resolve(), open

    def is_inside(path):
        return Path(path).resolve().parent == closed

    def opening(path, mode="r", *args, **named):
        if "w" in mode and is_inside(path):
            raise denial(None, str(path))
        return real_open(path, mode, *args, **named)

    def replace(source, target, real=os.replace):
        if is_inside(source) or is_inside(target):
            raise denial(5, str(source), str(target))
        real(source, target)

    patch.setattr(builtins, "open", opening)
    patch.setattr(os, "replace", replace)


@pytest.mark.parametrize("name", ["old.csv", "new.csv"])
def test_a_read_only_folder_is_not_blamed_on_excel(monkeypatch, name):
    Path("old.csv").write_text("old")
    make_read_only(monkeypatch, ".")
    message = str(refusal(write_atomically, name, "new"))
    assert "Access is denied" in message and "a place that you may write to" in message


@pytest.mark.parametrize("emptied", [False, True])
@pytest.mark.slow
def test_nor_is_a_replays_read_only_folder(monkeypatch, second_replay, emptied):
    for name in outputs("out") if emptied else ():
        Path("out", name).unlink()
    before = outputs("out")
    make_read_only(monkeypatch, "out")
    ran = rdpa_command(*second_replay)
    assert ran.status == 2 and "a place that you may write to" in ran.err and outputs("out") == before
