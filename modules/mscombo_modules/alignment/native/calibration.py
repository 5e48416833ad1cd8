"""Correct a run's retention times, mass error, intensities and peak widths to match the others.

Runs without drift keep their times. The constant part of a drift curve (its level) and the rest
(its bends) are each compared with the noise

    noise = s * sqrt(4 / n + c)

for n anchors that scatter by s. The term c allows for errors that neighbouring anchors share, and
is 1/2 for the bends and 1/18 for the level. A correction below the noise is dropped, and one of
twice the noise is applied in full.
"""

import math

import numpy as np

from mscombo import MAD_TO_SD, Floats
from mscombo_modules.alignment.native.features import LEVEL, MZ, RT, WIDTH, Features
from mscombo_modules.kernels.lowess import MOST_KNOTS, lowess

Curve = tuple[Floats, Floats]

_FEWEST_NEIGHBOURS = 25
_KNOTS_PER_NEIGHBOURHOOD = 4  # The curve has no finer detail.
_MASS_SMOOTHNESS = 5  # Mass error changes far more slowly than drift does.
_STANDARD_ERRORS = 2.0  # Derived: noise stays within this 19 times in 20.
# Derived: one feature's own error, as a share of the scatter between two. Anchors that elute
# together err together, so however many there are, a smaller correction may be their doing.
_NEGLIGIBLE = math.sqrt(0.5)
# Tuned on QTOF lists full of background, with and without an added shift: over a whole run, such
# shared errors largely cancel.
_NEGLIGIBLE_LEVEL = _NEGLIGIBLE / 3


def smooth(x: Floats, y: Floats, weights: Floats, smoothness: float = 1) -> Curve:
    """LOWESS whose detail grows with the number of points; a constant for very few."""
    fraction = smoothness * _neighbourhood(weights)
    if fraction > 3:
        return x[:1], np.array([_median(y, weights)])
    knots = min(int(_KNOTS_PER_NEIGHBOURHOOD * (1 + 1 / fraction)), MOST_KNOTS)
    return lowess(x, y, fraction, weights=weights, iterations=2, most_knots=knots)


def fit_drift(rt: Floats, gap: Floats, weights: Floats, towards: float) -> Curve:
    """The smooth drift. Its level and its bends each count only if they stand out from noise.

    The ions' true times are taken to lie the share `towards` of the way along the gaps. A fit over
    the anchors' own times would mistake their errors for drift, and pull the run's ends inwards.
    """
    true_rt = rt + towards * gap
    knots, shift = smooth(true_rt, gap, weights)
    fitted = np.interp(true_rt, knots, shift)
    scatter = MAD_TO_SD * _median(np.abs(gap - fitted), weights)

    def kept(size: float, anchors: float, negligible: float) -> float:
        """None of a correction within the noise, and all of one twice as large."""
        noise = scatter * math.hypot(_STANDARD_ERRORS / math.sqrt(anchors), negligible)
        return 1.0 if size >= 2 * noise else max(size / noise - 1, 0.0)

    count = _effective_count(weights)
    level = float(np.average(fitted, weights=weights))
    bends = math.sqrt(np.average((fitted - level) ** 2, weights=weights))
    local_count = count * min(_neighbourhood(weights), 1)
    level_kept = kept(abs(level), count, _NEGLIGIBLE_LEVEL)
    shift = level * level_kept + (shift - level) * kept(bends, local_count, _NEGLIGIBLE)
    return np.maximum.accumulate(knots - towards * shift), shift


def _effective_count(weights: Floats) -> float:
    """How many points of equal weight would be as precise (Kish 1965)."""
    return float(weights.sum() ** 2 / np.sum(weights**2))


def _neighbourhood(weights: Floats) -> float:
    """The share of the points in each local fit."""
    count = _effective_count(weights)
    return max(_FEWEST_NEIGHBOURS, 2 * math.sqrt(count)) / count


def _median(values: Floats, weights: Floats) -> float:
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))


def shift_times(run: Features, drift: Curve) -> None:
    """Add the drift to the run's times, as far as it keeps the order of elution."""
    knots, shift = drift
    monotone = np.maximum.accumulate(knots + shift) - knots
    run.position[RT] += np.interp(run.position[RT], knots, monotone)


def calibrate(run: Features, anchors: Floats, targets: Floats, weights: Floats) -> None:
    """Correct the whole run so that its `anchors` come to lie at `targets` (axes × anchors)."""
    gap = targets - anchors
    mass_error = gap[MZ].copy()
    for axis in (MZ, RT):
        curve = smooth(anchors[axis], mass_error, weights, _MASS_SMOOTHNESS)
        mass_error -= np.interp(anchors[axis], *curve)
        run.position[MZ] += np.interp(run.position[axis], *curve)
    shift_times(run, fit_drift(anchors[RT], gap[RT], weights, towards=1))
    for axis in (LEVEL, WIDTH):
        known = gap[axis][np.isfinite(gap[axis])]
        if len(known):
            run.position[axis] += np.median(known)
