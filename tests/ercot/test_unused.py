"""What a user's tables give, and no run uses, is named."""

import pytest

from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reading.input_columns import InputColumn
from support.reports import LATER, STAMP, noted, refusal, run_of, saved, saved_all, unit
from support.study import replayed

TOMORROW = "08/13/2026 19:30:21"
UNITS = [unit(stamp=stamp) for stamp in (STAMP, LATER, TOMORROW)]
CONSTRAINTS = f"""\
SCEDTimeStamp,ConstraintName,ContingencyName,ShadowPrice,MaxShadowPrice,Limit,Value,CCTStatus
{STAMP},LINE,BASE CASE,0,3500,500,20,COMP
{TOMORROW},PEAK_OUT,DLOSS5,0,3500,500,20,COMP
"""
EVENTS = "kind,mw,start,recall\n"
FACTORS = "constraint,contingency,resource,shift_factor,SCED Timestamp,through\n"


def warnings(folder, *tables):
    declared = (InputColumn("prc", "case", "", is_number=True, is_text=False),)
    said = [note.text for note in Catalog(saved_all(folder, *tables, UNITS), declared=declared).warnings]
    return [
        warning.replace(str(folder / "file1.csv"), "mine")
        for warning in said
        if "is missing for" not in warning
    ]


@pytest.mark.parametrize(
    "table",
    [
        EVENTS + "ers,5,2026-08-12 19:35,2026-08-12 19:36\nvecl,5,2026-08-13 19:30:21,\nblt_import,5,,\n",
        "date,fip\n2026-08-12,3\n2026-08-13,4\n",
        "start,end,prc\n2026-08-12,2026-08-13,1\n2026-08-13,2026-08-13 24:00,2\n",
        "SCED Timestamp,prc\n08/12/2026 19:30,1\n08/12/2026 19:35,2\n",
        ",kind,mw\n0,ers,5\n",
        "constraint,contingency,resource,shift_factor\nline,Base_Case,A,50%\nPEAK_OUT,NA,A,1\n",
        FACTORS + f"LINE,,A,1,08/12/2026 19:00,{LATER}\n",
        "name,contract,contract_constraints\nA,transmission,LINE; PEAK_OUT:DLOSS5\n",
    ],
)
def test_a_table_that_is_all_used_gets_no_warning(tmp_path, table):
    assert warnings(tmp_path, table, CONSTRAINTS) == []


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (
            EVENTS + "ers,5,12/08/2026 18:00,12/08/2026 20:00\n",
            "No row of mine applies to any of these runs. Line 2 lasts from "
            "2026-12-08 18:00 to 2026-12-08 20:00.",
        ),
        (
            EVENTS + "ers,5,,\nvecl,5,2027-08-12 19:00,\n",
            "Some rows of mine do not apply to any of these runs: line 3. Line 3 starts at 2027-08-12 19:00.",
        ),
        (
            EVENTS + "ers,5,2026-08-12 07:00,2026-08-12 08:00\n",
            "only while their Load is being restored: line 2.",
        ),
        ("start,end,prc\n2026-08-12 19:31,2026-08-12 19:35,1\n", "No row of mine applies"),
        ("start,end,prc\n2026-08-12 19:30,2026-08-12 19:30,1\n", "No row of mine applies"),
        ("start,end,prc\n2026-08-12,2026-08-13,1\n", "ends on 2026-08-13 stops as that day begins"),
        (
            "date,fip\n2026-08-11,3\n2026-08-12,3\n2026-08-14,3\n",
            "do not apply to any of these runs: lines 2, 4.",
        ),
        ("name,rmr,end\nA,yes,2026-08-01 12:00\n", "Line 2 ends at 2026-08-01 12:00."),
        (
            "My events\ners,9\nkind,mw\nvecl,5\n",
            "mine: These lines are above the header, so they are not used: 2.",
        ),
        (EVENTS, "mine has a header but no rows."),
        ("kind,mw,\ners,5,2026-08-12\n", "mine: These columns have no header, so they are not used: 3."),
        (
            "SCED Timestamp,prc\n08/12/2026 19:30:22,1\n",
            "No row of mine applies to any of these runs. They are",
        ),
        (
            f"SCED Timestamp,prc\n{STAMP},1\n08/20/2026 19:30:21,1\n",
            "stamped 2026-08-20 19:30:21 do not apply",
        ),
        (FACTORS + "LINE,,A,1,08/12/2026 18:00:05,08/12/2026 19:00\n", "No row of mine applies"),
        (
            "constraint,resource,factor\nLINE,A,1\nPEAK OUT,A,1\n",
            "not used: PEAK OUT. It does list PEAK_OUT.",
        ),
        ("constraint,contingency,resource,factor\nPEAK_OUT,DLOS5,A,1\n", "not used: PEAK_OUT:DLOS5."),
        (
            "name,contract,contract_constraints\nA,transmission,LINE;LIEN2\n",
            "mine gives contracts for constraints that NP6-86-CD does not list in any of these runs, "
            "so they are not used: LIEN2.",
        ),
    ],
)
def test_what_reaches_no_run_is_named(tmp_path, table, said):
    (warning,) = warnings(tmp_path, table, CONSTRAINTS)
    assert said in warning


def test_one_run_and_a_replays_summary_both_say_so(tmp_path):
    table = EVENTS + "ers,5,2026-08-13 19:00,\n"
    assert noted(run_of(tmp_path, UNITS, table, at=STAMP), "file2.csv applies to this run. Line 2 starts at")
    summary = replayed(saved_all(tmp_path, UNITS[:2], table), tmp_path / "out").to_dict()
    assert any("file2.csv applies to any of these runs" in warning for warning in summary["warnings"])


def test_a_table_of_other_days_is_named_though_it_is_not_opened(tmp_path):
    run = run_of(tmp_path, UNITS, FACTORS + f"LINE,,A,1,{TOMORROW},\n", at=STAMP)
    assert noted(run, "file2.csv applies to this run: they are all for other days.")


def test_a_row_from_a_date_to_the_same_date_is_refused(tmp_path):
    said = refusal(tmp_path, UNITS[:1], EVENTS + "ers,5,2026-08-12,2026-08-12\n")
    assert ":2: This row lasts no time" in said and "end it on 2026-08-13" in said


def test_a_table_of_no_known_kind_saved_as_txt_is_named_and_prose_is_not(tmp_path):
    saved(tmp_path, "gen.csv", UNITS), saved(tmp_path, "events.txt", "type\tmegawatts\ners\t5\n")
    saved(tmp_path, "about.txt", "These files are synthetic, and were made for a test.\n")
    (warning,) = (note.text for note in Catalog(tmp_path).warnings)
    assert "events.txt" in warning and "about.txt" not in warning
