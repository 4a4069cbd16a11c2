"""`rdpa network`, and the fit in the commands that take one run."""

import pytest

import rdpa
from support.cli import rdpa_command
from support.reports import saved
from support.sampling import sampled
from support.study import csv_rows, every
from support.two_buses import ADDER, GTBD, LIMIT, ONE_BUS_ADDER, TIMES, constraint, dispatch, reports, written

AT = ("--at", TIMES[3].isoformat())


@pytest.fixture
def folder(tmp_path):
    return written(tmp_path / "in", reports())


@pytest.mark.slow
def test_the_factors_are_written_as_a_table_that_a_replay_reads(folder, tmp_path):
    out = tmp_path / "factors.csv"
    (day,) = rdpa_command("network", folder, "--out", out, "--format", "json").json["days"]
    factors = {(row["constraint"], row["resource"]): float(row["shift_factor"]) for row in csv_rows(out)}
    assert factors == pytest.approx({("LINE", "WEST_UNIT1"): 0.6, ("LINE", "EAST_UNIT1"): -0.4}, abs=2e-4)
    assert (day["changes"], day["unplaced"], day["held_out"]["runs"]) == ([], [], 3)
    assert day["held_out"]["rms"] < 0.01 < 10 < day["held_out"]["rms_with_no_fit"]
    (folder / "lmps.csv").unlink()
    rows = rdpa.replay([folder, out], out=tmp_path / "study").intervals
    assert rows["adder_energy"].to_list() == pytest.approx([ADDER] * len(TIMES), abs=0.001)
    assert set(rows["network"]) == {"given"}
    one_run = rdpa_command("run", folder, "--with", out, *AT, "--format", "json").json
    assert one_run["adders"]["energy"] == pytest.approx(ADDER, abs=0.001)


def test_the_report_names_what_is_poorly_known_and_what_is_left_out(tmp_path):
    tables, later = reports(), reports(every(5, "2025-07-15T12:00:15", 2))
    tables["constraints"].append(constraint(TIMES[0], 0, "UNSEEN", 900, 100))
    tables["lmps"][5]["LMP"] = "oops"
    tables |= {"gen": tables["gen"] + later["gen"], "units": tables["units"][:1]}
    ran = rdpa_command("network", written(tmp_path / "in", tables), "--out", tmp_path / "factors.csv")
    for words in (
        "2, of which 1 poorly known",
        "UNSEEN BASE CASE 1 1 0",
        "1 of 2 placed",
        "at EAST_RN",
        "11 SCED runs",
        "lmps.csv:7",
        "07-15 is left out",
    ):
        assert words in ran.words


@pytest.mark.parametrize(
    ("lacking", "named"), [("lmps", "NP6-788"), ("constraints", "NP6-86"), ("units", "NP4-160")]
)
def test_a_missing_report_is_named_and_nothing_is_written(folder, tmp_path, lacking, named):
    (folder / f"{lacking}.csv").unlink()
    ran = rdpa_command("network", folder, "--out", tmp_path / "factors.csv")
    assert (ran.status, named in ran.err, [path.name for path in tmp_path.iterdir()]) == (2, True, ["in"])


def test_an_existing_file_is_kept(folder, tmp_path):
    mine = saved(tmp_path, "factors.csv", "mine")
    assert (rdpa_command("network", folder, "--out", mine).status, mine.read_text()) == (2, "mine")


@pytest.mark.parametrize(
    ("through", "message"),
    [("2025-07-15 00:05", "same day"), ("2025-07-14 11:00", "at or after"), ("soon", "'soon'")],
    ids=str.lower,
)
def test_a_row_that_cannot_last_so_long_is_refused(folder, through, message):
    table = (
        f"SCED Timestamp,through,constraint,resource,shift_factor\n{TIMES[0]},{through},LINE,WEST_UNIT1,1\n"
    )
    saved(folder, "mine.csv", table)
    for time in (TIMES[0], TIMES[3]):
        ran = rdpa_command("run", folder, "--at", time.isoformat())
        assert (ran.status, "mine.csv:2" in ran.err, message in ran.err.lower()) == (2, True, True)


def test_a_result_has_each_constraints_shadow_price_and_flow(folder):
    result = rdpa_command("run", folder, *AT, "--format", "json").json
    for run, gtbd in (("dispatch", GTBD[3]), ("pricing", GTBD[3] + 100)):
        west, east = dispatch(gtbd)[1]
        assert result[run]["shadow_prices"] == {"LINE": pytest.approx(east - west, abs=0.02)}
        assert result[run]["flows"] == {"LINE": pytest.approx(LIMIT)}
    assert "LINE 52.20 500.00 53.00 500.00" in rdpa_command("run", folder, *AT).words


@pytest.mark.parametrize(
    "command",
    sampled([["run"], ["explain"], ["compare", "in-force", "+nprr904"], ["sweep", "--vary", "rhours=1:2:1"]]),
)
def test_every_command_that_takes_a_run_fits_unless_told_not_to(folder, command):
    fitted, one_bus = (
        rdpa_command(command[0], folder, *command[1:], *AT, *flag) for flag in ([], ["--one-bus"])
    )
    assert f"{ADDER:.2f}" in fitted.out and "are fitted" in fitted.words
    assert f"{ONE_BUS_ADDER:.2f}" in one_bus.out and "are fitted" not in one_bus.words


@pytest.mark.parametrize(("left_out", "adder"), [(None, ADDER), ("constraints", ONE_BUS_ADDER)])
def test_an_imported_case_keeps_its_network(folder, tmp_path, left_out, adder):
    others = [
        word for path in folder.iterdir() if path.stem not in ("gen", left_out) for word in ("--with", path)
    ]
    assert (
        rdpa_command("import", folder / "gen.csv", *others, *AT, "--out", tmp_path / "case.yaml").status == 0
    )
    result = rdpa.run(tmp_path / "case.yaml")
    assert result.adders["energy"] == pytest.approx(adder, abs=0.001)
    assert any("fixed amount" in note for note in result.notes) == bool(left_out)
    assert list(result.dispatch.lmp.values()) == pytest.approx(dispatch(GTBD[3])[1], abs=0.02)
