"""The grid that m/z values lie on: a time-of-flight analyser's clock, or a file's rounding."""

from typing import NamedTuple

import numpy as np

from mscombo.core.arrays import Floats

_POWERS = (0.0, 0.5, 1.0, 1.5, 2.0)
"""Physical: the spacing goes with these powers of m/z after rounding, in a time-of-flight
analyser, on a logarithmic axis, in an Orbitrap and in an ion cyclotron."""
_SINGLE_PRECISION_PPM = 0.3
"""Physical: values this close differ only by the rounding of a 32-bit number."""
_COARSEST = 1.001
"""Physical: in Da. No file rounds further than to whole masses."""
_COARSEST_CURVED = 0.1
"""Physical: in Da. Isotopes lie further apart, and their spacing must not pass for a grid."""
_MOST_CURVED_STEPS = 30
"""Tuned: over more steps, a real calibration departs too far from its power law."""
_ON_GRID = 0.15
"""Derived: in steps. By chance only 30% of gaps come this close to a whole number."""
_ROUNDED = 3e-4
"""Physical: in Da. Rounded values are exact but for single precision, and isotopes are not."""
_FEWEST_GAPS = 20
_MOST_GAPS = 5000


class Grid(NamedTuple):
    """Its spacing is `step * (mz / typical_mz) ** power` Da. A step of 0 is no grid."""

    step: float = 0.0
    power: float = 0.0


def grid_of_values(mz: Floats, typical_mz: float) -> Grid:
    """The grid that the m/z values of many scans share."""
    ordered = np.sort(mz[mz > 0])
    return grid_of_gaps(np.diff(ordered), (ordered[1:] + ordered[:-1]) / 2, typical_mz)


def grid_of_gaps(
    gaps: Floats, mz: Floats, typical_mz: float, zero_ppm: float = _SINGLE_PRECISION_PPM
) -> Grid:
    """The grid of which nearly all these differences, each at its m/z, are whole multiples.

    Differences under `zero_ppm` count as none.
    """
    distinct = np.flatnonzero(gaps > 1e-6 * zero_ppm * mz)
    sample = distinct[:: 1 + len(distinct) // _MOST_GAPS]
    if len(sample) < _FEWEST_GAPS:
        return Grid()
    misfit, step, power = min(
        (*_fit(gaps[sample] / (mz[sample] / typical_mz) ** power, curved=power > 0), power)
        for power in _POWERS
    )
    return Grid(step, power) if misfit < _ON_GRID else Grid()


def _fit(gaps: Floats, *, curved: bool) -> tuple[float, float]:
    """How many steps 95% of the gaps lie from a whole number of them, and the step."""
    step = float(np.median(gaps[gaps <= 1.5 * np.quantile(gaps, 0.02)]))
    if curved:
        gaps = gaps[gaps < _MOST_CURVED_STEPS * step]
    if len(gaps) < _FEWEST_GAPS or step > (_COARSEST_CURVED if curved else _COARSEST):
        return np.inf, step
    for most in (3, 30, 300, np.inf):  # Each round makes the step precise enough for longer gaps.
        count = np.rint(gaps / step)
        short = (count >= 1) & (count <= most)
        step = float(gaps[short].sum() / count[short].sum())
    steps = gaps / step
    misfit = float(np.quantile(np.abs(steps - np.maximum(np.rint(steps), 1)), 0.95))
    return misfit if curved or misfit * step < _ROUNDED else np.inf, step
