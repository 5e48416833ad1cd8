"""Variance stabilising normalisation (Huber 2002): h = asinh(a + b·x), with a and b per run."""

import dataclasses
import functools

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from mscombo import Bools, FeatureMatrix, Floats
from mscombo_modules.steps._matrices import with_log_values
from mscombo_modules.steps.normalisation.blocks import Block, blocks_of, fit_or_shift, mean_run

_FEWEST_VALUES = 42  # What R's vsn asks for.
_TRIMMING_ROUNDS = 7
_SLICES = 5
_LEAST_COMPLETE_SHARE = 0.1
_LEAST_VARIANCE = 1e-12  # Runs that are exact multiples would have an infinite likelihood.
_LOG_FACTOR_LIMIT = 100.0
_STOPPING = {"ftol": 5e7 * np.finfo(np.float64).eps, "gtol": 2e-4, "maxcor": 5}


def stabilise_variance(matrix: FeatureMatrix, lts_quantile: float) -> FeatureMatrix:
    """Unlike a logarithm, the transformation takes negative values. Zero is missing."""
    linear = matrix.linear_intensity.copy()
    linear[linear == 0] = np.nan
    result = matrix.log_intensity.copy()
    for cells, block in blocks_of(matrix, linear):
        if len(block.runs) > 1:
            values = result[cells]
            logs = dataclasses.replace(
                block, values=values, measured=np.where(np.isnan(block.measured), np.nan, values)
            )
            method = functools.partial(_transform, linear=block, lts_quantile=lts_quantile)
            result[cells] = fit_or_shift(logs, method, _FEWEST_VALUES)
    return with_log_values(matrix, result)


def _transform(fitted: Block, linear: Block, lts_quantile: float) -> Floats:
    """The generalised logarithm, shifted so that it meets log2 at high intensities."""
    linear = linear.select(linear.runs.isin(fitted.runs))
    offset, log_factor = _fit_trimmed(linear.measured, lts_quantile)
    h = np.arcsinh(offset + np.exp(log_factor) * linear.values)
    shifted: Floats = (h - log_factor.mean()) / np.log(2) - 1
    return shifted


def _fit_trimmed(x: Floats, lts_quantile: float) -> Floats:
    """Least trimmed squares: fit, keep the rows that fit best, and again.

    The search starts and stops as R's does, from a = 0 and ln b = 1. With large intensities
    that is on a plateau where h is a logarithm, and the offsets stay near 0.
    """
    x = x[:, ~np.isnan(x).all(axis=0)]
    estimate = np.repeat([0.0, 1.0], len(x))
    bounds = [(None, None)] * len(x) + [(-_LOG_FACTOR_LIMIT, _LOG_FACTOR_LIMIT)] * len(x)
    kept = np.ones(x.shape[1], dtype=np.bool_)
    for _ in range(_TRIMMING_ROUNDS):
        found = ~np.isnan(x[:, kept])
        estimate = minimize(
            _negative_log_likelihood,
            estimate,
            args=(np.nan_to_num(x[:, kept]), found.astype(np.float64)),
            method="L-BFGS-B",
            jac=True,
            bounds=bounds,
            options=_STOPPING,
        ).x
        offset, log_factor = estimate.reshape(2, -1, 1)
        previous, kept = kept, _best_rows(np.arcsinh(offset + np.exp(log_factor) * x), lts_quantile)
        if np.array_equal(previous, kept):
            break
    return estimate.reshape(2, -1, 1)


def _best_rows(h: Floats, lts_quantile: float) -> Bools:
    """In each fifth of the intensity range, the rows of least residual; all of the lowest.

    R judges only complete rows. A large study has few, which would leave the fit to the lowest
    fifth; so where under a tenth are complete, all rows are judged by their mean square.
    """
    mean = mean_run(h)
    residuals = (h - mean) ** 2
    enough_complete = np.isfinite(h).all(axis=0).mean() >= _LEAST_COMPLETE_SHARE
    squares = pd.Series(residuals.mean(axis=0) if enough_complete else mean_run(residuals))
    slices = pd.cut(pd.Series(mean).rank(), _SLICES, labels=False)
    limit = squares.groupby(slices).transform("quantile", lts_quantile)
    return np.asarray((squares <= limit) | (slices == 0))


def _negative_log_likelihood(estimate: Floats, x: Floats, found: Floats) -> tuple[float, Floats]:
    """The value and gradient, with the rows' means and the common variance profiled out."""
    offset, log_factor = estimate.reshape(2, -1, 1)
    scaled = np.exp(log_factor) * x
    y = (offset + scaled) * found
    h = np.arcsinh(y)
    residual = (h - h.sum(axis=0) / found.sum(axis=0)) * found
    counts = found.sum(axis=1)
    variance = np.sum(residual * residual) / counts.sum() + _LEAST_VARIANCE
    root = np.sqrt(1 + y * y)
    log_jacobian = counts @ log_factor[:, 0] - np.log(root).sum()
    value = counts.sum() / 2 * (np.log(2 * np.pi * variance) + 1) - log_jacobian
    by_y = (residual / variance + y / root) / root
    return float(value), np.append(by_y.sum(axis=1), (by_y * scaled).sum(axis=1) - counts)
