"""Dixon's test of whether the highest of some values is an outlier (Dixon 1953)."""

import functools

import numpy as np
from scipy import special
from scipy.optimize import brentq

from mscombo import Floats

_NODES = 48
_ROUNDING = 1e-9  # Values closer than this are equal.


def highest_is_outlier(values: Floats, alpha: float) -> bool:
    """Whether the gap below the highest value is too great a share of the range."""
    if len(values) < 3:
        return False
    ordered = np.sort(values)
    gap, skipped = _ratio_for(len(values))
    width = ordered[-1] - ordered[skipped]
    limit = critical_ratio(len(values), alpha) * width
    return bool(width > _ROUNDING and ordered[-1] - ordered[-1 - gap] > limit)


def _ratio_for(size: int) -> tuple[int, int]:
    """The subscripts of the ratio that Dixon advises: r10, r11, r21 or r22."""
    return (1, 0) if size <= 7 else (1, 1) if size <= 10 else (2, 1) if size <= 13 else (2, 2)


@functools.cache
def critical_ratio(size: int, alpha: float) -> float:
    """The ratio that a normal sample exceeds with probability alpha.

    It is integrated over both ends of the range, since the printed tables end at 30 values.
    Given the ends, the number of values that fall in the gap is binomial.
    """
    gap, skipped = _ratio_for(size)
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
