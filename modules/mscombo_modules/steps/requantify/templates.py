"""Each row's isotope pattern and peak shape, measured in the runs where it was detected.

Low-intensity rows use the averagine pattern as a prior. A row without a charge has one trace.
"""

from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.averagine import AVERAGINE_SPACING, averagine
from mscombo_modules.kernels.centroid_index import Centroids, read_trace
from mscombo_modules.kernels.lean import lean_kernel
from mscombo_modules.steps.requantify.calibration import row_medians

ISOTOPES = 6
"""Derived: these hold nine tenths of averagine's signal up to 4,500 Da."""
_ISOTOPE_EXCESS = 1.6
"""Physical: hydrocarbons exceed averagine's ratios by this; more is another ion's signal."""
_FAINTEST_ISOTOPE = 0.03
"""Tuned: the share of the highest isotope below which one is not used."""
_WIDTHS_IN_BOUNDS, _WIDEST = 3, 10
"""Tuned: peak widths between a detector's bounds, and the widest peak in typical widths."""
_REACH_IN_WIDTHS = 4
"""Tuned: how far on each side of a feature the raw data are read."""
_SMOOTHINGS_PER_WIDTH = 4
"""Tuned: the triangular filter reaches a quarter of a peak width to each side."""
_CLIMB = 2
"""Tuned: how far, in reaches of that filter, the apex may lie from the detector's."""
_NEXT_PEAK = 1.15
"""Tuned: a rise by this factor, before half height, is another peak."""
_ABOVE_BASE = 1.5
"""Tuned: half height must be this many times the base. A ripple on a background has no width."""
_CLEAR = 3.0
"""Tuned: noise levels above which a peak's half height is not hidden by the noise."""
_TELLING = 2
"""Tuned: noise levels from which an isotope's own m/z and height count over the expected ones."""
_PRIOR_FEATURES = 0.5
"""Tuned: the weight, in features, of the study's typical peak shape in that of a row."""


class Ions(NamedTuple):
    """A line per row, or per cell of one run. `mz` and `share` have a column per isotope."""

    mz: Floats
    share: Floats
    """Of the ion's signal; 0 for an isotope that is not used."""
    rt: Floats

    def take(self, which: Ints) -> "Ions":
        return Ions(*(column[which] for column in self))


class Survey(NamedTuple):
    """A line per detected feature. NaN stands for what the signal was too weak to show."""

    apex: Floats
    rise: Floats
    fall: Floats
    height: Floats
    """Mean of each isotope over the top of the peak; an absent centroid counts as 0."""
    mz_error: Floats


def expected_ions(mz: Floats, rt: Floats, charge: Ints) -> Ions:
    """Averagine's isotopes, or a single trace where the charge is unknown."""
    share = averagine(mz * charge, ISOTOPES)
    share = np.where(share >= _FAINTEST_ISOTOPE * share.max(axis=1, keepdims=True), share, 0.0)
    steps = np.arange(ISOTOPES) * AVERAGINE_SPACING / np.maximum(charge, 1)[:, None]
    return Ions(mz[:, None] + steps, share, rt)


def rough_widths(duration: Floats, peak_width: float) -> Floats:
    """Widths at half height from the time between a detector's bounds, and at least typical."""
    return np.clip(duration / _WIDTHS_IN_BOUNDS, peak_width, _WIDEST * peak_width)


def survey_features(
    run: mscombo.Run, centroids: Centroids, cells: Ions, half_width: Floats, duration: Floats
) -> Survey:
    """Measure the peak at each cell in the raw data, so that any detector's features will do."""
    traits = run.traits
    width = rough_widths(duration, traits.peak_width)
    reach = _REACH_IN_WIDTHS * width
    first, end = np.searchsorted(run.rt, [cells.rt - reach, cells.rt + reach])
    size, longest = len(first), int((end - first).max(initial=0))
    nearest = np.rint(np.interp(cells.rt, run.rt, np.arange(len(run.rt)))).astype(np.int64)
    unknown = np.full((2, size), np.nan)
    survey = Survey(cells.rt.copy(), *unknown, *np.zeros((2, size, ISOTOPES)))
    smoothing = np.maximum(1, np.rint(width / traits.scan_interval / _SMOOTHINGS_PER_WIDTH)).astype(
        np.int64
    )
    scratch = np.empty((ISOTOPES, longest), np.int64), np.empty(longest), np.empty(longest)
    scans = np.stack([first, nearest, end, smoothing], axis=1)
    _survey(centroids, run.rt, cells, half_width, scans, *scratch, survey)
    faint = survey.height.max(axis=1, initial=0) < _CLEAR * traits.noise
    survey.rise[faint] = survey.fall[faint] = np.nan
    return survey


def learn_sides(row: Ints, n_rows: int, survey: Survey, peak_width: float) -> Floats:
    """Rows × (rise, fall): the study's typical ones, moved towards those of the row's features."""
    sides = np.log(np.stack([survey.rise, survey.fall], axis=1))
    clear = np.isfinite(sides).all(axis=1)
    typical = np.median(sides[clear], axis=0) if clear.any() else np.log([peak_width / 2] * 2)
    count = np.bincount(row[clear], minlength=n_rows)[:, None]
    own = np.nan_to_num(row_medians(row[clear], sides[clear], n_rows) - typical)
    learnt: Floats = np.exp(typical + own * count / (count + _PRIOR_FEATURES))
    return learnt


def learn_ions(expected: Ions, row: Ints, survey: Survey, noise: float) -> Ions:
    """Update each row's expected isotopes with its measured features, as far as they are clear."""
    n_rows = len(expected.rt)
    height = row_sums(row, survey.height, n_rows)
    moment = row_sums(row, survey.height * survey.mz_error, n_rows)
    mz = expected.mz + moment / (height + _TELLING * noise)

    # An isotope's ratio to the highest is measurable only if it is expected well above the noise.
    top = expected.share.argmax(axis=1)[row]
    due = (expected.share / expected.share.max(axis=1, keepdims=True))[row]
    due *= survey.height[np.arange(len(row)), top][:, None]
    excess = np.where(due > _TELLING * noise, survey.height / np.maximum(due, noise), np.nan)
    excess = np.nan_to_num(row_medians(row, excess, n_rows), nan=1.0)
    share = expected.share * np.minimum(excess, _ISOTOPE_EXCESS)
    return Ions(mz, share / share.sum(axis=1, keepdims=True), expected.rt)


def row_sums(row: Ints, values: Floats, n_rows: int) -> Floats:
    return np.stack([np.bincount(row, column, n_rows) for column in values.T], axis=1)


@lean_kernel
def _survey(
    centroids: Centroids,
    rt: Floats,
    cells: Ions,
    half_width: Floats,
    scans: Ints,
    points: Ints,
    trace: Floats,
    smooth: Floats,
    out: Survey,
) -> None:
    """`scans` holds each cell's first, nearest and end scan, and how many scans to smooth over."""
    for cell in range(len(scans)):
        first, n = scans[cell, 0], scans[cell, 2] - scans[cell, 0]
        apex, smoothing = scans[cell, 1] - first, scans[cell, 3]
        if not 0 <= apex < n:
            continue
        for i in range(n):
            trace[i] = 0.0
        for k in range(ISOTOPES):
            if cells.share[cell, k] > 0:
                read_trace(centroids, cells.mz[cell, k], half_width[cell], first, n, points[k])
                for i in range(n):
                    if points[k, i] >= 0:
                        trace[i] += cells.share[cell, k] * centroids.intensity[points[k, i]]
        for i in range(n):
            total = 0.0
            for j in range(max(i - smoothing, 0), min(i + smoothing + 1, n)):
                total += trace[j] * (1 if j == i else 1 - abs(j - i) / (smoothing + 0.5))
            smooth[i] = total
        start, farthest = apex, _CLIMB * smoothing
        while apex + 1 < n and smooth[apex + 1] > smooth[apex] and apex - start < farthest:
            apex += 1
        while apex > 0 and smooth[apex - 1] > smooth[apex] and start - apex < farthest:
            apex -= 1
        if smooth[apex] == 0:
            continue
        time = rt[first + apex]
        if 0 < apex < n - 1 and smooth[apex - 1] < smooth[apex] > smooth[apex + 1]:
            before, after = smooth[apex] - smooth[apex - 1], smooth[apex] - smooth[apex + 1]
            span = rt[first + apex + 1] - rt[first + apex - 1]
            time += span / 4 * (before - after) / (before + after)  # The parabola's vertex.
        out.apex[cell] = time
        base = smooth[apex]
        for i in range(smoothing, n - smoothing):
            base = min(base, smooth[i])
        for step in range(-1, 2, 2):
            i, half = apex, (smooth[apex] + base) / 2
            lowest = smooth[apex]
            while 0 <= i + step < n and half < smooth[i + step] < _NEXT_PEAK * lowest:
                i += step
                lowest = min(lowest, smooth[i])
            if 0 <= i + step < n and smooth[i + step] <= half < smooth[i]:
                part = (smooth[i] - half) / (smooth[i] - smooth[i + step])
                side = abs(rt[first + i] + part * (rt[first + i + step] - rt[first + i]) - time)
                if side > 0 and base < half / _ABOVE_BASE:
                    (out.rise if step < 0 else out.fall)[cell] = side
        low, high = max(apex - smoothing, 0), min(apex + smoothing + 1, n)
        for k in range(ISOTOPES):
            total = error = 0.0
            for i in range(low, high):
                point = points[k, i]
                if cells.share[cell, k] > 0 and point >= 0:
                    total += centroids.intensity[point]
                    error += centroids.intensity[point] * (centroids.mz[point] - cells.mz[cell, k])
            if total > 0:
                out.height[cell, k] = total / (high - low)
                out.mz_error[cell, k] = error / total
