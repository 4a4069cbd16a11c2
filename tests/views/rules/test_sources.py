"""Every page names its inputs, says so when they are synthetic, and calls a draft by its id."""

import html
import json

import pytest

import rdpa
from rdpa.case.examples import example_names
from rdpa.ercot.synthetic import Recipe, write_days
from support.cli import rdpa_command
from support.fleet import fleet_case, write_draft
from support.sampling import sampled
from support.study import voll_of

SYNTHETIC = "Synthetic: these figures"


def page_of(folder, *args):
    assert rdpa_command(*args, "--html", folder / "page.html").status == 0
    return html.unescape((folder / "page.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", example_names())
def test_every_shipped_case_is_known_to_be_synthetic(name):
    assert rdpa.load_case(f"example:{name}").is_synthetic


@pytest.mark.parametrize(
    ("heading", "is_said"),
    sampled([("", False), ("# Mine.\n# Synthetic, to try it.\n", True), ("# Not synthetic.\n", False)]),
)
@pytest.mark.parametrize(
    "command", [["run", "--rules"], ["compare", "in-force"], ["sweep", "--vary=eea=0:1:1"]], ids=str
)
def test_a_page_of_one_run_has_the_names_of_its_files_and_no_folder(tmp_path, command, heading, is_said):
    (case := tmp_path / "mine.yaml").write_text(heading + json.dumps(fleet_case()))
    draft = write_draft(tmp_path, voll_of(71))
    page = page_of(tmp_path, command[0], case, command[1], f"+{draft}", "--deploy", "ers=100")
    assert "mine.yaml, --deploy ers=100" in page and "+nprr9999 is from nprr9999.yaml" in page
    assert str(tmp_path) not in page and (SYNTHETIC in page) == is_said


@pytest.mark.slow
def test_versions_of_a_draft_are_told_apart_and_json_keeps_the_specs_as_typed(tmp_path):
    drafts = []
    for name, voll in (("old", 71), ("new", 72)):
        (tmp_path / name).mkdir()
        drafts.append(str(write_draft(tmp_path / name, voll_of(voll))))
    page = page_of(tmp_path, "compare", "example:two-units", *drafts)
    assert "nprr9999 (draft 1) is from old/nprr9999.yaml; nprr9999 (draft 2) is from new/" in page
    results = rdpa_command("compare", "example:two-units", *drafts, "--format", "json").json["results"]
    assert [each["ruleset"]["spec"] for each in results] == drafts


@pytest.mark.slow
def test_generated_files_are_known_by_their_rows_wherever_they_are_moved(tmp_path):
    files = write_days(tmp_path / "made", rdpa.load_case("example:grid").time.date(), 1, Recipe(30, 2))
    (tmp_path / "real").mkdir()
    for number, file in enumerate(files):
        file.rename(tmp_path / "real" / f"{number}.csv")
    summary = rdpa.replay(tmp_path / "real", out=tmp_path / "out").to_dict()
    assert (summary["sources"], summary["synthetic"]) == (["real"], True)
    assert SYNTHETIC in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert SYNTHETIC in page_of(tmp_path, "explain", tmp_path / "real", "--at", summary["first"])
