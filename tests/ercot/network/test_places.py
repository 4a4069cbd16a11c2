"""A deployment's node. On the full line, 100 MW of Load are met on their own side, and move only its LMP."""

import pytest

import rdpa
from support.cli import rdpa_command
from support.inputs import rules_file
from support.reports import saved
from support.sampling import sampled
from support.two_buses import TIMES, reports, written

# Lambda is 0.4 of WEST's price, which rises by MW / 100, and 0.6 of EAST's, which rises by MW / 50.
AT_WEST, AT_EAST = 0.4 * 100 / 100, 0.6 * 100 / 50
FACTORS = "constraint,resource,shift_factor\nLINE,WEST_UNIT1,0.6\nLINE,EAST_UNIT1,-0.4\n"


@pytest.fixture
def placing(tmp_path):
    steps = {"add_large_load": {"add_at_place": "large_load.mw"}}
    return rules_file(
        tmp_path, add={"categories": {"large_load": {"when": True}}, "steps": steps}, extends="nprr1148"
    )


def files(tmp_path, node, factors=None):
    tables = reports()
    tables["adders"] = [row | {"RTDERS": 0} for row in tables["adders"]]
    folder = written(tmp_path / "day", tables)
    saved(folder, "own.csv", f"kind,mw,node\nlarge_load,100,{node}\n")
    if factors:
        saved(folder, "factors.csv", factors)
    return folder


def adder(folder, rules):
    return rdpa.run(rdpa.load_case(folder, at=TIMES[3]), rules).adders["energy"]


@pytest.mark.parametrize(
    ("node", "factors", "expected"),
    sampled(
        [
            ("west_rn", None, AT_WEST),
            ("EAST_RN", None, AT_EAST),
            ("east_unit1", None, AT_EAST),
            ("WEST_RN", FACTORS, AT_WEST),
            ("PLANT", FACTORS + "LINE,PLANT,-0.4\n", AT_EAST),
        ]
    ),
)
def test_a_node_is_a_resource_or_a_settlement_point(tmp_path, placing, node, factors, expected):
    folder, case = files(tmp_path, node, factors), tmp_path / "case.yaml"
    assert adder(folder, placing) == pytest.approx(expected, abs=0.01)
    assert rdpa_command("import", folder, "--at", TIMES[3].isoformat(), "--out", case).status == 0
    assert rdpa.run(case, placing).adders["energy"] == adder(folder, placing)


@pytest.mark.parametrize("factors", [None, FACTORS])
@pytest.mark.slow
def test_an_unknown_node_is_refused_only_by_rules_that_place_it(tmp_path, placing, factors):
    folder = files(tmp_path, "NOWHERE", factors)
    with pytest.raises(rdpa.RdpaError, match=r"own.csv:2: .*'NOWHERE'"):
        adder(folder, placing)
    study = rdpa.replay(folder, ["nprr1148", placing], tmp_path / "out")
    assert study.intervals["status"].to_list() == ["ok", "failed"] * len(TIMES)
