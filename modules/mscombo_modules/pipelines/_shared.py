"""What the wrappers of whole programs share."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

import mscombo
from mscombo_modules.parameters import MassParameters

DRIVERS = Path(__file__).with_name("_drivers")
"""Scripts that run in the programs' environments, where mscombo is not installed."""
_ORBITRAP_TOLERANCE = 0.005
"""In Da: the narrowest that TidyMS's authors set."""
_HEAVY_IN_TYPICAL = 1.5
"""Tuned: one tolerance in Da must also hold the ions above the typical m/z."""


def typical_traits(runs: Mapping[str, mscombo.Run]) -> mscombo.MeasuredTraits:
    """A program takes one set of settings, but a run unlike the others has traits of its own."""
    traits = sorted((run.traits for run in runs.values()), key=lambda each: each.noise)
    return traits[(len(traits) - 1) // 2]


def tolerance_in_da(parameters: MassParameters, traits: mscombo.MeasuredTraits) -> float:
    """For the programs that use one tolerance over the whole range of m/z."""
    if parameters.mz_tolerance_ppm and not parameters.mz_tolerance:
        return 1e-6 * parameters.mz_tolerance_ppm * traits.typical_mz
    measured = float(traits.mz_window(_HEAVY_IN_TYPICAL * traits.typical_mz))
    return parameters.mz_tolerance or max(measured, _ORBITRAP_TOLERANCE)


def ion_mode(runs: Mapping[str, mscombo.Run]) -> Literal["positive", "negative"]:
    """Positive, as in the programs themselves, where the files do not say."""
    return "negative" if any(run.polarity == "negative" for run in runs.values()) else "positive"
