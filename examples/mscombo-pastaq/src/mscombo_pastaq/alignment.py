"""Warp2D and MetaMatch on any detector's features."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pastaq

import mscombo
from mscombo_pastaq import AlignerParameters

_POINTS_PER_SEGMENT = 50  # Half of PASTAQ's own, as the work grows steeply with it.
_PEAKS_PER_SEGMENT = 100
_MARGIN = 0.2
_SIGMAS_IN_TOLERANCE = 1.5


def align_lists(
    lists: Sequence[mscombo.FeatureList], parameters: AlignerParameters
) -> mscombo.FeatureMatrix:
    """Features enter as single peaks, since PASTAQ makes its own features only from raw data."""
    measured = mscombo.estimate_tolerances(lists)
    peaks = [_as_peaks(features, parameters, measured) for features in lists]
    reference = max(peaks, key=len)
    warped = [each if each is reference else _warp(each, reference, parameters) for each in peaks]
    clusters = pastaq.find_peak_clusters(
        [0] * len(lists), warped, 0.0, n_sig_mz=_SIGMAS_IN_TOLERANCE, n_sig_rt=_SIGMAS_IN_TOLERANCE
    )
    labels = [np.full(len(features), -1) for features in lists]
    for label, cluster in enumerate(clusters):
        for member in cluster.peak_ids:
            labels[member.file_id][member.peak_id] = label
    return mscombo.link_features(lists, labels, [_aligned_times(each) for each in warped])


def _as_peaks(
    features: mscombo.FeatureList, parameters: AlignerParameters, measured: mscombo.Tolerances
) -> list[Any]:
    ppm = parameters.mz_tolerance_ppm
    mz_window = features.mz * ppm * 1e-6 if ppm else measured.mz_window(features.mz)
    rt_window = parameters.rt_tolerance or measured.rt_tolerance
    peaks = pastaq.make_peaks(
        features.mz.tolist(),
        features.rt.tolist(),
        features.intensity.tolist(),
        (mz_window / _SIGMAS_IN_TOLERANCE).tolist(),
        rt_window / _SIGMAS_IN_TOLERANCE,
    )
    return list(peaks)


def _warp(peaks: list[Any], reference: list[Any], parameters: AlignerParameters) -> list[Any]:
    if min(len(peaks), len(reference)) < parameters.segments:
        return peaks  # Too few to place the segments, and PASTAQ may then lose peaks.
    time_map = pastaq.calculate_time_map(
        reference,
        peaks,
        max(1, parameters.slack * _POINTS_PER_SEGMENT // 100),
        _POINTS_PER_SEGMENT,
        _POINTS_PER_SEGMENT * parameters.segments,
        _MARGIN,
        _PEAKS_PER_SEGMENT,
    )
    return sorted(pastaq.warp_peaks(peaks, time_map), key=lambda peak: peak.id)


def _aligned_times(peaks: list[Any]) -> mscombo.Floats:
    return np.array([peak.fitted_rt + peak.rt_delta for peak in peaks])
