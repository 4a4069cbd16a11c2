import numpy as np
import polars as pl
import pytest

import rdpa
from rdpa.views.study.charts import AdderLine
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
    assert len(page.charts) == 3 and "2026-07" in page.charts[2]["texts"]
    # 5,000 MW for a tenth of an hour, at $3 and at $1.
    for text in ("$1,500", "-$1,000", "Where the rules differ most", "Within a cent", "oops"):
        assert text in page.text
    assert "nprr9999 is from nprr9999.yaml" in page.text and "gen.csv, adders.csv" in page.text
    assert "<b>rules" not in page.text and "Synthetic" not in page.text
    assert "rdpa compare" in page.dom and "rdpa explain" in page.dom


@pytest.mark.parametrize(("hsl", "status"), [(10000, 0), ("oops", 1)])
def test_a_single_run_with_no_adder_or_no_price_still_has_a_page(tmp_path, hsl, status):
    only_run = saved(tmp_path, "gen.csv", [fleet("2026-08-12T12:00", HSL=hsl)])
    assert rdpa_command("replay", only_run, "--out", tmp_path / "out").status == status
    assert "nothing to score against" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_years_line_is_short_and_keeps_its_one_spike():
    times = np.arange(365 * 288) * 300.0
    adders = np.where(times == 300 * 54_321, 5000.0, 1.0)
    line = AdderLine("in-force", pl.DataFrame({"time": times, "seconds": 300.0, "adder": adders}), 0)
    (_, peaks), (hours, levels) = line.over_time, line.duration
    assert len(peaks) < 1000 and sorted(peaks)[-2:] == [1, 5000]
    assert len(hours) < 1000 and levels[0] == 5000 and hours[[1, -1]] == pytest.approx([1 / 12, 8760])


def test_a_line_breaks_at_a_gap():
    line = AdderLine(
        "in-force", pl.DataFrame({"time": [0.0, 300, 9000], "seconds": 300.0, "adder": [1.0, 2, 3]}), 0
    )
    np.testing.assert_array_equal(line.over_time[0], [0, 300, 600, 600, 9000, 9300, 9300])
    np.testing.assert_array_equal(line.over_time[1], [1, 2, 2, np.nan, 3, 3, np.nan])
