"""Replays of the two-bus grid: what each run's network rests on, and what the summary says of it."""

import json

import jsonschema
import polars as pl
import pytest

import rdpa
from support.browser import needs_chromium, open_page
from support.cli import ROOT, rdpa_command
from support.fleet import write_draft
from support.sampling import sampled
from support.study import every, fleet, outputs, replayed, voll_of
from support.two_buses import (
    ADDER,
    GTBD,
    ONE_BUS_ADDER,
    TIMES,
    constraint,
    reports,
    true_lambda,
    written,
)

RUNS = len(TIMES)
HALVED = "constraint,resource,shift_factor\nLINE,WEST_UNIT1,0.5\nLINE,EAST_UNIT1,-0.5\n"
# With those factors each unit makes half of any more GTBD.
HALVED_ADDER = 100 * (0.25 / 100 + 0.25 / 50)
MWH = sum(GTBD) / 12 - GTBD[-1] * 15 / 3600  # the last run stops at the end of its interval


@pytest.fixture
def replay(tmp_path):
    def replayed_with(tables, rules=None, **options):
        study = replayed([written(tmp_path / "in", tables)], tmp_path / "out", rules, **options)
        assert not study.failed, study.to_dict()["failures"]
        return study

    return replayed_with


def column(study, name):
    return study.intervals[name].to_list()


def notes(study):
    return " ".join(each["text"] for each in study.to_dict()["notes"])


def without(rows, run, each=1):
    return rows[: run * each] + rows[(run + 1) * each :]


def labels(run, label):
    return [label if number == run else "fitted" for number in range(RUNS)]


@pytest.mark.slow
def test_factors_are_fitted_with_no_flag_and_without_ercots_adder(replay):
    study = replay(reports(adder=0))
    assert column(study, "system_lambda") == pytest.approx([true_lambda(mw) for mw in GTBD], abs=0.005)
    assert column(study, "adder_energy") == pytest.approx([ADDER] * RUNS, abs=0.001)
    assert column(study, "network") == ["fitted"] * RUNS
    assert column(replay(reports(adder=77)), "adder_energy") == column(
        replay(reports(adder=0)), "adder_energy"
    )


@pytest.mark.slow
def test_one_bus_turns_the_fit_off_and_is_not_resumed_from_a_fitted_day(replay):
    replay(reports())
    study = replay(reports(), one_bus=True)
    assert column(study, "adder_energy") == pytest.approx([ONE_BUS_ADDER] * RUNS, abs=0.001)
    assert (column(study, "network"), study.days_reused) == (["none"] * RUNS, 0)
    assert study.to_dict()["worst"][0]["command"].endswith("--one-bus")


@pytest.mark.parametrize("one_bus", [False, True])
def test_the_users_own_factors_win(replay, one_bus):
    study = replay(reports() | {"mine": HALVED}, one_bus=one_bus)
    assert column(study, "adder_energy") == pytest.approx([HALVED_ADDER] * RUNS, abs=0.001)
    assert column(study, "network") == ["given"] * RUNS
    assert "misses ERCOT's lambda" in notes(study)
    assert ("only the fitting" in notes(study)) == one_bus


def test_constraints_that_the_user_left_out_are_fitted(replay):
    tables = reports() | {"mine": "constraint,resource,shift_factor\nOTHER,WEST_UNIT1,0.1\n"}
    tables["constraints"] += [constraint(time, 0, "OTHER", 900, 100) for time in TIMES]
    study = replay(tables)
    assert column(study, "adder_energy") == pytest.approx([ADDER] * RUNS, abs=0.001)
    assert column(study, "network") == ["fitted"] * RUNS


@pytest.mark.parametrize(("lacking", "named"), [("lmps", "NP6-788-CD"), ("units", "NP4-160-SG")])
def test_a_report_that_the_fit_lacks_is_named(replay, lacking, named):
    study = replay({name: rows for name, rows in reports().items() if name != lacking})
    assert column(study, "network") == ["none"] * RUNS
    assert f"To have them fitted, add {named} from" in notes(study)


def test_a_mapping_of_other_units_leaves_one_bus(replay):
    study = replay(reports() | {"units": "RESOURCE_NODE,UNIT_SUBSTATION,UNIT_NAME\nFAR_RN,FAR,UNIT1\n"})
    assert column(study, "network") == ["none"] * RUNS
    assert "no resource could be placed" in notes(study)


def test_a_run_with_no_lmps_takes_the_days_factors(replay):
    tables = reports()
    tables["lmps"] = without(tables["lmps"], 4, each=2)
    tables["lmps"][0]["LMP"] = "oops"
    study = replay(tables)
    assert column(study, "adder_energy") == pytest.approx([ADDER] * RUNS, abs=0.001)
    assert column(study, "network") == ["fitted"] * RUNS
    assert "lmps.csv:2" in notes(study) and "come from other runs" in notes(study)


def test_a_run_that_the_constraints_lack_is_rebuilt_and_marked(replay):
    tables = reports()
    study = replay(tables | {"constraints": without(tables["constraints"], 4)})
    assert column(study, "adder_energy") == pytest.approx([ADDER] * RUNS, abs=0.001)
    assert column(study, "network") == labels(4, "weak")


def test_a_run_with_neither_constraints_nor_lmps_is_one_bus(replay):
    tables = reports()
    study = replay(
        tables | {"constraints": without(tables["constraints"], 4), "lmps": without(tables["lmps"], 4, 2)}
    )
    assert column(study, "network") == labels(4, "none")


def test_with_no_constraints_congestion_is_held_fixed(replay):
    study = replay({name: rows for name, rows in reports().items() if name != "constraints"})
    assert column(study, "system_lambda") == pytest.approx([true_lambda(mw) for mw in GTBD], abs=0.01)
    assert column(study, "adder_energy") == pytest.approx([ONE_BUS_ADDER] * RUNS, abs=0.001)
    assert column(study, "network") == ["weak"] * RUNS
    assert "fixed amount" in notes(study) and "Get data product NP6-86-CD" in notes(study)
    assert "are fitted" not in notes(study)


@pytest.mark.slow
def test_a_report_cut_down_to_its_binding_rows_is_noticed(replay):
    tables = reports()
    tables["constraints"] += [constraint(TIMES[n % RUNS], 1e-4, f"LINE_{n}", 900, 0) for n in range(100)]
    study = replay(tables)
    assert (column(study, "network"), "seems to have been filtered" in notes(study)) == (
        ["weak"] * RUNS,
        True,
    )
    tables["constraints"][-1]["ShadowPrice"] = 0
    assert "filtered" not in notes(replay(tables))


@pytest.mark.parametrize(("headroom", "label"), [(1, "weak"), (400, "fitted")])
def test_a_constraint_that_never_binds_matters_only_near_its_limit(replay, headroom, label):
    tables = reports()
    tables["constraints"].append(constraint(TIMES[4], 0, "UNSEEN", 900, 900 - headroom))
    study = replay(tables)
    assert column(study, "network") == labels(4, label)
    assert ("This applies to UNSEEN." in notes(study)) == (label == "weak")


def test_a_run_whose_lambda_is_missed_is_weak(replay):
    tables = reports()
    tables["gen"][8] = fleet(TIMES[4], tables["gen"][8]["Base Point"], "WEST_UNIT1", ((0, 15), (10000, 115)))
    study = replay(tables)
    assert column(study, "network") == labels(4, "weak")
    assert "misses ERCOT's lambda" in notes(study)


@pytest.mark.slow
def test_an_unplaced_resource_is_counted_and_a_node_column_places_it(replay):
    tables = reports()
    tables["units"] = tables["units"][:1]
    study = replay(tables)
    assert "no node that has LMPs: 1, with 10,000 MW" in notes(study)
    # Its Base Points give its node away, but half of the fleet is then a guess.
    assert column(study, "adder_energy") == pytest.approx([ADDER] * RUNS, abs=0.001)
    assert column(study, "network") == ["weak"] * RUNS
    study = replay(tables | {"facts": "name,node\neast_unit1,east_rn\n"})
    assert (column(study, "network"), "no node" in notes(study)) == (["fitted"] * RUNS, False)


def test_a_node_of_the_users_that_has_no_lmps_is_named(replay):
    assert "check their names: EATS_RN." in notes(
        replay(reports() | {"facts": "name,node\nEAST_UNIT1,EATS_RN\n"})
    )


def test_a_contingency_may_be_typed_loosely(replay):
    rows = "LINE,Base_Case,WEST_UNIT1,0.5\nLINE,BASE\u00a0CASE.,EAST_UNIT1,-0.5\n"
    study = replay(reports() | {"mine": f"constraint,contingency,resource,shift_factor\n{rows}"})
    assert column(study, "adder_energy") == pytest.approx([HALVED_ADDER] * RUNS, abs=0.001)


@pytest.mark.slow
def test_the_anchored_adder_moves_ercots_by_our_difference(replay, tmp_path):
    # A VOLL below lambda leaves no adder, which is $0.88 less than in force.
    tables, draft = reports(adder=2), write_draft(tmp_path, voll_of(60), extends="nprr1148")
    tables["adders"][0]["RTRDPA"], tables["adders"][1]["RTRDPA"] = 0.5, ""
    study = replay(tables, [draft])
    first, second, *rest = column(study, "anchored_adder")
    assert (first, second, rest) == (0, None, pytest.approx([2 - ADDER] * (RUNS - 2), abs=0.001))
    (totals,) = study.to_dict()["totals"]
    assert totals["anchored_runs"] == RUNS - 1
    assert totals["anchored_dollars"] == pytest.approx((2 - ADDER) * (MWH - sum(GTBD[:2]) / 12), rel=0.001)


@pytest.mark.parametrize(
    ("setting", "anchored"), sampled([({"voll": 60}, 2 - ADDER), ({"negative_adders": True}, 2)])
)
def test_a_parameter_is_a_change_to_the_rules_in_force_and_a_reading_is_not(replay, setting, anchored):
    study = replay(reports(adder=2), parameters=setting)
    assert column(study, "anchored_adder") == pytest.approx([anchored] * RUNS, abs=0.001)


@pytest.mark.parametrize(
    ("theirs", "far_apart"), sampled([(ADDER, False), (0.95, False), (1, True), (0, True)])
)
def test_our_total_stands_beside_ercots_whatever_rules_were_asked_for(replay, theirs, far_apart):
    beside = replay(reports(adder=theirs), parameters={"voll": 60}).to_dict()["beside_published"]
    assert beside == {
        "runs": RUNS,
        "in_force_dollars": pytest.approx(ADDER * MWH, rel=0.001),
        "published_dollars": pytest.approx(theirs * MWH, abs=0.01),
        "far_apart": far_apart,
        "what_if_runs": 0,
        "checked_dollars": beside["in_force_dollars"],
    }


@pytest.mark.slow
def test_the_headline_is_followed_by_the_shares_that_are_weak_or_one_bus(tmp_path):
    tables = reports()
    tables |= {"constraints": tables["constraints"][:-3], "lmps": tables["lmps"][:-2]}
    ran = rdpa_command("replay", written(tmp_path / "in", tables), "--out", tmp_path / "out")
    last = ONE_BUS_ADDER * (MWH - sum(GTBD[:-1]) / 12)
    total = ADDER * sum(GTBD[:-1]) / 12 + last
    shares = (
        f"{ADDER * sum(GTBD[-3:-1]) / 12 / total:.0%} of dollars are weak; 8% of runs and {last / total:.0%}"
    )
    assert ran.out.split("\n\n")[1].startswith("Our total under the rules in force is $")
    assert f"17% of runs and {shares} of dollars are one-bus; " in ran.words
    manifest = json.loads((tmp_path / "out" / "manifest.json").read_text())
    jsonschema.validate(manifest, json.loads((ROOT / "schemas" / "replay-manifest.schema.json").read_text()))


@needs_chromium
@pytest.mark.slow
def test_a_total_that_is_far_from_ercots_is_never_shown_to_the_dollar(tmp_path):
    ran = rdpa_command("replay", written(tmp_path / "in", reports()), "--one-bus", "--out", tmp_path / "out")
    page = open_page(tmp_path / "out" / "report.html", width=420)
    assert not page.errors and page.width <= 420
    for text in (ran.words, page.text):
        assert text.index("Do not rely on these totals.") < text.index("SCED runs")
        assert f"about $3,700, 24.2% below ERCOT's ${ADDER * MWH:,.0f}" in text
        assert f"{ONE_BUS_ADDER * MWH:,.0f}" not in text


@pytest.mark.slow
def test_resumed_and_shared_between_workers_it_gives_the_same_bytes(tmp_path):
    days = [
        written(tmp_path / day, reports(every(5, f"2025-07-{day}T12:00:15", RUNS))) for day in ("14", "15")
    ]
    rules = ["in-force", "+nprr904"]
    rdpa.replay(days, rules, tmp_path / "fresh")
    rdpa.replay(days, rules, tmp_path / "pair", workers=2)
    rdpa.replay(days[1:], rules, tmp_path / "resumed")
    assert rdpa.replay(days, rules, tmp_path / "resumed").days_reused == 1
    assert outputs(tmp_path / "fresh") == outputs(tmp_path / "pair") == outputs(tmp_path / "resumed")
    assert set(pl.read_csv(tmp_path / "fresh" / "intervals.csv")["network"]) == {"fitted"}
