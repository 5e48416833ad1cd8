"""One peak in the isotope traces of one cell: its background, its apex and its height."""

import math
from typing import NamedTuple

from mscombo import Floats, Ints
from mscombo_modules.kernels.lean import inner_kernel
from mscombo_modules.steps.requantify.templates import ISOTOPES
from mscombo_modules.steps.requantify.traces import Centroids

SEARCH = 3.0
"""Standard deviations of an apex's time that are searched on each side."""
BOUND = 1.9
"""Half-widths from the apex to a bound, where the elution profile is down to 3%."""
_HALF_HEIGHT = math.sqrt(1 - 0.5**0.25)
AREA = 128 / 315 / _HALF_HEIGHT  # Of a profile of height 1 and full width 1 at half height.
_UNSEEN = 0.8  # The most, in noise levels, that an absent centroid is taken to have had.
EXCESS = 1.5  # Times the template, above which a centroid holds something else too.
_SHOULDER = 0.1  # The least height of a shoulder, relative to its neighbour's slope; its weight.
_ITERATIONS = 5


class Block(NamedTuple):
    """Working space, isotopes × scans."""

    points: Ints
    signal: Floats
    """Above the background, and without the share of other ions."""
    trust: Floats
    occupancy: Floats
    """Per isotope, the share of scans beside the peak that hold a signal."""
    clutter: Floats
    """Per isotope, the mean of those signals."""
    profile: Floats


@inner_kernel
def root_profile(offset: float, rise: float, fall: float) -> float:
    """The square root of the elution profile, a polynomial close to two half Gaussians."""
    u = _HALF_HEIGHT * offset / (rise if offset < 0 else fall)
    return (1 - u * u) * (1 - u * u) if u * u < 1 else 0.0


@inner_kernel
def background_level(times: Floats, signal: Floats, early: float, late: float) -> float:
    """The level of a trace that goes on at both sides of the bounds: the mean of the lower side."""
    level = math.inf
    for side in range(2):
        total = scans = filled = 0.0
        for i in range(len(times)):
            if times[i] > late if side else times[i] < early:
                total += signal[i]
                scans += 1
                filled += signal[i] > 0
        if filled <= 0.7 * scans:
            return 0.0
        level = min(level, total / scans)
    # Neighbours on both sides are no background, which also lies under the bounds themselves.
    for i in range(1, len(times) - 1):
        if early <= times[i] <= late and signal[i] > 0:
            level = min(level, 1.5 * max(signal[i - 1], max(signal[i], signal[i + 1])))
    return level


@inner_kernel
def prominence(
    centroids: Centroids,
    times: Floats,
    points: Ints,
    share: Floats,
    height: float,
    apex: float,
    rise: float,
    fall: float,
) -> float:
    """1 for a peak that stands free in the raw data, little for a shoulder, 0 for a mere tail."""
    top = foot = 0.0
    for side in range(-1, 2):
        total = scans = 0.0
        for i in range(len(times)):
            u = (times[i] - apex) / (rise if times[i] < apex else fall)
            if abs(u - BOUND * side) < 0.8:
                scans += 1
                for k in range(ISOTOPES):
                    if share[k] > 0 and points[k, i] >= 0:
                        total += math.sqrt(share[k] * centroids.intensity[points[k, i]])
        level = total / max(scans, 1.0)
        if side == 0:
            top = level
        else:
            foot = max(foot, level)
    shoulder = _SHOULDER if height > _SHOULDER * foot * foot else 0.0
    return max(1 - (foot / top) ** 2, shoulder) if top > foot else shoulder


@inner_kernel
def locate(
    times: Floats,
    block: Block,
    share: Floats,
    centre: float,
    spread: float,
    rise: float,
    fall: float,
) -> tuple[float, float]:
    """The likeliest apex, and the squared cosine there between signal and template.

    Both are taken as square roots, so that no single centroid decides.
    """
    n, along = len(times), block.profile
    for i in range(n):
        along[i] = 0.0
        for k in range(ISOTOPES):
            if share[k] > 0 and block.signal[k, i] > 0:
                along[i] += math.sqrt(block.signal[k, i] * block.trust[k, i] * share[k])
    step = (rise + fall) / 12
    steps = int(SEARCH * spread / step)
    best, apex, likeness, start = 0.0, centre, 0.0, 0
    for shift in range(-steps, steps + 1):
        time = centre + shift * step
        match = norm = power = 0.0
        while start < n and times[start] < time - rise / _HALF_HEIGHT:
            start += 1
        for i in range(start, n):
            if times[i] > time + fall / _HALF_HEIGHT:
                break
            root = root_profile(times[i] - time, rise, fall)
            match += root * along[i]
            norm += root * root
            power += along[i] * along[i]
        if match > 0:
            cosine = match * match / (norm * power)
            merit = match * cosine * math.exp(-0.25 * (shift * step / spread) ** 2)
            if merit > best:
                best, apex, likeness = merit, time, cosine
    return apex, likeness


@inner_kernel
def integrate(block: Block, share: Floats, low: int, high: int, noise: float) -> float:
    """The template's height: the signal between the bounds over the template's sum there.

    Centroids far above the template are cut down to it and lose weight. An absent centroid only
    says that the signal was under the noise, so weak ions are not underestimated.
    """
    match = norm = 0.0
    for k in range(ISOTOPES):
        if share[k] > 0:
            for i in range(low, high):
                due = share[k] * block.profile[i]
                if block.signal[k, i] > 0:
                    match += block.trust[k, i] * due * math.sqrt(block.signal[k, i] * due)
                    norm += block.trust[k, i] * due * due
    if match == 0:
        return 0.0
    height = (match / norm) * (match / norm)
    for _ in range(_ITERATIONS):
        found = expected = 0.0
        for k in range(ISOTOPES):
            if share[k] == 0:
                continue
            for i in range(low, high):
                due, value = height * share[k] * block.profile[i], block.signal[k, i]
                weight = block.trust[k, i] * min(due / noise, 1.0)
                limit = EXCESS * due + 0.1 * height * share[k] + 0.5 * noise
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
