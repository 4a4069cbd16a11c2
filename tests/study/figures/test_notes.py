"""A replay gives each kind of note and failure once, with its code."""

import json

from rdpa.common.notes import NOT_MEASURED
from rdpa.ercot.examples import SYNTHETIC_DAY
from rdpa.study.stored_replay import stored_summary
from support.cli import ROOT
from support.reports import saved
from support.study import every, fleet, replayed, write_runs

TWO_DAYS = every(5, "2026-08-12T23:50", 4)


def test_a_note_is_counted_over_days_and_varies_if_only_the_days_differ(tmp_path):
    rows = [f"precontingency_load_shed,100,{start}" for start in (TWO_DAYS[1], TWO_DAYS[2])]
    table = saved(tmp_path, "own.csv", "\n".join(["kind,mw,start", *rows]))
    files = [*write_runs(tmp_path, dict.fromkeys(TWO_DAYS, 0)), table]
    summary = replayed(files, tmp_path / "out").to_dict()
    (note,) = (note for note in summary["notes"] if note["code"] == "deployment-not-counted")
    assert (note["runs"], note["varies"], note["nodes"]) == (3, True, ["precontingency_load_shed"])
    assert note["first"] == TWO_DAYS[1].isoformat() and note["text"].startswith("100 MW of")


def test_failures_are_grouped_by_their_cause_and_not_by_line_or_resource(tmp_path):
    times, falling = every(5, "2026-08-12T12:00", 6), ((0, 50), (10000, 20))
    rows = [
        fleet(times[0]),
        fleet(times[1], HSL="oops"),
        fleet(times[2], HSL="oops"),
        fleet(times[3], HDL="oops"),
        fleet(times[4], name="A", offer=falling),
        fleet(times[5], name="B", offer=falling),
    ]
    failures = replayed([saved(tmp_path, "gen.csv", rows)], tmp_path / "out").to_dict()["failures"]
    assert [(failure["runs"], failure["varies"]) for failure in failures] == [
        (2, True),
        (2, True),
        (1, False),
    ]
    for failure, start in zip(failures, (":3: `HSL`", ":6: The SCED1 offer of A", ":5: `HDL`"), strict=True):
        assert f"gen.csv{start}" in failure["text"]


def test_warnings_stay_text_and_have_codes_beside_them(tmp_path):
    times = ["2026-08-12T12:00", "2026-08-14T12:00"]
    summary = replayed(write_runs(tmp_path, dict.fromkeys(times, 0)), tmp_path / "out").to_dict()
    text = "These days have no runs, so they have no rows: 2026-08-13."
    assert (summary["warnings"], summary["warning_codes"]) == ([text], ["days-missing"])
    read_back = stored_summary(summary, []).warning_notes
    assert [(note.code, note.text) for note in read_back] == [("days-missing", text)]


def test_a_manifest_without_codes_is_read():
    manifest = ROOT / "tests/compatibility/format-1/replay/manifest.json"
    summary = json.loads(manifest.read_text(encoding="utf-8"))["summary"]
    stored = summary["notes"][0]
    summary["notes"] = [stored, stored | {"text": "The change to ers is not measured, or only in part."}]
    summary["warnings"] = ["example:day is synthetic: no resource is real.", "Other."]
    read = stored_summary(summary, [])
    (note, unmeasured), warnings = read.notes, read.warning_notes
    assert (note.text, note.runs, note.code, note.nodes) == (stored["text"], stored["runs"], "", [])
    assert unmeasured.code == NOT_MEASURED
    assert [warning.code for warning in warnings] == [SYNTHETIC_DAY.code, ""]
