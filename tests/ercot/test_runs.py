"""From the rows of reports to the fields of a case."""

import numpy as np
import pytest

from rdpa.common.curves import Curves
from rdpa.ercot.case_parts.curves import lies_below
from support.reports import (
    LATER,
    STAMP,
    adders,
    all_runs,
    demand,
    load,
    noted,
    points,
    read_run,
    refusal,
    run_of,
    saved,
    saved_all,
    service_offer,
    unit,
    written,
)

SOC = {"State_of_Charge": 5, "Minimum_SOC": 1, "Maximum_SOC": 20}


def test_gtbd_is_injection_less_the_clrs_base_points(tmp_path):
    battery = unit("E", Resource_Type="ESR", LSL=-20, LDL=-20, Base_Point=-8, **SOC)
    loads = [load("CLR", [(0, 90), (40, 60)], Base_Point=25), load("RELAY")]
    case = written(run_of(tmp_path, [unit(), unit("OLD", Resource_Type="PWRSTR")], [battery], loads))
    assert case["gtbd_mw"] == 50 + 50 - 8 - 25
    kinds = {name: row.get("kind") for name, row in case["resources"].items()}
    assert kinds == {"A": None, "OLD": None, "E": "esr", "CLR": "clr", "RELAY": "load"}
    assert case["resources"]["E"]["soc"] == {"mwh": 5, "min_mwh": 1, "max_mwh": 20}
    clr = case["resources"]["CLR"]
    assert (clr["hsl"], clr["lsl"], clr["output"], clr["offer"]) == (40, 0, 30, [[0, 90], [40, 60]])
    assert case["hold_unknown_statuses"]


def test_an_old_load_with_zeros_for_a_bid_is_not_controllable(tmp_path):
    row = load(Base_Point=0) | points("SCED Bid to Buy Curve", (), unused=0)
    assert written(run_of(tmp_path, [unit()], [row]))["resources"]["L"]["kind"] == "load"


@pytest.mark.parametrize(
    ("sced2", "mitigated"),
    [
        ([[0, -250], [100, 30]], False),
        ([[0, -50], [71.43, -50], [100, 30]], False),
        ([[0, -250], [50, -110], [100, 30]], False),
        ([[0, -250], [100, 25]], True),
        ([[0, -250], [50, -200], [100, 30]], True),
        ([[0, -20], [100, -20]], True),
    ],
)
def test_mitigated_only_where_sced2_lies_below_sced1(tmp_path, sced2, mitigated):
    row = written(run_of(tmp_path, [unit(offer=[(0, -250), (100, 30)], sced2=sced2)]))["resources"]["A"]
    assert (row.get("mitigated", False), row.get("moc")) == (mitigated, sced2 if mitigated else None)


def test_lies_below_agrees_with_sampling():
    rng = np.random.default_rng(1)

    def curves():
        sizes = rng.integers(0, 5, 400)
        return Curves.from_points([np.sort(rng.integers(0, 6, (size, 2)), axis=0).tolist() for size in sizes])

    lower, upper = curves(), curves()
    samples = np.arange(-1.025, 7, 0.05)
    expected = np.any([lower.price_at(mw) < upper.price_at(mw) - 1e-9 for mw in samples], axis=0)
    assert 50 < expected.sum() < 350
    assert (lies_below(lower, upper) == expected).all()


def test_a_resource_with_no_curve_wants_its_base_point(tmp_path):
    run = run_of(tmp_path, [unit(), unit("B", offer=())])
    assert [mw for mw, _ in written(run)["resources"]["B"]["offer"]] == [50, 50]
    assert noted(run, "at any price: B.")


def test_capabilities_become_mw(tmp_path):
    given = {f"AS_Capability_{name}": 2 for name in ("REGUP", "REGDN", "ECRS", "NSPIN", "RRSPFR", "RRSFFR")}
    run = run_of(tmp_path, [unit(**given)], [service_offer("A", "ONRES")], demand())
    expected = {"regup": 10, "regdn": 10, "ecrs": 20, "nonspin": 60, "rrs": 2, "rrs_ffr": 2}
    assert written(run)["resources"]["A"]["as_capability"] == expected


@pytest.mark.parametrize(
    ("status", "mw"), [("ON", [1, 2, 4]), ("OFFQS", [1, 2, 4]), ("OFF", [3]), ("OFFNS", [3])]
)
def test_the_status_picks_the_rows_of_offers(tmp_path, status, mw):
    proxy = [{}] * 4 + [{"MW": 2, "NSPIN": 9}]
    offers = [
        service_offer("A", "OFFNS", {"MW": 3, "NSPIN": 1}),
        service_offer("A", "ONRES", {"MW": 1, "NSPIN": 1}, *proxy),
        service_offer("A", "REGDN", {"MW": 4, "REGDN": 1}),
        service_offer("ABSENT", "ONRES", {"MW": 5, "NSPIN": 1}),
    ]
    run = run_of(tmp_path, [unit(Telemetered_Resource_Status=status)], offers, demand())
    assert run.case.as_offers.mw.tolist() == mw


def test_gridstatus_blocks_are_matched_by_size(tmp_path):
    curves = {"URS Offer Curve": "[[10, 1], [20, 2], [10, 3]]", "ECRS Offer Curve": "{{20,5},{30,6}}"}
    offers = [{"SCED Timestamp": STAMP, "Resource Name": "A", "Curve Type": "Online", **curves}]
    assert written(run_of(tmp_path, [unit()], offers, demand()))["resources"]["A"]["as_offers"] == [
        {"mw": 10, "regup": 1},
        {"mw": 10, "regup": 3},
        {"mw": 20, "regup": 2, "ecrs": 5},
        {"mw": 30, "ecrs": 6},
    ]


def test_self_provided_mw_are_a_free_block(tmp_path):
    loads = [load(Self_Provided_RRSUFR=12.6, Self_Provided_ECRS=0, AS_Capability_RRSUFR=13)]
    row = written(run_of(tmp_path, [unit()], loads, [service_offer("A", "ONRES")], demand()))["resources"][
        "L"
    ]
    assert (row["as_offers"], row["as_capability"]) == ([{"mw": 12.6, "rrs_ufr": 0}], {"rrs_ufr": 13})


def test_the_latest_posting_before_the_run_gives_the_demand_curve(tmp_path):
    files = saved_all(tmp_path, [unit()], [service_offer("A", "ONRES")])
    for posted, price in (("20260811.060000", 1), ("20260812.190000", 2), ("20260812.193100", 3)):
        rows = demand(curve=[(9, price)]) + demand(curve=[(9, 77)], hour="19:00")
        files.append(saved(tmp_path, f"cdr.00024893.0000000000000000.{posted}123.csv", rows))
    assert written(read_run(files))["demand_curves"] == {"regup": [[9, 2]]}


@pytest.mark.parametrize(
    ("given", "lacking"), [(demand(), "AS_OFFERS"), ([service_offer("A", "ONRES")], "NP4-212")]
)
def test_services_need_both_offers_and_demand_curves(tmp_path, given, lacking):
    run = run_of(tmp_path, [unit()], given)
    assert not run.case.demand_curves
    assert any(lacking in note and "ercot.com" in note for note in run.case.notes)


def test_an_hour_with_no_demand_curves_is_refused(tmp_path):
    reason = refusal(tmp_path, [unit()], [service_offer("A", "ONRES")], demand(hour="01:00"))
    assert "NP4-212-CD (Ancillary Service demand curves) covers this day but not this run" in reason


def test_published_mw_are_deployments_by_their_size(tmp_path):
    row = adders(RTDNCLR=1, RTDERS=2, RTDCTIEIMPORT=3, RTDCTIEEXPORT=-4, RTBLTIMPORT=0, RTBLTEXPORT=-6)
    run = run_of(tmp_path, [unit()], [row | {"RTORPA": 7, "RTRDPARUS": 8, "RTRDPANSS": 9}])
    case = written(run)
    expected = {"load_resource": 1, "ers": 2, "dc_tie_import": 3, "dc_tie_export": 4, "blt_export": 6}
    assert {each["kind"]: each["mw"] for each in case["deployments"] if each["published"]} == expected
    assert case["reserves"] == {"rtorpa": 7}
    assert run.published.service_adders == {"regup": 8, "nonspin": 9}


@pytest.mark.parametrize(
    ("day", "carried", "shed", "left", "warned"),
    [
        ("02/16/2021", 15_040, 15_000, 40, False),
        ("08/01/2021", 20_040, 900, 40, False),
        ("10/01/2021", 900, 900, 0, False),
        ("10/01/2021", 0, 900, 0, False),
        ("02/16/2021", 15_040, 0, 15_040, True),
    ],
)
def test_declared_shed_comes_off_the_block_load_transfer(tmp_path, day, carried, shed, left, warned):
    stamp = f"{day} 08:00:20"
    files = [unit(stamp=stamp)], [adders(stamp, RTBLTIMPORT=carried)]
    in_table = run_of(tmp_path, *files, f"kind,mw\nfirm_load_shed,{shed}\n")
    on_command_line = read_run(saved_all(tmp_path, *files), to_add=[("firm_load_shed", str(shed))])
    for run in (in_table, on_command_line):
        table = run.case.deployments
        assert table["mw"][table["kind"].among({"blt_import"})].sum() == left
        assert noted(run, "probably holds firm Load shed") == warned


def test_local_shed_does_not_come_off_it(tmp_path):
    table = "kind,mw,reason\nfirm_load_shed,30,local_transmission\n"
    run = run_of(tmp_path, [unit()], [adders(RTBLTIMPORT=40)], table)
    assert {"kind": "blt_import", "mw": 40, "published": True} in written(run)["deployments"]


def test_a_deployment_that_ercot_published_is_not_counted_twice(tmp_path):
    run = run_of(tmp_path, [unit()], [adders(RTDERS=400)], "kind,mw\ners,500\n")
    assert written(run)["deployments"] == [{"kind": "ers", "mw": 400, "published": True}]
    assert noted(run, "your table's rows of that kind are left out")


@pytest.mark.parametrize(
    ("relaxed", "opted_out", "differs"), [(20, "no", False), (0, "no", True), (0, "yes", False)]
)
def test_a_mismatch_with_ercots_relaxed_mw_is_noted(tmp_path, relaxed, opted_out, differs):
    units, facts = [unit(Telemetered_Resource_Status="ONRUC")], f"name,ruc_opt_out\nA,{opted_out}\n"
    assert noted(run_of(tmp_path, units, [adders(RTRRUC=relaxed)], facts), "MW of RUC units") == differs


def constraint(name, contingency="BASE CASE", **cells):
    return {
        "SCEDTimeStamp": STAMP,
        "ConstraintName": name,
        "ContingencyName": contingency,
        "ShadowPrice": 5,
        "MaxShadowPrice": 3500,
        "Limit": 100,
        "Value": 100,
        "CCTStatus": "NONCOMP",
    } | cells


def test_constraints_take_their_factors_and_their_flow_at_the_outputs(tmp_path):
    lines = [
        constraint("X"),
        constraint("Y", "ONE", CCTStatus="COMP"),
        constraint("Y", "TWO"),
        constraint("Z"),
    ]
    factors = "constraint,contingency,resource,shift_factor\nX,,A,0.5\nX,,L,-0.2\nY,,A,0.1\nY,TWO,a,0.3\n"
    facts = "name,contract,contract_constraints\nA,transmission,Y\n"
    run = run_of(tmp_path, [unit()], [load(bid=[(0, 9)], Base_Point=25)], lines, factors, facts)
    case = written(run)
    x, one, two = case["constraints"]
    # A moves up 2 MW to its Base Point, and L consumes 5 MW less.
    assert x["flow_mw"] == pytest.approx(100 - 0.5 * 2 + 0.2 * 5)
    assert (x["name"], x["limit_mw"], x["shift_factors"]) == ("X", 100, {"A": 0.5, "L": -0.2})
    assert (one["name"], one["competitive"], one["shift_factors"]) == ("Y:ONE", True, {"A": 0.1})
    assert (two["name"], two["competitive"], two["shift_factors"]) == ("Y:TWO", False, {"A": 0.3})
    assert case["resources"]["A"]["contract_constraints"] == ["Y:ONE", "Y:TWO"]
    assert noted(run, "no shift factors are left out: Z.")


def test_shift_factors_may_be_given_by_run(tmp_path):
    factors = f"SCED Timestamp,constraint,resource,shift_factor\n{STAMP},X,A,0.5\n{LATER},X,A,0.4\n"
    lines = [constraint("X"), constraint("X", SCEDTimeStamp=LATER)]
    runs = all_runs(saved_all(tmp_path, [unit(), unit(stamp=LATER)], lines, factors))
    assert [run.case.shift_factors.tolist() for run in runs] == [[[0.5]], [[0.4]]]


def test_without_shift_factors_the_case_says_that_it_is_one_bus(tmp_path):
    run = run_of(tmp_path, [unit()], [constraint("X")])
    assert run.case.constraints.size == 0
    assert noted(run, "one bus")
