"""Revisions applied on top of each other."""

import random
from itertools import combinations

import pytest

import rdpa
from rdpa.rules.files.library import load_library
from support.fleet import fleet_case, write_draft
from support.sampling import sampled

GREY_BOXES = ["904", "1006", "1091", "1105", "1188", "1198", "1238", "1309"]
PENDING = [*GREY_BOXES, "1307", "1315-companion"]
SUBSETS = [subset for size in range(len(PENDING) + 1) for subset in combinations(PENDING, size)]
SHARDS = 8


@pytest.mark.parametrize("shard", range(SHARDS))
@pytest.mark.slow
def test_every_combination_of_pending_revisions_compiles_whatever_its_order(shard):
    assert len(SUBSETS) == 1024
    shuffler, digests = random.Random(shard), set()
    for subset in SUBSETS[shard::SHARDS]:
        orders = (subset, subset[::-1], shuffler.sample(subset, len(subset)))
        (digest,) = {rdpa.ruleset("+".join(["nprr1311", *order])).digest for order in orders}
        digests.add(digest)
    assert len(digests) == len(SUBSETS) // SHARDS


def test_the_bundle_is_every_grey_box():
    boxes = [each.id for each in load_library().revisions.values() if each.status == "grey-box"]
    assert rdpa.ruleset("grey-box").digest == rdpa.ruleset("+".join(["2026-11-06", *boxes])).digest


UNDATED = [
    each.id
    for each in load_library().revisions.values()
    if each.effective is None and each.status not in ("parameters", "not-modelled")
]


@pytest.mark.parametrize(
    "day", sampled(["2025-12-05", "2026-04-01", "2026-08-01", "2026-08-27", "2026-11-06", "2027-04-01"])
)
def test_every_pending_revision_stacks_on_every_period_of_rtc_b_alone_and_with_all_the_others(day):
    case = fleet_case(time=f"{day}T12:00", deployments=[{"kind": "ers", "mw": 100}])
    assert len(UNDATED) == 21
    for pending in (*UNDATED, "+".join(UNDATED)):
        assert rdpa.run(case, f"+{pending}").adders["energy"] == pytest.approx(1), pending


@pytest.mark.parametrize("day", ["2015-06-25", "2019-01-01", "2021-02-16", "2024-01-01"])
@pytest.mark.parametrize(
    "pending",
    ["nprr1198", "nprr1315-companion", "as-operated", "emergency-pricing-always", "low-offer-cap-always"],
)
def test_some_stack_on_earlier_dates_too(day, pending):
    assert pending in rdpa.ruleset(f"{day}+{pending}").revisions


def test_more_dc_tie_categories_conflict_with_a_time_that_had_none():
    with pytest.raises(rdpa.RdpaError, match=r"before-nprr768 .* and nprr904 .* both change 'dc_tie_"):
        rdpa.ruleset("2016-01-01+nprr904")


@pytest.mark.slow
def test_two_unrelated_revisions_that_replace_one_node_are_refused_with_both_places(tmp_path):
    body = "replace:\n  parameters:\n    rhours: {{cite: '1', says: Hours., unit: hours, value: {}}}\n"
    first = write_draft(tmp_path, body.format(2), id="first")
    second = write_draft(tmp_path, "\n" + body.format(3), id="second")
    for order in ((first, second), (second, first)):
        with pytest.raises(rdpa.RdpaError) as refusal:
            rdpa.ruleset("nprr1311+{}+{}".format(*order))
        assert f"{first}:8:5" in str(refusal.value)
        assert f"{second}:9:5" in str(refusal.value)


UNSEEN = """
add:
  parameters:
    large_load_cap: {cite: 6.5.7.3.1(2)(z), says: The most that counts., value: 500, unit: MW}
  categories:
    large_load_curtailment:
      cite: 6.5.7.3.1(1)(z)
      says: Large Loads that ERCOT curtails in an EEA.
      when: eea_level >= 1
      ramp: 20 minutes
      restoration: 2 hours
  steps:
    add_large_loads:
      cite: 6.5.7.3.1(2)(z)
      says: The pricing run serves them too, up to the cap.
      add_to_gtbd: min(sum(large_load_curtailment.mw), large_load_cap)
"""


@pytest.mark.parametrize(
    ("clock", "mw"),
    [("11:59", 0), ("12:05", 800 / 4), ("12:30", 500), ("14:00", 800 / 2), ("14:30", 800 / 4), ("15:00", 0)],
)
def test_an_unseen_revision_with_a_ramp_a_cap_and_a_tail_needs_only_yaml(tmp_path, clock, mw):
    curtailment = {
        "kind": "large_load_curtailment",
        "mw": 800,
        "start": "2026-08-12T12:00",
        "recall": "2026-08-12T13:00",
    }
    case = fleet_case(time=f"2026-08-12T{clock}", eea_level=1, deployments=[curtailment])
    result = rdpa.run(case, write_draft(tmp_path, UNSEEN))
    assert (result.gtbd_adjustment_mw, result.adders["energy"]) == pytest.approx((mw, mw / 100), abs=0.001)
    assert (result.pricing is None) == (mw == 0)
