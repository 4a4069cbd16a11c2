"""Users' text is never a formula, markup or a control sequence, in any format."""

import csv
import io
import re
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rdpa
from rdpa.cli import main
from rdpa.views.kit.markdown import escaped
from support.cli import rdpa_command
from support.declared import case, write_case, write_rules
from support.study import csv_rows, fleet, saved, write_runs

ODD = "=1+1 <script>&]]>\x1b[31m\x9b\r\u202e\uffff\ufffe é東"
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e\ufffe\uffff]")
RULES = "@odd\x1b&.yaml" if sys.platform != "win32" else "@odd&.yaml"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def odd_files():
    words = {"cite": ODD, "says": ODD}
    draft = write_rules(Path(), outputs={"paid": words | {"value": "dispatch_run.base_point"}})
    Path(draft).rename(RULES)
    write_case(Path(), case(fleet={"name": ODD}))


def assert_is_text(name, text):
    assert not UNPRINTABLE.findall(text), name
    if name.endswith(".csv"):
        cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
        assert not [cell for cell in cells if cell.lstrip().startswith(("=", "@"))], name
    if name.endswith((".svg", ".xml")):
        assert not [node for node in ElementTree.fromstring(text).iter() if node.tag.endswith("main}f")]
    if name.endswith((".html", ".svg", ".mmd")):
        assert "<script" not in text, name


def assert_all_is_text(*command, printed="out.txt"):
    before, ran = set(Path().rglob("*")), rdpa_command(*command)
    assert ran.status == 0, ran.err
    assert_is_text(printed, ran.out)
    assert_is_text("err.txt", ran.err)
    for path in set(Path().rglob("*")) - before:
        if path.suffix in (".xlsx", ".docx"):
            with zipfile.ZipFile(path) as package:
                for part in package.namelist():
                    assert_is_text(part, package.read(part).decode().replace("\r\n", "\n"))
        elif path.suffix in (".csv", ".html", ".svg", ".mmd", ".dot", ".lp", ".yaml"):
            assert_is_text(path.name, path.read_bytes().decode().replace("\r\n", "\n"))


PRINTING = [
    ("run", "case.yaml", "--rules", RULES),
    ("explain", "case.yaml", "--rules", RULES),
    ("compare", "case.yaml", "nprr1311", RULES),
    ("sweep", "case.yaml", RULES, "--vary", "ers=0:10:10"),
    ("show", RULES, "paid"),
    ("diff", "nprr1311", RULES),
]


@pytest.mark.parametrize("form", ["text", "csv", "json"])
@pytest.mark.parametrize("command", PRINTING, ids=lambda command: command[0])
def test_what_is_printed(odd_files, command, form):
    assert_all_is_text(*command, "--format", form, printed=f"out.{form}")


@pytest.mark.parametrize("suffix", ["svg", "mmd", "dot"])
def test_drawings(odd_files, suffix):
    assert_all_is_text("graph", RULES, "--focus", "paid", "--out", f"steps.{suffix}")


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        (*PRINTING[0], "--html", "a.html", "--write-lp", "lps"),
        (*PRINTING[2], "--html", "a.html", "--xlsx", "a.xlsx"),
        (*PRINTING[3], "--html", "a.html", "--xlsx", "a.xlsx"),
        ("review", RULES, "--html", "a.html", "--docx", "a.docx", "--format", "markdown"),
        ("replay", "gen.csv", "--rules", RULES, "--out", "study", "--xlsx", "a.xlsx"),
        ("import", "gen.csv", "--out", "imported.yaml"),
    ],
    ids=lambda command: command[0],
)
def test_documents(odd_files, command):
    saved(Path(), "gen.csv", [fleet("2026-08-12T12:00", name=ODD.replace("\r", ""))])
    assert_all_is_text(*command)


def test_a_usage_error_does_not_repeat_a_control_sequence():
    ran = rdpa_command("list", "odd\x1b]0;title\x07.yaml")
    assert ran.status == 2 and not UNPRINTABLE.findall(ran.err)


@pytest.mark.parametrize(("text", "written"), [("1. Do", r"1\. Do"), ("6.9", "6.9"), ("Rule #", r"Rule \#")])
def test_markdown_makes_no_list_and_drops_no_sign(text, written):
    assert escaped(text) == written


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_redirected_streams_become_utf8(monkeypatch, encoding):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding) for _ in range(2))
    monkeypatch.setattr(sys, "stdout", out)
    monkeypatch.setattr(sys, "stderr", err)
    assert main(["explain", write_case(Path(), case(fleet={"name": "é東"}))]) == 0
    assert main(["run", "é東.yaml"]) == 2
    assert "é東" in out.buffer.getvalue().decode() and "é東" in err.buffer.getvalue().decode()


def test_an_imported_case_reads_back_under_the_same_names():
    name = "=A1+\x1b東"
    saved(Path(), "gen.csv", [fleet("2026-08-12T12:00", name=name)])
    assert rdpa_command("import", "gen.csv", "--out", "case.yaml").status == 0
    assert rdpa.run("case.yaml").dispatch.base_points == {name: 5000}


@pytest.mark.slow
def test_factors_read_back_under_the_same_names():
    """Renaming the constraints moves no price."""
    assert rdpa_command("generate", "in", "--congested", "--resources", 20, "--runs", 24).status == 0
    prices = []
    for stem in ("SYNTHETIC_LINE_", "=1+"):
        (report,) = Path("in").glob("*NP6-86*")
        report.write_text(report.read_text().replace("SYNTHETIC_LINE_", stem))
        factors = f"factors-{len(prices)}.csv"
        assert_all_is_text("network", "in", "--out", factors)
        study = rdpa.replay(["in", factors], out=f"study-{len(prices)}")
        prices.append(study.intervals.select("system_lambda", "adder_energy", "network").rows())
    assert all(row["constraint"].startswith("'=1+") for row in csv_rows(factors))
    assert prices[0] == prices[1]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
def test_a_drafts_file_name_need_not_be_utf8():
    Path(write_rules(Path(), outputs={"x": "1"})).rename("caf\udce9.yaml")
    files = write_runs(Path("data"), {"2026-08-12T12:00": 5})
    assert_all_is_text("replay", *files, "--rules", "caf\udce9.yaml", "--out", "study", "--xlsx", "a.xlsx")
    assert [row["rules"] for row in csv_rows("study/intervals.csv")] == [r"caf\udce9.yaml"]
