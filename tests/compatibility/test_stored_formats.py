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
MAY_GROW = ("periods.revisions", "summary.readings")


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*")), ids=lambda folder: folder.name)
def stored(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "copy"))
    return request.param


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
    for table in ("intervals", "settlement"):
        before = pl.read_parquet(stored / "replay" / f"{table}.parquet")
        assert pl.read_parquet(f"replay/{table}.parquet").select(before.columns).equals(before)
