"""Measure the signal at an isotope's m/z in the seed's scans, for the terms of likelihood.py."""

import math
from typing import Any, NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.detection.native.likelihood import (
    HIDDEN,
    SPACING_SIGMA,
    absence_term,
    abundance_variance,
    mz_term,
    mz_variance,
    plus_abundance_term,
    profile_term,
)
from mscombo_modules.detection.native.scatter import Scatter
from mscombo_modules.kernels.lean import inlined_kernel, inner_kernel
from mscombo_modules.kernels.mass_traces import MzWindow

_REACH_IN_SIGMAS = 2
"""Derived: the spacing of 19 molecules in 20 lies within so many `SPACING_SIGMA`."""
_LOG_RATIO_RANGE = 5.0
"""Tuned: the span of log abundance ratios between unrelated ions."""
_FOLLOWING = 0.8
"""Tuned: the correlation with the seed from which a peak's background can be told from the peak."""
_FEWEST_FOR_BACKGROUND, _STEADY = 12, 0.9
"""Tuned: the number, and the share, of the seed's scans in which a background must show."""
_SIGNIFICANT = 3.5
"""Tuned: standard errors by which a background must exceed 0."""
_LEAST_REST = 0.6
"""Tuned: what is left of a centroid is only scatter below this share of what was taken out."""
_CROWDING_POINTS = 16
"""Tuned: the centroids on each side over which their density in m/z is taken."""
_LEVEL_STEP, _LEVELS = 0.25, 100
"""Tuned: the step of the tables by log intensity. Their length covers any detector's range."""

SIGHTING = np.dtype(
    [("mz", "f8"), ("ratio", "f8"), ("level", "f8"), ("scans", "f8"), ("evidence", "f8")]
)
"""What lies at one m/z during the seed: its intensity as a `ratio` to the seed's and as a mean
`level`, the number of `scans` that hold it, and as `evidence` its profile and m/z terms."""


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


@inner_kernel
def _at_level(table: Floats, level: float, noise: float) -> float:
    step = int(math.log(max(level / noise, 1.0)) / _LEVEL_STEP)
    return float(table[min(step, len(table) - 1)])


@inner_kernel
def reach_at(signal: Signal, mz: float, shift: float) -> float:
    """How far from `mz + shift` an isotope peak of the ion at `mz` may lie."""
    window = signal.window.absolute + signal.window.relative * mz
    return window + _REACH_IN_SIGMAS * SPACING_SIGMA * abs(shift)


@inner_kernel
def _at(values: Floats, index: int) -> Any:
    """`values[index]` without the test for an index that counts from the end."""
    return values[np.uintp(index)]


@inner_kernel
def strongest_near(signal: Signal, scan: int, point: int, mz: float, reach: float) -> int:
    """The strongest unexplained centroid at `mz`, or -1; `point` is a nearby one of the scan."""
    first, end = signal.offsets[scan], signal.offsets[scan + 1]
    low, high = mz - reach, mz + reach
    while point > first and _at(signal.mz, point - 1) >= low:
        point -= 1
    best, most = -1, 0.0
    while point < end and _at(signal.mz, point) <= high:
        if _at(signal.mz, point) >= low and _at(signal.unexplained, point) > most:
            best, most = point, _at(signal.unexplained, point)
        point += 1
    return best


@inner_kernel
def sight(signal: Signal, seed: Seed, shift: float, out: np.record) -> None:
    """Measure the signal at the seed's m/z plus `shift`, and write the result to `out`."""
    mz, reach = seed.mz + shift, reach_at(signal, seed.mz, shift)
    total = moment = beside = 0.0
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

    misfit, contrast, seed_level, looked = _compare_profiles(signal, seed, out.ratio, background)
    counting = _counting_variance(signal, seed, out.level)
    profile = profile_term(misfit, contrast, signal.scatter.steady, counting, scans)

    averaged = _at_level(signal.precision, out.level, signal.noise) ** 2 / scans
    averaged += _at_level(signal.precision, seed_level, signal.noise) ** 2 / looked
    variance = mz_variance(reach_at(signal, seed.mz, 0.0), averaged, shift)
    out.evidence = profile + mz_term(out.mz - mz, variance, reach, seed.crowding * looked / scans)


@inner_kernel
def _compare_profiles(
    signal: Signal, seed: Seed, ratio: float, background: float
) -> tuple[float, float, float, float]:
    """The seed's misfit to the peak found and to a flat line, its mean level, and its scans."""
    cross = own = other = plain = looked = 0.0
    for i in range(len(seed.point)):
        # A scan without the peak contradicts it only as far as it should have shown above noise.
        value = min(ratio * seed.profile[i], signal.noise)
        if seed.found[i]:
            value = seed.found[i] - background
        cross += value * seed.profile[i]
        own += seed.profile[i] ** 2
        other += value**2
        plain += seed.profile[i]
        looked += seed.profile[i] > 0
    misfit, contrast = 1 - cross**2 / (own * other), 1 - plain**2 / (own * len(seed.point))
    return misfit, contrast, plain / looked, looked


@inner_kernel
def _counting_variance(signal: Signal, seed: Seed, level: float) -> float:
    """The variance from ion counting of the log ratio of a centroid at this level to the seed."""
    return signal.scatter.counting * (1 / level + 1 / seed.height)


@inner_kernel
def _background(seed: Seed, total: float, beside: float, scans: int) -> float:
    """The constant background under the isotope if it clearly co-elutes with the seed, else 0."""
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


@inlined_kernel
def weigh(signal: Signal, seed: Seed, sighting: np.record, expected: float, spread: float) -> float:
    """The `weight` in likelihood.py of an isotope peak that is `expected` times the seed."""
    absent = absence_term(expected * seed.height / signal.noise)
    if sighting.scans == 0:
        return absent
    level, excess = sighting.level, math.log(sighting.ratio / expected)
    scatter = (signal.scatter.steady + _counting_variance(signal, seed, level)) / sighting.scans
    variance = abundance_variance(spread, scatter, level, signal.noise, expected, excess)
    unrelated = _at_level(signal.level_density, level, signal.noise)
    present = plus_abundance_term(sighting.evidence, excess, variance, unrelated)
    if excess > 0 and 2 * sighting.scans > len(seed.point):  # Too high, and in most scans.
        present = max(present, HIDDEN)
    return float(max(present, absent))


@inner_kernel
def subtract(signal: Signal, seed: Seed, shift: float, ratio: float) -> None:
    """Subtract an isotope peak. A centroid that it nearly explains is removed completely."""
    reach = reach_at(signal, seed.mz, shift)
    for i in range(len(seed.point)):
        point = strongest_near(signal, seed.scan[i], seed.point[i], seed.mz + shift, reach)
        if point >= 0:
            share = ratio * seed.profile[i]
            rest = signal.unexplained[point] - share
            signal.unexplained[point] = rest if rest > _LEAST_REST * share else 0.0


@inner_kernel
def crowding_at(signal: Signal, scan: int, point: int) -> float:
    """Centroids per unit of m/z around one of a scan."""
    low = max(point - _CROWDING_POINTS, signal.offsets[scan])
    high = min(point + _CROWDING_POINTS, signal.offsets[scan + 1] - 1)
    return float((high - low + 1) / (signal.mz[high] - signal.mz[low] + 1))
