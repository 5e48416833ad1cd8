"""The parameters that many modules share."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import mscombo

# Drift is measured on a few pairs of runs, and other pairs lie further apart.
_DRIFT_MARGIN = 2.0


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

    def tolerances(self, lists: Sequence[mscombo.FeatureList]) -> mscombo.Tolerances:
        """The measured tolerances, but for an m/z tolerance that the user gave.

        It is for the aligner to name the runs that it cannot align.
        """
        measured = mscombo.estimate_tolerances(lists, warn=False)
        if self.mz_tolerance:
            return dataclasses.replace(
                measured, mz_tolerance=self.mz_tolerance, high_resolution=False
            )
        if self.mz_tolerance_ppm:
            in_da = 1e-6 * self.mz_tolerance_ppm * measured.typical_mz
            return dataclasses.replace(measured, mz_tolerance=in_da, high_resolution=True)
        return measured


class DetectorParameters(MassParameters):
    peak_width: float | None = mscombo.parameter(
        None, "Typical chromatographic width at half height.", unit="s", gt=0, tune=(2, 60)
    )
    noise: float | None = mscombo.parameter(
        None, "Intensity of a centroid at the noise level.", gt=0
    )


class DriftParameters(MassParameters):
    """Of the aligners that correct drift, and then look for partners within windows."""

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

    def windows(self, lists: Sequence[mscombo.FeatureList]) -> mscombo.Tolerances:
        """The user's windows, and measured ones for the rest."""
        measured = self.tolerances(lists)
        return dataclasses.replace(
            measured,
            rt_drift=self.rt_drift or _DRIFT_MARGIN * measured.rt_drift,
            rt_tolerance=self.rt_tolerance or measured.rt_tolerance,
        )
