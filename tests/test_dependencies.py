"""What pyproject.toml allows, and uses of dependencies that the other quick tests would miss."""

import json
import subprocess
import sys
import tomllib

import polars as pl
import pytest
from packaging.requirements import Requirement

from support.cli import ROOT, rdpa_command
from support.study import write_runs
from support.tools import import_tool

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
ALLOWED = {each.name: each.specifier for each in map(Requirement, PROJECT["project"]["dependencies"])}


@pytest.fixture
def tool(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    return import_tool("lowest_versions")


def test_the_releases_of_pulp_that_give_no_prices_are_not_allowed():
    releases = ["3.2.2", "3.3.0", "3.3.1", "3.3.2", "4.0.0", "4.0.1", "4.1.0", "4.2.0", "4.3.1"]
    assert list(ALLOWED["pulp"].filter(releases)) == ["3.3.1", "3.3.2", "4.2.0", "4.3.1"]


def test_every_dependency_has_a_lowest_version_that_is_allowed(tool):
    lowest = tool.floors(PROJECT)
    assert set(lowest) >= {*ALLOWED, "dask", "hatchling"}
    assert [name for name, versions in ALLOWED.items() if lowest[name] not in versions] == []
    with pytest.raises(SystemExit, match="Give 'tzdata' a lowest version"):
        tool.floor("tzdata")


def test_a_package_that_is_absent_or_above_its_floor_is_noticed(tool):
    lowest = {"same": "2.0", "above": "3.1", "tenth": "3.1", "absent": "1"}
    installed = {"same": "2.0.0", "above": "3.1.1", "tenth": "3.10"}
    assert tool.not_at_floor(lowest, installed) == ["above", "tenth", "absent"]


@pytest.mark.parametrize(
    ("name", "write"), [("a.xlsx", pl.DataFrame.write_excel), ("a.parquet", pl.DataFrame.write_parquet)]
)
@pytest.mark.slow
def test_a_workbook_and_parquet_are_priced_without_pandas_or_pyarrow(tmp_path, name, write):
    fleet, adders = write_runs(tmp_path, {"2026-08-12T12:00": 5})
    write(pl.read_csv(fleet), tmp_path / name)
    script = "import sys; sys.modules.update(pandas=None, pyarrow=None); import rdpa.cli; rdpa.cli.main()"
    command = [sys.executable, "-c", script, "run", tmp_path / name, "--with", adders, "--format", "json"]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ran.stdout, ran.stderr
    assert json.loads(ran.stdout)["adders"]["energy"] == 5


def test_central_time_needs_no_zone_files_on_the_system(monkeypatch):
    """Windows has none."""
    monkeypatch.setenv("PYTHONTZPATH", "")
    script = "from rdpa.common.times import parse_time as t; print(t('3/8/2026 1:59'), t('3/8/2026 3:00'))"
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert printed == "2026-03-08 01:59:00-06:00 2026-03-08 03:00:00-05:00\n"


@pytest.mark.parametrize(
    "args", [["nothing"], ["run"], ["run", "--nothing"], ["generate", "x", "--days", "0"]], ids=str
)
def test_bad_usage_shows_the_usage(args):
    ran = rdpa_command(*args)
    assert ran.status == 2 and "Usage: rdpa" in ran.err


@pytest.mark.slow
def test_a_page_of_one_run_has_its_chart(tmp_path):
    ran = rdpa_command("compare", "example:grid", "in-force", "+nprr1307", "--html", tmp_path / "a.html")
    assert ran.status == 0 and "<svg" in (tmp_path / "a.html").read_text(encoding="utf-8")
