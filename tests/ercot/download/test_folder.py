"""What happens to the files that are already in the folder."""

import json
import os
import shutil
import tracemalloc
from pathlib import Path

import pytest

from rdpa.ercot.download import folder
from support.fetching import OUT, disclosure, fetch, fetch_json, holds_just, hourly, path_of, sign_out, tree
from support.reports import saved, zipped

RECORD = OUT / ".rdpa-fetch/saved/NP3-965-ER.json"


@pytest.fixture
def whole(ercot):
    """The folder after one fetch."""
    ercot.documents = [disclosure(), *hourly()]
    assert fetch().status == 0
    ercot.log.clear()
    return tree()


def test_a_damaged_or_deleted_file_is_fetched_again(ercot, whole):
    deleted, cut, changed = map(path_of, ercot.documents[:3])
    shutil.rmtree(deleted.parent)
    cut.write_bytes(b"")
    changed.write_bytes(changed.read_bytes()[:45] + b"?" * 5 + changed.read_bytes()[50:])
    assert fetch().status == 0 and tree() == whole
    assert set(ercot.sent) == set(ercot.documents[:3])


def test_a_damaged_file_that_is_no_longer_listed_is_reported(ercot, whole, monkeypatch):
    path_of(ercot.documents[1]).write_bytes(b"PK")
    sign_out(monkeypatch)
    assert "ERCOT no longer lists it" in fetch_json(status=1)["failures"][0]


def test_the_users_own_version_of_a_file_is_left(ercot, whole):
    path_of(ercot.documents[0]).write_bytes(zipped({"edited.csv": "1,2\n"}))
    for name in ("notes.txt", "NP3-965-ER/.mine.partial", "NP3-965-ER/old.zip"):
        saved(OUT, name, "mine")
    before = tree()
    assert fetch().status == 0 and tree() == before and not ercot.sent


def test_a_file_of_the_users_under_our_name_is_never_replaced(ercot, whole):
    path = path_of(ercot.documents[0])
    shutil.rmtree(OUT)
    saved(Path(), path, "mine")
    assert "move that away" in fetch_json(status=1)["failures"][0]
    assert path.read_text() == "mine" and set(ercot.sent) == set(ercot.documents[1:])


def test_a_file_that_appears_during_the_download_is_never_replaced(ercot, whole):
    path = path_of(ercot.documents[0])
    shutil.rmtree(OUT)
    ercot.mishap("file", lambda request, usual: saved(Path(), path, "mine") and usual)
    assert fetch().status == 1 and path.read_text() == "mine"


@pytest.mark.parametrize(
    "text", ["", "[]", '{"format": 1, "files": {"../a": ["api", 1, "a", "2026-10-11", ""]}}']
)
def test_a_damaged_record_is_noted_and_costs_no_download(ercot, whole, text):
    RECORD.write_text(text)
    ran = fetch()
    assert ran.status == 0 and "is damaged" in ran.words and not ercot.sent


def test_a_record_of_a_later_format_is_refused(whole):
    assert json.loads(RECORD.read_text())["format"] == 1
    RECORD.write_text('{"format": 2}')
    ran = fetch()
    assert ran.status == 2 and "Upgrade rdpa" in ran.err


def test_a_stop_between_the_record_and_the_files_is_made_good(ercot, whole, monkeypatch):
    def replace_until_the_fifth_adder(source, target, real=os.replace):
        if len(list(OUT.glob("NP6-323-CD/*/*.zip"))) == 4:
            raise KeyboardInterrupt
        real(source, target)

    shutil.rmtree(OUT)
    with monkeypatch.context() as patch:
        patch.setattr(folder.os, "replace", replace_until_the_fifth_adder)
        stopped = fetch()
    assert stopped.status == 130 and "run the same command" in stopped.err
    assert fetch_json()["downloaded"] == 20 and tree() == whole


def test_a_dry_run_downloads_and_writes_nothing(ercot):
    ercot.documents = [disclosure(), *hourly()]
    data = fetch_json("--dry-run")
    assert (data["planned"], data["downloaded"]) == (25, 0) and not ercot.sent and not OUT.exists()
    assert fetch().status == 0
    path_of(ercot.documents[0]).write_bytes(b"damaged")
    before = tree()
    assert (
        "would download 1 file to reports. 24 already there" in fetch("--dry-run").words and tree() == before
    )


def test_a_file_in_place_of_the_folder_is_refused(ercot):
    OUT.write_text("mine")
    ran = fetch()
    assert ran.status == 2 and "not a folder" in ran.err and ercot.log == []


@pytest.mark.slow
def test_a_large_file_is_not_held_in_memory(ercot):
    assert fetch().status == 0  # so that imports are not counted
    ercot.documents = [disclosure(members={"large.csv": os.urandom(16 << 20)})]
    tracemalloc.start()
    try:
        status, (_, peak) = fetch().status, tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert status == 0 and peak < 8 << 20 and holds_just(ercot.documents)
