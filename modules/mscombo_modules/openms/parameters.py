"""The parameters that the OpenMS wrappers have in common. Importing this loads no OpenMS."""

import mscombo


class MassParameters(mscombo.Parameters):
    mz_tolerance: float | None = mscombo.parameter(
        None, "Largest m/z error; overrides mz_tolerance_ppm.", unit="Da", gt=0, le=10
    )
    mz_tolerance_ppm: float | None = mscombo.parameter(
        None, "Largest relative m/z error.", unit="ppm", gt=0, le=10_000, tune=(3, 30)
    )

    def in_ppm(self, measured_ppm: float, typical_mz: float) -> float:
        """The user's tolerance at the typical m/z, or else the measured one."""
        if self.mz_tolerance:
            return 1e6 * self.mz_tolerance / typical_mz
        return self.mz_tolerance_ppm or measured_ppm


class DetectorParameters(MassParameters):
    peak_width: float | None = mscombo.parameter(
        None, "Typical chromatographic full width at half maximum.", unit="s", gt=0, tune=(3, 60)
    )
    noise: float | None = mscombo.parameter(
        None, "Intensity of a centroid at the noise level.", ge=0
    )


class LinkerParameters(MassParameters):
    rt_drift: float | None = mscombo.parameter(
        None,
        "Largest time difference of partners before correction.",
        unit="s",
        gt=0,
        tune=(30, 300),
    )
    rt_tolerance: float | None = mscombo.parameter(
        None, "Largest time difference of partners after correction.", unit="s", gt=0, tune=(5, 90)
    )
    ignore_charge: bool = mscombo.parameter(False, "Link features whose charges differ.")

    def mz_window(self, measured: "mscombo.Tolerances") -> tuple[float, str]:
        """The tolerance, and its unit as OpenMS names it."""
        if self.mz_tolerance:
            return self.mz_tolerance, "Da"
        if self.mz_tolerance_ppm or measured.high_resolution:
            return self.mz_tolerance_ppm or measured.mz_tolerance_ppm, "ppm"
        return measured.mz_tolerance, "Da"
