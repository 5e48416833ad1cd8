"""Local least squares imputation (Kim, Golub and Park 2005).

If there are fewer rows than `neighbours`, all other rows are used, and a lone row gets its mean.
Incomplete rows are used in a single pass, whereas R's `allVariables = TRUE` iterates.
"""

import logging

import numpy as np

from mscombo import Floats
from mscombo_modules.steps.imputation import LlsParameters
from mscombo_modules.steps.imputation.tables import (
    batches,
    by_gap_count,
    mean_square_distances,
    predict,
    seen_runs,
    smallest,
    span_of,
)

logger = logging.getLogger("mscombo")

_FEWEST_TO_CORRELATE = 3  # Two values correlate perfectly with any others.
_IN_CACHE = 1 << 17  # Values that a processor keeps close at hand.
_WORST_CONDITION = 1e8
_ROUNDING = 1e-15  # On the diagonal, it keeps a singular system invertible.
_FLAT = 1e-10  # A sum of squares of log2 values that is mere rounding.


def estimate(table: Floats, parameters: LlsParameters) -> Floats:
    """Write each row as a combination of its neighbours, and read its gaps from theirs.

    Neighbours are complete rows. If those are too few, all rows serve, with their own means in
    their gaps.
    """
    missing = np.isnan(table)
    incomplete = missing.any(axis=1)
    means = np.nanmean(table, axis=1, keepdims=True)
    start = np.where(missing, means, table)
    count = min(parameters.neighbours, len(table) - 1)
    pool = np.flatnonzero(~incomplete)
    if len(pool) < parameters.neighbours:
        logger.warning(
            f"lls: {len(pool)} complete rows are too few for {parameters.neighbours} neighbours; "
            f"taking {count} from all rows, with each row's mean in its gaps"
        )
        pool = np.arange(len(table))
    if not count:
        return start
    neighbours = np.zeros((len(table), count), np.int64)
    for rows in batches(np.flatnonzero(incomplete), len(pool)):
        unlikeness = _unlikeness(table[rows], start[pool])
        unlikeness[rows[:, None] == pool] = np.inf
        neighbours[rows] = pool[smallest(unlikeness, count)]
    completed, span, n_runs = table.copy(), span_of(table), table.shape[1]
    for rows in batches(np.flatnonzero(incomplete), max(count, n_runs) * n_runs, _IN_CACHE):
        fitted = _fit_regular(table[rows], start.take(neighbours[rows], axis=0))
        plausible = (np.abs(fitted - means[rows]) <= span).all(axis=1, keepdims=True)
        completed[rows] = np.where(missing[rows] & plausible, fitted, table[rows])
    for rows, gaps in by_gap_count(np.isnan(completed), count * n_runs):
        seen, chosen = seen_runs(missing[rows]), neighbours[rows, None]
        at_known, at_gaps = (start[chosen, runs[..., None]] for runs in (seen, gaps))
        known = table[rows[:, None], seen]
        completed[rows[:, None], gaps] = predict(known, at_known, at_gaps, means[rows], span)
    return completed


def _fit_regular(targets: Floats, neighbours: Floats) -> Floats:
    """The least-norm fits through the normal equations; NaN where those are nearly singular.

    This settles most rows at a fraction of the cost of `predict`, which then gets the others.
    """
    seen = np.isfinite(targets)
    products = neighbours.transpose(0, 2, 1) @ neighbours
    size = np.trace(products, axis1=1, axis2=2)[:, None] + 1
    system = products * (seen[:, :, None] & seen[:, None, :])
    diagonal = np.arange(seen.shape[1])
    system[:, diagonal, diagonal] += size * np.where(seen, _ROUNDING, 1)
    inverse = np.linalg.inv(system)
    condition = size * np.abs(inverse).max(axis=(1, 2))[:, None]
    fitted = products @ (inverse @ np.nan_to_num(targets)[..., None])
    return np.where(condition < _WORST_CONDITION, fitted[..., 0], np.nan)


def _unlikeness(targets: Floats, candidates: Floats) -> Floats:
    """Targets × candidates: a dissimilarity that falls with the squared correlation.

    A target that is constant or too short for that gets the paper's other measure, the distance.
    """
    has = np.isfinite(targets).astype(np.float64)
    count = has.sum(axis=1, keepdims=True)
    own = np.nan_to_num(targets - np.nanmean(targets, axis=1, keepdims=True))
    other = (candidates - candidates.mean(axis=1, keepdims=True)).T
    own_squares = (own**2).sum(axis=1, keepdims=True)
    # In place, as fresh arrays of this size cost more than the arithmetic.
    spread, unlikeness = has @ other**2, (has / np.sqrt(count)) @ other
    spread -= np.square(unlikeness, out=unlikeness)
    np.square(np.matmul(own, other, out=unlikeness), out=unlikeness)
    unlikeness /= np.maximum(spread, _FLAT, out=spread)
    unlikeness *= -1
    undefined = ((count < _FEWEST_TO_CORRELATE) | (own_squares < _FLAT)).ravel()
    if undefined.any():
        unlikeness[undefined] = mean_square_distances(targets[undefined], candidates)
    return np.asarray(unlikeness)
