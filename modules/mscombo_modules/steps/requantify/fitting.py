"""Finding and integrating templates in one run, among their neighbours."""

import math
from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.lean import lean_kernel
from mscombo_modules.steps.requantify.peaks import (
    AREA,
    BOUND,
    EXCESS,
    SEARCH,
    Block,
    background_level,
    integrate,
    locate,
    prominence,
    root_profile,
)
from mscombo_modules.steps.requantify.templates import ISOTOPES, Templates
from mscombo_modules.steps.requantify.traces import Centroids, crowding, read_trace

_INDEPENDENT_SCANS = 8  # More scans over a peak say little more, as chemical noise is smooth.
_NEARLY_TALLEST = 0.8


class Fits(NamedTuple):
    """A line per cell."""

    height: Floats
    """Of all isotopes together at the apex; 0 where there is no signal."""
    apex: Floats
    deviation: Floats
    """Of the apex from the expected time, in standard deviations."""
    mz_error: Floats
    evidence: Floats
    """A log likelihood ratio of the ion against chance, good for ranking only."""

    def area(self, cells: Templates) -> Floats:
        return self.height * cells.width * AREA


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
        block = Block(
            points=np.empty(shape, np.int64),
            signal=np.empty(shape),
            trust=np.empty(shape),
            occupancy=np.empty(ISOTOPES),
            clutter=np.empty(ISOTOPES),
            profile=np.empty(shape[1]),
        )
        chance = 2 * half_width * crowding(self._centroids, cells.mz[:, 0]) / len(rt)
        search = _Search(first, end, half_width, spread, chance, self._run.traits.noise)
        fits = Fits(*np.zeros((5, size))) if last is None else last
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
def _fit_cells(
    centroids: Centroids,
    rt: Floats,
    cells: Templates,
    search: _Search,
    block: Block,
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
            root = root_profile(times[i] - fits.apex[cell], rise, fall)
            profile[i] = root * root

        # Read the isotopes, and take away the background and the other ions.
        early, late = centre - BOUND * rise, centre + BOUND * fall
        for k in range(ISOTOPES):
            if share[k] == 0:
                continue
            read_trace(centroids, cells.mz[cell, k], half_width, first, n, points[k])
            for i in range(n):
                signal[k, i] = centroids.intensity[points[k, i]] if points[k, i] >= 0 else 0.0
            background = background_level(times, signal[k], early, late)
            beside = filled = level = 0.0
            for i in range(n):
                raw, part = max(signal[k, i] - background, 0.0), 1.0
                if raw > 0:
                    own = height * share[k] * profile[i]
                    others = explained[points[k, i]] - own
                    if others > 1e-3 * raw:
                        if height == 0:
                            own = max(raw - EXCESS * others, 0.0)
                        part = own / (own + others)
                signal[k, i], trust[k, i] = raw * part, part * part
                if not early < times[i] < late:
                    beside += 1
                    filled += raw > 0 or background > 0
                    level += raw * part
            occupancy[k] = (filled - 1) / (beside + 1)
            clutter[k] = level / max(filled, 1.0) + 0.1 * background

        apex, likeness = locate(times, block, share, centre, spread, rise, fall)
        low = high = n
        for i in range(n - 1, -1, -1):
            root = root_profile(times[i] - apex, rise, fall)
            profile[i] = root * root
            if times[i] - apex > -BOUND * rise:
                low = i
            if times[i] - apex >= BOUND * fall:
                high = i
        height = integrate(block, share, low, high, noise) if likeness > 0 else 0.0

        # Weigh each centroid as the ion's against one that lies there by chance.
        evidence = error = total = tallest_seen = 0.0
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
                    tallest_seen = max(tallest_seen, share[k])
                evidence += trust[k, i] * math.log(odds)
        fits.height[cell], fits.apex[cell] = height, apex
        fits.mz_error[cell] = error / total if total > 0 else 0.0
        evidence *= likeness * _INDEPENDENT_SCANS / max(high - low, _INDEPENDENT_SCANS)
        # A weak ion shows its tallest isotope first. Without it, this is an ion one isotope up.
        for k in range(ISOTOPES):
            if tallest_seen < _NEARLY_TALLEST * share[k]:
                evidence = min(evidence, 0.0)
        if evidence > 0:
            evidence *= prominence(centroids, times, points, share, height, apex, rise, fall)
        fits.evidence[cell], fits.deviation[cell] = evidence, (apex - centre) / spread
