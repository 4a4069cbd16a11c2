"""A formula is data: it is parsed, never run."""

import ast

import pytest

from rdpa.common.errors import SourceLocation
from rdpa.rules.formula.parse import parse
from rdpa.rules.formula.tree import Source
from rdpa.rules.operations import RESULT_STEPS
from support.cli import CASES, ROOT, rdpa_command
from support.drafts import draft, draft_adding, findings_in, save
from support.tools import import_tool

PYTHON = [
    "open('ran', 'w')",
    "__import__('pathlib').Path('ran').touch()",
    "eval(\"open('ran', 'w')\")",
    "exec('x = 1')",
    "(lambda: open('ran', 'w'))()",
    "[open('ran', 'w') for _ in 'a']",
    "f\"{open('ran', 'w')}\"",
    "(x := open('ran', 'w'))",
    "min(1, 2, key=open)",
    "min(*['ran'])",
    "voll.__class__",
    "().__class__.__bases__[0]",
    "hsl[0]",
    "9 ** 9 ** 9",
    "import os",
    "0; open('ran', 'w')",
]


@pytest.mark.parametrize("formula", PYTHON)
def test_no_formula_can_run_python(formula, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(draft_adding(f">-\n        {formula}"))
    assert {code for code, _ in findings_in("mine.yaml")} in ({"formula-syntax"}, {"unknown-name"})
    assert rdpa_command("run", CASES / "ruc.yaml", "--rules", "mine.yaml").status == 2
    assert [path.name for path in tmp_path.iterdir()] == ["mine.yaml"]


def test_no_yaml_tag_can_run_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert findings_in(save(draft("source: !!python/object/apply:open [ran, w]"))) == [("yaml-syntax", None)]
    assert not (tmp_path / "ran").exists()


@pytest.mark.slow
def test_the_engine_has_no_way_to_run_text():
    for path in (ROOT / "engine").rglob("*.py"):
        names = {node.id for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Name)}
        assert not names & {"eval", "exec", "compile", "__import__"}, path


@pytest.mark.parametrize(
    ("written", "spelled"),
    [
        ("((a))+b*  c", "a + b * c"),
        ("(a + b) * c", "(a + b) * c"),
        ("a - (b - c)", "a - (b - c)"),
        ("not (a or b) and c", "not (a or b) and c"),
        ("(a if b else c) if d else e", "(a if b else c) if d else e"),
        ('x in ["b","a"]', "x in ['a', 'b']"),
        ("-1.50$/MWh", "-1.5 $/MWh"),
    ],
)
def test_a_formula_has_one_spelling_that_keeps_its_meaning(written, spelled):
    assert str(parse(Source(written, SourceLocation("test")))) == spelled


def test_the_manual_is_up_to_date():
    reference = import_tool("ruleset_reference")
    pages = {path: path.read_text(encoding="utf-8") for path in reference.PAGES}
    for path, text in pages.items():
        assert text == reference.page_text(path), "Run python tools/ruleset_reference.py"
    page = "".join(pages.values())
    assert [name for name in RESULT_STEPS if f"`{name}`" not in page] == []
