"""Measure a run's mass accuracy, peak width and noise on a sample of its clearest peaks.

The sample starts from strong centroids that the neighbouring scans repeat. Ions that are also
present in most distant scans are left out, because solvent ions are steadier in m/z than any
analyte and have no peak width. Up to 1,000 of the rest are measured; `peaks_measured` counts them.

mass_error.py gives the tolerance, which is at least 5 ppm and 2.5 steps of an m/z grid, and at most
0.5 Da. It is then checked: an ion is certainly present between two centroids that the window holds,
so the window is widened until it holds 95% of the weak centroids there. `centroids_held` is the
fraction that it reaches.
"""

import numpy as np

from mscombo.core.arrays import Floats, Ints
from mscombo.core.spectra.chromatograms import extract, find_seeds, sampled_points, sampled_scans
from mscombo.core.spectra.mass_error import WIDEST_TOLERANCE, fit_mass_error
from mscombo.core.spectra.mz_grid import Grid, grid_of_gaps, grid_of_values
from mscombo.core.spectra.peak_sample import PeakSample, sample_peaks
from mscombo.core.spectra.scans import Scans
from mscombo.core.spectra.traits import MeasuredTraits, is_high_resolution

_UNMEASURED_TOLERANCE_PPM = 20.0
_UNMEASURED_WIDTH_IN_SCANS = 5.0
_NARROWEST_SEARCH_PPM = 10.0
_WOBBLE_PPM = 2.0
"""Tuned: how far a lock mass moves a grid from scan to scan."""
_WIDENINGS = 3


def estimate_traits(run: Scans) -> MeasuredTraits:
    """Mass accuracy, peak width and noise of centroided scans.

    Without a chromatographic peak, the width is taken as five scans. The tolerance is then
    that in which the background ions stay, or 20 ppm if there are none either.
    """
    intervals = np.diff(run.rt)
    scan_interval = _median(intervals[intervals > 0], otherwise=1.0)
    points, seeds = sampled_points(run), find_seeds(run)
    noise = _noise(run.intensity[points[:: 1 + len(points) // 100_000]])
    typical_mz = _median(run.mz[seeds if len(seeds) else points], otherwise=500.0)
    traits = MeasuredTraits(
        mz_tolerance=typical_mz * _UNMEASURED_TOLERANCE_PPM * 1e-6,
        typical_mz=typical_mz,
        peak_width=scan_interval * _UNMEASURED_WIDTH_IN_SCANS,
        scan_interval=scan_interval,
        noise=noise,
        peaks_measured=0,
    )
    if not len(seeds):
        return traits
    grid = grid_of_values(run.mz[points[:: 1 + len(points) // 500_000]], typical_mz)
    near = np.sum(np.abs(run.mz[points] - typical_mz) < typical_mz / 4)
    crowding = (1 + near) / (typical_mz / 2) / len(sampled_scans(run))
    return _measured(run, seeds, grid, crowding, traits)


def _measured(
    run: Scans, seeds: Ints, grid: Grid, crowding: float, traits: MeasuredTraits
) -> MeasuredTraits:
    """The traits from the seeds' peaks, read in ever wider windows until those hold the errors."""
    typical_mz = traits.typical_mz
    search = _search_window(run, seeds, grid, typical_mz)
    for _ in range(_WIDENINGS):
        scale = np.maximum(run.mz[seeds] / typical_mz, 1) ** is_high_resolution(
            search / 2, typical_mz
        )
        peaks = sample_peaks(run, seeds, np.minimum(search * scale, WIDEST_TOLERANCE), traits.noise)
        if not len(peaks.point_mz):
            tolerance = max(traits.mz_tolerance, search / 2)
            return traits.model_copy(update={"mz_tolerance": tolerance, "mz_step": grid.step})
        grid = grid if grid.step else _moving_grid(peaks, typical_mz)
        error = fit_mass_error(peaks, grid, typical_mz, traits.noise, crowding)
        if search >= min(1.5 * error.tolerance, WIDEST_TOLERANCE):
            break
        search = 2.5 * error.tolerance
    return traits.model_copy(
        update={
            "mz_tolerance": error.tolerance,
            "mz_power": error.mz_power,
            "intensity_power": error.gain,
            "mz_step": grid.step,
            "peak_width": max(float(np.median(peaks.width)), traits.scan_interval),
            "peaks_measured": len(peaks.width),
            "centroids_held": error.held,
        }
    )


def _median(values: Floats, otherwise: float) -> float:
    return float(np.median(values)) if len(values) else otherwise


def _noise(intensity: Floats) -> float:
    """The commonest intensity: the noise where the file keeps it, else just above the threshold."""
    ordered = np.sort(intensity[intensity > 0])
    if not len(ordered):
        return 1.0
    tenth = len(ordered) // 10
    densest = np.argmin(ordered[tenth:] - ordered[: len(ordered) - tenth])
    return float(ordered[densest + tenth // 2])


def _search_window(run: Scans, seeds: Ints, grid: Grid, typical_mz: float) -> float:
    """A generous half-width: weak centroids scatter several times as much as the seeds do."""
    sample = seeds[:: 1 + len(seeds) // 2000]
    usual, large = np.quantile(
        np.abs(extract(run, sample, np.array([-1, 1])).mz_error), [0.5, 0.95]
    )
    window = max(20 * usual, 4 * large, 3.5 * grid.step, 1e-6 * _NARROWEST_SEARCH_PPM * typical_mz)
    return min(float(window), WIDEST_TOLERANCE)


def _moving_grid(peaks: PeakSample, typical_mz: float) -> Grid:
    """A grid that shows only in the jumps within peaks, since each scan has its own calibration."""
    return grid_of_gaps(np.abs(peaks.point_error), peaks.point_mz, typical_mz, _WOBBLE_PPM)
