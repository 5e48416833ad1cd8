"""The `native` aligner, which is mscombo's own method. docs/alignment.md gives an overview."""

from __future__ import annotations

from collections.abc import Sequence

import mscombo
from mscombo_modules.parameters import MassParameters


class NativeParameters(MassParameters):
    rt_tolerance: float | None = mscombo.parameter(
        None,
        "Farthest that a feature's drift-corrected time may lie from its row's.",
        unit="s",
        gt=0,
        tune=(5, 200),
    )
    use_intensity: bool = mscombo.parameter(True, "Prefer partners of similar intensity.")


@mscombo.aligner(
    "native",
    parameters=NativeParameters,
    origin="mscombo's own method.",
    optional_attributes=["fwhm"],
)
def native(
    lists: Sequence[mscombo.FeatureList], parameters: NativeParameters
) -> mscombo.FeatureMatrix:
    """Correct drift and mass error without a reference run, and link features by their odds."""
    from mscombo_modules.alignment.native.alignment import match_features

    return mscombo.link_features(lists, *match_features(lists, parameters))
