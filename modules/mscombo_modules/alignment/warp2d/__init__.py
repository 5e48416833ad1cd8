"""Warp2D (Suits 2008), followed by meta-matching."""

from __future__ import annotations

from collections.abc import Sequence

import mscombo
from mscombo_modules.parameters import DriftParameters


class Warp2dParameters(DriftParameters):
    segments: int = mscombo.parameter(
        20, "Number of straight pieces of the warp.", ge=1, le=500, tune=(5, 50)
    )
    segment_points: int = mscombo.parameter(
        100, "Steps per segment; the ends of a segment move by whole steps.", ge=2, le=1000
    )
    slack: float = mscombo.parameter(
        0.3, "Share of its length by which a segment may grow or shrink.", gt=0, le=0.9
    )
    peaks_per_segment: int = mscombo.parameter(
        100, "How many of each segment's tallest features steer the warp.", ge=1, tune=(20, 300)
    )
    height_power: float = mscombo.parameter(
        0.25, "Power of a feature's height in the overlap; 1 as published.", ge=0, le=1, tune=(0, 1)
    )


@mscombo.aligner(
    "warp2d",
    parameters=Warp2dParameters,
    origin="Reimplementation of Warp2D and meta-matching, in the form they have in PASTAQ.",
    citation="Suits et al. 2008, Anal. Chem. 80:3095",
)
def warp2d(
    lists: Sequence[mscombo.FeatureList], parameters: Warp2dParameters
) -> mscombo.FeatureMatrix:
    """Warp each run to a reference for the greatest peak overlap, then match from the tallest down.

    Heights enter the overlap by their fourth root: they span some four orders of magnitude, and
    at full weight one giant peak steers a whole segment. The matching window is the measured
    scatter of partners, not 1.5 σ of a peak's shape, which feature lists do not give for m/z.
    """
    from mscombo_modules.alignment.warp2d.meta_matching import meta_match
    from mscombo_modules.alignment.warp2d.warping import warp_runs

    windows = parameters.windows(lists)
    times = warp_runs(lists, windows, parameters)
    return mscombo.link_features(lists, meta_match(lists, times, windows), times)
