"""Imports point one way, and a quick command loads nothing heavy."""

import ast
import subprocess
import sys

import pytest

from support.cli import CASES, ROOT

PACKAGE = ROOT / "engine" / "rdpa"
# Each may import those in the layers below it.
LAYERS = [
    {"__main__"},
    {"cli"},
    {"__init__"},
    {"api"},
    {"report"},
    {"study", "review"},
    {"ercot"},
    {"pricing"},
    {"rules", "case", "dispatch"},
    {"common"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            modules = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            modules = [node.module]
        else:
            continue
        yield from (module.split(".")[1] for module in modules if module.startswith("rdpa."))


def test_imports_point_down():
    upward = [
        f"{path.relative_to(PACKAGE)} imports {part}"
        for path in PACKAGE.rglob("*.py")
        for own in [path.relative_to(PACKAGE).parts[0].removesuffix(".py")]
        for part in imported_parts(path)
        if part != own and DEPTH[part] <= DEPTH[own]
    ]
    assert upward == []


@pytest.mark.parametrize("args", [["list"], ["run", str(CASES / "ruc.yaml")]], ids=["list", "run"])
def test_a_quick_command_loads_no_heavy_library(args):
    # PuLP 4 itself imports SciPy where it is installed, so only what comes after PuLP counts.
    script = (
        "import sys, pulp; before = set(sys.modules); import rdpa.cli;"
        f"assert rdpa.cli.main({args!r}) == 0; print(*set(sys.modules) - before)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"polars", "pandas", "matplotlib", "jinja2", "dask", "scipy"} & set(loaded.split())
