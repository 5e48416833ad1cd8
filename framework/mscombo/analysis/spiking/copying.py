"""Copying the donors' own measured points within one run.

All isotopes are copied, less any background under them, for as long as the tallest stays above that
background. A point that is more than twice as high as the tallest isotope predicts holds another
ion's signal, and is cut back to the prediction.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mscombo.analysis.spiking.donors import Donor
from mscombo.analysis.spiking.instrument import Points, nearest_point, record
from mscombo.analysis.spiking.peaks import BACKGROUND_QUANTILE, CLEARANCE, MOST_MISSED_SCANS
from mscombo.analysis.spiking.placement import Spike
from mscombo.core.arrays import Floats, Ints
from mscombo.core.compilation import kernel
from mscombo.core.model.run import Run

_FLANK_IN_WIDTHS = 4  # Chosen: enough scans to see a background that only flickers.
_MOST_EXCESS = 2.0  # Chosen: counting noise seldom doubles a point, and another ion easily does.


class _Trace(NamedTuple):
    """One m/z through the scans of a peak."""

    mz: Floats
    intensity: Floats
    """Above the background."""
    flicker: float
    """How far the background rises above its own median."""


def with_spikes(run: Run, index: int, spikes: Sequence[Spike], dose: float) -> Run:
    """The study's run number `index`, spiked. `dose` is its level as a share of the highest."""
    if not dose:
        return run
    copies = [
        Points(points.scan, points.mz + spike.shift, points.intensity * spike.scale * dose)
        for spike in spikes
        for points in own_points(run, index, spike.donor)
    ]
    if not copies:
        return run
    return record(run, Points(*map(np.concatenate, zip(*copies, strict=True))))


def own_points(run: Run, index: int, donor: Donor) -> Iterator[Points]:
    """The donor's known isotopes, and further ones for as long as they are weaker peaks with it."""
    first = int(np.searchsorted(run.rt, donor.start[index]))
    end = int(np.searchsorted(run.rt, donor.end[index], "right"))
    scans = np.arange(first, end)
    shape = _above_flicker(_trace(run, first, end, donor.mz[index] + donor.above_first))
    if not shape.any():
        return
    isotope, previous = 0, np.inf
    while donor.charge or not isotope:
        trace = _trace(run, first, end, donor.mz[index] + isotope * donor.spacing)
        intensity = _own_share(trace.intensity, shape)
        if isotope >= donor.isotopes and not (
            0 < intensity.sum() < previous and _elutes_with(trace, shape)
        ):
            return
        yield Points(scans[intensity > 0], trace.mz[intensity > 0], intensity[intensity > 0])
        isotope, previous = isotope + 1, intensity.sum()


def _above_flicker(trace: _Trace) -> Floats:
    """The peak around the highest point, up to where it is lost in the background."""
    clear = np.flatnonzero(trace.intensity > trace.flicker)
    shape = np.zeros(len(trace.intensity))
    if len(clear):
        stretch = np.cumsum(np.diff(clear, prepend=clear[0]) > MOST_MISSED_SCANS + 1)
        own = clear[stretch == stretch[trace.intensity[clear].argmax()]]
        shape[own] = trace.intensity[own]
    return shape


def _own_share(intensity: Floats, shape: Floats) -> Floats:
    """An isotope's points, less what the tallest isotope's `shape` shows to be another ion's."""
    both = (shape > 0) & (intensity > 0)
    if not both.any():
        return np.zeros(len(shape))
    ratios = intensity[both] / shape[both]
    expected = shape * np.quantile(ratios, 0.5, weights=shape[both], method="inverted_cdf")
    return np.where(intensity > _MOST_EXCESS * expected, expected, intensity)


def _elutes_with(trace: _Trace, shape: Floats) -> bool:
    apex = trace.intensity.argmax()
    return bool(
        shape[apex] >= shape.max() / 2 and trace.intensity[apex] > CLEARANCE * trace.flicker
    )


def _trace(run: Run, first: int, end: int, target: float) -> _Trace:
    """A background under the peak is not the ion's, and its copy would have two cliffs.

    It is read on the quieter side, since the other may hold the ion's tail or a neighbour.
    """
    flank = max(3, round(_FLANK_IN_WIDTHS * run.traits.peak_width / run.traits.scan_interval))
    low, high = max(first - flank, 0), min(end + flank, len(run.rt))
    window = float(run.traits.mz_window(target))
    points = _nearest_points(run.mz, run.offsets[low : high + 1], target, window)
    found = np.where(points >= 0, run.intensity[points], 0).astype(np.float64)
    peak, sides = slice(first - low, end - low), (found[: first - low], found[end - low :])
    levels = [
        _quantiles(side, (BACKGROUND_QUANTILE, 0.5))
        for side in sides
        if len(side) >= min(flank, max(map(len, sides))) / 2 and len(side)
    ]
    upper, median = min(levels, default=[0.0, 0.0])
    return _Trace(run.mz[points[peak]], np.maximum(found[peak] - median, 0.0), upper - median)


def _quantiles(values: Floats, shares: Sequence[float]) -> list[float]:
    """A background is mostly empty, and `np.quantile` is slow for so few values."""
    return list(np.quantile(values, shares).tolist()) if values.any() else [0.0] * len(shares)


@kernel
def _nearest_points(mz: Floats, offsets: Ints, target: float, window: float) -> Ints:
    """The point nearest to an m/z in each scan, or -1."""
    points = np.empty(len(offsets) - 1, np.int64)
    for scan in range(len(points)):
        points[scan] = nearest_point(mz, offsets[scan], offsets[scan + 1], target, window)
    return points
