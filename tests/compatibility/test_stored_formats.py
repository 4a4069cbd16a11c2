"""What users stored with a release must open whole in every later one. Never edit a sample; add a folder."""

import json
import shutil
from pathlib import Path

import jsonschema
import polars as pl
import pytest

from support.cli import ROOT, rdpa_command

# Later releases may reword these, or change them with the shipped rules or the libraries.
FREE_TO_CHANGE = {"notes", "digest", "versions", "warnings"}
# A date also chooses the revisions, and so the readings, that were put on file since.
MAY_GROW = ("periods.revisions", "ruleset.revisions", "summary.readings")


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*")), ids=lambda folder: folder.name)
def stored(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "copy"))
    return request.param


@pytest.fixture
def second_release(tmp_path, monkeypatch):
    folder = Path(__file__).parent / "release-0.2.0"
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "copy"))
    return folder


def assert_still_holds(old, new, path=""):
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), path
        for key in old.keys() - FREE_TO_CHANGE:
            assert_still_holds(old[key], new[key], f"{path}.{key}")
    elif path.endswith(MAY_GROW):
        assert [each for each in new if each in old] == old, path
    elif isinstance(old, list):
        for one, other in zip(old, new, strict=True):
            assert_still_holds(one, other, path)
    else:
        assert new == (pytest.approx(old, abs=0.005) if isinstance(old, float) else old), path


def loaded(path, schema):
    data = json.loads(Path(path).read_text())
    jsonschema.validate(data, json.loads((ROOT / "schemas" / f"{schema}.schema.json").read_text()))
    return data


def assert_tables_still_hold(stored, *tables):
    for table in tables:
        before = pl.read_parquet(stored / "replay" / f"{table}.parquet")
        assert pl.read_parquet(f"replay/{table}.parquet").select(before.columns).equals(before), table


def test_a_case_and_a_ruleset_give_the_stored_result(stored):
    result = rdpa_command("run", "case.yaml", "--rules", "ruleset.yaml", "--format", "json").json
    assert result["prices"] == {"energy": 65 + 8, "rrs": 4}
    assert_still_holds(loaded("result.json", "result"), result)


@pytest.mark.parametrize("command", ["check", "test"])
def test_a_ruleset_still_passes(stored, command):
    assert rdpa_command(command, "ruleset.yaml", "--format", "json").json["passed"]


def test_a_replay_folder_is_taken_up_again(stored):
    old = loaded("replay/manifest.json", "replay-manifest")
    summary = rdpa_command("replay", "reports", "--out", "replay", "--format", "json").json
    new = loaded("replay/manifest.json", "replay-manifest")
    assert_still_holds(old, new)
    if (old["versions"]["rdpa"], old["rules"]) == (new["versions"]["rdpa"], new["rules"]):
        assert summary["days_reused"] == 1
    assert_tables_still_hold(stored, "intervals", "settlement")


@pytest.mark.parametrize(
    ("draft", "adder", "point_price", "outputs"),
    [
        ("from-new", 1, 71, {}),
        ("standby", 1 + 2, 73, {"standby_payment": {"FLEET": 0, "PEAKER": 200 * 4}}),
        ("lmp-cap", 1, 60 + 1, {}),
        ("same-names", 1 + 0.5, 71.5, {"settlement_point_price": 2 * 71.5}),
    ],
)
def test_a_draft_on_the_rules_in_force_gives_its_result(second_release, draft, adder, point_price, outputs):
    result = rdpa_command("run", "case.yaml", "--rules", f"+drafts/{draft}.yaml", "--format", "json").json
    assert result["adders"] == {"energy": adder}
    assert (result["settlement_point_prices"]["FLEET"], result["outputs"]) == (point_price, outputs)
    assert_still_holds(loaded(f"results/{draft}.json", "result"), result)


@pytest.mark.slow
@pytest.mark.parametrize("command", ["check", "test"])
def test_the_drafts_still_pass(second_release, command):
    assert rdpa_command(command, "drafts", "--format", "json").json["passed"]


def test_a_replay_of_two_specs_is_taken_up_again(second_release):
    old = loaded("replay/manifest.json", "replay-manifest")
    specs = ("--rules", "in-force", "--rules", "+drafts/standby.yaml")
    replay = ("replay", "reports", *specs, "--out", "replay")
    assert rdpa_command(*replay).status == 0
    assert_still_holds(old, loaded("replay/manifest.json", "replay-manifest"))
    assert_tables_still_hold(second_release, "intervals", "settlement", "outputs")
    assert rdpa_command(*replay, "--format", "json").json["days_reused"] == 1


@pytest.mark.slow
def test_a_review_takes_its_backcast_from_that_replay(second_release):
    review = rdpa_command("review", "+drafts/standby.yaml", "--study", "replay", "--format", "json").json
    # PRC is short by 0, 200 and 400 MW, at a cent each, in three runs of 5,000 MW and five minutes.
    assert review["backcast"]["change_dollars"] == pytest.approx((2 + 4) * 5000 / 12)
    assert review["backcast"]["runs"] == 3
