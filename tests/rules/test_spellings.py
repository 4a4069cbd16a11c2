"""Word's and Excel's spellings mean what the plain ones do, or are refused with the right spelling."""

import random

import pytest

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.rules.formula.parse import parse
from rdpa.rules.formula.tree import Source
from rdpa.rules.ruleset import choose_rules
from support.drafts import GRID, draft, draft_adding, nodes, run_json, save
from support.tools import import_tool

# ruff: noqa: RUF001


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def spelled(formula):
    return str(parse(Source(formula, SourceLocation("test"))))


def rules(text, **overrides):
    return choose_rules(save(text), overrides).at()


def fault_of(text, **overrides):
    """The draft's one fault."""
    with pytest.raises(RdpaError) as raised:
        rules(text, **overrides)
    [fault] = getattr(raised.value, "faults", [raised.value])
    return fault


def text_at(fault, text):
    return text.splitlines()[fault.place.line - 1][fault.place.column - 1 :]


def parameter(keys, name="mine"):
    return draft(nodes(section="parameters", **{name: keys}))


def value_of(ruleset, name="mine"):
    return ruleset.compiled.steps[name].formulas["value"].value


def with_steps(parameters, **steps):
    return draft(nodes(section="parameters", **parameters) + nodes(**steps).removeprefix("add:\n"))


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("a AND b Or NOT c", "a and b or not c"),
        ("a IF (c) ELSE b", "a if c else b"),
        ("a AND (b OR c)", "a and (b or c)"),
        ("x NOT IN ['AND', 'a=b', '10%', '1,000']", "x not in ['1,000', '10%', 'AND', 'a=b']"),
        ("TRUE or False or TRUE()", "true or false or true"),
        ("MIN(a, Max (b, c))", "min(a, max(b, c))"),
        ("AND(a, OR(b, c), NOT(d))", "a and (b or c) and not d"),
        ("a and AND(b, c)", "a and b and c"),
        ("NOT(AND(a, b))", "not (a and b)"),
        ("2 * IF(a, b, c) + 1", "2 * (b if a else c) + 1"),
        ("if(a, If(b, 1, 2), IF (c, 3, 4))", "(1 if b else 2) if a else 3 if c else 4"),
        ("=IF(a>=2,100 MW,0)", "100 MW if a >= 2 else 0"),
        ("MAX(0,100 MW-a)", "max(0, 100 MW - a)"),
        ("max(a, 2, 500)", "max(a, 2, 500)"),
        (" = a=b", "a == b"),
        ("a<>b or a ≠ b", "a != b or a != b"),
        ("a ≤ b or a≥b", "a <= b or a >= b"),
        ("a × b ÷ c", "a * b / c"),
        ("–a − b ‑ 1e–3", "-a - b - 0.001"),
        ("10% + 1.1 % * a", "0.1 + 0.011 * a"),
        ("2 hrs + 2HR + 2 Hours + 5 mins + 5 MIN", "2 hours + 2 hours + 2 hours + 5 minutes + 5 min"),
        ("5 mw + 5 Mwh + 5 $/mwh + 5 mw/MIN + 5 MMBTU", "5 MW + 5 MWh + 5 $/MWh + 5 MW/min + 5 MMBtu"),
        ("a / 5 $/hr", "a / 5 $/h"),
        ('x in [“ON”, ‘OFF’, “OUT"]', "x in ['OFF', 'ON', 'OUT']"),
        ("5\xa0MW\u202f+\u2009a", "5 MW + a"),
        ("hrs * 2 hrs + mins", "hrs * 2 hours + mins"),
    ],
)
def test_a_spelling_means_what_the_plain_one_does(written, plain):
    assert spelled(written) == plain


@pytest.mark.slow
def test_every_shipped_formula_means_the_same_respelled():
    fuzz = import_tool("fuzz")
    for seed, text in enumerate(fuzz.PARSERS["formulas"][0]()):
        if not text[0].isdigit():
            fuzz.check_spellings(parse(Source(text, SourceLocation("test"))), random.Random(seed))


@pytest.mark.parametrize(
    "written",
    [
        "=SUM(IF(AND(status=“ON”, hsl≥5 mw), 10%×hsl, 0))",
        "“sum(0.1 * hsl if status = ‘ON’ and hsl >= 5 MW else 0)”",
    ],
)
def test_the_digest_is_that_of_the_plain_spelling(written):
    plain = rules(draft_adding("sum(0.1 * hsl if status == 'ON' and hsl >= 5 MW else 0)"))
    assert rules(draft_adding(written)).digest == plain.digest


@pytest.mark.parametrize(
    ("formula", "at", "hint"),
    [
        ("SUM(gtbd_mw, 5 MW)", "SUM", "a + b"),
        ("MAX(hsl)", "MAX", "highest(a)"),
        ("SUMIF(hsl)", "SUMIF", "sum(IF("),
        ("MIN(gtbd_mw; 5 MW)", ";", "comma"),
        ("gtbd_mw^2", "^", "a * a"),
        ("IF(true && true, 5 MW, 0)", "&&", "'and'"),
        ("IF(true || true, 5 MW, 0)", "||", "'or'"),
        ("IF(eea_level => 2, 5 MW, 0)", "=>", ">="),
        ("IF(eea_level =< 2, 5 MW, 0)", "=<", "<="),
        ("IF(eea_level < = 2, 5 MW, 0)", "< =", "<="),
        ("2 * $300", "$", "300 $/MWh"),
        ("$2,000/mwh", "$", "Write 2000 $/MWh."),
        ("2,000 MW", "2,", "Write 2000."),
        ("2, 000 MW", "2,", "Write 2000."),
        ("2, 500 MW", "2,", "Write 2500."),
        ("gtbd_mw * max(eea_level, 2, 000)", "2,", "Write 2000."),
        ("max(gtbd_mw, 2, 500 MW)", "2,", "Write 2500 if"),
        ("gtbd_mw * IF(true, 1,250)", "1,", "1250 or 1, 250"),
        ("1 MW + IF(eea_level = 2, 5 MW)", "IF", "IF(CONDITION, A, B)"),
        ("IF(OR(hsl > 0), 5 MW, 0)", "OR", "any(a)"),
        ("IF eea_level = 2 THEN 5 MW ELSE 0", "THEN", "IF(CONDITION, A, B)"),
        ("5 MW if eea_level = 2", "if", "else"),
        ("gtbd_mw — 5 MW", "—", "- for a minus"),
        ("gtbd\u200b_mw", "\u200b", "Delete"),
        ("IF(EEA3, 5 MW, 0)", "EEA3", "eea_level >= 3"),
        ("IF(eea_level = eea2, 5 MW, 0)", "eea2", "eea_level = 2"),
        ("IF(eea_level ≥ EEA 3, 5 MW, 0)", "EEA 3", "eea_level >= 3"),
        ("IF(eea_level = “EEA3”, 5 MW, 0)", "“EEA3", "eea_level = 3"),
        ("2 min", "2 min", "MW is needed here, not a length of time: write '2 MW'"),
        ("2 min + gtbd_mw", "2 min", "write '2 MW'"),
        ("gtbd_mw + 10%", "10%", "share of"),
        ("10% of gtbd_mw", "of", "*"),
        ("5 kW", "kW", "MW, min"),
        ("GTBD_MW", "GTBD", "'gtbd_mw'"),
        ("sum(Ers.MW)", "Ers", "'ers.mw'"),
        ("sum(IF(status = ONRUC, hsl, 0))", "ONRUC", "quotes: 'ONRUC'"),
        ("sum(IF(status IN ('ON', 'OFF'), hsl, 0))", ", 'OFF'", "square brackets"),
        ("sum(IF(status = “ON, hsl, 0))", "“", "each end"),
        ("min(5 MW, (gtbd_mw)", "(5", "Add ')'"),
        ("“=IF(1 ≤ 2, 10% × 5 mw, zzzz)”", "zzzz", "Add it"),
        ("'sum(IF(status = ''ON'', zzzz, 0))'", "zzzz", "Add it"),
        (">-\n        =IF(1=2,\n        5 hrs × 1 MW/min, zzzz)", "zzzz", "Add it"),
        ("sum(IF(costs.gas_pct > 10%, hsl, 0))", "10%", "Write 10 with"),
        ("sum(hsl * (100% - costs.gas_pct))", "100%", "Write 100 with"),
        ("sum(hsl * default(costs.gas_pct, 100%) / 100)", "100%", "Write 100 with"),
        ("sum(hsl * costs.gas_pct / 100%)", "100%", "Write 100 with"),
        ("IF(sum(hsl * costs.oil_pct) / sum(hsl) > 5%, 1 MW, 0)", "5%", "Write 5 with"),
        ("IF(wafp_least_purchased_pct = 10%, 1 MW, 0)", "10%", "Write 10 with"),
        ("gtbd_mw * 10% / 100", "100", "either"),
    ],
)
def test_a_fault_points_at_the_character_and_shows_the_right_spelling(formula, at, hint):
    fault = fault_of(text := draft_adding(formula))
    assert text_at(fault, text).startswith(at)
    assert hint in fault.hint


@pytest.mark.parametrize(
    "condition",
    [
        "costs.gas_pct / 100 > 10%",
        "costs.gas_pct * 1% > 10%",
        "costs.gas_pct > 10% * 100",
        "costs.gas_pct * 50% > 10",
        "costs.gas_pct / (costs.gas_pct + costs.oil_pct) > 10%",
        "soc.charge_efficiency > 90%",
    ],
)
def test_a_percent_sign_may_meet_a_share(condition):
    rules(draft_adding(f"sum(IF({condition}, hsl, 0))"))


def test_percent_is_followed_through_parameters_and_steps():
    text = with_steps(
        {"least": "value: 10%"}, gas="value: default(costs.gas_pct, 0)", rich="value: gas > least"
    )
    fault = fault_of(text)
    assert (text_at(fault, text), fault.hint) == ("least", "Write gas / 100.")


@pytest.mark.parametrize(
    ("keys", "value"),
    [
        ("value: 10%", 0.1),
        ("value: –250\nunit: $/mwh", -250),
        ("value: “−5 mw”\nunit: “MW”", -5),
        ("value: 90 mins\nunit: hrs", 90),
        ("value: 5 $/hr\nunit: $/h", 5),
        ("value: [“ON”, ‘ONRUC’]", {"ON", "ONRUC"}),
        ('value: ["“ON”", “ONRUC"]', {"ON", "ONRUC"}),
        ("value: [[0, –5]]", ((0, -5),)),
    ],
)
def test_a_parameter_takes_the_spellings_too(keys, value):
    assert value_of(rules(parameter(keys))) == value


@pytest.mark.parametrize(
    ("text", "at", "hint"),
    [
        (parameter("value: [“ON, ONRUC”]"), "[", "[ON, ONRUC]"),
        (parameter("value: [“ON” “ONRUC”]"), "[", "[ON, ONRUC]"),
        (parameter("value: 10%", "share_pct"), "10%", "Write 10,"),
        (parameter("value: 10%\nunit: MW"), "10%", "in MW"),
        (parameter("value: 10\nunit: %"), "%", "10%"),
        (parameter("value: 2, 000"), "2", "Write 2000."),
        (parameter("value: EEA3"), "EEA3", "as 3"),
        (parameter("value: —5"), "—", "Write -5"),
        (parameter("value: 5", "My_Cap"), "My_Cap", "'my_cap'"),
        (draft("add: {steps: {a: {cite: x, says: y, value: 2, 000 MW}}}"), "000", "write 1250"),
        (draft("add: {steps: {a: {cite: x, says: y, value: “min(a, b)”}}}"), "b)", "straight"),
        (draft("remove:\n  steps:\n    add_ers: {cite: x}"), "steps", "`remove: [add_ers]`"),
        (draft("remove: {steps: [add_ers], categories: [ers]}"), "{", "`remove: [add_ers, ers]`"),
        (draft("remove:\n  - add_ers: {cite: x}"), "add_ers", "`remove: [add_ers]`"),
        (draft("remove: add_ers"), "add_ers", "`remove: [add_ers]`"),
        (draft("remove: [Add_ERS]"), "Add_ERS", "'add_ers'"),
        (draft("remove: [zzzz]"), "zzzz", "rdpa show"),
        (draft("remove: [ers]"), "ers", "what reads it"),
    ],
)
def test_a_fault_outside_a_formula_shows_the_right_spelling(text, at, hint):
    fault = fault_of(text)
    assert text_at(fault, text).startswith(at)
    assert hint in fault.hint


@pytest.mark.parametrize(
    ("keys", "given", "value"),
    [
        ("value: 5", "–3", -3),
        ("value: 0.95", "90%", 0.9),
        ("value: 10%", "150%", 1.5),
        ("value: 10%", "0.2", 0.2),
        ("value: 1\nunit: h", "“30 Mins”", 30),
        ("value: [ON]", "“OFF”, “OUT”", {"OFF", "OUT"}),
        ("value: [ON]", "“OFF,OUT”", {"OFF", "OUT"}),
    ],
)
def test_set_takes_the_spellings_too(keys, given, value):
    assert value_of(rules(parameter(keys), mine=given)) == value


@pytest.mark.parametrize(
    ("name", "keys", "given", "hint"),
    [
        ("mine_pct", "value: 0.5", "15%", "Write 15, with no % sign."),
        ("mine", "value: 10", "15%", "Write 15 or 0.15, with no % sign."),
        ("mine", "value: 10%", "15", "Write 15% or 1500%."),
    ],
)
def test_set_refuses_what_may_be_off_by_100(name, keys, given, hint):
    assert fault_of(parameter(keys, name), **{name: given}).hint == hint


def test_a_node_named_like_a_unit_is_still_divided_by():
    ruleset = rules(with_steps({"hr": "value: 4"}, each="value: 100 $/hr"))
    assert str(ruleset.compiled.steps["each"].node.formulas["value"]) == "100 $ / hr"
    save(draft(nodes(section="parameters", hr="value: 4"), id="base"), "base.yaml")
    assert "'100 $ / hr'" in fault_of(draft(nodes(each="value: 100 $/hr"), extends="base.yaml")).hint


def test_a_price_times_mw_is_in_dollars_an_hour():
    steps = nodes(
        rate="value: 30 $/MWh * 100 MW\nunit: $/h",
        more="value: rate + 600 $/h",
        paid="value: more * 15 minutes\nunit: $",
        energy="value: 30 $/MWh * 25 MWh\nunit: $",
        lasts="value: paid / rate\nunit: min",
        extra="add_to_gtbd: (paid - energy) / lasts / 5 $/MWh",
    )
    expect = "steps.rate: 3000, steps.paid: 900, steps.energy: 750, steps.lasts: 18, steps.extra: 100"
    example = f"examples:\n- {{name: A, case: {{{GRID}}}, expect: {{{expect}}}}}"
    assert run_json("test", save(draft(steps + example)))["passed"]
