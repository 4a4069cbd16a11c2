"""However a replay is divided, stopped or repeated, it gives what the serial loop gives."""

import subprocess
import sys
from itertools import product

import pytest

from rdpa.common.day_range import DayRange
from rdpa.study import replay
from study.time.serial_loop import Run, SerialLoop, local
from study.time.series import (
    ENDS,
    EVES,
    STARTS,
    assert_agrees,
    at,
    iso,
    reported,
    seeded_draft,
    uneven_runs,
    write_reports,
    write_rules,
)
from support.sampling import sampled, slow, slow_unless
from support.study import outputs, replayed

# The basis that is asked for, and whether there are offers.
WAYS = {"model": ("model", True), "published": ("published", False), "anchored": ("published", True)}


class Seeded:
    """A seeded draft, with runs from the evening before one of the awkward midnights."""

    def __init__(self, folder, way, seed, hours, gaps=0):
        self.folder, (self.basis, has_offers) = folder, WAYS[way]
        self.runs = uneven_runs(seed, f"{EVES[seed % len(EVES)]}T21:07:11", hours, gaps)
        self.draft = seeded_draft(seed, needs_offers=has_offers)
        self.files, self.spec = write_reports(folder, self.runs, has_offers), write_rules(folder, self.draft)

    def replayed(self, out="out", **options):
        return replayed(self.files, self.folder / out, [self.spec], basis=self.basis, **options)

    def check(self, study, runs=None):
        return assert_agrees(study, self.spec, self.draft, runs or self.runs)


@pytest.mark.parametrize("seed", sampled([1, 2, 4, 5, 6, 8, 9, 10, 12, 14, 17, 19]))
def test_the_published_basis_agrees_with_the_serial_loop(tmp_path, seed):
    seeded = Seeded(tmp_path, "published", seed, hours=30, gaps=2 * (seed > 14))
    seeded.check(seeded.replayed())


@pytest.mark.slow
@pytest.mark.parametrize("way", ["model", slow("anchored")])
@pytest.mark.parametrize("seed", slow_unless([2, 4, 6, 7], 2, 4))
def test_runs_with_offers_agree_with_the_serial_loop(tmp_path, way, seed):
    seeded = Seeded(tmp_path, way, seed, hours=4 if seed < 5 else 9, gaps=seed > 5)
    seeded.check(seeded.replayed())


@pytest.mark.slow
@pytest.mark.parametrize("eve", slow_unless(EVES, "2026-10-31"))
def test_every_start_and_end_of_a_latch(tmp_path, eve):
    """The condition holds in a day's last interval too. Some ends come before their starts."""
    ends = [{"until": end} for end in ENDS] + [{"for": "45 minutes"}, {"for": "24 hours"}]
    ends.append({"for": "90 minutes", "renewed_while": "mean_adder > 1.005 $/MWh"})
    settlement = {"mean_adder": {"mean": "energy_adder"}}
    for number, (start, end) in enumerate(product(STARTS, ends)):
        when = "mean_adder > 7.005 $/MWh or hour_ending == 24"
        settlement[f"latch{number}"] = {"latch": {"when": when, "from": start, **end}}
    runs, draft = uneven_runs(1, f"{eve}T23:45:11", 76), {"settlement": settlement}
    spec = write_rules(tmp_path, draft)
    study = replayed(write_reports(tmp_path, runs, offers=False), tmp_path / "out", [spec])
    assert len(assert_agrees(study, spec, draft, runs).trips) > 50


@pytest.mark.slow
@pytest.mark.parametrize("first", ["2026-08-11T12:00", slow("2026-08-31T23:55")])
def test_a_quiet_run_is_solved_if_the_next_one_needs_its_rise_in_lambda(tmp_path, first):
    runs = [Run(at(first), {"FLEET": 5000}, 0), Run(at(first) + 300, {"FLEET": 5000}, 400)]
    draft = {
        "memory": {"last_rise": {"previous": "lambda_rise", "at_first": "3 $/MWh"}},
        "steps": {"energy_adder": {"value": "lambda_rise + last_rise if any_category_active else 0"}},
    }
    spec = write_rules(tmp_path, draft)
    study = replayed(write_reports(tmp_path, runs), tmp_path / "out", [spec], basis="published")
    assert study.intervals["adder_energy"].to_list() == [0, 4]
    study = replayed(write_reports(tmp_path, runs, runs[1:]), tmp_path / "out", [spec], basis="published")
    assert any("rests on earlier runs that need offers" in note["text"] for note in study.to_dict()["notes"])


@pytest.mark.slow
@pytest.mark.parametrize(("way", "seed"), [("model", 3), ("anchored", 17)])
def test_two_workers_give_the_same_bytes_and_a_second_replay_prices_nothing(tmp_path, monkeypatch, way, seed):
    seeded = Seeded(tmp_path, way, seed, hours=9)
    assert seeded.check(seeded.replayed("one")).trips
    seeded.replayed("two", workers=2)
    assert outputs(tmp_path / "two") == (expected := outputs(tmp_path / "one"))
    monkeypatch.setattr(replay, "price_day", lambda *_: pytest.fail("A day was priced again."))
    for out in ("one", "two"):
        seeded.replayed(out)
        assert outputs(tmp_path / out) == expected


@pytest.mark.slow
def test_a_cluster_agrees_with_the_serial_loop(tmp_path):
    distributed = pytest.importorskip("distributed")
    seeded = Seeded(tmp_path, "model", 3, hours=9)
    loopback = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        scheduler_kwargs={"dashboard": False},
        **loopback,
    ) as cluster:
        assert seeded.check(seeded.replayed(scheduler=cluster.scheduler_address)).trips


KILLED_AT_A_SAVE = """
import os, sys, rdpa, rdpa.study.running.store as store
left, save = int(sys.argv[1]), store.Store.save
def save_or_die(*arguments):
    global left
    if not left:
        os._exit(9)
    left -= 1
    save(*arguments)
store.Store.save = save_or_die
rdpa.replay(sys.argv[5:], [sys.argv[2]], sys.argv[3], basis=sys.argv[4])
"""


@pytest.mark.slow
@pytest.mark.parametrize(("way", "saves"), [("model", (1, 2, 1)), ("anchored", (1,))])
def test_a_replay_that_is_killed_again_and_again_resumes_to_the_same_bytes(tmp_path, way, saves):
    """The model has three days, so its later deaths come while days are being priced again."""
    seeded = Seeded(tmp_path, way, 3, hours=28 if way == "model" else 5)
    for count in saves:
        arguments = [str(count), seeded.spec, tmp_path / "out", seeded.basis, *seeded.files]
        assert subprocess.run([sys.executable, "-c", KILLED_AT_A_SAVE, *arguments]).returncode == 9
    seeded.check(seeded.replayed())
    seeded.replayed("fresh")
    assert outputs(tmp_path / "out") == outputs(tmp_path / "fresh")


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS)
def test_each_of_several_specs_has_its_own_past(tmp_path, way):
    """The drafts give the same names to different latches and memories."""
    seeded = Seeded(tmp_path, way, 3, hours=4)
    drafts = [seeded_draft(seed, WAYS[way][1]) for seed in (3, 5, 12)]
    specs = [write_rules(tmp_path, draft, f"draft{number}") for number, draft in enumerate(drafts)]
    study = replayed(seeded.files, tmp_path / "out", ["in-force", *specs], basis=seeded.basis)
    for spec, draft in zip(["in-force", *specs], [{"settlement": {}}, *drafts], strict=True):
        assert_agrees(study, spec, draft, seeded.runs)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["model", "published"])
def test_a_folder_can_be_used_again_for_more_or_fewer_days(tmp_path, way):
    seeded = Seeded(tmp_path, way, 18, hours=28)
    days = sorted({local(run.time).date() for run in seeded.runs})
    for first, last in ((1, 2), (0, 2), (1, 2), (0, 1)):
        study = seeded.replayed(days=DayRange(days[first], days[last]))
        seeded.check(
            study, [run for run in seeded.runs if days[first] <= local(run.time).date() <= days[last]]
        )


@pytest.mark.parametrize("seed", sampled([5, 1, 3, 10, 11]))
@pytest.mark.parametrize("days_with_offers", [(), slow((0,))], ids=["no offers", "some offers"])
def test_without_offers_the_truth_is_within_the_bounds_and_no_wrong_value_is_unmarked(
    tmp_path, seed, days_with_offers
):
    runs = uneven_runs(seed, f"{EVES[seed % len(EVES)]}T22:07:11", 8)
    draft = seeded_draft(seed, needs_offers=True)
    with_offers = [run for run in runs if days_with_offers and local(run.time).day == local(runs[0].time).day]
    files, spec = write_reports(tmp_path, runs, with_offers), write_rules(tmp_path, draft)
    study, loop = replayed(files, tmp_path / "out", [spec], basis="published"), SerialLoop(draft, runs)
    bounds = study.intervals.select("status", "adder_energy_low", "adder_energy_high").rows()
    for run, (status, low, high) in zip(runs, bounds, strict=True):
        true = loop.runs[run.time]["energy_adder"]
        assert status == "ok"
        assert (low is None or low <= true + 2e-4) and (high is None or true <= high + 2e-4), (
            iso(run.time),
            low,
            true,
            high,
        )
    values = reported(study, spec)
    for start, expected in loop.intervals.items():
        for name in draft["settlement"]:
            value, status = values.get((name, None, start), (0, "ok"))
            if status != "needs_offers":
                assert value == pytest.approx(float(expected[name]), abs=2e-3), (name, iso(start), status)
