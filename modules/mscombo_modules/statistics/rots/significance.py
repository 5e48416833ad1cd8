"""P-values and false discovery rates, from how many permuted statistics reach a row's own.

At a row's statistic, the expected number of false discoveries is n (1 + b) / (1 + m), where n rows
are tested and b of the m tests in permutations reach that statistic. Each split of the runs counts
once, and the split into the true groups is left out. The FDR is never below the p-value.
"""

import numpy as np

from mscombo import Floats, Ints
from mscombo_modules.statistics.rots.resampling import blocks, magnitudes, terms


def significance(
    observed: Floats, values: Floats, n_first: int, permuted: Ints, a1: float, a2: float
) -> tuple[Floats, Floats, Floats]:
    """Each row's p-value, its FDR, and the FDR as R's ROTS estimates it.

    The p-value is the share of all rows of all permutations that reach the row, but never 0.
    An FDR is the number of false rows expected at or above the row, over the number of rows there.
    R expects the median over the permutations. Without any effect, that is 0 for the top row of
    up to half of all studies, which is why `_expected_false` takes its place.
    """
    distinct, repeats = np.unique(permuted, axis=0, return_counts=True)
    n_rows = len(observed)
    levels, level_of_row, ties = np.unique(observed, return_inverse=True, return_counts=True)
    reaching = np.empty((len(levels), len(distinct)), np.int32)
    for block in blocks(len(distinct), n_rows):
        null = np.sort(magnitudes(*terms(values, distinct[block], n_first), a1, a2))
        reaching[:, block] = np.transpose([n_rows - np.searchsorted(each, levels) for each in null])
    others = _other_splits(distinct, n_first)
    tests = _testable_rows(values, distinct[others], n_first)
    total, typical, by_chance = np.empty((3, len(levels)))
    for block in blocks(len(levels), len(distinct)):
        total[block] = reaching[block] @ repeats
        typical[block] = _weighted_median(reaching[block], repeats)
        by_chance[block] = reaching[block][:, others].sum(axis=1)
    called = np.cumsum(ties[::-1])[::-1]
    p_value = np.maximum(total, 1) / (n_rows * len(permuted))
    fdr = np.maximum(_rate(_expected_false(by_chance, tests, n_rows), called), p_value)
    return p_value[level_of_row], fdr[level_of_row], _rate(typical, called)[level_of_row]


def _expected_false(by_chance: Floats, tests: int, n_rows: int) -> Floats:
    """Rows × (1 + b) / (1 + m), where b of the m tests in other splits reach the level.

    The row itself counts as one more, since finitely many splits cannot show a chance of 0.
    """
    return n_rows * (1 + by_chance) / (1 + tests)


def _rate(false: Floats, called: Ints) -> Floats:
    """At each level, ascending, the least rate of any list that holds it."""
    return np.minimum.accumulate(np.minimum(false / called, 1))


def _other_splits(permuted: Ints, n_first: int) -> Ints:
    """One permutation for each split of the runs, other than the split into the true groups.

    That one holds the real effects. At 3 v 3 it is a tenth of all, so with it no FDR could fall
    below 10%. A permutation that only swaps the two groups is the same split.
    """
    in_first = np.argsort(permuted) < n_first
    with_run_0 = in_first == in_first[:, :1]
    splits, first_of_each = np.unique(with_run_0, axis=0, return_index=True)
    is_true = (splits == (np.arange(permuted.shape[1]) < n_first)).all(axis=1)
    others: Ints = first_of_each[~is_true]
    return others


def _testable_rows(values: Floats, permuted: Ints, n_first: int) -> int:
    """How many rows keep two values in each group, summed over the permutations.

    The others reach no level, and counting them would make the p-values too small.
    """
    patterns, rows = np.unique(~np.isnan(values), axis=0, return_counts=True)
    present, total = patterns.sum(axis=1), 0
    for each in permuted:
        in_first = patterns[:, each[:n_first]].sum(axis=1)
        total += int(rows[(in_first > 1) & (present - in_first > 1)].sum())
    return total


def _weighted_median(counts: "np.typing.NDArray[np.int32]", repeats: Ints) -> Floats:
    """The median of each line, were its entries repeated so often."""
    order = np.argsort(counts)
    passed, half = np.cumsum(repeats[order], axis=1), repeats.sum() / 2
    middle = np.c_[(passed < half).sum(axis=1), (passed <= half).sum(axis=1)]
    median: Floats = np.take_along_axis(counts, np.take_along_axis(order, middle, 1), 1).mean(1)
    return median
