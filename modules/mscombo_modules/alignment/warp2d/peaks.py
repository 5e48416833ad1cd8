"""Features as two-dimensional Gaussian peaks, and how much those overlap.

A peak's σ in time comes from its `fwhm` or its bounds. Without those, and always in m/z, it is a
third of the tolerance.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mscombo import FeatureList, Floats, Ints, Tolerances
from mscombo_modules.kernels.window_search import Points, candidate_pairs

_SIGMAS_IN_FWHM = 2.355
_SIGMAS_IN_BOUNDS = 6.0
_SIGMAS_IN_TOLERANCE = 3.0


class Peaks(NamedTuple):
    mz: Floats
    rt: Floats
    charge: Ints
    height: Floats
    mz_sigma: Floats
    rt_sigma: Floats


class Overlaps(NamedTuple):
    """Pairs of peaks. Each overlaps by `volume · exp(−gap² / (2 · variance))`."""

    rt: Floats
    """Of the first peak."""
    gap: Floats
    variance: Floats
    volume: Floats

    def total(self) -> float:
        return float(np.sum(self.volume * np.exp(-(self.gap**2) / (2 * self.variance))))


def heights(lists: Sequence[FeatureList]) -> list[Floats]:
    """The features' heights if all of them have one, and else their intensities."""
    tables = [each.features for each in lists]
    known = all("height" in table and table["height"].notna().all() for table in tables)
    return [table["height" if known else "intensity"].to_numpy() for table in tables]


def tallest_peaks(
    features: FeatureList, height: Floats, windows: Tolerances, segments: int, count: int
) -> Peaks:
    """The `count` tallest features of each of the equal segments of the run."""
    segment = np.searchsorted(
        np.linspace(features.rt.min(), features.rt.max(), segments + 1)[1:-1], features.rt
    )
    order = np.lexsort((-height, segment))
    rank = np.arange(len(order)) - np.searchsorted(segment[order], segment[order])
    chosen = np.sort(order[rank < count])
    mz = features.mz[chosen]
    return Peaks(
        mz,
        features.rt[chosen],
        features.charge[chosen],
        np.maximum(height[chosen] / height.max(), 0) if height.max() > 0 else np.ones(len(mz)),
        windows.mz_window(mz) / _SIGMAS_IN_TOLERANCE,
        _rt_sigma(features, windows)[chosen],
    )


def overlaps(first: Peaks, second: Peaks, rt_window: float) -> Overlaps:
    """The pairs that can overlap if their times move by up to `rt_window`.

    Each axis contributes σa·σb / sqrt(σa² + σb²) · exp(−Δ² / (2(σa² + σb²))).
    """
    reach = _SIGMAS_IN_TOLERANCE * np.sqrt(2) * first.mz_sigma
    i, j = candidate_pairs(Points(*first[:3]), Points(*second[:3]), reach, rt_window)
    mz_variance = first.mz_sigma[i] ** 2 + second.mz_sigma[j] ** 2
    rt_variance = first.rt_sigma[i] ** 2 + second.rt_sigma[j] ** 2
    own, other = (each.height * each.mz_sigma * each.rt_sigma for each in (first, second))
    in_mz = np.exp(-((first.mz[i] - second.mz[j]) ** 2) / (2 * mz_variance))
    volume = own[i] * other[j] * in_mz / np.sqrt(mz_variance * rt_variance)
    return Overlaps(first.rt[i], second.rt[j] - first.rt[i], rt_variance, volume)


def _rt_sigma(features: FeatureList, windows: Tolerances) -> Floats:
    """From a feature's width or bounds, and failing those from the scatter of partners."""
    table = features.features
    sigma = np.full(len(table), windows.rt_tolerance / _SIGMAS_IN_TOLERANCE)
    if "rt_min" in table and "rt_max" in table:
        length = (table["rt_max"] - table["rt_min"]).to_numpy()
        sigma = np.where(length > 0, length / _SIGMAS_IN_BOUNDS, sigma)
    if "fwhm" in table:
        fwhm = table["fwhm"].to_numpy()
        sigma = np.where(fwhm > 0, fwhm / _SIGMAS_IN_FWHM, sigma)
    return sigma
