"""Our own aligner. docs/native-aligner.md describes the method."""

from collections.abc import Sequence
from typing import Self

import pydantic

import mscombo


class NativeParameters(mscombo.Parameters):
    mz_tolerance: float | None = mscombo.parameter(
        None,
        "Farthest that a feature's recalibrated m/z may lie from its row's",
        unit="Da",
        gt=0,
    )
    mz_tolerance_ppm: float | None = mscombo.parameter(
        None, "The same limit relative to m/z, for high resolution", unit="ppm", gt=0
    )
    rt_tolerance: float | None = mscombo.parameter(
        None,
        "Farthest that a feature's drift-corrected time may lie from its row's",
        unit="s",
        gt=0,
        tune=(5, 200),
    )
    use_intensity: bool = mscombo.parameter(True, "Prefer partners of similar intensity")

    @pydantic.model_validator(mode="after")
    def _one_mz_tolerance(self) -> Self:
        if self.mz_tolerance is not None and self.mz_tolerance_ppm is not None:
            raise ValueError("give mz_tolerance or mz_tolerance_ppm, not both")
        return self


@mscombo.aligner(
    "native", parameters=NativeParameters, origin="mscombo's own", optional_attributes=["fwhm"]
)
def native(
    lists: Sequence[mscombo.FeatureList], parameters: NativeParameters
) -> mscombo.FeatureMatrix:
    """Correct drift and mass error without a reference run, and link features by their odds."""
    from mscombo_modules.alignment.native.alignment import match_features

    return mscombo.link_features(lists, *match_features(lists, parameters))
