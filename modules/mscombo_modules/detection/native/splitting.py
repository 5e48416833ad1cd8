"""Cut mass traces into chromatographic peaks, and take their baseline off."""

import math
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.detection.native.scatter import Scatter
from mscombo_modules.kernels.lean import lean_kernel
from mscombo_modules.kernels.mass_traces import MassTraces
from mscombo_modules.kernels.prefetch import prefetch

_SIGNIFICANT = 3.5
"""Tuned: standard deviations by which a peak must stand above a valley or its baseline."""
_SMOOTHING = 0.2
"""Tuned: the filter's sigma in peak widths: it widens a peak by a tenth."""
_LEAST_SIGMA = 0.5
"""Tuned: its least sigma, in scans."""
_FILTER_REACH = 2.5
"""Derived: the sigmas on each side that hold 99% of the filter's weight."""
_BASELINE_REACH = 4.0
"""Tuned: peak widths beyond half height in which the baseline is sought."""
_BROADEST = 20.0
"""Tuned: peak widths above which a signal is background."""
_FOOT = 0.01
"""Tuned: the share of its height at which a peak ends."""
_PLATEAU = 0.2
"""Tuned: the share of its height below which a peak also ends once it has stopped falling."""
_FALLING = 0.7
"""Tuned: a tail falls to this share within a peak width; a sloping background does not."""
_ENTRIES_PER_TASK = 1 << 19
_ENTRIES_AHEAD = 32


class Peaks(NamedTuple):
    """Peak `i` is the entries `start[i]:end[i]` of the mass traces."""

    start: Ints
    end: Ints
    height: Floats
    """Smoothed, and above the baseline."""
    total: Floats
    """The sum of its centroids above the baseline."""


class _Rules(NamedTuple):
    width: float
    """In scans."""
    least_rise: float
    """Log of the smallest ratio of a peak to a valley."""
    scatter: Scatter
    """Of the smoothed trace."""
    noise: float
    scans: int


def split_traces(
    run: mscombo.Run,
    traces: MassTraces,
    scatter: Scatter,
    noise: float,
    width: float,
    valley: float,
    threads: Executor,
) -> tuple[Peaks, Floats]:
    """The peaks, and the intensity of each of the run's centroids above its baseline.

    `width` is the typical FWHM in scans. A trace is cut only where it falls to `valley` times the
    maxima on both sides and that is more than scatter explains, so a tail stays with its peak.
    """
    sigma = max(_SMOOTHING * width, _LEAST_SIGMA)
    weights = np.exp(-0.5 * (np.arange(math.ceil(_FILTER_REACH * sigma) + 1) / sigma) ** 2)
    weights /= 2 * weights.sum() - weights[0]
    damping = float(2 * np.sum(weights**2) - weights[0] ** 2)
    smoothed_scatter = Scatter(scatter.steady * damping, scatter.counting * damping)
    rules = _Rules(width, -math.log(valley), smoothed_scatter, noise, len(run.rt))

    signal = run.intensity.copy()

    def split(first: int, end: int) -> list[np.ndarray]:
        part = traces._replace(offsets=traces.offsets[first : end + 1])
        most = (part.offsets[-1] - part.offsets[0]) // 2
        peaks = Peaks._make(np.empty(most, each) for each in ("i4", "i4", "f4", "f8"))
        raw, smooth = np.empty((2, len(run.rt)))
        count = _split(part, signal, weights, rules, raw, smooth, peaks)
        return [column[:count].copy() for column in peaks]

    # No two traces share a centroid, so the threads never write to the same place.
    starts = np.searchsorted(traces.offsets, range(0, len(traces.point) + 1, _ENTRIES_PER_TASK))
    parts = threads.map(split, starts, [*starts[1:], len(traces.offsets) - 1])
    return Peaks(*map(np.concatenate, zip(*parts, strict=True))), signal


@lean_kernel
def _split(
    traces: MassTraces,
    signal: Floats,
    weights: Floats,
    rules: _Rules,
    raw: Floats,
    smooth: Floats,
    peaks: Peaks,
) -> int:
    count = 0
    for trace in range(len(traces.offsets) - 1):
        entry, stop = traces.offsets[trace], traces.offsets[trace + 1]
        # Adding 0 widens the type, so that the helpers compile for one kind of integer.
        first, last = traces.scan[entry] + 0, traces.scan[stop - 1] + 0
        _bridge_gaps(traces, signal, entry, stop, raw)
        _smooth(raw, first, last, weights, smooth)
        left = first
        while left <= last:
            apex, right = _next_peak(smooth, left, last, rules)
            baseline = _baseline(smooth, first, last, left, apex, right, rules)
            height = smooth[apex] - baseline
            is_peak = baseline == 0 or _stands_out(smooth[apex], baseline, rules)

            low = _foot(smooth, apex, left, baseline, rules)
            high = _foot(smooth, apex, right, baseline, rules)
            start = end = entry
            total = 0.0
            while entry < stop and traces.scan[entry] <= right:
                point, scan = traces.point[entry], traces.scan[entry]
                signal[point] = max(signal[point] - baseline, 0.0)
                start += scan < low
                end += scan <= high
                total += signal[point] if low <= scan <= high else 0.0
                entry += 1
            if is_peak and end - start >= 2:
                peaks.start[count], peaks.end[count], peaks.height[count] = start, end, height
                peaks.total[count] = total
                count += 1
            left = right + 1
    return count


@lean_kernel
def _bridge_gaps(traces: MassTraces, signal: Floats, start: int, end: int, raw: Floats) -> None:
    """Spread a trace over its scans, with straight lines across those that it missed."""
    before = traces.scan[start]
    for entry in range(start, end):
        prefetch(signal, traces.point[min(entry + _ENTRIES_AHEAD, len(traces.point) - 1)])
        scan = traces.scan[entry]
        raw[scan] = signal[traces.point[entry]]
        for gap in range(before + 1, scan):
            raw[gap] = raw[before] + (raw[scan] - raw[before]) * (gap - before) / (scan - before)
        before = scan


@lean_kernel
def _smooth(raw: Floats, first: int, last: int, weights: Floats, smooth: Floats) -> None:
    for scan in range(first, last + 1):
        total = weights[0] * raw[scan]
        for step in range(1, len(weights)):
            total += weights[step] * (raw[max(scan - step, first)] + raw[min(scan + step, last)])
        smooth[scan] = total


@lean_kernel
def _stands_out(high: float, low: float, rules: _Rules) -> bool:
    if high - low <= rules.noise:
        return False
    # Of the log ratio: twice that of one point, at the mean of the two levels.
    variance = 2 * rules.scatter.steady + rules.scatter.counting * 4 / (high + low)
    return math.log(high / low) > max(rules.least_rise, _SIGNIFICANT * math.sqrt(variance))


@lean_kernel
def _next_peak(smooth: Floats, left: int, last: int, rules: _Rules) -> tuple[int, int]:
    """The apex and the last scan of the peak that starts at `left`."""
    apex = valley = left
    for scan in range(left + 1, last + 1):
        if smooth[scan] < smooth[valley]:
            valley = scan
        elif _stands_out(min(smooth[scan], smooth[apex]), smooth[valley], rules):
            return apex, valley
        elif smooth[scan] > smooth[apex]:
            apex = valley = scan
    return apex, last


@lean_kernel
def _baseline(
    smooth: Floats, first: int, last: int, left: int, apex: int, right: int, rules: _Rules
) -> float:
    """The level of the background under a peak; zero where the trace ends near the peak."""
    low = high = apex
    while low > left and smooth[low] > smooth[apex] / 2:
        low -= 1
    while high < right and smooth[high] > smooth[apex] / 2:
        high += 1
    if high - low > _BROADEST * rules.width:
        low = high = apex
    reach = int(_BASELINE_REACH * rules.width) + 1
    # A trace that the run's start or end cuts off has not ended.
    before = smooth[apex] if low - reach >= first or first == 0 else 0.0
    after = smooth[apex] if high + reach <= last or last == rules.scans - 1 else 0.0
    for scan in range(max(low - reach, first), apex):
        before = min(before, smooth[scan])
    for scan in range(apex, min(high + reach, last) + 1):
        after = min(after, smooth[scan])
    return float(min(before, after))


@lean_kernel
def _foot(smooth: Floats, apex: int, limit: int, baseline: float, rules: _Rules) -> int:
    """The scan between the apex and `limit` at which the peak ends."""
    height = smooth[apex] - baseline
    scan = lowest = apex
    while scan != limit and smooth[scan] - baseline > _FOOT * height:
        scan += 1 if limit > apex else -1
        if smooth[scan] - baseline < _FALLING * (smooth[lowest] - baseline):
            lowest = scan
        elif abs(scan - lowest) > rules.width and smooth[lowest] - baseline < _PLATEAU * height:
            return lowest
    return scan
