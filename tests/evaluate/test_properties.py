"""What must hold on any case, tried on seeded random ones."""

import copy
import random
from datetime import datetime, timedelta

import pytest

import rdpa
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import result_of
from rdpa.rules.ruleset import choose_rules
from support.random_case import EARLY_TIMES, random_case, random_pocket
from support.reference import Reference
from support.sampling import sampled, slow_unless

# What each pending revision is about: kinds of deployment, and keys of a resource.
SUBJECTS = {
    "nprr904": None,  # every limit of any pricing run
    "nprr1006": {"tdsp_load_management"},
    "nprr1091": {"deployed_for"},
    "nprr1105": {"voltage_reduction"},
    "nprr1188": {"clr"},
    "nprr1238": {"vecl"},
    "nprr1309": {"deployed_for", "soc"},
    "nprr826": {"rmr"},
    "nprr930": {"ONRUC"},
    "nprr1019": {"ONRUC"},
    "nprr1325": {"clr"},
    "nprr1307": {"precontingency_load_shed"},
    "nprr1315-companion": {"contracted_demand_response", "contracted_sog", "contract"},
}
STACKS = [
    None,
    "+grey-box+nprr1307+nprr1315-companion",
    "+nprr904+nprr1188",
    "+nprr1309+nprr1238+nprr1091",
    "+as-operated",
]
CHOOSERS = {spec: choose_rules(spec) for spec in [*STACKS, *(f"+{each}" for each in SUBJECTS)]}


def priced(case, spec, solver=None):
    loaded = rdpa.load_case(case)
    return result_of(
        Evaluation(StepCache(loaded, solver or Solver(fast=True)), CHOOSERS[spec].at(loaded.time))
    )


def figures(result):
    lmps = {f"lmp {name}": lmp for name, lmp in result.dispatch.lmp.items()}
    return {**result.prices, **{f"adder {name}": adder for name, adder in result.adders.items()}, **lmps}


@pytest.mark.parametrize("seed", sampled(range(300)))
def test_the_rulesets_agree_with_the_rule_written_in_plain_python(seed):
    is_early = seed >= 240
    case = random_case(seed, EARLY_TIMES[seed % len(EARLY_TIMES)] if is_early else None)
    result = priced(case, None if is_early else STACKS[seed % len(STACKS)])
    prices, lmps, reserve_adder, adders = Reference(copy.deepcopy(case), result.ruleset.revisions).priced()
    assert {"energy": result.dispatch.system_lambda, **result.dispatch.mcpc} == pytest.approx(
        prices, abs=0.005
    )
    assert list(result.dispatch.capped_lmp.values()) == pytest.approx(lmps, abs=0.005)
    assert result.reserve_adder == pytest.approx(reserve_adder, abs=0.005)
    assert result.adders == pytest.approx(adders, abs=0.005)
    assert min(result.adders.values()) >= 0
    if "nprr1311" in result.ruleset.revisions:
        assert max(result.prices.values()) <= 5000


@pytest.mark.parametrize("revision", ["nprr826", "nprr1325"])
@pytest.mark.slow
def test_so_do_the_caps_that_are_set_between_the_two_steps(revision):
    moved = 0
    for case in map(random_pocket, range(40)):
        result = priced(case, f"+{revision}")
        _, lmps, _, adders = Reference(copy.deepcopy(case), result.ruleset.revisions).priced()
        assert list(result.dispatch.capped_lmp.values()) == pytest.approx(lmps, abs=0.005)
        assert result.adders == pytest.approx(adders, abs=0.005)
        moved += figures(result) != pytest.approx(figures(priced(case, None)), abs=0.005)
    assert moved >= 10


@pytest.mark.parametrize("seed", sampled(range(30)))
def test_prices_do_not_depend_on_the_solver_or_the_order_of_rows(seed):
    case = random_case(seed + 1000)
    expected = figures(priced(case, STACKS[1]))
    for rows in ("resources", "deployments", "constraints"):
        random.Random(seed).shuffle(case[rows])
    assert figures(priced(case, STACKS[1], Solver())) == pytest.approx(expected, abs=0.005)


def without(case, subject):
    if subject is None:
        relaxed = {"rmr", "contract", "ONRUC"}
        return without({**case, "deployments": []}, relaxed)
    case["demand_curves"] = {
        name: curve for name, curve in case.get("demand_curves", {}).items() if name != "drrs"
    }
    case["deployments"] = [each for each in case["deployments"] if each["kind"] not in subject]
    case["resources"] = [r for r in case["resources"] if not subject & {*r, r.get("kind"), r.get("status")}]
    for constraint in case["constraints"]:
        factors = constraint["shift_factors"]
        constraint["shift_factors"] = {
            r["name"]: factors.get(r["name"], 0) for r in case["resources"] if "offer" in r
        }
    return case


@pytest.mark.parametrize("revision", slow_unless(SUBJECTS, "nprr904"))
def test_a_revision_changes_no_price_in_a_case_without_its_subject(revision):
    for seed in range(12):
        case = without(random_case(seed, time="2026-08-12"), SUBJECTS[revision])
        assert figures(priced(case, f"+{revision}")) == pytest.approx(figures(priced(case, None)), abs=0.001)


def test_no_date_picks_an_undated_revision():
    draw, picked = random.Random(0), set()
    for _ in range(300):
        moment = datetime.fromisoformat("2015-06-25T00:00-05:00") + timedelta(days=draw.expovariate(1 / 2000))
        picked |= set(CHOOSERS[None].at(moment).revisions)
    assert "nprr1279" in picked
    assert not picked & {*SUBJECTS, "grey-box", "nprr1214", "nprr1310"}
