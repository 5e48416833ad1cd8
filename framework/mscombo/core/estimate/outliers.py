"""What the tests for outliers share."""

import numpy as np

from mscombo.core.arrays import Floats, Ints

MAD_TO_SD = 1.4826
"""The ratio of a normal distribution's standard deviation to its median absolute deviation."""
_ROUNDING = 1e-9  # Values closer than this are equal.


def dixon_ratios(values: Floats, sizes: Ints) -> Floats:
    """Compute the statistic of Dixon's outlier test (1953) for many samples at once.

    The ratio is r10 for up to 7 values, r11 up to 10, r21 up to 13 and r22 beyond.

    Args:
        values: The samples end to end, each in ascending order.
        sizes: The number of values in each sample.

    Returns:
        For each sample, the gap below its largest value divided by its range. It is 0 for a sample
        of fewer than three values.
    """
    last = sizes.cumsum() - 1
    first = last - sizes + 1
    gap = values[last] - values[np.maximum(last - 1 - (sizes > 10), first)]
    spread = values[last] - values[first + (sizes > 7) + (sizes > 13)]
    tested = (sizes > 2) & (gap > _ROUNDING)
    return np.asarray(np.divide(gap, spread, out=np.zeros(len(gap)), where=tested))
