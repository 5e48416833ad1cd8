"""MaxLFQ (Cox 2014): the profile that best fits the median ratios between all pairs of runs."""

import functools

import numpy as np
from scipy.linalg import cho_factor, cho_solve

import mscombo
from mscombo import Bools, Floats, Ints


def max_lfq(ions: Floats, min_ratios: int) -> tuple[Floats, Bools]:
    """Least squares on the log ratios, scaled to keep the summed intensity.

    Sets of runs that no ratio links are scaled apart, each to its own sum. A run with fewer than
    `min_ratios` ions gets no value. The paper's delayed normalisation and its stabilisation of
    large ratios are left out.
    """
    counts = (~np.isnan(ions)).sum(axis=0)
    runs = np.flatnonzero(counts >= min_ratios)
    result = np.full(ions.shape[1], np.nan)
    sums = np.nansum(ions, axis=0)[runs]
    if len(ions) == 1 or len(runs) < 2:
        result[runs] = sums
    else:
        logs = np.ascontiguousarray(np.log(ions[:, runs]))
        laplacian, ratio_sums = _normal_equations(logs, min_ratios, *_sorting_network(len(ions)))
        linked = _linked_sets(laplacian)
        # Ratios leave the level of each set open. This term puts its mean at 0.
        laplacian += linked[:, None] == linked
        factor = cho_factor(laplacian.T, overwrite_a=True, check_finite=False)
        profile = np.exp(cho_solve(factor, ratio_sums, check_finite=False))
        result[runs] = profile * (np.bincount(linked, sums) / np.bincount(linked, profile))[linked]
    return result, np.ones(len(ions), dtype=np.bool_)


@functools.cache
def _sorting_network(size: int) -> tuple[Ints, Ints]:
    """The positions that Batcher's merge exchange compares, in order: the lower and the upper."""
    pairs: list[tuple[int, int]] = []
    top = 1 << ((size - 1).bit_length() - 1)
    for bit in (top >> shift for shift in range(top.bit_length())):
        pairs += [(i, i + bit) for i in range(size - bit) if not i & bit]
        reach = top
        while reach > bit:
            pairs += [(i, i + reach - bit) for i in range(size - reach + bit) if i & bit]
            reach >>= 1
    lower, upper = np.array(pairs).T.copy()
    return lower, upper


@mscombo.kernel
def _normal_equations(
    logs: Floats, min_ratios: int, lower: Ints, upper: Ints
) -> tuple[Floats, Floats]:
    """The Laplacian of the runs that have a ratio, and each run's sum of median log ratios.

    The ratios of one run to all earlier ones are sorted together by a network, as that has no
    branches and so is vectorised. Missing ratios are infinite, and sink to the end.
    """
    n_ions, n_runs = logs.shape
    laplacian, sums = np.zeros((n_runs, n_runs)), np.zeros(n_runs)
    ratios, shared = np.empty((n_ions, n_runs)), np.empty(n_runs, np.int64)
    for a in range(1, n_runs):
        shared[:] = 0
        filled = 0
        for ion in range(n_ions):
            own, others, line = logs[ion, a], logs[ion], ratios[filled]
            if not np.isnan(own):
                filled += 1
                for b in range(a):
                    known = others[b] == others[b]
                    line[b] = own - others[b] if known else np.inf
                    shared[b] += known
        for pair in range(len(lower)):
            if upper[pair] < filled:
                low, high = ratios[lower[pair]], ratios[upper[pair]]
                for b in range(a):
                    x, y = low[b], high[b]
                    low[b], high[b] = (x if x < y else y), (y if x < y else x)
        for b in range(a):
            if shared[b] >= min_ratios:
                median = (ratios[(shared[b] - 1) // 2, b] + ratios[shared[b] // 2, b]) / 2
                sums[a] += median
                sums[b] -= median
                laplacian[a, b] = laplacian[b, a] = -1.0
                laplacian[a, a] += 1.0
                laplacian[b, b] += 1.0
    return laplacian, sums


@mscombo.kernel
def _linked_sets(laplacian: Floats) -> Ints:
    """Connected components, from 0 up. SciPy's would take longer than the rest of a protein."""
    label, waiting = np.full(len(laplacian), -1), np.empty(len(laplacian), np.int64)
    sets = 0
    for start in range(len(label)):
        if label[start] < 0:
            label[start], waiting[0], n_waiting = sets, start, 1
            while n_waiting:
                n_waiting -= 1
                run = waiting[n_waiting]
                for other in range(len(label)):
                    if label[other] < 0 and laplacian[run, other] < 0:
                        label[other], waiting[n_waiting] = sets, other
                        n_waiting += 1
            sets += 1
    return label
