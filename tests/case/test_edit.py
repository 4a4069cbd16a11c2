from datetime import UTC, datetime

import pytest

from rdpa.case import edit
from rdpa.case.write import case_to_dict
from rdpa.common.notes import Note
from support.written_cases import case_text, load_text, refusal

START = "2026-08-12T19:00:00-05:00"
DEPLOYED = (
    f"deployments: [{{kind: ers, mw: 100, start: {START}}}, {{kind: vecl, mw: 7}}, {{kind: ers, mw: 300}}]"
)


@pytest.fixture
def case():
    loaded = load_text(case_text(DEPLOYED))
    before = case_to_dict(loaded)
    yield loaded
    assert case_to_dict(loaded) == before


def test_an_added_deployment_is_fully_ramped_and_stands_in_no_file(case):
    changed = edit.with_deployment(case, " Firm Load-Shed", "1,250")
    added = {"kind": "firm_load_shed", "mw": 1250}
    assert case_to_dict(changed)["deployments"] == [*case_to_dict(case)["deployments"], added]
    assert "firm_load_shed=1250" in str(changed.place("deployments", 3, "kind"))


def test_a_total_keeps_shares_and_times(case):
    deployments = case_to_dict(edit.with_deployment_mw(case, "ERS", 1000))["deployments"]
    assert [each["mw"] for each in deployments] == [250, 7, 750]
    assert deployments[0]["start"] == START


def test_a_total_from_nothing_is_shared_evenly_or_added(case):
    emptied = edit.with_deployment_mw(case, "ers", 0)
    assert edit.with_deployment_mw(emptied, "ers", 10).deployments["mw"].tolist() == [5, 7, 5]
    assert edit.with_deployment_mw(case, "blt_import", 9).deployments["mw"].tolist() == [100, 7, 300, 9]


def test_single_values_are_set(case):
    assert edit.with_eea(case, "3").eea_level == 3
    assert edit.with_gtbd(case, 5e3).gtbd_mw == 5000
    assert edit.with_time(case, "01/15/2026 06:00").time == datetime(2026, 1, 15, 12, tzinfo=UTC)
    first, second = Note("test", "a"), Note("test", "b")
    assert edit.with_notes(edit.with_notes(case, first), second, first).notes == ("a", "b")


@pytest.mark.parametrize(
    ("change", "values", "says"),
    [
        (edit.with_eea, [4], "The EEA level is 4. It must be from 0 to 3."),
        (edit.with_eea, [1.5], "a whole number"),
        (edit.with_gtbd, [float("nan")], "GTBD: 'nan' is not a finite number."),
        (edit.with_time, ["2026-11-01T01:30"], "ambiguous"),
        (edit.with_deployment, ["ers", -1], "The MW of ers is -1."),
        (edit.with_deployment, [" ", 1], "A deployment's kind is empty."),
        (edit.with_deployment_mw, ["ers", "many"], "not a finite number"),
    ],
)
def test_a_bad_value_is_refused(case, change, values, says):
    assert says in str(refusal(change, case, *values))
