"""The reference cases, whose figures come from a separate exact quadratic program."""

import csv
from collections import defaultdict
from functools import reduce

import pytest

import rdpa
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import result_of
from rdpa.rules.ruleset import choose_rules
from support.cli import CASES

FIGURES = defaultdict(dict)
for folder in ("", "updates/"):
    with open(CASES / f"{folder}expected.csv", newline="") as table:
        for row in csv.DictReader(table):
            FIGURES[folder + row["case"], row["rules"], row["set"]][row["field"]] = float(row["value"])


@pytest.mark.parametrize("fast", [False, True], ids=["confirmed", "fast"])
@pytest.mark.parametrize(("name", "rules", "setting"), FIGURES)
def test_reference_case_holds_to_the_cent(name, rules, setting, fast):
    case = rdpa.load_case(CASES / f"{name}.yaml")
    ruleset = choose_rules(rules, dict([setting.split("=")]) if setting else {}).at(case.time)
    result = result_of(Evaluation(StepCache(case, Solver(fast=fast)), ruleset)).to_dict()
    expected = FIGURES[name, rules, setting]
    actual = {field: reduce(dict.get, field.split("."), result) for field in expected}
    assert actual == pytest.approx(expected, abs=0.0051)
