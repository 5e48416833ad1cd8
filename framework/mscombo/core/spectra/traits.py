"""What the shared estimator measures in a run, for modules to take their defaults from."""

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, Field

from mscombo.core.arrays import Floats

WEAK_IN_NOISE = 2.0
"""Tuned: the intensity in noise levels of the weak centroids that `mz_tolerance` is meant for."""
_COARSEST_HIGH_RESOLUTION_PPM = 150.0
"""Between the weak ions of an old time-of-flight analyser and those of an ion trap."""
_NARROWEST_SHARE = 0.4
"""Tuned: saturation and space charge keep the strongest centroids from being more precise."""


def is_high_resolution(mz_tolerance: float, typical_mz: float) -> bool:
    return bool(1e6 * mz_tolerance <= _COARSEST_HIGH_RESOLUTION_PPM * typical_mz)


def window_at(mz: ArrayLike, tolerance: float, typical_mz: float, power: float) -> Floats:
    return tolerance * (np.asarray(mz, np.float64) / typical_mz) ** power


class RunTraits(BaseModel):
    """Mass accuracy, peak width and noise of one run, or of the runs of one study."""

    model_config = ConfigDict(frozen=True)

    mz_tolerance: float
    """Half-width in Da, at `typical_mz`, that holds nearly all centroids of a weak ion."""
    typical_mz: float
    """Median m/z of the signal."""
    peak_width: float
    """Median chromatographic full width at half maximum, in seconds."""
    scan_interval: float
    """Median time between MS1 scans, in seconds."""
    noise: float
    """Intensity of a centroid at the noise level or, in a thresholded file, at its floor."""

    @property
    def mz_tolerance_ppm(self) -> float:
        """`mz_tolerance` relative to `typical_mz`."""
        return 1e6 * self.mz_tolerance / self.typical_mz

    @property
    def high_resolution(self) -> bool:
        """True where errors scale with m/z (use ppm), False where they are constant (use Da)."""
        return is_high_resolution(self.mz_tolerance, self.typical_mz)

    def mz_window(self, mz: ArrayLike) -> Floats:
        """The half-width in Da that holds nearly all centroids of an ion of this m/z."""
        return window_at(mz, self.mz_tolerance, self.typical_mz, self.high_resolution)


class MeasuredTraits(RunTraits):
    """The traits of raw data, with details that feature lists do not store."""

    mz_power: float | None = Field(None, exclude=True)
    """The error goes with this power of m/z. If None, 1 at high resolution and else 0."""
    intensity_power: float = Field(0.0, exclude=True)
    """The error falls with this power of the intensity."""
    mz_step: float = Field(0.0, exclude=True)
    """The spacing in Da, at `typical_mz`, of the grid that m/z values lie on; 0 if none."""
    peaks_measured: int | None = Field(None, exclude=True)
    """How many chromatographic peaks were measured. With none, the width is an assumption."""
    centroids_held: float | None = Field(None, exclude=True)
    """The share of those peaks' weak centroids that `mz_window` holds."""

    def mz_window(self, mz: ArrayLike, intensity: ArrayLike = 0.0) -> Floats:
        """The half-width in Da that holds nearly all centroids of this m/z and intensity."""
        power = self.high_resolution if self.mz_power is None else self.mz_power
        strength = np.maximum(np.asarray(intensity, np.float64) / (WEAK_IN_NOISE * self.noise), 1)
        narrowest = max(_NARROWEST_SHARE, min(1.5 * self.mz_step / self.mz_tolerance, 1.0))
        share = np.maximum(strength**-self.intensity_power, narrowest)
        return window_at(mz, self.mz_tolerance, self.typical_mz, power) * share
