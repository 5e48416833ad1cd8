"""The values of the detectors' shared parameters for one run."""

import math
from typing import NamedTuple

import mscombo
from mscombo_modules.kernels.mass_traces import MzWindow, linear_window
from mscombo_modules.parameters import DetectorParameters


class TraceSettings(NamedTuple):
    window: MzWindow
    noise: float
    peak_width: float
    width_in_scans: float
    resolved_charge: int
    """The highest charge at which the windows of neighbouring isotopes stay apart."""


def trace_settings(run: mscombo.Run, parameters: DetectorParameters) -> TraceSettings:
    """What the user gave, and for the rest what was measured."""
    traits = run.traits
    window = linear_window(traits, parameters.mz_tolerance, parameters.mz_tolerance_ppm)
    peak_width = parameters.peak_width or traits.peak_width
    half_width = window.absolute + window.relative * traits.typical_mz
    return TraceSettings(
        window=window,
        noise=float(parameters.noise or traits.noise),
        peak_width=peak_width,
        width_in_scans=min(peak_width / traits.scan_interval, 1e4),
        resolved_charge=max(1, math.ceil(0.5 / half_width) - 1),
    )
