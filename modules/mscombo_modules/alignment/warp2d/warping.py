"""The piecewise-linear warp that gives a run the greatest overlap with the reference.

Each of the `segments` has `segment_points` steps, and may grow or shrink by `slack` of its length.
No node moves further than `rt_drift`.
"""

from collections.abc import Sequence

import numpy as np

import mscombo
from mscombo import FeatureList, Floats, Tolerances
from mscombo_modules.alignment.warp2d import Warp2dParameters
from mscombo_modules.alignment.warp2d.peaks import Overlaps, Peaks, heights, overlaps, tallest_peaks
from mscombo_modules.kernels.kinship import related, warn_unaligned
from mscombo_modules.kernels.master_list import MasterList

_MOST_COMPARED = 24
_MOST_SHIFTS = 1000  # Either way. Bounds the search where the drift dwarfs the gradient.
_REACH = 4.0  # In standard deviations; the overlap beyond is nil.
_TIE_BREAK = 1e-9  # Of the total overlap: a segment without peaks keeps its length.


def warp_runs(
    lists: Sequence[FeatureList], windows: Tolerances, parameters: Warp2dParameters
) -> list[Floats]:
    """Every list's times on the axis of the reference."""
    peaks = [
        tallest_peaks(features, height, windows, parameters.segments, parameters.peaks_per_segment)
        for features, height in zip(lists, heights(lists), strict=True)
    ]
    peaks = [each._replace(height=each.height**parameters.height_power) for each in peaks]
    reference = most_similar_run(peaks, windows.rt_drift)
    times = [features.rt for features in lists]
    for index, features in enumerate(lists):
        if index == reference:
            continue
        pairs = overlaps(peaks[reference], peaks[index], windows.rt_drift)
        kin = related(MasterList.of(lists[reference]), MasterList.of(features), windows)
        if kin and len(np.unique(pairs.rt)) > 1:
            nodes, shift = best_warp(pairs, windows.rt_drift, parameters)
            times[index] = features.rt - np.interp(features.rt, nodes + shift, shift)
        else:
            warn_unaligned(features.run, f"the reference, {lists[reference].run},")
    return times


def most_similar_run(runs: Sequence[Peaks], rt_drift: float) -> int:
    """The run of the highest mean overlap with the others, relative to the runs' own.

    To spare warping every pair, peaks are instead made as wide as the drift; and in a large
    study "the others" are an even sample.
    """
    wide = [run._replace(rt_sigma=np.full(len(run.rt), rt_drift / 2)) for run in runs]

    def overlap(a: int, b: int) -> float:
        return overlaps(wide[a], wide[b], 2 * rt_drift).total()

    norm = np.sqrt([overlap(a, a) for a in range(len(runs))])
    others = np.unique(np.linspace(0, len(runs) - 1, _MOST_COMPARED).round().astype(int))
    similarity = [
        np.mean([overlap(a, b) / (norm[a] * norm[b]) for b in others if b != a])
        for a in range(len(runs))
    ]
    return int(np.argmax(np.round(similarity, 9)))


def best_warp(
    pairs: Overlaps, rt_drift: float, parameters: Warp2dParameters
) -> tuple[Floats, Floats]:
    """The ends of the segments in the reference, and how much later they lie in the sample.

    Dynamic programming over the shifts of those nodes. The outer nodes are as free as the rest,
    which stands in for the original's padding of the time axis.
    """
    nodes = np.linspace(pairs.rt.min(), pairs.rt.max(), parameters.segments + 1)
    length = nodes[1] - nodes[0]
    step = max(length / parameters.segment_points, rt_drift / _MOST_SHIFTS)
    reach, slack = int(np.ceil(rt_drift / step)), int(parameters.slack * length / step + 1e-9)
    shifts, stretches = np.arange(2 * reach + 1), np.arange(-slack, slack + 1)
    start = shifts - stretches[:, None]
    cost = _TIE_BREAK * pairs.volume.sum() * (stretches[:, None] / max(slack, 1)) ** 2
    cost = np.where((start >= 0) & (start < len(shifts)), cost, np.inf)
    start = start.clip(0, len(shifts) - 1)

    segment = np.searchsorted(nodes[1:-1], pairs.rt)
    best, choices = np.zeros(len(shifts)), []
    for index in range(parameters.segments):
        inside = segment == index
        benefit = np.zeros(start.shape)
        _add_overlaps(
            (nodes[index + 1] - pairs.rt[inside]) / length,
            pairs.gap[inside] / step + reach,
            np.maximum(pairs.variance[inside] / step**2, 1.0),  # No peak slips between two steps.
            pairs.volume[inside],
            benefit,
        )
        total = best[start] + benefit - cost
        best = total.max(axis=0)
        choices.append(start[total.argmax(axis=0), shifts])
    path = [int(best.argmax())]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    return nodes, (np.array(path[::-1]) - reach) * step


@mscombo.kernel
def _add_overlaps(
    remaining: Floats, gap: Floats, variance: Floats, volume: Floats, benefit: Floats
) -> None:
    """Fill a segment's stretches × shifts of its end, both in steps, with the summed overlap.

    `remaining` is the share of the segment that lies after a pair's reference peak.
    """
    stretches, shifts = benefit.shape
    for pair in range(len(gap)):
        reach = _REACH * variance[pair] ** 0.5
        decay = np.exp(-1 / variance[pair])
        for row in range(stretches):
            centre = gap[pair] + remaining[pair] * (row - stretches // 2)
            first = max(int(centre - reach), 0)
            # On an even grid a Gaussian follows from two multiplications per point.
            offset = first - centre
            overlap = volume[pair] * np.exp(-offset * offset / (2 * variance[pair]))
            ratio = np.exp(-(offset + 0.5) / variance[pair])
            for shift in range(first, min(int(centre + reach) + 1, shifts)):
                benefit[row, shift] += overlap
                overlap *= ratio
                ratio *= decay
