"""`run`, `explain` and `compare` on the published basis, from synthetic reports and by arithmetic."""

import csv
import io
import json

import jsonschema
import pytest

import rdpa
from support.cli import ROOT, rdpa_command
from support.drafts import draft, nodes, save
from support.reports import saved, unit

RESULT_SCHEMA = json.loads((ROOT / "schemas" / "result.schema.json").read_text())
RTC, ORDC = "09/07/2026 12:00:19", "08/12/2022 15:00:11"  # VOLL is $5,000 at both
SERVICES = {"regup": "RUS", "regdn": "RDS", "rrs": "RRS", "ecrs": "ECRS", "nonspin": "NSS"}
NO_MW = dict.fromkeys(("RTRRUC", "RTRRMR", "RTDNCLR", "RTDERS"), 0) | {
    f"RT{link}{way}": 0 for link in ("DCTIE", "BLT") for way in ("IMPORT", "EXPORT")
}
SHED = ("--deploy", "firm_load_shed=1000", "--eea", 3)


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def report(stamp=RTC, adder=45, mw=NO_MW | {"RTDERS": 500}, **cells):
    """One run with a lambda of $100, and before RTC+B a reserve adder of $20."""
    of_era = {"RTORPA": 20, "RTORDPA": adder}
    if stamp == RTC:
        of_era = {"RTRDPA": adder} | {f"RTRDPA{column}": 0 for column in SERVICES.values()}
    row = {"SCEDTimestamp": stamp, "RepeatedHourFlag": "N", "SystemLambda": 100} | of_era | mw | cells
    return str(saved(".", "adders.csv", [row]))


def mcpcs(price=10):
    names = ("REGUP", "REGDN", "RRS", "ECRS", "NSPIN")
    rows = [{"SCEDTimestamp": RTC, "RepeatedHourFlag": "N", "ASType": name, "MCPC": price} for name in names]
    return str(saved(".", "mcpcs.csv", rows))


def offers():
    """One unit at 5,000 MW, whose offer rises by $1 for each 100 MW: the model's lambda is $70."""
    limits = {
        "HSL": 10000,
        "HDL": 10000,
        "LSL": 0,
        "LDL": 0,
        "Base_Point": 5000,
        "Telemetered_Net_Output": 5000,
    }
    row = unit(stamp=ORDC, offer=((0, 20), (10000, 120)), HASL=10000, LASL=0, **limits)
    return str(saved(".", "offers.csv", [row]))


def printed(*words):
    return rdpa_command(*words, "--format", "json").json


def changing(verb="replace", extends="nprr1323", **steps):
    return "+" + save(draft(nodes(verb, **steps), extends=extends))


def more_demand():
    return changing("add", "nprr1093", extra="add_to_gtbd: 300 MW")


@pytest.mark.slow
@pytest.mark.parametrize(("stamp", "reserve_adder"), [(RTC, 0), (ORDC, 20)])
def test_files_with_no_offers_are_answered_from_the_report_and_say_so_first(stamp, reserve_adder):
    data = printed("run", report(stamp))
    jsonschema.validate(data, RESULT_SCHEMA)
    assert (data["basis"], data["active_categories"], data["gtbd_adjustment_mw"]) == (
        "published",
        ["ers"],
        500,
    )
    assert (data["dispatch"]["system_lambda"], data["pricing"]["system_lambda"]) == (100, 145)
    assert (data["reserve_adder"], data["prices"]["energy"]) == (reserve_adder, 145 + reserve_adder)
    assert data["adders"]["energy"] == data["adder_energy_low"] == data["adder_energy_high"] == 45
    assert data["dispatch"]["lmp"] is data["settlement_point_prices"] is None
    assert data == rdpa.run(rdpa.load_case("adders.csv", at=data["time"])).to_dict()
    for words in (("run",), ("explain",), ("compare", "in-force", "+nprr1307")[: 3 * (stamp == RTC)]):
        if words:
            first = rdpa_command(words[0], "adders.csv", *words[1:]).out.splitlines()[0]
            assert "published figures, since the files have no offers" in first
    assert "no offers" not in rdpa_command("run", "adders.csv", "--basis", "published").out


def test_the_model_gives_its_basis_and_bounds_too():
    data = printed("run", "example:two-units")
    assert (data["basis"], data["adder_energy_low"], data["adder_energy_high"]) == ("model", 5, 5)


def test_services_have_their_adders_and_need_mcpcs_for_their_prices():
    alone = printed("run", report(RTRDPARRS=7))
    assert (alone["adders"]["rrs"], alone["dispatch"]["mcpc"]["rrs"], alone["prices"]["rrs"]) == (
        7,
        None,
        None,
    )
    both = printed("run", "adders.csv", "--with", mcpcs())
    assert (both["pricing"]["mcpc"]["rrs"], both["prices"]["rrs"], both["prices"]["ecrs"]) == (17, 17, 10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stamp", "room", "cap"), [(RTC, 4900, "pricing_price_cap"), (ORDC, 4880, "room_under_voll")]
)
def test_explain_says_whether_a_cap_set_the_adder(stamp, room, cap):
    setter = printed("explain", report(stamp, room))["set_by"]["energy"]
    assert (setter["by"], setter["limit"]["formula"], setter["hidden"]["bounds"][1]) == ("cap", cap, None)
    assert f"rise in System Lambda was at least ${room:,}.00" in rdpa_command("explain", "adders.csv").words
    assert printed("explain", report(stamp, room - 1))["set_by"]["energy"]["by"] == "pricing_run"
    assert "no cap did" in rdpa_command("explain", "adders.csv").words


def test_explain_says_when_it_cannot_tell_whether_a_cap_set_the_adder():
    # With lambda at the cap, the adder is 0 whether the pricing run's lambda was above it or below.
    words = rdpa_command("explain", report(RTC, 0, SystemLambda=5000)).words
    assert "do not show whether a cap set it" in words


def test_a_draft_s_own_cap_is_found_and_so_is_a_service_s():
    capped = changing(energy_adder="value: min(lambda_rise, 30 $/MWh) if any_category_active else 0")
    data = printed("explain", report(RTRDPARRS=4990), "--with", mcpcs(), "--rules", capped)
    assert (data["adders"]["energy"], data["set_by"]["energy"]["hidden"]["bounds"]) == (30, [45, 45])
    assert [data["set_by"][name]["by"] for name in ("energy", "rrs", "ecrs")] == ["cap", "cap", "pricing_run"]


def test_load_shed_sets_the_adder_and_hides_the_rise():
    data = printed("explain", report(ORDC, 4880, RTBLTIMPORT=1000), *SHED)
    assert (data["set_by"]["energy"]["condition"], data["pricing"]) == ("firm_load_shed is active", None)
    mw = {row["kind"]: row["mw"] for row in data["deployments"]}
    assert (mw["firm_load_shed"], mw["blt_import"], mw["ers"], data["breaks_rule"]) == (1000, 0, 500, [])


def test_a_column_that_is_lacking_is_unknown():
    data = printed("explain", report(ORDC, mw={"RTRRUC": 250}))
    mw = {row["kind"]: row["mw"] for row in data["deployments"]}
    assert (mw["ruc"], mw["rmr"], mw["ers"], data["gtbd_adjustment_mw"]) == (250, None, None, None)
    assert printed("run", report(ORDC, mw={}))["active_categories"] is None


@pytest.mark.parametrize(
    ("cells", "options", "words"),
    [
        ({"adder": 4901}, (), "above its cap"),
        ({"mw": NO_MW}, (), "no deployed MW"),
        ({}, SHED, "lacks the lift"),
    ],
)
def test_a_figure_that_breaks_the_rule_is_kept_and_flagged(cells, options, words):
    data = printed("explain", report(**cells), *options)
    assert words in data["breaks_rule"][0] and data["breaks_rule"][0] in data["notes"]
    assert data["adders"]["energy"] == cells.get("adder", 45)
    assert (data["pricing"] or {}).get("system_lambda") is None
    assert rdpa_command("explain", "adders.csv", *options).words.count(words) == 1


@pytest.mark.slow
def test_a_change_to_the_pricing_run_gives_bounds_and_the_next_move():
    data = printed("run", report(ORDC), "--rules", more_demand())
    jsonschema.validate(data, RESULT_SCHEMA)
    assert (data["basis"], data["adders"]["energy"], data["prices"]["energy"]) == ("needs_offers", None, None)
    assert (data["adder_energy_low"], data["adder_energy_high"]) == (0, 4880)
    assert data["bounds"]["prices.energy"] == [120, 5000]
    assert "rdpa fetch --from 2022-08-12" in rdpa_command("run", "adders.csv", "--rules", "+mine.yaml").words
    adder = printed("compare", "adders.csv", "in-force", "+mine.yaml")["differences"][0]
    assert (adder["change"], adder["change_low"], adder["change_high"]) == (None, -45, 4835)
    assert [cause["step"] for cause in adder["causes"]] == ["extra"]


def test_rules_that_are_alike_do_not_differ_even_where_both_are_unknown():
    assert printed("compare", report(ORDC), more_demand(), "+mine.yaml")["differences"] == []


@pytest.mark.parametrize(("ercots", "anchored"), [(45, 48), (4879, 4880)])
@pytest.mark.slow
def test_with_offers_the_model_s_change_is_added_to_ercot_s_figure_as_in_a_replay(ercots, anchored):
    files, rules = (
        [report(ORDC, ercots), offers()],
        more_demand(),
    )  # 300 MW more raise the model's adder by $3
    result = rdpa.run(files, rules, basis="published")
    assert (result.basis, result.adders["energy"], result.adder_energy_high) == (
        "anchored",
        anchored,
        anchored,
    )
    assert (result.dispatch.system_lambda, result.prices["energy"]) == (100, 120 + anchored)
    (change, *_) = rdpa.compare(files, [None, rules], basis="published").to_dict()["differences"]
    assert (change["change"], change["dollars"]) == (
        anchored - ercots,
        round((anchored - ercots) * 5000 / 12, 2),
    )
    assert [cause["step"] for cause in change["causes"]] == ["extra"]
    assert (
        "goes from $5.00 to $8.00"
        in rdpa_command(
            "explain", files[0], "--with", files[1], "--rules", rules, "--basis", "published"
        ).words
    )
    rdpa.replay(files, rules, basis="published")
    with open("study/intervals.csv") as rows:
        assert float(next(csv.DictReader(rows))["adder_energy"]) == anchored


def test_an_anchored_run_with_no_reserve_adder_of_ercot_s_has_no_price():
    words = (
        "run",
        report(ORDC, RTORPA=""),
        "--with",
        offers(),
        "--rules",
        more_demand(),
        "--basis",
        "published",
    )
    data = printed(*words)
    assert (data["adders"]["energy"], data["reserve_adder"], data["prices"]["energy"]) == (48, None, None)
    assert "the energy adder is $48.00" in rdpa_command(*words).words


def test_offers_that_are_not_needed_are_not_read():
    broken = saved(".", "offers.csv", [unit(stamp=ORDC, HSL="many")])
    assert rdpa.run([report(ORDC), broken], basis="published").adders["energy"] == 45
    with pytest.raises(rdpa.RdpaError, match="many"):
        rdpa.run(["adders.csv", broken], more_demand(), basis="published")


@pytest.mark.slow
def test_compare_names_the_changed_step_and_gives_dollars_over_the_load():
    capped = changing(energy_adder="value: min(lambda_rise, 30 $/MWh) if any_category_active else 0")
    words = ("compare", report(), "in-force", capped, "--input", "system_load_mw=60000")
    adder, price = printed(*words)["differences"]
    assert (adder["quantity"], adder["change"], adder["dollars"]) == ("adders.energy", -15, -15 * 60000 / 12)
    assert [(cause["step"], cause["cite"]) for cause in price["causes"]] == [
        ("energy_adder", "6.5.7.3.1(2)(z)")
    ]
    rows = list(csv.DictReader(io.StringIO(rdpa_command(*words, "--format", "csv").out)))
    assert [(row["adder"], row["adder_dollars"]) for row in rows if row["product"] == "energy"] == [
        ("45.0", "225000.0"),
        ("30.0", "150000.0"),
    ]


def test_a_set_parameter_is_a_change_from_the_rules_in_force():
    data = printed("run", report(adder=4000), "--set", "voll=3000")
    assert (data["adders"]["energy"], data["breaks_rule"]) == (2900, [])


@pytest.mark.slow
def test_an_output_is_answered_and_a_change_at_resources_is_not_measured():
    paid = "+" + save(
        draft(nodes("add", "outputs", paid="value: energy_adder * 100 MW\nunit: $/h"), extends="nprr1323")
    )
    assert printed("run", report(), "--rules", paid)["outputs"] == {"paid": 4500}
    assert printed("compare", "adders.csv", "in-force", paid)["differences"][0]["change"] == 4500
    data = printed("compare", "adders.csv", "in-force", "in-force", "--set", "settlement_price_floor=-100")
    assert any("not measured" in note for note in data["results"][0]["notes"])


def test_an_output_of_nothing_has_no_minus_sign():
    refund = nodes("add", "outputs", refund="value: -(energy_adder * 100 MW)\nunit: $/h")
    result = rdpa.run(report(adder=0, mw=NO_MW), "+" + save(draft(refund, extends="nprr1323")))
    assert json.dumps(result.to_dict()["outputs"]) == '{"refund": 0.0}'


@pytest.mark.slow
def test_inputs_reach_a_case_that_is_already_loaded():
    rules = "+" + save(
        draft(
            nodes("add", "inputs", share="type: number\ndefault: 1")
            + nodes("replace", energy_adder="value: share * lambda_rise if any_category_active else 0"),
            extends="nprr1323",
        )
    )
    case = rdpa.load_case(report(), rules=rules)
    assert rdpa.run(case, rules, inputs={"share": 0.2}).adders["energy"] == 9
    assert rdpa.run(case, rules).adders["energy"] == 45


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("run", "example:two-units", "--basis", "published"), "this is a written case"),
        (("run", "adders.csv", "--basis", "model"), "--basis published"),
        (("run", "adders.csv", "--basis", "guess"), "not a basis"),
        (("run", "adders.csv", "--write-lp", "lp"), "--basis model"),
        (("run", "adders.csv", "--deploy", "ersatz=5"), "--deploy ersatz=5"),
        (("run", "adders.csv", "--at", "2026-09-08T12:00"), "nearest"),
        (("sweep", "adders.csv", "--vary", "ers=0:100:50"), "60-Day SCED Disclosure"),
        (("import", "adders.csv"), "60-Day SCED Disclosure"),
        (("compare", "adders.csv", "in-force"), "at least two"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_next_move(words, message):
    report()
    ran = rdpa_command(*words)
    assert ran.status == 2 and message in " ".join(ran.err.split())


def test_a_loaded_case_keeps_its_basis_and_a_report_of_the_wrong_era_is_named():
    with pytest.raises(rdpa.RdpaError, match="its offers"):
        rdpa.sweep(rdpa.load_case(report()), "ers=0:100:50")
    with pytest.raises(rdpa.RdpaError, match=r"adders\.csv:2.*wrong era"):
        rdpa.run(report(ORDC, SCEDTimestamp=RTC))


@pytest.mark.slow
def test_pages_workbooks_frames_and_notebooks_show_bounds():
    import openpyxl

    words = (report(ORDC), "in-force", more_demand())
    assert rdpa_command("compare", *words, "--html", "page.html", "--xlsx", "book.xlsx").status == 0
    with open("page.html") as page:
        assert "0.00 to 4,880.00" in page.read()
    rows = [row for row in openpyxl.load_workbook("book.xlsx")["Prices"].values if row[0] == "Energy adder"]
    assert rows[1][3:] == ("needs_offers", None, 0, 4880, None, -45, 4835)
    for shown in (rdpa.run(*words[::2]), rdpa.explain(*words[::2]), rdpa.compare(words[0], words[1:])):
        assert "0.00 to 4,880.00" in shown._repr_html_() and len(shown.to_frame())
