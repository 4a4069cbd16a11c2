"""A result's notes on the inputs, dates, bases and readings that decide it."""

import gzip
import json

import pytest

import rdpa
from support.cli import CASES, rdpa_command
from support.fleet import FLEET, fleet_case, write_draft

ERS = {"kind": "ers", "mw": 600}


def counting_ers(formula, says="So."):
    keys = ("cite: '1'", f"says: {says}", f"add_to_gtbd: {formula}")
    return "replace:\n  steps:\n    add_ers:\n" + "".join(f"      {key}\n" for key in keys)


CAP = counting_ers("min(sum(ers.mw), 200 MW)")


def adder_and_notes(rules, folder=None, **keys):
    """The energy adder, and all the notes as one text."""
    result = rdpa.run(fleet_case(**{"deployments": [ERS]} | keys), rules, rules_dir=folder)
    return result.adders["energy"], " ".join(result.notes)


@pytest.mark.parametrize(
    ("formula", "adder", "lacked", "otherwise"),
    [
        ("sum(ers.mw) if fuel.fip > 3 $/MMBtu else 0", 0, "fuel.fip", "would be $6.00 (not $0.00)"),
        ("sum(ers.mw) if not 2 * fuel.fop <= 3 $/MMBtu else 0", 6, "fuel.fop", "would be $0.00 (not $6.00)"),
        (
            "sum(ers.mw) if fuel.fip > 3 $/MMBtu and fuel.fip < 9 $/MMBtu else 0",
            0,
            "fuel.fip",
            "would be $6.00",
        ),
        (
            "sum(ers.mw if deployment.since_start > 5 min else 0)",
            0,
            "deployment.since_start",
            "would be $6.00",
        ),
        (
            "0 if fuel.fop > 30 $/MMBtu else 500 MW if fuel.fip > 3 $/MMBtu and fuel.fip < 9 $/MMBtu else 0",
            0,
            "fuel.fip",
            "would be $5.00",
        ),
        (
            "sum(ers.mw) if eea_level >= 2 else 0",
            0,
            "eea_level",
            "In Level 2, the energy adder would be $6.00",
        ),
        ("sum(ers.mw) if any(ramp_up > 0) else 0", 0, "ramp_up", "would be $6.00"),
        ("reserves.rtolcap if reserves.rtolcap > 0 else 0", 0, "reserves.rtolcap", "could not be priced"),
    ],
)
def test_a_missing_input_that_decides_a_price_is_named(tmp_path, formula, adder, lacked, otherwise):
    found, notes = adder_and_notes(write_draft(tmp_path, counting_ers(formula)))
    assert found == adder and f"`{lacked}` is not given" in notes and otherwise in notes


@pytest.mark.slow
def test_one_that_is_given_guarded_or_idle_is_not(tmp_path):
    if_fuel_is_high = "sum(ers.mw) if fuel.fip > 3 $/MMBtu else 0"
    for formula, keys, adder in (
        (if_fuel_is_high, {"fuel": {"fip": 4}}, 6),
        ("sum(ers.mw) if eea_level >= 2 else 0", {"eea_level": 0}, 0),
        ("sum(0 if deployment.since_recall > 0 else ers.mw)", {}, 6),
        (if_fuel_is_high.replace("if", "if given(fuel.fip) and"), {}, 0),
        ("sum(ers.mw) if fuel.fip > 3 $/MMBtu else 600 MW", {}, 6),
    ):
        found, notes = adder_and_notes(write_draft(tmp_path, counting_ers(formula)), **keys)
        assert found == adder and "not given" not in notes


@pytest.mark.parametrize(
    ("dates", "spec", "said"),
    [
        ("effective: 2027-06-01", "+{}", "nprr9999 (effective 2027-06-01), though not in effect"),
        ("effective: 2027-06-01", "{}", "nprr9999 (effective 2027-06-01), though not in effect"),
        ("effective: 2026-05-01\nuntil: 2026-08-12T19:30", "+{}", "2026-05-01 until 2026-08-12 19:30"),
        ("effective: 2027-06-01", "2027-06-01+{}", None),
        ("effective: 2026-08-12T19:30", "+{}", None),
    ],
)
def test_a_date_that_the_spec_sets_aside_is_named(tmp_path, dates, spec, said):
    adder, notes = adder_and_notes(spec.format(write_draft(tmp_path, f"{dates}\n{CAP}")))
    assert adder == 2 and (said in notes if said else "effective" not in notes)


def test_so_is_one_that_its_status_sets_aside(tmp_path):
    write_draft(tmp_path, f"effective: 2026-05-01\n{CAP}")
    adder, notes = adder_and_notes(None, tmp_path)
    assert adder == 6 and "nprr9999 (effective 2026-05-01) is left out" in notes


def test_a_drafts_own_examples_may_be_of_any_date(tmp_path):
    case = json.dumps(fleet_case(demand_curves={"rrs": [[0, 0]]}))
    draft = write_draft(
        tmp_path, f"effective: 2027-06-01\nexamples: [{{name: A, case: {case}, expect: {{notes: []}}}}]"
    )
    assert rdpa_command("test", draft).status == 0


def test_a_base_that_the_spec_leaves_out_is_named(tmp_path):
    base = write_draft(tmp_path, CAP, "nprr1400")
    ties = "replace: {parameters: {dc_tie_cap_mw: {cite: '1', says: So., value: 300, unit: MW}}}"
    comments = write_draft(tmp_path, ties, "comments", base.name)
    keys = {"eea_level": 1, "deployments": [ERS, {"kind": "dc_tie_import", "mw": 1000}]}
    adder, notes = adder_and_notes(f"+{comments}", **keys)
    assert adder == (600 + 300) / 100 and "comments builds on nprr1400, which these rules leave out" in notes
    for spec in (comments, f"+{comments}+nprr1400"):
        adder, notes = adder_and_notes(spec, **keys)
        assert adder == (200 + 300) / 100 and "builds on" not in notes


@pytest.mark.parametrize(
    ("says", "lost"),
    [
        ("ERS under Notice #12 counts.", "#12 counts."),
        ("ERS under Notice # 12", "# 12"),
        ("The # of MW is capped.", "# of MW is capped."),
        ("At most the # of MW that cleared", "# of MW that cleared"),
        ("ERS counts. # As agreed.", None),
        ("ERS counts.  # 200 MW at most", None),
        ("ERS counts  # for now", None),
        ("'ERS under Notice #12 counts.'", None),
    ],
)
def test_a_sentence_cut_by_a_hash_is_named(tmp_path, says, lost):
    _, notes = adder_and_notes(write_draft(tmp_path, counting_ers("sum(ers.mw)", says)))
    assert f"`says` loses '{lost}'" in notes if lost else "loses" not in notes


def test_so_is_a_name_in_a_case(tmp_path):
    keys = "".join(f"    {key}: {value}\n" for key, value in (FLEET | {"name": "FLEET #2"}).items())
    (path := tmp_path / "case.yaml").write_text(
        f"format: 1\ntime: 2026-08-12\ngtbd_mw: 1\nresources:\n  -\n{keys}"
    )
    assert f"{path}:6:17: YAML takes ' #' as the start of a comment" in rdpa.load_case(path).notes[0]


@pytest.mark.parametrize("command", [["run"], ["explain"], ["compare", "rtc-b", "nprr1311"]])
def test_a_reading_that_moves_an_adder_is_named_with_its_figure(command):
    # The RUC unit's floor is $250 and VOLL $5,000; lambda is $70.
    words = rdpa_command(command[0], CASES / "ruc-penalty.yaml", *command[1:]).words
    assert "energy adder would be $4,930.00 (not $180.00)" in words
    assert "--set ruc_penalty_in_step_two=true" in words and "negative_adders=" not in words


def test_a_reading_that_is_set_names_the_default():
    notes = " ".join(rdpa.run(CASES / "ruc-penalty.yaml", None, {"ruc_penalty_in_step_two": True}).notes)
    assert "would be $180.00 (not $4,930.00)" in notes and "ruc_penalty_in_step_two=false" in notes


def notes_where_a_reading_adds(folder, mw):
    reading = "add: {readings: {more: {cite: '1', says: So., if_false: Less., if_true: More.}}}\n"
    return adder_and_notes(
        write_draft(folder, reading + counting_ers(f"sum(ers.mw) + ({mw} MW if more else 0)"))
    )[1]


@pytest.mark.parametrize(("more_mw", "is_named"), [(1, True), (0.9, False)])
def test_a_reading_is_named_from_a_cent_on(tmp_path, more_mw, is_named):
    assert ("would be $6.01 (not $6.00)" in notes_where_a_reading_adds(tmp_path, more_mw)) == is_named


def test_half_a_cent_is_rounded_up_as_in_the_table(tmp_path):
    assert "would be $6.13 (not $6.00)" in notes_where_a_reading_adds(tmp_path, 12.5)


def test_other_readings_write_no_lp_files(tmp_path):
    rdpa_command("run", CASES / "ruc-penalty.yaml", "--write-lp", tmp_path)
    assert [path.name[3:-3] for path in sorted(tmp_path.iterdir())] == [
        "dispatch_step_one",
        "pricing_step_one",
        "pricing_step_two",
    ]


def test_an_adder_with_no_pricing_run_says_where_it_comes_from():
    words = rdpa_command("run", CASES / "load-shed-rtc.yaml").words
    assert "not needed" not in words and "the amount that brings the energy price up to VOLL" in words
    assert "Pricing run not needed" in rdpa_command("run", CASES / "quiet.yaml").words


@pytest.mark.parametrize("name", ["case.json.gz", "case.yaml.gz", "case.gz"])
def test_a_gzipped_case_is_a_case(tmp_path, name):
    packed = gzip.compress(json.dumps(fleet_case(deployments=[ERS])).encode())
    (path := tmp_path / name).write_bytes(packed)
    assert rdpa.run(path).adders["energy"] == 6
    path.write_bytes(packed[:-20])
    with pytest.raises(rdpa.RdpaError, match=r"damaged|cannot be read"):
        rdpa.run(path)


LINE = {"name": "LINE", "competitive": True, "limit_mw": 0, "flow_mw": 30, "max_shadow_price": 500}


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"gtbd_mw": 10_000.5}, "The dispatch run is 0.50 MW short of GTBD"),
        ({"gtbd_mw": 10_900}, "The dispatch run is 900.00 MW short of GTBD"),
        ({"resources": [FLEET | {"lsl": 5000}], "gtbd_mw": 4990}, "The dispatch run is 10.00 MW above GTBD"),
        ({"constraints": [LINE | {"shift_factors": {"FLEET": 0.5}}]}, "breaks LINE by 30.00 MW"),
    ],
)
def test_mw_at_a_penalty_price_are_noted(keys, said):
    assert said in " ".join(rdpa.run(fleet_case(**keys)).notes)
