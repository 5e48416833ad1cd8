"""Bootstrap samples and permutations of the runs, and the terms of the statistic in each.

Small groups have few different resamples: three runs against three have 100 bootstrap samples
and 20 permutations, however many are drawn. Each is worked out once, which is why this is fast.
"""

from collections.abc import Iterator

import numpy as np

import mscombo
from mscombo import Floats, Ints

BLOCK = 1 << 21
"""Resamples × rows that are held at once."""


def bootstrap_samples(n_first: int, n_second: int, count: int, rng: np.random.Generator) -> Ints:
    """Resamples × runs: the runs drawn for the first group, then those for the second."""
    first = rng.integers(n_first, size=(count, n_first))
    second = n_first + rng.integers(n_second, size=(count, n_second))
    return np.hstack([np.sort(first), np.sort(second)])


def permutations(n_first: int, n_second: int, count: int, rng: np.random.Generator) -> Ints:
    shuffled = rng.permuted(np.tile(np.arange(n_first + n_second), (count, 1)), axis=1)
    return np.hstack([np.sort(shuffled[:, :n_first]), np.sort(shuffled[:, n_first:])])


def blocks(count: int, size_of_each: int) -> Iterator[slice]:
    """Slices of `count` things, each slice of about `BLOCK` numbers."""
    step = max(BLOCK // size_of_each, 1)
    return (slice(start, start + step) for start in range(0, count, step))


@mscombo.kernel
def terms(values: Floats, resamples: Ints, n_first: int) -> tuple[Floats, Floats]:
    """Resamples × rows: the absolute difference of the means, and its pooled standard error.

    `values` is rows × runs. A row left with under two values in a group has no difference.
    """
    difference = np.zeros((len(resamples), len(values)))
    error = np.ones((len(resamples), len(values)))
    for sample in range(len(resamples)):
        for row in range(len(values)):
            n_a, mean_a, squares_a = _moments(values, row, resamples, sample, 0, n_first)
            n_b, mean_b, squares_b = _moments(
                values, row, resamples, sample, n_first, resamples.shape[1]
            )
            if n_a > 1 and n_b > 1:
                variance = (squares_a + squares_b) / (n_a + n_b - 2)
                difference[sample, row] = abs(mean_b - mean_a)
                error[sample, row] = np.sqrt(variance * (1 / n_a + 1 / n_b))
    return difference, error


@mscombo.kernel
def _moments(
    values: Floats, row: int, resamples: Ints, sample: int, start: int, stop: int
) -> tuple[int, float, float]:
    """Count, mean and sum of squares. Measured from the first value, equal ones give exactly 0."""
    count, origin, total, squares = 0, 0.0, 0.0, 0.0
    for place in range(start, stop):
        value = values[row, resamples[sample, place]]
        if not np.isnan(value):
            if count == 0:
                origin = value
            count += 1
            total += value - origin
            squares += (value - origin) ** 2
    shift = total / max(count, 1)
    return count, origin + shift, max(squares - total * shift, 0.0)


@mscombo.kernel
def magnitudes(difference: Floats, error: Floats, a1: float, a2: float) -> Floats:
    """The statistic d / (a1 + a2·s). No difference gives 0, even without variance."""
    result = np.empty(difference.shape)
    for sample in range(difference.shape[0]):
        for row in range(difference.shape[1]):
            ratio = difference[sample, row] / (a1 + a2 * error[sample, row])
            result[sample, row] = ratio if difference[sample, row] > 0 else 0.0
    return result
