"""A change is marked not measured just where the run's input kept it from acting."""

import itertools
import random
import re

import pytest
import yaml

import rdpa
from rdpa.common.notes import NOT_MEASURED
from support.fleet import FLEET, fleet_case, write_draft
from support.later_release import node, ship
from support.reports import demand, load, saved_all, service_offer
from support.study import fleet, published, stamped
from support.two_buses import constraint

TIME = "2026-08-12T19:00"
GEN = [fleet(TIME)]
RUC = [*GEN, fleet(TIME, 0, "RUC", ((0, 250), (10000, 250)), Telemetered_Resource_Status="ONRUC")]
MITIGATED = [fleet(TIME, sced2=((0, 20), (10000, 100)))]
ERS = "kind,mw\ners,600\n"
NO_ERS_NOW = "kind,mw,start\ners,600,2026-09-01\n"
SHED = "kind,mw,start,recall,eea_level\nfirm_load_shed,900,2026-08-12 18:00,2026-08-12 19:30,3\n"
PUBLISHED, QUIET = [published(TIME, 6)], [published(TIME, 0)]
FACTORS = "constraint,resource,shift_factor\nLINE,FLEET,0.1\n"
LINE = [constraint(TIME, 0, limit=9000)]
INPUTS = {
    "hours_high": {"unit": "hours", "default": 0},
    "prc": {"unit": "MW", "default": "missing"},
    "factor": {"default": 1},
    "twice": {"default": 2},
    "is_local": {"of": "deployment", "type": "condition", "default": False},
    "is_slow": {"of": "resource", "type": "condition", "default": False},
}


def draft(folder, add=None, **replaced):
    """A SPEC. Each node is a step, unless its name begins with its section, as `categories__ers` does."""

    def sections(nodes):
        found = {}
        for key, body in nodes.items():
            section, _, name = key.rpartition("__")
            body = {"value": body} if isinstance(body, str) else body
            found.setdefault(section or "steps", {})[name] = {"cite": "1", "says": "So.", **body}
        return found

    used = {f"inputs__{name}": body for name, body in INPUTS.items() if name in str([add, replaced])}
    parts = {"add": sections(used | (add or {})), "replace": sections(replaced)}
    return f"+{write_draft(folder, yaml.safe_dump({key: part for key, part in parts.items() if part}))}"


def marks(result):
    return " ".join(note for note in result.notes if "is not measured" in note)


def adder(formula):
    usual = f"{formula} if any_category_active else 0"
    return {"energy_adder": f"room_under_voll if firm_load_shed.active else {usual}"}


def ers(formula, key="add_to_gtbd"):
    return {"add_ers": {key: formula}}


CAP = adder("(min(lambda_rise, 2 $/MWh) if hours_high >= 4 hours else lambda_rise)")
HIGH_CAP = adder("(min(lambda_rise, 50 $/MWh) if hours_high >= 4 hours else lambda_rise)")
CAP_BOTH = {
    "energy_adder": "min(room_under_voll, 50 $/MWh) if firm_load_shed.active "
    "else min(lambda_rise, 50 $/MWh) if any_category_active else 0"
}
CAP_ALL = {"energy_adder": f"min({adder('lambda_rise')['energy_adder']}, 50 $/MWh)"}
IN_EEA = adder("(2 * lambda_rise if eea_level >= 2 else lambda_rise)")
LOCAL = ers("sum(0 if is_local else ers.mw)")
PLACED = ers("ers.mw", "add_at_place")
SLOW = {"widened_hdl": "output if is_slow else hsl"}
RECALLED = {"recalled": "deployment.since_recall >= 0 minutes"}
RAMP = {"load_resource_ramp": "20 minutes"}
NO_OPT_OUT = {"categories__ruc": {"resources": "status == 'ONRUC'", "joins": "relaxed"}}
LARGE_RMR = {"categories__rmr": {"resources": "online and is_rmr and hsl > 50 MW", "joins": "relaxed"}}
NO_ONTEST_CLRS = {"widened_clrs": {"value": "kind == 'clr' and status == 'ONL'", "joins": "widened"}}
SERVICES = {"pricing_mcpc": "2 * pricing_run.mcpc"}
RAMPED = [fleet(TIME, Ramp_Rate_Up=100, Ramp_Rate_Down=100, HASL="", LASL="")]
SERVICE_FILES = [
    RAMPED,
    demand(),
    [service_offer("FLEET", "ONRES", {"MW": 10, "REGUP": 4}, stamp=stamped(TIME)["stamp"])],
]
CONGESTED = adder("(0 if any(dispatch_run.shadow_price > 0 $/MWh) else lambda_rise)")
FUEL = adder("(0 if default(fuel.fip, 0) > 9 $/MMBtu else lambda_rise)")

# The draft, the files, and what the mark must say; or '' if the change is measured.
RUNS = {
    "an input of the case": (CAP, [GEN, ERS], "energy_adder .* `hours_high` is not given"),
    "given, though as its default": (CAP, [GEN, ERS, "hours_high\n0\n"], ""),
    "given for another time": (CAP, [GEN, ERS, "start,hours_high\n2026-08-12 20:00,5\n"], "`hours_high`"),
    "in a quiet run": (CAP, [GEN, NO_ERS_NOW], ""),
    "both branches give $6": (HIGH_CAP, [GEN, ERS], ""),
    "a missing default": (adder("(0 if prc > 3000 MW else lambda_rise)"), [GEN, ERS], "`prc`"),
    "a default that changes nothing": (ers("factor * sum(ers.mw)"), [GEN, ERS], "add_ers .* `factor`"),
    "a default that acts": (ers("twice * sum(ers.mw)"), [GEN, ERS], ""),
    "times no MW": (ers("factor * sum(ers.mw)"), [GEN, QUIET], ""),
    "beside a false condition": (
        adder("(0 if prc > 1 MW and gtbd_mw < 1 MW else lambda_rise)"),
        [GEN, ERS],
        "",
    ),
    "an input of deployments": (LOCAL, [GEN, ERS], "`is_local` is not given"),
    "given for the deployment": (LOCAL, [GEN, "kind,mw,is_local\ners,600,no\n"], ""),
    "blank for another kind": (LOCAL, [GEN, "kind,mw,is_local\ners,600,no\nblt_export,1,\n"], ""),
    "lost with the row": (
        LOCAL,
        [GEN, PUBLISHED, "kind,mw,is_local\ners,600,yes\n"],
        "published.*`is_local`",
    ),
    "an input of resources": (SLOW, [GEN, ERS], "widened_hdl .* `is_slow`"),
    "given for a resource": (SLOW, [GEN, ERS, "name,is_slow\nFLEET,no\n"], ""),
    "with no pricing run": (SLOW, [GEN, NO_ERS_NOW], ""),
    "no EEA level": (IN_EEA, [GEN, PUBLISHED], "`eea_level`"),
    "an EEA level": (IN_EEA, [GEN, "kind,mw,eea_level\ners,600,1\n"], ""),
    "no EEA level, and nothing left to count": (
        {"categories__blt_import": {"when": "eea_level >= 2"}},
        [GEN, "kind,mw,recall\nblt_import,50,2026-08-12 18:00\n"],
        "",
    ),
    "no EEA level for a category": (
        {"categories__blt_import": {"when": "eea_level >= 2"}},
        [GEN, "kind,mw\nblt_import,50\n"],
        "blt_import .* `eea_level`",
    ),
    "no fuel price": (FUEL, [GEN, ERS], "`fuel.fip`"),
    "a fuel price": (FUEL, [GEN, ERS, "fip\n3\n"], ""),
    "a kind that no file gives": (
        ers("2 * sum(ers.mw)"),
        [GEN, "kind,mw\nblt_export,5\n"],
        "add_ers .* of ers",
    ),
    "a kind that is 0": (ers("2 * sum(ers.mw)"), [GEN, QUIET], ""),
    "a kind of another day": (ers("2 * sum(ers.mw)"), [GEN, NO_ERS_NOW], ""),
    "no deployments at all": (CAP_BOTH, [GEN], "energy_adder .* any deployments"),
    "a cap on both branches": (CAP_BOTH, [GEN, QUIET], ""),
    "a cap around both": (CAP_ALL, [GEN, QUIET], ""),
    "only during Load shed": ({"room_under_voll": "voll / 2"}, [GEN, ERS], "of firm_load_shed"),
    "Load shed is given": ({"room_under_voll": "voll - system_lambda"}, [GEN, SHED], ""),
    "no start": (RAMP, [GEN, "kind,mw\nload_resource,50\n"], "load_resource_ramp .* `start`"),
    "a start long before": (RAMP, [GEN, "kind,mw,start\nload_resource,50,2026-08-12 12:00\n"], ""),
    "no reason": (
        ers("sum(0 if deployment.reason == 'local_transmission' else ers.mw)"),
        [GEN, ERS],
        "`reason`",
    ),
    "a blank that the rules give a meaning": (
        {"categories__firm_load_shed": {"when": "eea_level == 3"}},
        [GEN, SHED],
        "",
    ),
    "never recalled": (ers("sum(0 if given(deployment.since_recall) else ers.mw)"), [GEN, ERS], ""),
    "a published row's recall": (
        {"add": RECALLED, **ers("sum(0 if recalled else ers.mw)")},
        [GEN, PUBLISHED],
        "add_ers .* published .* `recall`",
    ),
    "another kind's recall": (
        {"add": RECALLED, **ers("sum(ers.mw) + sum(firm_load_shed.mw if recalled else 0)")},
        [GEN, PUBLISHED, SHED],
        "",
    ),
    "another kind's, tested first": (
        ers(
            "0 if any(deployment.since_recall > 0 minutes and deployment.kind == 'firm_load_shed') "
            "else sum(ers.mw)"
        ),
        [GEN, PUBLISHED, SHED],
        "",
    ),
    "another kind's, beside an old row": (
        ers("sum(ers.mw) + sum(firm_load_shed.mw if deployment.since_recall > 0 minutes else 0)"),
        [GEN, SHED + "ers,600,,2026-08-01 12:00,\n"],
        "",
    ),
    "an old row's recall": (
        ers("sum(ers.mw) + sum(deployment.mw if deployment.since_recall < 48 hours else 0)"),
        [GEN, "kind,mw,recall\ners,600,2026-08-11 12:00\n"],
        "over 24 hours ago",
    ),
    "no RMR facts": (LARGE_RMR, [GEN, ERS], "rmr .* any resource's `rmr`"),
    "RMR facts": (LARGE_RMR, [GEN, ERS, "name,rmr,contract\nFLEET,no,transmission\n"], ""),
    "ERCOT relaxed no RMR": (LARGE_RMR, [GEN, [published(TIME, 6, RTRRMR=0)]], ""),
    "a condition taken out": (NO_OPT_OUT, [RUC, ERS], "ruc .* `ruc_opt_out`"),
    "with no RUC unit": (NO_OPT_OUT, [GEN, ERS], ""),
    "a step behind a fact": ({"contract_cap": "900 $/MWh"}, [MITIGATED, ERS], "contract_cap .* `contract`"),
    "with none mitigated": ({"contract_cap": "900 $/MWh"}, [GEN, ERS], ""),
    "no report of loads": (NO_ONTEST_CLRS, [GEN, ERS], "no Load Resources"),
    "a report of loads": (NO_ONTEST_CLRS, [GEN, [load(SCED_Time_Stamp=stamped(TIME)["stamp"])], ERS], ""),
    "no demand curves": (SERVICES, [GEN, ERS], "pricing_mcpc .* no services"),
    "a demand curve": (SERVICES, [*SERVICE_FILES, ERS], ""),
    "no constraints": (CONGESTED, [GEN, ERS], "one bus"),
    "none that binds": (CONGESTED, [GEN, ERS, LINE, FACTORS], ""),
    "placed on one bus": (PLACED, [GEN, "kind,mw,node\ners,600,FLEET\n"], "add_ers .* one bus"),
    "placed with no node": (PLACED, [GEN, ERS, LINE, FACTORS], "has no `node`"),
    "placed as published": (PLACED, [GEN, PUBLISHED, LINE, FACTORS], "published .* `node`"),
    "placed at a node": (PLACED, [GEN, "kind,mw,node\ners,600,FLEET\n", LINE, FACTORS], ""),
    "nothing to place": (PLACED, [GEN, QUIET], ""),
    "a new step": (
        {"add": {"more": {"add_to_gtbd": "9 MW if prc < 3000 MW else 0"}}},
        [GEN, ERS],
        "more .* `prc`",
    ),
    "a new output": (
        {"add": {"outputs__paid": "hours_high * energy_adder"}},
        [GEN, ERS],
        "paid .* `hours_high`",
    ),
    "one that is just 0": ({"add": {"outputs__paid": "2 * energy_adder"}}, [GEN, QUIET], ""),
}


@pytest.mark.parametrize("name", RUNS)
def test_a_draft_on_reports(tmp_path, name):
    nodes, files, said = RUNS[name]
    found = marks(rdpa.run(saved_all(tmp_path, *files), draft(tmp_path, **nodes)))
    assert re.search(said, found) if said else not found, found


@pytest.mark.parametrize(
    ("rules", "settings", "files", "said"),
    [
        ("+nprr1019", {}, [RUC, ERS], "unit_ruc_floor .* `switched_by_ruc`"),
        ("+nprr1091", {}, [GEN, ERS], "offline_nonspin .* `deployed_for`"),
        ("+nprr1309", {}, [*SERVICE_FILES, ERS], "no demand curve for drrs"),
        (None, {"ecap": 1000}, [GEN, ERS], "ecap .* `emergency_pricing`"),
        (None, {"ecap": 1000}, [GEN, ERS, "start,emergency_pricing\n2026-09-01,yes\n"], ""),
        (None, {"rhours": 3}, [GEN, SHED], "rhours .* of ers"),
        (None, {"dc_tie_cap_mw": 500}, [GEN, "kind,mw\ndc_tie_import,600\n"], "`eea_level`"),
        (None, {"deployed_load_last_price": 800}, [GEN, ERS], "of load_resource"),
        (None, {"deployed_load_last_price": 800}, [GEN, "kind,mw\nload_resource,50\n"], ""),
        (None, {"ruc_offer_floor": 75}, [RUC, ERS], "only a higher one"),
        (None, {"ruc_offer_floor": 1500}, [RUC, ERS], ""),
        (None, {"voll": 4000, "widening_time": 30, "least_share_of_lsl": 0.9}, [RUC, ERS], ""),
        (None, {"voll": 4000, "widening_time": 30, "rtswcap": 1000}, [GEN, QUIET], ""),
        ("nprr1311", {}, [RUC, ERS], ""),
    ],
)
def test_shipped_rules_and_settings(tmp_path, rules, settings, files, said):
    found = marks(rdpa.run(saved_all(tmp_path, *files), rules, settings))
    assert re.search(said, found) if said else not found, found


def test_a_written_case_lists_all_that_there_is(tmp_path):
    case = fleet_case(deployments=[{"kind": "blt_export", "mw": 5}], resources=[FLEET])
    assert not marks(rdpa.run(case, draft(tmp_path, **LARGE_RMR, **ers("2 * sum(ers.mw)"))))
    assert "`hours_high`" in marks(
        rdpa.run(case, draft(tmp_path, **SLOW, **adder("hours_high / 1 hour * 1 $/MWh + lambda_rise")))
    )


def random_condition(rng, depth=2):
    if not depth or rng.random() < 0.25:
        return rng.choice(["hours_high >= 4 hours", "eea_level >= 2", "gtbd_mw > 1 MW", "gtbd_mw < 1 MW"])
    one, other = (random_condition(rng, depth - 1) for _ in range(2))
    return rng.choice([f"({one} and {other})", f"({one} or {other})", f"(not {one})"])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_no_change_goes_unmarked_that_some_value_would_bring_out(tmp_path, seed):
    """Checked by pricing the run with every value that the conditions tell apart."""
    rng = random.Random(seed)
    branches = rng.sample(["sum(ers.mw)", "sum(ers.mw)", "0", "factor * sum(ers.mw)"], 2)
    spec = draft(tmp_path, **ers(f"{branches[0]} if {random_condition(rng)} else {branches[1]}"))
    case = fleet_case(deployments=[{"kind": "ers", "mw": 600}])
    given = [
        rdpa.run(case | {"eea_level": level, "inputs": {"hours_high": hours, "factor": factor}}, spec)
        for level, hours, factor in itertools.product((0, 2), (0, 4), (1, 3))
    ]
    result = rdpa.run(case, spec)
    assert not any(map(marks, given))
    if result.adders["energy"] != 6:
        assert not marks(result)
    elif any(other.adders["energy"] != 6 for other in given):
        assert marks(result)


@pytest.mark.parametrize(
    ("step", "usual", "said"),
    [
        (
            "settlement_point_price",
            "capped_lmp + energy_adder",
            "Point Price of FLEET would be $176.00 (not $76",
        ),
        ("capped_lmp", "dispatch_run.lmp", "Point Price of FLEET would be $176.00 (not $76"),
        ("pricing_capped_lmp", "pricing_run.lmp", "pricing run's LMP of FLEET would be $176.00 (not $76"),
    ],
)
def test_a_missing_value_that_decides_any_price_is_noted(tmp_path, step, usual, said):
    spec = draft(tmp_path, **{step: f"{usual} + (100 $/MWh if prc < 3000 MW else 0)"})
    notes = rdpa.run(fleet_case(deployments=[{"kind": "ers", "mw": 600}]), spec).notes
    assert any(note.startswith("`prc` is not given") and said in note for note in notes)


def test_a_note_names_its_nodes_and_is_of_one_kind_whichever_rows_it_applies_to():
    notes = []
    for name in ("ONE", "TWO"):
        unit = FLEET | {"name": name, "status": "ONRUC", "base_point": 5000, "offer": [[0, 250]]}
        result = rdpa.run(fleet_case(unit), None, {"ruc_offer_floor": 75})
        notes += [note for note in result._notes if note.code == NOT_MEASURED]
    first, second = notes
    assert (first.nodes, first.kind) == (("ruc_offer_floor",), second.kind)
    assert "applies to ONE" in first.text and "applies to TWO" in second.text


@pytest.mark.slow
def test_a_missing_input_is_traced_through_a_long_chain_of_steps(tmp_path):
    chain = {f"link{number}": f"link{number - 1}" for number in range(1, 400)}
    spec = draft(tmp_path, {"link0": "prc < 3000 MW", **chain}, **ers("0 if link399 else sum(ers.mw)"))
    assert "`prc` is not given" in marks(rdpa.run(fleet_case(deployments=[{"kind": "ers", "mw": 600}]), spec))


def test_a_built_in_category_whose_name_a_draft_took_is_marked_by_its_kind(tmp_path, monkeypatch):
    ship(monkeypatch, add={"categories": {"big_load": node(restoration="rhours")}})
    spec = draft(tmp_path, {"parameters__big_load": {"value": 50}})
    case = fleet_case(deployments=[{"kind": "big_load", "mw": 400, "published": True}])
    assert re.search("rhours.* MW of big_load are as published", marks(rdpa.run(case, spec, {"rhours": 3})))
