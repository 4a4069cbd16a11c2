"""Whatever other tools can open is read, or is refused for what it is."""

import bz2
import gzip
import io
import lzma
import os
import struct
import tarfile

import pytest

from rdpa.common.errors import RdpaError
from rdpa.ercot.detect import is_report
from support.reports import as_csv, noted, read_run, refusal, saved, unit, zipped

REPORT, EVENTS = as_csv([unit()]).encode(), b"kind,mw\ners,5\n"
FILES = {"day/gen.csv": REPORT, "day/events.csv": EVENTS}
needs_links = pytest.mark.skipif(os.name == "nt", reason="making a link needs a privilege on Windows")


def tarred(files, mode="w", **options):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode=mode, **options) as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def overwritten(data, signature, offset, layout, *values):
    """A zip with some fields of its first entry changed, in the entry's own header or in the directory."""
    changed = bytearray(data)
    struct.pack_into(layout, changed, data.index(signature) + offset, *values)
    return bytes(changed)


OWN, LISTED = b"PK\x03\x04", b"PK\x01\x02"
PACKED = {
    "tar": tarred(FILES),
    "GNU tar": tarred(FILES, format=tarfile.GNU_FORMAT),
    "tar.gz from macOS": tarred(FILES | {"./day/._gen.csv": b"\0\5\x16\7"}, "w:gz"),
    "tar.bz2": tarred(FILES, "w:bz2"),
    "tar.xz": tarred(FILES, "w:xz"),
    "zip in a tar": tarred({"a.zip": zipped(FILES)}),
    "compressed files in a zip": zipped({"a.bz2": bz2.compress(REPORT), "b.xz": lzma.compress(EVENTS)}),
    "one part of a split zip": b"PK00" + zipped(FILES),
    "a stale directory": overwritten(zipped(FILES), LISTED, 16, "<III", 1, 20, 30),
    "a directory that says empty": overwritten(zipped(FILES), LISTED, 16, "<III", 0, 0, 0),
    "a stale header": overwritten(zipped(FILES), OWN, 14, "<III", 1, 20, 30),
    "a backslash in one name": zipped(FILES).replace(b"day/gen", b"day\\gen", 1),
}


@pytest.mark.parametrize("how", PACKED)
def test_an_archive_gives_its_tables(tmp_path, how):
    path = saved(tmp_path, "download", PACKED[how])
    case = read_run([path]).case
    assert is_report(path)
    assert (case.gtbd_mw, case.deployments["mw"].tolist()) == (50, [5])


@pytest.mark.parametrize(
    "content",
    [
        overwritten(overwritten(zipped(FILES), LISTED, 16, "<I", 1), OWN, 14, "<I", 2),
        tarred(FILES)[:2000],
        tarred(FILES, "w:gz")[:-40],
        tarred(FILES, "w:bz2")[:-40],
    ],
    ids=["neither checksum holds", "tar", "tar.gz", "tar.bz2"],
)
def test_real_damage_is_still_refused(tmp_path, content):
    assert "damaged or cut short" in refusal(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (overwritten(overwritten(zipped(FILES), LISTED, 10, "<H", 9), OWN, 8, "<H", 9), "Deflate64"),
        (b"7z\xbc\xaf\x27\x1c\n" + REPORT, "7-Zip"),
        (gzip.compress(b"Rar!\x1a\x07\n" + REPORT), "RAR"),
    ],
    ids=["Deflate64", "7-Zip", "RAR"],
)
def test_an_archive_that_we_cannot_open_is_not_called_damaged(tmp_path, content, name):
    said = refusal(tmp_path, content)
    assert name in said and "Unpack it" in said and "damaged" not in said


def test_such_an_archive_in_a_folder_is_named(tmp_path):
    saved(tmp_path, "gen.csv", REPORT), saved(tmp_path, "events.7z", b"7z\xbc\xaf\x27\x1c")
    assert noted(read_run([tmp_path]), "events.7z: rdpa cannot unpack a 7-Zip archive. Unpack it")


@needs_links
def test_linked_folders_are_read_once_and_loops_end(tmp_path):
    saved(tmp_path, "study/gen.csv", REPORT), saved(tmp_path, "team/events.csv", EVENTS)
    saved(tmp_path, "another_study.csv", "kind,mw\ners,900\n")
    for link, target in {"shared": "../team", "again": "../team", "self": ".", "up": ".."}.items():
        (tmp_path / "study" / link).symlink_to(target)
    for at in (None, "2026-08-12T19:30"):
        run = read_run([tmp_path / "study"], at)
        assert run.case.deployments["mw"].tolist() == [5]
        assert not noted(run, "repeats another")


@needs_links
@pytest.mark.parametrize("given", ["", "events.csv"])
def test_a_broken_link_is_refused(tmp_path, given):
    saved(tmp_path, "gen.csv", REPORT)
    (tmp_path / "events.csv").symlink_to("gone.csv")
    with pytest.raises(RdpaError, match=r"events\.csv: This is a broken link to gone\.csv"):
        read_run([tmp_path / given])
