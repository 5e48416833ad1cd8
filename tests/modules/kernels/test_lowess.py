import numpy as np
import pytest

from mscombo_modules.kernels.lowess import lowess


def test_equals_weighted_least_squares_at_each_knot():
    x, y = np.random.default_rng(0).random((2, 40))
    for knot, value in zip(*lowess(x, y, 0.5, iterations=0), strict=True):
        distance = np.abs(x - knot)
        tricube = np.clip(1 - (distance / np.sort(distance)[19]) ** 3, 0, None) ** 3
        assert value == pytest.approx(np.polyval(np.polyfit(x, y, 1, w=np.sqrt(tricube)), knot))


def test_follows_a_curve_through_outliers():
    random = np.random.default_rng(0)
    x = random.uniform(0, 6, 2000)
    y = np.sin(x) + random.normal(0, 0.05, len(x)) + 5 * (random.random(len(x)) < 0.15)
    knots, values = lowess(x, y, 0.1)
    assert np.abs(values - np.sin(knots)).max() < 0.05


def test_points_without_weight_are_ignored():
    x = np.arange(20.0)
    knots, values = lowess(x, 2 * x + 100 * (x % 2), 1, weights=1 - x % 2, iterations=0)
    assert values == pytest.approx(2 * knots)


@pytest.mark.parametrize("count", [1, 5])
def test_points_at_one_x_give_a_constant(count):
    knots, values = lowess(np.full(count, 3.0), np.full(count, 7.0), 0.5)
    assert (knots.tolist(), values.tolist()) == ([3], [7])
