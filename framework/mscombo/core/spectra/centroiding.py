"""From profile spectra to one point for each peak."""

from typing import Any

import numpy as np

from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.compilation import kernel
from mscombo.core.spectra.scans import Scans

# One missing sample doubles the step between two points.
_GAP_IN_STEPS = 1.75
# Over one scan, step / (m/z) stays within this factor of its lower quartile in every analyser.
_STEP_SPREAD = 20.0
# A maximum is a peak of its own if the valley before higher ground falls to this share of it.
_HIGHEST_VALLEY = 0.85
# Fourier-transform peaks ring: maxima this weak and this near (in FWHM) are side lobes.
_LOBE_HEIGHT, _LOBE_REACH, _LOBE_RESOLUTION = 0.03, 3.0, 10_000.0
_PEAKS_FOR_RESOLUTION = 10
# With this many samples across its FWHM, counting noise breaks a weak peak into several.
_OVERSAMPLED, _MOST_PASSES = 7.0, 64


def centroid_scans(run: Scans) -> dict[str, Any]:
    """The fields of a run that centroiding changes."""
    mzs: list[Floats] = [np.empty(0)]
    heights, resolutions = [np.empty(0, np.float32)], [np.empty(0)]
    passes, widening = _smoothing(run)
    for index in range(len(run.rt)):
        mz, height, width = _centroid_scan(*run.scan(index), passes)
        height, width = height * widening, width / widening
        mzs.append(mz)
        heights.append(height.astype(np.float32))
        measured = _strongest(height, width)
        resolutions.append(mz[measured] / width[measured])
    resolution = np.concatenate(resolutions)
    return {
        "offsets": np.cumsum([len(mz) for mz in mzs]),
        "mz": np.concatenate(mzs),
        "intensity": np.concatenate(heights),
        "resolution": float(np.median(resolution)) if len(resolution) else None,
    }


def _strongest(height: Floats, width: Floats) -> Ints:
    strongest = np.argsort(height, kind="stable")[-_PEAKS_FOR_RESOLUTION:]
    return strongest[width[strongest] > 0]


def _smoothing(run: Scans) -> tuple[int, float]:
    """How often to smooth, for a σ of a sixth of the FWHM, and how much that widens a peak."""
    samples: list[float] = []
    for index in range(0, len(run.rt), 1 + len(run.rt) // 20):
        mz, intensity = run.scan(index)
        centre, height, width = _centroid_scan(mz, intensity, 0)
        peaks = _strongest(height, width)
        peaks = peaks[height[peaks] >= height.max(initial=0) / 20]
        after = np.searchsorted(mz, centre[peaks]).clip(1)
        samples += (width[peaks] / (mz[after] - mz[after - 1])).tolist()
    per_width = float(np.median(samples)) if samples else 0.0
    if per_width < _OVERSAMPLED:
        return 0, 1.0
    # Each pass adds a variance of half a squared sample, and FWHM² is 8 ln 2 variances.
    passes = round(min(2 * (per_width / 6) ** 2, _MOST_PASSES))
    return passes, float(np.sqrt(1 + 4 * np.log(2) * passes / per_width**2))


def _centroid_scan(mz: Floats, intensity: Floats, passes: int) -> tuple[Floats, Floats, Floats]:
    """The m/z, height and FWHM (0 where it cannot be measured) of each peak."""
    peaks = np.empty((3, len(mz)))
    joined, signal = _joined(mz), intensity.copy()
    _smooth(signal, joined, passes)
    count = _find_peaks(mz, signal, joined, peaks)
    centre, height, width = peaks[:, np.argsort(peaks[0, :count], kind="stable")]
    kept = np.ones(count, np.bool_)
    _drop_side_lobes(centre.copy(), height.copy(), width.copy(), kept)
    return centre[kept], height[kept], width[kept]


def _joined(mz: Floats) -> Bools:
    """For each point, whether the next one is the next sample, with no zeros left out between."""
    joined = np.zeros(len(mz), np.bool_)
    if len(mz) > 1:
        relative = np.diff(mz) / np.maximum(mz[1:], 1.0)
        widest = _STEP_SPREAD * np.partition(relative, len(relative) // 4)[len(relative) // 4]
        _mark_regular_steps(relative, widest, joined)
    return joined


@kernel
def _mark_regular_steps(steps: Floats, widest: float, joined: Bools) -> None:
    for i in range(len(steps)):
        # The second smallest step nearby: the smallest may be a seam between two segments.
        smallest, second = np.inf, np.inf
        for k in range(max(i - 3, 0), min(i + 4, len(steps))):
            second = min(second, max(smallest, steps[k]))
            smallest = min(smallest, steps[k])
        joined[i] = steps[i] <= min(_GAP_IN_STEPS * second, widest)


@kernel
def _smooth(signal: Floats, joined: Bools, passes: int) -> None:
    """Average with weights 1, 2, 1. Beyond a gap the signal is zero."""
    for _ in range(passes):
        before = 0.0
        for i in range(len(signal)):
            here, after = signal[i], signal[i + 1] if joined[i] else 0.0
            signal[i] = (before + 2 * here + after) / 4
            before = here if joined[i] else 0.0


@kernel
def _find_peaks(mz: Floats, intensity: Floats, joined: Bools, peaks: Floats) -> int:
    count = 0
    for apex in range(len(mz)):
        if intensity[apex] <= 0:
            continue
        left = _flank(intensity, joined, apex, -1)
        right = _flank(intensity, joined, apex, 1) if left >= 0 else -1
        if right >= 0:
            peaks[0, count], peaks[1, count], peaks[2, count] = _fit_top(
                mz, intensity, apex, left, right
            )
            count += 1
    return count


@kernel
def _flank(intensity: Floats, joined: Bools, apex: int, direction: int) -> int:
    """How many points on one side belong to the top of the peak, or -1 if `apex` is none.

    The top reaches down to half height, and always takes in the nearest point with a signal.
    """
    height = intensity[apex]
    lowest, points = height, 0
    i = apex + direction
    while 0 <= i < len(intensity) and joined[min(i, i - direction)] and intensity[i] > 0:
        # Of two equal maxima, the left one counts as the higher.
        if intensity[i] > height or (intensity[i] == height and direction < 0):
            return points if lowest <= _HIGHEST_VALLEY * height else -1
        if intensity[i] < height / 2:
            return max(points, 1)
        if intensity[i] <= lowest:
            lowest, points = intensity[i], abs(i - apex)
        i += direction
    return points


@kernel
def _fit_top(
    mz: Floats, intensity: Floats, apex: int, left: int, right: int
) -> tuple[float, float, float]:
    """Fit a parabola to the log intensities, weighted by the squared intensities."""
    height = float(intensity[apex])
    flat = apex
    while flat < apex + right and intensity[flat + 1] == height:
        flat += 1
    if flat > apex + 1:  # A saturated top has no shape to fit.
        return (mz[apex] + mz[flat]) / 2, height, 0.0
    # A shoulder lengthens one flank, so neither may be much longer than the other.
    reach = min(left, right) + 1
    first, last = apex - min(left, reach), apex + min(right, reach)
    total = mean = level = 0.0
    for i in range(first, last + 1):
        weight = (intensity[i] / height) ** 2
        total += weight
        mean += weight * (mz[i] - mz[apex])
        level += weight * np.log(intensity[i] / height)
    mean, level = mz[apex] + mean / total, level / total
    if left == 0 or right == 0:
        return mean, height, 0.0

    x2 = x3 = x4 = xy = x2y = 0.0
    for i in range(first, last + 1):
        weight = (intensity[i] / height) ** 2 / total
        x, y = mz[i] - mean, np.log(intensity[i] / height) - level
        x2 += weight * x * x
        x3 += weight * x * x * x
        x4 += weight * x * x * x * x
        xy += weight * x * y
        x2y += weight * x * x * y
    curvature = (x2y - xy * x3 / x2) / (x4 - x2 * x2 - x3 * x3 / x2)
    slope = (xy - curvature * x3) / x2
    shift = -slope / (2 * curvature)
    if not (curvature < 0 and mz[first] <= mean + shift <= mz[last]):
        return mean, height, 0.0
    top = level - curvature * x2 + slope * shift / 2
    return mean + shift, height * min(np.exp(top), 2.0), 2 * np.sqrt(np.log(0.5) / curvature)


@kernel
def _drop_side_lobes(mz: Floats, height: Floats, width: Floats, kept: Bools) -> None:
    """Clear the maxima that only exist because of a higher peak beside them."""
    for peak in range(len(mz)):
        rings = mz[peak] > _LOBE_RESOLUTION * width[peak]
        for direction in (-1, 1):
            i = peak + direction
            while 0 <= i < len(mz) and abs(mz[i] - mz[peak]) < _LOBE_REACH * width[peak]:
                lobe = rings and height[i] < _LOBE_HEIGHT * height[peak]
                # Noise on a flank: the analyser gives no peak much narrower than its neighbour.
                ripple = (
                    height[i] < height[peak]
                    and abs(mz[i] - mz[peak]) < 1.5 * width[peak]
                    and width[i] < width[peak] / 2
                )
                if lobe or ripple:
                    kept[i] = False
                i += direction
