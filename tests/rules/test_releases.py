"""A draft's `rules_release` says which built-in rules it conflicts with, and which give way to it."""

import json
from pathlib import Path

import pytest

import rdpa
from rdpa.rules.files.library import load_library
from rdpa.rules.files.releases import came_in, first_listed, this_release
from support.cli import ROOT, rdpa_command
from support.declared import case
from support.drafts import draft, findings_in, nodes, run_json, save
from support.later_release import IN_FORCE, node, ship

LMP_CAP = nodes("replace", capped_lmp="value: min(dispatch_run.lmp, 60 $/MWh)")
OFFERS_UP = nodes("replace", market_offer="value: max(offer, unit_ruc_floor) if ruc else offer + 1 $/MWh")
LATER_OFFERS = {"steps": {"market_offer": node(value="offer + 30 $/MWh")}}
CASE = case(time="2026-12-01T19:30", deployments=[{"kind": "ers", "mw": 100}])


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stamped(body, release=None, id="mine", extends="[nprr1323, nprr1198]"):
    stamp = f"rules_release: {release or this_release()}\n"
    return save(draft(stamp + body, id=id, extends=extends), f"{id}.yaml")


def test_every_built_in_revision_and_change_is_listed():
    unlisted = [
        (revision.id, name)
        for revision in load_library().revisions.values()
        for name in ("", *(change.name for change in revision.patch.changes))
        if came_in(revision, name) > this_release()
    ]
    assert unlisted == [], "List these in rulesets/releases/releases.yaml."


@pytest.mark.parametrize(("release", "version"), [(1, "0.1.0"), (2, "0.2.0")])
def test_a_past_release_is_listed_with_just_the_names_that_it_had(release, version):
    lines = (ROOT / "tests/compatibility/public-names" / f"{version}.txt").read_text().splitlines()
    listed = {fact[1] for fact, first in first_listed().items() if fact[0] == "name" and first <= release}
    assert listed == {line.removeprefix("node ") for line in lines if line.startswith("node ")}


def test_a_new_draft_says_that_it_is_for_this_release():
    assert rdpa_command("new", "mine").status == 0
    assert f"\nrules_release: {this_release()} " in Path("mine.yaml").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_draft_gives_way_to_nothing_and_conflicts_with_what_its_release_had():
    assert rdpa.run(CASE, "+" + stamped(LMP_CAP, 1, extends="nprr1311")).dispatch.capped_lmp["FLEET"] == 60
    assert run_json("check", "mine.yaml")["passed"]
    with pytest.raises(rdpa.RdpaError, match=r"mine .* and nprr1323 .* both change 'capped_lmp'"):
        rdpa.run(CASE, "+" + stamped(LMP_CAP, 2, extends="nprr1311"))
    assert not run_json("check", "mine.yaml")["passed"]


def removal_conflicts(name):
    """Checks a draft that removes the cap on DC Tie imports. Gives its conflicts with that revision."""
    found = run_json("check", stamped("remove: [add_dc_tie_imports, dc_tie_cap_mw]\n"))["findings"]
    return {(f["severity"], f["line"], f["column"]) for f in found if f["about"] == name}


@pytest.mark.slow
def test_removing_what_a_revision_of_the_draft_s_release_reads_is_an_error_at_the_removal():
    assert removal_conflicts("nprr904") == {("error", 7, 30)}


@pytest.mark.slow
def test_removing_what_only_a_later_change_reads_is_a_warning(monkeypatch):
    ship(monkeypatch, "nprr1091", add={"steps": {"later": node(add_to_gtbd="dc_tie_cap_mw")}})
    assert removal_conflicts("nprr1091") == {("warning", 7, 30)}


def test_a_draft_may_not_add_a_name_that_its_release_had():
    with pytest.raises(rdpa.RdpaError, match="'relief_value' already exists"):
        rdpa.ruleset(stamped(nodes(relief_value="add_to_gtbd: 1 MW")))


@pytest.mark.slow
@pytest.mark.parametrize(
    "later",
    [
        {"replace": LATER_OFFERS},
        {"id": "nprr930", **IN_FORCE, "effective": "2026-11-20"},  # it replaces market_offer
        {"id": "nprr930", "status": "approved", "effective": "2026-11-20"},
        {"id": "contract-caps", "replace": LATER_OFFERS},
    ],
    ids=["a new revision", "one that comes into force", "one that gets a date", "a new change in an old one"],
)
def test_what_a_later_release_brings_gives_way_to_the_draft(monkeypatch, later):
    acknowledged = "findings: [{code: conflict, about: nprr930, says: Meant.}]\n"
    stamped(OFFERS_UP + acknowledged)
    assert run_json("check", "mine.yaml")["passed"]
    ship(monkeypatch, **later)
    assert rdpa.run(CASE, "+mine.yaml").dispatch.system_lambda == pytest.approx(70 + 1)
    assert run_json("check", "mine.yaml")["passed"]


def test_a_later_change_in_an_old_pending_revision_gives_way_too(monkeypatch):
    ship(monkeypatch, "nprr1091", replace=LATER_OFFERS)
    assert rdpa.run(CASE, "+nprr1091+" + stamped(OFFERS_UP)).dispatch.system_lambda == pytest.approx(70 + 1)


def test_a_draft_wins_though_a_later_release_took_its_id():
    save(draft(LMP_CAP, id="nprr826"))
    assert rdpa.run(CASE, "+mine.yaml").dispatch.capped_lmp["FLEET"] == 60


@pytest.mark.slow
def test_a_draft_keeps_a_name_that_a_later_release_takes(monkeypatch):
    stamped(nodes(extra="value: 50 MW", add_extra="add_to_gtbd: extra"))
    ship(monkeypatch, add={"steps": {"extra": node(add_to_gtbd="200 MW")}})
    assert rdpa.run(CASE, "+mine.yaml").gtbd_adjustment_mw == 100 + 50 + 200
    assert findings_in("mine.yaml") == [("base-changed", "nprr2000")]
    assert run_json("check", "mine.yaml")["passed"]


def test_a_draft_keeps_the_name_of_a_pending_node_that_comes_into_force(monkeypatch):
    stamped(nodes(switched_ruc_floor="add_to_gtbd: 50 MW"))
    ship(monkeypatch, "nprr1019", **IN_FORCE | {"effective": "2026-11-20"})
    assert rdpa.run(CASE, "+mine.yaml").gtbd_adjustment_mw == 100 + 50


def test_a_node_that_a_draft_shares_with_a_pending_revision_is_still_one_node(monkeypatch):
    shared = load_library().revisions["nprr1019"].document.data["add"]["parameters"]
    stamped(f"add: {json.dumps({'parameters': shared})}")
    ship(monkeypatch, "nprr1019", **IN_FORCE | {"effective": "2026-11-20"})
    assert not any("_built_in" in note for note in rdpa.run(CASE, "+mine.yaml").notes)


@pytest.mark.parametrize(
    ("release", "extends", "mw"), [(2, "nprr1311", 5000), (2, "old.yaml", 7), (1, "nprr1311", 7)]
)
def test_a_name_means_the_node_that_its_draft_knew(release, extends, mw):
    """ECAP is $2,000 in the built-in rules, and $2.80 in the older draft."""
    save(draft(nodes("add", "parameters", ecap="value: 2.8\nunit: $/MWh"), id="old"), "old.yaml")
    stamped(nodes(add_it="add_to_gtbd: ecap / (1 $/MWh) * 2.5 MW"), release, extends=extends)
    assert rdpa.run(CASE, "+old.yaml+mine.yaml").gtbd_adjustment_mw == pytest.approx(100 + mw)


def test_the_digest_tells_which_node_a_name_means():
    save(draft(nodes("add", "parameters", ecap="value: 2.8\nunit: $/MWh"), id="old"), "old.yaml")
    body = nodes(add_it="add_to_gtbd: ecap / (1 $/MWh) * 1 MW")
    first, second = (rdpa.ruleset("+old.yaml+" + stamped(body, n, extends="nprr1311")).digest for n in (1, 2))
    assert first != second


def test_a_flaw_that_a_later_release_may_have_cured_is_only_a_warning():
    acknowledged = "findings: [{code: unread-step, about: voll, says: Meant.}]"
    for release, severity in ((this_release() - 1, "warning"), (this_release(), "error")):
        (finding,) = run_json("check", stamped(acknowledged, release))["findings"]
        assert (finding["code"], finding["severity"]) == ("stale-finding", severity)


def test_a_draft_for_a_later_release_is_refused_before_its_unknown_keys_are():
    with pytest.raises(
        rdpa.RdpaError, match=rf"mine.yaml:6:16: .* release {this_release() + 1} .* Upgrade rdpa"
    ):
        rdpa.ruleset(stamped("new_key: 1", this_release() + 1))


@pytest.mark.parametrize("written", ["0.2.0", "-1", "true", "[3]"])
def test_a_release_is_a_whole_number(written):
    with pytest.raises(rdpa.RdpaError, match="'rules_release' cannot be"):
        rdpa.ruleset(stamped("", written))
