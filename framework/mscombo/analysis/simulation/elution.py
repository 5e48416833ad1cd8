"""When ions leave the column: tailing peaks, and the drift of a run."""

import numpy as np
from scipy.special import erfc

from mscombo.core.arrays import Floats, Ints

_GRID = np.linspace(-3, 6, 451)
_TAILINGS = np.linspace(0.2, 2, 37)


def draw_drift(fraction: Floats, largest: float, random: np.random.Generator) -> Floats:
    """A smooth shift at each fraction of the run: an offset and three slow waves.

    Its slope is at most 3π · `largest` per run, so drift alone does not swap two peaks.
    """
    waves = np.polynomial.Chebyshev(random.normal(0, [1, 1, 0.7, 0.4]))  # T_k(cos a) = cos ka
    extreme = np.abs(waves(np.cos(np.linspace(0, np.pi, 200)))).max()
    shift: Floats = waves(np.cos(np.pi * fraction)) * largest * random.uniform(0.5, 1) / extreme
    return shift


def elute(times: Floats, apex: Floats, width: Floats, tailing: Floats) -> tuple[Ints, Ints, Floats]:
    """Sample peaks of area 1 at the scans' times: the peak, the scan and the height of each point.

    `width` is at half height, and `tailing` is the decay time over the Gaussian's σ.
    """
    shapes = _modified_gaussian(_GRID, _TAILINGS[:, None])
    half_widths = (shapes > shapes.max(axis=1, keepdims=True) / 2).sum(axis=1) * np.diff(_GRID)[0]
    sigma = width / np.interp(tailing, _TAILINGS, half_widths)
    centre = apex - sigma * np.interp(tailing, _TAILINGS, _GRID[shapes.argmax(axis=1)])
    first = np.searchsorted(times, centre - 5 * sigma)
    sizes = np.searchsorted(times, centre + (4 + 9 * tailing) * sigma) - first
    peak = np.repeat(np.arange(len(apex)), sizes)
    scan = np.arange(len(peak)) + (first - sizes.cumsum() + sizes)[peak]
    height = _modified_gaussian((times[scan] - centre[peak]) / sigma[peak], tailing[peak])
    return peak, scan, height / sigma[peak]


def _modified_gaussian(time: Floats, decay: Floats) -> Floats:
    """The standard normal density, convolved with an exponential decay."""
    rate = 1 / decay
    rise: Floats = erfc((rate - time) / np.sqrt(2))
    return rate / 2 * np.exp(rate * (rate / 2 - time)) * rise
