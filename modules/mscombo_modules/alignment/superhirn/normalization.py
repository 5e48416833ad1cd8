"""Retention time normalization of two runs (Mueller 2007, section 2.6).

Common features are paired within `rt_drift`, and LOWESS fits their time differences. The mean
deviations above and below the curve, in a sliding window, select the pairs for the next fit, until
all are within `rt_tolerance` or ten fits are done. The paper gives no span; ours covers at least 20
pairs. Its wide window has five times the m/z tolerance of the narrow one, and ours has the same.
"""

from typing import NamedTuple

import numpy as np

from mscombo import Bools, Floats, Tolerances
from mscombo_modules.kernels.assignment import rivals
from mscombo_modules.kernels.lowess import lowess
from mscombo_modules.kernels.window_search import Points, candidate_pairs

_FEWEST_COMMON = 3
_FEWEST_NEIGHBOURS = 20
_MOST_ROUNDS = 10


class ShiftModel(NamedTuple):
    """What elutes at `rt` in the first run does so at `rt + shift` in the second."""

    rt: Floats
    shift: Floats

    def from_first(self, rt: Floats, share: float) -> Floats:
        """Times of the first run, moved this share of the way to the second."""
        return rt + share * np.interp(rt, self.rt, self.shift)

    def from_second(self, rt: Floats, share: float) -> Floats:
        """Times of the second run, moved this share of the way to the first."""
        return rt - share * np.interp(rt, self.rt + self.shift, self.shift)


def fit_shift(first: Points, second: Points, windows: Tolerances, span: float) -> ShiftModel | None:
    """LOWESS through the common features, refitted until those left are within the tolerance.

    None if there are too few. Unlike in the paper, the cutoffs never fall below the tolerance
    and every round selects from all common features, so that a stretch that an early fit missed
    is not lost for good.
    """
    rt, observed = common_features(first, second, windows)
    selected = np.ones(len(rt), np.bool_)
    model, settled = None, False
    for _ in range(_MOST_ROUNDS):
        count = int(selected.sum())
        if count < _FEWEST_COMMON:
            break
        neighbours = max(_FEWEST_NEIGHBOURS, int(span * count))
        knots, shift = lowess(rt[selected], observed[selected], neighbours / count, iterations=2)
        model = ShiftModel(knots, np.maximum.accumulate(knots + shift) - knots)  # Keeps the order.
        deviation = observed - np.interp(rt, *model)
        if settled or np.abs(deviation[selected]).max() <= windows.rt_tolerance:
            break
        up, down = (
            np.maximum(_local_mean(side, selected & (side > 0), neighbours), windows.rt_tolerance)
            for side in (deviation, -deviation)
        )
        selected = (-down <= deviation) & (deviation <= up)
        settled = np.abs(deviation[selected]).max(initial=0) <= windows.rt_tolerance
    return model


def common_features(first: Points, second: Points, windows: Tolerances) -> tuple[Floats, Floats]:
    """Times, ascending, and time differences of the pairs in the wide window.

    Features with more than one match are left out (figure 2, light grey).
    """
    i, j = candidate_pairs(first, second, windows.mz_window(first.mz), windows.rt_drift)
    single = rivals(i, j) == 1
    rt, partner_rt = first.rt[i[single]], second.rt[j[single]]
    order = np.argsort(rt, kind="stable")
    return rt[order], (partner_rt - rt)[order]


def _local_mean(values: Floats, counted: Bools, width: int) -> Floats:
    """The mean of the counted values in a sliding window of `width` positions; 0 for none."""
    position = np.arange(len(values))
    start = np.maximum(position - width // 2, 0)
    stop = np.minimum(position + width // 2 + 1, len(values))
    total, count = (np.append(0, np.cumsum(each)) for each in (values * counted, counted))
    mean: Floats = (total[stop] - total[start]) / np.maximum(count[stop] - count[start], 1)
    return mean
