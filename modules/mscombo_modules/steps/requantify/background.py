"""The constant background under each isotope of each cell."""

import numpy as np

from mscombo import Floats, Ints
from mscombo_modules.kernels.centroid_index import Centroids, read_trace
from mscombo_modules.kernels.lean import lean_kernel
from mscombo_modules.steps.requantify.profiles import Templates
from mscombo_modules.steps.requantify.templates import ISOTOPES

# Tuned, on real QTOF and Orbitrap replicates.
_STRETCHES = 4
"""On each side of the bounds, and each a peak width long."""
_LOWEST_SHARE = 0.4
"""So many of the stretches give the level. The others may hold neighbours and tails."""


def backgrounds(centroids: Centroids, rt: Floats, cells: Templates, half_width: Floats) -> Floats:
    """Cells × isotopes: the mean of the lowest stretches of the chromatogram beside the peak."""
    steps = np.arange(_STRETCHES + 1) * cells.width[:, None]
    before, after = (cells.rt - cells.before)[:, None], (cells.rt + cells.after)[:, None]
    edges = np.searchsorted(rt, np.hstack([before - steps[:, ::-1], after + steps]))
    levels = np.zeros(cells.mz.shape)
    room = np.empty(len(rt), np.int64), np.empty(2 * _STRETCHES)
    _measure(centroids, cells, half_width, edges, *room, levels)
    return levels


@lean_kernel
def _measure(
    centroids: Centroids,
    cells: Templates,
    half_width: Floats,
    edges: Ints,
    points: Ints,
    means: Floats,
    levels: Floats,
) -> None:
    for cell in range(len(edges)):
        first, n = edges[cell, 0], edges[cell, -1] - edges[cell, 0]
        for k in range(ISOTOPES):
            if cells.share[cell, k] == 0:
                continue
            read_trace(centroids, cells.mz[cell, k], half_width[cell], first, n, points)
            count = 0
            for stretch in range(2 * _STRETCHES + 1):
                start, end = edges[cell, stretch] - first, edges[cell, stretch + 1] - first
                if stretch == _STRETCHES or start == end:  # The peak, or beyond the run's end.
                    continue
                mean, place = 0.0, count
                for i in range(start, end):
                    mean += centroids.intensity[points[i]] / (end - start) if points[i] >= 0 else 0
                while place and means[place - 1] > mean:
                    means[place] = means[place - 1]
                    place -= 1
                means[place] = mean
                count += 1
            lowest = min(max(int(_LOWEST_SHARE * count), 1), count)
            for i in range(lowest):
                levels[cell, k] += means[i] / lowest
