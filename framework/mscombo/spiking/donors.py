"""The isolated ions whose points are copied, and where each of them is in each run."""

import dataclasses
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import median_filter

from mscombo.arrays import Floats, Ints
from mscombo.estimate.drift import estimate_drift
from mscombo.estimate.tolerances import Tolerances, estimate_tolerances
from mscombo.model.feature_list import FeatureList
from mscombo.model.masses import ISOTOPE_SPACING
from mscombo.spiking.instrument import mz_window
from mscombo.spiking.peaks import Survey

_HIGHEST_CHARGE = 6
_MOST_CANDIDATES = 5000
_LANDMARKS = 3000
_FAINT = 0.1  # Of an ion's height. A weaker neighbour does not disturb it.
_RIVAL = 0.3  # Of a partner's height. A stronger peak nearby could be the partner as well.
_SHARE_OF_RUNS = 0.8


@dataclasses.dataclass(frozen=True)
class Donor:
    """An ion. The arrays have a value for each run."""

    charge: int
    """0 if it shows no isotopes."""
    isotopes: int
    mz: Floats
    """Of the first isotope."""
    rt: Floats
    start: Floats
    end: Floats
    height: float
    """Of the tallest isotope: the median over the runs."""

    @property
    def spacing(self) -> float:
        return ISOTOPE_SPACING / max(self.charge, 1)


class _Ion(NamedTuple):
    charge: int
    isotopes: int
    above_first: float
    """From the m/z of the first isotope to that of the tallest."""


def find_donors(surveys: Sequence[Survey], random: np.random.Generator) -> list[Donor]:
    """The ions that are isolated in a typical run, and have one clear partner in most runs.

    In a run without such a partner, the ion is taken to be where the drift puts it.
    """
    reference = sorted(surveys, key=lambda each: (len(each.peaks), each.name))[len(surveys) // 2]
    shuffled = random.permutation(np.flatnonzero(reference.peaks["free"])).tolist()
    isolated = ((peak, ion) for peak in shuffled if (ion := _isolated_ion(reference, peak)))
    ions = dict(sorted(itertools.islice(isolated, _MOST_CANDIDATES)))
    if not ions:
        return []
    tolerances = estimate_tolerances([_as_list(each) for each in surveys])
    tallest = reference.peaks.loc[list(ions)]
    followed = np.stack([_follow(tallest, reference, each, tolerances) for each in surveys], axis=2)
    donors = []
    for ion, (mz, rt, start, end, height, peak) in zip(ions.values(), followed, strict=True):
        if np.isfinite(height).mean() < _SHARE_OF_RUNS:
            continue
        # Isotopes that the typical run loses under the limit show where the ion is strongest.
        strongest = int(np.nanargmax(height))
        there = _isolated_ion(surveys[strongest], int(peak[strongest]))
        if there or ion.charge:
            charge, isotopes, above_first = (
                there if there and there.isotopes > ion.isotopes else ion
            )
            typical = float(np.nanmedian(height))
            donors.append(Donor(charge, isotopes, mz - above_first, rt, start, end, typical))
    return donors


def _as_list(run: Survey) -> FeatureList:
    free = run.peaks.loc[run.peaks["free"], ["mz", "rt", "intensity"]].reset_index(drop=True)
    return FeatureList(run=run.name, features=free, traits=run.traits)


def _isolated_ion(run: Survey, peak: int) -> _Ion | None:
    """The ion whose tallest peak this is, if nothing but its own isotopes elutes around it."""
    mz, rt, height, start, end = run.columns("mz", "rt", "intensity", "start", "end")
    reach = 1.25 * ISOTOPE_SPACING
    near = np.r_[run.between(mz[peak] - 5 * reach, mz[peak] + 8 * reach)]
    near = near[(start[near] <= rt[peak]) & (rt[peak] <= end[near])]
    together = near[np.abs(rt[near] - rt[peak]) <= run.traits.peak_width / 2]
    charge, ladder = _envelope(mz, together, peak, float(mz_window(run.traits, mz[peak])))
    beside = near[(mz[near] > mz[ladder[0]] - reach) & (mz[near] < mz[ladder[-1]] + reach)]
    if (height[np.setdiff1d(beside, ladder)] > _FAINT * height[peak]).any():
        return None
    # Isotopes rise to one maximum. A second one is another ion.
    top, rises = ladder.index(peak), np.diff(height[ladder]) > 0
    marked = height[ladder[1:]] > _FAINT * height[peak]
    if not rises[:top].all() or (rises & marked)[top:].any():
        return None
    return _Ion(charge, len(ladder), mz[peak] - mz[ladder[0]])


def _envelope(mz: Floats, together: Ints, peak: int, window: float) -> tuple[int, list[int]]:
    """The charge that gives the longest unbroken ladder through a peak, and its peaks."""
    best = 0, [peak]
    for charge in range(1, _HIGHEST_CHARGE + 1):
        spacing = ISOTOPE_SPACING / charge
        if charge > 1 and spacing < 2 * window:
            break
        ladder = [peak]
        for direction in (-1, 1):
            while True:
                error = np.abs(mz[together] - mz[ladder[-1]] - direction * spacing)
                if error.min(initial=np.inf) > min(window, spacing / 3):
                    break
                ladder.append(int(together[error.argmin()]))
            ladder.sort()
        if len(ladder) > len(best[1]):
            best = charge, ladder
    return best


def _follow(ions: pd.DataFrame, reference: Survey, run: Survey, tolerances: Tolerances) -> Floats:
    """Each ion's m/z, time, start, end, height and peak here; the last two NaN without partner."""
    rt, height, free = run.columns("rt", "intensity", "free")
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
    return places


def _partner_window(run: Survey, tolerances: Tolerances, mz: Floats) -> Floats:
    return np.maximum(tolerances.mz_window(mz), mz_window(run.traits, mz))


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
