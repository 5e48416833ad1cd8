"""The m/z and retention-time errors between two feature lists, estimated without known matches."""

from typing import NamedTuple

import numpy as np

from mscombo.core.arrays import Floats, Ints
from mscombo.core.estimate.drift import Ridge
from mscombo.core.estimate.landmarks import (
    FeatureColumns,
    Sample,
    landmark_counts,
    neighbours,
    ridge_between,
    strongest,
)
from mscombo.core.estimate.missed_partners import BELOW_ISOTOPES, WIDEST_WINDOW, widened
from mscombo.core.spectra.mz_grid import grid_of_values

_SAMPLE = 4000
_MZ_WINDOWS = WIDEST_WINDOW / 3.0 ** np.arange(7, -1, -1)  # From 1 mDa upwards.
_LEVELLED = 1.5  # Derived: half the growth that a threefold window brings at low resolution.
_FINEST_PPM = 0.5
_FREEDOM = 4  # Of Student's t: errors have far heavier tails than a normal distribution.
_ROUNDS = 25
_SCALES_IN_WINDOW = (3.0, 7.0)  # These hold 96% and 99.8% of that distribution.
_WIDEST_SCALE = WIDEST_WINDOW / _SCALES_IN_WINDOW[0]


class Differences(NamedTuple):
    """Half-widths that hold nearly all differences between the partners in two lists."""

    mz_tolerance: float
    rt_drift: float
    rt_tolerance: float


def measure_differences(one: FeatureColumns, other: FeatureColumns) -> Differences | None:
    """None if the lists share too little to tell partners from chance."""
    first, second = Sample.of(one), Sample.of(other)
    # The test is not symmetric, and which run comes first must not decide.
    return _measure(first, second) or _measure(second, first)


def _measure(first: Sample, second: Sample) -> Differences | None:
    # On a grid, m/z agree exactly more often than the instrument does.
    finest = min(_step(first.mz), _step(second.mz)) / 3
    for count in landmark_counts(first, second):
        if best := _best_window(strongest(first, count), strongest(second, count), finest):
            break
    else:
        return None
    ridge, window = best
    sample = first.take(np.arange(0, len(first.mz), 1 + len(first.mz) // _SAMPLE))
    finest = max(finest, 1e-6 * _FINEST_PPM * float(np.median(sample.mz)))
    return _fit_mixture(sample, second, ridge, window, finest)


def _best_window(first: Sample, second: Sample, finest: float) -> tuple[Ridge, float] | None:
    """The m/z window with the most evidence for a drift, unless isotopes supply that.

    At low resolution the evidence grows with the window. At high resolution it levels off well
    below the isotopes' spacing, and rises again only as isotopes that elute together are paired.
    """
    best, most, levelled = None, 0.0, False
    for window in _MZ_WINDOWS[finest <= _MZ_WINDOWS].tolist():
        if window > BELOW_ISOTOPES and levelled:
            break
        ridge = ridge_between(first, second, window)
        evidence = ridge.drift.evidence if ridge and ridge.significant else 0.0
        if window <= BELOW_ISOTOPES:
            levelled = evidence < _LEVELLED * most
        if ridge and evidence > most:
            best, most = (ridge, window), evidence
    return best


def _step(mz: Floats) -> float:
    """The spacing of the grid that the values lie on, or 0."""
    grid = grid_of_values(mz, float(np.median(mz))).step
    # A decimal step shows even in a short list, or if only a part of the values is rounded.
    for step in (1.0, 0.1, 0.01, 0.001):
        if np.mean(np.abs(mz / step - np.rint(mz / step)) < 1e-3) > 0.3:  # By chance, a tenth.
            return max(step, grid)
    return grid


def _fit_mixture(
    first: Sample, second: Sample, ridge: Ridge, window: float, finest_mz: float
) -> Differences | None:
    """Expectation-maximisation: a feature has one partner or none, amid chance neighbours."""
    drift = ridge.drift
    mz_reach = min(max(4 * window, 20 * finest_mz), 2 * WIDEST_WINDOW)
    rt_reach = max(25 * drift.resolution, 8 * ridge.scatter)
    i, j = neighbours(first, second, mz_reach)
    shift: Floats = np.interp(first.rt, drift.rt, drift.shift)
    near = np.abs(second.rt[j] - first.rt[i] - shift[i]) < rt_reach
    i, j = i[near], j[near]
    mz_gap, rt_gap = second.mz[j] - first.mz[i], second.rt[j] - first.rt[i]
    mz_offset, mz_scale, rt_scale, share = 0.0, window / 3, drift.resolution, 0.5
    for _ in range(_ROUNDS):
        mz_error, rt_error = (mz_gap - mz_offset) / mz_scale, (rt_gap - shift[i]) / rt_scale
        # Chance is counted at the same m/z and other times, which takes in isomers.
        by_chance = (np.abs(mz_error) < 3) & (np.abs(rt_error * rt_scale) > rt_reach / 2)
        chance = (by_chance.sum() + 1) / (len(first.mz) * 6 * rt_reach / rt_scale)
        peak_odds = share / (1 - share) * (3 / 8) ** 2 / chance
        mz_trust, rt_trust = _trust(mz_error), _trust(rt_error)
        odds = peak_odds * (mz_trust * rt_trust) ** ((_FREEDOM + 1) / 2)
        partner = odds / (1 + np.maximum(np.bincount(i, odds)[i], np.bincount(j, odds)[j]))
        partners = partner.sum()
        if partners < 2:
            return None
        share = partners / (len(first.mz) + 1)
        mz_offset = float(np.average(mz_gap, weights=partner * mz_trust))
        mz_scale = _spread(mz_gap - mz_offset, partner * mz_trust)
        mz_scale = max(min(mz_scale, _WIDEST_SCALE), finest_mz)
        shift = _smooth(first.rt, i, rt_gap, partner * rt_trust, shift, float(np.sum(partner**2)))
        rt_scale = max(_spread(rt_gap - shift[i], partner * rt_trust), drift.resolution / 20)
    # The windows end where a neighbour is as likely to be chance as a partner.
    even = np.sqrt(_FREEDOM * max(peak_odds ** (2 / (_FREEDOM + 1)) - 1, 0))
    scales = float(np.clip(even, *_SCALES_IN_WINDOW))
    largest_shift = float(
        np.quantile(np.abs(shift[i]), 0.99, weights=partner, method="inverted_cdf")
    )
    mz_window = abs(mz_offset) + scales * mz_scale
    mz_window = widened(first._replace(rt=first.rt + shift), second, mz_window, 2 * rt_scale)
    return Differences(mz_window, largest_shift + scales * rt_scale, scales * rt_scale)


def _trust(error: Floats) -> Floats:
    """The weight that Student's t gives to an error, which is given in units of its scale."""
    return 1 / (1 + error**2 / _FREEDOM)


def _spread(error: Floats, weight: Floats) -> float:
    return float(np.sqrt(np.average(error**2, weights=weight)))


def _smooth(
    rt: Floats, feature: Ints, gap: Floats, weight: Floats, shift: Floats, sure: float
) -> Floats:
    """The shift at each time, through the weighted means of segments that share the weight."""
    # Only sure partners earn segments: with more, the curve would follow chance neighbours.
    segments = int(np.clip(np.sqrt(sure / 2), 1, 40))
    order = np.argsort(rt)
    before = np.empty(len(rt))
    before[order] = np.cumsum(np.bincount(feature, weight, len(rt))[order])
    segment = np.minimum(before * segments / weight.sum(), segments - 1).astype(np.int64)[feature]
    total = np.bincount(segment, weight)
    knots, residual = (
        np.bincount(segment, weight * values)[total > 0] / total[total > 0]
        for values in (rt[feature], gap - shift[feature])
    )
    corrected: Floats = shift + np.interp(rt, knots, residual)
    return corrected
