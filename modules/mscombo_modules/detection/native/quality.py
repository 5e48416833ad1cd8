"""The peak quality of each feature, measured on its extracted ion chromatogram.

The mass trace would not do: it also ends where a background ion dips or drops below the threshold,
which makes that ion look like a peak. kernels/peak_quality.py has the equation.
"""

from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.centroid_index import Centroids, file_centroids, read_trace
from mscombo_modules.kernels.lean import lean_kernel
from mscombo_modules.kernels.peak_quality import (
    PEAK,
    REACH,
    Workspace,
    judge_peak,
    scan_noise,
    workspace,
)


class Candidates(NamedTuple):
    mz: Floats
    half_width: Floats
    rt: Floats
    width: Floats
    """In scans."""


class Chromatograms(NamedTuple):
    """A run made ready for reading the chromatogram of any m/z."""

    rt: Floats
    centroids: Centroids
    noise: Floats
    """In each scan."""


def index_chromatograms(run: mscombo.Run, half_width: float, noise: float) -> Chromatograms:
    return Chromatograms(run.rt, file_centroids(run, half_width), scan_noise(run, noise))


def peak_qualities(run: Chromatograms, candidates: Candidates) -> Floats:
    if not len(candidates.mz):
        return np.empty(0)
    peaks, scans = np.zeros(len(candidates.mz), PEAK), len(run.rt)
    order = np.argsort(candidates.mz)  # Neighbours in m/z find the index in the processor's cache.
    apex = np.rint(np.interp(candidates.rt, run.rt, np.arange(scans))).astype(np.int64)
    room = np.empty(scans, np.int64), np.empty(scans), workspace(scans)
    _judge(run.centroids, candidates, apex, order, run.noise, *room, peaks)
    return peaks["quality"]


@lean_kernel
def _judge(
    centroids: Centroids,
    candidates: Candidates,
    apex: Ints,
    order: Ints,
    noise: Floats,
    points: Ints,
    trace: Floats,
    work: Workspace,
    peaks: np.ndarray,
) -> None:
    for each in order:
        scan, width = apex[each], max(candidates.width[each], 2.0)
        first = max(scan - int(REACH * width), 0)
        n = min(scan + int(REACH * width) + 1, len(points)) - first
        read_trace(centroids, candidates.mz[each], candidates.half_width[each], first, n, points)
        for i in range(n):
            trace[i] = centroids.intensity[points[i]] if points[i] >= 0 else 0.0
        judge_peak(trace[:n], scan - first, width, noise[scan], work, peaks[each])
