"""How the source, the analyser and the detector distort what elutes.

A saturating detector reads an intensity I as I / (1 + (I / saturation)⁴)^¼.
"""

import numpy as np

from mscombo.core.arrays import Floats

_KNEE = 4  # Chosen: at half the ceiling, a peak has lost only 1.5%.


def surviving_share(competitors: Floats, heaviest: float, suppression: float) -> Floats:
    """The share of an ion that the spray still charges, beside this load of others.

    Molecules compete for a fixed charge: 1 / (1 + k · competitors), with k such that the share
    `suppression` is lost beside the `heaviest` load.
    """
    share: Floats = 1 / (1 + suppression / (1 - suppression) * competitors / heaviest)
    return share


def saturated(intensity: Floats, ceiling: float) -> Floats:
    """What a detector reads that is linear for weak signal, and never exceeds its ceiling."""
    reading: Floats = intensity / (1 + (intensity / ceiling) ** _KNEE) ** (1 / _KNEE)
    return reading


def on_flight_time_grid(mz: Floats, spacing_ppm: float, at_mz: float) -> Floats:
    """The nearest point of a grid that is even in the time of flight, which goes with √(m/z)."""
    step = 1e-6 * spacing_ppm * np.sqrt(at_mz) / 2
    snapped: Floats = (np.round(np.sqrt(mz) / step) * step) ** 2
    return snapped
