import pytest

from rdpa.views.kit.plots import plot_png
from rdpa.views.kit.tables import PLAIN, Column, Plot, Series


def height_with(count):
    series = [
        Series(f"+a-pending-revision-with-a-long-name-{number}", [0, number]) for number in range(count)
    ]
    image = plot_png(Plot("Adders", "$/MWh", Column("MW", PLAIN), [0, 1], series))
    return int.from_bytes(image[20:24])  # as a PNG's header gives it


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_a_legend_of_many_rules_leaves_room_for_the_plot():
    assert height_with(60) > 2 * height_with(2)
