"""The parameters of the aligners that look for partners within windows."""

import dataclasses
from collections.abc import Sequence

import mscombo
from mscombo_modules.parameters import MassParameters

# Drift is measured on a few pairs of runs, and other pairs lie further apart.
_DRIFT_MARGIN = 2.0


class DriftParameters(MassParameters):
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

    def windows(self, lists: "Sequence[mscombo.FeatureList]") -> "mscombo.Tolerances":
        """The user's windows, and measured ones for the rest."""
        measured = mass_window(lists, self)
        return dataclasses.replace(
            measured,
            rt_drift=self.rt_drift or _DRIFT_MARGIN * measured.rt_drift,
            rt_tolerance=self.rt_tolerance or measured.rt_tolerance,
        )


def mass_window(
    lists: "Sequence[mscombo.FeatureList]", given: MassParameters
) -> "mscombo.Tolerances":
    """The measured tolerances, but for an m/z tolerance that the user gave."""
    measured = mscombo.estimate_tolerances(lists)
    if given.mz_tolerance:
        return dataclasses.replace(measured, mz_tolerance=given.mz_tolerance, high_resolution=False)
    if given.mz_tolerance_ppm:
        in_da = 1e-6 * given.mz_tolerance_ppm * measured.typical_mz
        return dataclasses.replace(measured, mz_tolerance=in_da, high_resolution=True)
    return measured
