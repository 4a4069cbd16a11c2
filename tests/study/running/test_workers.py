import os
import subprocess
import sys
from dataclasses import replace

import psutil
import pytest

import rdpa
from rdpa.ercot.catalog import Catalog
from rdpa.rules.files import library
from rdpa.study.replay import run_replay
from rdpa.study.running.plan import Plan, ReplayRequest
from rdpa.study.running.price_day import price_day
from rdpa.study.running.replay_rules import choose_replay_rules
from support.cli import rdpa_command
from support.fleet import write_draft
from support.study import outputs, replayed, some_days, voll_of, write_runs


@pytest.fixture
def replay_request(tmp_path, monkeypatch):
    """A request whose outputs, when it is left alone in one process, are in `alone`."""
    monkeypatch.setattr("rdpa.tables.sources._WORTH_SENDING_BYTES", 0)
    files, rules = write_runs(tmp_path, some_days(8)), [None, write_draft(tmp_path, voll_of(73))]
    replayed(files, tmp_path / "alone", rules)
    return ReplayRequest(files, rules, tmp_path / "out")


def once_a_day_is_done(act):
    """A progress watcher that acts once, while most days are still to do."""
    acts = [act]
    return lambda doing, done, total: acts.pop()() if acts and 0 < done < total else None


@pytest.mark.slow
def test_local_workers_that_lose_one_give_the_same_bytes(tmp_path, replay_request):
    others, killed = set(psutil.Process().children()), []

    def kill_a_worker():
        killed.append((set(psutil.Process().children()) - others).pop())
        assert killed[0].environ()["POLARS_MAX_THREADS"] == "1"
        killed[0].kill()

    run_replay(replace(replay_request, workers=2), lambda staged: None, once_a_day_is_done(kill_a_worker))
    assert killed and outputs(replay_request.out) == outputs(tmp_path / "alone")
    assert set(psutil.Process().children()) <= others


@pytest.mark.slow
def test_a_file_that_a_worker_cannot_read_is_refused_with_its_line(replay_request):
    path = replay_request.files[0]
    path.write_text(path.read_text().replace("08/10/2026 00:05:20", "soon"))
    with pytest.raises(rdpa.RdpaError, match=r"gen\.csv:3: .*soon"):
        run_replay(replace(replay_request, workers=2), lambda staged: None)


@pytest.mark.slow
def test_workers_need_no_main_guard_and_end_with_a_parent_that_is_killed(tmp_path, replay_request):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, rdpa, rdpa.study.running.store as store\n"
        "print('started', flush=True)\n"
        "store.Store.save = lambda *_: (print('priced', flush=True), input())\n"
        "rdpa.replay(sys.argv[2:], out=sys.argv[1], workers=2)\n"
    )
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [sys.executable, script, replay_request.out, *replay_request.files], text=True, **pipes
    ) as parent:
        assert [parent.stdout.readline() for _ in range(2)] == ["started\n", "priced\n"]
        assert psutil.Process(parent.pid).children()
        parent.kill()
        # The workers share this pipe, so it ends only when they all have.
        assert parent.communicate(timeout=60) == ("", "")
    assert replayed(replay_request.files, replay_request.out).runs == 48


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(tmp_path, replay_request):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, processes=True, scheduler_kwargs={"dashboard": False}, **loopback
    ) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "dask", "worker", address, "--host=127.0.0.1", "--nthreads=1"]
        command += ["--no-nanny", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        workers = {
            name: subprocess.Popen([*command, f"--name={name}"], cwd=tmp_path, stderr=subprocess.DEVNULL)
            for name in ("a", "b")
        }

        def kill_the_busier():
            busier = max(cluster.scheduler.workers.values(), key=lambda worker: len(worker.processing))
            lost.extend(busier.processing)
            workers[busier.name].kill()

        try:
            with distributed.Client(address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
            lost = []
            run_replay(
                replace(replay_request, scheduler=address),
                lambda staged: None,
                once_a_day_is_done(kill_the_busier),
            )
            assert lost and len(cluster.scheduler.workers) == 1
        finally:
            for worker in workers.values():
                worker.kill()
                worker.wait()
    assert outputs(replay_request.out) == outputs(tmp_path / "alone")


def test_without_dask_the_way_to_get_it_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ran = rdpa_command("replay", "example:day", "--scheduler", "anywhere", "--out", tmp_path / "out")
    assert ran.status == 2 and "rdpa[cluster]" in ran.err and not os.listdir(tmp_path)


@pytest.mark.parametrize("differing", [{"version": "0"}, {"digests": frozenset()}])
def test_a_worker_that_reads_the_rules_otherwise_gives_no_prices(tmp_path, differing):
    files = write_runs(tmp_path, some_days(1))
    rules = choose_replay_rules(None, {}, None)
    plan = Plan(ReplayRequest(files, None, tmp_path), rules, Catalog(files))
    with pytest.raises(rdpa.RdpaError, match="does not read the rules as the client does"):
        price_day(replace(plan.job(plan.catalog.days[0], ["in-force"]), **differing))


@pytest.mark.slow
def test_a_replay_reads_each_rules_file_once(tmp_path, monkeypatch):
    """So a file that is saved meanwhile cannot give two SPECs different versions of it."""
    (folder := tmp_path / "rules").mkdir()
    draft, read = write_draft(folder, voll_of(73)), []
    monkeypatch.setattr(library, "read_text", lambda path: read.append(str(path)) or path.read_text())
    specs = ["in-force", "rtc-b", "+nprr1307"]
    assert rdpa.replay(write_runs(tmp_path, some_days(1)), specs, tmp_path / "out", rules_dir=folder).runs
    assert read.count(str(draft)) == 1
