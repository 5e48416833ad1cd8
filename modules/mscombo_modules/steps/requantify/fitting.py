"""Finding and integrating templates in one run, among their neighbours."""

import math
from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.lean import lean_kernel
from mscombo_modules.steps.requantify.templates import ISOTOPES, Templates
from mscombo_modules.steps.requantify.traces import Centroids, crowding, read_trace

SEARCH = 3.0
"""Standard deviations of an apex's time that are searched on each side."""
BOUND = 1.9
"""Half-widths from the apex to a bound, where the elution profile is down to 3%."""
_HALF_HEIGHT = math.sqrt(1 - 0.5**0.25)
_AREA = 128 / 315 / _HALF_HEIGHT  # Of a profile of height 1 and full width 1 at half height.
_UNSEEN = 0.8  # The most, in noise levels, that an absent centroid is taken to have had.
_EXCESS = 1.5  # Times the template, above which a centroid holds something else too.
_ITERATIONS = 5
_INDEPENDENT_SCANS = 8  # More scans over a peak say little more, as chemical noise is smooth.


class Fits(NamedTuple):
    """A line per cell."""

    height: Floats
    """Of all isotopes together at the apex; 0 where there is no signal."""
    apex: Floats
    mz_error: Floats
    evidence: Floats
    """A log likelihood ratio of the ion against chance, good for ranking only."""

    def area(self, cells: Templates) -> Floats:
        return self.height * cells.width * _AREA


class _Block(NamedTuple):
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


class Fitter:
    """Fits templates to one run, and remembers how much of each centroid they explain."""

    def __init__(self, run: mscombo.Run, centroids: Centroids) -> None:
        self._run, self._centroids = run, centroids
        self._explained = np.zeros(len(centroids.mz), np.float32)

    def measure(self, cells: Templates, half_width: Floats) -> Fits:
        """Fit ions known to be there. Each round divides shared centroids as the last one says."""
        fits = None
        for _ in range(3):
            fits, self._explained = self._fit(cells, half_width, cells.width / 6, fits)
        assert fits is not None
        return fits

    def seek(self, cells: Templates, half_width: Floats, spread: Floats) -> Fits:
        """Look for ions, within `spread` seconds or so, in what the known ones leave."""
        return self._fit(cells, half_width, spread, None)[0]

    def _fit(
        self, cells: Templates, half_width: Floats, spread: Floats, last: Fits | None
    ) -> tuple[Fits, Floats]:
        rt, size = self._run.rt, len(spread)
        margin = SEARCH * spread + cells.width
        limits = [cells.rt - BOUND * cells.rise - margin, cells.rt + BOUND * cells.fall + margin]
        first, end = np.searchsorted(rt, limits)
        shape = ISOTOPES, int((end - first).max(initial=0))
        block = _Block(
            np.empty(shape, np.int64),
            *np.empty((2, *shape)),
            *np.empty((2, ISOTOPES)),
            np.empty(shape[1]),
        )
        chance = 2 * half_width * crowding(self._centroids, cells.mz[:, 0]) / len(rt)
        search = _Search(first, end, half_width, spread, chance, self._run.traits.noise)
        fits = Fits(*np.zeros((4, size))) if last is None else last
        explained = np.zeros_like(self._explained)
        _fit_cells(self._centroids, rt, cells, search, block, self._explained, explained, fits)
        return fits, explained


class _Search(NamedTuple):
    first: Ints
    end: Ints
    half_width: Floats
    spread: Floats
    chance: Floats
    """Of a centroid in the m/z window of one scan."""
    noise: float


@lean_kernel
def _root_profile(offset: float, rise: float, fall: float) -> float:
    """The square root of the elution profile, a polynomial close to two half Gaussians."""
    u = _HALF_HEIGHT * offset / (rise if offset < 0 else fall)
    return (1 - u * u) * (1 - u * u) if u * u < 1 else 0.0


@lean_kernel
def _fit_cells(
    centroids: Centroids,
    rt: Floats,
    cells: Templates,
    search: _Search,
    block: _Block,
    explained: Floats,
    explaining: Floats,
    fits: Fits,
) -> None:
    """Overwrite `fits`, which on entry holds each cell's own part in `explained`."""
    noise = search.noise
    points, signal, trust, occupancy, clutter, profile = block
    for cell in range(len(cells.rt)):
        first, n = search.first[cell], search.end[cell] - search.first[cell]
        times, share = rt[first : first + n], cells.share[cell]
        rise, fall, centre = cells.rise[cell], cells.fall[cell], cells.rt[cell]
        half_width, spread = search.half_width[cell], search.spread[cell]
        height = fits.height[cell]
        for i in range(n):
            root = _root_profile(times[i] - fits.apex[cell], rise, fall)
            profile[i] = root * root

        # Read the isotopes, and take away the background and the other ions.
        early, late = centre - BOUND * rise, centre + BOUND * fall
        for k in range(ISOTOPES):
            if share[k] == 0:
                continue
            read_trace(centroids, cells.mz[cell, k], half_width, first, n, points[k])
            for i in range(n):
                signal[k, i] = centroids.intensity[points[k, i]] if points[k, i] >= 0 else 0.0
            background = _background(times, signal[k], early, late)
            beside = filled = level = 0.0
            for i in range(n):
                raw, part = max(signal[k, i] - background, 0.0), 1.0
                if raw > 0:
                    own = height * share[k] * profile[i]
                    others = explained[points[k, i]] - own
                    if others > 1e-3 * raw:
                        if height == 0:
                            own = max(raw - _EXCESS * others, 0.0)
                        part = own / (own + others)
                signal[k, i], trust[k, i] = raw * part, part * part
                if not early < times[i] < late:
                    beside += 1
                    filled += raw > 0 or background > 0
                    level += raw * part
            occupancy[k] = (filled - 1) / (beside + 1)
            clutter[k] = level / max(filled, 1.0) + 0.1 * background

        apex, likeness = _locate(times, block, share, centre, spread, rise, fall)
        low, high = n, 0
        for i in range(n):
            root = _root_profile(times[i] - apex, rise, fall)
            profile[i] = root * root
            if -BOUND * rise < times[i] - apex < BOUND * fall:
                low, high = min(low, i), i + 1
        height = _integrate(block, share, low, high, noise) if likeness > 0 else 0.0

        # Weigh each centroid as the ion's against one that lies there by chance.
        evidence = error = total = 0.0
        for k in range(ISOTOPES):
            if share[k] == 0 or height == 0:
                continue
            for i in range(n):
                point, due = points[k, i], height * share[k] * profile[i]
                if point >= 0:
                    explaining[point] += due
                if not low <= i < high:
                    continue
                visible = 0.9 * due * due / (due * due + noise * noise)
                odds = 1 - visible
                if signal[k, i] > 0:
                    offset = centroids.mz[point] - cells.mz[cell, k]
                    closeness = 2 * math.exp(-3 * (offset / half_width) ** 2)
                    misfit = (signal[k, i] - due) / (due + noise)
                    chance = max(
                        min(search.chance[cell], 1.0) * min(2 * noise / signal[k, i], 1.0),
                        occupancy[k] * min(2 * clutter[k] / signal[k, i], 1.0) ** 2,
                    )
                    odds += visible * closeness / (1 + 4 * misfit * misfit) ** 2 / chance
                    error += trust[k, i] * due * offset
                    total += trust[k, i] * due
                evidence += trust[k, i] * math.log(odds)
        fits.height[cell], fits.apex[cell] = height, apex
        fits.mz_error[cell] = error / total if total > 0 else 0.0
        evidence *= likeness * _INDEPENDENT_SCANS / max(high - low, _INDEPENDENT_SCANS)
        fits.evidence[cell] = evidence - 0.5 * ((apex - centre) / spread) ** 2


@lean_kernel
def _background(times: Floats, signal: Floats, early: float, late: float) -> float:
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


@lean_kernel
def _locate(
    times: Floats,
    block: _Block,
    share: Floats,
    centre: float,
    spread: float,
    rise: float,
    fall: float,
) -> tuple[float, float]:
    """The likeliest apex, and the squared cosine there between signal and template.

    Both are taken as square roots, so that no single centroid decides.
    """
    n, along, power = len(times), block.profile, 0.0
    for i in range(n):
        along[i] = 0.0
        for k in range(ISOTOPES):
            if share[k] > 0 and block.signal[k, i] > 0:
                along[i] += math.sqrt(block.signal[k, i] * block.trust[k, i] * share[k])
    step = (rise + fall) / 12
    steps = int(SEARCH * spread / step)
    best, apex, likeness = 0.0, centre, 0.0
    for shift in range(-steps, steps + 1):
        time = centre + shift * step
        match = norm = power = 0.0
        for i in range(n):
            root = _root_profile(times[i] - time, rise, fall)
            if root > 0:
                match += root * along[i]
                norm += root * root
                power += along[i] * along[i]
        if match > 0:
            cosine = match * match / (norm * power)
            merit = match * cosine * math.exp(-0.25 * (shift * step / spread) ** 2)
            if merit > best:
                best, apex, likeness = merit, time, cosine
    return apex, likeness


@lean_kernel
def _integrate(block: _Block, share: Floats, low: int, high: int, noise: float) -> float:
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
                limit = _EXCESS * due + 0.1 * height * share[k] + 0.5 * noise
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
