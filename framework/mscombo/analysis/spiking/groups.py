"""Which run gets which level.

Of 2,000 assignments, the best-balanced are kept. If fewer than four qualify, the best four are
taken unless they are worse balanced than an average random one.
"""

import logging
import string
from collections.abc import Sequence

import numpy as np

from mscombo.core.arrays import Floats, Ints

logger = logging.getLogger("mscombo")

_DEALS = 2000
_FEWEST_CHOICES = 4
# Imbalances are in units of the mean imbalance of a random deal. Chosen, not tuned.
_CLOSE_TO_BEST = 0.1
_AS_BY_CHANCE = 1.0


def deal(existing: Sequence[str], loads: Floats, count: int, seed: int) -> Ints:
    """A new group, of `count`, for each run. `existing` holds the old groups in injection order.

    Seed 0 gives the best-balanced deal and each further seed the next, until they start again.
    """
    deals = balanced_deals(existing, loads, count)
    if seed >= len(deals):
        logger.warning(
            f"spike: these runs have only {len(deals)} balanced ways to be grouped, so seed {seed} "
            f"gives the groups of seed {seed % len(deals)}"
        )
    return deals[seed % len(deals)]


def balanced_deals(existing: Sequence[str], loads: Floats, count: int) -> list[Ints]:
    """Different partitions of the runs, the best-balanced first.

    Each block of `count` successive runs of an old group gets every new group once. Of many such
    deals, those are kept that share out the old groups best, and the injection order and the
    `loads` nearly as well as the best. In a group of the most heavily loaded runs, every ion would
    look like a spike. Where that leaves too few, the best are taken, in blocks or not.
    """
    old = np.unique(existing, return_inverse=True)[1]
    covariates = [(each - each.mean()) / (each.std() or 1) for each in (np.arange(len(old)), loads)]

    def crossing(new: Ints) -> int:
        crossed = np.bincount(old * count + new)
        return int(crossed @ crossed)

    def imbalances(new: Ints) -> Floats:
        """The share of each covariate's variance that lies between the groups, over chance's."""
        between = [np.bincount(new, each) ** 2 @ (1 / np.bincount(new)) for each in covariates]
        return np.array(between) / len(new) / ((count - 1) / (len(new) - 1))

    def ranked(deals: list[Ints]) -> list[Ints]:
        fewest = min(map(crossing, deals))
        even = [each for each in deals if crossing(each) == fewest]
        return sorted(_distinct(even), key=lambda each: imbalances(each).sum())

    # One stream for all seeds, so that they choose from the same list.
    (random,) = np.random.default_rng(0).spawn(1)
    in_blocks = [_in_blocks(old, count, random) for _ in range(_DEALS)]
    anyhow = ranked(in_blocks + [_shuffled_within(old, each, random) for each in in_blocks])
    least = imbalances(anyhow[0])
    close = [each for each in ranked(in_blocks) if all(imbalances(each) <= least + _CLOSE_TO_BEST)]
    if len(close) < _FEWEST_CHOICES:
        limit = np.maximum(least + _CLOSE_TO_BEST, _AS_BY_CHANCE)
        return [each for each in anyhow if all(imbalances(each) <= limit)][:_FEWEST_CHOICES]
    return close


def _in_blocks(old: Ints, count: int, random: np.random.Generator) -> Ints:
    blocks = np.tile(np.arange(count), (-(-len(old) // count), 1))
    new = np.empty(len(old), np.int64)
    new[np.argsort(old, kind="stable")] = random.permuted(blocks, axis=1).ravel()[: len(old)]
    return new


def _shuffled_within(old: Ints, new: Ints, random: np.random.Generator) -> Ints:
    """The deal with the runs of each old group in another order."""
    shuffled = np.empty_like(new)
    shuffled[np.argsort(old, kind="stable")] = new[np.lexsort([random.random(len(old)), old])]
    return shuffled


def _distinct(deals: list[Ints]) -> list[Ints]:
    """The first deal of each partition: swapping the names of groups makes no new one."""
    first: dict[bytes, Ints] = {}
    for new in deals:
        first_run_of_group = np.unique(new, return_index=True)[1]
        first.setdefault(first_run_of_group[new].tobytes(), new)
    return list(first.values())


def group_names(levels: Sequence[float]) -> list[str]:
    """`L1` and `L2.5`; equal levels give `L1a` and `L1b`."""
    return [
        f"L{np.format_float_positional(level, trim='-')}"
        + (string.ascii_lowercase[levels[:index].count(level)] if levels.count(level) > 1 else "")
        for index, level in enumerate(levels)
    ]
