"""The chromatograms of narrow m/z bins, with nothing stored where a bin is empty."""

import numpy as np

import mscombo
from mscombo import Ints
from mscombo_modules.kernels.mass_traces import MassTraces, MzWindow


def mz_bins(run: mscombo.Run, window: MzWindow, shift: float = 0.0) -> Ints:
    """The bin of each point. A bin is two half-widths wide; `shift` is a share of that."""
    if window.relative:
        position = np.log(window.absolute + window.relative * run.mz.clip(1e-9)) / window.relative
    else:
        position = run.mz / window.absolute
    bins: Ints = np.floor(position / 2 + shift).astype(np.int64)
    return bins


def binned_chromatograms(run: mscombo.Run, bins: Ints) -> MassTraces:
    """One trace for each bin that has points, in order of m/z: its highest point in each scan."""
    scan = np.repeat(np.arange(len(run.rt), dtype=np.int32), np.diff(run.offsets))
    return highest_per_scan(run, np.arange(len(bins)), scan, bins)


def highest_per_scan(run: mscombo.Run, point: Ints, scan: Ints, group: Ints) -> MassTraces:
    """One trace for each group of points, in order of `group`. `point` must ascend."""
    order = np.argsort(group, kind="stable")
    point, scan, group = point[order], scan[order], group[order]
    starts_trace = np.diff(group, prepend=group[:1] - 1) != 0
    cells = np.flatnonzero(starts_trace | (np.diff(scan, prepend=-1) != 0))
    intensity = run.intensity[point]
    top = np.repeat(np.maximum.reduceat(intensity, cells), np.diff(cells, append=len(point)))
    highest = np.maximum.reduceat(np.where(intensity == top, point, 0), cells)
    return MassTraces(
        np.append(np.flatnonzero(starts_trace[cells]), len(cells)), highest, scan[cells]
    )
