"""All pairs of features that lie within a window of each other."""

from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints


class Points(NamedTuple):
    """The coordinates of features, or of the rows that they are matched to, in any order."""

    mz: Floats
    rt: Floats
    charge: Ints


def candidate_pairs(
    queries: Points | mscombo.FeatureList,
    targets: Points | mscombo.FeatureList,
    mz_window: float | Floats,
    rt_window: float | Floats,
) -> tuple[Ints, Ints]:
    """Positions in `queries` and in `targets` of the pairs within both windows, ends included.

    A window is a half-width (Da, s): one number, or one per query. Charges must be equal, or one
    of them 0. Pairs come in order of query, then of the target's m/z.
    """
    order = np.argsort(targets.mz, kind="stable")
    target_mz = targets.mz[order]
    # Fresh arrays of fixed types, so that Numba compiles a single version.
    arguments = (
        np.searchsorted(target_mz, queries.mz - mz_window, side="left"),
        np.searchsorted(target_mz, queries.mz + mz_window, side="right"),
        np.asarray(queries.rt - rt_window, np.float64),
        np.asarray(queries.rt + rt_window, np.float64),
        np.array(queries.charge, np.int64),
        np.asarray(targets.rt[order], np.float64),
        np.asarray(targets.charge[order], np.int64),
    )
    pairs = np.empty((2, 4 * len(queries.mz)), np.int64)
    found = _scan(*arguments, pairs)
    if found > pairs.shape[1]:
        pairs = np.empty((2, found), np.int64)
        _scan(*arguments, pairs)
    return pairs[0, :found], order[pairs[1, :found]]


@mscombo.kernel
def _scan(
    start: Ints,
    stop: Ints,
    earliest: Floats,
    latest: Floats,
    charge: Ints,
    target_rt: Floats,
    target_charge: Ints,
    pairs: Ints,
) -> int:
    """Count the pairs, and write as many as `pairs` has room for."""
    found = 0
    for query in range(len(start)):
        for target in range(start[query], stop[query]):
            # One rarely taken branch is several times faster than a chain of unpredictable ones.
            in_time = (earliest[query] <= target_rt[target]) & (target_rt[target] <= latest[query])
            own, other = charge[query], target_charge[target]
            if in_time & ((own == other) | (own * other == 0)):
                if found < pairs.shape[1]:
                    pairs[0, found] = query
                    pairs[1, found] = target
                found += 1
    return found
