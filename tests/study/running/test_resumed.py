"""A replay gives the same whatever an earlier one left in its folder."""

import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rdpa
from support.fleet import write_draft
from support.random_draft import random_draft
from support.reports import saved
from support.study import every, fleet, outputs, published, replayed

TIMES = every(5, "2026-08-12T19:00", 3)
ERS = "kind,mw,start\ners,600,\n"
CUT = ERS + "load_cut,100,2026-08-12 19:05\n"


def runs(folder, deployments=ERS):
    return [saved(folder, "gen.csv", list(map(fleet, TIMES))), saved(folder, "deployments.csv", deployments)]


def all_of(study):
    return study._summary, outputs(study.folder)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_resumed_equals_fresh(tmp_path, seed):
    rng, files = random.Random(seed), runs(tmp_path, CUT)
    drafts = [tmp_path / f"draft{number}.yaml" for number in range(2)]
    for path in drafts:
        path.write_text(random_draft(rng, path.stem))
    for step in range(4):
        edited = rng.choice(drafts)
        edited.write_text(random_draft(rng, edited.stem))
        specs = ["nprr1311", *rng.sample(drafts, rng.randint(0, 2))]
        resumed, fresh = (replayed(files, tmp_path / out, specs) for out in ("used", f"fresh{step}"))
        assert all_of(resumed) == all_of(fresh)


@pytest.mark.slow
def test_a_kind_that_a_new_spec_defines_mends_the_old_failures(tmp_path):
    files, out = runs(tmp_path, CUT), tmp_path / "out"
    assert replayed(files, out, "nprr1311").failed == 2
    draft = write_draft(tmp_path, "add: {categories: {load_cut: {cite: '1', says: So.}}}")
    totals = replayed(files, out, ["nprr1311", draft]).to_dict()["totals"][0]
    assert (totals["failed"], totals["dollars"]) == (0, 6 * 5000 * 3 / 12)


@pytest.mark.slow
def test_a_reworded_note_is_said_anew(tmp_path):
    for text in ("Losses are taken as two percent.", "Losses are left out."):
        step = f"add: {{steps: {{losses: {{cite: '1', says: So., note: {{when: true, text: {text}}}}}}}}}"
        notes = replayed(runs(tmp_path), tmp_path / "out", write_draft(tmp_path, step)).to_dict()["notes"]
        assert [(each["text"], each["runs"]) for each in notes if "Losses" in each["text"]] == [(text, 3)]


@pytest.mark.slow
def test_a_file_that_is_no_longer_the_later_one_fails_its_runs_again(tmp_path):
    data, out = tmp_path / "data", tmp_path / "out"
    saved(data, "gen.csv", list(map(fleet, TIMES)))
    # Whichever of the two comes last by content, one order of posting matches it.
    for first, second in ((1, 2), (2, 1)):
        saved(data, "a.csv", [published(TIMES[0], first)])
        later = saved(data, "b_supplemental.csv", [published(TIMES[0], second)])
        assert replayed([data], out).intervals["adder_energy"][0] == second
        later.rename(data / "b.csv")
        assert "neither file is later" in replayed([data], out).intervals["message"][0]
        (data / "b.csv").unlink()


def test_a_failed_run_names_the_line_as_it_is_now(tmp_path):
    day = [fleet(TIMES[0]), fleet(TIMES[1], HSL="oops")]
    for above, line in (([], 3), ([fleet("2026-08-11T19:00")], 4)):
        study = replayed([saved(tmp_path, "gen.csv", above + day)], tmp_path / "out")
        assert f"gen.csv:{line}:" in study.intervals["message"][-1]


def test_a_fault_in_one_dated_value_fails_only_its_own_runs(tmp_path):
    values = "[{value: 4.5}, {from: 2026-08-12T19:10, value: [a]}]"
    draft = write_draft(
        tmp_path, f"replace: {{parameters: {{rhours: {{cite: '1', says: So., unit: h, values: {values}}}}}}}"
    )
    assert replayed(runs(tmp_path), tmp_path / "out", draft).intervals["adder_energy"].to_list() == [
        6,
        6,
        None,
    ]


@pytest.mark.slow
def test_a_change_to_the_engine_prices_the_day_again(tmp_path):
    package = Path(rdpa.__file__).parent
    shutil.copytree(package, copy := tmp_path / "engine" / "rdpa")
    for name in ("rulesets", "schemas", "examples"):
        shutil.copytree(package.parents[1] / name, tmp_path / name)
    replayed(files := runs(tmp_path), tmp_path / "out")
    prices = copy / "evaluate" / "prices.py"
    prices.write_text(
        prices.read_text().replace("round(float(value), DECIMALS)", "round(float(value) * 2, DECIMALS)")
    )
    script = (
        "import rdpa, sys; print(rdpa.replay(sys.argv[2:], out=sys.argv[1]).intervals['adder_energy'][0])"
    )
    command, env = [sys.executable, "-c", script, tmp_path / "out", *files], {"PYTHONPATH": str(copy.parent)}
    assert subprocess.run(command, env=os.environ | env, capture_output=True, text=True).stdout == "12.0\n"


# The missing category gets a note under each SPEC, since only the first counts it.
@pytest.mark.parametrize(("row", "ended"), [("tdsp_load_management,1,2026-09-01,", 2), (",,2026-09-01,1", 1)])
@pytest.mark.slow
def test_a_row_of_another_day_ends_the_note_that_no_table_gives_it(tmp_path, row, ended):
    step = "replace: {steps: {add_ers: {cite: '1', says: So., add_to_gtbd: 9 MW if eea_level > 0 else 0}}}"
    specs, table = ["+nprr1006", write_draft(tmp_path, step)], "kind,mw,start,eea_level\ners,600,,\n"
    before = replayed(runs(tmp_path, table), tmp_path / "used", specs).to_dict()["notes"]
    resumed, fresh = (
        replayed(runs(tmp_path, table + row), tmp_path / out, specs) for out in ("used", "fresh")
    )
    assert all_of(resumed) == all_of(fresh) and len(fresh.to_dict()["notes"]) == len(before) - ended
