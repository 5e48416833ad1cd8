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
    """The mass accuracy, peak width and noise of one run, or of the runs of one study.

    Attributes:
        mz_tolerance: The tolerance on each side, in Da at `typical_mz`, that holds nearly all
            centroids of a weak ion.
        typical_mz: The median m/z of the signal.
        peak_width: The median chromatographic full width at half maximum, in seconds.
        scan_interval: The median time between MS1 scans, in seconds.
        noise: The intensity of a centroid at the noise level or, in a thresholded file, at the
            threshold.
    """

    model_config = ConfigDict(frozen=True)

    mz_tolerance: float
    typical_mz: float
    peak_width: float
    scan_interval: float
    noise: float

    @property
    def mz_tolerance_ppm(self) -> float:
        """`mz_tolerance` relative to `typical_mz`."""
        return 1e6 * self.mz_tolerance / self.typical_mz

    @property
    def high_resolution(self) -> bool:
        """True where errors scale with m/z (use ppm), False where they are constant (use Da)."""
        return is_high_resolution(self.mz_tolerance, self.typical_mz)

    def mz_window(self, mz: ArrayLike) -> Floats:
        """Give the m/z tolerance that holds nearly all centroids of an ion.

        Args:
            mz: The m/z of one ion or of many.

        Returns:
            The tolerance on each side, in Da.
        """
        return window_at(mz, self.mz_tolerance, self.typical_mz, self.high_resolution)


class MeasuredTraits(RunTraits):
    """The `RunTraits` of raw data, with details that feature lists do not store.

    Attributes:
        mz_power: The power of m/z with which the m/z error grows. None stands for 1 at high
            resolution, and otherwise for 0.
        intensity_power: The power of the intensity with which the m/z error falls.
        mz_step: The spacing in Da, at `typical_mz`, of the grid that the m/z values lie on. It is 0
            if there is no grid.
        peaks_measured: How many chromatographic peaks were measured. With none, the peak width is
            an assumption.
        centroids_held: The share of those peaks' weak centroids that `mz_window` holds.
    """

    mz_power: float | None = Field(None, exclude=True)
    intensity_power: float = Field(0.0, exclude=True)
    mz_step: float = Field(0.0, exclude=True)
    peaks_measured: int | None = Field(None, exclude=True)
    centroids_held: float | None = Field(None, exclude=True)

    def mz_window(self, mz: ArrayLike, intensity: ArrayLike = 0.0) -> Floats:
        """Give the m/z tolerance that holds nearly all centroids of an ion of some intensity.

        Args:
            mz: The m/z of one ion or of many.
            intensity: The intensity of the centroids. The default gives the tolerance of weak ones,
                which is the widest.

        Returns:
            The tolerance on each side, in Da.
        """
        power = self.high_resolution if self.mz_power is None else self.mz_power
        strength = np.maximum(np.asarray(intensity, np.float64) / (WEAK_IN_NOISE * self.noise), 1)
        narrowest = max(_NARROWEST_SHARE, min(1.5 * self.mz_step / self.mz_tolerance, 1.0))
        share = np.maximum(strength**-self.intensity_power, narrowest)
        return window_at(mz, self.mz_tolerance, self.typical_mz, power) * share
