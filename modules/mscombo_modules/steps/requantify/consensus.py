"""Decide from the mean chromatogram of all runs whether a row is a peak, and where it ends.

A row's peak quality is the higher of that in all runs and that in the runs where it was detected.
The second counts half for one run and in full from four, so a clear peak in one sample is kept and
a random fluctuation is not. The peak ends where the mean chromatogram falls to 2% of its height,
levels off or reaches a valley. A row with two significant maxima is split if the runs' retention
times agree closely.
"""

import math

import numpy as np

from mscombo import Bools, Floats, Ints
from mscombo_modules.kernels.lean import inner_kernel, lean_kernel
from mscombo_modules.kernels.peak_quality import PEAK, Workspace, judge_peak, smoothed, workspace
from mscombo_modules.steps.requantify.chromatograms import MIDDLE, SAMPLES, Chromatograms

# Tuned, on real QTOF and Orbitrap replicates.
_RUNS_BEYOND_CHANCE = 4
"""Runs that detected a row are a biased sample, so one counts half and this many count in full."""
_ISOTOPE_CREDIT = 1.5
"""By this factor an isotope pattern lowers the height that a peak needs in a clean trace."""
_DOUBLE_REACH = 3.0
"""Typical widths from a row within which its features' bounds are searched for a second top."""
_DOUBLE_VALLEY = 0.9
"""The share of the lower top to which the valley between two tops must fall."""
_DOUBLE_SIGNIFICANCE = 3.0
_LESSER_TOP = 0.3
_FEWEST_RUNS_TO_SPLIT = 3

CONSENSUS = np.dtype(
    [
        ("row", "i8"),  # whose chromatograms these are; two peaks may share them
        ("quality", "f8"),
        ("quality_where_detected", "f8"),  # the mean of those runs, each judged alone
        ("quality_where_missed", "f8"),  # of the runs in which the row was not detected
        ("apex", "f8"),  # this and the next six are in samples
        ("start", "i8"),
        ("end", "i8"),
        ("valley", "i8"),  # between two tops; 0 where there is one
        ("first_apex", "f8"),
        ("second_apex", "f8"),
        ("second_bound", "i8"),
        ("second_height", "f8"),  # as a share of the first
        ("baseline", "f8"),
    ]
)


def consensus_peaks(
    sums: Chromatograms,
    width: Floats,
    duration: Floats,
    typical_width: float,
    has_isotopes: Bools,
    may_split: Bools,
) -> tuple[np.ndarray, Floats]:
    """A `CONSENSUS` for each row, and the mean chromatogram on which its peak is clearest.

    A row with two tops ends at their valley, and its second peak follows after the last row.
    """
    peaks = np.zeros(len(width), CONSENSUS)
    peaks["row"] = np.arange(len(width))
    clearest = np.zeros((len(width), SAMPLES), np.float32)
    span = np.minimum(duration / 2, _DOUBLE_REACH * typical_width)
    widths = (
        np.stack([width, np.full(len(width), typical_width), span], axis=1) / sums.step[:, None]
    )
    room = np.empty(SAMPLES), workspace(SAMPLES), np.zeros(2, PEAK)
    _judge(sums, np.maximum(widths, 2.0), has_isotopes, *room, peaks, clearest)

    peaks["valley"] *= may_split
    double = np.flatnonzero(peaks["valley"])
    peaks["apex"][double] = peaks["first_apex"][double]
    second = peaks[double]
    second["apex"] = second["second_apex"]
    second["quality"] *= second["second_height"]
    second["quality_where_detected"] *= second["second_height"]
    is_later = second["apex"] > second["valley"]
    second["start"] = second["end"] = second["second_bound"]
    second["start"][is_later] = peaks["end"][double[is_later]] = second["valley"][is_later]
    second["end"][~is_later] = peaks["start"][double[~is_later]] = second["valley"][~is_later]
    return np.concatenate([peaks, second]), clearest


@lean_kernel
def _judge(
    sums: Chromatograms,
    widths: Floats,
    has_isotopes: Bools,
    mean: Floats,
    work: Workspace,
    verdicts: np.ndarray,
    peaks: np.ndarray,
    clearest: Floats,
) -> None:
    for row in range(len(peaks)):
        first, n = sums.covered[row, 0], sums.covered[row, 1] - sums.covered[row, 0] + 1
        seen, missed = sums.counts[row, 0], sums.counts[row, 1]
        peak, verdict, best, trace = peaks[row], verdicts[0], verdicts[1], mean[:n]
        noise = sums.noise[row] / (seen + missed)
        credit = min(0.5 + 0.5 * (seen - 1) / (_RUNS_BEYOND_CHANCE - 1), 1.0)
        peak.quality, peak.quality_where_detected = -1.0, credit * sums.quality[row] / max(seen, 1)
        # The runs that missed the row, those that detected it, and all of them.
        for of_detected, of_missed in ((0, 1), (1, 0), (1, 1)):
            runs = of_detected * seen + of_missed * missed
            if runs == 0 or (of_detected and not of_missed and missed == 0):
                continue
            for j in range(n):
                total = of_detected * sums.detected[row, first + j]
                trace[j] = (total + of_missed * sums.missed[row, first + j]) / runs
            # Lone centroids at a file's threshold stay doubtful however many runs have some.
            floor = noise / (_ISOTOPE_CREDIT * math.sqrt(runs)) if has_isotopes[row] else noise
            share = 1.0 if of_missed else credit  # It discounts scatter, and not the floor.
            judge_peak(trace, MIDDLE - first, widths[row, 0], share * floor, work, verdict)
            quality = share * verdict.quality
            if not of_detected:
                peak.quality_where_missed = quality
            elif quality > peak.quality:
                peak.quality, verdicts[1] = quality, verdict
                peak.apex = first + _top(work.smooth, best.apex, n)
                for j in range(n):
                    clearest[row, first + j] = trace[j]
        peak.start, peak.end, peak.baseline = first + best.start, first + best.end, best.baseline
        if seen >= max(_FEWEST_RUNS_TO_SPLIT, missed):
            best.start = min(best.start, max(MIDDLE - first - int(widths[row, 2]), 0))
            best.end = max(best.end, min(MIDDLE - first + int(widths[row, 2]), n - 1))
            _find_second_top(trace, best, widths[row, 1], first, work, peak)


@inner_kernel
def _top(smooth: Floats, apex: int, n: int) -> float:
    """The top of the parabola through the highest sample and its neighbours."""
    if not (0 < apex < n - 1 and smooth[apex - 1] < smooth[apex] > smooth[apex + 1]):
        return float(apex)
    before, after = smooth[apex] - smooth[apex - 1], smooth[apex] - smooth[apex + 1]
    return float(apex + (before - after) / (before + after) / 2)


@inner_kernel
def _find_second_top(
    trace: Floats, whole: np.record, width: float, first: int, work: Workspace, peak: np.record
) -> None:
    """Note a valley within the peak that no single run shows above its scatter."""
    damping = smoothed(trace, width / 6, work)
    smooth, n = work.smooth, len(trace)
    top, scatter, count = whole.apex, 0.0, 0
    for step in range(-1, 2, 2):  # Less smoothing may have moved the top.
        while 0 <= top + step < n and smooth[top + step] > smooth[top]:
            top += step
    for i in range(whole.start, whole.end + 1):
        if 0 < i < n - 1:
            scatter += (trace[i - 1] - 2 * trace[i] + trace[i + 1]) ** 2 / 6
            count += 1
    least = _DOUBLE_SIGNIFICANCE * damping * math.sqrt(2 * scatter / max(count, 1))
    for step in range(-1, 2, 2):
        valley = top
        for i in range(top + step, whole.start if step < 0 else whole.end, step):
            if smooth[i] < smooth[valley]:
                valley = i
            high, low = smooth[i] - whole.baseline, smooth[valley] - whole.baseline
            if (
                high - low > least
                and smooth[i + step] <= smooth[i]
                and low < _DOUBLE_VALLEY * high
                and high > _LESSER_TOP * (smooth[top] - whole.baseline)
                and abs(i - top) >= width
            ):
                least, peak.valley = high - low, first + valley
                peak.second_height = min(high / (smooth[top] - whole.baseline), 1.0)
                peak.second_bound = first + (whole.start if step < 0 else whole.end)
                peak.first_apex, peak.second_apex = (
                    first + _top(smooth, top, n),
                    first + _top(smooth, i, n),
                )


def sample_times(peaks: np.ndarray, step: Floats, name: str) -> Floats:
    """A field that is in samples, as seconds from the time of the peak's row."""
    rows: Ints = peaks["row"]
    return np.asarray((peaks[name] - MIDDLE) * step[rows], np.float64)
