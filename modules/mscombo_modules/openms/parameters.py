"""The parameters that the OpenMS wrappers have in common. Importing this loads no OpenMS."""

from __future__ import annotations

import mscombo
from mscombo_modules.parameters import DriftParameters


class LinkerParameters(DriftParameters):
    ignore_charge: bool = mscombo.parameter(False, "Link features whose charges differ.")

    def tolerance_and_unit(self, measured: mscombo.Tolerances) -> tuple[float, str]:
        """The tolerance, and its unit as OpenMS names it."""
        if self.mz_tolerance:
            return self.mz_tolerance, "Da"
        if self.mz_tolerance_ppm or measured.high_resolution:
            return self.mz_tolerance_ppm or measured.mz_tolerance_ppm, "ppm"
        return measured.mz_tolerance, "Da"
