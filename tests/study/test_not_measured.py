"""A change that cannot take effect is said to be unmeasured, and differences are over the same runs."""

import pytest

import rdpa
from support.cli import rdpa_command
from support.fleet import FLEET, fleet_case, write_draft
from support.reports import saved
from support.sampling import sampled
from support.study import csv_rows, every, fleet, published, replayed, stamped

TIMES = every(5, "2026-08-12T19:00", 3)
STRICTER = "replace: {categories: {ers: {cite: '1', says: So., when: eea_level >= 2, restoration: rhours}}}"


def step(name, body, verb="replace"):
    return f"{verb}:\n  steps:\n    {name}:\n      cite: '1'\n      says: So.\n      {body}\n"


def gen(folder, times=TIMES):
    return saved(folder, "gen.csv", list(map(fleet, times)))


def totals(study, *keys):
    return [tuple(total[key] for key in keys) for total in study.to_dict()["totals"]]


@pytest.mark.parametrize("adder", sampled([6, 0]))
def test_a_category_that_ercot_already_applied(tmp_path, adder):
    files = [gen(tmp_path), saved(tmp_path, "adders.csv", [published(time, adder) for time in TIMES])]
    draft, out = write_draft(tmp_path, STRICTER), tmp_path / "out"
    ran = rdpa_command("replay", *files, "--rules", "nprr1311", "--rules", draft, "--out", out)
    assert "$0*" in ran.words and "the change to ers is not measured in 3 runs" in ran.words
    assert "the change to ers is not measured in 3 runs" in (out / "report.html").read_text(encoding="utf-8")
    rows = csv_rows(out / "intervals.csv")[:2]
    assert [(float(row["adder_energy"]), row["not_measured"]) for row in rows] == [
        (adder, ""),
        (adder, "ers"),
    ]
    assert [row["not_measured"] for row in csv_rows(out / "settlement.csv")] == ["", "ers"]


@pytest.mark.slow
def test_the_same_in_a_case_and_through_a_parameter(tmp_path):
    case = fleet_case(deployments=[{"kind": "ers", "mw": 600, "published": True}])
    assert "The change to rhours is not measured" in rdpa.run(case, None, {"rhours": 3}).notes[0]
    assert not any("not measured" in note for note in rdpa.run(case, "+nprr1307", {"voll": 2000}).notes)
    by_times = step("add_ers", "add_to_gtbd: sum(0 if given(deployment.since_recall) else ers.mw)")
    assert "The change to add_ers is not measured" in rdpa.run(case, write_draft(tmp_path, by_times)).notes[0]
    path = saved(tmp_path, "case.yaml", str(case))
    words = rdpa_command("compare", path, "nprr1311", write_draft(tmp_path, STRICTER)).words
    assert "Under nprr9999, the change to ers is not measured here" in words


@pytest.mark.parametrize(
    ("name", "value", "given"),
    [
        ("market_offer", "offer", {"status": "ONRUC", "base_point": 5000}),
        ("dispatch_hdl", "default(hdl, hsl / 2)", {"hdl": 9000}),
        ("offer_cap", "default(moc, 2 * cost_cap)", {"mitigated": True, "moc": [[0, 200]]}),
    ],
)
def test_a_step_that_takes_the_cases_figure_in_place_of_its_own(tmp_path, name, value, given):
    draft = write_draft(tmp_path, step(name, f"value: {value}"))
    assert (
        f"The change to {name} is not measured"
        in rdpa.run(fleet_case(resources=[FLEET | given]), draft).notes[0]
    )


def test_one_that_no_longer_takes_it_is_measured(tmp_path):
    draft = write_draft(tmp_path, step("dispatch_hdl", "value: hsl"))
    assert "not measured" not in " ".join(
        rdpa.run(fleet_case(resources=[FLEET | {"hdl": 9000}]), draft).notes
    )


@pytest.mark.parametrize(("kind", "names"), [("ers", "tdsp_load_management"), ("tdsp_load_management", None)])
def test_a_new_category_that_no_file_supplies(tmp_path, kind, names):
    another_day = saved(tmp_path, "own.csv", f"kind,mw,start\n{kind},600,2026-09-01\n")
    study = replayed([gen(tmp_path), another_day], tmp_path / "out", [None, "+nprr1006"])
    assert totals(study, "change_dollars", "not_measured") == [(0, None), (0, names)]


@pytest.mark.parametrize("level", ["", "1"])
def test_an_eea_level_that_no_table_gives_is_named(tmp_path, level):
    rows = f"kind,mw,start,eea_level\ners,600,,\ners,1,2026-09-01,{level}\n"
    draft = write_draft(tmp_path, step("add_ers", "add_to_gtbd: sum(ers.mw) if eea_level >= 1 else 0"))
    notes = rdpa.run([gen(tmp_path, TIMES[:1]), saved(tmp_path, "own.csv", rows)], draft).notes
    assert any("In Level 1, the energy adder would be $6.00" in note for note in notes) == (not level)


@pytest.mark.slow
def test_a_table_of_ones_own_measures_it(tmp_path):
    files = [gen(tmp_path), saved(tmp_path, "own.csv", "kind,mw,eea_level\ners,600,1\n")]
    study = replayed(files, tmp_path / "out", ["nprr1311", write_draft(tmp_path, STRICTER)])
    assert totals(study, "change_dollars", "not_measured") == [(0, None), (-6 * 5000 / 4, None)]


@pytest.mark.parametrize(("rhours", "is_noted"), [(60, True), (30, False)])
def test_a_restoration_longer_than_a_row_is_kept(tmp_path, rhours, is_noted):
    recalled = saved(tmp_path, "own.csv", "kind,mw,recall\ners,600,2026-08-11 13:00\n")  # 30 hours before
    files, settings = [gen(tmp_path, TIMES[:1]), recalled], {"rhours": rhours}
    assert any("over 24 hours ago" in note for note in rdpa.run(files, None, settings).notes) == is_noted
    study = replayed(files, tmp_path / "out", parameters=settings)
    assert totals(study, "not_measured") == [("rhours" if is_noted else None,)]


def test_a_row_recalled_days_before_is_looked_at_too(tmp_path):
    rows = "kind,mw,recall,unrestored_mw\ners,600,2026-08-01 13:00,\nload_resource,50,2026-08-01 13:00,20\n"
    notes = rdpa.run(
        [gen(tmp_path, TIMES[:1]), saved(tmp_path, "own.csv", rows)], None, {"rhours": 500}
    ).notes
    assert ["still count ers" in note for note in notes if "not measured" in note] == [True]


@pytest.mark.parametrize(
    ("body", "names"),
    sampled(
        [
            (step("energy_price", "value: min(system_lambda + energy_adder, 72 $/MWh)"), "energy_price"),
            (step("market_offer", "value: offer + 1 $/MWh"), "dispatch_run"),
            (step("add_ers", "add_to_gtbd: 2 * sum(ers.mw)"), ""),
        ]
    ),
)
def test_settlement_point_prices_name_what_they_leave_out(tmp_path, body, names):
    lmps = [{"SCEDTimestamp": stamped(time)["stamp"], "SettlementPoint": "HUB", "LMP": 70} for time in TIMES]
    files = [
        gen(tmp_path),
        saved(tmp_path, "lmps.csv", lmps),
        saved(tmp_path, "own.csv", "kind,mw\ners,600\n"),
    ]
    study = rdpa.replay(files, ["nprr1311", write_draft(tmp_path, body)], tmp_path / "out")
    base, draft = csv_rows(study.folder / "settlement_point_prices.csv")
    assert (base["price"], base["not_measured"], draft["not_measured"]) == ("76.0", "", names)
    assert any("not measured" in note["text"] for note in study.to_dict()["notes"]) == bool(names)


@pytest.mark.slow
def test_a_change_is_over_the_runs_that_both_priced(tmp_path):
    rows = [fleet(time, mw) for time, mw in zip(TIMES, (4000, 5000, 6000), strict=True)]
    files = [saved(tmp_path, "gen.csv", rows), saved(tmp_path, "own.csv", "kind,mw\ners,600\n")]

    def refusing(id, when, more=""):
        return write_draft(tmp_path, step("no", f"refuse: {{when: {when}, text: No.}}", "add") + more, id)

    halved = step("add_ers", "add_to_gtbd: sum(ers.mw) / 2")
    specs = [refusing("low", "gtbd_mw > 5500 MW"), refusing("high", "gtbd_mw < 4500 MW")]
    specs.append(refusing("half", "gtbd_mw < 4500 MW", halved))
    study = replayed(files, tmp_path / "out", specs)
    assert totals(study, "shared_runs", "change_dollars")[1:] == [(1, 0), (1, -3 * 5000 / 12)]
    words = rdpa_command(
        "replay", *files, *(f"--rules={spec}" for spec in specs), "--out", study.folder
    ).words
    assert "-$1,250*" in words and "The change is over the 1 run that both priced." in words


HOURS_HIGH = "add: {inputs: {hours_high: {cite: '1', says: So., unit: hours, default: 0}}}\n"
HALF, HALF_THEN_NONE = "sum(ers.mw) / 2", "0 if hours_high >= 4 hours else sum(ers.mw) / 2"


def ending_draft(folder, formula="0 if hours_high >= 4 hours else sum(ers.mw)"):
    return write_draft(folder, HOURS_HIGH + step("add_ers", f"add_to_gtbd: {formula}"), "ends")


def with_ers(folder):
    return [gen(folder), saved(folder, "own.csv", "kind,mw\ners,600\n")]


@pytest.mark.slow
def test_an_input_that_is_given_for_only_some_runs(tmp_path):
    files = [*with_ers(tmp_path), saved(tmp_path, "hours.csv", "start,hours_high\n2026-08-12 19:10,5\n")]
    study = replayed(files, tmp_path / "out", [None, f"+{ending_draft(tmp_path)}"])
    assert totals(study, "change_dollars", "not_measured", "not_measured_runs")[1] == (
        -6 * 5000 / 12,
        "add_ers",
        2,
    )


@pytest.mark.slow
def test_two_drafts_that_both_act_and_differ_only_through_an_input(tmp_path):
    files, out = with_ers(tmp_path), tmp_path / "out"
    half, ends = (
        write_draft(tmp_path, step("add_ers", f"add_to_gtbd: {HALF}")),
        ending_draft(tmp_path, HALF_THEN_NONE),
    )
    assert totals(replayed(files, out, ["nprr1311", ends]), "not_measured") == [(None,), (None,)]
    study = replayed(files, out, [half, ends])
    assert totals(study, "change_dollars", "not_measured") == [(0, None), (0, "add_ers")]
    case = fleet_case(deployments=[{"kind": "ers", "mw": 600}])
    found = rdpa.compare(case, [half, ends]).to_dict()
    assert [entry["nodes"] for entry in found["not_measured"]] == [["add_ers"]]
    assert "`hours_high` is not given" in found["notes"][0]


@pytest.mark.slow
def test_a_comparison_leaves_out_a_change_that_both_sides_make(tmp_path):
    ends, case = ending_draft(tmp_path), fleet_case(deployments=[{"kind": "ers", "mw": 600}])
    assert not rdpa.compare(case, [ends, f"{ends}+nprr1323"]).to_dict()["not_measured"]


def test_a_sweep_says_at_how_many_values(tmp_path):
    path, draft = saved(tmp_path, "case.yaml", str(fleet_case())), ending_draft(tmp_path)
    words = rdpa_command("sweep", path, "nprr1311", draft, "--vary", "ers=0:600:300").words
    assert "the change to add_ers is not measured at 2 of 3 values" in words  # 0 MW give 0 either way
    given = rdpa_command(
        "sweep", path, "nprr1311", draft, "--vary", "hours_high=0:4:4", "--deploy", "ers=600"
    )
    assert "6.00" in given.words and "not measured" not in given.words


@pytest.mark.slow
def test_a_review_does_not_say_that_the_total_stays(tmp_path):
    draft = ending_draft(tmp_path)
    study = rdpa.replay(with_ers(tmp_path), ["nprr1311", draft], tmp_path / "out")
    words = rdpa_command("review", draft, "--study", study.folder).words
    assert "but the effect is not measured" in words and "stays at" not in words


@pytest.mark.slow
def test_a_kind_listed_on_another_day_ends_the_mark_of_a_stored_day(tmp_path):
    specs = [None, f"+{write_draft(tmp_path, step('add_ers', f'add_to_gtbd: {HALF}'))}"]
    for kind, names in (("blt_export", "add_ers"), ("ers", None)):
        files = [gen(tmp_path), saved(tmp_path, "own.csv", f"kind,mw,start\n{kind},600,2026-09-01\n")]
        assert totals(replayed(files, tmp_path / "out", specs), "not_measured") == [(None,), (names,)]
