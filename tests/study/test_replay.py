import json
import shlex
from datetime import date

import jsonschema
import polars as pl
import pytest

import rdpa
from rdpa.ercot.synthetic import Recipe
from rdpa.evaluate.result import result_of
from support.cli import ROOT, rdpa_command
from support.fleet import write_draft
from support.reports import demand, saved, service_offer
from support.spellings import write_day
from support.study import csv_rows, every, fleet, replayed, some_days, stamped, voll_of, write_runs

SERVICES = ("regup", "regdn", "rrs", "ecrs", "nonspin")


@pytest.mark.slow
def test_the_command_writes_the_tables_the_page_and_the_manifest(tmp_path):
    times, out = every(5, "2026-08-12T19:30", 3), tmp_path / "out"
    files = write_runs(tmp_path, dict(zip(times, (0, 1, 5), strict=True)))
    ran = rdpa_command(
        "replay", *files, "--rules", "NPRR 1311", "--rules", "+nprr1307", "--out", out, "--format", "json"
    )

    rows = csv_rows(out / "intervals.csv")
    assert list(rows[0]) == [
        *("time", "rules", "status", "system_lambda", "pricing_lambda", "reserve_adder", "adder_energy"),
        *(f"{figure}_{service}" for figure in ("adder", "mcpc") for service in SERVICES),
        *("published_lambda", "published_adder", "message", "network", "anchored_adder"),
        *("incomplete", "not_measured", "seconds"),
        *("basis", "adder_energy_low", "adder_energy_high", "load_mw", "breaks_rule", "service_dollars"),
    ]
    assert [(row["time"], row["rules"], row["pricing_lambda"], row["adder_energy"]) for row in rows] == [
        (f"2026-08-12T19:{minute}:00-05:00", rules, pricing_lambda, adder)
        for minute, pricing_lambda, adder in ((30, "", "0.0"), (35, "71.0", "1.0"), (40, "75.0", "5.0"))
        for rules in ("NPRR 1311", "+nprr1307")
    ]
    quarter = csv_rows(out / "settlement.csv")[0]
    assert (quarter["interval_start"], quarter["adder_energy"]) == ("2026-08-12T19:30:00-05:00", "2.0")
    for table in ("intervals", "settlement", "notes"):
        assert pl.read_parquet(out / f"{table}.parquet").shape == pl.read_csv(out / f"{table}.csv").shape
    manifest = json.loads((out / "manifest.json").read_text())
    jsonschema.validate(manifest, json.loads((ROOT / "schemas" / "replay-manifest.schema.json").read_text()))
    assert manifest["rules"][0]["periods"][0]["digest"] == rdpa.ruleset("nprr1311", at=times[0]).digest
    assert ran.json == {"format": 1, "folder": str(out), "days_reused": 0, **manifest["summary"]}
    assert "3 of 3" in ran.err


@pytest.mark.slow
def test_the_function_is_not_hidden_by_a_package_and_takes_frames_and_rulesets(tmp_path):
    frames = [pl.read_csv(path) for path in write_runs(tmp_path, {"2026-08-12T19:30": 3})]
    rules = [rdpa.ruleset("nprr1311", parameters={"voll": 71}), "rtc-b", "rtc-b"]
    study = rdpa.replay(frames, rules, tmp_path / "out")
    assert study.intervals.select("rules", "adder_energy").rows() == [("nprr1311", 1), ("rtc-b", 3)]
    assert study.to_dict()["differences"][0]["command"] is None
    assert isinstance(study, rdpa.Study) and callable(rdpa.replay)


def test_two_rulesets_of_one_name_are_refused(tmp_path):
    with pytest.raises(rdpa.RdpaError, match="both called 'rtc-b'"):
        replayed([], tmp_path, ["rtc-b", rdpa.ruleset("rtc-b", parameters={"voll": 71})])


@pytest.mark.parametrize("day", [date(2025, 6, 10), date(2026, 8, 12)])
@pytest.mark.slow
def test_three_spellings_give_the_same_figures_as_run(tmp_path, day):
    studies = []
    for spelling in ("ercot", "gridstatus", "api"):
        write_day(tmp_path / spelling, day, Recipe(40, 3, always_active=True), spelling)
        studies.append(replayed([tmp_path / spelling], tmp_path / f"{spelling}-out"))
    for study in studies[1:]:
        assert study.intervals.equals(studies[0].intervals)
        assert study.settlement.equals(studies[0].settlement)
    assert studies[0].runs == 3 and studies[0].intervals["adder_energy"].max() > 0
    for row in studies[0].intervals.iter_rows(named=True):
        result = rdpa.run(rdpa.load_case(tmp_path / "ercot", at=row["time"]))
        figures = {
            "system_lambda": result.dispatch.system_lambda,
            "pricing_lambda": result.pricing.system_lambda,
            "reserve_adder": result.reserve_adder,
            **{f"adder_{name}": adder for name, adder in result.adders.items()},
            **{f"mcpc_{name}": price for name, price in result.dispatch.mcpc.items()},
        }
        assert {name: row[name] for name in figures} == pytest.approx(figures, abs=0.001)


def load_shed_with_regup(folder, times):
    """Reg-Up clears at its $15 offer, under a demand curve that peaks at $9,052. VOLL is $5,000."""
    days = {f"{time:%m/%d/%Y}": f"{time.hour + 1}:00" for time in times}
    curves = [
        row for day, hour in days.items() for row in demand("REGUP", ((0, 9052), (100, 9052)), day, hour)
    ]
    block = {"MW": 500, "REGUP": 15}
    return [
        saved(folder, "gen.csv", [fleet(time, AS_Capability_REGUP=100) for time in times]),
        saved(
            folder,
            "as.csv",
            [service_offer("FLEET", "ONRES", block, stamp=stamped(t)["stamp"]) for t in times],
        ),
        saved(folder, "demand.csv", curves),
        saved(folder, "shed.csv", "kind,mw,start,eea_level\nfirm_load_shed,1000,2025-01-01,3\n"),
    ]


@pytest.mark.parametrize(
    ("first", "revision", "before", "after"),
    [
        ("2025-12-04T23:59:59", "rtc-b", None, 9052 - 15),
        ("2026-03-31T23:59:59", "nprr1311", 9052 - 15, 5000 - 15),
    ],
)
def test_the_rules_in_force_switch_in_mid_file(tmp_path, first, revision, before, after):
    times = every(1 / 60, first, 2)
    study = replayed(load_shed_with_regup(tmp_path, times), tmp_path / "out")
    assert study.intervals.select("rules", "adder_energy", "adder_regup").rows() == [
        ("in-force", 5000 - 70, before),
        ("in-force", 5000 - 70, after),
    ]
    periods = json.loads((tmp_path / "out" / "manifest.json").read_text())["rules"][0]["periods"]
    assert [(each["first"], revision in each["revisions"]) for each in periods] == [
        (times[0].isoformat(), False),
        (times[1].isoformat(), True),
    ]


@pytest.mark.slow
def test_both_passes_of_the_repeated_hour_are_kept_apart_in_the_csv(tmp_path):
    times = ["2025-11-02T01:30:00-05:00", "2025-11-02T01:10:00-06:00", "2025-11-02T01:30:00-06:00"]
    rdpa.replay(write_runs(tmp_path, dict(zip(times, (1, 2, 3), strict=True))), out=tmp_path / "out")
    rows = csv_rows(tmp_path / "out" / "intervals.csv")
    assert [(row["time"], float(row["adder_energy"])) for row in rows] == list(
        zip(times, (1, 2, 3), strict=True)
    )
    assert not [name for name in rows[0] if name.startswith("mcpc")]


@pytest.mark.slow
def test_a_bad_run_is_a_failed_row_and_the_rest_go_on(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    times = every(5, "2026-08-12T19:30", 3)
    write_runs("=data", dict.fromkeys(times, 2), broken=[times[1]])
    ran = rdpa_command("replay", "=data", "--out", "out")
    rows = csv_rows("out/intervals.csv")
    assert ran.status == 1 and "of which 1 failed" in ran.out and "oops" in ran.out
    assert [(row["status"], row["adder_energy"]) for row in rows] == [
        ("ok", "2.0"),
        ("failed", ""),
        ("ok", "2.0"),
    ]
    assert rows[1]["message"].startswith("'=data") and "gen.csv:3" in rows[1]["message"]


def test_runs_from_before_the_rules_fail_alone(tmp_path):
    study = replayed(write_runs(tmp_path, {"2014-06-01T12:00": 1, "2026-08-12T12:00": 1}), tmp_path / "out")
    assert study.intervals["status"].to_list() == ["failed", "ok"]
    assert "No rules are on file" in study.intervals["message"][0]


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["--rules", "nprr1312"], "no revision"),
        (["--set", "voll=lots"], "not a finite number"),
        (["--solver", "abacus"], "abacus"),
        (["--workers", "2", "--scheduler", "unused"], "not both"),
        (["missing.csv"], "no such file"),
        (["example:ruc"], "example:day"),
    ],
)
def test_bad_usage_leaves_no_folder(tmp_path, args, words):
    ran = rdpa_command(
        "replay", *write_runs(tmp_path, some_days(1)), *args, "--out", tmp_path / "new" / "out"
    )
    assert ran.status == 2 and words in ran.err
    assert not (tmp_path / "new").exists()


def test_a_named_solver_gives_the_same_prices(tmp_path):
    study = replayed(write_runs(tmp_path, some_days(1)), tmp_path / "out", solver="highs")
    assert study.intervals["adder_energy"].to_list() == list(some_days(1).values())


@pytest.mark.slow
def test_the_command_for_a_run_reproduces_it(tmp_path):
    files = write_runs(tmp_path / "a day", {"2026-08-11T12:00": 0})
    files += reversed(write_runs(tmp_path / "the next", {"2026-08-12T12:00": 3}))
    study = replayed(files, tmp_path / "out", "+nprr1307", parameters={"voll": 71})
    (miss,) = study.to_dict()["worst"]
    assert (miss["ours"], miss["published"]) == (1, 3) and "a day" not in miss["command"]
    from_python = replayed(files, tmp_path / "out", rdpa.ruleset("+nprr1307", parameters={"voll": 71}))
    assert from_python.to_dict()["worst"][0]["command"] is None
    name, explain, *args = shlex.split(miss["command"])
    assert (name, rdpa_command(explain, *args).status) == ("rdpa", 0)
    assert rdpa_command("run", *args, "--format", "json").json["adders"]["energy"] == 1


def test_notes_of_one_kind_are_counted_together(tmp_path):
    times = every(5, "2026-08-12T12:00", 3)
    rows = [f"precontingency_load_shed,100,{start}" for start in times[1:]]
    table = saved(tmp_path, "own.csv", "\n".join(["kind,mw,start", *rows]))
    study = replayed(
        [*write_runs(tmp_path, dict.fromkeys(times, 0)), table], tmp_path / "out", [None, "+1307"]
    )
    (note,) = (each for each in study.to_dict()["notes"] if "not counted" in each["text"])
    assert (note["runs"], note["rules"], note["varies"]) == (2, ["in-force"], True)
    in_full = pl.read_parquet(tmp_path / "out" / "notes.parquet")["note"]
    assert [text[:3] for text in in_full if "not counted" in text] == ["100", "200"]


@pytest.mark.slow
def test_a_revision_in_force_for_part_of_a_day_is_used_for_that_part(tmp_path):
    (folder := tmp_path / "rules").mkdir()
    draft = write_draft(folder, f"effective: 2026-08-12T12:10\nuntil: 2026-08-12T12:15\n{voll_of(71)}")
    draft.write_text(draft.read_text().replace("proposed", "expired"))
    files = write_runs(tmp_path, dict.fromkeys(every(5, "2026-08-12T12:00", 7), 4))
    study = replayed(files, tmp_path / "out", rules_dirs=[folder])
    assert study.intervals["adder_energy"].to_list() == [4, 4, 1, 4, 4, 4, 4]


def test_a_fault_of_ours_fails_only_its_run(tmp_path, monkeypatch):
    def breaking(evaluation, **options):
        return 1 / 0 if evaluation.case.time.minute == 5 else result_of(evaluation, **options)

    monkeypatch.setattr("rdpa.study.running.price_run.result_of", breaking)
    study = replayed(write_runs(tmp_path, some_days(1)), tmp_path / "out")
    assert study.failed == 1 and "ZeroDivisionError" in study.intervals["message"][1]


@pytest.mark.slow
def test_a_drafts_new_kind_is_left_out_of_the_rules_beside_it(tmp_path):
    draft = write_draft(
        tmp_path,
        "add:\n  categories:\n    cut: {cite: '1', says: A cut.}\n"
        "  steps:\n    add_cut: {cite: '2', says: It is served., add_to_gtbd: sum(cut.mw)}\n",
    )
    table = tmp_path / "deployments.csv"
    table.write_text("kind,mw\ncut,300\n")
    study = replayed([*write_runs(tmp_path, {"2026-08-12T19:30": 1}), table], tmp_path / "out", [None, draft])
    assert study.intervals["adder_energy"].to_list() == [1, 4]
