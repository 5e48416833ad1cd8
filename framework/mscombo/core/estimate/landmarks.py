"""Candidate partners among the strongest features of two runs, and the drift that they show."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from mscombo.core.arrays import Floats, Ints
from mscombo.core.estimate.drift import Drift, Pairs, Ridge, likeliest_ridge

# Tuned on the Lange sets. The second count is for runs whose shared ions are not their strongest.
_LANDMARKS = (1000, 4000)
# Per weak landmark. Tuned on ion-trap lists with moved m/z: with more, chance pairs mimic drift.
_MOST_CANDIDATES = 10
# Physical: whole mass units with the usual mass defect, so that decoys are as crowded as targets,
# and a difference that no common adduct, loss or isotope has.
DECOY_OFFSETS = (-13.006, 13.006)


class FeatureColumns(Protocol):
    """Columns with a value per feature, as a `FeatureList` has."""

    @property
    def mz(self) -> Floats:
        """The m/z."""

    @property
    def rt(self) -> Floats:
        """The retention time in seconds."""

    @property
    def charge(self) -> Ints:
        """The charge, or 0 if unknown."""

    @property
    def intensity(self) -> Floats:
        """The abundance."""


class Sample(NamedTuple):
    """Features in order of m/z."""

    mz: Floats
    rt: Floats
    charge: Ints
    intensity: Floats

    @classmethod
    def of(cls, peaks: FeatureColumns) -> "Sample":
        whole = cls(peaks.mz, peaks.rt, peaks.charge, peaks.intensity)
        return whole if np.all(np.diff(whole.mz) > 0) else whole.take(np.lexsort(whole[::-1]))

    def take(self, chosen: Ints) -> "Sample":
        return Sample(self.mz[chosen], self.rt[chosen], self.charge[chosen], self.intensity[chosen])


def strongest(peaks: FeatureColumns, count: int) -> Sample:
    """The features of the highest intensity; in a tie, those of the lowest m/z."""
    sample = Sample(peaks.mz, peaks.rt, peaks.charge, peaks.intensity)
    if len(sample.mz) > count:  # Only those that can be among them are worth sorting.
        weakest = -np.partition(-sample.intensity, count - 1)[count - 1]
        sample = sample.take(np.flatnonzero(~(sample.intensity < weakest)))
    sample = Sample.of(sample)
    return sample.take(np.sort(np.argsort(-sample.intensity, kind="stable")[:count]))


def find_drift(
    first: FeatureColumns, second: FeatureColumns, mz_window: Callable[[Floats], Floats]
) -> Drift | None:
    """Find the retention-time drift between two runs from their strongest features.

    Args:
        first: The features of one run, with the arrays `mz`, `rt`, `charge` and `intensity`, as a
            feature list has them.
        second: The features of the other run.
        mz_window: A function that gives the tolerance in Da at each m/z, such as
            `Tolerances.mz_window`.

    Returns:
        The drift from the first run to the second, or None if they share no more than chance
        explains.
    """
    for count in landmark_counts(first, second):
        one, other = strongest(first, count), strongest(second, count)
        ridge = ridge_between(one, other, mz_window(one.mz))
        if ridge and ridge.significant:
            return ridge.drift
        # The test is not symmetric, and which run comes first must not decide.
        ridge = ridge_between(other, one, mz_window(other.mz))
        if ridge and ridge.significant:
            back = ridge.drift
            return back._replace(rt=np.maximum.accumulate(back.rt + back.shift), shift=-back.shift)
    return None


def landmark_counts(first: FeatureColumns, second: FeatureColumns) -> tuple[int, ...]:
    """How many of the strongest features to try, in turn."""
    return _LANDMARKS if max(len(first.mz), len(second.mz)) > _LANDMARKS[0] else _LANDMARKS[:1]


def ridge_between(first: Sample, second: Sample, window: Floats | float) -> Ridge | None:
    """The most likely drift curve of the features that match within the m/z window."""

    crowd = second.mz.searchsorted(first.mz + window) - second.mz.searchsorted(first.mz - window)
    if len(crowd) > _LANDMARKS[0] and crowd.mean() > _MOST_CANDIDATES:
        return None

    def pairs(offset: float) -> Pairs:
        i, j = neighbours(first._replace(mz=first.mz + offset), second, window)
        return Pairs(first.rt[i], second.rt[j], dominance(first, second, i, j))

    rt, partner_rt, weight = map(np.concatenate, zip(*map(pairs, DECOY_OFFSETS), strict=True))
    return likeliest_ridge(pairs(0.0), Pairs(rt, partner_rt, weight / len(DECOY_OFFSETS)))


def neighbours(first: Sample, second: Sample, window: Floats | float) -> tuple[Ints, Ints]:
    """The pairs within the m/z window, at any time, whose charges are equal or unknown."""
    start = np.searchsorted(second.mz, first.mz - window)
    count = np.searchsorted(second.mz, first.mz + window, side="right") - start
    i = np.repeat(np.arange(len(count)), count)
    j = np.arange(len(i)) + (start + count - np.cumsum(count))[i]
    compatible = (first.charge[i] == second.charge[j]) | (first.charge[i] * second.charge[j] == 0)
    return i[compatible], j[compatible]


def dominance(first: Sample, second: Sample, i: Ints, j: Ints) -> Floats:
    """The smaller of each pair's two shares of the intensity among the other's candidates.

    A peak that stands alone at its m/z counts fully, and the pieces of a tail or of a background
    ion count little.
    """
    own, other = np.fmax(first.intensity[i], 1e-30), np.fmax(second.intensity[j], 1e-30)
    share: Floats = np.minimum(own / np.bincount(j, own)[j], other / np.bincount(i, other)[i])
    return share
