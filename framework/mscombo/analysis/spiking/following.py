"""Where the peaks of a typical run are in each of the others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import median_filter

from mscombo.analysis.spiking.peaks import Survey, Where
from mscombo.core.arrays import Floats
from mscombo.core.estimate.drift import estimate_drift
from mscombo.core.estimate.tolerances import Tolerances, estimate_tolerances
from mscombo.core.model.feature_list import FeatureList

_MOST_CANDIDATES = 5000
_MOST_IN_A_PART = 2000  # A race spikes several parts.
_LANDMARKS = 3000
_RIVAL = 0.3  # Of a partner's height. A stronger peak nearby could be the partner as well.


class Track(NamedTuple):
    """A peak. The arrays have a value for each run.

    In a run without one clear partner, the peak is taken to be where the drift puts it.
    """

    mz: Floats
    rt: Floats
    start: Floats
    end: Floats
    height: Floats
    """NaN without a partner."""
    peak: Floats
    """The partner's line in the run's survey, or NaN."""

    @property
    def share_of_runs(self) -> float:
        return float(np.isfinite(self.height).mean())


def follow_peaks(
    surveys: Sequence[Survey], random: np.random.Generator, allowed: Where | None = None
) -> list[Track]:
    """The free peaks of a typical run, or a sample of them, that most runs have.

    Noise forms chance peaks in every run, but not in the same places.
    """
    reference = sorted(surveys, key=lambda each: (len(each.peaks), each.name))[len(surveys) // 2]
    free = random.permutation(np.flatnonzero(reference.peaks["free"]))
    if allowed:
        free = free[allowed(reference.peaks["mz"].to_numpy()[free])][:_MOST_IN_A_PART]
    if not len(free):
        return []
    peaks = reference.peaks.take(np.sort(free[:_MOST_CANDIDATES]))
    tolerances = estimate_tolerances([_as_list(each) for each in surveys])
    places = np.stack([_follow(peaks, reference, each, tolerances) for each in surveys], axis=2)
    tracks = (Track(*each) for each in places)
    return [track for track in tracks if track.share_of_runs > 1 / 2]


def _as_list(run: Survey) -> FeatureList:
    free = run.peaks.loc[run.peaks["free"], ["mz", "rt", "intensity"]].reset_index(drop=True)
    return FeatureList(run=run.name, features=free, traits=run.traits)


def _follow(ions: pd.DataFrame, reference: Survey, run: Survey, tolerances: Tolerances) -> Floats:
    """Each ion's m/z, time, start, end, height and peak here; the last two NaN without partner."""
    rt, height, free, start, end = run.columns("rt", "intensity", "free", "start", "end")
    columns = ["mz", "rt", "start", "end", "intensity"]
    peaks, places = (np.column_stack([each[columns], each.index]) for each in (run.peaks, ions))
    places[:, 1:4] += _drift(reference, run, tolerances, places[:, 1])[:, None]
    places[:, 4:] = np.nan
    windows = _partner_window(run, tolerances, places[:, 0])
    rt_window = max(tolerances.rt_tolerance, run.traits.peak_width)
    for place, window in zip(places, windows, strict=True):
        near = np.r_[run.between(place[0] - window, place[0] + window)]
        near = near[np.abs(rt[near] - place[1]) <= rt_window]
        near = near[height[near] >= _RIVAL * height[near].max(initial=0)]
        if len(near) == 1 and free[near[0]]:
            place[:] = peaks[near[0]]
        elif len(near):
            # The valleys beside the nearest peak keep its neighbours out of the copy.
            nearest = near[np.abs(rt[near] - place[1]).argmin()]
            if start[nearest] <= place[1] <= end[nearest]:
                place[2:4] = max(place[2], start[nearest]), min(place[3], end[nearest])
    return places


def _partner_window(run: Survey, tolerances: Tolerances, mz: Floats) -> Floats:
    return np.maximum(tolerances.mz_window(mz), run.traits.mz_window(mz))


def _drift(reference: Survey, run: Survey, tolerances: Tolerances, times: Floats) -> Floats:
    """What to add to these times of the reference to get the run's."""
    own, other = (
        each.peaks[each.peaks["free"]].nlargest(_LANDMARKS, "intensity")
        for each in (reference, run)
    )
    mz = own["mz"].to_numpy()
    window = _partner_window(run, tolerances, mz)
    i, j = np.nonzero(np.abs(mz[:, None] - other["mz"].to_numpy()) <= window[:, None])
    rt, partner_rt = own["rt"].to_numpy()[i], other["rt"].to_numpy()[j]
    coarse = estimate_drift(rt, partner_rt, 1 / np.maximum(np.bincount(i)[i], np.bincount(j)[j]))
    if coarse is None:
        return np.zeros(len(times))
    residual = partner_rt - rt - np.interp(rt, coarse.rt, coarse.shift)
    near = np.flatnonzero(np.abs(residual) <= 3 * coarse.resolution + tolerances.rt_tolerance)
    near = near[np.argsort(rt[near], kind="stable")]
    shift = median_filter((partner_rt - rt)[near], int(np.sqrt(len(near))) | 1)
    drift: Floats = np.interp(times, rt[near], shift)
    return drift
