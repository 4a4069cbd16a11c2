import csv
import io
import re

import pytest

from support.cli import rdpa_command
from support.drafts import replacing, write_draft


def test_the_rule_is_in_paragraph_order():
    headings = re.findall(r"^\d\S*$", rdpa_command("show", "nprr1311").out, re.MULTILINE)
    wanted = ["2.1", "4.4.9.4.1(1)(e)(iii)", "4.4.9.4.1(1)(e)(iv)", "4.4.11", "6.5.7.3"]
    wanted += [f"6.5.7.3.1{each}" for each in ("(1)(a)", "(1)(i)", "(2)(a)(ii)", "(2)(b)", "(2)(p)")]
    assert [each for each in headings if each in wanted] == wanted


def test_each_part_has_its_revision_its_mark_and_its_formula():
    text = rdpa_command("show", "nprr1311").out
    assert re.search(r"load_shed_service_price  \[step, nprr1311\]\n.*VOLL\.\n += voll\n", text)
    assert "load_resource_curve  [step, nprr626]  UNCONFIRMED" in text
    assert "when firm_load_shed.active: room_under_voll" in text
    assert "keeps its own filing's letters" not in text
    assert "keeps its own filing's letters" in " ".join(rdpa_command("show", "nprr1307").out.split())


def test_a_date_settles_a_parameter_and_its_history_has_every_value():
    shown = rdpa_command("show", "2021-06-01", "VOLL", "--format", "json").json
    assert shown["parts"][0]["clauses"][0] == "= 2000 $/MWh"
    assert shown["history"][0]["clauses"][:3] == [
        "at first: 9000 $/MWh",
        "from 2021-03-04: 2000 $/MWh",
        "from 2022-01-01: 5000 $/MWh",
    ]


def test_a_history_goes_on_to_revisions_that_the_rules_leave_out():
    table = rdpa_command("show", "nprr1081", "energy_adder", "--format", "csv").out
    rows = [
        (row["revision"], row["change"], row["applied"].lower()) for row in csv.DictReader(io.StringIO(table))
    ]
    assert rows == [
        ("nprr626", "added", "true"),
        ("nprr1081", "replaced", "true"),
        ("rtc-b", "replaced", "false"),
    ]


@pytest.mark.parametrize("paragraph", ["(2)(a)", "2(a)", "6.5.7.3.1(2)(a)"])
def test_a_paragraph_takes_in_its_items(paragraph):
    parts = rdpa_command("show", "nprr1311", paragraph, "--format", "json").json["parts"]
    assert [part["name"] for part in parts] == ["relaxed", "pricing_capability", "penalty_offer"]


def test_a_removed_part_still_has_a_history():
    text = rdpa_command("show", "rtc-b", "ordc_price").out
    assert "no longer in these rules" in text
    assert "removed by rtc-b (in-force, 2025-12-05)" in text


@pytest.mark.parametrize(
    ("part", "hint"),
    [("rhour", "Did you mean 'rhours'?"), ("vecl", "It comes with nprr1238."), ("", "lists")],
)
def test_an_unknown_part_is_refused(part, hint):
    ran = rdpa_command("show", "nprr1311", part)
    assert ran.status == 2
    assert hint in ran.err


def test_a_folder_of_rules_is_read(tmp_path):
    write_draft(tmp_path, replacing("parameters", "rhours", "value: 3, unit: hours"))
    assert "= 3 hours" in rdpa_command("show", "draft", "rhours", "--rules-dir", tmp_path).out
