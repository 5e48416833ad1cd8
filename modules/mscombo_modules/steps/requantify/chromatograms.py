"""Each row's chromatogram, summed over the runs on their common time axis."""

import math
from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Bools, Floats, Ints
from mscombo_modules.kernels.centroid_index import Centroids, read_trace
from mscombo_modules.kernels.lean import lean_kernel
from mscombo_modules.kernels.peak_quality import (
    PEAK,
    REACH,
    Workspace,
    judge_peak,
    scan_noise,
    workspace,
)
from mscombo_modules.steps.requantify.templates import ISOTOPES, Ions

MIDDLE = 64
"""The sample at the row's own time. As many lie on each side of it."""
SAMPLES = 2 * MIDDLE + 1
_MAJOR_ISOTOPE = 0.5
"""Tuned: isotopes under this share of the highest add more interference than signal."""


class Chromatograms(NamedTuple):
    """A line per row. Sample `j` lies `(j - MIDDLE) * step` seconds from the row's time."""

    step: Floats
    detected: Floats
    """Rows × samples: the sum over the runs in which the row was detected."""
    missed: Floats
    """The sum over the other runs."""
    counts: Ints
    """Rows × 2: how many runs each of the two sums has."""
    quality: Floats
    """The sum of the peak qualities in the runs in which the row was detected."""
    noise: Floats
    """The sum of all runs' noise levels at the row's time."""
    covered: Ints
    """Rows × 2: the first and the last sample within the time that any run recorded."""


def empty_chromatograms(width: Floats, scan_interval: float) -> Chromatograms:
    """Room for `REACH` of these widths on each side, in steps of a scan or more."""
    step = np.maximum(REACH * width / MIDDLE, scan_interval)
    covered = np.tile(np.array([SAMPLES, -1]), (len(width), 1))
    sums = np.zeros((2, len(width), SAMPLES), np.float32)
    counts = np.zeros((len(width), 2), np.int64)
    return Chromatograms(
        step, sums[0], sums[1], counts, np.zeros(len(width)), np.zeros(len(width)), covered
    )


class _Reading(NamedTuple):
    """Where each row's chromatogram lies in one run, and room to read it."""

    first: Ints
    end: Ints
    apex: Ints
    width: Floats
    """In scans."""
    borders: Floats
    """Scan `i` stands for the time from `borders[i]` to `borders[i + 1]`."""
    noise: Floats
    points: Ints
    trace: Floats
    work: Workspace
    verdict: np.ndarray


def add_run(
    sums: Chromatograms,
    run: mscombo.Run,
    centroids: Centroids,
    ions: Ions,
    half_width: Floats,
    width: Floats,
    detected: Bools,
) -> None:
    """Add one run, in which `ions` are the rows at the run's own m/z and time."""
    weight = np.where(
        ions.share >= _MAJOR_ISOTOPE * ions.share.max(1, keepdims=True), ions.share, 0
    )
    weight *= (weight.max(axis=1) / (weight**2).sum(axis=1))[:, None]  # As the highest isotope.
    rt = run.rt
    reach = (MIDDLE + 1) * sums.step
    first, end = np.searchsorted(rt, [ions.rt - reach, ions.rt + reach])
    reading = _Reading(
        first=(first - 1).clip(0, len(rt) - 1),
        end=(end + 1).clip(1, len(rt)),
        apex=np.rint(np.interp(ions.rt, rt, np.arange(len(rt)))).astype(np.int64),
        width=np.maximum(width / run.traits.scan_interval, 2.0),
        borders=np.concatenate([[-math.inf], (rt[1:] + rt[:-1]) / 2, [math.inf]]),
        noise=scan_noise(run, run.traits.noise),
        points=np.empty(len(rt), np.int64),
        trace=np.empty(len(rt)),
        work=workspace(len(rt)),
        verdict=np.zeros(1, PEAK),
    )
    _add(centroids, ions._replace(share=weight), half_width, detected, reading, sums)
    sums.counts[np.arange(len(detected)), (~detected).astype(np.int64)] += 1
    start, stop = (np.rint((time - ions.rt) / sums.step).astype(np.int64) for time in rt[[0, -1]])
    np.minimum(sums.covered[:, 0], (start + MIDDLE).clip(0, MIDDLE), out=sums.covered[:, 0])
    np.maximum(
        sums.covered[:, 1], (stop + MIDDLE).clip(MIDDLE, SAMPLES - 1), out=sums.covered[:, 1]
    )


@lean_kernel
def _add(
    centroids: Centroids,
    ions: Ions,
    half_width: Floats,
    detected: Bools,
    reading: _Reading,
    sums: Chromatograms,
) -> None:
    """A sample is the mean over its step."""
    points, trace, borders = reading.points, reading.trace, reading.borders
    for row in range(len(detected)):
        first, n, step = reading.first[row], reading.end[row] - reading.first[row], sums.step[row]
        for i in range(n):
            trace[i] = 0.0
        for k in range(ISOTOPES):
            if ions.share[row, k] > 0:
                read_trace(centroids, ions.mz[row, k], half_width[row], first, n, points)
                for i in range(n):
                    if points[i] >= 0:
                        trace[i] += ions.share[row, k] * centroids.intensity[points[i]]
        noise = reading.noise[reading.apex[row]]
        sums.noise[row] += noise
        if detected[row]:
            apex, verdict = reading.apex[row] - first, reading.verdict[0]
            judge_peak(trace[:n], apex, reading.width[row], noise, reading.work, verdict)
            sums.quality[row] += verdict.quality
        total = sums.detected[row] if detected[row] else sums.missed[row]
        origin = ions.rt[row] - (MIDDLE + 0.5) * step
        for i in range(n):
            if trace[i] > 0:
                start = min(max((borders[first + i] - origin) / step, 0.0), SAMPLES)
                stop = min(max((borders[first + i + 1] - origin) / step, 0.0), SAMPLES)
                for j in range(int(start), math.ceil(stop)):
                    total[j] += trace[i] * (min(stop, j + 1.0) - max(start, float(j)))
