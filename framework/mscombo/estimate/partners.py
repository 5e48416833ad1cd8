"""How the partners in two feature lists differ, without knowing which features are partners."""

from typing import NamedTuple

import numpy as np

from mscombo.arrays import Floats, Ints
from mscombo.estimate.drift import Drift, estimate_drift
from mscombo.model.feature_list import FeatureList

_LANDMARKS = 1000
_SAMPLE = 4000
_MZ_WINDOWS = 2.0 / 3.0 ** np.arange(8)  # From an ion trap's 2 Da down to 1 mDa.
_FINEST_PPM = 0.5
_FREEDOM = 4  # Of Student's t: errors have far heavier tails than a normal distribution.
_ROUNDS = 25
_SCALES_IN_WINDOW = (3.0, 7.0)  # These hold 96% and 99.8% of that distribution.


class Differences(NamedTuple):
    """Half-widths that hold nearly all differences between the partners in two lists."""

    mz_tolerance: float
    rt_drift: float
    rt_tolerance: float


class _Sample(NamedTuple):
    """Features in order of m/z."""

    mz: Floats
    rt: Floats
    charge: Ints


def measure_differences(first: FeatureList, second: FeatureList) -> Differences | None:
    """None if the lists share too little to tell partners from chance."""
    landmarks = _strongest(first, _LANDMARKS), _strongest(second, _LANDMARKS)
    # Rounded m/z agree exactly more often than the instrument does.
    finest = min(_rounding_step(first.mz), _rounding_step(second.mz)) / 3
    trials = [
        (drift, float(window))
        for window in _MZ_WINDOWS[finest <= _MZ_WINDOWS]
        if (drift := _drift_within(*landmarks, window))
    ]
    if not trials:
        return None
    drift, window = max(trials, key=lambda trial: trial[0].evidence)
    sample = _take(first, _by_mz(first)[:: 1 + len(first) // _SAMPLE])
    finest = max(finest, 1e-6 * _FINEST_PPM * float(np.median(sample.mz)))
    return _fit_mixture(sample, _take(second, _by_mz(second)), drift, window, finest)


def _strongest(features: FeatureList, count: int) -> _Sample:
    by_mz = _by_mz(features)
    ranked = np.argsort(-features.intensity[by_mz], kind="stable")
    return _take(features, by_mz[np.sort(ranked[:count])])


def _by_mz(features: FeatureList) -> Ints:
    return np.lexsort((features.charge, features.rt, features.mz))


def _take(features: FeatureList, chosen: Ints) -> _Sample:
    return _Sample(features.mz[chosen], features.rt[chosen], features.charge[chosen])


def _rounding_step(mz: Floats) -> float:
    """The coarsest decimal step that far more values lie on than the tenth expected."""
    for step in (1.0, 0.1, 0.01, 0.001):
        if np.mean(np.abs(mz / step - np.rint(mz / step)) < 1e-3) > 0.3:
            return step
    return 0.0


def _pairs(first: _Sample, second: _Sample, window: float) -> tuple[Ints, Ints]:
    start = np.searchsorted(second.mz, first.mz - window)
    count = np.searchsorted(second.mz, first.mz + window, side="right") - start
    i = np.repeat(np.arange(len(count)), count)
    j = np.arange(len(i)) + (start + count - np.cumsum(count))[i]
    compatible = (first.charge[i] == second.charge[j]) | (first.charge[i] * second.charge[j] == 0)
    return i[compatible], j[compatible]


def _drift_within(first: _Sample, second: _Sample, window: float) -> Drift | None:
    i, j = _pairs(first, second, window)
    rivals = np.maximum(np.bincount(i)[i], np.bincount(j)[j])
    return estimate_drift(first.rt[i], second.rt[j], 1 / rivals)


def _fit_mixture(
    first: _Sample, second: _Sample, drift: Drift, window: float, finest_mz: float
) -> Differences | None:
    """Expectation-maximisation: a feature has one partner or none, amid chance neighbours."""
    mz_reach, rt_reach = max(4 * window, 20 * finest_mz), 25 * drift.resolution
    i, j = _pairs(first, second, mz_reach)
    shift: Floats = np.interp(first.rt, drift.rt, drift.shift)
    near = np.abs(second.rt[j] - first.rt[i] - shift[i]) < rt_reach
    i, j = i[near], j[near]
    mz_gap, rt_gap = second.mz[j] - first.mz[i], second.rt[j] - first.rt[i]
    mz_offset, mz_scale, rt_scale, share = 0.0, window / 2, drift.resolution, 0.5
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
        mz_scale = max(_spread(mz_gap - mz_offset, partner * mz_trust), finest_mz)
        shift = _smooth(first.rt, i, rt_gap, partner * rt_trust, shift)
        rt_scale = max(_spread(rt_gap - shift[i], partner * rt_trust), drift.resolution / 20)
    # The windows end where a neighbour is as likely to be chance as a partner.
    even = np.sqrt(_FREEDOM * max(peak_odds ** (2 / (_FREEDOM + 1)) - 1, 0))
    scales = float(np.clip(even, *_SCALES_IN_WINDOW))
    largest_shift = float(np.quantile(np.abs(shift), 0.99))
    return Differences(
        abs(mz_offset) + scales * mz_scale, largest_shift + scales * rt_scale, scales * rt_scale
    )


def _trust(error: Floats) -> Floats:
    """The weight that Student's t gives to an error of so many scales."""
    return 1 / (1 + error**2 / _FREEDOM)


def _spread(error: Floats, weight: Floats) -> float:
    return float(np.sqrt(np.average(error**2, weights=weight)))


def _smooth(rt: Floats, feature: Ints, gap: Floats, weight: Floats, shift: Floats) -> Floats:
    """The shift at each time, through the weighted means of segments that share the weight."""
    segments = int(np.clip(np.sqrt(weight.sum()), 1, 40))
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
