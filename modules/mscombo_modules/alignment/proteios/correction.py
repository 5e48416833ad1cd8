"""Retention time correction: outlier removal, the two halves, LOWESS and the cubic spline."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicSpline

from mscombo import Floats
from mscombo_modules.alignment.proteios.landmarks import Landmarks
from mscombo_modules.kernels.lowess import lowess

ROUNDING = 1e-7
"""Added to an estimated limit, which must hold the very difference that it was taken from."""
_FENCE = 3.0  # Interquartile ranges beyond the quartiles: Tukey's "far out".
_FEWEST_NEIGHBOURS = 8  # A line through fewer follows their noise.
_ROBUST_ITERATIONS = 3
_SPANS = (0.8, 0.4, 0.2, 0.1, 0.05)


def remove_outliers(landmarks: Landmarks, span: float | None) -> Landmarks:
    """Drop the landmarks whose time difference lies outside the interquartile fences.

    Unlike in the paper, the differences are taken from a first smooth curve. Otherwise drift
    would hide outliers, and a stretch that drifts more than the rest would lose its landmarks.
    """
    if not landmarks.size:
        return landmarks
    rt, shift = landmarks.first.rt, landmarks.shift
    residual = shift - np.interp(rt, *_smooth(rt, shift, span, _ROBUST_ITERATIONS))
    lower, upper = np.quantile(residual, [0.25, 0.75])
    reach = _FENCE * (upper - lower) + ROUNDING
    return landmarks.take((lower - reach <= residual) & (residual <= upper + reach))


def partition(landmarks: Landmarks) -> tuple[Landmarks, Landmarks]:
    """Two halves that both cover the gradient: one for the correction, one for the tolerance."""
    by_time = np.argsort(landmarks.first.rt, kind="stable")
    correcting = np.arange(landmarks.size) % 2 == 0
    if not correcting[-1]:  # The curve must reach the last landmark.
        correcting[-2:] = False, True
    return landmarks.take(by_time[correcting]), landmarks.take(by_time[~correcting])


def fit_correction(
    rt: Floats, shift: Floats, span: float | None, *, robust: bool
) -> Callable[[Floats], Floats]:
    """The function from one run's times to the other's. Beyond `rt` the shift stays constant.

    `robust` is for landmarks among which chance matches remain. For others it would only flatten
    the bends of the curve where landmarks are sparse.
    """
    knots, values = _smooth(rt, shift, span, _ROBUST_ITERATIONS if robust else 0)
    if len(knots) == 1:
        return lambda times: times + values[0]
    spline = CubicSpline(knots, values, bc_type="natural")
    # Between knots that nearly coincide, a small step would throw the spline far out.
    lowest, highest = values.min(), values.max()
    return lambda times: times + spline(times.clip(knots[0], knots[-1])).clip(lowest, highest)


def _smooth(
    rt: Floats, shift: Floats, span: float | None, iterations: int
) -> tuple[Floats, Floats]:
    span = max(span or _best_span(rt, shift, iterations), _FEWEST_NEIGHBOURS / len(rt))
    return lowess(rt, shift, span, iterations=iterations)


def _best_span(rt: Floats, shift: Floats, iterations: int) -> float:
    """The span with which every other landmark best predicts the rest. The paper names none."""
    if len(rt) <= _FEWEST_NEIGHBOURS:
        return 1.0
    by_time = np.argsort(rt, kind="stable")
    even, odd = by_time[::2], by_time[1::2]

    def error(span: float) -> float:
        total = 0.0
        for fitted, held in ((even, odd), (odd, even)):
            predicted = np.interp(rt[held], *_smooth(rt[fitted], shift[fitted], span, iterations))
            total += np.abs(shift[held] - predicted).sum()
        return total

    return min(_SPANS, key=error)
