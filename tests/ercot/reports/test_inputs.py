"""Declared inputs, from the columns of reports and tables. Each MW added to GTBD adds a cent."""

import polars as pl
import pytest
import yaml

import rdpa
from support.cli import rdpa_command
from support.inputs import BY_DEPLOYMENT, BY_RESOURCE, TIME, prc_rules
from support.reports import saved, saved_all
from support.study import fleet, published, stamped


def priced(folder, rules, *tables, gen=None, **options):
    return rdpa.run(saved_all(folder, [gen or fleet(TIME)], *tables), rules, **options)


def noted(result, words):
    return any(words in note for note in result.notes)


ERS = "kind,mw\ners,100\n"


@pytest.mark.parametrize(
    "table",
    [
        "spare\n300\n",
        "spare,of_other_rules\n300,1\n",
        "start,end,Spare\n2026-08-12 18:00,2026-08-12 19:00,1\n2026-08-12 19:00,2026-08-12 20:00,300\n",
        "Date,inputs.spare\n2026-08-11,1\n2026-08-12,300 MW\n",
        "date;P R C\n2026-08-12;300,0\n",
        "SCED Timestamp,spare\n08/12/2026 18:55:00,1\n08/12/2026 19:00:00,300\n",
        "date,fip,spare\n2026-08-12,3,300\n",
        "eea_level,start,end,spare\n1,2026-08-12 18:00,2026-08-12 20:00,300\n",
        "kind,mw,spare\nvecl,0,300\n",
    ],
)
def test_a_users_table_gives_an_input_of_the_case(tmp_path, table):
    assert priced(tmp_path, prc_rules(tmp_path), ERS, table).adders["energy"] == (100 + 300) / 100


@pytest.mark.parametrize("adder", ["RTRDPA", "RTORDPA"])
def test_np6_323_gives_its_column(tmp_path, adder):
    row = {adder if key == "RTRDPA" else key: cell for key, cell in published(TIME, 1, PRC=250).items()}
    assert priced(tmp_path, prc_rules(tmp_path), [row]).adders["energy"] == (100 + 250) / 100


def test_the_column_may_be_one_that_is_read_anyway(tmp_path):
    rules = prc_rules(tmp_path, column="RTDERS")
    assert priced(tmp_path, rules, [published(TIME, 1)]).adders["energy"] == (100 + 100) / 100


def test_np6_323_gives_nothing_by_name_alone(tmp_path):
    with pytest.raises(rdpa.RdpaError, match="No file that can give it has a column 'spare'"):
        priced(tmp_path, prc_rules(tmp_path, column=None), [published(TIME, 1, spare=250)])


def test_the_users_value_beats_ercots_and_the_callers_beats_both(tmp_path):
    tables, rules = ([published(TIME, 1, PRC=250)], "spare\n300\n"), prc_rules(tmp_path)
    result = priced(tmp_path, rules, *tables)
    assert result.adders["energy"] == 4 and noted(result, "its column in NP6-323-CD is not used")
    result = priced(tmp_path, rules, *tables, inputs={"spare": 500})
    assert result.adders["energy"] == 6 and noted(result, "the files' value of it is not used")


def test_a_blank_cell_is_not_given(tmp_path):
    tables = [published(TIME, 1, PRC=250)], "date,spare\n2026-08-12,\n"
    assert priced(tmp_path, prc_rules(tmp_path), *tables).adders["energy"] == 3.5
    with pytest.raises(rdpa.RdpaError, match=r"`spare`.*blank cell"):
        priced(tmp_path, prc_rules(tmp_path), [published(TIME, 1, PRC="")])


def test_a_default_says_that_no_file_has_the_column(tmp_path):
    result = priced(tmp_path, prc_rules(tmp_path, default=50), ERS)
    assert result.adders["energy"] == 1.5 and noted(result, "has a column 'PRC' or 'spare'")


@pytest.mark.parametrize(
    ("table", "line"),
    [("date,spare\n2026-08-11,1\n2026-08-12,lots\n", 3), ([published(TIME, 1, PRC="lots")], 2)],
)
def test_a_bad_cell_is_refused_with_its_line(tmp_path, table, line):
    with pytest.raises(rdpa.RdpaError, match=rf"file2.csv:{line}: The input `spare`"):
        priced(tmp_path, prc_rules(tmp_path), table)


def test_rows_that_disagree_are_refused(tmp_path):
    by_run = [{"SCED Timestamp": stamped(TIME)["stamp"], "spare": 2}]
    with pytest.raises(rdpa.RdpaError, match=r"file3.csv:2: This row and .*file2.csv:2"):
        priced(tmp_path, prc_rules(tmp_path), "spare\n1\n", by_run)


@pytest.mark.parametrize(
    "table",
    [
        "start,end,spare\n2026-08-12 18:00,2026-08-12 20:00,300\n",
        "SCED Timestamp,Repeated Hour Flag,spare\n08/12/2026 19:00:00,N,300\n",
        "inputs.spare\n300\n",
        "name,spare\nFLEET,300\n",
        "name,rmr,spare,inputs.run_time\nFLEET,no,300,2\n",
        "fip,spare\n3,300\n",
    ],
)
def test_other_rules_leave_the_column_out_with_a_note(tmp_path, table):
    result = priced(tmp_path, None, ERS, table)
    assert result.adders["energy"] == 1 and noted(result, "spare")


def test_a_damaged_table_is_not_taken_for_one_of_inputs(tmp_path):
    with pytest.raises(rdpa.RdpaError, match="no report or table"):
        priced(tmp_path, None, "type,mw,start\ners,100,2026-08-12\n")


def test_an_input_of_each_resource(tmp_path):
    rules = prc_rules(tmp_path, **BY_RESOURCE)
    assert priced(tmp_path, rules, ERS, "name,spare\nfleet,200\n").adders["energy"] == 3
    assert priced(tmp_path, rules, ERS, gen=fleet(TIME, PRC=400)).adders["energy"] == 5
    both = priced(tmp_path, rules, ERS, "name,rmr,spare\nFLEET,no,200\n", gen=fleet(TIME, PRC=400))
    assert both.adders["energy"] == 3 and noted(both, "its column in the disclosure is not used")
    with pytest.raises(rdpa.RdpaError, match=r"file3.csv:2: The input `spare`"):
        priced(tmp_path, rules, ERS, "name,spare\nFLEET,lots\n")


def test_a_report_with_the_inputs_column_is_not_taken_for_a_users_table(tmp_path):
    saved_all(
        tmp_path / "all", [fleet(TIME)], ERS, "Delivery Date,Hour Ending,Resource Name,PRC\n1/1/2026,1,A,9\n"
    )
    for options in ({}, BY_RESOURCE):
        assert rdpa.run(tmp_path / "all", prc_rules(tmp_path, default=0, **options)).adders["energy"] == 1


def test_an_input_of_each_deployment(tmp_path):
    rules = prc_rules(tmp_path, **BY_DEPLOYMENT)
    assert priced(tmp_path, rules, "kind,mw,spare\ners,100,20\ners,50,30\n").adders["energy"] == 2
    with pytest.raises(rdpa.RdpaError, match=r"file2.csv:3: .*`spare`.*your deployments"):
        priced(tmp_path, rules, "kind,mw,spare\ners,100,20\ners,50,\n")


def test_frames_and_a_comparison(tmp_path):
    frames = [pl.DataFrame([fleet(TIME)]), pl.DataFrame([published(TIME, 1, PRC=250.0)])]
    results = rdpa.compare(frames, ["nprr1311", prc_rules(tmp_path)]).results
    assert [each.adders["energy"] for each in results] == [1, 3.5]
    assert noted(results[0], "do not declare the input `spare`")


def test_rules_that_declare_one_name_in_two_ways_are_refused(tmp_path):
    rules = [prc_rules(tmp_path), prc_rules(tmp_path, id="other", column="RTOLCAP")]
    with pytest.raises(rdpa.RdpaError, match=r"other.yaml:.*another `of`, `type` or `column` at .*mine.yaml"):
        rdpa.compare(saved_all(tmp_path, [fleet(TIME)]), rules)


def test_the_commands_read_the_columns_and_an_import_keeps_them(tmp_path):
    gen, adders = saved_all(tmp_path, [fleet(TIME)], [published(TIME, 1, PRC=250)])
    rules, case = prc_rules(tmp_path), tmp_path / "case.yaml"
    for words in (["run", gen, "--rules"], ["explain", gen, "--rules"], ["compare", gen, "nprr1311"]):
        assert "3.50" in rdpa_command(*words, rules, "--with", adders).words
    assert "3.50" in rdpa_command("sweep", gen, rules, "--with", adders, "--vary", "eea_level=0:1:1").words
    assert rdpa_command("import", gen, adders, "--rules", rules, "--out", case).status == 0
    assert yaml.safe_load(case.read_text())["inputs"] == {"spare": 250}
    assert rdpa.run(case, rules).adders["energy"] == 3.5
    assert (
        rdpa.run(
            rdpa.load_case(saved(tmp_path, "c.yaml", case.read_text()), inputs={"spare": 0}), rules
        ).adders["energy"]
        == 1
    )
