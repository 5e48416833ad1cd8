"""The chromatograms of narrow m/z bins, with nothing stored where a bin is empty."""

import numpy as np
import pandas as pd

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.mass_traces import MassTraces, MzWindow


def mz_bins(run: mscombo.Run, window: MzWindow, shift: float = 0.0) -> Ints:
    """The bin of each point, counting only the bins that have points, in order of m/z.

    A bin is two half-widths wide, and `shift` moves all edges by a share of that.
    """
    if window.relative:
        position = np.log(window.absolute + window.relative * run.mz.clip(1e-9)) / window.relative
    else:
        position = run.mz / window.absolute
    bins: Ints = pd.factorize(np.floor(position / 2 + shift), sort=True)[0]
    return bins


def binned_chromatograms(run: mscombo.Run, bins: Ints) -> MassTraces:
    """One trace for each bin: its highest point in each scan."""
    scan = np.repeat(np.arange(len(run.rt), dtype=np.int32), np.diff(run.offsets))
    return highest_per_scan(run, np.arange(len(bins)), scan, bins)


def highest_per_scan(run: mscombo.Run, point: Ints, scan: Ints, group: Ints) -> MassTraces:
    """One trace for each group of ascending points. Groups count from 0, and none is empty."""
    groups = group.max(initial=-1) + 1
    sizes = np.zeros(groups, np.int64)
    _count_scans(scan, group, np.full(groups, -1), sizes)
    offsets = np.concatenate([[0], np.cumsum(sizes)])
    traces = MassTraces(offsets, np.empty(offsets[-1], np.int64), np.empty(offsets[-1], np.int32))
    _keep_highest(point, scan, group, run.intensity, offsets[:-1] - 1, traces)
    return traces


@mscombo.kernel
def _count_scans(scan: Ints, group: Ints, last_scan: Ints, sizes: Ints) -> None:
    for i in range(len(scan)):
        sizes[group[i]] += scan[i] != last_scan[group[i]]
        last_scan[group[i]] = scan[i]


@mscombo.kernel
def _keep_highest(
    point: Ints, scan: Ints, group: Ints, intensity: Floats, last_entry: Ints, traces: MassTraces
) -> None:
    for i in range(len(point)):
        entry = last_entry[group[i]]
        if entry < traces.offsets[group[i]] or traces.scan[entry] != scan[i]:
            last_entry[group[i]] = entry + 1
            traces.point[entry + 1], traces.scan[entry + 1] = point[i], scan[i]
        elif intensity[point[i]] > intensity[traces.point[entry]]:
            traces.point[entry] = point[i]
