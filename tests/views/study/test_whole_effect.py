"""What a replay and its review say of services, outputs, days and bounds. Runs last 5 minutes."""

import json
import shutil
from pathlib import Path

import jsonschema
import openpyxl
import pytest

import rdpa
from rdpa.views.kit.blocks import Document
from rdpa.views.kit.markdown import to_markdown
from rdpa.views.kit.summary_sheet import flattened
from rdpa.views.kit.tables import Plot
from rdpa.views.notebook import notebook_html
from rdpa.views.review.backcast import backcast_section, backcast_sentences
from rdpa.views.study import sheets
from support.cli import ROOT, rdpa_command
from support.declared import write_rules
from support.drafts import draft, save
from support.reports import demand, saved, service_offer
from support.study import csv_rows, every, fleet, published, replayed, stamped, voll_of, write_runs
from support.workbooks import column, drawn, records, words

TIMES = every(5, "2026-08-12T19:00", 3)
SPEC_COLUMNS = [
    *("day", "rules", "runs", "runs_needing_offers", "hours_active", "mean_adder", "dollars"),
    *("change_dollars", "service_dollars", "service_change_dollars"),
]
HERE = Path("reports")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    HERE.mkdir()


def replay(files, *rules, flags=()):
    ran = rdpa_command("replay", *files, *(f"--rules={spec}" for spec in rules), "--out=study", *flags)
    assert ran.status == 0
    schema = json.loads((ROOT / "schemas/replay-manifest.schema.json").read_text())
    jsonschema.validate(json.loads(Path("study/manifest.json").read_text()), schema)
    return ran


def backcast(spec):
    return rdpa.review(spec, study="study")._parts.backcast


def text_of(found):
    blocks = [backcast_sentences(found), backcast_section(found)]
    return to_markdown(Document("review", "", blocks)).replace("\\", "")


def table(name, *rows):
    return saved(HERE, f"{name}.csv", list(rows))


def ercots(adder_at, load=6000):
    """The adder report and a table of load. At 6,000 MW, $1/MWh for one run is $500."""
    adders = table("adders", *(published(time, adder) for time, adder in adder_at.items()))
    return [adders, *([table("load", {"start": "2026-01-01 00:00", "system_load_mw": load})] if load else [])]


def rrs_in_load_shed():
    """1,000 MW of RRS clear at $10. Load shed lifts them to the curve's $7,000, or by NPRR1311 to $5,000."""
    capability = {"Ramp_Rate_Up": 1000, "Ramp_Rate_Down": 1000, "AS_Capability_RRSPFR": 2000}
    offer = {"MW": 2000, "RRSPFR": 10}
    return [
        table("gen", *(fleet(time, **capability) for time in TIMES)),
        table("offers", *(service_offer("FLEET", "ONRES", offer, stamp=stamped(t)["stamp"]) for t in TIMES)),
        table("curves", *demand("RRS", ((0, 7000), (1000, 7000)))),
        table("shed", {"kind": "firm_load_shed", "mw": 1000, "eea_level": 3}),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "rules", [("rtc-b", "nprr1311"), ("nprr1311", "rtc-b"), ("nprr904", "rtc-b", "nprr1311")]
)
def test_a_change_in_services_alone_reaches_the_review_in_any_order(rules):
    replayed(rrs_in_load_shed(), "study", rules)
    found = backcast("nprr1311")
    assert found.to_dict()["service_change_dollars"] == pytest.approx(-2000 * 1000 / 4, abs=1)
    assert "the energy total does not change. The total of service adders falls by $500,000." in text_of(
        found
    )
    *_, plot = (block for block in flattened(backcast_section(found).blocks) if isinstance(block, Plot))
    assert plot.title.startswith("Change in service adders") and plot.series[0].values == [-2000] * 3


@pytest.mark.slow
def test_service_dollars_are_in_the_terminal_the_days_and_the_workbook():
    ran = replay(rrs_in_load_shed(), "rtc-b", "nprr1311", flags=["--xlsx=a.xlsx"])
    assert "Service adders total $1,747,50" in ran.words and "RRS nprr1311 1,247.50 -500.00" in ran.words
    old, new = csv_rows("study/days.csv")
    assert list(old)[: len(SPEC_COLUMNS)] == SPEC_COLUMNS and old["day"] == "2026-08-12"
    assert float(new["service_dollars"]) == pytest.approx(4990 * 1000 / 4, abs=2)
    changes = column(openpyxl.load_workbook("a.xlsx")["Intervals"], "Service change ($)")
    assert changes == pytest.approx([0, -2000 * 1000 / 12] * 3, abs=1)


@pytest.mark.slow
def test_outputs_reach_the_headline_and_the_review_with_their_change(tmp_path):
    def paying(name, price):
        Path(name).mkdir()
        return write_rules(
            tmp_path / name, outputs={"pay": {"value": f"gtbd_mw * {price} $/MWh", "unit": "$/h"}}
        )

    low, high = paying("low", 2), paying("high", 6)
    files = write_runs(HERE, dict.fromkeys(TIMES, 1))
    words = replay(files, low, high, "nprr1311").words
    assert (
        "The output pay totals $2,500." in words and "The total of the output pay rises by $5,000." in words
    )
    assert "The output pay is dropped." in words
    found = backcast(high)
    assert "the energy total does not change. The output pay totals $7,500." in text_of(found)
    assert [(output["total"], output["change"]) for output in found.to_dict()["outputs"]] == [(7500, 7500)]


@pytest.mark.parametrize(
    ("ercots_adder", "what_if_runs", "is_far"), [(2, 3, False), (12, 0, False), (4, 3, True), (30, 0, True)]
)
def test_a_what_if_table_is_no_misfit_but_a_true_one_still_is(ercots_adder, what_if_runs, is_far):
    """ERCOT's 200 MW of ERS give $2, and the table's 1,000 MW of imports $10 more."""
    files = [
        table("gen", *map(fleet, TIMES)),
        table("adders", *(published(time, 2, RTRDPA=ercots_adder) for time in TIMES)),
        table("mine", {"kind": "blt_import", "mw": 1000, "eea_level": 2}),
    ]
    study = replayed(files, "study")
    beside, shown = study.to_dict()["beside_published"], notebook_html(study)
    assert (beside["what_if_runs"], beside["far_apart"]) == (what_if_runs, is_far)
    assert (beside["in_force_dollars"], beside["checked_dollars"]) == (
        15_000,
        2500 if what_if_runs else 15_000,
    )
    assert ("Do not rely" in shown, "what-if" in shown) == (is_far, bool(what_if_runs))


@pytest.mark.slow
def test_uri_opens_with_its_basis_and_its_answer_and_has_no_score():
    ran = replay(["example:uri"], "in-force", "+nprr1081", flags=["--xlsx=a.xlsx"])
    assert ran.out.startswith(
        "These figures rest on ERCOT's published ones, since the files have no offers.\n"
    )
    # The change is plain arithmetic on the files, to within their rounding.
    for text in (
        "totals $27,270,618,081",
        "+$2,467,815,0",
        "changes in 163 runs, all on 2021-02-15",
        "rebuilt",
    ):
        assert text in ran.words
    page, book = Path("study/report.html").read_text(encoding="utf-8"), openpyxl.load_workbook("a.xlsx")
    for shown in (ran.words, page, words(book["Summary"]), text_of(backcast("nprr1081"))):
        assert [text for text in ("score", "errors", "checked", "Anchored dollars") if text in shown] == []
    assert list(drawn(book)) == ["in-force", "+nprr1081"] and "Scores" not in book
    summary = json.loads(Path("study/manifest.json").read_text())["summary"]
    assert (summary["scores"], summary["beside_published"], summary["totals"][0]["hours_active"]) == (
        [],
        None,
        None,
    )


@pytest.mark.slow
def test_runs_that_need_offers_give_bounds_and_the_next_move():
    """Pre-contingency shed counts in the last run, whose adder can then be up to VOLL less lambda."""
    shed = table("shed", {"kind": "precontingency_load_shed", "mw": 100, "start": TIMES[2].isoformat()})
    files = [*ercots(dict(zip(TIMES, (3, 1, 0), strict=True))), shed]
    ran = replay(files, "in-force", "+nprr1307", flags=["--basis=published", "--xlsx=a.xlsx"])
    assert ran.out.startswith("These figures rest on ERCOT's published ones.\n")
    bounds = f"between $0 and +${(5000 - 70) * 500:,}. 1 run on 1 day needs offers."
    assert bounds in ran.words and "rdpa fetch --needed-by study" in ran.words
    assert bounds in text_of(found := backcast("nprr1307")) and "--needed-by STUDY" in text_of(found)
    assert [found.to_dict()[f"change_dollars{end}"] for end in ("_low", "", "_high")] == [0, None, 4930 * 500]
    day = csv_rows("study/days.csv")[1]
    assert (day["runs_needing_offers"], day["dollars"], day["dollars_low"]) == ("1", "", "2000.0")
    book = openpyxl.load_workbook("a.xlsx")
    assert drawn(book, 1) == {"+nprr1307, at least": [0, 0, 0], "+nprr1307, at most": [0, 0, 4930]}
    assert [records(book["Intervals"])[-1][title] for title in ("Change ($)", "Change, at most ($)")] == [
        None,
        4930 * 500,
    ]


@pytest.mark.slow
def test_with_no_load_the_answer_is_in_prices():
    mine = save(draft(voll_of(74)), "mine.yaml")
    words = replay(ercots(dict(zip(TIMES, (3, 6, 9), strict=True)), load=None), "in-force", f"+{mine}").words
    for shown in (words, text_of(backcast(mine))):
        assert "averages $6.00/MWh over 0.25 hours" in shown and "falls by $2.33/MWh" in shown
        assert "The files have no load" in shown and "$0" not in shown


@pytest.mark.slow
def test_runs_that_break_the_rule_are_counted_and_listed():
    times = every(5, "2026-08-12T19:00", 5)
    adders = table("adders", *(published(time, 0, RTRDPA=7, RTRRUC=0, RTRRMR=0) for time in times[:1]))
    over_the_cap = table("more", *(published(time, 6000) for time in times[1:]))
    words = replay([adders, over_the_cap], "in-force").words
    section = words.partition("break the rule")[2]
    assert "4 runs: " in section and "19:15:00 CDT and 1 more)" in section and "rdpa explain" in section


@pytest.mark.slow
def test_scattered_days_are_ranked_and_drawn_as_bars_for_the_pair_alone():
    """VOLLs of $74 and $72 hold the adders of $5, $9 and $3 to $4 and to $2."""
    days = {"2026-01-05T12:00": 5, "2026-05-05T12:00": 9, "2026-09-05T12:00": 3}
    mine, other = save(draft(voll_of(74)), "mine.yaml"), save(draft(voll_of(72), id="other"), "other.yaml")
    replayed(ercots(days), "study", [f"+{other}", "in-force", f"+{mine}"])
    found = backcast(mine)
    top = [(day["day"], day["change_dollars"]) for day in found.to_dict()["top_days"]]
    assert top == [("2026-05-05", -2500), ("2026-01-05", -500)]
    (plot,) = (block for block in backcast_section(found).blocks if isinstance(block, Plot))
    assert plot.has_bars and plot.series[0].values == [-500, -2500, 0]
    assert "The adder changes in 2 runs." in text_of(found)


@pytest.mark.slow
def test_a_long_replays_workbook_lists_only_the_runs_with_an_adder(monkeypatch):
    monkeypatch.setattr(sheets, "_MOST_LISTED_ROWS", 2)
    replay(ercots(dict(zip(TIMES, (3, 0, 9), strict=True))), "in-force", flags=["--xlsx=a.xlsx"])
    book = openpyxl.load_workbook("a.xlsx")
    assert column(book["Intervals"], "Adder at load ($)") == [1500, 4500]
    assert "only in intervals.csv" in words(book["Summary"])


@pytest.mark.slow
def test_a_released_replay_is_drawn_and_gives_its_outputs():
    shutil.copytree(ROOT / "tests/compatibility/release-0.2.0", ".", dirs_exist_ok=True)
    found = rdpa.review("+drafts/standby.yaml", study="replay")._parts.backcast
    (plot,) = (block for block in backcast_section(found).blocks if isinstance(block, Plot))
    assert plot.series[0].values == [0, 2, 4] and "## Outputs" in text_of(found)


@pytest.mark.slow
def test_without_awards_the_change_in_a_service_is_per_mw():
    """A draft halves each service's adder: that of RRS from $48 to $24/MWh, for a quarter of an hour."""
    services = {"RTRDPARRS": 48, "RTRDPARUS": 0, "RTRDPARDS": 0, "RTRDPAECRS": 0, "RTRDPANSS": 0}
    mcpcs = (
        {"SCEDTimestamp": stamped(time)["stamp"], "RepeatedHourFlag": "N", "ASType": service, "MCPC": 10}
        for time in TIMES
        for service in ("RRS", "REGUP", "REGDN", "ECRS", "NSPIN")
    )
    files = [table("adders", *(published(time, 1, **services) for time in TIMES)), table("mcpcs", *mcpcs)]
    halved = "max(pricing_mcpc - mcpc, 0) / 2 if any_category_active else 0"
    mine = write_rules(Path.cwd(), replace={"steps": {"service_adder": halved}})
    for shown in (replay(files, "in-force", f"+{mine}").words, text_of(backcast(mine))):
        assert "Service adders change by -$6.00/MW for RRS." in shown and "$0" not in shown
    day = csv_rows("study/days.csv")[1]
    assert (day["service_change_dollars"], day["service_change_per_mw"]) == ("", "-6.0")
