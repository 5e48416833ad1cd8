"""Whether a chromatogram has a peak at some time, how clear that is, and where it ends.

On the smoothed chromatogram, with `valley` the higher of the lowest points on the two sides of the
apex, and `background` the lower of the two sides' medians (or the lower valley, if that is higher):

    height  = apex - max(valley, background)
    quality = height / sqrt(scatter² + (_WANDER * background)² + (_RIPPLE * valley)² + floor²)

`scatter` is the scan-to-scan noise around the peak, as much of it as smoothing leaves. So a tail
or a step has no height for want of a valley; a steady ion between two dips has none above its
background; and flicker is no larger than its own scatter. A front that the run's end cuts off
counts with a fifth of its rise, so only one that comes up steeply from nothing is a peak.
"""

import math
from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats
from mscombo_modules.kernels.lean import inner_kernel

REACH = 8.0
"""Peak widths of chromatogram that are needed on each side of the apex."""
# Tuned, on real QTOF, Orbitrap and quadrupole runs.
_SMOOTHING = 0.25
"""The filter's sigma, in peak widths."""
_LEAST_SIGMA = 0.6
"""In samples."""
_VALLEY_REACH = 4.0
"""Peak widths from the apex within which a peak must come down."""
_WANDER = 0.1
"""The share by which the spray and suppression slowly move a background."""
_RIPPLE = 0.035
"""The same for the flank of another peak."""
_FLOOR = 0.18
"""In noise levels: the scatter that a file's threshold hides."""
_CUT_OFF = 0.2
"""The share of its rise that counts for a peak whose back the run's end has cut off."""
_POINTS_FOR_FLOOR = 100
"""In a scan with fewer centroids, the lowest may be an ion's."""
_SPIKE = 3.0
"""A centroid this many times as high as both its neighbours is an electronic spike."""
_FOOT = 0.02
"""The share of its height at which a peak ends."""
_PLATEAU = 0.2
"""The share of its height below which a peak also ends once it has stopped falling."""
_FALLING = 0.7
"""A tail falls to this share within a peak width; a sloping background does not."""

PEAK = np.dtype(
    [
        ("quality", "f8"),
        ("apex", "i8"),
        ("start", "i8"),
        ("end", "i8"),  # the peak's last sample
        ("baseline", "f8"),
    ]
)


class Workspace(NamedTuple):
    smooth: Floats
    """Holds the smoothed chromatogram afterwards."""
    spare: Floats


def scan_noise(run: mscombo.Run, noise: float) -> Floats:
    """The noise level in each scan. A trap that fills quickly, under a tall peak, raises it."""
    sizes = np.diff(run.offsets)
    full = np.flatnonzero(sizes >= _POINTS_FOR_FLOOR)
    if not len(full):
        return np.full(len(sizes), noise)
    positive = run.intensity
    if not positive.min() > 0:
        positive = np.where(positive > 0, positive, np.inf)
    floor = np.minimum.reduceat(positive, run.offsets[:-1][sizes > 0])[
        sizes[sizes > 0] >= _POINTS_FOR_FLOOR
    ]
    rise = np.nan_to_num(floor / np.median(floor), nan=1.0, posinf=1.0)
    return np.asarray(np.interp(np.arange(len(sizes)), full, noise * np.maximum(rise, 1.0)))


def workspace(samples: int) -> Workspace:
    return Workspace(*np.empty((2, samples + 1)))


@inner_kernel
def judge_peak(
    trace: Floats, centre: int, width: float, noise: float, work: Workspace, peak: np.record
) -> None:
    """Describe in `peak` the highest point within half a `width` of `centre`, both in samples."""
    n, smooth = len(trace), work.smooth
    damping = smoothed(trace, _SMOOTHING * width, work)
    apex = centre = min(max(centre, 0), n - 1)
    search = max(int(width / 2 + 0.5), 1)
    for i in range(max(centre - search, 0), min(centre + search + 1, n)):
        if smooth[i] > smooth[apex]:
            apex = i
    reach = int(_VALLEY_REACH * width) + 1
    left, right = (
        _valley(smooth, apex, max(apex - reach, 0)),
        _valley(smooth, apex, min(apex + reach, n - 1)),
    )
    valley, baseline = max(smooth[left], smooth[right]), min(smooth[left], smooth[right])

    near = int(1.5 * width + 0.5)
    before = _median(smooth, 0, apex - near, width, work.spare)
    after = _median(smooth, apex + near + 1, n, width, work.spare)
    background = min(before, after)
    background = max(background, baseline) if background < math.inf else baseline
    scatter = damping * _scatter(trace, smooth, apex, width)
    variance = scatter**2 + (_WANDER * background) ** 2 + (damping * _FLOOR * noise) ** 2
    height = max(smooth[apex] - max(valley, background), 0.0)
    peak.quality = height / math.sqrt(variance + (_RIPPLE * valley) ** 2)
    if n - 1 - apex < width and smooth[max(apex - near, 0)] < _FALLING * smooth[apex]:
        front = smooth[apex] - max(smooth[left], background)
        peak.quality = max(peak.quality, _CUT_OFF * front / math.sqrt(variance))
    peak.apex, peak.baseline = apex, min(background, valley)
    peak.start = _foot(smooth, apex, left, peak.baseline, width)
    peak.end = _foot(smooth, apex, right, peak.baseline, width)


@inner_kernel
def smoothed(trace: Floats, sigma: float, work: Workspace) -> float:
    """Fill `work.smooth`, spikes left out, and return the factor by which white noise falls."""
    n, smooth, sigma = len(trace), work.smooth, max(sigma, _LEAST_SIGMA)
    for i in (0, n - 1):
        smooth[i] = min(trace[i], _SPIKE * max(trace[max(i - 1, 0)], trace[min(i + 1, n - 1)]))
    for i in range(n - 2):
        smooth[i + 1] = min(trace[i + 1], _SPIKE * max(trace[i], trace[i + 2]))
    # Two passes of a first-order filter in each direction, so that width costs no time.
    keep = 1 + (2 - 2 * math.sqrt(1 + sigma * sigma)) / (sigma * sigma)
    for _ in range(2):
        _filter(smooth[:n], keep)
        _filter(smooth[:n][::-1], keep)
    return min(1 / math.sqrt(3.2 * sigma), 1.0)


@inner_kernel
def _filter(values: Floats, keep: float) -> None:
    level = values[0]
    for i in range(len(values)):
        values[i] = level = keep * level + (1 - keep) * values[i]


@inner_kernel
def _valley(smooth: Floats, apex: int, limit: int) -> int:
    """The lowest point towards `limit`, before the chromatogram rises above the apex."""
    i = lowest = apex
    while i != limit and smooth[i] <= smooth[apex]:
        if smooth[i] < smooth[lowest]:
            lowest = i
        i += 1 if limit > apex else -1
    return i if smooth[i] < smooth[lowest] else lowest


@inner_kernel
def _median(smooth: Floats, start: int, end: int, width: float, spare: Floats) -> float:
    """Of a few samples for each width; infinite where the run ends too soon to tell."""
    if end - start < width:
        return math.inf
    count = 0
    for i in range(start, end, max(int(width / 2), 1)):
        place = count
        while place and spare[place - 1] > smooth[i]:
            spare[place] = spare[place - 1]
            place -= 1
        spare[place] = smooth[i]
        count += 1
    return float(spare[(count - 1) // 2])


@inner_kernel
def _scatter(trace: Floats, smooth: Floats, apex: int, width: float) -> float:
    """The standard deviation of the samples, from second differences. Higher peaks are left out.

    Neighbouring samples share noise after interpolation or filtering, so every second one is used.
    """
    total, count, top = 0.0, 0, smooth[apex]
    # On the peak itself, the longer step would take its shape for noise.
    near, end = math.ceil(1.5 * width), max(len(trace) - 2, 2)
    front, back = min(max(apex - near + 1, 2), end), min(max(apex + near, 2), end)
    for first, last, lag in ((2, front, 2), (front, back, 1), (back, end, 2)):
        before, own, after = trace[first - lag :], trace[first:last], trace[first + lag :]
        level = smooth[first:]
        for i in range(len(own)):
            counts = level[i] <= top
            total += counts * min(abs(before[i] - 2 * own[i] + after[i]), 4 * top) ** 2
            count += counts
    return math.sqrt(total / (6 * max(count, 1)))  # 6 = 1 + 4 + 1


@inner_kernel
def _foot(smooth: Floats, apex: int, limit: int, baseline: float, width: float) -> int:
    """The sample between the apex and `limit` at which the peak ends."""
    height = smooth[apex] - baseline
    i = lowest = deepest = apex
    while i != limit and smooth[i] - baseline > _FOOT * height:
        i += 1 if limit > apex else -1
        if smooth[i] < smooth[deepest]:
            deepest = i
        elif _FALLING * smooth[i] > smooth[deepest] + _FOOT * height:
            return deepest  # A lower peak follows.
        if smooth[i] - baseline < _FALLING * (smooth[lowest] - baseline):
            lowest = i
        elif abs(i - lowest) > width and smooth[lowest] - baseline < _PLATEAU * height:
            return lowest
    return i
