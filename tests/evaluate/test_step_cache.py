"""A result never depends on what else was priced."""

import random

import pytest

import rdpa
from support.cli import rdpa_command
from support.fleet import FLEET, fleet_case, write_draft
from support.random_draft import SERVICES, random_draft
from support.sampling import sampled

SERVICE = "{cite: '1', says: A reserve., direction: up, eligible: follows_sced, duration: 1 hour}"
FALLING = [[0, 1000], [100, 0]]  # by $10 a MW
ERS = [{"kind": "ers", "mw": 600}]


def offering(*services, **keys):
    offers = {
        "as_capability": dict.fromkeys(services, 200),
        "as_offers": [{"mw": 200} | dict.fromkeys(services, 11)],
    }
    return fleet_case(resources=[FLEET | offers], **keys)


def limit(awards):
    keys = f'cite: "1", says: So., limit_awards: {{awards: "{awards}", to: 10 MW}}'
    return f"  steps:\n    new_limit: {{{keys}}}\n"


def adding_services(*names):
    return "add:\n  services:\n" + "".join(f"    {name}: {SERVICE}\n" for name in names)


@pytest.mark.parametrize("seed", sampled(range(6)))
def test_together_equals_alone(tmp_path, seed):
    rng = random.Random(seed)
    specs = [tmp_path / f"draft{number}.yaml" for number in range(3)]
    for path in specs:
        path.write_text(random_draft(rng, path.stem))
    specs = [f"{path}{rng.choice(['', '', '+nprr1309'])}" for path in specs]
    curves = {name: [[0, rng.randrange(100, 900)], [100, 0]] for name in (*SERVICES, "drrs")}
    case = offering(
        *curves, demand_curves=curves, deployments=[{"kind": "ers", "mw": rng.randrange(100, 900)}]
    )
    together = rdpa.compare(case, specs).results
    assert [each.to_dict() for each in together] == [rdpa.run(case, spec).to_dict() for spec in specs]


def test_the_order_of_services_keeps_steps_apart(tmp_path):
    orders = {"first": ("fast", "slow"), "second": ("slow", "fast")}
    limited = limit("service.name == 'fast'")
    drafts = [write_draft(tmp_path, adding_services(*order) + limited, id) for id, order in orders.items()]
    results = rdpa.compare(offering("fast", demand_curves={"fast": FALLING}), drafts).results
    assert [each.prices["fast"] for each in results] == [1000 - 10 * 10] * 2


def test_so_does_one_more_service(tmp_path):
    draft = write_draft(tmp_path, "add:\n" + limit("kind == 'generator'"))
    case = offering("drrs", "rrs", demand_curves={"drrs": FALLING, "rrs": [[0, 50], [100, 50]]})
    assert rdpa.compare(case, [draft, f"{draft}+nprr1309"]).results[1].prices["drrs"] == 1000 - 10 * 10


CAPPED = """add:
  parameters:
    ers_cap_mw: {cite: '1', says: So., value: 200, unit: MW}
replace:
  steps:
    add_ers: {cite: '1', says: So., add_to_gtbd: "min(sum(ers.mw), ers_cap_mw)"}
"""


def test_a_parameter_of_one_draft_can_be_set_beside_its_base(tmp_path):
    specs = ["nprr1311", write_draft(tmp_path, CAPPED)]
    base, capped = rdpa.compare(fleet_case(deployments=ERS), specs, {"ers_cap_mw": 400}).results
    assert (base.adders["energy"], capped.adders["energy"]) == (6, 4)
    assert "'ers_cap_mw' is not part of these rules, so setting it changes nothing." in base.notes


@pytest.mark.parametrize("name", ["energy", "mw"])
def test_a_service_cannot_take_a_name_that_stands_beside_the_services(tmp_path, name):
    ran = rdpa_command("run", "example:two-units", "--rules", write_draft(tmp_path, adding_services(name)))
    assert ran.status == 2 and f"A service cannot be named '{name}'" in " ".join(ran.err.split())


@pytest.mark.parametrize("order", [1, -1])
def test_versions_of_a_draft_do_not_hide_each_other(tmp_path, order):
    for folder in ("old", "new"):
        (tmp_path / folder).mkdir()
    versions = [write_draft(tmp_path / "old", CAPPED), write_draft(tmp_path / "new", "")][::order]
    results = rdpa.compare(fleet_case(deployments=ERS), ["nprr1311", *versions], {"ers_cap_mw": 400}).results
    assert [each.adders["energy"] for each in results] == [6, *[4, 6][::order]]
