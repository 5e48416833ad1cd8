"""One-to-one matching, best pairs first."""

import numpy as np

import mscombo
from mscombo import Bools, Floats, Ints


def rivals(first: Ints, second: Ints) -> Ints:
    """For each pair, the most pairs that either of its ends is in: 1 where it has no rival.

    >>> rivals(np.array([0, 0, 1]), np.array([5, 6, 7])).tolist()
    [2, 2, 1]
    """
    most: Ints = np.maximum(np.bincount(first)[first], np.bincount(second)[second])
    return most


def assign_best_first(first: Ints, second: Ints, score: Floats) -> Ints:
    """The positions of the pairs to keep, so that no `first` and no `second` is used twice.

    Pairs are taken from the highest score down; in a tie the earlier pair wins.
    """
    first, second = np.array(first, np.int64), np.array(second, np.int64)
    # Most pairs have no rival, and need no sorting.
    kept = rivals(first, second) == 1
    contested = np.flatnonzero(~kept)
    order = contested[np.argsort(-score[contested], kind="stable")]
    first_used = np.zeros(first.max(initial=0) + 1, np.bool_)
    second_used = np.zeros(second.max(initial=0) + 1, np.bool_)
    _take_in_order(order, first, second, first_used, second_used, kept)
    return np.flatnonzero(kept)


@mscombo.kernel
def _take_in_order(
    order: Ints, first: Ints, second: Ints, first_used: Bools, second_used: Bools, kept: Bools
) -> None:
    for pair in order:
        if not first_used[first[pair]] and not second_used[second[pair]]:
            first_used[first[pair]] = True
            second_used[second[pair]] = True
            kept[pair] = True
