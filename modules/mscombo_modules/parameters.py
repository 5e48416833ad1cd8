"""The parameters that many modules share."""

import mscombo


class MassParameters(mscombo.Parameters):
    mz_tolerance: float | None = mscombo.parameter(
        None, "Largest m/z error; overrides mz_tolerance_ppm.", unit="Da", gt=0, le=10
    )
    mz_tolerance_ppm: float | None = mscombo.parameter(
        None, "Largest relative m/z error.", unit="ppm", gt=0, le=10_000, tune=(3, 40)
    )

    def in_ppm(self, measured_ppm: float, typical_mz: float) -> float:
        """The user's tolerance at the typical m/z, or else the measured one."""
        if self.mz_tolerance:
            return 1e6 * self.mz_tolerance / typical_mz
        return self.mz_tolerance_ppm or measured_ppm


class DetectorParameters(MassParameters):
    peak_width: float | None = mscombo.parameter(
        None, "Typical chromatographic width at half height.", unit="s", gt=0, tune=(2, 60)
    )
    noise: float | None = mscombo.parameter(
        None, "Intensity of a centroid at the noise level.", gt=0
    )
