"""The chromatographic peaks of a run, found with no model of their shape or of their isotopes.

No detector is used, since the spikes would then be the ions that this detector sees well.

All runs are searched with one m/z window and peak width, pooled over the study. A peak is a trace
of three points or more that reaches twice the noise level, has a point in 70% of the scans around
its apex, and falls to a quarter of its height on both sides. It must also be three times as high as
the 80th percentile of its m/z over ten peak widths on each side.
"""

import dataclasses
import functools
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from mscombo.analysis.spiking.grid import even_step
from mscombo.analysis.spiking.instrument import nearest_point
from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.compilation import kernel
from mscombo.core.model.run import Run
from mscombo.core.spectra.traits import RunTraits

MOST_MISSED_SCANS = 2
BACKGROUND_QUANTILE = 0.8  # Chosen: it sees an ion that flickers, and overlooks an isomer or two.
CLEARANCE = 3.0  # The usual signal-to-noise ratio of a limit of detection.
_SURROUNDINGS_IN_WIDTHS = 10  # Chosen, for each side.
_LEAST_SURROUNDINGS = 0.25  # Chosen, of a trace's length. One that fills the run is background.
_LOWEST_APEX_IN_NOISE = 2.0
_FEWEST_POINTS = 3
_HIGHEST_EDGE = 0.25  # Of the apex.
_LONGEST_IN_WIDTHS = 20
_LEAST_FILLED = 0.7  # Chosen, of the scans within half a width of the apex. Noise leaves gaps.
_COLUMNS = ["mz", "rt", "intensity", "start", "end", "edge", "filled"]

Where = Callable[[Floats], Bools]
"""Which of some m/z values are allowed."""


@dataclasses.dataclass(frozen=True)
class Survey:
    """What is kept of a run while the others are read."""

    name: str
    peaks: pd.DataFrame
    """By `mz`: `rt`, `intensity` (height), `start`, `end`, and whether it is `clear` of the
    background of its m/z, and also stands `free`."""
    traits: RunTraits
    polarity: str
    mz_range: tuple[float, float]
    even_step: float
    """The spacing of an m/z grid that is the same everywhere, or 0."""

    def between(self, low: float, high: float) -> slice:
        """The peaks in a range of m/z."""
        return slice(*self._arrays["mz"].searchsorted((low, high)))

    def columns(self, *names: str) -> Iterator[Floats]:
        return (self._arrays[name] for name in names)

    @functools.cached_property
    def _arrays(self) -> dict[str, Floats]:
        """Taking a column from the table costs more than all that is then done with it."""
        return {name: self.peaks[name].to_numpy() for name in self.peaks.columns}


def survey(run: Run) -> Survey:
    """Every trace that rises above the noise. A free one is unbroken and falls on both sides."""
    traits = run.traits
    seeds = np.flatnonzero(run.intensity >= _LOWEST_APEX_IN_NOISE * traits.noise)
    seeds = seeds[np.argsort(-run.intensity[seeds], kind="stable")]
    found = np.empty((min(len(seeds), len(run.mz) // _FEWEST_POINTS) + 1, len(_COLUMNS)))
    count = _follow_seeds(
        run.rt,
        run.offsets,
        run.mz,
        run.intensity,
        seeds,
        np.searchsorted(run.offsets, seeds, "right") - 1,
        traits.mz_window(run.mz[seeds]),
        max(1, int(traits.peak_width / traits.scan_interval / 2)),
        np.zeros(len(run.mz), np.bool_),
        found,
    )
    peaks = pd.DataFrame(found[:count], columns=_COLUMNS).sort_values("mz", ignore_index=True)
    short = peaks["end"] - peaks["start"] <= _LONGEST_IN_WIDTHS * traits.peak_width
    peaks["clear"] = short & (peaks["intensity"] >= CLEARANCE * _backgrounds(run, peaks))
    peaks["free"] = (
        peaks["clear"]
        & (peaks.pop("filled") >= _LEAST_FILLED)
        & (peaks.pop("edge") <= _HIGHEST_EDGE * peaks["intensity"])
    )
    mz_range = float(run.mz.min()), float(run.mz.max())
    return Survey(run.name, peaks, traits, run.polarity, mz_range, even_step(run))


def loads(surveys: Sequence[Survey]) -> Floats:
    """How much signal each run has: the mean log height of equally many of its strongest peaks."""
    count = max(min(len(each.peaks) for each in surveys) // 2, 1)
    return np.nan_to_num([np.log(run.peaks["intensity"].nlargest(count)).mean() for run in surveys])


def _backgrounds(run: Run, peaks: pd.DataFrame) -> Floats:
    """The level that each peak's m/z often reaches before and after it.

    A solvent ion that flickers or dips falls off on both sides of a stretch, but it comes back.
    """
    traits, mz = run.traits, peaks["mz"].to_numpy()
    levels = np.full(len(peaks), np.inf)
    _read_surroundings(
        run.offsets,
        run.mz,
        run.intensity,
        mz,
        traits.mz_window(mz),
        np.searchsorted(run.rt, peaks["start"].to_numpy()),
        np.searchsorted(run.rt, peaks["end"].to_numpy()),
        round(_SURROUNDINGS_IN_WIDTHS * traits.peak_width / traits.scan_interval),
        levels,
    )
    return levels


@kernel
def _read_surroundings(
    offsets: Ints,
    mz: Floats,
    intensity: Floats,
    targets: Floats,
    windows: Floats,
    first: Ints,
    last: Ints,
    reach: int,
    levels: Floats,
) -> None:
    values = np.empty(2 * reach)
    for peak in range(len(targets)):
        count, target, window = 0, targets[peak], windows[peak]
        for scan in range(
            max(first[peak] - reach, 0), min(last[peak] + reach + 1, len(offsets) - 1)
        ):
            if not first[peak] <= scan <= last[peak]:
                point = nearest_point(mz, offsets[scan], offsets[scan + 1], target, window)
                values[count] = intensity[point] if point >= 0 else 0.0
                count += 1
        if count > _LEAST_SURROUNDINGS * min(last[peak] - first[peak], reach):
            levels[peak] = np.sort(values[:count])[int(BACKGROUND_QUANTILE * count)]


@kernel
def _follow_seeds(
    rt: Floats,
    offsets: Ints,
    mz: Floats,
    intensity: Floats,
    seeds: Ints,
    scans: Ints,
    windows: Floats,
    half_width: int,
    taken: Bools,
    found: Floats,
) -> int:
    """From each seed, strongest first, walk down both flanks. Returns the number of peaks."""
    count, patience = 0, max(3, half_width)
    for index in range(len(seeds)):
        seed, apex, window = seeds[index], scans[index], windows[index]
        if taken[seed]:
            continue
        first, left = _foot(offsets, mz, intensity, taken, seed, apex, window, patience, -1)
        last, right = _foot(offsets, mz, intensity, taken, seed, apex, window, patience, 1)
        points, central, total, mz_sum, rt_sum = 0, 0, 0.0, 0.0, 0.0
        for scan in range(first, last + 1):
            point = nearest_point(mz, offsets[scan], offsets[scan + 1], mz[seed], window)
            if point >= 0 and not taken[point]:
                taken[point] = True
                central += abs(scan - apex) <= half_width
                weight = float(intensity[point]) ** 2  # So that a tail hardly moves the time.
                points, total = points + 1, total + weight
                mz_sum, rt_sum = mz_sum + weight * mz[point], rt_sum + weight * rt[scan]
        if points >= _FEWEST_POINTS:
            row = found[count]
            row[0], row[1], row[2] = mz_sum / total, rt_sum / total, intensity[seed]
            row[3], row[4], row[5] = rt[first], rt[last], max(left, right)
            row[6] = central / (2 * half_width + 1)
            count += 1
    return count


@kernel
def _foot(
    offsets: Ints,
    mz: Floats,
    intensity: Floats,
    taken: Bools,
    seed: int,
    apex: int,
    window: float,
    patience: int,
    direction: int,
) -> tuple[int, float]:
    """The scan in which a flank stops falling, and its intensity there: 0 if it vanishes."""
    foot, lowest, missed = apex, float(intensity[seed]), 0
    scan = apex + direction
    while 0 <= scan < len(offsets) - 1:
        point = nearest_point(mz, offsets[scan], offsets[scan + 1], mz[seed], window)
        if point < 0 or intensity[point] <= 0:
            missed += 1
            if missed > MOST_MISSED_SCANS:
                return scan - direction * missed, 0.0
        elif taken[point]:
            break
        elif intensity[point] < lowest or lowest > intensity[seed] / 2:
            foot, lowest, missed = scan, float(intensity[point]), 0
        elif abs(scan - foot) > patience:
            break
        else:
            missed = 0
        scan += direction
    return foot, lowest
