"""Whether runs look like injections of one sample, from their strongest peaks.

The 200 strongest peaks of each run are looked for in the others. A run is unlike the rest if it
shares under 30% of them with the most typical run, or under 65% of what the closer half of the runs
share.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mscombo.analysis.spiking.peaks import Survey
from mscombo.core.arrays import Floats
from mscombo.core.spectra.channels import match_labels

Surveys = Mapping[str, Survey]
"""Of one run, by the label of the channel."""

_STRONGEST = 200
_DRIFT = 0.1
"""Chosen: of the time that a run's peaks span."""
_MOST_FOLD = 4.0
"""Chosen: a peak that is this much higher or lower in another run is not found again."""
_LEAST_SHARED, _LEAST_OF_USUAL = 0.3, 0.65
"""Tuned on plasma against solvent, and on the replicates and animals of the other data sets."""


class Likeness(NamedTuple):
    shared: dict[str, float]
    """By run, the share of the strongest peaks that it and the most typical run have in common."""
    alike: list[str]
    cv: float
    """The median over the peaks that all of those have, at equal loads. NaN if there are none."""


def likeness(runs: Mapping[str, Surveys], fewest: int) -> Likeness:
    """Over all channels or, if that leaves fewer runs than are needed, over those that all have."""
    names = match_labels(runs.values())
    runs = {run: {names[label]: each for label, each in own.items()} for run, own in runs.items()}
    found, common = _likeness(runs), sorted(set.intersection(*map(set, runs.values())))
    if len(found.alike) >= fewest or not 0 < len(common) < len(set(names.values())):
        return found
    return _likeness({run: {label: own[label] for label in common} for run, own in runs.items()})


def _likeness(runs: Mapping[str, Surveys]) -> Likeness:
    names = list(runs)
    ratios = [[_ratios(runs[one], runs[other]) for other in names] for one in names]
    found = np.array([[np.isfinite(r).sum() / max(len(r), 1) for r in line] for line in ratios])
    shared = np.minimum(found, found.T)
    typical = int(shared.sum(axis=1).argmax())
    others = np.sort(np.delete(shared[typical], typical))
    usual = float(np.median(others[len(others) // 2 :]))
    alike = np.flatnonzero(shared[typical] >= max(_LEAST_SHARED, _LEAST_OF_USUAL * usual))
    return Likeness(
        shared=dict(zip(names, shared[typical].tolist(), strict=True)),
        alike=[names[each] for each in alike],
        cv=_median_cv(np.array([ratios[typical][each] for each in alike], ndmin=2)),
    )


def _ratios(one: Surveys, other: Surveys) -> Floats:
    """The heights of one run's strongest peaks in another, over their own; NaN if not found."""
    ratios = [np.empty(0)]
    for label, own in one.items():
        strongest = own.peaks[own.peaks["free"]].nlargest(_STRONGEST, "intensity")
        found = np.full(len(strongest), np.nan)
        ratios.append(found)
        if label not in other or not len(strongest):
            continue
        rt, height, clear = other[label].columns("rt", "intensity", "clear")
        drift = max(_DRIFT * np.ptp(own.peaks["rt"]), 3 * own.traits.peak_width)
        for index, (mz, time, top) in enumerate(strongest[["mz", "rt", "intensity"]].to_numpy()):
            window = 2 * float(own.traits.mz_window(mz))
            near = np.r_[other[label].between(mz - window, mz + window)]
            near = near[(clear[near] > 0) & (np.abs(rt[near] - time) <= drift)]
            near = near[np.abs(np.log(height[near] / top)) <= np.log(_MOST_FOLD)]
            if len(near):
                found[index] = height[near[np.abs(rt[near] - time).argmin()]] / top
    return np.concatenate(ratios)


def _median_cv(ratios: Floats) -> float:
    """From runs × peaks."""
    complete = ratios[:, np.isfinite(ratios).all(axis=0)]
    if len(complete) < 2 or not complete.size:
        return np.nan
    levelled = complete / np.median(complete, axis=1, keepdims=True)
    return float(np.median(levelled.std(axis=0, ddof=1) / levelled.mean(axis=0)))
