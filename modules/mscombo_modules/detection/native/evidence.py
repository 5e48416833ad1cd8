"""Is there an isotope peak of the seed at this m/z? The answer is a log likelihood ratio.

It weighs "an isotope of the seed" against "whatever else lies there" on three counts: the error
in m/z, the likeness of the elution profiles, and the abundance beside the expected one.
"""

import math
from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.detection.native.scatter import Scatter
from mscombo_modules.kernels.lean import lean_kernel
from mscombo_modules.kernels.mass_traces import MzWindow

_SIGMAS_PER_WINDOW = 3.5
_SPACING_SIGMA = 0.0007
"""Da per isotope step by which the elements of a molecule move its peaks."""
_LOG_RATIO_RANGE = 5.0
"""The span of log abundance ratios between unrelated ions."""
_UNRELATED_MISFIT = 0.6
"""The span of the misfit, 1 - cosine squared, between the profiles of unrelated ions."""
_DISTURBED = 0.05
"""The share of isotope peaks whose m/z or profile a neighbour spoils."""
_SUPPRESSION = 0.2
"""Trapping analysers report minor peaks too low: by this sigma for each factor e of abundance."""
_LOST = 0.01
"""The share of isotope peaks that are missing although they should be well above the noise."""
_FOLLOWING = 0.8
"""The correlation with the seed from which a peak's background can be told from the peak."""
_FEWEST_FOR_BACKGROUND = 12
_STEADY = 0.9
"""The share of the seed's scans in which a background shows."""
_SIGNIFICANT = 3.5
"""Standard errors by which a background must exceed 0."""
_CROWDING_POINTS = 16
_LEVEL_STEP = 0.25
_LEVELS = 100

HIDDEN = -1.0
"""The weight of too much signal: another ion may hide the isotope, which says little."""

SIGHTING = np.dtype(
    [("mz", "f8"), ("ratio", "f8"), ("level", "f8"), ("scans", "f8"), ("evidence", "f8")]
)
"""What lies at one m/z during the seed: its intensity as a `ratio` to the seed's and as a mean
`level`, the number of `scans` that hold it, and the `evidence` of its m/z and its profile."""


class Signal(NamedTuple):
    """The run's centroids, with the intensity that no feature has explained yet."""

    offsets: Ints
    mz: Floats
    unexplained: Floats
    window: MzWindow
    scatter: Scatter
    noise: float
    level_density: Floats
    """How common each level of intensity is in the run: see `level_density`."""
    precision: Floats
    """At the same levels, the m/z error as a share of a weak centroid's."""


class Seed(NamedTuple):
    """The chromatographic peak from which an envelope is sought."""

    point: Ints
    scan: Ints
    profile: Floats
    apex: int
    """An index into the three arrays."""
    mz: float
    height: float
    crowding: float
    """Centroids per unit of m/z around it."""
    found: Floats
    """Room for the profile of an isotope peak."""


def level_density(intensity: Floats, noise: float) -> Floats:
    """The density of log intensity among unrelated centroids, in steps upwards from the noise.

    Noise is all of about one height, so there the expected abundance is easily met by chance.
    """
    steps = np.log(np.maximum(intensity / noise, 1.0), dtype=np.float64) / _LEVEL_STEP
    counts = np.bincount(np.minimum(steps, _LEVELS).astype(np.int64), minlength=1)
    return np.maximum(counts / (max(len(steps), 1) * _LEVEL_STEP), 1 / _LOG_RATIO_RANGE)


def precision_by_level(traits: mscombo.MeasuredTraits, noise: float) -> Floats:
    levels = noise * np.exp(_LEVEL_STEP * np.arange(_LEVELS))
    return traits.mz_window(traits.typical_mz, levels) / traits.mz_tolerance


@lean_kernel
def _at_level(table: Floats, level: float, noise: float) -> float:
    step = int(math.log(max(level / noise, 1.0)) / _LEVEL_STEP)
    return float(table[min(step, len(table) - 1)])


@lean_kernel
def reach_at(signal: Signal, mz: float, shift: float) -> float:
    """How far from `mz + shift` an isotope peak of the ion at `mz` may lie."""
    window = signal.window.absolute + signal.window.relative * mz
    return window + 2 * _SPACING_SIGMA * abs(shift)


@lean_kernel
def strongest_near(signal: Signal, scan: int, point: int, mz: float, reach: float) -> int:
    """The strongest unexplained centroid at `mz`, or -1; `point` is a nearby one of the scan."""
    first, end = signal.offsets[scan], signal.offsets[scan + 1]
    while point > first and signal.mz[point - 1] >= mz - reach:
        point -= 1
    best, most = -1, 0.0
    while point < end and signal.mz[point] <= mz + reach:
        if signal.mz[point] >= mz - reach and signal.unexplained[point] > most:
            best, most = point, signal.unexplained[point]
        point += 1
    return best


@lean_kernel
def sight(signal: Signal, seed: Seed, shift: float, out: np.record) -> None:
    """Describe in `out` what lies `shift` from the seed."""
    mz, reach = seed.mz + shift, reach_at(signal, seed.mz, shift)
    total = moment = beside = cross = other = 0.0
    scans = 0
    for i in range(len(seed.point)):
        seed.found[i] = 0.0
        if seed.profile[i] > 0:
            point = strongest_near(signal, seed.scan[i], seed.point[i], mz, reach)
            if point >= 0:
                seed.found[i] = signal.unexplained[point]
                total += seed.found[i]
                moment += seed.found[i] * signal.mz[point]
                beside += seed.profile[i]
                scans += 1
    out.scans = scans
    if scans == 0:
        return
    out.mz, out.ratio, out.level = moment / total, total / beside, total / scans
    background = _background(seed, total, beside, scans)
    out.ratio -= background * scans / beside

    # A scan without the peak contradicts it only as far as it should have shown above the noise.
    own = plain = looked = 0.0
    for i in range(len(seed.point)):
        value = min(out.ratio * seed.profile[i], signal.noise)
        if seed.found[i]:
            value = seed.found[i] - background
        cross += value * seed.profile[i]
        own += seed.profile[i] ** 2
        other += value**2
        plain += seed.profile[i]
        looked += seed.profile[i] > 0
    misfit = 1 - cross**2 / (own * other)
    counting = signal.scatter.counting * (1 / out.level + 1 / seed.height)
    usual = 0.02 + signal.scatter.steady + counting
    # A seed that is nearly flat resembles any background.
    unrelated = min(usual + 3 * (1 - plain**2 / (own * len(seed.point))), _UNRELATED_MISFIT)
    usual = min(usual, unrelated)
    likeness = math.log(_DISTURBED + unrelated / usual * math.exp(-misfit / usual))
    if likeness > 0:
        likeness *= min((scans - 1) / 4, 1.0)  # A few points fit any profile.

    centroid_sigma = reach_at(signal, seed.mz, 0.0) / _SIGMAS_PER_WINDOW
    # Part of a centroid's error is bias, which no number of scans averages away.
    random = _at_level(signal.precision, out.level, signal.noise) ** 2 / scans
    random += _at_level(signal.precision, plain / looked, signal.noise) ** 2 / looked
    variance = centroid_sigma**2 * (0.25 + random) + (_SPACING_SIGMA * shift) ** 2
    density = math.exp(-0.5 * (out.mz - mz) ** 2 / variance) / math.sqrt(2 * math.pi * variance)
    chance = min(seed.crowding * looked / scans, 0.5 / reach)
    out.evidence = likeness + math.log((density + _DISTURBED * 0.5 / reach) / chance)


@lean_kernel
def _background(seed: Seed, total: float, beside: float, scans: int) -> float:
    """The steady level on which the peak found rides, if it clearly follows the seed; else 0."""
    if scans < max(_FEWEST_FOR_BACKGROUND, _STEADY * len(seed.point)):
        return 0.0
    cross = own = other = 0.0
    for i in range(len(seed.point)):
        if seed.found[i]:
            of_seed, found = seed.profile[i] - beside / scans, seed.found[i] - total / scans
            cross += of_seed * found
            own += of_seed**2
            other += found**2
    if cross <= _FOLLOWING * math.sqrt(own * other):
        return 0.0
    intercept = (total - beside * cross / own) / scans
    residual = max(other - cross**2 / own, 0.0) / (scans - 2)
    error = math.sqrt(residual * (1 / scans + (beside / scans) ** 2 / own))
    return intercept if intercept > _SIGNIFICANT * error else 0.0


@lean_kernel
def weigh(signal: Signal, seed: Seed, sighting: np.record, expected: float, spread: float) -> float:
    """The log likelihood ratio of an isotope peak that is `expected` times the seed.

    `spread` is how far, as a sigma of the logarithm, a molecule may depart from the template.
    """
    visibility = (expected * seed.height / signal.noise) ** 3
    absent = math.log(_LOST + (1 - _LOST) / (1 + visibility / 2))
    if sighting.scans == 0:
        return absent
    counting = signal.scatter.counting * (1 / sighting.level + 1 / seed.height)
    variance = spread**2 + (signal.scatter.steady + counting) / sighting.scans
    # Near the noise only the centroids that happened to be high are seen.
    variance += min(0.3 * signal.noise / sighting.level, 0.3) ** 2
    excess = math.log(sighting.ratio / expected)
    if excess < 0 and expected < 1:
        variance += (_SUPPRESSION * math.log(expected)) ** 2
    unrelated = _at_level(signal.level_density, sighting.level, signal.noise)
    abundance = -math.log(unrelated * math.sqrt(2 * math.pi * variance))
    present = sighting.evidence + abundance - 0.5 * excess**2 / variance
    if excess > 0 and 2 * sighting.scans > len(seed.point):
        present = max(present, HIDDEN)
    return float(max(present, absent))


@lean_kernel
def subtract(signal: Signal, seed: Seed, shift: float, ratio: float) -> None:
    """Take an isotope peak out; of a centroid that it nearly explains, nothing is left."""
    reach = reach_at(signal, seed.mz, shift)
    for i in range(len(seed.point)):
        point = strongest_near(signal, seed.scan[i], seed.point[i], seed.mz + shift, reach)
        if point >= 0:
            share = ratio * seed.profile[i]
            rest = signal.unexplained[point] - share
            signal.unexplained[point] = rest if rest > 0.6 * share else 0.0


@lean_kernel
def crowding_at(signal: Signal, scan: int, point: int) -> float:
    """Centroids per unit of m/z around one of a scan."""
    low = max(point - _CROWDING_POINTS, signal.offsets[scan])
    high = min(point + _CROWDING_POINTS, signal.offsets[scan + 1] - 1)
    return float((high - low + 1) / (signal.mz[high] - signal.mz[low] + 1))
