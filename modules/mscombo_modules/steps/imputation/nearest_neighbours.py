"""K-nearest neighbour imputation (Troyanskaya 2001), with the rules of R's `impute.knn`.

R splits tables of over 1,500 rows into clusters, whereas all rows are searched here. R's mean of
the first run also omits the table's first value from its sum, which is not reproduced.
"""

import numpy as np

from mscombo import Floats, Ints
from mscombo_modules.steps.imputation import KnnParameters
from mscombo_modules.steps.imputation.tables import batches, mean_square_distances, smallest

_CLOSEST = 1e-6  # In log2 units. A row's twin gets a great weight, but a finite one.


def estimate(table: Floats, parameters: KnnParameters) -> Floats:
    """Average each row's neighbours. Where that is impossible, the run's mean stands in.

    The paper weighs neighbours by their closeness and R does not; `weighted` chooses.
    """
    missing = np.isnan(table)
    usable = missing.mean(axis=1) <= parameters.max_missing_share
    completed = table.copy()
    if usable.sum() > 1:
        pool = table[usable]
        averages = np.full(pool.shape, np.nan)
        for rows in batches(np.flatnonzero(missing[usable].any(axis=1)), len(pool)):
            averages[rows] = _average_neighbours(pool, rows, parameters)
        completed[usable] = np.where(missing[usable], averages, pool)
    counted = usable[:, None] | missing[usable].all(axis=0)  # Sparse rows only where no others are.
    run_means = np.nanmean(table, axis=0, where=counted)
    return np.where(np.isnan(completed), run_means, completed)


def _average_neighbours(pool: Floats, rows: Ints, parameters: KnnParameters) -> Floats:
    """Rows × runs; NaN where no neighbour has a value."""
    distance = mean_square_distances(pool[rows], pool)
    distance[np.arange(len(rows)), rows] = np.inf
    total, weight = np.zeros((2, len(rows), pool.shape[1]))
    for neighbour in smallest(distance, min(parameters.neighbours, len(pool) - 1)).T:
        apart = np.sqrt(distance[np.arange(len(rows)), neighbour])
        share = 1 / np.maximum(apart, _CLOSEST) if parameters.weighted else np.isfinite(apart)
        total += share[:, None] * np.nan_to_num(pool[neighbour])
        weight += share[:, None] * np.isfinite(pool[neighbour])
    average: Floats = total / np.where(weight > 0, weight, np.nan)
    return average
