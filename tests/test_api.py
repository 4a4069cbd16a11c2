from importlib.metadata import version

import pytest

import rdpa
from support.fleet import fleet_case


@pytest.mark.parametrize("name", rdpa.__all__)
def test_each_public_name_has_its_own_docstring(name):
    assert not getattr(rdpa, name).__doc__.startswith(f"{name}(")


def test_the_version_is_that_of_the_distribution():
    assert rdpa.__version__ == version("rdpa")


def test_a_result_is_a_frame_too():
    frame = rdpa.run(fleet_case(deployments=[{"kind": "ers", "mw": 250}])).to_frame()
    assert frame.select("product", "dispatch_price", "adder").rows() == [("energy", 70, 2.5)]


@pytest.mark.parametrize(
    "call",
    [
        lambda: rdpa.load_case(None),
        lambda: rdpa.load_case(5),
        lambda: rdpa.load_case([]),
        lambda: rdpa.load_case(""),
        lambda: rdpa.load_case("no-such-file.yaml"),
        lambda: rdpa.run(fleet_case(), ["rtc-b", "nprr1311"]),
        lambda: rdpa.run(fleet_case(), parameters={"rhours": None}),
        lambda: rdpa.run(fleet_case(), parameters={"rhours": True}),
        lambda: rdpa.run(fleet_case(), parameters=["rhours"]),
        lambda: rdpa.run(fleet_case(), rules_dir=5),
        lambda: rdpa.run(fleet_case(), solver=5),
        lambda: rdpa.ruleset(at="soon"),
        lambda: rdpa.compare(fleet_case(), []),
    ],
)
def test_a_wrong_argument_is_an_rdpa_error(call):
    with pytest.raises(rdpa.RdpaError):
        call()
