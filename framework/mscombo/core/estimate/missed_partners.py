"""The m/z window for lists whose m/z lie on a grid, or scatter more than their core does.

Partners on one grid point differ by exactly 0, and a fitted scale sees only those. So the window
is checked against its own result: features that it leaves alone must not find each other further
out, at the same time, more often than chance has it.
"""

import numpy as np

from mscombo.core.arrays import Floats
from mscombo.core.estimate.landmarks import DECOY_OFFSETS, Sample, neighbours

WIDEST_WINDOW = 2.0
"""Physical: in Da. An ion trap's features lie anywhere in their isotope envelope."""
BELOW_ISOTOPES = 0.25
"""Physical: in Da, the spacing of isotopes at charge 4. A wider window does not resolve them."""
_WIDEST_PPM = 100.0  # Physical: a few steps of a coarse time-of-flight grid.
_WIDEST_STEP = 0.6  # Physical: in Da, between a quadrupole's coarsest grid and an isotope.
_TIED_PPM = 0.05  # Physical: the precision of 32-bit numbers.
_TIED_SHARE = 0.25  # Derived: no analyser puts this share of partners within that by accuracy.
_TOLERATED_LOSS = 0.02  # Of the partners, in a shell that is left outside.
_SIGNIFICANT = 3.0  # Standard deviations of a count.
_OTHER_TIMES = (-3, 3)  # In time windows; the nearest that do not overlap the true one.


def widened(first: Sample, second: Sample, mz_window: float, rt_window: float) -> float:
    """The m/z window, doubled for as long as that gains partners. The times are free of drift."""
    i, j = neighbours(first, second, mz_window)
    together = np.abs(second.rt[j] - first.rt[i]) < rt_window
    i, j = i[together], j[together]
    if not len(i):
        return mz_window
    on_grid = np.mean(np.abs(second.mz[j] / first.mz[i] - 1) < 1e-6 * _TIED_PPM) > _TIED_SHARE
    reach = _WIDEST_STEP if on_grid else 1e-6 * _WIDEST_PPM * float(np.median(first.mz))
    if mz_window > BELOW_ISOTOPES:
        reach = WIDEST_WINDOW
    if reach <= mz_window:
        return mz_window
    alone, others = (
        each.take(np.setdiff1d(np.arange(len(each.mz)), linked))
        for each, linked in ((first, i), (second, j))
    )
    doublings = np.arange(1 + np.ceil(np.log2(reach / mz_window)))
    edges = np.minimum(mz_window * 2.0**doublings, reach)

    def gaps(mz_offset: float = 0.0, rt_offset: float = 0.0) -> Floats:
        moved = alone._replace(mz=alone.mz + mz_offset)
        i, j = neighbours(moved, others, reach)
        together = np.abs(others.rt[j] - moved.rt[i] - rt_offset) < rt_window
        return np.abs(others.mz[j] - moved.mz[i])[together]

    found = gaps()
    chance = np.maximum(
        np.mean([np.histogram(gaps(mz_offset=each), edges)[0] for each in DECOY_OFFSETS], 0),
        np.mean([np.histogram(gaps(0, each * rt_window), edges)[0] for each in _OTHER_TIMES], 0),
    )
    excess = np.histogram(found, edges)[0] - chance
    needed = np.maximum(_SIGNIFICANT * np.sqrt(chance + 1), _TOLERATED_LOSS * len(np.unique(i)))
    gains = np.append(excess > needed, False)
    if not gains.any():
        return mz_window
    # The shells between two grid points are empty, so the first gain may lie far out.
    start = int(gains.argmax())
    return float(edges[start + gains[start:].argmin()])
