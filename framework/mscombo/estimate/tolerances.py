"""How far apart the features of one ion lie in different runs, measured from the lists alone."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from mscombo.arrays import Floats
from mscombo.estimate.partners import Differences, measure_differences
from mscombo.model.feature_list import FeatureList

_MOST_PAIRS = 8
_COARSEST_HIGH_RESOLUTION_PPM = 250.0  # Between an old time-of-flight and a quadrupole.
_DRIFT_IN_TOLERANCES = 4
_UNINFORMED_PPM = 20.0
_UNINFORMED_SECONDS = 30.0


@dataclasses.dataclass(frozen=True)
class Tolerances:
    """Half-widths that hold nearly all differences between partners in two runs."""

    mz_tolerance: float
    """In Da, at `typical_mz`."""
    typical_mz: float
    """Median m/z of the features."""
    high_resolution: bool
    """True where errors scale with m/z (use ppm), False where they are constant (use Da)."""
    rt_drift: float
    """In seconds, before drift is corrected."""
    rt_tolerance: float
    """In seconds, after drift is corrected."""

    @property
    def mz_tolerance_ppm(self) -> float:
        """`mz_tolerance` relative to `typical_mz`."""
        return 1e6 * self.mz_tolerance / self.typical_mz

    def mz_window(self, mz: Floats) -> Floats:
        """The half-width in Da at each of these m/z."""
        scale = mz / self.typical_mz if self.high_resolution else np.ones(len(mz))
        return self.mz_tolerance * scale


def estimate_tolerances(lists: Sequence[FeatureList]) -> Tolerances:
    """The windows in which an aligner should look for a feature's partners.

    They are measured on up to eight pairs of lists, whatever their order. Where the lists are
    too short or share nothing, the windows follow from the runs' `traits`; without those they
    are 20 ppm, 120 s before drift correction and 30 s after it.
    """
    filled = sorted((each for each in lists if len(each)), key=lambda each: (each.run, len(each)))
    typical_mz = float(np.median([np.median(each.mz) for each in filled])) if filled else 500.0
    measured = [
        differences
        for first, second in _sampled_pairs(len(filled))
        if (differences := measure_differences(filled[first], filled[second]))
    ]
    if measured:
        mz_tolerance, _, rt_tolerance = np.quantile(measured, 0.75, axis=0).tolist()
        rt_drift = max(each.rt_drift for each in measured)
    else:
        mz_tolerance, rt_drift, rt_tolerance = _assumed(filled, typical_mz)
    high_resolution = 1e6 * mz_tolerance <= _COARSEST_HIGH_RESOLUTION_PPM * typical_mz
    return Tolerances(mz_tolerance, typical_mz, high_resolution, rt_drift, rt_tolerance)


def _sampled_pairs(count: int) -> list[tuple[int, int]]:
    """Pairs from all over the study: far apart for the drift, and neighbours, which are alike."""
    if count < 2:
        return []
    starts = np.linspace(0, count, _MOST_PAIRS, endpoint=False).astype(int).tolist()
    steps = (count - 1, count // 2, 1, count // 2) * (_MOST_PAIRS // 4)
    ends = [(start + step) % count for start, step in zip(starts, steps, strict=True)]
    return sorted({(min(pair), max(pair)) for pair in zip(starts, ends, strict=True)})


def _assumed(lists: Sequence[FeatureList], typical_mz: float) -> Differences:
    mz_tolerance, rt_tolerance = 1e-6 * _UNINFORMED_PPM * typical_mz, _UNINFORMED_SECONDS
    if traits := [each.traits for each in lists if each.traits]:
        mz_tolerance = max(each.mz_tolerance for each in traits)
        rt_tolerance = 2 * max(each.peak_width for each in traits)
    return Differences(mz_tolerance, _DRIFT_IN_TOLERANCES * rt_tolerance, rt_tolerance)
