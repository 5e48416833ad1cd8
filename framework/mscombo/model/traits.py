"""What the shared estimator measures in a run, for modules to take their defaults from."""

from pydantic import BaseModel, ConfigDict

_COARSEST_HIGH_RESOLUTION_PPM = 50.0


class RunTraits(BaseModel):
    """Mass accuracy, peak width and noise of one run."""

    model_config = ConfigDict(frozen=True)

    mz_tolerance: float
    """Half-width in Da, at `typical_mz`, that holds nearly all centroids of one ion."""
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
        return self.mz_tolerance_ppm <= _COARSEST_HIGH_RESOLUTION_PPM
