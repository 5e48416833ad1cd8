"""What a spike earns for its rank, and what it would earn in a random ranking.

In a random ranking, one row among M others earns mean(p / (p + m^x) for m in 0…M). For an ion with
several rows, the decoy is that of the best of so many rows.
"""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from mscombo.core.arrays import Floats

_MOST_ROWS = 64
"""An ion with more rows is treated as having this many, which bounds the work."""


def credit(above: ArrayLike, p: float, x: float) -> Floats:
    """The terms of equation 1 of Hoekman 2012."""
    with np.errstate(over="ignore"):
        return p / (p + np.asarray(above, np.float64) ** x)


def net_credit(above: ArrayLike, other_rows: int, p: float, x: float) -> Floats:
    """The terms less the decoy: a shuffled row is as likely to have 0, 1, … others above it."""
    net: Floats = credit(above, p, x) - credit(np.arange(other_rows + 1), p, x).mean()
    return net


def chance_credit(rows: ArrayLike, others: int, directed: bool, p: float, x: float) -> Floats:
    """Ions × (mean, variance) of the credit of the best of an ion's `rows` in a random ranking.

    If the comparison is `directed`, each row changes in the right direction half of the time.
    """
    counts = np.minimum(np.asarray(rows, np.int64), _MOST_ROWS)
    moments = _moments_of_best(int(counts.max(initial=0)), others, p, x)
    if directed:
        k = range(len(moments))
        moments = np.array([[math.comb(n, j) / 2**n for j in k] for n in k]) @ moments
    mean, square = moments[counts].T
    return np.stack([mean, square - mean**2], axis=1)


@functools.lru_cache(maxsize=1024)
def _moments_of_best(most: int, others: int, p: float, x: float) -> Floats:
    """For 0 to `most` rows, the mean credit of the best one and the mean of its square.

    That none of k rows has fewer than m of M others above it has the probability
    Π (M − m + j) / (M + j), over j from 1 to k.
    """
    above = np.arange(others + 2)
    credits, at_least = credit(above[:-1], p, x), np.ones(others + 2)
    moments = np.zeros((most + 1, 2))
    for rows in range(1, most + 1):
        at_least *= (others - above + rows) / (others + rows)
        exactly = -np.diff(at_least)
        moments[rows] = exactly @ credits, exactly @ credits**2
    moments[1:2, 0] = credits.mean()  # The same, but to the last digit as in `net_credit`.
    return moments
