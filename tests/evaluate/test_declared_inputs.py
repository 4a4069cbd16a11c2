import json
from pathlib import Path

import pytest

import rdpa
from rdpa.case.write import case_to_dict
from support.cli import rdpa_command
from support.declared import case, priced, write_case, write_rules
from support.sampling import sampled

PRC = {"prc": {"unit": "MW"}}
RATE = {"rate": {"of": "resource", "unit": "$/MWh"}}
LOSS = {"loss": {"of": "deployment"}}


def refusal(folder, data, **sections):
    with pytest.raises(rdpa.RdpaError) as raised:
        priced(folder, data, **sections)
    return str(raised.value)


def test_an_input_of_the_case_moves_the_adder(tmp_path):
    steps = {"add_shortfall": {"add_to_gtbd": "max(3000 MW - prc, 0)"}}
    data = case(inputs={"PRC": "2,600"}, deployments=[{"kind": "ers", "mw": 100}])
    assert priced(tmp_path, data, inputs=PRC, steps=steps).adders["energy"] == 5  # 100 + 400 MW


@pytest.mark.slow
@pytest.mark.parametrize(("given", "hours"), [(2, 2), ("90 min", 1.5), (0, 0)])
def test_an_input_and_an_output_are_in_their_own_units(tmp_path, given, hours):
    outputs = {"same": {"value": "notice", "unit": "hours"}, "energy_given": "notice * 10 MW"}
    result = priced(
        tmp_path, case(inputs={"notice": given}), inputs={"notice": {"unit": "h"}}, outputs=outputs
    )
    assert result.outputs == {"same": hours, "energy_given": 10 * hours}


@pytest.mark.parametrize(
    "formula",
    [
        "prc",
        "1 if prc < 3000 MW else 0",
        "0 if not prc >= 3000 MW else 1",
        "min(prc, 5 MW)",
        "highest(prc + hsl)",
    ],
)
def test_a_needed_input_is_refused_by_name(tmp_path, formula):
    assert "needs the input `prc` (MW)" in refusal(tmp_path, case(), inputs=PRC, outputs={"shown": formula})


@pytest.mark.parametrize(
    "formula",
    sampled(["rate", "highest(rate)", "count(rate > 0)", "sum(1 if dear else 0)", "twice if hsl > 0 else 0"]),
)
def test_a_row_that_lacks_it_is_named(tmp_path, formula):
    steps = {"dear": "rate > 3 $/MWh", "twice": "2 * rate"}
    data = case(peaker={"inputs": {"rate": 4}})
    message = refusal(tmp_path, data, inputs=RATE, steps=steps, outputs={"shown": formula})
    assert "`rate` ($/MWh) for FLEET" in message


@pytest.mark.parametrize(
    ("formula", "fleet", "peaker"),
    [
        ("rate if name == 'PEAKER' else 0", 0, 4),
        ("twice if name == 'PEAKER' else 0", 0, 8),
        ("1 if name == 'PEAKER' and dear else 0", 0, 1),
        ("default(twice, 1 $/MWh)", 1, 8),
        ("rate if given(rate) else 0", 0, 4),
        ("rate * (1 if hsl < 500 MW else 0)", 0, 4),
    ],
)
def test_a_row_that_is_not_used_needs_no_value(tmp_path, formula, fleet, peaker):
    steps = {"dear": "rate > 3 $/MWh", "twice": "2 * rate"}
    data = case(peaker={"inputs": {"rate": 4}})
    result = priced(tmp_path, data, inputs=RATE, steps=steps, outputs={"shown": formula})
    assert result.outputs["shown"] == {"FLEET": fleet, "PEAKER": peaker}


def test_only_the_deployments_of_the_kind_need_its_input(tmp_path):
    sections = {
        "inputs": LOSS,
        "replace": {"steps": {"add_ers": {"add_to_gtbd": "sum(ers.mw * (1 + loss))"}}},
    }
    ers, blt = {"kind": "ers", "mw": 100}, {"kind": "blt_export", "mw": 10}
    data = case(deployments=[blt, ers | {"inputs": {"loss": "10%"}}])
    assert priced(tmp_path, data, **sections).gtbd_adjustment_mw == 100
    assert "for deployment 2 (ers)" in refusal(tmp_path, case(deployments=[blt, ers]), **sections)


def test_a_condition_that_joins_a_step_cannot_lose_a_missing_input(tmp_path):
    steps = {"dear": {"value": "rate > 3 $/MWh", "joins": "relaxed"}}
    data = case(peaker={"inputs": {"rate": 4}}, deployments=[{"kind": "ers", "mw": 100}])
    assert "`rate` ($/MWh) for FLEET" in refusal(tmp_path, data, inputs=RATE, steps=steps)


@pytest.mark.parametrize(("default", "fleet"), [(7, 7), ("7 $/MWh", 7), ("price_at(offer, 0)", 20)])
def test_a_default_stands_in_with_a_note(tmp_path, default, fleet):
    inputs = {"rate": RATE["rate"] | {"default": default}}
    result = priced(tmp_path, case(peaker={"inputs": {"rate": 4}}), inputs=inputs, outputs={"shown": "rate"})
    assert result.outputs["shown"] == {"FLEET": fleet, "PEAKER": 4}
    assert any("`rate` is not given for FLEET" in note for note in result.notes)


def test_an_input_that_may_be_missing_is_still_named(tmp_path):
    inputs = {"prc": {"unit": "MW", "default": "missing"}}
    assert "`prc`" in refusal(tmp_path, case(), inputs=inputs, outputs={"shown": "prc"})
    result = priced(tmp_path, case(), inputs=inputs, outputs={"shown": "1 if prc < 3000 MW else 0"})
    assert any("`prc` is not given" in note and "shown would be 1.00" in note for note in result.notes)


def test_conditions_and_texts(tmp_path):
    inputs = {
        "watch": {"default": False},
        "zone": {"of": "resource", "choices": ["West", "North"], "default": "north"},
    }
    data = case(peaker={"inputs": {"zone": "WEST"}}, inputs={"watch": True})
    outputs = {"shown": "hsl if watch and zone == 'West' else 0"}
    assert priced(tmp_path, data, inputs=inputs, outputs=outputs).outputs["shown"] == {
        "FLEET": 0,
        "PEAKER": 200,
    }
    assert "never 'Wset'" in refusal(
        tmp_path, data, inputs=inputs, outputs={"shown": "count(zone == 'Wset')"}
    )
    rules = write_rules(tmp_path, inputs=inputs, outputs=outputs)
    assert (
        "FLEET North, PEAKER West"
        in rdpa_command("explain", write_case(tmp_path, data), "--rules", rules).words
    )


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (case(inputs={"prc": "low"}), "not a finite number"),
        (case(inputs={"prc": "2 hours"}), "wrong unit"),
        (case(inputs={"prc": -1}), "0 or more"),
        (case(inputs={"prc": [1, 2]}), "Give one value"),
        (case(peaker={"inputs": {"prc": 1}}), "is for the whole case, but PEAKER has its own"),
    ],
)
def test_a_bad_value_is_refused_at_its_line_even_if_unused(tmp_path, data, words):
    message = refusal(tmp_path, write_case(tmp_path, data), inputs={"prc": {"unit": "MW", "least": 0}})
    lines = (tmp_path / "case.yaml").read_text().splitlines()
    line = next(number for number, text in enumerate(lines, 1) if '"prc"' in text)
    assert words in message
    assert f"case.yaml:{line}:" in message


def test_rules_that_do_not_declare_it_leave_it_out():
    result = rdpa.run(case(inputs={"prc": 1}, peaker={"inputs": {"rate": 4}}))
    assert [note.split("`")[1] for note in result.notes if "left out" in note] == ["prc", "rate"]


def test_the_command_line_gives_an_input_for_every_row(tmp_path):
    rules = write_rules(tmp_path, inputs=RATE, outputs={"shown": "rate"})
    args = ("run", write_case(tmp_path, case(peaker={"inputs": {"rate": 4}})), "--rules", rules)
    result = rdpa_command(*args, "--input", "rate=9", "--format", "json").json
    assert result["outputs"] == {"shown": {"FLEET": 9, "PEAKER": 9}}
    assert any("own values of it are not used" in note for note in result["notes"])
    assert "--input rate=VALUE" in rdpa_command(*args, "--set", "rate=9").err


def test_a_sweep_varies_an_input(tmp_path):
    rules = write_rules(tmp_path, inputs=PRC, outputs={"short": "max(3000 MW - prc, 0)"})
    args = ("sweep", write_case(tmp_path, case()), "in-force", rules, "--vary", "prc=2000:3000:500")
    points = rdpa_command(*args, "--format", "json").json["points"]
    assert [point["results"][1]["outputs"]["short"] for point in points] == [1000, 500, 0]
    assert "output_short" in rdpa_command(*args, "--format", "csv").out
    assert "short (MW)" in rdpa_command(*args).words
    assert "both given and varied" in rdpa_command(*args, "--input", "prc=1").err


def test_a_case_is_written_back_with_its_inputs():
    deployments = [{"kind": "ers", "mw": 1, "inputs": {"loss": "10%", "code": "007"}}]
    data = case(
        inputs={"prc": 2500.5, "watch": True}, peaker={"inputs": {"rate": 4}}, deployments=deployments
    )
    written = case_to_dict(rdpa.load_case(data))
    assert written["inputs"] == data["inputs"]
    assert written["deployments"] == deployments
    assert [row.get("inputs") for row in written["resources"]] == [None, {"rate": 4}]


@pytest.mark.parametrize(
    ("name", "keys", "given", "value"),
    [
        ("loss", {"default": "0%"}, "10%", 0.1),
        ("loss", {"most": "100%"}, 0.1, 0.1),
        ("loss_pct", {"most": "100%"}, "10%", 10),
    ],
)
def test_a_percent_sign_means_the_same_share_on_either_scale(tmp_path, name, keys, given, value):
    result = priced(tmp_path, case(inputs={name: given}), inputs={name: keys}, outputs={"shown": name})
    assert result.outputs["shown"] == value


def test_a_share_is_not_taken_for_a_hundred_times_itself(tmp_path):
    sections = {"inputs": {"loss": {"default": "0%"}}, "outputs": {"shown": "loss"}}
    assert "Write 10% or 0.1" in refusal(tmp_path, case(inputs={"loss": 10}), **sections)
    args = ("sweep", "example:two-units", write_rules(tmp_path, **sections), "--vary", "loss=0%:10%:5%")
    points = rdpa_command(*args, "--format", "json").json["points"]
    assert [point["results"][0]["outputs"]["shown"] for point in points] == [0, 0.05, 0.1]


@pytest.mark.parametrize("test", ["zone = 'Houston'", "zone in ['houston']", "not zone <> 'hOUSTON'"])
def test_the_letter_case_of_a_text_does_not_count(tmp_path, test):
    inputs = {"zone": {"of": "resource", "type": "text", "default": "North"}, "ocn": {"default": "no"}}
    data = case(peaker={"inputs": {"zone": "HOUSTON"}})
    result = priced(
        tmp_path, data, inputs=inputs, outputs={"shown": f"sum(hsl if {test} and not ocn else 0)"}
    )
    assert result.outputs["shown"] == 200


@pytest.mark.parametrize(
    ("data", "inputs", "output", "hint"),
    [
        (case(inputs={"pcr": 1}), PRC, "prc", "Is `pcr` a misspelling of it?"),
        (case(prc=1), PRC, "prc", "goes under `inputs`"),
        (case(), {"cost": {}}, "cost * lsl + area(offer, 0, lsl)", "does 'cost' lack its `unit`?"),
        (case(), {"zone": {}}, "count(zone = 'West')", "give it `type: text`"),
        (case(), {"loss": {"unit": "%"}}, "loss", "Leave `unit` out"),
        (case(), {}, {"value": "voll * gtbd_mw", "unit": "$"}, "write `unit: $/h`"),
        (case(), {}, "base_point", "dispatch_run.base_point"),
        (case(), {}, "dispatch_run.award", "sum_over_resources"),
        (case(), {}, "sum(mcpc)", "default(service_adder, 0)"),
    ],
)
def test_a_slip_gets_the_hint_that_mends_it(tmp_path, data, inputs, output, hint):
    assert hint in refusal(tmp_path, data, inputs=inputs, outputs={"shown": output})


def test_an_example_with_a_misspelt_input_fails(tmp_path):
    path = Path(
        write_rules(tmp_path, inputs={"ocn": {"default": False}}, outputs={"share": "0.5 if ocn else 1"})
    )
    examples = [
        {"name": name, "case": case(inputs={name: True}), "expect": {"outputs.share": share}}
        for name, share in (("ocn", "50%"), ("onc", 1))
    ]
    path.write_text(json.dumps(json.loads(path.read_text()) | {"examples": examples}))
    words = rdpa_command("test", path).words
    assert "1/2 examples passed" in words
    assert "Did you mean 'ocn'?" in words


@pytest.mark.slow
def test_a_review_counts_only_the_cases_that_it_priced(tmp_path):
    scaled = {"steps": {"energy_adder": "lambda_rise / 2 if prc > 3000 MW else lambda_rise"}}
    rules = write_rules(tmp_path, scaled, inputs=PRC, outputs={"shown": "prc"})
    review = rdpa_command("review", rules).words
    assert "No sample case could be priced" in review
    assert review.count("Not priced") == 1
    assert "Energy adder" in review.partition("## Witness")[2]
    assert "Not priced" not in rdpa_command("review", rules, "--input", "prc=4000").words
