"""Finding and integrating templates in one run, among their neighbours."""

from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Bools, Floats, Ints
from mscombo_modules.kernels.centroid_index import Centroids, crowding, read_trace
from mscombo_modules.kernels.lean import inner_kernel, lean_kernel
from mscombo_modules.steps.requantify.background import backgrounds
from mscombo_modules.steps.requantify.evidence import INDEPENDENT_SCANS, log_odds, prominence
from mscombo_modules.steps.requantify.integration import (
    EXCESS,
    SEARCH,
    Block,
    integrate,
    locate,
)
from mscombo_modules.steps.requantify.profiles import Templates, root_profile
from mscombo_modules.steps.requantify.templates import ISOTOPES

# Tuned, on simulated peptide runs.
_ROUNDS = 3
_NEGLIGIBLE = 1e-3
_FLICKER = 0.1
"""The share of a background that its scatter leaves after it has been subtracted."""


class Fits(NamedTuple):
    """A line per cell."""

    height: Floats
    """Of all isotopes together at the apex; 0 where there is no signal."""
    apex: Floats
    deviation: Floats
    """Of the apex from the expected time, in standard deviations."""
    mz_error: Floats
    evidence: Floats
    """See `evidence`."""


class Fitter:
    """Fits templates to one run, and remembers how much of each centroid they explain."""

    def __init__(self, run: mscombo.Run, centroids: Centroids) -> None:
        self._run, self._centroids = run, centroids
        self._explained = np.zeros(len(centroids.mz), np.float32)

    def measure(self, cells: Templates, half_width: Floats, spread: Floats) -> Fits:
        """Fit the detected ions. Each round divides shared centroids by the last round's fits."""
        search = self._search(cells, half_width, spread)
        fits = Fits(*np.zeros((len(Fits._fields), len(spread))))
        for _ in range(_ROUNDS):
            self._explained = self._fit(cells, search, fits)
        return fits

    def seek(self, cells: Templates, half_width: Floats, spread: Floats) -> Fits:
        """Search for ions within about `spread` seconds, in the signal that is unexplained."""
        fits = Fits(*np.zeros((len(Fits._fields), len(spread))))
        self._fit(cells, self._search(cells, half_width, spread), fits)
        return fits

    def _search(self, cells: Templates, half_width: Floats, spread: Floats) -> "_Search":
        rt, margin = self._run.rt, SEARCH * spread + cells.width
        limits = [cells.rt - cells.before - margin, cells.rt + cells.after + margin]
        first, end = np.searchsorted(rt, limits)
        chance = 2 * half_width * crowding(self._centroids, cells.mz[:, 0]) / len(rt)
        background = backgrounds(self._centroids, rt, cells, half_width)
        noise, undivided = self._run.traits.noise, np.zeros(len(spread), np.bool_)
        return _Search(first, end, half_width, spread, chance, background, noise, undivided)

    def _fit(self, cells: Templates, search: "_Search", fits: Fits) -> Floats:
        """Update `fits`, and return how much of each centroid they explain."""
        shape = ISOTOPES, int((search.end - search.first).max(initial=0))
        block = Block(
            points=np.empty(shape, np.int64),
            signal=np.empty(shape),
            trust=np.empty(shape),
            occupancy=np.empty(ISOTOPES),
            clutter=np.empty(ISOTOPES),
            profile=np.empty(shape[1]),
        )
        explained, rt = np.zeros_like(self._explained), self._run.rt
        _fit_cells(self._centroids, rt, cells, search, block, self._explained, explained, fits)
        return explained


class _Search(NamedTuple):
    first: Ints
    end: Ints
    half_width: Floats
    spread: Floats
    chance: Floats
    """Of a centroid in the m/z window of one scan."""
    background: Floats
    noise: float
    undivided: Bools
    """Whether a cell has been fitted, and had all its centroids to itself the last time."""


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
    for cell in range(len(cells.rt)):
        times, spread = rt[search.first[cell] : search.end[cell]], search.spread[cell]
        undivided = _read_cell(centroids, times, cells, cell, search, fits, explained, block)
        if undivided and search.undivided[cell]:  # The same signal would give the same fit.
            _explain(block, cells.share[cell], fits.height[cell], len(times), explaining)
            continue
        search.undivided[cell] = undivided
        apex, likeness = locate(times, block, cells, cell, spread)
        low, high = _place_profile(times, cells, cell, apex, block)
        height = integrate(block, cells.share[cell], low, high, search.noise) if likeness else 0.0
        evidence = error = 0.0
        if height:
            _explain(block, cells.share[cell], height, len(times), explaining)
            scans, peak = (low, high), (height, apex, likeness)
            evidence, error = _weigh(centroids, times, cells, cell, search, block, scans, peak)
        fits.height[cell], fits.apex[cell], fits.mz_error[cell] = height, apex, error
        fits.evidence[cell], fits.deviation[cell] = evidence, (apex - cells.rt[cell]) / spread


@inner_kernel
def _read_cell(
    centroids: Centroids,
    times: Floats,
    cells: Templates,
    cell: int,
    search: _Search,
    fits: Fits,
    explained: Floats,
    block: Block,
) -> bool:
    """Fill the block with the cell's share of the signal, as the last round's `fits` divide it.

    Return whether that is all of it.
    """
    _place_profile(times, cells, cell, fits.apex[cell], block)
    undivided = True
    for k in range(ISOTOPES):
        if cells.share[cell, k] > 0:
            own = fits.height[cell] * cells.share[cell, k]
            _read_isotope(centroids, times, cells, cell, k, search, own, explained, block)
            for trust in block.trust[k, : len(times)]:
                undivided &= trust == 1
    return undivided


@inner_kernel
def _weigh(
    centroids: Centroids,
    times: Floats,
    cells: Templates,
    cell: int,
    search: _Search,
    block: Block,
    scans: tuple[int, int],
    peak: tuple[float, float, float],
) -> tuple[float, float]:
    """The `evidence` of evidence.py for a fitted peak, and its m/z error."""
    height, apex, likeness = peak
    around = search.half_width[cell], search.chance[cell], search.noise
    evidence, error = log_odds(centroids, block, cells, cell, scans, height, *around)
    evidence *= likeness * INDEPENDENT_SCANS / max(scans[1] - scans[0], INDEPENDENT_SCANS)
    if evidence > 0:
        evidence *= prominence(centroids, times, block, cells, cell, height, apex)
    return evidence, error


@inner_kernel
def _place_profile(
    times: Floats, cells: Templates, cell: int, apex: float, block: Block
) -> tuple[int, int]:
    """Fill `block.profile` for a peak at `apex`, and return the scans between its bounds."""
    low = high = len(times)
    for i in range(len(times) - 1, -1, -1):
        block.profile[i] = root_profile(cells, cell, times[i] - apex) ** 2
        if times[i] - apex > -cells.before[cell]:
            low = i
        if times[i] - apex >= cells.after[cell]:
            high = i
    return low, high


@inner_kernel
def _read_isotope(
    centroids: Centroids,
    times: Floats,
    cells: Templates,
    cell: int,
    isotope: int,
    search: _Search,
    own_height: float,
    explained: Floats,
    block: Block,
) -> None:
    """Fill the isotope's line of the block, less the background and the other ions."""
    points, signal, n = block.points[isotope], block.signal[isotope], len(times)
    mz, first = cells.mz[cell, isotope], search.first[cell]
    read_trace(centroids, mz, search.half_width[cell], first, n, points)
    for i in range(n):
        signal[i] = centroids.intensity[points[i]] if points[i] >= 0 else 0.0
    early, late = cells.rt[cell] - cells.before[cell], cells.rt[cell] + cells.after[cell]
    background = search.background[cell, isotope]
    beside = filled = level = 0.0
    for i in range(n):
        raw, part = max(signal[i] - background, 0.0), 1.0
        if raw > 0:
            own = own_height * block.profile[i]
            others = explained[points[i]] - own
            if others > _NEGLIGIBLE * raw:
                if own_height == 0:
                    own = max(raw - EXCESS * others, 0.0)
                part = own / (own + others)
        signal[i], block.trust[isotope, i] = raw * part, part * part
        if not early < times[i] < late:
            beside += 1
            filled += points[i] >= 0 and (raw > 0 or background > 0)
            level += raw * part
    block.occupancy[isotope] = (filled - 1) / (beside + 1)
    block.clutter[isotope] = level / max(filled, 1.0) + _FLICKER * background


@inner_kernel
def _explain(block: Block, share: Floats, height: float, scans: int, explained: Floats) -> None:
    """Add this ion's expected intensity to the explained part of each centroid."""
    for k in range(ISOTOPES):
        for i in range(scans if share[k] > 0 else 0):
            if block.points[k, i] >= 0:
                explained[block.points[k, i]] += height * share[k] * block.profile[i]
