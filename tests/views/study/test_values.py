"""Reported values and latches as they are shown. $1/MWh on 5,000 MW for an interval is $1,250."""

from datetime import timedelta

import pytest

import rdpa
from rdpa.common.times import parse_time
from rdpa.views.kit.shading import merged_periods, point_edges, shaded_points
from rdpa.views.kit.tables import DAY, TIME, Column, Plot, Shading
from rdpa.views.study.charts import ReplayCharts
from rdpa.views.study.values import latch_sentences
from support.browser import needs_chromium, open_page
from support.cli import rdpa_command
from support.fleet import write_draft
from support.inputs import rules_file
from support.reported_values import HOT, quarters, replay_reporting, reporting
from support.reports import saved
from support.study import every, fleet, replayed, write_runs
from support.workbooks import column, summary_rows, workbook_from


def plots_of(study):
    summary = study._summary
    charts = ReplayCharts(summary, [], None, {own.rules: own.rules for own in summary.totals}, study.folder)
    return {plot.title: plot for plot in charts.of_values()}


def minutes(shading):
    return [(f"{start:%H:%M}", f"{end:%H:%M}") for start, end in shading.periods]


def test_a_plot_has_its_zeros_back_and_leaves_a_failed_run_blank(tmp_path):
    adders = quarters(1, 0, 2, 4, 0, start="2026-08-12T12:00")
    (plot,) = plots_of(replay_reporting(tmp_path, adders, [list(adders)[2]], dollars="value: paid")).values()
    assert (plot.unit, plot.series[0].values) == ("$", [1250, 0, None, 5000, 0])
    assert minutes(plot.shadings[0]) == [("12:30", "12:45"), ("13:00", "13:15")] and plot.shadings[0].is_doubt


def test_a_quiet_value_that_is_missing_is_not_drawn_as_0(tmp_path):
    formula = "value: missing if adder == 2 $/MWh else adder\nquiet: true"
    (plot,) = plots_of(replay_reporting(tmp_path, quarters(1, 2, 3), price=formula)).values()
    assert plot.series[0].values == [1, None, 3]


def test_a_row_that_an_interval_lacks_is_0_only_if_rows_add_up(tmp_path):
    times = every(15, "2026-08-12T12:00", 2)
    rows = [*(fleet(time, 2000, "A") for time in times), fleet(times[0], 2000, "B", HSL=4000, HDL=4000)]
    draft = write_draft(tmp_path, reporting(mw="mean: hsl", share="value: mw / 20000 MW"))
    plots = plots_of(replayed([saved(tmp_path, "gen.csv", rows)], tmp_path / "out", [draft]))
    assert {title.split(", in")[0]: [own.values for own in plot.series] for title, plot in plots.items()} == {
        "mw, summed over resource rows": [[14000, 10000]],
        "mw by resource": [[10000, 10000], [4000, 0]],
        "share by resource": [[0.5, 0.5], [0.2, None]],
    }


def test_scattered_days_have_a_bar_each(tmp_path):
    adders = quarters(1, 2, 0, start="2026-08-02T23:15") | quarters(4, 0, start="2026-08-20T23:30")
    study = replay_reporting(tmp_path, adders, dollars="value: paid")
    plot = plots_of(study)["dollars: the total of each day"]
    assert [day.day for day in plot.points] == [2, 20] and plot.series[0].values == [3750, 5000]


@pytest.mark.slow
def test_every_period_is_shaded_though_the_summary_lists_ten(tmp_path):
    study = replay_reporting(tmp_path, quarters(*[5, 0, 0] * 12, start="2026-08-12T12:00"), hot=HOT)
    shading = next(iter(plots_of(study).values())).shadings[0]
    assert len(study.to_dict()["latches"][0]["periods"]) == 10
    assert (len(shading.periods), minutes(shading)[-1]) == (12, ("20:30", "21:00"))
    assert "is on for 6 hours in 12 periods, the first from 2026-08-12 12:15" in latch_sentences(
        study._summary
    )


@pytest.mark.parametrize(
    ("adders", "start", "words"),
    [
        ((0, 0), "08-12T12:00", "never comes on."),
        (
            (0, 5),
            "08-12T12:00",
            "does not come on within the replay, but is due to come on at 2026-08-12 12:30.",
        ),
        ((5, 0), "08-12T12:00", "and is still on as the replay ends, until at least 2026-08-12 12:45."),
        ((5, 0, 0, 0), "11-01T01:30-05:00", "from 2026-11-01 01:45 CDT to 2026-11-01 01:15 CST (0.5 hours)."),
    ],
)
def test_a_sentence_says_when_a_latch_is_on(tmp_path, adders, start, words):
    study = replay_reporting(tmp_path, quarters(*adders, start=f"2026-{start}"), hot=HOT)
    assert latch_sentences(study._summary).endswith(words)


def test_a_latch_that_rests_on_failed_runs_is_not_said_to_stay_off(tmp_path):
    """The first of the three intervals is off whatever its runs were, since a latch acts only later."""
    adders = dict.fromkeys(every(5, "2026-08-12T12:00", 9), 0)
    latch = {"latch": {"when": "adder > 1 $/MWh", "for": "1 hour"}}
    rules = rules_file(tmp_path, add={"settlement": {"adder": {"mean": "energy_adder"}, "hot": latch}})
    study = replayed(write_runs(tmp_path, adders, broken=adders), tmp_path / "out", rules)
    assert latch_sentences(study._summary).endswith(
        "hot is not seen to come on, though its state is in doubt in 2 intervals."
    )


@pytest.mark.slow
def test_one_interval_at_the_high_cap_adds_nothing_to_the_terminal(tmp_path):
    rows = [fleet(time, offer=((0, 5000), (10000, 5000))) for time in every(15, "2026-08-12T12:00", 1)]
    ran = rdpa_command("replay", saved(tmp_path, "gen.csv", rows), "--out", tmp_path / "out")
    assert ran.status == 0 and "Settlement values" not in ran.out
    assert "hours_at_high_cap" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_backcast_has_the_pair_s_values_even_from_a_manifest_alone(tmp_path):
    draft = write_draft(tmp_path, reporting(dollars="value: paid", hot=HOT))
    files = write_runs(tmp_path, quarters(6, 0, 2, 0, start="2026-08-12T12:00"))
    study = replayed(files, tmp_path / "out", [draft, "nprr1311"])
    for table in study.folder.glob("*.parquet"):
        table.unlink()
    review = rdpa.review(draft, study=study.folder)
    text = " ".join(rdpa_command("review", draft, "--study", study.folder).out.replace("\\", "").split())
    assert "The total of dollars is $10,000." in text and "Settlement values" in text
    assert "hot is on from 2026-08-12 12:15 to 2026-08-12 12:45" in text
    assert review.backcast["settlement_values"][0]["change"] == 8 * 1250


def test_a_shading_covers_each_point_that_it_touches_and_joins_what_is_too_fine():
    first, hour = parse_time("2026-08-12T00:00"), timedelta(hours=1)
    shading = Shading("On", [(first + hour, first + 2 * hour), (first + 2.001 * hour, first + 24 * hour)])
    hours = Plot("", "", Column("", TIME), [first + n * hour for n in range(3)], [], end=first + 3 * hour)
    days = Plot("", "", Column("", DAY), [first.date(), first.date() + timedelta(1)], [])
    assert shaded_points(hours, shading).tolist() == [False, True, True]
    assert shaded_points(days, shading).tolist() == [True, False]
    assert (merged_periods(shading, point_edges(days)) - first.timestamp()).tolist() == [[3600, 24 * 3600]]


@pytest.mark.slow
def test_the_workbook_has_the_values_their_totals_and_the_periods(tmp_path):
    draft = write_draft(tmp_path, reporting(dollars="value: paid", hot=HOT))
    files = write_runs(tmp_path, quarters(6, 0, 2, 0, start="2026-08-12T12:00"))
    book = workbook_from(tmp_path, "replay", *files, "--rules", draft, "--out", tmp_path / "out")
    assert summary_rows(book)["dollars"] == ["total, $", 10000]
    assert column(book["Value totals"], "Value") == [10000, 0.5]
    assert column(book["Settlement values"], "Value") == [7500, 1, 2500, 1, 0]  # the last is partial
    assert [f"{time:%H:%M}" for time in column(book["Latches"], "To (Central)")] == ["12:45"]


@needs_chromium
@pytest.mark.slow
def test_uri_s_page_says_and_shades_when_the_program_is_on(tmp_path):
    rdpa.replay(["example:uri"], ["in-force", "+emergency-pricing-always"], tmp_path / "out")
    page = open_page(tmp_path / "out" / "report.html", width=420)
    assert not page.errors and page.width <= 420
    assert "emergency_pricing_triggered is on from 2021-02-15 17:00 to 2021-02-20 11:00" in page.text
    html = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    # On the adder, on its change, and on each of the two values.
    assert html.count("emergency_pricing_triggered is on under +emergency-pricing-always") == 4
