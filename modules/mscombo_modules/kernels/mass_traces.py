"""Mass traces: the centroids of one m/z, followed from scan to scan."""

from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.lean import lean_kernel

_MEMORY = 0.8
"""The weight that a trace's m/z keeps from one centroid to the next, so that it follows drift."""


class MzWindow(NamedTuple):
    """A half-width of `absolute + relative * mz`."""

    absolute: float
    relative: float


class MassTraces(NamedTuple):
    """Trace `i` is the entries `offsets[i]:offsets[i + 1]`, in order of time, one to a scan."""

    offsets: Ints
    point: Ints
    """Each entry's index in the run's `mz` and `intensity`."""
    scan: Ints


def linear_window(
    traits: mscombo.RunTraits, daltons: float | None = None, ppm: float | None = None
) -> MzWindow:
    """The tolerance that the user gave, or else `traits.mz_window` in a form for kernels."""
    if daltons is not None:
        return MzWindow(float(daltons), 0.0)
    if ppm is not None:
        return MzWindow(0.0, ppm * 1e-6)
    # The straight line through the measured window at half and at twice the typical m/z.
    low, high = traits.typical_mz / 2, traits.typical_mz * 2
    narrow, wide = traits.mz_window([low, high]).tolist()
    slope = min((wide - narrow) / (high - low), wide / high)
    return MzWindow(max(wide - slope * high, 0.0), slope)


def find_mass_traces(
    run: mscombo.Run, window: MzWindow, max_gap: int, min_points: int = 2
) -> MassTraces:
    """Link centroids into traces that miss at most `max_gap` scans in a row.

    One sweep merges each scan into the sorted list of open traces, so the cost is linear.
    """
    if len(run.mz) > np.iinfo(np.int32).max:
        raise mscombo.UnsuitableDataError(f"{run.name} has more than 2^31 centroids")
    most_open = min(int(np.diff(run.offsets).max(initial=0)) * (max_gap + 2), len(run.mz))
    label = np.full(len(run.mz), -1, np.int32)
    sizes = np.zeros(len(run.mz), np.int32)
    buffers = np.empty(most_open, _OPEN_TRACE), np.empty(most_open, _OPEN_TRACE)
    count = _link(run.offsets, run.mz, run.intensity, window, max_gap, *buffers, label, sizes)

    kept = sizes[:count] >= min_points
    offsets = np.concatenate([[0], np.cumsum(sizes[:count][kept], dtype=np.int64)])
    cursor = np.full(count, -1, np.int32)
    cursor[kept] = offsets[:-1]
    traces = MassTraces(offsets, np.empty(offsets[-1], np.int32), np.empty(offsets[-1], np.int32))
    _gather(run.offsets, label, cursor, traces)
    return traces


_OPEN_TRACE = np.dtype(
    [("mz", "f8"), ("weight", "f8"), ("label", "i4"), ("last_scan", "i4"), ("offer", "i8")]
)


@lean_kernel
def _link(
    offsets: Ints,
    mz: Floats,
    intensity: Floats,
    window: MzWindow,
    max_gap: int,
    traces: np.ndarray,
    merged: np.ndarray,
    label: Ints,
    sizes: Ints,
) -> int:
    """Label each centroid with its trace, and return the number of traces."""
    count = n_open = 0
    for scan in range(len(offsets) - 1):
        first, end = offsets[scan], offsets[scan + 1]

        # Each centroid offers itself to the nearest trace, which takes the strongest offer.
        near = 0
        for point in range(first, end if n_open else first):
            while near + 1 < n_open and traces[near + 1].mz + traces[near].mz < 2 * mz[point]:
                near += 1
            trace = traces[near]
            if abs(trace.mz - mz[point]) <= window.absolute + window.relative * mz[point]:
                label[point] = -2
                strongest = intensity[trace.offer] if trace.offer >= 0 else 0.0
                if intensity[point] > strongest:
                    trace.offer = point

        # Merge the traces that go on with the centroids that start one, in order of m/z.
        n_merged = old = 0
        point = first
        while old < n_open or point < end:
            if point < end and (label[point] != -1 or not intensity[point] > 0):
                point += 1
                continue
            trace = merged[n_merged]
            if old < n_open and (point == end or traces[old].mz <= mz[point]):
                merged[n_merged] = traces[old]
                old += 1
            else:
                trace.mz, trace.weight, trace.label, trace.offer = mz[point], 0.0, count, point
                count += 1
                point += 1
            if trace.offer >= 0:
                trace.weight = _MEMORY * trace.weight + intensity[trace.offer]
                trace.mz += (mz[trace.offer] - trace.mz) * intensity[trace.offer] / trace.weight
                label[trace.offer] = trace.label
                sizes[trace.label] += 1
                trace.last_scan, trace.offer = scan, -1
            elif scan - trace.last_scan > max_gap:
                continue
            # Two traces that have met would share one ion's centroids: the weaker one ends.
            reach = window.absolute + window.relative * trace.mz
            if n_merged == 0 or trace.mz - merged[n_merged - 1].mz > reach:
                n_merged += 1
            elif trace.weight > merged[n_merged - 1].weight:
                merged[n_merged - 1] = merged[n_merged]
        traces, merged, n_open = merged, traces, n_merged
    return count


@lean_kernel
def _gather(offsets: Ints, label: Ints, cursor: Ints, traces: MassTraces) -> None:
    for scan in range(len(offsets) - 1):
        for point in range(offsets[scan], offsets[scan + 1]):
            if label[point] >= 0 and cursor[label[point]] >= 0:
                entry = cursor[label[point]]
                traces.point[entry] = point
                traces.scan[entry] = scan
                cursor[label[point]] += 1
