"""One peak in the isotope traces of one cell: its apex and its height.

The expected intensity of isotope k in the scan at time t is

    due(k, t) = height * share(k) * profile(t - apex)

and the cell's value is `height` times the area of the profile. Within the row's bounds,

    height = Σ weight * signal / Σ weight * share * profile

which for a strong peak with no neighbour, where all weights are 1, is the plain sum of the signal.
"""

import math
from typing import NamedTuple

from mscombo import Floats, Ints
from mscombo_modules.kernels.lean import inner_kernel
from mscombo_modules.steps.requantify.profiles import BOUND, Templates, root_profile
from mscombo_modules.steps.requantify.templates import ISOTOPES

SEARCH = 3.0
"""Derived: standard deviations of an apex's time that are searched on each side."""
# Tuned, on simulated peptide runs and on real QTOF and Orbitrap replicates.
EXCESS = 1.5
"""A centroid this many times as high as the model contains another ion's signal too."""
_SLACK_OF_HEIGHT, _SLACK_OF_NOISE = 0.1, 0.5
"""What is allowed beyond that, for a profile that fits badly and for noise."""
_UNSEEN = 0.8
"""The most, in noise levels, that an absent centroid is taken to have had."""
_MARGIN = 0.5
"""Half-widths beyond the bounds in which signal counts against a trial apex."""
_TIME_PRIOR = 0.25
"""In the exponent of a trial apex's prior: the root of a normal density, as for the signal."""
_STEPS_PER_WIDTH = 12
"""Trial apexes in one peak width."""
_ITERATIONS = 5
"""Rounds of reweighting for the height."""


class Block(NamedTuple):
    """Working space for one cell, isotopes × scans."""

    points: Ints
    signal: Floats
    """Above the background, and without the share of other ions."""
    trust: Floats
    """The square of the share of a centroid that is this ion's."""
    occupancy: Floats
    """Per isotope, the share of scans beside the peak that hold a signal."""
    clutter: Floats
    """Per isotope, the mean of those signals."""
    profile: Floats


@inner_kernel
def locate(
    times: Floats, block: Block, cells: Templates, cell: int, spread: float
) -> tuple[float, float]:
    """The likeliest apex, and the squared cosine there between signal and template.

    Both are taken as square roots, so that no single centroid decides. The apex maximises

        merit = Σ √(signal * template) * cosine² * exp(-_TIME_PRIOR * (shift / spread)²)
    """
    n, along, centre = len(times), block.profile, cells.rt[cell]
    rise, fall = cells.rise[cell], cells.fall[cell]
    for i in range(n):
        along[i] = 0.0
        for k in range(ISOTOPES):
            if cells.share[cell, k] > 0 and block.signal[k, i] > 0:
                along[i] += math.sqrt(block.signal[k, i] * block.trust[k, i] * cells.share[cell, k])
    step = (rise + fall) / _STEPS_PER_WIDTH
    steps = int(SEARCH * spread / step)
    best, apex, likeness, start = 0.0, centre, 0.0, 0
    for shift in range(-steps, steps + 1):
        time = centre + shift * step
        match = norm = power = 0.0
        while start < n and times[start] < time - (BOUND + _MARGIN) * rise:
            start += 1
        for i in range(start, n):
            if times[i] > time + (BOUND + _MARGIN) * fall:
                break
            root = root_profile(cells, cell, times[i] - time)
            match += root * along[i]
            norm += root * root
            power += along[i] * along[i]
        if match > 0:
            cosine = match * match / (norm * power)
            merit = match * cosine * math.exp(-_TIME_PRIOR * (shift * step / spread) ** 2)
            if merit > best:
                best, apex, likeness = merit, time, cosine
    return apex, likeness


@inner_kernel
def integrate(block: Block, share: Floats, low: int, high: int, noise: float) -> float:
    """The template's height, from the scans `low:high`.

    Centroids far above the template are cut down to it and lose weight. An absent centroid only
    says that the signal was under the noise, so weak ions are not underestimated.
    """
    height = _first_guess(block, share, low, high)
    for _ in range(_ITERATIONS if height else 0):
        found = expected = 0.0
        for k in range(ISOTOPES):
            if share[k] == 0:
                continue
            for i in range(low, high):
                due, value = height * share[k] * block.profile[i], block.signal[k, i]
                weight = block.trust[k, i] * min(due / noise, 1.0)
                limit = (
                    EXCESS * due + _SLACK_OF_HEIGHT * height * share[k] + _SLACK_OF_NOISE * noise
                )
                if block.points[k, i] < 0:
                    value = _UNSEEN * noise
                    if due < value:
                        continue
                elif value > limit:
                    weight *= (limit / value) * (limit / value)
                    value = limit
                found += weight * value
                expected += weight * due
        if expected > 0:
            height *= found / expected
    return height


@inner_kernel
def _first_guess(block: Block, share: Floats, low: int, high: int) -> float:
    """The height by least squares on square roots, which an outlier moves little."""
    match = norm = 0.0
    for k in range(ISOTOPES):
        if share[k] > 0:
            for i in range(low, high):
                due = share[k] * block.profile[i]
                if block.signal[k, i] > 0:
                    match += block.trust[k, i] * due * math.sqrt(block.signal[k, i] * due)
                    norm += block.trust[k, i] * due * due
    return (match / norm) ** 2 if match else 0.0
