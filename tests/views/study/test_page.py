import numpy as np
import polars as pl
import pytest

import rdpa
from rdpa.study.columns import HIGH, LOW, as_time
from rdpa.views.study.plots import adders_over_time, duration_curves
from support.browser import needs_chromium, open_page
from support.cli import rdpa_command
from support.fleet import write_draft
from support.reports import saved
from support.study import fleet, voll_of, write_runs


@needs_chromium
@pytest.mark.slow
def test_the_page_shows_totals_months_differences_errors_and_failures(tmp_path):
    (folder := tmp_path / "<b>rules").mkdir()
    draft, broken = write_draft(folder, voll_of(71)), "2026-08-01T00:05"
    adders = {"2026-07-31T23:54": 3, "2026-08-01T00:00": 0, broken: 0}
    rdpa.replay(write_runs(tmp_path, adders, [broken]), [None, draft], tmp_path / "out")
    page = open_page(tmp_path / "out" / "report.html", width=420)

    assert not page.errors and not page.requests and page.width <= 420
    assert len(page.charts) == 4 and "Change in the energy adder from in-force" in page.text
    # 5,000 MW for a tenth of an hour, at $3 and at $1.
    for text in ("$1,500", "-$1,000", "2026-07", "Where the rules differ most", "oops"):
        assert text in page.text
    assert "nprr9999 is from nprr9999.yaml" in page.text and "gen.csv, adders.csv" in page.text
    assert "<b>rules" not in page.text and "Synthetic" not in page.text
    assert "rdpa compare" in page.dom and "rdpa explain" in page.dom and "Within a cent" in page.dom


@pytest.mark.parametrize(("hsl", "status"), [(10000, 0), ("oops", 1)])
def test_a_single_run_with_no_adder_or_no_price_still_has_a_page(tmp_path, hsl, status):
    only_run = saved(tmp_path, "gen.csv", [fleet("2026-08-12T12:00", HSL=hsl)])
    assert rdpa_command("replay", only_run, "--out", tmp_path / "out").status == status
    assert "nothing to score against" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def plots_of(times, adders):
    rows = pl.LazyFrame({"time": times, LOW: adders, HIGH: adders}).with_columns(
        as_time("time"), rules=pl.lit("a"), status=pl.lit("ok"), seconds=300.0
    )
    return adders_over_time(rows, {"a": "a"}, False), *duration_curves(rows, {"a": "a"}, False)


def test_a_years_plots_are_short_and_keep_their_one_spike():
    times = np.arange(365 * 288) * 300.0
    over_time, duration = plots_of(times, np.where(times == 300 * 54_321, 5000.0, 1.0))
    assert len(over_time.points) < 1000 and sorted(over_time.series[0].values)[-2:] == [1, 5000]
    assert len(duration.points) < 1000 and duration.series[0].values[:2] == [5000, 1]
    assert (duration.points[1], duration.end) == pytest.approx((1 / 12, 8760))


def test_a_line_breaks_at_a_gap_and_the_duration_curve_leaves_it_out():
    over_time, duration = plots_of([0.0, 300, 600, 1500], [1.0, 0, 2, 3])
    assert over_time.series[0].values == [1, 0, 2, None, None, 3] and over_time.end.timestamp() == 1800
    assert duration.series[0].values == [3, 2, 1] and duration.end == 0.25
