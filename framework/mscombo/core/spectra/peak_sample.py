"""A sample of a run's clearest chromatographic peaks, with the background ions left out."""

import dataclasses

import numpy as np

from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.spectra.chromatograms import Chromatograms, extract
from mscombo.core.spectra.scans import Scans

# All tuned, on real QTOF, Orbitrap and quadrupole runs.
_REACH = 24
"""Scans read on each side of a seed. Wide peaks are read with a stride."""
_MOST_SEEDS = 1000
_BASE = 0.2
"""The share of its height below which a peak must fall on both sides."""
_FAR_STEPS = np.array([12, 18, 27, 40, 60, 90, 135, 200, 300, 450])
"""Scans from a seed at which a background ion is still there, and most peaks are not."""
_CLEAR_IN_NOISE = 8.0
_FEWEST_CLEAR = 10


@dataclasses.dataclass(frozen=True)
class PeakSample:
    """One value for each distinct peak, and one for each centroid of those peaks."""

    width: Floats
    """Full width at half maximum, in seconds."""
    point_mz: Floats
    point_intensity: Floats
    point_error: Floats
    """In Da, from the centroid at the top of its peak."""
    neighbours_error: Floats
    """The larger absolute error in the scans before and after; infinite at a peak's end."""


def sample_peaks(run: Scans, seeds: Ints, window: Floats, noise: float) -> PeakSample:
    """The peaks among the seeds, which come strongest first with the half-widths to read."""
    chosen = _transient(run, seeds, window)
    seeds, window = seeds[chosen], window[chosen]
    stride = 1
    while True:  # Read ever more sparsely until the peaks fit.
        traces = extract(run, seeds, stride * np.arange(-_REACH, _REACH + 1))
        rows, widths = _peak_widths(run, seeds, traces, window)
        reach = stride * _REACH * (run.rt[-1] - run.rt[0]) / len(run.rt)
        fits = len(widths) > len(seeds) / 100 and np.median(widths) < reach / 2
        if fits or stride * _REACH >= len(run.rt) / 2:
            break
        stride *= 2

    # Near the noise, flicker passes for a narrow peak.
    clear = max((run.intensity[seeds[rows]] > _CLEAR_IN_NOISE * noise).sum(), _FEWEST_CLEAR)
    rows, widths = rows[:clear], widths[:clear]
    intensity, mz = traces.within(window)[rows], run.mz[seeds[rows]]
    # Where a peak sinks into the noise or a background, the centroids are other ions'.
    background = np.quantile(intensity, 0.1, axis=1, keepdims=True)
    own = _joined_to_seed(intensity > np.maximum(3 * background, 2 * noise))
    if not own.any():
        own = _joined_to_seed(intensity > 0)
    point_mz = np.broadcast_to(mz[:, None], own.shape)[own]
    error = traces.mz_error[rows]
    distance = np.pad(
        np.where(own, np.abs(error), np.inf), ((0, 0), (1, 1)), constant_values=np.inf
    )
    distance[:, _REACH + 1] = 0.0
    beside = np.maximum(distance[:, :-2], distance[:, 2:])
    return PeakSample(widths, point_mz, intensity[own], error[own], beside[own])


def _transient(run: Scans, seeds: Ints, window: Floats) -> Ints:
    """The positions of the strongest seeds whose ion is gone in most of the distant scans."""
    chosen = np.empty(0, np.int64)
    steps = np.concatenate([-_FAR_STEPS, _FAR_STEPS])
    for first in range(0, len(seeds), 2 * _MOST_SEEDS):
        part = slice(first, first + 2 * _MOST_SEEDS)
        far = extract(run, seeds[part], steps)
        there = far.within(window[part]) > _BASE * run.intensity[seeds[part], None]
        looked = np.isfinite(far.mz_error).sum(axis=1)
        chosen = np.append(chosen, first + np.flatnonzero(there.sum(axis=1) <= looked / 2))
        if len(chosen) >= _MOST_SEEDS:
            break
    return chosen[:_MOST_SEEDS]


def _peak_widths(
    run: Scans, seeds: Ints, traces: Chromatograms, window: Floats
) -> tuple[Ints, Floats]:
    """The strongest seed and the FWHM of each peak that rises from a low baseline and returns."""
    raw = traces.within(window)
    # A missed scan is no valley.
    raw[:, 1:-1] = np.where(raw[:, 1:-1] > 0, raw[:, 1:-1], np.minimum(raw[:, :-2], raw[:, 2:]))
    rows = np.arange(len(raw))
    apex = raw.argmax(axis=1)
    # The highest point is biased upwards by noise, so its higher neighbour has a say.
    padded = np.pad(raw, ((0, 0), (1, 1)))
    height = (raw[rows, apex] + np.maximum(padded[rows, apex], padded[rows, apex + 2])) / 2
    column = np.arange(raw.shape[1])
    before, after = column < apex[:, None], column > apex[:, None]
    low = raw < height[:, None] / 2
    # Beyond the run's ends, nothing shows that a trace has come down.
    base = (raw < _BASE * height[:, None]) & (traces.scan > 0) & (traces.scan < len(run.rt) - 1)
    left = np.where(low & before, column, 0).max(axis=1)
    right = np.where(low & after, column, column[-1]).min(axis=1)
    is_peak = (base & before).any(axis=1) & (base & after).any(axis=1) & (right - left > 2)
    is_peak &= base.mean(axis=1) > 0.25  # Background ions flicker, but they do not stay away.

    # A wide peak is seeded more often than a narrow one: count each once.
    rows = rows[is_peak]
    apex_scan, mz = traces.scan[rows, apex[rows]], run.mz[seeds[rows]]
    order = np.lexsort((mz, apex_scan))
    new = (np.diff(apex_scan[order], prepend=-1) > 0) | (
        np.diff(mz[order], prepend=0) > window[rows[order]]
    )
    rows = np.sort(np.minimum.reduceat(rows[order], np.flatnonzero(new)))

    def half_height_time(outside: Ints, inside: Ints) -> Floats:
        below, above = raw[rows, outside], raw[rows, inside]
        start, end = run.rt[traces.scan[rows, outside]], run.rt[traces.scan[rows, inside]]
        time: Floats = start + (end - start) * (height[rows] / 2 - below) / (above - below)
        return time

    left, right = left[rows], right[rows]
    return rows, half_height_time(right, right - 1) - half_height_time(left, left + 1)


def _joined_to_seed(present: Bools) -> Bools:
    """The cells that reach the middle column without a gap, that column left out."""
    left = np.logical_and.accumulate(present[:, _REACH - 1 :: -1], axis=1)[:, ::-1]
    right = np.logical_and.accumulate(present[:, _REACH + 1 :], axis=1)
    return np.hstack([left, np.zeros((len(present), 1), bool), right])
