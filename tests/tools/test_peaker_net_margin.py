import gzip

import pytest

from support.reports import as_csv, saved
from support.study import every
from support.tools import import_tool


@pytest.mark.slow
def test_a_cheaper_fuel_price_of_ercots_is_found_from_the_gap(tmp_path, capsys):
    """Synthetic: the hub is at $40 for days of 24 and 25 hours. Our fuel costs $3, and ERCOT's $2.50."""
    prices = [{"interval_start": time, "hub_average": 40} for time in every(15, "2020-10-31T00:00", 49 * 4)]
    saved(tmp_path, "hub_prices.csv.gz", gzip.compress(as_csv(prices).encode()))
    saved(tmp_path, "fuel.csv", "date,fip\n2020-10-31,3\n2020-11-01,3\n")
    ercots = f"AsOfDate,PeakerNetMargin\n2020-10-31 16:00:00,{15 * 15.75}\n2020-11-01 16:00:00,{15 * 40.75}\n"
    saved(tmp_path, "NP4-790-CD.csv", ercots)
    assert import_tool("peaker_net_margin").main(tmp_path) == 0
    said = capsys.readouterr().out
    assert "gives 490.00 $/MW over 196 intervals" in said
    assert "| 2020-10 | 157.50 | 236.25 | 78.75 | 15.75 | -0.50 |" in said
    assert "| 2020-11 | 407.50 | 611.25 | 125.00 | 25.00 | -0.50 |" in said
