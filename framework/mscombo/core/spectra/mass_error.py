"""How far the centroids of a peak scatter in m/z, by their m/z and their intensity.

    sigma(mz, intensity) = sigma0 * (mz / typical_mz) ** mz_power * (weak / intensity) ** gain

`weak` is `WEAK_IN_NOISE` noise levels, and the tolerance is `sigma0` times 2.5 in crowded
spectra and 4 in sparse ones.
"""

from typing import NamedTuple

import numpy as np

from mscombo.core.arrays import Floats
from mscombo.core.spectra.mz_grid import Grid
from mscombo.core.spectra.peak_sample import PeakSample
from mscombo.core.spectra.traits import WEAK_IN_NOISE, is_high_resolution

_FEWEST_SIGMAS, _MOST_SIGMAS = 2.5, 4.0
WIDEST_TOLERANCE = 0.5
"""Physical: in Da, half the spacing of a singly charged ion's isotopes."""
_FINEST_PPM = 5.0
"""Tuned: however precise most centroids are, neighbours and space charge shift some this far."""
_STEPS_PER_TOLERANCE = 2.5
"""Derived: on a grid, a window must take in two points on each side."""
_HELD_SHARE = 0.95
"""Tuned: with fewer of a peak's weak centroids inside the window, its trace falls apart."""
_MEAN_PER_SIGMA = 0.7979
"""Derived: the mean absolute value of a normal deviate."""
_OUTLIER = 4.0
"""Tuned: in sigmas. A larger error is that of another ion."""
_FEWEST_CHECKED = 40
_PRIOR_POINTS = 10.0
"""Tuned: the weight of the usual exponents, in centroids a factor of e from the typical ones."""
_USUAL_GAIN, _MOST_GAIN = 0.25, 0.5
"""Physical: counting alone gives a half, and a constant error none."""
_MZ_SPAN = 4.0
"""The factor around the typical m/z within which no window falls under `_FINEST_PPM`."""


class MassError(NamedTuple):
    tolerance: float
    mz_power: float
    gain: float
    held: float | None
    """The share of the weak centroids that lie within the window."""


def fit_mass_error(
    peaks: PeakSample, grid: Grid, typical_mz: float, noise: float, crowding: float
) -> MassError:
    """Fit the model to a sample of peaks, and widen it until their traces hold together.

    `crowding` is the number of centroids in one Da of a scan.
    """
    relative_mz = peaks.point_mz / typical_mz
    strength = np.maximum(peaks.point_intensity / (WEAK_IN_NOISE * noise), 1.0)
    distance = np.abs(peaks.point_error)
    # Two centroids on one point of a grid still differ, by a third of a step on average.
    size = np.maximum(distance, grid.step * relative_mz**grid.power / 3)
    finest = max(1e-6 * _FINEST_PPM * typical_mz, _STEPS_PER_TOLERANCE * grid.step)
    usual_tolerance = max(_FEWEST_SIGMAS * np.median(size) / _MEAN_PER_SIGMA, finest)
    scales = is_high_resolution(usual_tolerance, typical_mz)
    usual_power = grid.power if grid.step else float(scales)
    terms = np.stack([np.ones(len(size)), np.log(relative_mz), -np.log(strength)], axis=1)
    log_sigma, power, gain = _regress(np.maximum(size, finest / 100), terms, usual_power)
    sigma = float(np.exp(log_sigma))

    tolerance = max(_sigmas(sigma, crowding) * sigma, finest)
    # The finest window scales with m/z, so a tolerance close to it must do so too.
    freedom = np.log(tolerance / (1e-6 * _FINEST_PPM * typical_mz)) / np.log(_MZ_SPAN)
    power = float(np.clip(power, max(1 - freedom, 0.0), min(1 + freedom, 2.0))) if scales else 0.0
    # Between two centroids that the window holds, the ion is surely there, and no neighbour.
    inside = peaks.neighbours_error / relative_mz**power <= tolerance
    needed = (distance / relative_mz**power)[inside & (strength <= np.median(strength))]
    if len(needed) >= _FEWEST_CHECKED:
        tolerance = max(tolerance, float(np.quantile(needed, _HELD_SHARE, method="higher")))
    tolerance = min(tolerance, WIDEST_TOLERANCE)
    held = float(np.mean(needed <= tolerance)) if len(needed) else None
    return MassError(tolerance, power, float(np.clip(gain, 0, _MOST_GAIN)), held)


def _sigmas(sigma: float, crowding: float) -> float:
    """Derived: the error at which a centroid is as likely to be another ion's as this one's."""
    odds = 1 / (np.sqrt(2 * np.pi) * sigma * crowding)
    return float(np.clip(np.sqrt(2 * np.log(max(odds, 1.0))), _FEWEST_SIGMAS, _MOST_SIGMAS))


def _regress(size: Floats, terms: Floats, usual_power: float) -> Floats:
    """The coefficients of log sigma, by Fisher scoring on the absolute errors."""
    usual = np.array([np.log(np.median(size) / _MEAN_PER_SIGMA), usual_power, _USUAL_GAIN])
    prior = np.diag([0.0, _PRIOR_POINTS, _PRIOR_POINTS])
    information = terms.T @ terms + prior
    coefficients = usual.copy()
    for _ in range(15):
        sigmas = size / np.exp(terms @ coefficients)
        misfit = np.where(sigmas < _OUTLIER, sigmas / _MEAN_PER_SIGMA - 1, 0.0)
        coefficients += np.linalg.solve(
            information, misfit @ terms - prior @ (coefficients - usual)
        )
    return coefficients
