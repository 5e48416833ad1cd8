"""Finding out whether a run alternates between m/z ranges.

Many converters give a scan's lowest and highest observed m/z as its window, and some give
none, so windows that differ do not settle it.

Ranges that follow each other in time are one channel. Where a file states no ranges, alternating
ones are found only if they do not overlap. Where alternating ranges overlap, all are read, and a
feature is later reported only from the range in which it lies farthest from an edge.
"""

from collections.abc import Sequence

import numpy as np

import mscombo

Range = tuple[float, float]

_LONGEST_CYCLE = 64
_FEWEST_POINTS = 10


def interleaved_ranges(
    windows: Sequence[Range | None], mzs: Sequence[mscombo.Floats]
) -> list[Range | None]:
    """The range of each scan if the scans alternate between several, else None for each."""
    if len(set(windows)) > 1 and _alternate(windows):
        if _cyclic(windows) or not _follow_the_data(windows, mzs):
            return list(windows)
    elif len(set(windows)) == 1 or len(set(windows)) > len(windows) / 2:
        observed = _disjoint_ranges(mzs)
        if _alternate(observed) and _cyclic(observed):
            return observed
    return [None] * len(windows)


def _labels(windows: Sequence[Range | None]) -> mscombo.Ints:
    numbers: dict[Range, int] = {}
    return np.array([numbers.setdefault(w, len(numbers)) for w in windows if w], np.int64)


def _alternate(windows: Sequence[Range | None]) -> bool:
    """Few windows that keep coming back, unlike the segments of a timed method."""
    labels = _labels(windows)
    distinct = labels.max(initial=0) + 1
    return bool(2 * distinct <= len(labels) and np.count_nonzero(np.diff(labels)) > distinct)


def _cyclic(windows: Sequence[Range | None]) -> bool:
    """Whether nearly every change of window happens again one fixed cycle later."""
    labels = _labels(windows)
    changes = np.flatnonzero(np.diff(labels))
    for cycle in range(2, min(_LONGEST_CYCLE, len(labels) // 2) + 1):
        at = changes[changes + cycle + 1 < len(labels)]
        again = (labels[at] == labels[at + cycle]) & (labels[at + 1] == labels[at + cycle + 1])
        if len(at) and again.mean() >= 0.8:
            return True
    return False


def _follow_the_data(windows: Sequence[Range | None], mzs: Sequence[mscombo.Floats]) -> bool:
    """Whether the windows are just the scans' own extremes, perhaps rounded."""
    tight = [
        abs(window[0] - mz[0]) <= 1 and abs(window[1] - mz[-1]) <= 1
        for window, mz in zip(windows, mzs, strict=True)
        if window and len(mz)
    ]
    return sum(tight) > 0.9 * len(tight)


def _disjoint_ranges(mzs: Sequence[mscombo.Floats]) -> list[Range | None]:
    """For each scan, the stretch of m/z that it and the scans that overlap it cover."""
    filled = [mz for mz in mzs if len(mz)]
    if not filled or np.median([len(mz) for mz in filled]) < _FEWEST_POINTS:
        return [None] * len(mzs)
    stretches: list[Range] = []
    for low, high in sorted((float(mz[0]), float(mz[-1])) for mz in filled):
        if stretches and low <= stretches[-1][1]:
            stretches[-1] = (stretches[-1][0], max(high, stretches[-1][1]))
        else:
            stretches.append((low, high))
    lows = np.array([low for low, _ in stretches])
    # Rounded outwards, so that the runs of one study name the same ranges.
    named = [(50.0 * (low // 50), -50.0 * (-high // 50)) for low, high in stretches]
    stretch = np.searchsorted(lows, [mz[0] if len(mz) else 0.0 for mz in mzs], "right") - 1
    return [named[each] if len(mz) else None for each, mz in zip(stretch, mzs, strict=True)]
