"""Imports point one way, with no circles, and a quick command loads nothing heavy."""

import ast
import re
import subprocess
import sys

import networkx as nx
import pytest

from support.cli import CASES, ROOT
from support.reports import saved
from support.sampling import slow

PACKAGE = ROOT / "engine" / "rdpa"
# Each may import only those in the layers below it. `__init__` is the top package.
LAYERS = [
    {"__main__"},
    {"cli"},
    {"__init__"},
    {"api"},
    {"views"},
    {"authoring"},
    {"study"},
    {"analysis", "ercot"},
    {"evaluate", "tables"},
    {"rules", "case", "dispatch"},
    {"common"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}


def imports_in(package):
    """Pairs of a module and one that it imports, even in a function or under TYPE_CHECKING.

    A module is its path, such as ("study", "replay") or ("study", "__init__").
    """
    modules = {path.relative_to(package).with_suffix("").parts: path for path in package.rglob("*.py")}
    for module, path in modules.items():
        for name in imported_names(path):
            top, *parts = name.split(".")
            if top == "rdpa":
                choices = [(*parts,), (*parts, "__init__"), (*parts[:-1],), (*parts[:-1], "__init__")]
                yield module, next(each for each in choices if each in modules)


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def upward_imports(package):
    return [(a, b) for a, b in imports_in(package) if a[0] != b[0] and DEPTH[b[0]] <= DEPTH[a[0]]]


def circles(package):
    """Among the files and folders of any one folder. Every circle of modules makes one of these."""
    graph = nx.DiGraph()
    for a, b in imports_in(package):
        fork = next((at for at, (one, other) in enumerate(zip(a, b, strict=False), 1) if one != other), 0)
        if fork:
            graph.add_edge("/".join(a[:fork]), "/".join(b[:fork]))
    return sorted(sorted(each) for each in nx.strongly_connected_components(graph) if len(each) > 1)


@pytest.mark.slow
def test_imports_point_down():
    assert upward_imports(PACKAGE) == []


@pytest.mark.slow
def test_there_is_no_import_circle():
    assert circles(PACKAGE) == []


@pytest.mark.parametrize("line", ["import rdpa", "from rdpa import Case", "import rdpa as top"])
def test_an_import_of_the_top_package_is_noticed(tmp_path, line):
    saved(tmp_path, "__init__.py", "")
    saved(tmp_path, "study/plan.py", f"def version():\n    {line}\n")
    assert upward_imports(tmp_path) == [(("study", "plan"), ("__init__",))]


@pytest.mark.parametrize("importer", ["store", "other"], ids=["of modules", "of folders"])
def test_a_circle_under_type_checking_is_noticed(tmp_path, importer):
    saved(tmp_path, "study/plan.py", "from rdpa.study.running import store")
    saved(tmp_path, "study/running/store.py", "")
    saved(tmp_path, f"study/running/{importer}.py", "if TYPE_CHECKING:\n    from rdpa.study.plan import Plan")
    assert circles(tmp_path) == [["study/plan", "study/running"]]


def test_the_architecture_page_shows_every_folder_and_names_only_real_files():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    tree = page.split("```")[1].removeprefix("tree\nengine/rdpa/")
    folders = [path.parent.name for path in PACKAGE.glob("*/**/__init__.py")]
    assert sorted(re.findall(r"(\w+)/", tree)) == sorted(folders)
    assert len(tree.splitlines()) <= 30
    named = re.findall(r"`(\w+/[a-z_/]+\.(?:py|json))`", page)
    assert (
        named and [name for name in named if not ((PACKAGE / name).exists() or (ROOT / name).exists())] == []
    )


def test_the_table_reader_knows_nothing_of_ercot():
    texts = {path.name: path.read_text(encoding="utf-8") for path in (PACKAGE / "tables").rglob("*.py")}
    assert texts and [name for name in texts if re.search("(?i)ercot|sced|gridstatus", texts[name])] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "args",
    [
        ["list"],
        ["run", str(CASES / "ruc.yaml")],
        slow(["check", "nprr1311"]),
        slow(["test", "nprr1311"]),
        slow(["diff", "rtc-b", "nprr1311"]),
    ],
    ids=lambda args: args[0],
)
def test_a_quick_command_loads_no_heavy_library(args):
    # PuLP 4 itself imports SciPy where it is installed, so only what comes after PuLP counts.
    script = (
        "import sys, pulp; before = set(sys.modules); import rdpa.cli;"
        f"assert rdpa.cli.main({args!r}) == 0; print(*set(sys.modules) - before)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"polars", "pandas", "matplotlib", "jinja2", "dask", "scipy"} & set(loaded.split())
