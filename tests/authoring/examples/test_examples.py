import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from rdpa.rules.files.library import load_library
from support.cli import CASES, ROOT, rdpa_command
from support.drafts import GRID, draft, draft_adding, nodes, run_json, save
from support.tools import import_tool

ERS = f"{{{GRID}, deployments: [{{kind: ers, mw: 100}}]}}"


def example(keys, case=ERS):
    return f"examples:\n- {{name: One, case: {case}, {keys}}}\n"


@pytest.mark.slow
def test_the_shipped_examples_pass_and_cover_every_step_and_branch():
    data = run_json("test")
    assert data["passed"]
    assert [target for run in data["revisions"] for target in run["coverage"]["uncovered"]] == []
    changing = {each.id for each in load_library().revisions.values() if each.patch.changes}
    assert {run["id"] for run in data["revisions"] if run["examples"]} == changing


@pytest.mark.parametrize(
    ("keys", "passes"),
    [
        ("expect: {adders.energy: 1.004}", True),
        ("expect: {adders.energy: 1.01}", False),
        ("expect: {adders.energy: true}", False),
        ("expect: {adders: {energy: 1}, dispatch.base_points.FLEET: 5000}", True),
        ("expect: {adders: {}}", False),
        ("expect: {pricing: null}", False),
        ("expect: {active_categories: [ers]}", True),
        ("expect: {active_categories: []}", False),
        ("expect: {notes: [not co-optimised]}", True),
        ("expect: {notes: [something else]}", False),
        ("expect: {notes: []}", False),
        ("expect: {steps.rhours: 120}, set: {rhours: 2}", True),
        ("expect: {steps.widened: [FLEET], steps.relaxed: []}", True),
        ("expect: {steps.relaxed: [FLEET]}", False),
        ("expect: {steps.ers: [100]}", True),
        ("expect: {steps.ers: [100, 0]}", False),
        ("expect: {steps.market_offer.FLEET: [[1000, 30]]}", True),
        ("expect: {steps.market_offer.FLEET: 20}", False),
        ("expect: {steps.offer_cap.FLEET: missing}", True),
        ("expect: {steps.offer_cap.FLEET: 0}", False),
        ("expect: {steps.pricing_capability.FLEET.rrs: 0}", True),
        ("expect: {steps.vecl_first_price: 300}, with: nprr1238", True),
        ("refused: anything", False),
    ],
)
def test_an_expectation_holds_only_if_it_is_true(keys, passes):
    (result,) = run_json("test", save(draft(example(keys))))["revisions"][0]["examples"]
    assert (result["passed"], result["error"]) == (passes, None)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("expect: {adder.energy: 1}", "Did you mean 'adders'?"),
        ("expect: {steps.lambda_rize: 1}", "Did you mean 'lambda_rise'?"),
        ("expect: {adders.energy.more: 1}", "no part 'more'"),
        ("expect: {steps.award_limits: 1}", "cannot compare"),
        ("expect: {adders.energy: 1}, set: {rhour: 1}", "Did you mean 'rhours'?"),
    ],
)
def test_a_slip_in_an_example_fails_it(keys, words):
    data = run_json("test", save(draft(example(keys))))
    assert not data["passed"]
    assert words in data["revisions"][0]["examples"][0]["error"]


@pytest.mark.parametrize(("words", "passes"), [("No ruleset knows", True), ("Other words", False)])
def test_a_refusal_must_have_the_expected_words(words, passes):
    text = draft(example(f"refused: {words}", ERS.replace("ers,", "odd,")))
    assert run_json("test", save(text))["passed"] == passes


def test_a_failure_shows_expected_against_actual_and_the_revision_s_steps():
    ran = rdpa_command("test", save(draft_adding("2 * sum(ers.mw)") + example("expect: {adders.energy: 2}")))
    assert ran.status == 1
    assert "adders.energy 2.00 3.00 differs" in " ".join(ran.out.split())
    assert "mine.yaml:13:" in ran.out
    assert "2 * sum(ers.mw)" in ran.out
    assert "widened_hdl " in rdpa_command("test", "mine.yaml", "--trace").out


@pytest.mark.parametrize(
    "text", [draft(), draft_adding("0"), draft_adding("foo") + example("expect: {adders.energy: 1}")]
)
def test_it_fails_when_nothing_ran(text):
    assert rdpa_command("test", save(text)).status == 1


def test_what_no_example_reaches_is_listed():
    body = nodes(rare="value: sum(cut.mw)", extra="add_to_gtbd: rare if eea_level == 3 else 0")
    body += "  categories: {cut: {cite: 1, says: So., when: eea_level > 0}}\n"
    data = run_json("test", save(draft(body + example("expect: {adders.energy: 1}"))))
    coverage = data["revisions"][0]["coverage"]
    assert data["passed"]
    assert (coverage["steps"], coverage["branches"]) == (
        {"covered": 1, "total": 3},
        {"covered": 1, "total": 4},
    )
    assert [(target["node"], target["branch"]) for target in coverage["uncovered"]] == [
        ("rare", None),
        ("cut", None),
        ("extra", "eea_level == 3 is true"),
        ("cut", "a deployment that counts"),
        ("cut", "a deployment that does not count"),
    ]


def test_paths_are_taken_from_the_file_that_names_them(tmp_path):
    (tmp_path / "a" / "b").mkdir(parents=True)
    shutil.copy(CASES / "ruc.yaml", "a/b")
    save("format: 1\n" + example("expect: {adders.energy: 5}", "ruc.yaml"), "a/b/list.yaml")
    assert run_json("test", save(draft("examples: b/list.yaml"), "a/mine.yaml"))["passed"]


def test_a_copy_of_the_rulesets_without_their_examples_still_prices():
    shutil.copytree(ROOT / "rulesets", "copy", ignore=shutil.ignore_patterns("examples"))
    ran = rdpa_command("run", CASES / "ruc.yaml", "--rules-dir", "copy", "--format", "json")
    assert ran.json["adders"]["energy"] == 5


@pytest.mark.slow
def test_the_mutation_tool_tells_a_caught_slip_from_a_missed_one_and_from_nonsense():
    mutate = import_tool("mutate")
    text = draft_adding("min(sum(ers.mw), 500 MW)") + example("expect: {adders.energy: 2}")
    library, revision = load_library().with_draft(Path(save(text)))
    tester = mutate.MutantTester(library, [revision])
    _, swap, cap = mutate.mutants(revision)
    assert tester.verdict(revision, swap) == ("test", "max")
    assert tester.verdict(revision, cap) == ("survived", "550")
    assert tester.verdict(revision, replace(cap, tries=["+"])) == ("ill-formed", "+")
