"""Which run gets which level."""

import string
from collections.abc import Sequence

import numpy as np

from mscombo.core.arrays import Floats, Ints

_DEALS = 2000


def deal(existing: Sequence[str], loads: Floats, count: int, random: np.random.Generator) -> Ints:
    """A new group, of `count`, for each run. `existing` holds the old groups in injection order.

    Each block of `count` successive runs of an old group gets every new group once. Of many such
    deals, the one is taken that shares out the old groups best, and then the injection order and
    the `loads`. In a group of the most heavily loaded runs, every ion would look like a spike.
    """
    old = np.unique(existing, return_inverse=True)[1]
    order = np.argsort(old, kind="stable")
    covariates = [(each - each.mean()) / (each.std() or 1) for each in (np.arange(len(old)), loads)]
    blocks = np.tile(np.arange(count), (-(-len(old) // count), 1))

    def one_deal() -> Ints:
        new = np.empty(len(old), np.int64)
        new[order] = random.permuted(blocks, axis=1).ravel()[: len(old)]
        return new

    def imbalance(new: Ints) -> tuple[int, float]:
        crossed = np.bincount(old * count + new)
        sums = [np.bincount(new, each) for each in covariates]
        return int(crossed @ crossed), float(np.square(sums).sum())

    return min((one_deal() for _ in range(_DEALS)), key=imbalance)


def group_names(levels: Sequence[float]) -> list[str]:
    """`L1` and `L2.5`; equal levels give `L1a` and `L1b`."""
    return [
        f"L{np.format_float_positional(level, trim='-')}"
        + (string.ascii_lowercase[levels[:index].count(level)] if levels.count(level) > 1 else "")
        for index, level in enumerate(levels)
    ]
