"""Local least squares imputation (Kim, Golub and Park 2005)."""

import logging

import numpy as np

from mscombo import Floats
from mscombo_modules.steps.imputation import LlsParameters
from mscombo_modules.steps.imputation.tables import (
    SINGULAR,
    batches,
    mean_square_distances,
    smallest,
)

logger = logging.getLogger("mscombo")

_FEWEST_TO_CORRELATE = 3  # Two values correlate perfectly with any others.
_FLAT = 1e-10  # A sum of squares of log2 values that is mere rounding.


def estimate(table: Floats, parameters: LlsParameters) -> Floats:
    """Write each row as a combination of its neighbours, and read its gaps from theirs.

    Neighbours are complete rows. If those are too few, all rows serve, with their own means in
    their gaps. Of the combinations that fit equally well, that of the least norm is taken.
    """
    missing = np.isnan(table)
    incomplete = missing.any(axis=1)
    start = np.where(missing, np.nanmean(table, axis=1, keepdims=True), table)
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
    candidates, completed = start[pool], table.copy()
    for rows in batches(np.flatnonzero(incomplete), len(pool)):
        unlikeness = _unlikeness(table[rows], candidates)
        unlikeness[rows[:, None] == pool] = np.inf
        for row, chosen in zip(rows, smallest(unlikeness, count), strict=True):
            neighbours, gaps = candidates[chosen].T, missing[row]
            weights = np.linalg.lstsq(neighbours[~gaps], table[row, ~gaps], rcond=SINGULAR)[0]
            completed[row, gaps] = neighbours[gaps] @ weights
    return completed


def _unlikeness(targets: Floats, candidates: Floats) -> Floats:
    """Targets × candidates: minus the absolute Pearson correlation over the target's runs.

    A target that is constant or too short for that gets the paper's other measure, the distance.
    """
    has = np.isfinite(targets).astype(np.float64)
    count = has.sum(axis=1, keepdims=True)
    own = np.nan_to_num(targets - np.nanmean(targets, axis=1, keepdims=True))
    other = (candidates - candidates.mean(axis=1, keepdims=True)).T
    own_squares = (own**2).sum(axis=1, keepdims=True)
    other_squares = has @ other**2 - (has @ other) ** 2 / count
    scale = np.sqrt(np.maximum(own_squares, _FLAT) * np.maximum(other_squares, _FLAT))
    unlikeness: Floats = -np.abs(own @ other) / scale
    undefined = ((count < _FEWEST_TO_CORRELATE) | (own_squares < _FLAT)).ravel()
    if undefined.any():
        unlikeness[undefined] = mean_square_distances(targets[undefined], candidates)
    return unlikeness
