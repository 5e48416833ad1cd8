"""Moving a run to where its partners are: drift, mass error, loading and peak width."""

import numpy as np

from mscombo import Floats
from mscombo_modules.alignment.native.features import LEVEL, MZ, RT, WIDTH, Features
from mscombo_modules.kernels.lowess import MOST_KNOTS, lowess

Curve = tuple[Floats, Floats]

_FEWEST_NEIGHBOURS = 25
_KNOTS_PER_NEIGHBOURHOOD = 4  # The curve has no finer detail.
_MASS_SMOOTHNESS = 5  # Mass error changes far more slowly than drift does.


def smooth(x: Floats, y: Floats, smoothness: float = 1, weights: Floats | None = None) -> Curve:
    """LOWESS whose detail grows with the number of points; a constant for very few."""
    neighbours = smoothness * max(_FEWEST_NEIGHBOURS, 2 * np.sqrt(len(x)))
    if len(x) < neighbours / 3:
        return x[:1], np.median(y, keepdims=True)
    fraction = neighbours / len(x)
    knots = min(int(_KNOTS_PER_NEIGHBOURHOOD * (1 + 1 / fraction)), MOST_KNOTS)
    return lowess(x, y, fraction, weights=weights, iterations=2, most_knots=knots)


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
        curve = smooth(anchors[axis], mass_error, _MASS_SMOOTHNESS, weights)
        mass_error -= np.interp(anchors[axis], *curve)
        run.position[MZ] += np.interp(run.position[axis], *curve)
    shift_times(run, smooth(anchors[RT], gap[RT], weights=weights))
    for axis in (LEVEL, WIDTH):
        known = gap[axis][np.isfinite(gap[axis])]
        if len(known):
            run.position[axis] += np.median(known)
