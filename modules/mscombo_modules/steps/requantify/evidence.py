"""How strongly the signal of a cell supports its ion. The score serves only for ranking.

Each isotope in each scan between the bounds gives the odds of "the ion" against "chance":

    odds = (1 - visible) + visible * closeness * fit / chance      where there is a centroid
    odds = (1 - visible)                                           where there is none

`visible` is the probability that the expected signal exceeds the noise, `closeness` and `fit` are
the densities of the centroid's m/z error and of its intensity, and `chance` is the probability of
such a centroid without the ion. Then

    evidence = likeness * prominence * Σ trust * log(odds) * min(1, _INDEPENDENT_SCANS / scans)
"""

import math

from mscombo import Floats
from mscombo_modules.kernels.centroid_index import Centroids
from mscombo_modules.kernels.lean import inner_kernel
from mscombo_modules.steps.requantify.integration import Block
from mscombo_modules.steps.requantify.profiles import BOUND, Templates
from mscombo_modules.steps.requantify.templates import ISOTOPES

# Tuned, on simulated peptide runs and on real Orbitrap and quadrupole runs.
INDEPENDENT_SCANS = 8
"""More scans over a peak say little more, as chemical noise is smooth."""
_MOST_VISIBLE = 0.9
_NEARLY_TALLEST = 0.8
_SHOULDER = 0.1
"""The least height of a shoulder, relative to its neighbour's slope, and its prominence."""
_NEAR = 0.8
"""Half-widths around the apex and each bound over which their levels are taken."""


@inner_kernel
def log_odds(
    centroids: Centroids,
    block: Block,
    cells: Templates,
    cell: int,
    scans: tuple[int, int],
    height: float,
    half_width: float,
    crowding: float,
    noise: float,
) -> tuple[float, float]:
    """The sum of the log odds over the scans, and the mean m/z error of the centroids."""
    evidence = error = total = tallest_seen = tallest = 0.0
    for k in range(ISOTOPES):
        share = cells.share[cell, k]
        tallest = max(tallest, share)
        for i in range(scans[0], scans[1] if share > 0 else 0):
            due, signal, trust = (
                height * share * block.profile[i],
                block.signal[k, i],
                block.trust[k, i],
            )
            visible = _visible(due, noise)
            odds = 1 - visible
            if signal > 0:
                offset = centroids.mz[block.points[k, i]] - cells.mz[cell, k]
                chance = _chance(signal, crowding, noise, block.occupancy[k], block.clutter[k])
                odds += (
                    visible * _closeness(offset / half_width) * _fit(signal, due, noise) / chance
                )
                error += trust * due * offset
                total += trust * due
                tallest_seen = max(tallest_seen, share)
            evidence += trust * math.log(odds)
    # A weak ion shows its tallest isotope first. Without it, this is an ion one isotope up.
    if tallest_seen < _NEARLY_TALLEST * tallest:
        evidence = min(evidence, 0.0)
    return evidence, error / total if total > 0 else 0.0


@inner_kernel
def _visible(due: float, noise: float) -> float:
    return _MOST_VISIBLE * due * due / (due * due + noise * noise)


@inner_kernel
def _closeness(error: float) -> float:
    """Derived: a normal density with 2.45 sigmas to the half-width, over a uniform one."""
    return 2 * math.exp(-3 * error**2)


@inner_kernel
def _fit(signal: float, due: float, noise: float) -> float:
    """Student's t with 3 degrees of freedom, for an error of 0.29 × expected signal plus noise."""
    return 1 / (1 + 4 * ((signal - due) / (due + noise)) ** 2) ** 2


@inner_kernel
def _chance(
    signal: float, crowding: float, noise: float, occupancy: float, clutter: float
) -> float:
    """The probability of a centroid this high from the run's noise or the trace's background."""
    from_noise = min(crowding, 1.0) * min(2 * noise / signal, 1.0)
    return max(from_noise, occupancy * min(2 * clutter / signal, 1.0) ** 2)


@inner_kernel
def prominence(
    centroids: Centroids,
    times: Floats,
    block: Block,
    cells: Templates,
    cell: int,
    height: float,
    apex: float,
) -> float:
    """1 for an isolated peak in the raw data, a small value for a shoulder, and 0 for a tail."""
    top = foot = 0.0
    for side in range(-1, 2):
        total = scans = 0.0
        for i in range(len(times)):
            u = (times[i] - apex) / (cells.rise[cell] if times[i] < apex else cells.fall[cell])
            if abs(u - BOUND * side) < _NEAR:
                scans += 1
                for k in range(ISOTOPES):
                    share, point = cells.share[cell, k], block.points[k, i]
                    if share > 0 and point >= 0:
                        total += math.sqrt(share * centroids.intensity[point])
        level = total / max(scans, 1.0)
        if side == 0:
            top = level
        else:
            foot = max(foot, level)
    shoulder = _SHOULDER if height > _SHOULDER * foot * foot else 0.0
    return max(1 - (foot / top) ** 2, shoulder) if top > foot else shoulder
