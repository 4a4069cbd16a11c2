import numpy as np

from support.reports import read_run, saved
from support.study import fleet
from support.two_buses import constraint


def test_a_constraint_has_its_shadow_price_of_the_run_before(tmp_path):
    times = [f"2026-08-12T19:{minute}" for minute in ("00", "05", "10", "30")]
    lines = [constraint(time, price) for time, price in zip(times, (7, 8, 9, 6), strict=True)]
    lines.append(constraint(times[2], 4, "NEW"))
    (factors := tmp_path / "factors.csv").write_text(
        "constraint,resource,shift_factor\nLINE,FLEET,1\nNEW,FLEET,1\n"
    )
    files = [
        saved(tmp_path, "gen.csv", list(map(fleet, times))),
        saved(tmp_path, "lines.csv", lines),
        factors,
    ]
    found = [read_run(files, time).case.constraints["previous_shadow_price"] for time in times]
    np.testing.assert_equal(np.concatenate(found), [np.nan, 7, 8, 0, np.nan])
