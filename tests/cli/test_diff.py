import re
from pathlib import Path

import pytest

import rdpa
from support.cli import rdpa_command
from support.drafts import LARGE_LOAD, replacing, write_draft


def changes(*args):
    listed = rdpa_command("diff", *args, "--format", "json").json["changes"]
    return {each["name"]: each["change"] for each in listed}


def test_nprr1311_changes_paragraph_2p_and_nothing_else():
    text = rdpa_command("diff", "rtc-b", "nprr1311").out
    assert re.findall(r"\d[\d.]*(?:\(\w+\))+", text) == ["6.5.7.3.1(2)(p)"]
    assert "- = peak(service.demand_curve)\n    + = voll" in text
    data = rdpa_command("diff", "rtc-b", "nprr1311", "--format", "json").json
    assert data["downstream"] == ["service_adder", "service_price"]
    assert data["edges_added"] == [["voll", "load_shed_service_price"]]


def test_wording_letters_and_layout_are_no_change(tmp_path):
    formula = 'add_to_gtbd: "min( (sum(dc_tie_import.mw)) ,dc_tie_cap_mw )"'
    draft = write_draft(tmp_path, replacing("steps", "add_dc_tie_imports", formula))
    assert "no change in meaning" in rdpa_command("diff", "nprr1311", draft).words


def test_the_other_way_round_what_was_added_is_removed():
    added = dict.fromkeys(
        ("directed_by", "precontingency_load_shed", "add_precontingency_load_shed"), "added"
    )
    assert changes("nprr1311", "nprr1307") == {**added, "mitigation_plan": "changed"}
    assert changes("nprr1307", "nprr1311") == {
        **dict.fromkeys(added, "removed"),
        "mitigation_plan": "changed",
    }


def test_dates_differ_by_their_parameters():
    assert changes("2021-03-03", "2021-03-04") == {"voll": "changed"}
    assert changes("2026-04-01", "nprr1311") == {}


def test_a_value_that_is_no_longer_current_still_counts(tmp_path):
    values = "unit: $/MWh, values: [{value: 1400}, {from: 2022-05-13, value: 250}]"
    draft = write_draft(tmp_path, replacing("parameters", "ruc_offer_floor", values))
    assert changes("nprr1311", draft) == {"ruc_offer_floor": "changed"}


@pytest.mark.slow
def test_the_witness_of_nprr1311_is_a_load_shed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = rdpa_command("diff", "rtc-b", "nprr1311", "--witness", "--format", "json").json["witness"]
    result = rdpa.run(found["file"], "nprr1311")
    assert result.active_categories == ("firm_load_shed",)
    assert set(result.prices.values()) == {5000}
    assert len(result.prices) > 1


@pytest.mark.slow
def test_a_witness_is_never_written_over_another_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("witness.yaml").write_text("mine")
    command = ("diff", "nprr1311", "nprr1307", "--witness")
    for _ in range(2):
        assert "witness-2.yaml" in rdpa_command(*command).out
    assert rdpa_command(*command, "--out", "witness.yaml").status == 2
    assert Path("witness.yaml").read_text() == "mine"
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.slow
def test_nprr1198_has_no_witness(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = rdpa_command("diff", "nprr1311", "nprr1198", "--witness", "--tries", 30)
    assert ran.status == 0
    assert "30 random cases were tried in vain" in ran.out
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("older_version", [False, True])
@pytest.mark.slow
def test_a_drafts_own_kind_is_a_witness_that_compare_takes(older_version, tmp_path):
    (tmp_path / "old").mkdir()
    base = write_draft(tmp_path / "old", "") if older_version else "nprr1311"
    draft, case = write_draft(tmp_path, LARGE_LOAD), tmp_path / "case.yaml"
    assert rdpa_command("diff", base, draft, "--witness", "--out", case).status == 0
    before, after = rdpa_command("compare", case, base, draft, "--format", "json").json["results"]
    assert (before["active_categories"], after["active_categories"]) == ([], ["large_load"])
    assert before["adders"]["energy"] == 0 < after["adders"]["energy"]


def test_the_searchs_options_need_the_search():
    ran = rdpa_command("diff", "rtc-b", "nprr1311", "--tries", 5)
    assert ran.status == 2
    assert "Add --witness" in ran.err
