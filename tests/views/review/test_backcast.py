"""`review --study`. GTBD is 5,000 MW, so $1/MWh for a run of five minutes is $416.67."""

import contextlib
import json
import shlex
import shutil
from pathlib import Path

import pytest

import rdpa
from rdpa.common.errors import RdpaError
from rdpa.views.kit.blocks import Document
from rdpa.views.kit.markdown import to_markdown
from rdpa.views.review.backcast import backcast_section
from support.cli import ROOT, rdpa_command
from support.drafts import LARGE_LOAD, draft, nodes, save
from support.sampling import sampled, slow
from support.study import every, replayed, voll_of, write_runs

# Adders of $3 and $6 in July, and $9 in August. A VOLL of $74 holds each to $4, so they fall by 0, 2 and 5.
TIMES = every(5, "2026-07-31T23:50", 3)
DOLLARS = 5000 / 12
OLD_SAMPLE = ROOT / "tests/compatibility/format-1/replay"


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return saved_draft()


@pytest.fixture(scope="module")
def finished_replay(tmp_path_factory):
    """Of the draft and the rules in force. A test copies it."""
    with contextlib.chdir(folder := tmp_path_factory.mktemp("finished")):
        replay("in-force", f"+{saved_draft()}")
    return folder / "study"


def saved_draft():
    Path("own drafts").mkdir()
    return save(draft(voll_of(74)), "own drafts/mine.yaml")


def replay(*rules, broken=(), **options):
    replayed(
        write_runs(Path("reports"), dict(zip(TIMES, (3, 6, 9), strict=True)), broken),
        "study",
        rules,
        **options,
    )


def backcast(spec, folder="study"):
    return rdpa.review(spec, study=folder).backcast


def refusal(spec, folder="study"):
    with pytest.raises(RdpaError) as raised:
        backcast(spec, folder)
    return str(raised.value)


def edit_manifest(edit):
    data = json.loads(Path("study/manifest.json").read_text())
    edit(data)
    Path("study/manifest.json").write_text(json.dumps(data))


@pytest.mark.parametrize(
    "rules",
    [
        ("in-force", "+{}"),
        slow(("+{}", "in-force")),
        slow(("NPRR 1311", "./{}")),
        slow(("nprr904", "+{}", "nprr1307+{}", "in-force")),
        slow(("2026-04-01T12:00+00:00", "{}")),
    ],
    ids=" ".join,
)
@pytest.mark.slow
def test_the_pair_is_found_whatever_its_order_and_spelling(mine, rules):
    replay(*(each.format(mine) for each in rules))
    found = backcast(mine)
    assert found["rules_verified"]
    assert found["change_dollars"] == pytest.approx(-7 * DOLLARS, abs=0.02)
    assert [each["dollars"] for each in found["totals"]] == pytest.approx(
        [18 * DOLLARS, 11 * DOLLARS], abs=0.01
    )
    by_month = [each["change_dollars"] for each in found["months"][1::2]]
    assert by_month == pytest.approx([-2 * DOLLARS, -5 * DOLLARS], abs=0.02)
    assert [list(each["adders"].values()) for each in found["differences"]] == [[9, 4], [6, 4]]
    assert "own drafts" not in found["revised"]["label"]


@pytest.mark.slow
def test_every_form_has_the_backcast_and_no_folder(mine, tmp_path):
    files = write_runs(tmp_path / "my reports", dict(zip(TIMES, (3, 6, 9), strict=True)), broken=TIMES[:1])
    replayed(files, "study", [f"+{tmp_path / mine}", "in-force"], parameters={"rhours": 3})
    args = ("review", tmp_path / mine, "--study", "study", "--html", "a.html", "--docx", "a.docx")
    text = rdpa_command(*args, "--format", "markdown").out.replace("\\", "")
    opening = text.partition("## Redline")[0]
    assert "falls by $2,917 (46.7%), to $3,333" in opening
    assert "1 failed without the revision and 1 with it" in opening
    assert "made from gen.csv, adders.csv" in opening
    assert "rhours=3" in text and "| 2026-08 | in-force+mine |" in text and "one-bus" in text
    shutil.unpack_archive("a.docx", "word", "zip")
    for form in (
        text,
        *(Path(name).read_text(encoding="utf-8") for name in ("a.html", "word/word/document.xml")),
    ):
        assert "$2,917" in form and "gen.csv:2" in form
        assert [name for name in (tmp_path.name, "own drafts", "my reports") if name in form] == []


@pytest.mark.slow
def test_of_two_versions_of_a_draft_the_one_under_review_is_taken(mine):
    replay("in-force", f"+{save(draft(voll_of(71)), 'earlier.yaml')}", f"+{mine}")
    assert backcast(mine)["change_dollars"] == pytest.approx(-7 * DOLLARS, abs=0.02)
    assert backcast("earlier.yaml")["change_dollars"] == pytest.approx(-15 * DOLLARS, abs=0.02)


@pytest.mark.slow
def test_an_edit_of_meaning_is_refused_with_a_command_that_mends_it(mine):
    replay("in-force", f"+{mine}", parameters={"rhours": 3})
    save(draft(voll_of(74)).replace("A test.", "Other words."), mine)
    assert backcast(mine)["rules_verified"]
    save(draft(voll_of(75)), mine)
    message = refusal(mine)
    assert "edited since" in message
    assert rdpa_command(*shlex.split(message.partition("run: rdpa")[2])).status == 0
    found = backcast(mine)
    assert found["change_dollars"] == pytest.approx(-5 * DOLLARS, abs=0.02)
    assert list(found["overrides"]) == ["rhours"]


@pytest.mark.parametrize(
    ("rules", "words"),
    sampled(
        [
            (["in-force", "+nprr1307"], "no rules with mine"),
            (["+{}"], "no rules that are the same without it"),
            (["in-force", "+nprr1307+{}"], "no rules that are the same without it"),
            (["+other.yaml", "+other.yaml+{}"], "also have other"),
        ]
    ),
)
def test_a_replay_without_the_pair_is_refused(mine, rules, words):
    save(draft(LARGE_LOAD, id="other"), "other.yaml")
    replay(*(each.format(mine) for each in rules))
    message = refusal(mine)
    assert words in message
    assert message.endswith(
        f'--rules nprr1311 --rules "{mine}" --from 2026-07-31 --to 2026-08-01 --out study'
    )


@pytest.mark.slow
def test_a_base_with_other_dated_values_is_no_baseline():
    replay("2021-08-01", "nprr1081+nprr1093")  # VOLL was $9,000 then
    assert "no rules that are the same without it" in refusal("nprr1093")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda path: shutil.rmtree(path.parent), "no such folder"),
        (Path.unlink, "has not finished"),
        (lambda path: path.write_text(path.read_text()[:900]), "damaged"),
        (lambda path: path.write_text("[]"), "not a replay's"),
        (lambda path: path.write_text(path.read_text().replace("7500.0", "NaN")), "damaged"),
        (lambda path: edit_manifest(lambda data: data["summary"]["totals"].pop()), "damaged"),
        (
            lambda path: edit_manifest(lambda data: data["summary"]["totals"][0].update(dollars="1")),
            "damaged",
        ),
        (lambda path: edit_manifest(lambda data: data["summary"].update(first="soon")), "damaged"),
    ],
)
def test_a_folder_that_is_no_finished_replay_is_refused(mine, finished_replay, damage, words):
    shutil.copytree(finished_replay, "study")
    damage(Path("study/manifest.json"))
    message = refusal(mine)
    assert words in message and "rdpa replay FILE... --rules nprr1311" in message


def test_the_oldest_format_is_read_and_lacks_a_baseline():
    assert "has NPRR1311 in in-force, but no rules that are the same" in refusal("nprr1311", OLD_SAMPLE)


def as_the_first_release_wrote_it(data):
    sample = json.loads((OLD_SAMPLE / "manifest.json").read_text())
    for whole, old in (
        (data, sample),
        (data["summary"], sample["summary"]),
        *(
            (each, sample["summary"]["totals"][0])
            for key in ("totals", "months")
            for each in data["summary"][key]
        ),
    ):
        for key in whole.keys() - old.keys():
            del whole[key]
    for number, rules in enumerate(data["rules"]):
        for period in rules["periods"]:
            period["digest"] = "sha256:" + str(number) * 64


@pytest.mark.slow
def test_an_older_release_s_replay_gets_notes_and_no_false_comfort(mine):
    replay("in-force", f"+{mine}", "+nprr1307")
    edit_manifest(as_the_first_release_wrote_it)
    found = backcast(mine)
    caveats = " ".join(found["caveats"])
    assert found["change_dollars"] == pytest.approx(-7 * DOLLARS, abs=0.02)
    assert (found["rules_verified"], found["synthetic"]) == (False, False)
    assert sorted(found["sources"]) == ["adders.csv", "gen.csv"]
    assert "An older rdpa" in caveats and "whether the draft has been edited" in caveats
    assert "no run is weak" not in caveats.lower() and "not checked" not in caveats
    built_in = " ".join(backcast("nprr1307")["caveats"])
    assert "built-in rules have changed" in built_in and "draft" not in built_in
    edit_manifest(lambda data: data["summary"]["warnings"].append("example:day is synthetic: all of it."))
    assert backcast(mine)["synthetic"]


@pytest.mark.slow
def test_what_undermines_a_backcast_is_an_alert(mine):
    save(draft(LARGE_LOAD + voll_of(74)), mine)
    replay("in-force", f"+{mine}", parameters={"voll": 71})
    edit_manifest(lambda data: data["summary"]["beside_published"].update(far_apart=True))
    found = rdpa.review(mine, study="study")._parts.backcast
    far, unmeasured, overridden = found.alerts()
    assert far.startswith("Do not rely")
    assert "does not measure the change to Section 6.5.7.3.1(1)(j)" in unmeasured
    assert "its own value" in overridden
    assert "about" in to_markdown(Document("review", "", [backcast_section(found)]))


@pytest.mark.slow
def test_a_change_between_later_rules_that_priced_different_runs_is_not_guessed(mine):
    replay("nprr904", "in-force", f"+{mine}")

    def fail_one(data):
        data["summary"]["failed"] = data["summary"]["totals"][2]["failed"] = 1

    edit_manifest(fail_one)
    assert backcast(mine)["change_dollars"] is None


@pytest.mark.slow
def test_the_runs_that_differ_most_are_the_pairs_own_whatever_other_rules_do():
    # The draft cuts two adders, by $0.50 and $1. Other rules raise every adder by $3.
    adders = [*[3] * 10, 9.5, 10]
    times = every(5, "2026-08-12T12:00", len(adders))
    mine = save(draft(voll_of(79)), "mine.yaml")
    other = save(draft(nodes(extra="add_to_gtbd: 300 MW"), id="other"), "other.yaml")
    replayed(
        write_runs(Path("reports"), dict(zip(times, adders, strict=True))), "study", [other, "nprr1311", mine]
    )
    found = backcast(mine)["differences"]
    assert [list(run["adders"].values()) for run in found] == [[10, 9], [9.5, 9]]
    assert [run["time"][11:16] for run in found] == ["12:55", "12:50"]
    Path("study/intervals.parquet").write_text("cut short")
    assert "intervals.parquet is missing or damaged" in refusal(mine)


@pytest.mark.slow
def test_the_command_that_mends_a_replay_of_the_example_day_names_it(mine):
    replayed(["example:day"], "study")
    assert "rdpa replay example:day --rules nprr1311" in refusal(mine)
