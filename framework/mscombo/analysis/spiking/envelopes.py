"""Which peaks of a run are the isotopes of one ion, and whether anything disturbs them.

No other ion may elute on an isotope, and the peak must not be a possible isotope or side lobe of a
stronger one.
"""

from typing import NamedTuple

import numpy as np

from mscombo.analysis.spiking.peaks import Survey
from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.masses import ISOTOPE_SPACING

_HIGHEST_CHARGE = 6
_FAINT = 0.1  # Chosen, of an ion's height. A weaker neighbour does not disturb it.
_UNSURE_IN_WINDOWS = 2  # Derived: two peaks may each be off by one window.
# Physical: pure carbon has a second isotope of 1.08% per 12 Da. Half as much again is for noise.
_MOST_SECOND_ISOTOPE_PER_DALTON = 1.5 * 0.0108 / 12
_SATELLITE_REACH = (
    0.25  # Chosen, in m/z: how far from a strong peak its side lobes and ringing lie.
)


class Ion(NamedTuple):
    charge: int
    isotopes: int
    above_first: float
    """From the m/z of the first isotope to that of the tallest."""


def ion_of(run: Survey, peak: int) -> Ion | None:
    """The ion whose tallest peak this is, or None if some of its peaks may be another's.

    Other ions may elute between and beside its isotopes.
    """
    mz, rt, height, start, end = run.columns("mz", "rt", "intensity", "start", "end")
    reach = 1.25 * ISOTOPE_SPACING
    span = run.between(mz[peak] - 5 * reach, mz[peak] + 8 * reach)
    near = span.start + np.flatnonzero((start[span] <= rt[peak]) & (rt[peak] <= end[span]))
    (clear,) = run.columns("clear")
    coelutes = np.abs(rt[near] - rt[peak]) <= run.traits.peak_width / 2
    together = near[coelutes & (clear[near] > 0)]
    window = float(run.traits.mz_window(mz[peak]))
    charge, ladder = _envelope(mz, together, peak, window)
    if not _is_one_ion(height[ladder], ladder.index(peak), mz[ladder[0]] * charge):
        return None

    foreign = (near[:, None] != ladder).all(axis=1)
    others = near[foreign]
    unsure = min(_UNSURE_IN_WINDOWS * window, ISOTOPE_SPACING / 2)
    on_isotope = np.abs(mz[others, None] - mz[ladder]).min(axis=1) <= unsure
    disturbs = on_isotope & (height[others] > _FAINT * height[peak])
    # A stronger peak may own this one: as its satellite, or as an isotope that the ladder missed.
    distance = np.abs(mz[others] - mz[peak])
    owns = (distance <= _SATELLITE_REACH) & (_FAINT * height[others] > height[peak])
    missed = np.abs(distance[:, None] - ISOTOPE_SPACING / _charges(window)).min(axis=1) <= unsure
    owns |= missed & (height[others] > height[peak])
    # Background owns no peak. A peak beside a taller isomer is not clear, but has the same apex.
    owns &= (clear[others] > 0) | coelutes[foreign]
    if (disturbs | owns).any():
        return None
    return Ion(charge, len(ladder), mz[peak] - mz[ladder[0]])


def _is_one_ion(heights: Floats, top: int, mass: float) -> bool:
    """Isotopes rise to one maximum, no faster than carbon allows. A second one is another ion."""
    rises, marked = heights[1:] > heights[:-1], heights[1:] > _FAINT * heights[top]
    if not rises[:top].all() or (rises & marked)[top:].any():
        return False
    return len(heights) == 1 or bool(
        heights[1] <= (_MOST_SECOND_ISOTOPE_PER_DALTON * mass + _FAINT) * heights[0]
    )


def _charges(window: float) -> Ints:
    """Those whose isotopes the run can tell apart."""
    return np.arange(1, int(min(max(ISOTOPE_SPACING / (2 * window), 1), _HIGHEST_CHARGE)) + 1)


def _envelope(mz: Floats, together: Ints, peak: int, window: float) -> tuple[int, list[int]]:
    """The charge that gives the longest unbroken ladder through a peak, and its peaks."""
    best, others = (0, [peak]), list(zip(mz[together].tolist(), together.tolist(), strict=True))
    for charge in _charges(window).tolist():
        spacing = ISOTOPE_SPACING / charge
        ladder = [peak]
        for direction in (-1, 1):
            while others:
                target = float(mz[ladder[-1]]) + direction * spacing
                error, nearest = min((abs(each - target), place) for each, place in others)
                if error > min(window, spacing / 3):
                    break
                ladder.append(nearest)
            ladder.sort()
        if len(ladder) > len(best[1]):
            best = charge, ladder
    return best
