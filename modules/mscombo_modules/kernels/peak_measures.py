"""Apex, height, width and area of chromatographic peaks."""

from typing import NamedTuple

import numpy as np

from mscombo import Floats, Ints
from mscombo_modules.kernels.lean import lean_kernel


class PeakMeasures(NamedTuple):
    """One value for each peak; NaN for a peak with no signal."""

    rt: Floats
    """The centre of what stands above half height: steadier than the highest point."""
    height: Floats
    fwhm: Floats
    area: Floats
    """Intensity times seconds."""
    rt_min: Floats
    rt_max: Floats


def measure_peaks(
    rt: Floats, scan: Ints, intensity: Floats, start: Ints, end: Ints
) -> PeakMeasures:
    """Measure the peaks `start[i]:end[i]` of the entries `scan` and `intensity`.

    `rt` holds the run's scan times. Missed scans inside a peak are bridged by a straight line,
    and the signal is taken to reach zero one scan beyond each end.
    """
    before, after = (rt[1] - rt[0], rt[-1] - rt[-2]) if len(rt) > 1 else (1.0, 1.0)
    padded_rt = np.concatenate([rt[:1] - before, rt, rt[-1:] + after])
    measures = PeakMeasures(*np.full((len(PeakMeasures._fields), len(start)), np.nan))
    _measure(padded_rt, scan, intensity, start, end, measures)
    return measures


@lean_kernel
def _measure(
    padded_rt: Floats, scan: Ints, intensity: Floats, start: Ints, end: Ints, out: PeakMeasures
) -> None:
    for peak in range(len(start)):
        first, last, height = end[peak], start[peak], 0.0
        for entry in range(start[peak], end[peak]):
            if intensity[entry] > 0:
                first, last = min(first, entry), entry
                height = max(height, intensity[entry])
        if height == 0:
            continue

        half = height / 2
        area = moment = weight = value_before = 0.0
        rise = fall = np.nan
        time_before = padded_rt[scan[first]]
        for entry in range(first, last + 2):
            if entry > last:
                time, value = padded_rt[scan[last] + 2], 0.0
            elif intensity[entry] > 0:
                time, value = padded_rt[scan[entry] + 1], intensity[entry]
            else:
                continue
            area += (time - time_before) * (value + value_before) / 2
            if (value > half) != (value_before > half):
                fall = time - (time - time_before) * (value - half) / (value - value_before)
                if np.isnan(rise):
                    rise = fall
            if value > half:
                moment += (value - half) * time
                weight += value - half
            time_before, value_before = time, value

        out.rt_min[peak] = padded_rt[scan[first] + 1]
        out.rt_max[peak] = padded_rt[scan[last] + 1]
        out.rt[peak] = min(max(moment / weight, out.rt_min[peak]), out.rt_max[peak])
        out.height[peak] = height
        out.fwhm[peak] = fall - rise
        out.area[peak] = area
