"""`rdpa.check`, `rdpa.test`, `rdpa.diff` and `rdpa.review`."""

import importlib
import json
import pkgutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

import rdpa
from rdpa.authoring.review import backcast, parts
from support.cli import rdpa_command
from support.drafts import LARGE_LOAD, draft, draft_adding, run_json, save
from support.sampling import slow
from support.study import replayed, voll_of, write_runs

COSTLY = {
    "findings": (parts, "check_revision"),
    "examples": (parts, "run_examples"),
    "effects": (parts, "shipped_cases"),
    "readings": (parts, "consolidated_nodes"),
    "witness": (parts, "find_witness"),
    "backcast": (backcast, "read_replay"),
}


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return save(draft(LARGE_LOAD))


@pytest.fixture
def capped():
    """A draft that holds the adder to $4, and a replay of one run whose adder is otherwise $6."""
    file = save(draft(voll_of(74), id="capped"), "capped.yaml")
    return file, replayed(write_runs(Path("reports"), {"2026-08-12T12:00": 6}), "study", ["nprr1311", file])


@pytest.mark.parametrize("command", ["check", "test"])
@pytest.mark.parametrize(
    ("text", "passes"),
    [
        (draft(LARGE_LOAD), {"check", "test"}),
        (draft(LARGE_LOAD.replace("1.00", "2.00")), {"check"}),
        (draft_adding("no_such_name"), set()),
        ("id: [", set()),
    ],
    ids=["sound", "wrong example", "fault", "unreadable"],
)
def test_check_and_test_give_their_commands_json_and_verdict(command, text, passes):
    result = getattr(rdpa, command)(save(text))
    assert result.to_dict() == run_json(command, "mine.yaml")
    assert result.passed is bool(result) is (command in passes)


@pytest.mark.slow
def test_paths_are_files_folders_or_ids_and_one_or_several(mine):
    Path("more").mkdir()
    save(draft(voll_of(74), id="other", extends="mine"), "more/other.yaml")

    def checked(*args, **options):
        return rdpa.check(*args, **options).to_dict()["revisions"]

    assert checked(mine) == checked(Path(mine)) == checked(Path().glob("*.yaml")) == ["mine"]
    assert checked((Path(mine), "more", "NPRR1311")) == ["mine", "other", "nprr1311"]
    assert checked("other", rules_dir=[".", Path("more")]) == ["other"]
    assert rdpa.test("mine", rules_dir=".", solver="highs").passed


@pytest.mark.parametrize("flags", [[], slow(["--witness", "--tries", 3])], ids=["plain", "no witness found"])
def test_diff_gives_its_commands_json(flags):
    result = rdpa.diff("nprr1311", "nprr1311+nprr1198", **{"witness": True, "tries": 3} if flags else {})
    assert result.witness is None
    assert (
        result.to_dict()
        == rdpa_command("diff", "nprr1311", "nprr1311+nprr1198", *flags, "--format", "json").json
    )


@pytest.mark.slow
def test_a_witness_is_the_case_that_the_command_writes(mine):
    result = rdpa.diff("nprr1311", Path(mine), witness=True)
    assert not Path("witness.yaml").exists()
    printed = rdpa_command("diff", "nprr1311", mine, "--witness", "--format", "json").json
    assert printed["witness"]["file"] == "witness.yaml"
    assert result.to_dict() == printed | {"witness": printed["witness"] | {"file": None}}
    traced = rdpa.compare(result.witness, ["nprr1311", mine]).to_frame()
    assert traced.equals(rdpa.compare("witness.yaml", ["nprr1311", mine]).to_frame())


@pytest.mark.parametrize(("name", "value"), [("voll", 71), ("rhours", 3)], ids=["dated", "plain"])
def test_a_value_set_in_a_ruleset_is_a_change(name, value):
    plain, with_value = rdpa.ruleset("nprr1311"), rdpa.ruleset("nprr1311", parameters={name: value})
    (change,) = rdpa.diff(plain, with_value).to_dict()["changes"]
    assert change["name"] == name and change["after"]["clauses"][0].startswith(f"= {value}")
    assert rdpa.diff(with_value, with_value).to_dict()["changes"] == []


@pytest.mark.slow
def test_a_review_gives_its_commands_json(capped):
    file, study = capped
    review = rdpa.review(Path(file), study=study, inputs={"PRC": 2500})
    printed = rdpa_command("review", file, "--study", "study", "--input", "prc=2500", "--format", "json").json
    assert review.to_dict() == printed
    assert all(getattr(review, part) == printed[part] for part in COSTLY.keys() - {"witness"})
    assert review.backcast["change_dollars"] == pytest.approx(-2 * 5000 / 12, abs=0.01)
    written = save(printed["witness"]["case"], "witness.yaml")
    assert rdpa.run(review.witness, file).prices == rdpa.run(written, file).prices


@pytest.mark.parametrize(
    "part", ["findings", "examples", "backcast", slow("effects"), slow("readings"), slow("witness")]
)
def test_a_part_of_a_review_is_worked_out_only_when_read_and_only_once(capped, monkeypatch, part):
    spies = {name: Mock(wraps=getattr(*where)) for name, where in COSTLY.items()}
    for name, where in COSTLY.items():
        monkeypatch.setattr(*where, spies[name])

    def calls():
        return {name: spy.call_count for name, spy in spies.items() if spy.called}

    review = rdpa.review(capped[0], study="study")
    assert repr(review) == "Review(revisions=['capped'])" and not calls()
    assert getattr(review, part) == getattr(review, part)
    # The readings are priced on the sample cases too.
    assert calls() == dict.fromkeys([part, "effects"] if part == "readings" else [part], 1)


def test_changing_what_to_dict_gave_changes_no_later_result():
    save(draft(LARGE_LOAD.replace("adders.energy: 1.00", "active_categories: [large_load]")))
    first = rdpa.test("mine.yaml")
    data, text = first.to_dict(), json.dumps(first.to_dict())
    data["revisions"][0]["examples"][0]["comparisons"][0]["expected"].clear()
    assert json.dumps(first.to_dict()) == json.dumps(rdpa.test("mine.yaml").to_dict()) == text


@pytest.mark.slow
def test_results_show_in_a_notebook_and_nothing_is_written_or_printed(mine, capfd):
    faulty = save(draft_adding("1 MW <b> 2").replace("mine", "faulty"), "faulty.yaml")
    shown = {
        "faulty.yaml:11": rdpa.check(faulty),
        "1 example ran: all passed": rdpa.test(mine),
        "Found on random case": rdpa.diff("nprr1311", mine, witness=True),
        "How far it moves prices": rdpa.review(mine),
    }
    for words, result in shown.items():
        html = result._repr_html_()
        assert words in html and "<b>" not in html and "written to" not in html
        assert result.to_dict()["format"] == 1
    assert sorted(path.name for path in Path().iterdir()) == [faulty, mine]
    assert capfd.readouterr() == ("", "")


def test_no_submodule_hides_a_public_function():
    submodules = {module.name for module in pkgutil.iter_modules(rdpa.__path__)}
    assert {"api", "authoring"} <= submodules and not submodules & {*rdpa.__all__}
    for name in ("check", "test", "diff", "review"):
        importlib.import_module(f"rdpa.cli.{name}")
        assert getattr(rdpa, name).__module__ == "rdpa.api.authoring"


@pytest.mark.slow
def test_pytest_collects_nothing_that_a_users_test_imports(mine):
    save(f"from rdpa import *\n\ndef test_mine():\n    assert test('{mine}')\n", "test_mine.py")
    command = [sys.executable, "-m", "pytest", "-q", "-W", "error::pytest.PytestCollectionWarning"]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ran.stdout.splitlines()[-1].startswith("1 passed"), ran.stdout


@pytest.mark.parametrize(
    "call",
    [
        lambda: rdpa.check([]),
        lambda: rdpa.check(5),
        lambda: rdpa.check("no-such-file.yaml"),
        lambda: rdpa.check("nprr1311", rules_dir=5),
        lambda: rdpa.test([None]),
        lambda: rdpa.test(rdpa.ruleset()),
        lambda: rdpa.test("nprr1311", solver="no-such-solver"),
        lambda: rdpa.diff("rtc-b", ["nprr1311"]),
        lambda: rdpa.diff("rtc-b", "nprr1311", tries=5),
        lambda: rdpa.diff("rtc-b", "nprr1311", witness=True, tries=0),
        lambda: rdpa.diff("rtc-b", "nprr1311", witness=True, tries="5"),
        lambda: rdpa.review(None),
        lambda: rdpa.review("nprr1311", study=5),
        lambda: rdpa.review("nprr1311", inputs=["prc"]),
        lambda: rdpa.review("nprr1311", study="no-such-folder").backcast,
    ],
)
def test_a_wrong_argument_is_an_rdpa_error(call):
    with pytest.raises(rdpa.RdpaError):
        call()
