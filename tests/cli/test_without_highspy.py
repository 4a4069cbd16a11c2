"""Every command that takes --solver, in a process where highspy cannot be imported."""

import json
import os
import subprocess
import sys

import pytest

from support.cli import CASES, ROOT
from support.solvers import solver_or_skip
from support.study import csv_rows, some_days, write_runs

# Runs each command in turn, and prints what each gave. highspy is not listed as installed either.
SCRIPT = """
import importlib.metadata as metadata, json, sys
version = metadata.version
metadata.version = lambda name: version("not-installed" if name == "highspy" else name)
from support.cli import rdpa_command
print(json.dumps([vars(rdpa_command(*args)) for args in json.load(sys.stdin)]))
"""


@pytest.fixture
def run_all(tmp_path):
    """The stand-in for highspy comes first on the path, in a replay's workers too."""
    (tmp_path / "highspy.py").write_text("raise ImportError('no highspy here')")
    path = os.pathsep.join(map(str, [tmp_path, ROOT / "tests", *sys.path]))

    def run_all(commands):
        given, env = json.dumps(commands, default=str), os.environ | {"PYTHONPATH": path}
        ran = subprocess.run(
            [sys.executable, "-c", SCRIPT], input=given, env=env, capture_output=True, text=True
        )
        assert ran.returncode == 0, ran.stderr
        return json.loads(ran.stdout)

    return run_all


@pytest.fixture
def by_cbc(run_all):
    solver_or_skip("cbc")

    def by_cbc(commands):
        runs = run_all([[*args, "--solver", "cbc", "--format", "json"] for args in commands])
        assert [each["err"] or each["out"] for each in runs if each["status"]] == []
        return [json.loads(each["out"]) for each in runs]

    return by_cbc


@pytest.mark.slow
def test_cbc_prices_every_reference_figure_to_the_cent(by_cbc):
    rows = csv_rows(CASES / "expected.csv")

    def command(row):
        flags = (f"--{name}={row[name]}" for name in ("rules", "set") if row[name])
        return ("run", CASES / f"{row['case']}.yaml", *flags)

    commands = list(dict.fromkeys(map(command, rows)))
    results = dict(zip(commands, by_cbc(commands), strict=True))
    assert len(rows) > 100
    for row in rows:
        figure = results[command(row)]
        for key in row["field"].split("."):
            figure = figure[key]
        assert figure == pytest.approx(float(row["value"]), abs=0.0051), row


@pytest.mark.slow
def test_cbc_serves_the_other_commands(by_cbc, tmp_path):
    days = some_days(2)
    files = write_runs(tmp_path, days)
    by_cbc(
        [
            ["explain", CASES / "ruc.yaml"],
            ["compare", CASES / "ruc.yaml", "in-force", "+nprr1307"],
            ["sweep", CASES / "quiet.yaml", "--vary", "ers=0:100:100"],
            ["test", "nprr1081"],
            ["replay", *files, "--workers", "2", "--out", tmp_path / "out"],
        ]
    )
    adders = [float(row["adder_energy"]) for row in csv_rows(tmp_path / "out" / "intervals.csv")]
    assert adders == list(days.values())
    assert "highspy" not in json.loads((tmp_path / "out" / "manifest.json").read_text())["versions"]


@pytest.mark.slow
def test_with_no_solver_named_the_way_out_is_given(run_all, tmp_path):
    commands = [
        ["run", "example:grid"],
        ["test", "nprr1081"],
        ["replay", "example:day", "--out", tmp_path / "out"],
    ]
    for ran in run_all(commands):
        assert (ran["status"], ran["out"]) == (2, "")
        assert "needs highspy" in ran["err"] and "`--solver cbc`" in " ".join(ran["err"].split())
