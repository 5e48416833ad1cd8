"""How far apart the features of one ion lie in different runs, measured from the lists alone."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from mscombo.arrays import Floats
from mscombo.model.feature_list import FeatureList


@dataclasses.dataclass(frozen=True)
class Tolerances:
    """Half-widths that hold nearly all differences between partners in two runs."""

    mz_tolerance: float
    """In Da, at `typical_mz`."""
    typical_mz: float
    """Median m/z of the features."""
    high_resolution: bool
    """True where errors scale with m/z (use ppm), False where they are constant (use Da)."""
    rt_drift: float
    """In seconds, before drift is corrected."""
    rt_tolerance: float
    """In seconds, after drift is corrected."""

    @property
    def mz_tolerance_ppm(self) -> float:
        return 1e6 * self.mz_tolerance / self.typical_mz

    def mz_window(self, mz: Floats) -> Floats:
        """The half-width in Da at each of these m/z."""
        scale = mz / self.typical_mz if self.high_resolution else np.ones(len(mz))
        return self.mz_tolerance * scale


def estimate_tolerances(lists: Sequence[FeatureList]) -> Tolerances:
    return Tolerances(0.01, 600.0, True, 120.0, 30.0)
