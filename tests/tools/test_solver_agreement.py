import pytest

from rdpa.dispatch.pulp import prices
from support.tools import import_tool

SMALL = ["--seeds", "2", "--resources", "20", "--solver", "highs"]


@pytest.mark.slow
def test_it_passes_unless_a_price_is_a_cent_off(monkeypatch, capsys):
    tool, find_prices = import_tool("solver_agreement"), prices.find_prices
    assert tool.main(SMALL) == 0
    monkeypatch.setattr(
        prices, "find_prices", lambda *a: (it := find_prices(*a))._replace(duals=it.duals + 0.01)
    )
    assert tool.main(SMALL) == 1
    assert "2 plain | highs | 1e-02" in capsys.readouterr().out
