"""Measure a run's mass accuracy, peak width and noise on a sample of its strongest ions."""

import numpy as np

from mscombo.arrays import Bools, Floats, Ints
from mscombo.estimate.chromatograms import Chromatograms, extract, find_seeds, sampled_scans
from mscombo.model.run import Run
from mscombo.model.traits import RunTraits

_REACH = 24
"""Scans read on each side of a seed. Wide peaks are read with a stride."""
_FINEST_TOLERANCE_PPM = 5.0
"""However precise most centroids are, neighbours and space charge shift some by a few ppm."""
_WIDEST_TOLERANCE = 0.5
_UNMEASURED_TOLERANCE_PPM = 20.0
_UNMEASURED_WIDTH_IN_SCANS = 5.0
_SIGMA_PER_MEDIAN = 1.4826


def estimate_traits(run: Run) -> RunTraits:
    """Mass accuracy, peak width and noise of a run. `run.traits` keeps the result.

    A run with several channels is measured on the one with most points, and profile data on its
    centroids. Where no ion can be followed over three scans, the tolerance is taken as 20 ppm
    and the peak width as five scans.
    """
    run = max(run.split_channels(), key=lambda channel: len(channel.mz))
    if not run.centroided:
        from mscombo.estimate.centroiding import centroid

        run = centroid(run)

    intervals = np.diff(run.rt)
    scan_interval = _median(intervals[intervals > 0], otherwise=1.0)
    noise = _noise(_sample(run, run.intensity))
    seeds = find_seeds(run)
    typical_mz = _median(run.mz[seeds], otherwise=_median(_sample(run, run.mz), otherwise=500.0))
    tolerance = typical_mz * _UNMEASURED_TOLERANCE_PPM * 1e-6
    width = scan_interval * _UNMEASURED_WIDTH_IN_SCANS
    if len(seeds):
        window = _search_window(run, seeds, typical_mz)
        traces, widths = _read_whole_peaks(run, seeds, window)
        tolerance = _mz_tolerance(run, traces, window, typical_mz, noise)
        width = _median(widths, otherwise=width)
    return RunTraits(
        mz_tolerance=tolerance,
        typical_mz=typical_mz,
        peak_width=max(width, scan_interval),
        scan_interval=scan_interval,
        noise=noise,
    )


def _median(values: Floats, otherwise: float) -> float:
    return float(np.median(values)) if len(values) else otherwise


def _sample(run: Run, values: Floats) -> Floats:
    parts = [values[run.offsets[scan] : run.offsets[scan + 1]] for scan in sampled_scans(run)]
    sample = np.concatenate([values[:0], *parts])
    return sample[:: 1 + len(sample) // 100_000]


def _noise(intensity: Floats) -> float:
    """The commonest intensity: the noise where the file keeps it, else just above the threshold."""
    ordered = np.sort(intensity[intensity > 0])
    if not len(ordered):
        return 1.0
    tenth = len(ordered) // 10
    densest = np.argmin(ordered[tenth:] - ordered[: len(ordered) - tenth])
    return float(ordered[densest + tenth // 2])


def mz_step(run: Run) -> float:
    """The grid that m/z values were rounded to, or about zero."""
    mz = _sample(run, run.mz)
    for step in (1.0, 0.5, 0.25, 0.2, 0.125, 0.1, 0.05, 0.02, 0.01, 0.005, 0.001):
        off_grid = np.abs(mz / step - np.round(mz / step))
        if len(np.unique(mz[:1000])) >= 20 and np.mean(off_grid < 0.05) > 0.99:
            return step
    return 0.0


def _search_window(run: Run, seeds: Ints, typical_mz: float) -> float:
    """A generous half-width: weak centroids scatter several times as much as the seeds do."""
    jitter = np.median(np.abs(extract(run, seeds, np.array([-1, 1])).mz_error))
    window = max(20 * float(jitter), 3.5 * mz_step(run), 10e-6 * typical_mz)
    return min(window, _WIDEST_TOLERANCE)


def _read_whole_peaks(run: Run, seeds: Ints, window: float) -> tuple[Chromatograms, Floats]:
    """The seeds' chromatograms and peak widths, read ever more sparsely until the peaks fit."""
    stride = 1
    while True:
        traces = extract(run, seeds, stride * np.arange(-_REACH, _REACH + 1))
        widths = _peak_widths(run, seeds, traces, window)
        reach = stride * _REACH * (run.rt[-1] - run.rt[0]) / len(run.rt)
        fits = len(widths) > len(seeds) / 100 and np.median(widths) < reach / 2
        if fits or stride * _REACH >= len(run.rt) / 2:
            return traces, widths
        stride *= 2


def _peak_widths(run: Run, seeds: Ints, traces: Chromatograms, window: float) -> Floats:
    """The FWHM of each distinct peak that rises from a low baseline and returns to it."""
    raw = np.where(np.abs(traces.mz_error) <= window, traces.intensity, 0.0)
    # A missed scan is no valley.
    raw[:, 1:-1] = np.where(raw[:, 1:-1] > 0, raw[:, 1:-1], np.minimum(raw[:, :-2], raw[:, 2:]))
    rows = np.arange(len(raw))
    apex = raw.argmax(axis=1)
    # The highest point is biased upwards by noise, so its higher neighbour has a say.
    padded = np.pad(raw, ((0, 0), (1, 1)))
    height = (raw[rows, apex] + np.maximum(padded[rows, apex], padded[rows, apex + 2])) / 2
    column = np.arange(raw.shape[1])
    before, after = column < apex[:, None], column > apex[:, None]
    low, base = raw < height[:, None] / 2, raw < height[:, None] / 5
    left = np.where(low & before, column, 0).max(axis=1)
    right = np.where(low & after, column, column[-1]).min(axis=1)
    is_peak = (base & before).any(axis=1) & (base & after).any(axis=1) & (right - left > 2)
    is_peak &= base.mean(axis=1) > 0.25  # Background ions flicker, but they do not stay away.

    # A wide peak is seeded more often than a narrow one: count each once.
    identity = np.stack([traces.scan[rows, apex], np.round(run.mz[seeds] / window / 4)], axis=1)
    rows = rows[is_peak][np.unique(identity[is_peak], axis=0, return_index=True)[1]]

    def half_height_time(outside: Ints, inside: Ints) -> Floats:
        below, above = raw[rows, outside], raw[rows, inside]
        start, end = run.rt[traces.scan[rows, outside]], run.rt[traces.scan[rows, inside]]
        time: Floats = start + (end - start) * (height[rows] / 2 - below) / (above - below)
        return time

    left, right = left[rows], right[rows]
    return half_height_time(right, right - 1) - half_height_time(left, left + 1)


def _joined_to_seed(present: Bools) -> Bools:
    """The cells that reach the middle column without a gap, that column left out."""
    left = np.logical_and.accumulate(present[:, _REACH - 1 :: -1], axis=1)[:, ::-1]
    right = np.logical_and.accumulate(present[:, _REACH + 1 :], axis=1)
    return np.hstack([left, np.zeros((len(present), 1), bool), right])


def _mz_tolerance(
    run: Run, traces: Chromatograms, window: float, typical_mz: float, noise: float
) -> float:
    """Three and a half standard deviations of the weakest centroids, those on the flanks.

    Most ions of a run are as weak as the flanks of the strong ones.
    """
    present = np.abs(traces.mz_error) <= window
    # Where a peak sinks into the noise or a background, the centroids are other ions'.
    background = np.quantile(np.where(present, traces.intensity, 0.0), 0.1, axis=1, keepdims=True)
    joined = _joined_to_seed(present & (traces.intensity > np.maximum(3 * background, 2 * noise)))
    if not joined.any():
        joined = _joined_to_seed(present)
    errors, intensity = np.abs(traces.mz_error[joined]), traces.intensity[joined]
    if len(errors):
        errors = errors[intensity <= np.quantile(intensity, max(0.1, min(1.0, 50 / len(errors))))]
    scatter = 3.5 * _SIGMA_PER_MEDIAN * _median(errors, otherwise=0.0)
    finest = max(2.5 * mz_step(run), _FINEST_TOLERANCE_PPM * 1e-6 * typical_mz)
    return min(max(scatter, finest), _WIDEST_TOLERANCE)
