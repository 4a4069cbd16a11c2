"""How many workers `rdpa replay` starts when it is not told."""

import os
from types import SimpleNamespace

import psutil
import pytest

import rdpa
from rdpa.study import replay
from rdpa.study.running import machine, worker_count
from support.cli import rdpa_command
from support.study import every, outputs, some_days, stored_days, write_runs

GIB = 1 << 30


@pytest.fixture
def pools(monkeypatch):
    """The size of each pool that is started, given 8 cores and 64 GiB. The work stays in this process."""
    sizes = []

    def pool(count):
        sizes.append(count)
        return SimpleNamespace(
            close=lambda: None, map_unordered=lambda work, jobs: enumerate(map(work, jobs))
        )

    monkeypatch.setattr(replay, "ProcessPool", pool)
    monkeypatch.setattr(worker_count, "usable_cores", lambda: 8)
    monkeypatch.setattr(worker_count, "available_memory", lambda: 64 * GIB)
    return sizes


@pytest.fixture
def any_day_is_worth_it(monkeypatch):
    monkeypatch.setattr(worker_count, "_WORTH_SHARING_SECONDS", 0)


def replay_command(files, out, *flags):
    ran = rdpa_command("replay", *files, "--out", out, *flags)
    assert ran.status == 0, ran.err
    return ran


def jobs(count, runs=288, rows_a_run=1300):
    """Days with 190 columns, about as many as ERCOT's report of generators has."""
    piece = SimpleNamespace(
        spans=[SimpleNamespace(lines=runs * rows_a_run)], layout=SimpleNamespace(headers=[""] * 190)
    )
    return [
        SimpleNamespace(solver=None, times=range(runs), day_files=SimpleNamespace(pieces=[piece]))
    ] * count


@pytest.mark.parametrize(
    ("days", "gib", "count"),
    [
        (jobs(30), 64, 8),
        (jobs(3), 64, 3),
        (jobs(1), 64, 1),
        (jobs(30), 3.5, 3),
        (jobs(30), 0.2, 1),
        (jobs(29) + jobs(1, rows_a_run=13_000), 20, 3),
        (jobs(2, runs=96), 64, 2),
        (jobs(2, rows_a_run=10), 64, 2),
        (jobs(8, runs=6, rows_a_run=10), 64, 1),
    ],
)
def test_cores_days_memory_and_the_work_each_set_a_limit(pools, monkeypatch, days, gib, count):
    monkeypatch.setattr(worker_count, "available_memory", lambda: int(gib * GIB))
    assert worker_count.worker_count(days) == count


@pytest.mark.slow
def test_two_whole_days_get_two_real_workers_and_the_same_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(worker_count, "usable_cores", lambda: 8)
    monkeypatch.setattr(worker_count, "available_memory", lambda: 64 * GIB)
    times = every(5, "2026-08-10T11:00:20", 310)
    files = write_runs(tmp_path, {time: number % 7 for number, time in enumerate(times)})
    others = set(psutil.Process().children())
    assert "Pricing SCED runs in 2 workers: 310 of 310" in replay_command(files, tmp_path / "shared").err
    assert set(psutil.Process().children()) <= others
    assert "workers" not in replay_command(files, tmp_path / "alone", "--workers", 1).err
    assert outputs(tmp_path / "shared") == outputs(tmp_path / "alone")


@pytest.mark.slow
def test_only_the_days_still_to_price_count(tmp_path, pools, any_day_is_worth_it):
    files, out = write_runs(tmp_path, some_days(4)), tmp_path / "out"
    replay_command(files, out)
    replay_command(files, out)
    for day in stored_days(out)[:2]:
        day.unlink()
    replay_command(files, out)
    assert pools == [4, 2]


@pytest.mark.slow
def test_a_number_of_workers_is_obeyed_and_the_api_keeps_to_one(tmp_path, pools, any_day_is_worth_it):
    files = write_runs(tmp_path, some_days(2))
    rdpa.replay(files, out=tmp_path / "api")
    replay_command(files, tmp_path / "many", "--workers", 11)
    assert pools == [11]


@pytest.mark.slow
def test_a_cluster_gets_no_local_workers(tmp_path, pools, any_day_is_worth_it, monkeypatch):
    monkeypatch.setattr(replay, "Cluster", replay.ProcessPool)
    replay_command(write_runs(tmp_path, some_days(2)), tmp_path / "out", "--scheduler", "a cluster")
    assert pools == ["a cluster"]


V1 = "4:memory:/job\n2:cpu,cpuacct:/job\n1:pids:/"
V1_CPU = {"cpu,cpuacct/cpu.cfs_period_us": 100_000}


@pytest.mark.parametrize(
    ("own", "files", "cores", "gib"),
    [
        (None, {}, 6, 32),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/b/memory.max": "max"}, 6, 32),
        ("0::/", {"cpu.max": "1600000 100000", "memory.max": 99 * GIB}, 6, 32),
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/memory.max": 4 * GIB, "a/b/memory.max": 8 * GIB}, 3, 4),
        ("0::/", {"memory.max": 4 * GIB, "memory.stat": f"anon {GIB}\nfile {3 * GIB}"}, 6, 3),
        (V1, {**V1_CPU, "cpu,cpuacct/cpu.cfs_quota_us": -1}, 6, 32),
        (V1, {**V1_CPU, "cpu,cpuacct/cpu.cfs_quota_us": 200_000}, 2, 32),
        (
            V1,
            {"memory/job/memory.limit_in_bytes": 4 * GIB, "memory/job/memory.stat": f"total_rss {GIB}"},
            6,
            3,
        ),
    ],
)
def test_affinity_and_cgroups_limit_the_machine(tmp_path, monkeypatch, own, files, cores, gib):
    for name, text in {**files, **({"own": own} if own else {})}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "_ALL_GROUPS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=32 * GIB))
    assert (machine.usable_cores(), machine.available_memory()) == (cores, gib * GIB)
