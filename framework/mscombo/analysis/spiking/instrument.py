"""How a run records signal: its resolution, its counts and its detection limit."""

import dataclasses
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from mscombo.analysis.spiking.grid import on_grid
from mscombo.core.arrays import Floats, Ints
from mscombo.core.compilation import kernel
from mscombo.core.model.run import Run

_RARE = 0.01
_WIDEST_MERGE_IN_TOLERANCES = 4  # In sparse spectra the gaps say nothing about the resolution.
_POINTS_FOR_A_LIMIT = 20
_SCANS_FOR_A_LIMIT = 9


class Points(NamedTuple):
    scan: Ints
    mz: Floats
    intensity: Floats


@kernel
def nearest_point(mz: Floats, start: int, end: int, target: float, window: float) -> int:
    """The index in `mz[start:end]` that is nearest to `target`, or -1 if none is in the window."""
    low, high = start, end
    while low < high:
        middle = (low + high) // 2
        if mz[middle] < target:
            low = middle + 1
        else:
            high = middle
    best = -1
    for point in range(max(low - 1, start), min(low + 1, end)):
        if abs(mz[point] - target) <= window:
            best, window = point, abs(mz[point] - target)
    return best


def detection_limits(run: Run) -> Floats:
    """For each scan, the weakest intensity that the scans around it record.

    The limit follows the scans because a trap fills for a shorter time where much elutes.
    """
    overall = float(np.quantile(run.intensity[run.intensity > 0], _RARE))
    weakest = np.full(len(run.rt), overall)
    for scan in range(len(run.rt)):
        intensity = run.scan(scan)[1]
        if np.count_nonzero(intensity) >= _POINTS_FOR_A_LIMIT:
            weakest[scan] = intensity[intensity > 0].min()
    limits: Floats = median_filter(weakest, _SCANS_FOR_A_LIMIT)
    return limits


def record(run: Run, added: Points) -> Run:
    """The run as it would be had the instrument also met these points.

    One that the analyser cannot tell from a measured point merges with it. The others are kept
    if they reach the detection limit.
    """
    if np.array_equal(run.intensity, np.round(run.intensity)):
        counts = np.round(added.intensity)
        added = Points(added.scan[counts > 0], added.mz[counts > 0], counts[counts > 0])
    reach = _unresolved(run, added.mz)
    host = np.array(
        [
            nearest_point(run.mz, run.offsets[scan], run.offsets[scan + 1], mz, window)
            for scan, mz, window in zip(added.scan, added.mz, reach, strict=True)
        ],
        np.int64,
    )
    merges = host >= 0
    hosts, guest_of = np.unique(host[merges], return_inverse=True)
    gain = np.bincount(guest_of, added.intensity[merges])
    pull = np.bincount(
        guest_of, added.intensity[merges] * (added.mz[merges] - run.mz[host[merges]])
    )
    mz, intensity = run.mz.copy(), run.intensity.copy()
    intensity[hosts] += gain
    mz[hosts] = on_grid(run, mz[hosts] + pull / intensity[hosts])

    new = np.flatnonzero(~merges & (added.intensity >= detection_limits(run)[added.scan]))
    new = new[np.lexsort((added.mz[new], added.scan[new]))]
    new_scan, new_mz = added.scan[new], on_grid(run, added.mz[new])
    before = [
        run.offsets[scan] + np.searchsorted(mz[run.offsets[scan] : run.offsets[scan + 1]], value)
        for scan, value in zip(new_scan, new_mz, strict=True)
    ]
    return dataclasses.replace(
        run,
        offsets=run.offsets + np.searchsorted(new_scan, np.arange(len(run.offsets))),
        mz=np.insert(mz, before, new_mz),
        intensity=np.insert(intensity, before, added.intensity[new]),
    )


def _unresolved(run: Run, mz: Floats) -> Floats:
    """The distance within which two peaks give one centroid: hardly any lie closer in the run."""
    if run.resolution and run.traits.high_resolution:
        return mz / run.resolution
    gaps = np.diff(run.mz) / run.traits.mz_window(run.mz[1:])
    gaps = gaps[gaps > 0]
    closest = float(np.quantile(gaps, _RARE)) if len(gaps) else 1.0
    return run.traits.mz_window(mz) * min(max(closest, 1.0), _WIDEST_MERGE_IN_TOLERANCES)
