from copy import deepcopy
from dataclasses import replace

import pytest

from rdpa.common.curve_arithmetic import maximum, minimum
from rdpa.dispatch.model.sced import same_problem
from support.random_sced import one_bus, random_sced

SCED = one_bus(90, {"UNIT": (40, 60, [[0, 0], [100, 100]]), "FIXED": (40, 40, [[0, 500]])})
FULL = next(each for each in map(random_sced, range(20)) if each.services and each.network)


def test_a_copy_under_another_label_is_the_same():
    assert same_problem(FULL, replace(deepcopy(FULL), label="other"))


@pytest.mark.parametrize(("floor", "cap", "same"), [(33.3, 66.7, True), (41, 999, False), (0, 59.99, False)])
def test_offers_count_only_between_the_limits(floor, cap, same):
    assert same_problem(SCED, replace(SCED, offer=minimum(maximum(SCED.offer, floor), cap))) is same


def test_two_resources_that_swap_offers_are_not_the_same():
    sced = one_bus(90, {"A": (0, 50, [[0, 1]]), "B": (0, 50, [[0, 2]])})
    assert not same_problem(sced, replace(sced, offer=sced.offer.take([1, 0])))


@pytest.mark.parametrize(
    "change",
    [
        {"gtbd": FULL.gtbd + 0.001},
        {"hdl": FULL.hdl + 1},
        {"surplus_price": -251.0},
        {"network": None},
        {"network": replace(FULL.network, limit=FULL.network.limit + 1)},
        {"services": replace(FULL.services, block_price=FULL.services.block_price + 1)},
        {"services": replace(FULL.services, limits=(replace(FULL.services.limits[0], mw=999.0),))},
    ],
)
def test_any_other_change_counts(change):
    assert not same_problem(FULL, replace(FULL, **change))
