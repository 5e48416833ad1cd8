"""How alike two runs are: the rows that both have, and Spearman's correlation over those."""

import numpy as np

from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.compilation import kernel


def run_overlaps(intensity: Floats) -> Floats:
    """Compute the share of rows that each pair of runs has in common.

    Args:
        intensity: An array of runs × rows, with NaN for a missing value.

    Returns:
        An array of runs × runs with the number of rows in both runs, divided by the mean number of
        rows in the two.
    """
    found = (~np.isnan(intensity)).astype(np.float32)
    common = (found @ found.T).astype(np.float64)
    return np.asarray(2 * common / np.maximum(common.diagonal()[:, None] + common.diagonal(), 1))


def rank_correlations(intensity: Floats) -> Floats:
    """Compute Spearman's correlation of each pair of runs, over the rows that both have.

    Its product with `run_overlaps` is the run similarity of Mueller 2007.

    Args:
        intensity: An array of runs × rows, with NaN for a missing value.

    Returns:
        An array of runs × runs, with NaN where a pair's ranks do not vary.

    Examples:
        >>> import numpy as np
        >>> mscombo.rank_correlations(np.array([[1, 2, 3, 4], [10, 30, 20, np.nan]])).tolist()
        [[1.0, 0.5], [0.5, 1.0]]
    """
    values = np.ascontiguousarray(intensity, np.float64)
    n_runs, n_rows = values.shape
    # Ranks differ from pair to pair, but they all follow from one sorting of each run.
    found, order = ~np.isnan(values), np.argsort(values, axis=1)
    ascending = np.take_along_axis(values, order, axis=1)
    correlation = np.full((n_runs, n_runs), np.nan)
    scratch = np.empty(n_rows, np.int64), np.empty(n_rows), np.empty((2, n_rows))
    _correlate_pairs(order, ascending, found, found.sum(axis=1), *scratch, correlation)
    return correlation


@kernel
def _correlate_pairs(
    order: Ints,
    ascending: Floats,
    found: Bools,
    counts: Ints,
    rows: Ints,
    values: Floats,
    ranks: Floats,
    correlation: Floats,
) -> None:
    for a in range(len(order)):
        for b in range(a + 1):
            _rank_common(order[a], ascending[a], counts[a], found[b], rows, values, ranks[0])
            n = _rank_common(order[b], ascending[b], counts[b], found[a], rows, values, ranks[1])
            cross = spread_a = spread_b = 0.0
            for row in rows[:n]:
                cross += ranks[0, row] * ranks[1, row]
                spread_a += ranks[0, row] * ranks[0, row]
                spread_b += ranks[1, row] * ranks[1, row]
            if spread_a > 0 and spread_b > 0:
                correlation[a, b] = correlation[b, a] = cross / np.sqrt(spread_a * spread_b)


@kernel
def _rank_common(
    order: Ints,
    ascending: Floats,
    count: int,
    in_other: Bools,
    rows: Ints,
    values: Floats,
    ranks: Floats,
) -> int:
    """List the common rows and give them centred ranks, ties averaged. Returns their number."""
    n = 0
    for at in range(count):
        rows[n], values[n] = order[at], ascending[at]
        n += in_other[order[at]]
    start = 0
    for end in range(1, n + 1):
        if end == n or values[end] != values[start]:
            for tied in range(start, end):
                ranks[rows[tied]] = (start + end - n) / 2
            start = end
    return n
