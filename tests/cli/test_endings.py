"""The command ends cleanly whatever happens to its output."""

import errno
import os
import subprocess
import sys

import pytest

import rdpa
from rdpa.cli.app import app
from support.cli import rdpa_command
from support.sampling import sampled

COMMANDS = [command.name for command in app.registered_commands]
PAGE = ["explain", "example:two-units", "--html"]


def spawn(*args, environment=(), **streams):
    command, environment = [sys.executable, "-m", "rdpa", *args], {**os.environ, **dict(environment)}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.run(command, env=environment, check=False, **streams)


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as another error")
@pytest.mark.parametrize("args", [["list"], ["list", "--format", "json"], ["show", "nprr1311"]], ids=" ".join)
@pytest.mark.slow
def test_a_closed_pipe_ends_in_silence(args):
    reader, writer = os.pipe()
    os.close(reader)
    done = spawn(*args, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="There is no /dev/full")
@pytest.mark.slow
def test_standard_output_on_a_full_disk_is_one_message():
    with open("/dev/full", "w") as full:
        done = spawn("list", stdout=full)
    assert (done.returncode, done.stderr) == (2, b"error: The output: No space left on device.\n")


@pytest.mark.parametrize(
    ("trouble", "status"),
    sampled(
        [
            (OSError(errno.ENOSPC, "No space left on device"), 2),
            (OSError(errno.EROFS, "Read-only file system"), 2),
            (KeyboardInterrupt(), 130),
        ]
    ),
    ids=["full disk", "read-only", "Ctrl-C"],
)
def test_a_write_that_stops_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, trouble, status):
    def stop(_):
        raise trouble

    page = tmp_path / "page.html"
    assert rdpa_command("explain", "example:load-shed", "--html", page).status == 0
    earlier = page.read_bytes()
    monkeypatch.setattr(os, "fsync", stop)
    ran = rdpa_command(*PAGE, page)
    assert (ran.status, list(tmp_path.iterdir()), page.read_bytes()) == (status, [page], earlier)
    assert getattr(trouble, "strerror", "") in ran.err


@pytest.mark.parametrize("encoding", ["cp437", "cp1252", "ascii"])
@pytest.mark.slow
def test_redirected_output_is_utf8_whatever_the_code_page(tmp_path, encoding):
    case = tmp_path / "case.yaml"
    case.write_text(
        "format: 1\ntime: 2026-08-12T19:30\ngtbd_mw: 5\n"
        "resources: [{name: Ünit→東, hsl: 9, lsl: 0, output: 5, offer: [[0, 31]]}]",
        encoding="utf-8",
    )
    done = spawn("explain", str(case), environment={"PYTHONIOENCODING": encoding})
    assert (done.returncode, done.stderr) == (0, b"")
    assert "31.00" in done.stdout.decode() and "Ünit→東" in done.stdout.decode()


def test_no_color_is_honoured(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert "\x1b[3" in rdpa_command("diff", "rtc-b", "nprr1311").out
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b[3" not in rdpa_command("diff", "rtc-b", "nprr1311").out


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_an_example_in_its_help(command):
    assert f"rdpa {command}" in rdpa_command(command, "--help").out.partition("Example")[2]


def test_version_and_completion():
    assert rdpa_command("--version").out == f"rdpa {rdpa.__version__}\n"
    asked = {"_RDPA_COMPLETE": "complete_bash", "COMP_WORDS": "rdpa comp", "COMP_CWORD": "1"}
    assert spawn(environment=asked).stdout.split() == [b"compare"]
