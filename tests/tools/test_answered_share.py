import pytest

from support.tools import import_tool


@pytest.mark.slow
def test_the_shares_follow_from_the_generator_s_hours():
    """RUC lasts 17 hours, and the one hour of pre-contingency shed is among them."""
    tool = import_tool("answered_share")
    assert {"nprr904", "nprr1307"} <= set(tool.pending_revisions())
    table = tool.shares(["nprr904", "nprr1307"], days=1, seed=1)
    assert table["active"][0] == pytest.approx(17 / 24)
    assert table["answered"].to_list() == pytest.approx([1, 7 / 24, 23 / 24])
    assert table["of_active"].to_list() == pytest.approx([1, 0, 16 / 17])
