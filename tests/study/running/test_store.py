import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from importlib import import_module

import pytest

import rdpa
from rdpa.study import replay
from rdpa.study.running.store import open_store
from support.cli import rdpa_command
from support.fleet import write_draft
from support.inputs import rules_file
from support.sampling import sampled
from support.study import outputs, replayed, some_days, stored_days, voll_of, write_runs

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
RULES = ["nprr1311", "rtc-b"]

# Forks a replay for each number, which dies by SIGKILL just before it renames that many files into place.
KILLER = """
import os, signal, sys
import rdpa, rdpa.api.pricing, rdpa.views.study.files, rdpa.study.replay
data, folder, *points = sys.argv[1:]
rdpa.ruleset("nprr1311")
for point in points:
    if not (child := os.fork()):
        renames, rename = iter(range(int(point) - 1)), os.replace
        os.replace = lambda *paths: os.kill(os.getpid(), 9) if next(renames, None) is None else rename(*paths)
        rdpa.replay(data, ["nprr1311", "rtc-b"], f"{folder}/{point}")
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
"""


@pytest.fixture
def data(tmp_path):
    write_runs(tmp_path / "data", some_days())
    return tmp_path / "data"


@pytest.fixture
def priced(monkeypatch):
    """Each day and SPEC that is priced."""
    seen, price_day = [], replay.price_day

    def watched(job, on_run):
        seen.extend((job.day_files.day.day, each.name) for each in job.all_rules)
        return price_day(job, on_run)

    monkeypatch.setattr(replay, "price_day", watched)
    return seen


@posix_only
@pytest.mark.slow
def test_a_replay_killed_at_several_points_resumes_to_the_same_bytes(tmp_path, data):
    # Six files of stored days come first, then eight outputs, the manifest last.
    days_done_at = {1: 0, 4: 1, 11: 3}
    killer = [sys.executable, "-c", KILLER, data, tmp_path, *map(str, days_done_at)]
    statuses = subprocess.run(killer, capture_output=True, text=True, check=True).stdout.split()
    assert statuses == [str(-signal.SIGKILL)] * len(days_done_at)
    rdpa.replay(data, RULES, tmp_path / "alone")
    for point, days_done in days_done_at.items():
        out = tmp_path / str(point)
        assert not (out / "manifest.json").exists()
        assert rdpa.replay(data, RULES, out).days_reused == days_done
        assert outputs(out) == outputs(tmp_path / "alone")
        assert not [*out.rglob("*.partial"), *out.rglob("staging")]


@pytest.mark.slow
def test_only_what_changed_is_redone(tmp_path, data, priced):
    out, days = tmp_path / "out", some_days()
    replayed([data], out)
    priced.clear()
    shutil.move(data, data := tmp_path / "moved")
    assert replayed([data], out).days_reused == 3 and not priced

    days[list(days)[7]] = 9
    write_runs(data, days)
    assert replayed([data], out).intervals["adder_energy"].to_list() == list(days.values())
    assert priced == [(11, "in-force")]

    priced.clear()
    replayed([data], out, [None, "rtc-b"])
    assert priced == [(10, "rtc-b"), (11, "rtc-b"), (12, "rtc-b")]


@pytest.mark.slow
def test_other_rules_overrides_solvers_or_versions_are_never_served_stored_results(tmp_path, monkeypatch):
    files, out = write_runs(tmp_path, {"2026-08-12T12:00": 5}), tmp_path / "out"
    for voll in (71, 72):
        assert (
            replayed(files, out, write_draft(tmp_path, voll_of(voll))).intervals["adder_energy"][0]
            == voll - 70
        )
    assert replayed(files, out, parameters={"voll": 73}).intervals["adder_energy"][0] == 3
    assert replayed(files, out).intervals["adder_energy"][0] == 5
    assert replayed(files, out, solver="highs").days_reused == 0
    monkeypatch.setattr("rdpa.study.running.plan.VERSION", "99")
    assert replayed(files, out).days_reused == 0


@pytest.mark.slow
def test_days_and_rules_that_are_no_longer_asked_for_leave_the_outputs(tmp_path, data):
    replayed([data], tmp_path / "out", RULES)
    write_runs(data, some_days(2))
    replayed([data], tmp_path / "fresh", "rtc-b")
    assert replayed([data], tmp_path / "out", "rtc-b").days_reused == 2
    assert outputs(tmp_path / "out") == outputs(tmp_path / "fresh")


@pytest.mark.slow
def test_a_damaged_day_is_redone(tmp_path, data, priced):
    replayed([data], out := tmp_path / "out")
    before, (flipped, emptied, _) = outputs(out), stored_days(out)
    flipped.write_bytes(flipped.read_bytes()[:200] + b"x" + flipped.read_bytes()[201:])
    emptied.write_bytes(b"")
    assert replayed([data], out).days_reused == 1 and outputs(out) == before


@pytest.mark.slow
def test_a_failed_run_names_the_file_as_it_is_now(tmp_path):
    days = some_days(1)
    write_runs(tmp_path / "old", days, broken=list(days)[:1])
    replayed([tmp_path / "old"], tmp_path / "out")
    assert replayed([tmp_path / "old"], tmp_path / "out").days_reused == 1
    moved = shutil.move(tmp_path / "old", tmp_path / "new")
    assert str(moved) in replayed([moved], tmp_path / "out").intervals["message"][0]


@pytest.mark.slow
def test_the_outputs_may_stand_among_the_inputs(data):
    rdpa.replay(data, out=data / "out")
    before = outputs(data / "out")
    assert rdpa.replay(data, out=data / "out").days_reused == 3 and outputs(data / "out") == before


@pytest.mark.parametrize("name", ["thesis.docx", "intervals.csv", "manifest.json", ".git"])
def test_a_folder_that_is_not_ours_is_left_alone(tmp_path, data, name):
    (out := tmp_path / "out").mkdir()
    (out / name).write_text('{"format": 1}')
    ran = rdpa_command("replay", data, "--out", out)
    assert ran.status == 2 and name in ran.err
    assert os.listdir(out) == [name] and outputs(out) == {name: b'{"format": 1}'}
    assert "not a folder" in rdpa_command("replay", data, "--out", out / name).err


@pytest.mark.slow
def test_a_newer_format_needs_a_newer_rdpa(tmp_path, data):
    replayed([data], out := tmp_path / "out")
    manifest = out / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": 2}))
    before, ran = outputs(out), rdpa_command("replay", data, "--out", out)
    assert ran.status == 2 and "newer rdpa" in ran.err and outputs(out) == before


@pytest.mark.slow
def test_two_replays_cannot_share_a_folder(tmp_path, data):
    with open_store(tmp_path / "out"):
        ran = rdpa_command("replay", data, "--out", tmp_path / "out")
    assert ran.status == 2 and "Another replay" in ran.err
    assert replayed([data], tmp_path / "out").runs == 18


@posix_only
def test_a_disk_that_has_no_locks_is_refused(tmp_path, data, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))

    monkeypatch.setattr("fcntl.flock", unsupported)
    ran = rdpa_command("replay", data, "--out", tmp_path / "out")
    assert ran.status == 2 and "cannot be locked" in ran.err


@pytest.mark.slow
def test_ctrl_c_keeps_the_finished_days(tmp_path, data, monkeypatch):
    price_day = replay.price_day

    def interrupted(job, on_run):
        if job.day_files.day.day == 12:
            raise KeyboardInterrupt
        return price_day(job, on_run)

    with monkeypatch.context() as patch:
        patch.setattr(replay, "price_day", interrupted)
        ran = rdpa_command("replay", data, "--out", tmp_path / "out")
    assert ran.status == 130 and "run the same command" in ran.err
    assert replayed([data], tmp_path / "out").days_reused == 2


@posix_only
@pytest.mark.parametrize("most_bytes", sampled([500, 7_000, 30_000]))
def test_a_full_disk_leaves_the_last_outputs_as_they_were(tmp_path, most_bytes, monkeypatch):
    import resource

    # The limit would also cut short the caches that a first import writes.
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    import_module("rdpa.views.study.files")
    files = write_runs(tmp_path, some_days(1))
    replayed(files, out := tmp_path / "out", RULES[:1])
    before, limits = outputs(out), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, limits[1]))
    try:
        ran = rdpa_command("replay", *files, *(f"--rules={each}" for each in [*RULES, "+904"]), "--out", out)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert ran.status == 2 and "cannot be written" in ran.err and outputs(out) == before


@pytest.mark.skipif(os.name != "posix" or os.geteuid() == 0, reason="needs a user whom permissions bind")
def test_a_read_only_folder_is_refused(tmp_path, data):
    (out := tmp_path / "out").mkdir(0o555)
    ran = rdpa_command("replay", data, "--out", out)
    assert ran.status == 2 and "cannot be written" in ran.err


@pytest.mark.slow
def test_a_latch_that_no_run_reads_has_no_day_priced_again(tmp_path, priced):
    settlement = {
        "mean_adder": {"mean": "energy_adder"},
        "high": {"latch": {"when": "mean_adder > 0", "for": "48 hours"}, "report": True},
    }
    rules = rules_file(tmp_path, add={"settlement": settlement})
    study = replayed(write_runs(tmp_path, some_days(2)), tmp_path / "out", rules)
    assert study.settlement_values.filter(name="high")["value"].max() == 1 and [day for day, _ in priced] == [
        10,
        11,
    ]
