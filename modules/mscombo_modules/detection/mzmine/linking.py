"""Points are linked from scan to scan, best match first, into peaks that rise and then fall."""

import numpy as np

import mscombo
from mscombo import Bools, Floats, Ints
from mscombo_modules.kernels.binned_chromatograms import highest_per_scan
from mscombo_modules.kernels.lean import lean_kernel
from mscombo_modules.kernels.mass_traces import MassTraces, MzWindow
from mscombo_modules.kernels.trace_settings import TraceSettings

_GROWING = np.dtype(
    [
        ("mz", "f8"),
        ("weight", "f8"),
        ("top", "f8"),
        ("bottom", "f8"),  # The lowest intensity since the top.
        ("score", "f8"),
        ("match", "i8"),
        ("label", "i8"),
        ("last_scan", "i8"),
    ]
)


def link_points(
    run: mscombo.Run, usable: Bools, settings: TraceSettings, tolerance: float, max_gap: int
) -> MassTraces:
    """The peaks that the usable points form; a point that continues none starts its own."""
    points = np.flatnonzero(usable)
    offsets = np.searchsorted(points, run.offsets)
    sizes = np.diff(offsets)
    room = min(int(sizes.max(initial=0)) * (max_gap + 2), len(points)) + 1
    label = np.full(len(points), -1)
    scans = offsets, run.mz[points], run.intensity[points]
    buffers = np.empty(room, _GROWING), np.empty(room, _GROWING)
    _link(*scans, settings.window, settings.noise, tolerance, max_gap, *buffers, label)
    scan = np.repeat(np.arange(len(run.rt), dtype=np.int32), sizes)
    return highest_per_scan(run, points, scan, label)


@lean_kernel
def _link(
    offsets: Ints,
    mz: Floats,
    intensity: Floats,
    window: MzWindow,
    noise: float,
    tolerance: float,
    max_gap: int,
    peaks: np.ndarray,
    following: np.ndarray,
    label: Ints,
) -> None:
    """Label each point with its peak. `peaks` holds the growing ones, in order of m/z."""
    count = growing = 0
    for scan in range(len(offsets) - 1):
        first, end = offsets[scan], offsets[scan + 1]
        _match(mz, intensity, first, end, window, noise, tolerance, peaks, growing, label)

        kept = old = 0
        point = first
        while old < growing or point < end:
            if point < end and label[point] >= 0:
                point += 1
                continue
            peak = following[kept]
            if old < growing and (point == end or peaks[old].mz <= mz[point]):
                following[kept] = peaks[old]
                old += 1
            else:
                peak.mz = peak.weight = peak.top = 0.0
                peak.label, peak.match, peak.last_scan = count, point, scan
                label[point] = count
                count += 1
            if peak.match >= 0:
                value = intensity[peak.match]
                peak.weight += value
                peak.mz += (mz[peak.match] - peak.mz) * (value / peak.weight)
                peak.bottom = value if value >= peak.top else min(peak.bottom, value)
                peak.top = max(peak.top, value)
                peak.last_scan, peak.match = scan, -1
            elif scan - peak.last_scan > max_gap:
                continue
            # A peak whose m/z has moved past its neighbours' sinks back into its place.
            place = kept
            while place and following[place - 1].mz > following[place].mz:
                following[kept + 1] = following[place]
                following[place] = following[place - 1]
                following[place - 1] = following[kept + 1]
                place -= 1
            kept += 1
        peaks, following, growing = following, peaks, kept


@lean_kernel
def _match(
    mz: Floats,
    intensity: Floats,
    first: int,
    end: int,
    window: MzWindow,
    noise: float,
    tolerance: float,
    peaks: np.ndarray,
    growing: int,
    label: Ints,
) -> None:
    """Pair the points of a scan with growing peaks, best score first.

    A peak drops its point for a better one, and the dropped point looks again. Both sides rank by
    one score, so this ends in the pairs that sorting all scores would give.
    """
    near = 0
    for start in range(first, end):
        point = start
        while point >= 0:
            reach = window.absolute + window.relative * mz[point]
            while near > 0 and peaks[near - 1].mz >= mz[point] - reach:
                near -= 1
            while near < growing and peaks[near].mz < mz[point] - reach:
                near += 1
            best, best_score = -1, np.inf
            for index in range(near, growing):
                peak = peaks[index]
                if peak.mz > mz[point] + reach:
                    break
                shape = _shape_penalty(peak.top, peak.bottom, intensity[point], noise, tolerance)
                distance = (peak.mz - mz[point]) / reach
                # Without this term, a peak begun by one stray point takes over an established one.
                novelty = intensity[point] / (intensity[point] + peak.weight)
                score = distance * distance + shape * shape + novelty
                if score < best_score and (peak.match < 0 or score < peak.score):
                    best, best_score = index, score
            if best < 0:
                break
            peak = peaks[best]
            label[point], peak.score = peak.label, best_score
            point, peak.match = peak.match, point
            if point >= 0:
                label[point] = -1


@lean_kernel
def _shape_penalty(
    top: float, bottom: float, value: float, noise: float, tolerance: float
) -> float:
    """0 if `value` goes on rising or falling, up to 1 for a dip that is tolerated, else inf."""
    dip = min(top, value) - bottom
    if dip <= 0:
        return 0.0
    allowed = tolerance * min(top, value) + noise
    return dip / allowed if dip <= allowed else np.inf
