"""The stages of MZmine's detector, from the scans of a run to its features.

1. Picking. The centroid picker takes the centroids, and computes them for profile data. The
   recursive-threshold picker, which is skipped on centroided data, splits each profile region until
   it is at most `max_mz_width` wide: by default twice the measured width at half height.
2. Thresholds. The m/z axis is cut into bins of `bin_width`, by default four tolerances. A point
   must exceed the noise and the `threshold_quantile` of its bin's chromatogram.
3. Linking. A peak ends at a dip that is deeper than `intensity_tolerance` plus the noise.
4. Filters. A peak must last `min_duration`, by default half a peak width and three points, and
   reach `min_signal_to_noise` times the threshold of its bin.
5. Deisotoping. The apexes of a pattern's peaks must lie within `rt_tolerance`.
"""

import numpy as np

import mscombo
from mscombo import Floats
from mscombo_modules.detection.mzmine import MzmineParameters
from mscombo_modules.detection.mzmine.deisotoping import deisotope
from mscombo_modules.detection.mzmine.linking import link_points
from mscombo_modules.detection.mzmine.recursive_threshold import pick_recursively
from mscombo_modules.kernels.binned_chromatograms import binned_chromatograms, mz_bins
from mscombo_modules.kernels.mass_traces import MzWindow
from mscombo_modules.kernels.trace_settings import TraceSettings, trace_settings
from mscombo_modules.kernels.trace_table import trace_table

_FEWEST_SCANS = 3
_UNIT_RESOLUTION = 3000.0
"""Below this resolving power, as in quadrupoles and ion traps, all peaks are equally wide."""


def find_features(run: mscombo.Run, parameters: MzmineParameters) -> mscombo.FeatureList:
    settings = trace_settings(run, parameters)
    picked = _pick(run, parameters, settings)
    window = settings.window
    half_bin = MzWindow(2 * window.absolute, 2 * window.relative)
    if parameters.bin_width:
        half_bin = MzWindow(parameters.bin_width / 2, 0.0)
    threshold = np.maximum(
        bin_thresholds(picked, half_bin, parameters.threshold_quantile), settings.noise
    )
    peaks = link_points(
        picked,
        picked.intensity > threshold,
        settings,
        parameters.intensity_tolerance,
        parameters.max_gap,
    )

    table = trace_table(picked, peaks)
    if parameters.min_duration is None:
        duration = table["rt_max"] - table["rt_min"]
        long_enough = (duration >= settings.peak_width / 2) & (table["scans"] >= _FEWEST_SCANS)
    else:
        long_enough = table["rt_max"] - table["rt_min"] >= parameters.min_duration
    floor = np.maximum.reduceat(threshold[peaks.point], peaks.offsets[:-1])
    table = table[long_enough & (table["height"] >= parameters.min_signal_to_noise * floor)]
    if parameters.deisotope:
        max_charge = min(parameters.max_charge, settings.resolved_charge)
        rt_tolerance = parameters.rt_tolerance or settings.peak_width / 2
        table = deisotope(table, window, rt_tolerance, max_charge)
    return mscombo.FeatureList(run.name, table)


def _pick(run: mscombo.Run, parameters: MzmineParameters, settings: TraceSettings) -> mscombo.Run:
    """The run with one point for each peak of a scan."""
    if run.centroided and parameters.picker == "recursive-threshold":
        raise mscombo.UnsuitableDataError(
            f"the recursive-threshold picker needs profile data, but {run.name} is centroided"
        )
    if run.centroided or parameters.picker == "centroid":
        return mscombo.centroid(run)
    if parameters.max_mz_width:
        return pick_recursively(run, settings.noise, parameters.max_mz_width, 0.0)
    # Two widths at half height hold nearly all of one peak, and not two that are resolved.
    resolution = run.resolution or mscombo.centroid(run).resolution
    if resolution is None:
        return pick_recursively(run, settings.noise, *(4 * part for part in settings.window))
    if resolution < _UNIT_RESOLUTION:
        return pick_recursively(run, settings.noise, 2 * run.traits.typical_mz / resolution, 0.0)
    return pick_recursively(run, settings.noise, 0.0, 2 / resolution)


def bin_thresholds(run: mscombo.Run, half_bin: MzWindow, quantile: float) -> Floats:
    """For each point, the quantile of its bin's chromatogram, in which empty scans count as 0."""
    bins = mz_bins(run, half_bin)
    chromatograms = binned_chromatograms(run, bins)
    start, end = chromatograms.offsets[:-1], chromatograms.offsets[1:]
    rank_from_top = len(run.rt) - int(quantile * (len(run.rt) - 1))
    levels = np.zeros(len(start), np.float32)
    for crowded in np.flatnonzero(end - start >= rank_from_top):
        intensity = run.intensity[chromatograms.point[start[crowded] : end[crowded]]]
        levels[crowded] = np.partition(intensity, -rank_from_top)[-rank_from_top]
    thresholds: Floats = levels[bins]
    return thresholds
