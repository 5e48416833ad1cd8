"""Telling profiles from centroids by the data, since the flag in a file is often wrong."""

import itertools
from collections.abc import Sequence

import numpy as np

import mscombo

_SCANS, _SLICES, _SLICE_POINTS = 30, 10, 20
_FEWEST_TO_OVERRULE = 10
# Profiles are sampled more finely than this, while isotopes up to charge 3 lie further apart.
# Only time-of-flight spectra of high masses take longer steps.
_WIDEST_STEP, _WIDEST_RELATIVE_STEP = 0.3, 1.5e-4


def holds_profiles(
    scans: Sequence[tuple[mscombo.Floats, mscombo.Floats]], centroid_flag: bool | None
) -> bool:
    """Look at maxima all over the run. Only a clear verdict overrules the flag."""
    verdicts = [
        _is_sampled_peak(mz, intensity, apex)
        for mz, intensity in scans[:: max(len(scans) // _SCANS, 1)]
        for apex in _maxima(intensity)
    ]
    if centroid_flag is not None and len(verdicts) < _FEWEST_TO_OVERRULE:
        return not centroid_flag
    needed = {True: 0.8, None: 0.5, False: 0.2}[centroid_flag]
    return sum(verdicts) > needed * len(verdicts)


def _maxima(intensity: mscombo.Floats) -> list[int]:
    """The highest point in each slice of a scan, so that one envelope cannot decide alone."""
    slices = min(max(len(intensity) // _SLICE_POINTS, 1), _SLICES)
    edges = np.linspace(1, len(intensity) - 1, slices + 1).astype(int).tolist()
    tops = [a + int(intensity[a:b].argmax()) for a, b in itertools.pairwise(edges) if b > a]
    return [top for top in tops if 0 < intensity[top] >= intensity[top - 1 : top + 2].max()]


def _is_sampled_peak(mz: mscombo.Floats, intensity: mscombo.Floats, apex: int) -> bool:
    """A profile's apex has a close, evenly spaced neighbour with a signal on each side."""
    near, far = sorted((mz[apex] - mz[apex - 1], mz[apex + 1] - mz[apex]))
    low, high = sorted((intensity[apex - 1], intensity[apex + 1]))
    close = far <= min(max(_WIDEST_STEP, _WIDEST_RELATIVE_STEP * mz[apex]), 1.5 * near)
    return bool(close and low > 0 and high > 0.1 * intensity[apex])
