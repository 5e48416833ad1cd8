"""K-means clustering of profiles, with the gap statistic for their number (section 2.10.2).

The gap statistic is computed on up to 2,000 profiles. The number of clusters is at most 20, and at
most the square root of the number of profiles.
"""

import math

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits

from mscombo.core.arrays import Floats, Ints
from mscombo.core.errors import InputError

MOST_CLUSTERS = 20
GAP_SAMPLE = 2000
"""The number of clusters is chosen on at most so many profiles."""

_ITERATIONS = 500
_REFERENCE_SETS = 10
_STARTS = 3
_DECIMALS = 9  # Profiles that differ by rounding alone are one profile.


def cluster(profiles: Floats, count: int | None, seed: int) -> tuple[Ints, pd.DataFrame]:
    """Each profile's cluster, from 0 for the largest, and the gap curve if it chose `count`."""
    # Sorted, and on one thread, the result depends on neither the rows' order nor the machine.
    rounded = profiles.round(_DECIMALS)
    order = np.lexsort(rounded.T)
    points = rounded[order]
    random = np.random.default_rng(seed)
    with threadpool_limits(1):
        if count is None:
            sample = random.choice(points, min(len(points), GAP_SAMPLE), replace=False)
            gaps = gap_statistic(sample, random)
            count = best_count(gaps)
        elif count > (distinct := _distinct(points)):
            raise InputError(f"cannot form {count} clusters from {distinct} distinct profiles")
        else:
            gaps = _gap_table([])
        labels = _k_means(points, count, _STARTS, random).labels_
    by_size = np.argsort(-np.bincount(labels), kind="stable")
    clusters = np.empty(len(points), np.int64)
    clusters[order] = np.argsort(by_size)[labels]
    return clusters, gaps


def gap_statistic(points: Floats, random: np.random.Generator) -> pd.DataFrame:
    """Gap(k) = E log W*(k) − log W(k), with its standard error (Tibshirani 2001).

    W is the sum of squares within clusters. The reference sets behind W* are uniform in the box
    of the principal components, which keeps them in the plane of profiles that sum to 1.
    """
    if _distinct(points) < 4:
        return _gap_table([])
    centred = points - points.mean(axis=0)
    rotated = centred @ np.linalg.svd(centred, full_matrices=False).Vh.T
    references = random.uniform(
        rotated.min(axis=0), rotated.max(axis=0), (_REFERENCE_SETS, *rotated.shape)
    )
    lines = []
    # Beyond the root of their number, clusters shrink to single profiles and W says nothing.
    for count in range(1, min(MOST_CLUSTERS, math.isqrt(_distinct(points))) + 1):
        observed = np.log(_k_means(points, count, _STARTS, random).inertia_)
        expected = np.log([_k_means(each, count, 1, random).inertia_ for each in references])
        error = expected.std() * np.sqrt(1 + 1 / _REFERENCE_SETS)
        lines.append((count, expected.mean() - observed, error))
    return _gap_table(lines)


def best_count(gaps: pd.DataFrame) -> int:
    """The fewest clusters whose gap is within one standard error of the largest.

    Tibshirani stops at the first k that the next does not beat, which is 1 whenever an unchanged
    background outweighs the trends.
    """
    if gaps.empty:
        return 1
    top = gaps.iloc[int(gaps["gap"].argmax())]
    return int(gaps.loc[gaps["gap"] >= top["gap"] - top["standard_error"], "clusters"].min())


def _k_means(points: Floats, count: int, starts: int, random: np.random.Generator) -> KMeans:
    """The first centres are drawn from the profiles as in the paper, but spread by k-means++."""
    state = int(random.integers(2**31))
    return KMeans(count, n_init=starts, max_iter=_ITERATIONS, random_state=state).fit(points)


def _distinct(points: Floats) -> int:
    return len(np.unique(points, axis=0))


def _gap_table(lines: list[tuple[int, float, float]]) -> pd.DataFrame:
    return pd.DataFrame(lines, columns=["clusters", "gap", "standard_error"])
