"""A run's centroids filed by m/z, so that reading a chromatogram costs one search."""

from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.lean import inner_kernel, lean_kernel
from mscombo_modules.kernels.prefetch import prefetch

_MOST_BINS = 1 << 20
_POINTS_AHEAD = 24
_CENTROID = np.dtype([("mz", "f8"), ("scan", "i4"), ("intensity", "f4")], align=True)


class Centroids(NamedTuple):
    """Bin `b` holds the positions `start[b]:start[b + 1]`, in order of scan."""

    bin_width: float
    start: Ints
    scan: Ints
    mz: Floats
    intensity: Floats


def file_centroids(run: mscombo.Run, half_width: float) -> Centroids:
    """File a run in bins that suit windows of about this half-width in Da."""
    highest = float(run.mz.max(initial=1.0))
    bin_width = max(2 * half_width, highest / _MOST_BINS)
    start = np.zeros(int(highest / bin_width) + 2, np.int64)
    _count(run.mz, bin_width, start[1:])
    np.cumsum(start, out=start)
    # The three values of a centroid lie together, so that filing it touches memory only once.
    records = np.empty(len(run.mz), _CENTROID)
    _distribute(run.offsets, run.mz, run.intensity, bin_width, start.copy(), records)
    return Centroids(bin_width, start, records["scan"], records["mz"], records["intensity"])


def crowding(centroids: Centroids, mz: Floats, reach: float = 10.0) -> Floats:
    """Centroids per Da around each m/z, over all scans."""
    edges = (np.array([mz - reach, mz + reach]) / centroids.bin_width).astype(np.int64)
    below, above = centroids.start.take(edges, mode="clip")
    density: Floats = (above - below + 1) / (2 * reach)
    return density


@inner_kernel
def _bin(mz: float, bin_width: float) -> int:
    return int(mz / bin_width) if mz > 0 else 0


@lean_kernel
def _count(mz: Floats, bin_width: float, sizes: Ints) -> None:
    for each in mz:
        sizes[_bin(each, bin_width)] += 1


@lean_kernel
def _distribute(
    offsets: Ints, mz: Floats, intensity: Floats, bin_width: float, cursor: Ints, filed: np.ndarray
) -> None:
    for scan in range(len(offsets) - 1):
        for point in range(offsets[scan], offsets[scan + 1]):
            prefetch(filed, cursor[_bin(mz[min(point + _POINTS_AHEAD, len(mz) - 1)], bin_width)])
            b = _bin(mz[point], bin_width)
            centroid = filed[cursor[b]]
            cursor[b] += 1
            centroid.mz, centroid.scan, centroid.intensity = mz[point], scan, intensity[point]


@inner_kernel
def read_trace(
    centroids: Centroids, mz: float, half_width: float, first: int, scans: int, points: Ints
) -> None:
    """Write into `points` the centroid at this m/z in each scan from `first`, or -1.

    Of several in the window the strongest counts, after a discount for its distance.
    """
    for i in range(scans):
        points[i] = -1
    lowest = max(int((mz - half_width) / centroids.bin_width), 0)
    highest = min(int((mz + half_width) / centroids.bin_width), len(centroids.start) - 2)
    for b in range(lowest, highest + 1):
        low, end = centroids.start[b], centroids.start[b + 1]
        high = end
        while low < high:
            middle = (low + high) >> 1
            if centroids.scan[middle] < first:
                low = middle + 1
            else:
                high = middle
        for point in range(low, end):
            i = centroids.scan[point] - first
            if i >= scans:
                break
            merit = centroids.intensity[point] * (half_width - abs(centroids.mz[point] - mz))
            rival = points[i]
            if merit > 0 and (
                rival < 0
                or merit > centroids.intensity[rival] * (half_width - abs(centroids.mz[rival] - mz))
            ):
                points[i] = point
