"""Curve arithmetic, against point-by-point evaluation in plain Python."""

import math
import operator
import random
from itertools import pairwise

import numpy as np
import pytest

from rdpa.common.curve_arithmetic import add, maximum, minimum, same_rows
from rdpa.common.curves import Curves, line, splice, where

PROBES = np.arange(-3, 13, 0.25).tolist()
ROWS = 60


def random_rows(seed):
    draw = random.Random(seed)
    return [
        [(mw, draw.randint(-4, 4)) for mw in sorted(draw.choices(range(-2, 11), k=draw.randint(0, 5)))]
        for _ in range(ROWS)
    ]


def value(points, mw, side):
    if not points:
        return math.nan
    for (mw0, price0), (mw1, price1) in pairwise(points):
        if mw0 <= mw < mw1 if side == "above" else mw0 < mw <= mw1:
            return price0 if price0 == price1 else price0 + (price1 - price0) * (mw - mw0) / (mw1 - mw0)
    before = mw < points[0][0] if side == "above" else mw <= points[0][0]
    return points[0 if before else -1][1]


def assert_follows(curves, expected):
    for side in ("above", "below"):
        for mw in PROBES:
            wanted = [expected(row, mw, side) for row in range(ROWS)]
            read = [value(curves.points(row), mw, side) for row in range(ROWS)]
            np.testing.assert_allclose(read, wanted, atol=1e-9)
            np.testing.assert_allclose(curves.price_at(mw, side), wanted, atol=1e-9)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("ours", "plain"), [(maximum, np.maximum), (minimum, np.minimum), (add, operator.add)]
)
def test_arithmetic_matches_pointwise(seed, ours, plain):
    a, b = random_rows(seed), random_rows(seed + 100)
    levels = np.random.default_rng(seed).choice([-1.5, 0, 2, math.inf, -math.inf, math.nan], ROWS)
    curves = Curves.from_points(a)
    assert_follows(
        ours(curves, Curves.from_points(b)), lambda r, *at: plain(value(a[r], *at), value(b[r], *at))
    )
    for operand in (levels, Curves.flat(levels)):
        assert_follows(ours(operand, curves), lambda r, *at: plain(value(a[r], *at), levels[r]))


def test_where_and_splice_match_pointwise():
    a, b = random_rows(1), random_rows(2)
    first, second = Curves.from_points(a), Curves.from_points(b)
    cut = np.random.default_rng(0).choice([-math.inf, 0, 3, 4.5, math.inf, math.nan], ROWS)

    def spliced(row, mw, side):
        if not a[row] or not b[row] or math.isnan(cut[row]):
            return math.nan
        return value((a if mw < cut[row] or (mw == cut[row] and side == "below") else b)[row], mw, side)

    assert_follows(splice(first, cut, second), spliced)
    assert_follows(where(cut > 1, first, second), lambda r, *at: value((a if cut[r] > 1 else b)[r], *at))
    assert_follows(where(cut > 1, 7.0, second), lambda r, *at: 7 if cut[r] > 1 else value(b[r], *at))


def test_sameness_ignores_how_a_curve_is_written():
    a = Curves.from_points([[(0, 1), (10, 3)], [(5, 2)], [], [], [(0, 1), (0, 2)]])
    b = Curves.from_points([[(0, 1), (5, 2), (10, 3)], [(0, 2), (9, 2)], [], [(0, 0)], [(0, 2)]])
    assert same_rows(a, b).tolist() == [True, True, True, False, False]


def test_summaries():
    curves = Curves.from_points([[(0, 9), (4, 1)], [], [(1, 0), (2, 5)]])
    np.testing.assert_array_equal(curves.peak(), [9, math.nan, 5])
    np.testing.assert_array_equal(curves.last_mw(), [4, math.nan, 2])
    assert curves.rises.tolist() == [False, False, True]
    assert curves.falls.tolist() == [True, False, False]
    assert curves.take([2, 0]).affine(2.0, np.array([1.0, 0.0])).points(0) == [(1, 1), (2, 11)]
    assert line(0, 300, np.array([50, math.nan]), 700).counts.tolist() == [2, 0]


def test_a_bound_that_does_not_bite_returns_the_same_object():
    curves = Curves.from_points([[(0, 1), (10, 3)], []])
    assert maximum(curves, 0.0) is curves
    assert minimum(curves, line(0, 5, 10, 6)) is curves


@pytest.mark.parametrize("rows", [0, 3])
def test_one_row_stands_for_any_number(rows):
    one, none = line(0, 1, 10, 3), Curves.missing(rows)
    for result in (maximum(one, none), add(none, one), splice(one, 5.0, none), minimum(none, 1.0)):
        assert result.given.tolist() == [False] * rows
    assert one.price_at(np.full(rows, 5.0)).tolist() == [2] * rows
    assert len(where(np.ones(rows, dtype=bool), one, none)) == rows
    assert np.isnan(none.peak()).tolist() == [True] * rows


def test_each_bound_on_one_column_gives_its_own_result():
    curves, levels = Curves.from_points([[(0, 0), (10, 10)]]), np.array([4.0])
    floored = maximum(curves, levels)
    assert maximum(curves, levels.copy()) is floored
    assert minimum(curves, levels).points(0) == [(0, 0), (4, 4), (10, 4)]
    assert maximum(curves, levels).points(0) == [(0, 4), (4, 4), (10, 10)]
    levels[0] = 6
    assert maximum(curves, levels).points(0) == [(0, 6), (6, 6), (10, 10)]
