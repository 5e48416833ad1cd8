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
from mscombo_modules.kernels.mass_traces import MzWindow

_SIGMAS_PER_WINDOW = 3.5
_SPACING_SIGMA = 0.0007
"""Da per isotope step by which the elements of a molecule move its peaks."""
_LOG_RATIO_RANGE = 5.0
"""The span of log abundance ratios between unrelated ions."""
_UNRELATED_MISFIT = 0.6
"""The span of 1 - cosine squared between the profiles of unrelated ions."""
_DISTURBED = 0.05
"""The share of isotope peaks whose m/z or profile a neighbour spoils."""
_LOST = 0.01
"""The share of isotope peaks that are missing although they should be well above the noise."""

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


class Seed(NamedTuple):
    """The chromatographic peak from which an envelope is sought."""

    point: Ints
    scan: Ints
    profile: Floats
    mz: float
    height: float
    crowding: float
    """Centroids per unit of m/z around it."""


@mscombo.kernel
def reach_at(signal: Signal, mz: float, shift: float) -> float:
    """How far from `mz + shift` an isotope peak of the ion at `mz` may lie."""
    window = signal.window.absolute + signal.window.relative * mz
    return window + 2 * _SPACING_SIGMA * abs(shift)


@mscombo.kernel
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


@mscombo.kernel
def sight(signal: Signal, seed: Seed, shift: float, found: Floats, out: np.record) -> None:
    """Describe in `out` what lies `shift` from the seed. `found` is room for its profile."""
    mz, reach = seed.mz + shift, reach_at(signal, seed.mz, shift)
    total = moment = beside = 0.0
    scans = looked = 0
    for i in range(len(seed.point)):
        found[i] = 0.0
        if seed.profile[i] > 0:
            looked += 1
            point = strongest_near(signal, seed.scan[i], seed.point[i], mz, reach)
            if point >= 0:
                found[i] = signal.unexplained[point]
                total += found[i]
                moment += found[i] * signal.mz[point]
                beside += seed.profile[i]
                scans += 1
    out.scans = scans
    if scans == 0:
        return
    out.mz, out.ratio, out.level = moment / total, total / beside, total / scans

    # A scan without the peak contradicts it only as far as it should have shown above the noise.
    cross = own = other = 0.0
    for i in range(len(seed.point)):
        value = found[i] if found[i] > 0 else min(out.ratio * seed.profile[i], signal.noise)
        cross += value * seed.profile[i]
        own += seed.profile[i] ** 2
        other += value**2
    misfit = 1 - cross**2 / (own * other)
    counting = signal.scatter.counting * (1 / out.level + 1 / seed.height)
    usual = min(0.02 + signal.scatter.steady + counting, _UNRELATED_MISFIT)
    likeness = math.log(_DISTURBED + _UNRELATED_MISFIT / usual * math.exp(-misfit / usual))
    if likeness > 0:
        likeness *= min((scans - 1) / 4, 1.0)  # A few points fit any profile.

    centroid_sigma = reach_at(signal, seed.mz, 0.0) / _SIGMAS_PER_WINDOW
    # Part of a centroid's error is bias, which no number of scans averages away.
    variance = centroid_sigma**2 * (0.25 + 1 / scans + 1 / looked) + (_SPACING_SIGMA * shift) ** 2
    density = math.exp(-0.5 * (out.mz - mz) ** 2 / variance) / math.sqrt(2 * math.pi * variance)
    chance = min(seed.crowding * looked / scans, 0.5 / reach)
    out.evidence = likeness + math.log((density + _DISTURBED * 0.5 / reach) / chance)


@mscombo.kernel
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
    abundance = math.log(_LOG_RATIO_RANGE / math.sqrt(2 * math.pi * variance))
    present = sighting.evidence + abundance - 0.5 * excess**2 / variance
    # Too much may be another ion that hides the isotope, which speaks neither for nor against it.
    hidden = -1.0 if excess > 0 and sighting.scans > 1 else absent
    return float(max(present, hidden, absent))
