"""Dixon's test of whether the highest of some values is an outlier (Dixon 1953)."""

import functools

import numpy as np
from scipy import special
from scipy.optimize import brentq

from mscombo import Floats, dixon_ratios

_NODES = 48


def highest_is_outlier(values: Floats, alpha: float) -> bool:
    """Whether the gap below the highest value is too great a share of the range."""
    size = len(values)
    if size < 3:
        return False
    return bool(dixon_ratios(np.sort(values), np.array([size]))[0] > critical_ratio(size, alpha))


@functools.cache
def critical_ratio(size: int, alpha: float) -> float:
    """The ratio that a normal sample exceeds with probability alpha.

    It is integrated over both ends of the range, since the printed tables end at 30 values.
    Given the ends, the number of values that fall in the gap is binomial.
    """
    gap, skipped = 1 + (size > 10), (size > 7) + (size > 13)  # The subscripts of `dixon_ratios`.
    nodes, weights = special.roots_sh_legendre(_NODES)
    above = size - skipped - 1
    p_low = special.betaincinv(skipped + 1, above + 1, nodes)[:, None]
    p_high = p_low + (1 - p_low) * nodes ** (1 / above)
    low, high = special.ndtri(p_low), special.ndtri(p_high)

    def excess(ratio: float) -> float:
        in_gap = (p_high - special.ndtr(high - ratio * (high - low))) / (p_high - p_low)
        exceeds = special.bdtr(gap - 1, above - 1, np.clip(in_gap, 0, 1))
        return float(weights @ exceeds @ weights) - alpha

    return float(brentq(excess, 0, 1))
