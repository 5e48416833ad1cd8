"""Normalisations that regress each run's log intensities on those of a reference run.

`loess` computes its curve at up to 200 points and interpolates. R interpolates between other
points, so the results differ slightly. `rlr` only shifts a run whose values are constant or whose
slope is under 0.1, with a warning.
"""

import logging

import numpy as np

from mscombo import Floats
from mscombo_modules.kernels.lowess import lowess
from mscombo_modules.steps.normalisation.blocks import Block, mean_run, median_difference

logger = logging.getLogger("mscombo")

_HUBER_LIMIT = 1.345  # In standard deviations: 95% efficiency on normal errors.
_MAD_OF_NORMAL = 0.6745
_MOST_ROUNDS = 50
_NEGLIGIBLE = 1e-7  # On the log2 scale.
_LEAST_SLOPE = 0.1  # Dividing by less would blow a run's noise up into differences.


def fast_loess(block: Block, span: float, iterations: int) -> Floats:
    """Subtract from each run the smooth trend of M (run less mean run) over A (the mean run)."""
    values = block.values.copy()
    found = ~np.isnan(block.measured)
    for _ in range(iterations):
        reference = mean_run(np.where(found, values, np.nan))
        for run, seen in zip(values, found, strict=True):
            curve = lowess(reference[seen], (run - reference)[seen], span)
            run -= np.interp(np.where(np.isnan(reference), run, reference), *curve)
    return values


def robust_lines(block: Block) -> Floats:
    """Invert each run's regression line on the median run. Rows with one value are not fitted."""
    shared = block.measured[:, (~np.isnan(block.measured)).sum(axis=0) > 1]
    reference = np.nanmedian(shared, axis=0)
    values = block.values.copy()
    singular = np.zeros(len(values), dtype=np.bool_)
    for index, run in enumerate(shared):
        seen = ~np.isnan(run)
        intercept, slope = _huber_line(reference[seen], run[seen])
        if slope < _LEAST_SLOPE:
            singular[index] = True
            intercept, slope = median_difference(run, reference), 1.0
        values[index] = (values[index] - intercept) / slope
    if singular.any():
        logger.warning(
            "the intensities of %s do not rise with those of the median run, so no line fits; "
            "shifted by the median log ratio instead",
            block.names(singular),
        )
    return values


def _huber_line(x: Floats, y: Floats) -> tuple[float, float]:
    """Intercept and slope by reweighted least squares. The slope is 0 if x does not vary."""
    if len(x) < 2 or np.ptp(x) < _NEGLIGIBLE:
        return 0.0, 0.0
    weights, residual = np.ones(len(x)), y
    for _ in range(_MOST_ROUNDS):
        mean_x, mean_y = np.average(x, weights=weights), np.average(y, weights=weights)
        slope = np.sum(weights * (x - mean_x) * (y - mean_y)) / np.sum(weights * (x - mean_x) ** 2)
        previous, residual = residual, y - mean_y - slope * (x - mean_x)
        limit = _HUBER_LIMIT * np.median(np.abs(residual)) / _MAD_OF_NORMAL
        if min(limit, np.max(np.abs(residual - previous))) < _NEGLIGIBLE:
            break
        weights = limit / np.maximum(np.abs(residual), limit)
    return float(mean_y - slope * mean_x), float(slope)
