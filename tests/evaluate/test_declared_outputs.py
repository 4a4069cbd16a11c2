import numpy as np
import pytest

import rdpa
from rdpa.common.curves import Curves
from support.cli import rdpa_command
from support.declared import case, priced, write_case, write_rules

ERS = [{"kind": "ers", "mw": 1000}]
LOST = "area(pricing_run.lmp - offer, dispatch_run.base_point, pricing_run.base_point)"
LINE = {"name": "LINE", "competitive": True, "limit_mw": 4900, "flow_mw": 5000, "max_shadow_price": 3500}


def test_outputs_of_each_shape_and_one_that_reads_another(tmp_path):
    offers = {"as_capability": {"rrs": 300}, "as_offers": [{"mw": 300, "rrs": 6}]}
    data = case(
        offers, demand_curves={"rrs": [[200, 50]]}, constraints=[LINE | {"shift_factors": {"FLEET": 1}}]
    )
    outputs = {
        "cost": "area(offer, 0, dispatch_run.base_point)",
        "uplift": "sum(cost) / gtbd_mw",
        "service_pay": "mcpc * sum_over_resources(dispatch_run.award)",
        "rent": "dispatch_run.shadow_price * dispatch_run.flow",
    }
    assert priced(tmp_path, data, outputs=outputs).outputs == {
        "cost": {"FLEET": 4900 * (20 + 69) / 2, "PEAKER": 100 * 150},
        "uplift": (218_050 + 15_000) / 5000,
        "service_pay": {"rrs": 200 * 6},
        "rent": {"LINE": (150 - 69) * 4900},
    }


def test_the_area_agrees_with_thin_strips():
    rng = np.random.default_rng(13)
    rows = [
        np.column_stack([np.sort(rng.integers(0, 10, n)), rng.uniform(-50, 50, n)])
        for n in rng.integers(1, 7, 60)
    ]
    start, end = rng.integers(-2, 13, (2, 60)).astype(float)
    strips = []
    for points, low, high in zip(rows, start, end, strict=True):
        middles = low + (np.arange(20_000) + 0.5) * (high - low) / 20_000
        strips.append(np.interp(middles, *points.T).mean() * (high - low))
    assert Curves.from_points(rows).area(start, end) == pytest.approx(strips, abs=0.1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("hsl > 0", "1 if CONDITION else 0"),
        ("ers.mw", "Total it with sum"),
        ("offer", "not a number"),
        ("1 MW / (hsl - 200 MW)", "no finite value for PEAKER"),
        ("abs(0 * (hsl - unlimited))", "no finite value for FLEET"),
        ("ramp_up", "needs `ramp_up` for FLEET"),
    ],
)
def test_an_output_that_is_no_number_is_refused(tmp_path, formula, words):
    with pytest.raises(rdpa.RdpaError) as raised:
        priced(tmp_path, case(), outputs={"shown": formula})
    assert words in str(raised.value)


def test_every_command_shows_them(tmp_path):
    rules = write_rules(tmp_path, outputs={"lost": LOST, "all_lost": "sum(lost)"})
    source = write_case(tmp_path, case(deployments=ERS))  # a triangle of 1,000 MW by $10
    for command in ("run", "explain"):
        assert "lost, total 6.9 5,000.00 $/h" in rdpa_command(command, source, "--rules", rules).words
    assert "lost,FLEET,5000.0,$/h" in rdpa_command("run", source, "--rules", rules, "--format", "csv").out
    assert rdpa.run(source, rules).to_frame()["value"].to_list() == [None, 5000, 0, 5000]
    single, by_row = rdpa.compare(source, ["nprr1311", rules]).to_dict()["differences"]
    assert (single["quantity"], single["change"], single["dollars"]) == ("outputs.all_lost", 5000, 416.67)
    assert (by_row["quantity"], by_row["changes"]) == ("outputs.lost", {"FLEET": 5000})
    assert [cause["step"] for cause in by_row["causes"]] == ["lost"]


def test_compare_traces_an_output_to_the_step_that_moves_it(tmp_path):
    first = write_rules(tmp_path, outputs={"lost": LOST})
    half = {"steps": {"add_ers": {"add_to_gtbd": "sum(ers.mw) / 2"}}}
    second = write_rules(tmp_path, half, "half", "mine.yaml")
    lost = rdpa.compare(case(deployments=ERS), [first, second]).to_dict()["differences"][-1]
    assert lost["changes"] == {"FLEET": 1250 - 5000}
    assert [cause["step"] for cause in lost["causes"]] == ["add_ers"]


@pytest.mark.slow
def test_a_review_finds_a_witness_that_needs_inputs(tmp_path):
    inputs = {"prc": {"unit": "MW"}, "rate": {"of": "resource", "unit": "$/MWh"}, "zone": {"type": "text"}}
    rules = write_rules(
        tmp_path, inputs=inputs, outputs={"paid": "rate * hsl if prc < 40 MW and zone == 'W' else 0"}
    )
    review = rdpa_command("review", rules, "--format", "json").json
    assert review["downstream"] == ["paid"]
    (tmp_path / "witness.yaml").write_text(review["witness"]["case"])
    assert any(rdpa.run(tmp_path / "witness.yaml", rules).outputs["paid"].values())


@pytest.mark.slow
def test_the_settlement_point_price_is_a_rule(tmp_path):
    capped = {"steps": {"settlement_point_price": "min(dispatch_run.lmp + energy_adder, 75 $/MWh)"}}
    rules, data = write_rules(tmp_path, capped), case(deployments=ERS)
    assert rdpa.run(data).settlement_point_prices == {"FLEET": 80, "PEAKER": 80}
    (difference,) = rdpa.compare(data, ["nprr1311", rules]).to_dict()["differences"]
    assert difference["changes"] == {"FLEET": -5, "PEAKER": -5}
    assert "FLEET 70.00 75.00" in rdpa_command("run", write_case(tmp_path, data), "--rules", rules).words
    assert rdpa_command("review", rules, "--format", "json").json["witness"]["found"]
