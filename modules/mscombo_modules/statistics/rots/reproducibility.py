"""Choosing a1 and a2: the denominator whose top lists agree best between bootstrap samples."""

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.statistics.rots.resampling import BLOCK, blocks, magnitudes, terms

# The grids of the original. The last candidate is the plain difference of the means.
_A1 = np.r_[np.arange(21) / 100, np.arange(11, 51) / 50, np.arange(6, 26) / 5]
CANDIDATES = [*((float(a1), 1.0) for a1 in _A1), (1.0, 0.0)]
_TOP_SIZES = np.r_[5:101:5, 110:501:10, 525:1001:25, 1100:100_001:100]


def optimise(
    values: Floats, n_first: int, bootstrapped: Ints, permuted: Ints, max_top: int
) -> tuple[float, float] | None:
    """The (a1, a2) of the highest Z = (R − R⁰) / s over all sizes of top list, if Z exists.

    R and s are the mean and deviation of the overlap between bootstrap samples, and R⁰ is the
    mean overlap between permutations.
    """
    sizes = _TOP_SIZES[: np.searchsorted(_TOP_SIZES, min(max_top, len(values)))]
    if not len(sizes):
        return None
    n_pairs = len(bootstrapped) // 2
    total, squares = overlap_sums(values, n_first, bootstrapped, sizes)
    by_chance, _ = overlap_sums(values, n_first, permuted, sizes)
    variance = (squares - total * (total / n_pairs)) / (n_pairs - 1)
    if not (varies := variance > 0).any():
        return None
    z = np.full(variance.shape, -np.inf)
    z[varies] = (total - by_chance)[varies] / n_pairs / np.sqrt(variance[varies])
    return CANDIDATES[int(z.max(axis=1).argmax())]


def overlap_sums(values: Floats, n_first: int, resamples: Ints, sizes: Ints) -> Ints:
    """2 × candidates × sizes: over pairs of resamples, the sums of overlap and of its square."""
    distinct, which = np.unique(resamples, axis=0, return_inverse=True)
    pairs, repeats = np.unique(np.sort(which.reshape(-1, 2)), axis=0, return_counts=True)
    all_fit = len(distinct) * len(values) <= BLOCK
    sums = np.zeros((2, len(CANDIDATES), len(sizes)), np.int64)
    for block in [slice(None)] if all_fit else blocks(len(pairs), 2 * len(values)):
        used, places = np.unique(pairs[block], return_inverse=True)
        difference, error = terms(values, distinct[used], n_first)
        for candidate, (a1, a2) in enumerate(CANDIDATES):
            tops = _top_lists(magnitudes(difference, error, a1, a2), sizes[-1])
            sums[:, candidate] += _count_overlaps(
                tops, places.reshape(-1, 2), repeats[block], sizes, len(values)
            )
    return sums


def _top_lists(magnitude: Floats, length: int) -> Ints:
    """The best rows of each resample, best first. This uses up `magnitude`.

    Floats that are not negative sort as their bits do. With the row's number in the lowest bits,
    a plain sort does the work of the much slower argsort, and ties always fall the same way.
    """
    n_rows = magnitude.shape[1]
    row_bits = (1 << n_rows.bit_length()) - 1
    keys = magnitude.view(np.int64)
    keys &= ~row_bits
    keys |= np.arange(n_rows)
    keys.partition(n_rows - length)
    rows: Ints = np.sort(keys[:, n_rows - length :])[:, ::-1] & row_bits
    return rows


@mscombo.kernel
def _count_overlaps(tops: Ints, pairs: Ints, repeats: Ints, sizes: Ints, n_rows: int) -> Ints:
    """A row is in both top lists from the worse of its two ranks onwards."""
    length = tops.shape[1]
    sums = np.zeros((2, len(sizes)), np.int64)
    size_of_rank = np.empty(length, np.uint32)
    size = 0
    for rank in range(length):
        size += rank >= sizes[size]
        size_of_rank[rank] = size
    enters_first = np.empty(n_rows, np.uint32)
    joining = np.empty(len(sizes) + 1, np.int64)
    for pair in range(len(pairs)):
        first, second = pairs[pair, 0], pairs[pair, 1]
        if pair == 0 or first != pairs[pair - 1, 0]:
            enters_first[:] = len(sizes)
            for rank in range(length):
                enters_first[tops[first, rank]] = size_of_rank[rank]
        joining[:] = 0
        for rank in range(length):
            joining[max(enters_first[tops[second, rank]], size_of_rank[rank])] += 1
        shared = 0
        for size in range(len(sizes)):
            shared += joining[size]
            sums[0, size] += repeats[pair] * shared
            sums[1, size] += repeats[pair] * shared * shared
    return sums
