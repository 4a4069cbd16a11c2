import errno
import os

import pytest

from rdpa.common.files import write_atomically
from support.written_cases import refusal


def test_a_file_and_its_folder_are_made(tmp_path):
    write_atomically(tmp_path / "new" / "a.txt", "é\n")
    assert [path.read_bytes() for path in (tmp_path / "new").iterdir()] == [b"\xc3\xa9\n"]


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    (tmp_path / "a.txt").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    if isinstance(failure, OSError):
        assert "No space left" in refusal(write_atomically, tmp_path / "a.txt", "new").cause
    else:
        with pytest.raises(KeyboardInterrupt):
            write_atomically(tmp_path / "a.txt", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", [".", "file/a.txt", "a\0b"])
def test_a_place_that_cannot_hold_a_file_is_refused(tmp_path, name):
    (tmp_path / "file").touch()
    assert "cannot be written" in refusal(write_atomically, tmp_path / name, "x").cause


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (tmp_path / "a.txt").write_text("old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # a mode would not stop root
    assert "read-only" in refusal(write_atomically, tmp_path / "a.txt", "new").cause
    assert (tmp_path / "a.txt").read_text() == "old"


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such links and modes")
def test_a_link_and_a_private_mode_survive(tmp_path):
    (tmp_path / "real").touch(mode=0o600)
    (tmp_path / "link").symlink_to("real")
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600
