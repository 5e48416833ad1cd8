"""Robust locally weighted regression (Cleveland 1979)."""

import numpy as np

import mscombo
from mscombo import Floats

MOST_KNOTS = 200


def lowess(
    x: Floats,
    y: Floats,
    fraction: float,
    *,
    weights: Floats | None = None,
    iterations: int = 3,
    most_knots: int = MOST_KNOTS,
) -> tuple[Floats, Floats]:
    """A smooth curve through one or more points, as the `(knots, values)` that `np.interp` takes.

    Each value comes from a line through the nearest `fraction` of the points, with tricube
    weights; `iterations` further fits give outliers less weight. Unlike the paper, the curve is
    computed at no more than `most_knots` of the x, evenly spread by rank.
    """
    order = np.argsort(x, kind="stable")
    x, y = np.asarray(x[order], np.float64), np.asarray(y[order], np.float64)
    prior = np.ones(len(x)) if weights is None else np.asarray(weights[order], np.float64)
    neighbours = min(len(x), max(2, int(fraction * len(x))))
    knots = np.unique(x[np.linspace(0, len(x) - 1, most_knots).round().astype(np.int64)])
    values = np.full(len(knots), np.median(y))
    _fit_lines(x, y, prior, neighbours, knots, values)
    for _ in range(iterations):
        residual = np.abs(y - np.interp(x, knots, values))
        limit = 6 * np.median(residual)
        if limit == 0:
            break
        bisquare = (1 - np.minimum(residual / limit, 1) ** 2) ** 2
        _fit_lines(x, y, prior * bisquare, neighbours, knots, values)
    return knots, values


@mscombo.kernel
def _fit_lines(
    x: Floats, y: Floats, weights: Floats, neighbours: int, knots: Floats, values: Floats
) -> None:
    """Overwrite `values`, but for knots whose neighbours all have no weight."""
    start = 0
    for k in range(len(knots)):
        knot = knots[k]
        while start + neighbours < len(x) and x[start + neighbours] - knot < knot - x[start]:
            start += 1
        reach = max(knot - x[start], x[start + neighbours - 1] - knot)
        total = sum_x = sum_y = sum_xx = sum_xy = 0.0
        for i in range(start, start + neighbours):
            offset = (x[i] - knot) / reach if reach > 0 else 0.0
            closeness = 1 - abs(offset * offset * offset)
            weight = weights[i] * closeness * closeness * closeness
            total += weight
            sum_x += weight * offset
            sum_y += weight * y[i]
            sum_xx += weight * offset * offset
            sum_xy += weight * offset * y[i]
        if total > 0:
            mean_x, mean_y = sum_x / total, sum_y / total
            variance = sum_xx / total - mean_x * mean_x
            slope = (sum_xy / total - mean_x * mean_y) / variance if variance > 1e-6 else 0.0
            values[k] = mean_y - slope * mean_x
