"""A deployment's place, and the shapes of its ramp and restoration."""

import math

import pytest

import rdpa
from rdpa.case.write import case_to_dict
from support.cli import rdpa_command
from support.declared import case, priced, write_case, write_rules

PLACED = {"steps": {"add_ers": {"add_at_place": "ers.mw"}}}


def congested(**deployment):
    """WEST's line is full. Each MW more costs a cent in the west, and ten cents in the city."""
    resources = [
        {"name": "WEST", "hsl": 1000, "lsl": 0, "output": 500, "offer": [[0, 15], [1000, 25]]},
        {"name": "CITY", "hsl": 1000, "lsl": 0, "output": 100, "offer": [[0, 40], [1000, 140]]},
    ]
    line = {"name": "W.LINE", "competitive": True, "limit_mw": 500, "flow_mw": 500, "max_shadow_price": 3500}
    constraints, deployments = (
        [line | {"shift_factors": {"WEST": 1}}],
        [{"kind": "ers", "mw": 100} | deployment],
    )
    return case(gtbd_mw=600, resources=resources, constraints=constraints, deployments=deployments)


@pytest.mark.parametrize(
    ("place", "from_west"),
    [({"node": "west"}, 100), ({"node": "CITY"}, 0), ({"shift_factors": {"W.LINE": 0.25}}, 25), ({}, 0)],
)
def test_load_at_a_place_is_served_from_its_side_of_the_line(tmp_path, place, from_west):
    outputs = {"at_place": "sum(ers.mw * pricing_run.deployment_lmp) / sum(ers.mw)"}
    data = case_to_dict(rdpa.load_case(congested(**place)))  # a place survives being written
    result = priced(tmp_path, data, replace=PLACED, outputs=outputs)
    west, city = 20 + from_west / 100, 50 + (100 - from_west) / 10
    assert result.gtbd_adjustment_mw == 100
    assert result.pricing.lmp == pytest.approx({"WEST": west, "CITY": city}, abs=1e-3)
    assert result.pricing.flows == {"W.LINE": 500}
    assert result.outputs["at_place"] == pytest.approx(city - (city - west) * from_west / 100, abs=1e-3)
    assert any("at no bus" in note for note in result.notes) == (not place)


@pytest.mark.slow
def test_the_rules_in_force_add_at_no_bus_and_say_so(tmp_path):
    data = congested(node="WEST")
    result = rdpa.run(data)
    assert result.adders["energy"] == pytest.approx(10, abs=1e-3)
    assert any("do not add a deployment's MW at its place" in note for note in result.notes)
    rules, source = write_rules(tmp_path, PLACED), write_case(tmp_path, data)
    adder = rdpa.compare(data, ["nprr1311", rules]).to_dict()["differences"][0]
    assert [cause["step"] for cause in adder["causes"]] == ["add_ers"]
    explained = rdpa_command("explain", source, "--rules", rules, "--format", "json").json
    assert explained["gtbd_terms"] == {"add_ers": 100}
    assert rdpa_command("review", rules, "--format", "json").json["witness"]["found"]


@pytest.mark.parametrize("place", [{"node": "WSET"}, {"shift_factors": {"W.LIEN": 1}}])
def test_an_unknown_place_is_refused(place):
    with pytest.raises(rdpa.RdpaError, match="Did you mean"):
        rdpa.load_case(congested(**place))


def test_a_place_needs_each_deployments_mw_and_a_solve_that_takes_them(tmp_path):
    with pytest.raises(rdpa.RdpaError, match="Leave out sum"):
        priced(tmp_path, congested(), replace={"steps": {"add_ers": {"add_at_place": "sum(ers.mw)"}}})
    solve = {"solve": {"like": "dispatch_step_one", "gtbd": "gtbd_mw + gtbd_adjustment"}}
    with pytest.raises(rdpa.RdpaError, match="no solve takes them there"):
        priced(tmp_path, congested(), replace={"steps": PLACED["steps"] | {"pricing_step_one": solve}})


RECALLED = [{"kind": "ers", "mw": 400, "start": "2026-08-12T17:00", "recall": "2026-08-12T19:00"}]
DECAY = "deployment.mw * exp(-max(default(deployment.since_recall, 0), 0) / 2 hours)"


@pytest.mark.parametrize(
    ("keys", "mw"),
    [
        ({"restoration": "2 hours"}, 300),
        ({"restoration": "2 hours", "restoration_shape": [[0, 1], [0.5, 0.8], [1, 0]]}, 360),
        ({"restoration": "20 min", "restoration_shape": [[0, 1]]}, 0),
        (
            {"restoration": "2 hours", "ramp": "4 hours", "ramp_shape": [[0, 0], [0.5, 0.2], [1, 1]]},
            80 * 0.75,
        ),
        ({"mw": DECAY}, 400 * math.exp(-0.25)),
    ],
)
def test_a_category_may_have_its_own_shape(tmp_path, keys, mw):
    result = priced(tmp_path, case(deployments=RECALLED), replace={"categories": {"ers": keys}})
    assert result.gtbd_adjustment_mw == pytest.approx(mw, abs=1e-4)


def test_the_usual_shape_is_a_parameter():
    data = case(deployments=RECALLED)
    assert rdpa.run(data, parameters={"restoration_shape": [[0, 0.5]]}).gtbd_adjustment_mw == 200
    with pytest.raises(rdpa.RdpaError, match="outside 0 to 1"):
        rdpa.run(data, parameters={"restoration_shape": [[0, 100], [100, 0]]})


@pytest.mark.parametrize("keys", [{"mw": "deployment.mw", "ramp": "1 hour"}, {"ramp_shape": [[0, 1]]}])
def test_a_key_that_would_be_ignored_is_refused(tmp_path, keys):
    with pytest.raises(rdpa.RdpaError, match="ramp"):
        priced(tmp_path, case(), replace={"categories": {"ers": keys}})
