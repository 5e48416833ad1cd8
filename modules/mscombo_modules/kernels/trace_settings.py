"""The parameters that the published detectors share, and their values for one run."""

import math
from typing import TYPE_CHECKING, NamedTuple

import mscombo
from mscombo import parameter

if TYPE_CHECKING:
    from mscombo_modules.kernels.mass_traces import MzWindow


class TraceParameters(mscombo.Parameters):
    mz_tolerance: float | None = parameter(
        None, "How far one ion's m/z strays; added to mz_tolerance_ppm", unit="Da", gt=0, le=1
    )
    mz_tolerance_ppm: float | None = parameter(
        None, "How far one ion's m/z strays, relatively", unit="ppm", gt=0, le=2000, tune=(3, 40)
    )
    peak_width: float | None = parameter(
        None, "Typical chromatographic width at half height", unit="s", gt=0, tune=(2, 60)
    )
    noise: float | None = parameter(None, "Intensity of a centroid at the noise level", gt=0)


class TraceSettings(NamedTuple):
    window: "MzWindow"
    noise: float
    peak_width: float
    width_in_scans: float
    resolved_charge: int
    """The highest charge at which the windows of neighbouring isotopes stay apart."""


def trace_settings(run: "mscombo.Run", parameters: TraceParameters) -> TraceSettings:
    """What the user gave, and for the rest what was measured."""
    from mscombo_modules.kernels.mass_traces import mz_window

    traits = run.traits
    window = mz_window(traits, parameters.mz_tolerance, parameters.mz_tolerance_ppm)
    peak_width = parameters.peak_width or traits.peak_width
    half_width = window.absolute + window.relative * traits.typical_mz
    return TraceSettings(
        window=window,
        noise=float(parameters.noise or traits.noise),
        peak_width=peak_width,
        width_in_scans=min(peak_width / traits.scan_interval, 1e4),
        resolved_charge=max(1, math.ceil(0.5 / half_width) - 1),
    )
