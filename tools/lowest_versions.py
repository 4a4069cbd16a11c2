"""Installs rdpa with the lowest versions that pyproject.toml allows, and runs a quick part of the tests.

python tools/lowest_versions.py [PYTEST ARGS]. Arguments choose other tests: `tests` runs them all.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from environment import ROOT

# Between them, these use every dependency.
QUICK_TESTS = (
    "tests/test_dependencies.py",
    "tests/cli/test_endings.py::test_each_command_has_an_example_in_its_help",
    "tests/cli/test_endings.py::test_no_color_is_honoured",
    "tests/cli/test_endings.py::test_version_and_completion",
    "tests/cli/test_graph.py",
    "tests/cli/test_network.py",
    "tests/cli/test_run.py",
    "tests/compatibility",
    "tests/dispatch/test_solver.py",
    "tests/ercot/download/test_mishaps.py",
    "tests/study/test_days.py",
    "tests/views/comparison/test_workbooks.py",
    "tests/views/review/test_word.py",
    "tests/views/study/test_page.py",
    "tests/study/running/test_store.py::test_two_replays_cannot_share_a_folder",
    "tests/study/running/test_workers.py::test_local_workers_that_lose_one_give_the_same_bytes",
    "tests/study/running/test_workers.py::test_a_cluster_that_loses_a_worker_gives_the_same_bytes",
)
# The whole `test` extra would bring pandas and PyArrow, and hide a dependency's need for them.
QUICK_TESTS_NEED = ("openpyxl", "pytest")


def floors(project: dict) -> dict[str, str]:
    """The lowest version of each package that a user may need to build or run rdpa."""
    own = project["project"]
    needs = (
        *project["build-system"]["requires"],
        *own["dependencies"],
        *own["optional-dependencies"]["cluster"],
    )
    return {plain_name(re.match(r"[\w.-]+", each)[0]): floor(each) for each in needs}


def floor(requirement: str) -> str:
    found = re.search(r">=\s*([\d.]+)", requirement)
    return found[1] if found else sys.exit(f"Give '{requirement}' a lowest version in pyproject.toml.")


def plain_name(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def not_at_floor(lowest: dict[str, str], installed: dict[str, str]) -> list[str]:
    def bare(version: str) -> str:
        return re.sub(r"(\.0)+$", "", version)

    return [name for name, version in lowest.items() if bare(installed.get(name, "")) != bare(version)]


def find_python(version: str) -> str | None:
    if sys.version.startswith(f"{version}."):
        return sys.executable
    found = shutil.which(f"python{version}")
    # A version manager's shim may point to a Python that is not enabled.
    works = found and subprocess.run([found, "-c", "import ensurepip"], capture_output=True).returncode == 0
    return found if works else None


def run(*command: object) -> str:
    done = subprocess.run([*map(str, command)], cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def main(scratch: Path, arguments: list[str]) -> int:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    lowest, oldest_python = floors(project), floor(project["project"]["requires-python"])
    if not (base := find_python(oldest_python)):
        print(f"No Python {oldest_python} was found, so the tests did not run at the lowest versions.")
        return 0
    # Each module is compiled when it is first imported, and once: most are never imported.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    run(base, "-m", "venv", scratch)
    python = scratch / ("Scripts" if os.name == "nt" else "bin") / "python"
    (pins := scratch / "lowest.txt").write_text("".join(f"{name}=={at}\n" for name, at in lowest.items()))
    install = (python, "-m", "pip", "install", "--quiet", "--no-compile", "--constraint", pins)
    # Constraints do not reach an isolated build. Hatchling needs `editables` to install in place.
    run(*install, *project["build-system"]["requires"], "editables")
    wanted = [".[test]"] if arguments else [".[cluster]", *QUICK_TESTS_NEED]
    run(*install, "--no-build-isolation", "--editable", *wanted)
    listed = json.loads(run(python, "-m", "pip", "list", "--format", "json"))
    installed = {plain_name(each["name"]): each["version"] for each in listed}
    if others := not_at_floor(lowest, installed):
        sys.exit(f"These are not installed at their lowest versions: {', '.join(others)}.")
    versions = ", ".join(f"{name} {installed[name]}" for name in lowest)
    print(f"Python {oldest_python} with {versions}", flush=True)
    pytest = (python, "-m", "pytest", "-q", "--disable-warnings")
    return subprocess.run([*pytest, *(arguments or QUICK_TESTS)], cwd=ROOT, check=False).returncode


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="rdpa-lowest-") as name:
        sys.exit(main(Path(name), sys.argv[1:]))
