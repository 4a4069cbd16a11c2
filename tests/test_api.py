import re
from importlib.metadata import version
from itertools import count

import numpy as np
import pytest

import rdpa
from support.cli import rdpa_command
from support.fleet import fleet_case
from support.study import write_runs


@pytest.mark.parametrize("name", rdpa.__all__)
def test_each_public_name_has_its_own_docstring(name):
    assert not getattr(rdpa, name).__doc__.startswith(f"{name}(")


def test_the_version_is_that_of_the_distribution():
    assert rdpa.__version__ == version("rdpa")


def test_a_result_is_a_frame_too():
    frame = rdpa.run(fleet_case(deployments=[{"kind": "ers", "mw": 250}])).to_frame()
    assert frame.select("product", "dispatch_price", "adder").rows() == [("energy", 70, 2.5)]


def test_an_explanation_has_the_result_the_commands_json_and_a_row_for_each_step():
    explanation = rdpa.explain("example:two-units")
    assert explanation.result.adders["energy"] == 5
    assert explanation.to_dict() == rdpa_command("explain", "example:two-units", "--format", "json").json
    assert "energy_adder" in explanation.to_frame()["step"]


@pytest.mark.parametrize(
    "vary", ["ers=0:500:250", {"ers": "0:500:250"}, {"ERS": [0, 250, "500"]}, {"ers": np.linspace(0, 500, 3)}]
)
def test_a_sweep_takes_a_range_or_values(vary):
    frame = rdpa.sweep(fleet_case(), vary).to_frame()
    assert frame.select("ers", "adder_energy").rows() == [(0, 0), (250, 2.5), (500, 5)]


def test_each_ruleset_of_a_sweep_keeps_its_own_parameters():
    rules = [rdpa.ruleset(parameters={"voll": 71}), None]
    assert rdpa.sweep(fleet_case(), {"ers": [500]}, rules).to_frame()["adder_energy"].to_list() == [1, 5]


@pytest.mark.slow
def test_results_show_as_tables_in_a_notebook_with_their_notes_and_no_markup_of_the_users(tmp_path):
    case = fleet_case(deployments=[{"kind": "ers", "mw": 250}])
    case["resources"] = [case["resources"][0] | {"name": "<b>A"}]
    shown = [
        rdpa.run(case, "rtc-b"),
        rdpa.explain(case, "rtc-b"),
        rdpa.compare(case, ["rtc-b", "nprr1311"]),
        rdpa.sweep(case, "ers=0:250:250", "rtc-b"),
        rdpa.replay(write_runs(tmp_path, {"2026-08-12T12:00": 2.5}), "rtc-b", tmp_path / "out"),
    ]
    for html in (each._repr_html_() for each in shown):
        assert '<td class="num">2.50</td>' in html and "These rules leave out" in html
        assert "<b>" not in html and "<html" not in html
        selectors = ",".join(re.findall(r"^(.*) \{ ", html, re.MULTILINE)).split(",")
        assert all(each.strip().startswith(".rdpa ") for each in selectors)
    assert "&lt;b&gt;A" in shown[1]._repr_html_()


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
        lambda: rdpa.explain(fleet_case(), ["rtc-b", "nprr1311"]),
        *(
            lambda vary=vary: rdpa.sweep(fleet_case(), vary)
            for vary in (None, {}, {"ers": []}, {"ers": 5}, {"ers": [None]}, {"ers": [1], "gtbd": [1]})
        ),
        lambda: rdpa.sweep(fleet_case(), {"ers": [float("nan")]}),
        lambda: rdpa.sweep(fleet_case(), {"ers": count()}),
        lambda: rdpa.sweep(fleet_case(), {"time": [5]}),
        lambda: rdpa.sweep(fleet_case(), "rhours=1:2:1", rdpa.ruleset(parameters={"rhours": 3})),
        lambda: rdpa.replay("example:day", start="2026-08-13", end="2026-08-12"),
    ],
)
def test_a_wrong_argument_is_an_rdpa_error(call):
    with pytest.raises(rdpa.RdpaError):
        call()
