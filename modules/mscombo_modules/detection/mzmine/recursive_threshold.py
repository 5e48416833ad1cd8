"""The recursive-threshold picker: the peaks of profile scans."""

import dataclasses

import numpy as np

import mscombo
from mscombo import Floats, Ints


def pick_recursively(
    run: mscombo.Run, noise: float, absolute: float, relative: float
) -> mscombo.Run:
    """The run with a point for each region above the noise, split at its minima until it fits.

    A region fits if it is at most `absolute + relative * mz` wide. A single sample is no peak.
    """
    room = len(run.mz) // 2
    offsets = np.zeros(len(run.offsets), np.int64)
    mz, height = np.empty(room), np.empty(room, np.float32)
    ends = np.empty(np.diff(run.offsets).max(initial=0) + 1, np.int64)
    _pick(run.offsets, run.mz, run.intensity, noise, absolute, relative, ends, offsets, mz, height)
    count = offsets[-1]
    return dataclasses.replace(
        run, offsets=offsets, mz=mz[:count], intensity=height[:count], centroided=True
    )


@mscombo.kernel
def _pick(
    offsets: Ints,
    mz: Floats,
    intensity: Floats,
    noise: float,
    absolute: float,
    relative: float,
    ends: Ints,
    peak_offsets: Ints,
    peak_mz: Floats,
    peak_height: Floats,
) -> None:
    """`ends` is the recursion's stack: the ends of the regions that wait, the nearest on top."""
    count = 0
    for scan in range(len(offsets) - 1):
        first, depth = offsets[scan], 0
        while first < offsets[scan + 1]:
            widest = absolute + relative * mz[first]
            if depth == 0:
                if not intensity[first] > noise:
                    first += 1
                    continue
                # A long step is a stretch of zeros that the file has left out.
                end = first + 1
                while end < offsets[scan + 1] and intensity[end] > noise:
                    if mz[end] - mz[end - 1] > widest:
                        break
                    end += 1
                ends[0], depth = end, 1

            end = ends[depth - 1]
            if end - first > 1 and mz[end - 1] - mz[first] > widest:
                ends[depth] = _minimum(intensity, first, end)
                depth += 1
                continue
            if end - first > 1:
                peak_mz[count], peak_height[count] = _top(mz, intensity, first, end)
                count += 1
            depth -= 1
            first = end + 1 if depth else end  # A minimum belongs to neither side.
        peak_offsets[scan + 1] = count


@mscombo.kernel
def _minimum(intensity: Floats, first: int, end: int) -> int:
    """Of equal minima the most central, so that a flat stretch is halved."""
    lowest, middle = first, (first + end) // 2
    for point in range(first + 1, end):
        if intensity[point] < intensity[lowest] or (
            intensity[point] == intensity[lowest] and abs(point - middle) < abs(lowest - middle)
        ):
            lowest = point
    return lowest


@mscombo.kernel
def _top(mz: Floats, intensity: Floats, first: int, end: int) -> tuple[float, float]:
    """The centre of what stands above a quarter of the height, and the height."""
    height = moment = weight = 0.0
    for point in range(first, end):
        height = max(height, intensity[point])
    for point in range(first, end):
        excess = max(intensity[point] - height / 4, 0.0)
        moment += excess * mz[point]
        weight += excess
    return moment / weight, height
