"""What the tests for outliers share."""

import numpy as np

from mscombo.core.arrays import Floats, Ints

MAD_TO_SD = 1.4826  # Derived: a normal distribution's sigma over its median absolute deviation.
_ROUNDING = 1e-9  # Values closer than this are equal.


def dixon_ratios(values: Floats, sizes: Ints) -> Floats:
    """The gap below each sample's largest value over its range (Dixon 1953); 0 for under 3 values.

    `values` holds samples of these `sizes`, each ascending, end to end. The ratio is r10 for up
    to 7 values, r11 up to 10, r21 up to 13 and r22 beyond.
    """
    last = sizes.cumsum() - 1
    first = last - sizes + 1
    gap = values[last] - values[np.maximum(last - 1 - (sizes > 10), first)]
    spread = values[last] - values[first + (sizes > 7) + (sizes > 13)]
    tested = (sizes > 2) & (gap > _ROUNDING)
    return np.asarray(np.divide(gap, spread, out=np.zeros(len(gap)), where=tested))
