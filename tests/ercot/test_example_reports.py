"""`example:uri` and `example:day`, as every command reads them."""

import csv
from pathlib import Path

import pytest

import rdpa
from support.cli import ROOT, rdpa_command

URI, IN_SHED = ROOT / "examples" / "uri", "2021-02-15T14:45"


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_credited_once(text):
    text = " ".join(text.split())
    assert text.count("System Lambda and RTORPA are rebuilt") == text.count("CC BY 4.0") == 1
    assert "synthetic" not in text.lower() and str(ROOT) not in text


def test_nprr1081_would_have_lifted_a_run_of_uri_to_voll():
    with (URI / "adders.csv").open() as rows:
        row = next(row for row in csv.DictReader(rows) if row["SCEDTimestamp"] == "02/15/2021 14:45:00")
    old, new = rdpa.compare("example:uri", [None, "+nprr1081"], at=IN_SHED).results
    assert old.adders["energy"] == pytest.approx(float(row["RTORDPA"]))
    assert new.adders["energy"] == pytest.approx(9000 - float(row["SystemLambda"]) - float(row["RTORPA"]))


@pytest.mark.parametrize("output", ["text", "json", "csv"])
@pytest.mark.parametrize("words", [("run",), ("explain",), ("compare", "in-force", "+nprr1081")])
def test_one_run_of_uri_is_credited_once(words, output):
    if words[0] == "compare" and output == "json":  # each result has its own notes
        for result in rdpa.compare("example:uri", words[1:], at=IN_SHED).results:
            assert_credited_once(" ".join(result.notes))
    else:
        ran = rdpa_command(words[0], "example:uri", *words[1:], "--at", IN_SHED, "--format", output)
        assert_credited_once(ran.out + ran.err)


def test_a_written_copy_is_credited_too_and_a_changed_file_is_not_replaced():
    assert "uri" in rdpa_command("example").out.split()
    assert rdpa_command("example", "uri", "--out", "mine").status == 0
    assert all(Path("mine", file.name).read_bytes() == file.read_bytes() for file in URI.iterdir())
    Path("mine/events.csv").write_text("kind,mw\ners,5\n")
    assert_credited_once(rdpa_command("run", "mine", "--at", IN_SHED).out)
    assert "Name another folder" in rdpa_command("example", "uri", "--out", "mine").err
    assert Path("mine/events.csv").read_text() == "kind,mw\ners,5\n"
    assert "--out DIR" in rdpa_command("example", "uri").err


@pytest.mark.slow
def test_a_replay_of_uri_and_its_review_are_credited_once():
    words = ("replay", "example:uri", "--rules", "in-force", "--rules", "+nprr1081", "--out", "study")
    assert_credited_once(rdpa_command(*words).out)
    for name in ("report.html", "manifest.json"):
        text = Path("study", name).read_text(encoding="utf-8")
        assert_credited_once(text.replace('"synthetic": false', ""))
    backcast = rdpa_command("review", "nprr1081", "--study", "study", "--format", "json").json["backcast"]
    assert_credited_once(" ".join(backcast["warnings"]))


@pytest.mark.slow
def test_one_run_of_the_synthetic_day_is_priced_on_either_basis():
    hint = rdpa_command("run", "example:day").err
    at = next(word for word in hint.replace(",", " ").split() if word.startswith("2026-"))
    for basis in ("model", "published"):
        ran = rdpa_command("explain", "example:day", "--at", at, "--basis", basis)
        assert ran.status == 0 and "Synthetic" in ran.out and "rdpa-example" not in ran.out
    assert rdpa.replay("example:day", basis="published").to_dict()["synthetic"]
