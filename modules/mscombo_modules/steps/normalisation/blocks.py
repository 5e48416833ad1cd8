"""What all normalisations share: separate fractions, no imputed values in a fit, sparse runs.

A row without values stays missing. So does a run without values, with a warning, and a single run
is not corrected. The log2 methods shift a run by its median log ratio, with a warning, if it shares
too few rows with the others for a fit.
"""

import dataclasses
import logging
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from mscombo import Bools, FeatureMatrix, Floats, Ints
from mscombo_modules.steps._matrices import (
    rows_by,
    runs_with_values,
    with_linear_values,
    with_log_values,
)

logger = logging.getLogger("mscombo")

_FEWEST_VALUES = 10
_NAMES_SHOWN = 5


@dataclasses.dataclass(frozen=True)
class Block:
    """The runs and rows of one fraction and channel."""

    runs: pd.Index
    rows: pd.DataFrame
    values: Floats
    """Runs × rows: all that is to be corrected."""
    measured: Floats
    """The values to learn the correction from: imputed ones are missing."""

    def select(self, runs: Bools) -> "Block":
        return Block(self.runs[runs], self.rows, self.values[runs], self.measured[runs])

    def names(self, runs: Bools | Ints) -> str:
        """Some of the runs, for a message."""
        chosen = self.runs[runs]
        more = f" and {len(chosen) - _NAMES_SHOWN} more" if len(chosen) > _NAMES_SHOWN else ""
        return ", ".join(chosen[:_NAMES_SHOWN]) + more


Method = Callable[[Block], Floats]
"""Returns the corrected values of a block of two or more runs."""


def normalise_linear(matrix: FeatureMatrix, method: Method) -> FeatureMatrix:
    values = matrix.linear_intensity.copy()
    for cells, block in blocks_of(matrix, values):
        if len(block.runs) > 1:
            values[cells] = method(block)
    return with_linear_values(matrix, values)


def normalise_logs(matrix: FeatureMatrix, method: Method) -> FeatureMatrix:
    """Fit the runs that have enough values, and shift the others to the level of those."""
    values = matrix.log_intensity.copy()
    for cells, block in blocks_of(matrix, values):
        if len(block.runs) > 1:
            values[cells] = fit_or_shift(block, method, _FEWEST_VALUES)
    return with_log_values(matrix, values)


def blocks_of(matrix: FeatureMatrix, values: Floats) -> Iterator[tuple[tuple[Ints, ...], Block]]:
    """Each block, without the runs that have no measurement in it, and its cells in `values`."""
    measured = np.where(matrix.cells_from("imputed"), np.nan, values)
    runs = pd.Index(matrix.runs)
    for empty in runs[np.flatnonzero(np.isnan(measured).all(axis=1))] if len(matrix) else ():
        logger.warning("run %s has no measured value, so it is not normalised", empty)
    for rows in rows_by(matrix, "fraction", "channel"):
        filled = runs_with_values(measured, rows)
        cells = np.ix_(filled, rows)
        yield cells, Block(runs[filled], matrix.rows.iloc[rows], values[cells], measured[cells])


def fit_or_shift(logs: Block, method: Method, fewest_values: int) -> Floats:
    """Runs that share too few rows with the others for a fit move by their median log ratio."""
    found = ~np.isnan(logs.measured)
    shared = found & (found.sum(axis=0) > 1)
    fitted = shared.sum(axis=1) >= fewest_values
    values = logs.values.copy()
    if fitted.sum() > 1:
        values[fitted] = method(logs.select(fitted))
        reference = mean_run(np.where(found, values, np.nan)[fitted])
    else:
        fitted[:] = False
        reference = mean_run(np.where(shared, values, np.nan))
    if fitted.all():
        return values
    logger.warning(
        "too few values to normalise %s by this method, which needs %d rows shared with other "
        "runs; shifted by the median log ratio of the rows that are shared, if any",
        logs.names(~fitted),
        fewest_values,
    )
    for run in np.flatnonzero(~fitted):
        values[run] -= median_difference(logs.measured[run], reference)
    return values


def mean_run(values: Floats) -> Floats:
    """The mean of each row's values, and NaN where it has none."""
    count = (~np.isnan(values)).sum(axis=0)
    means: Floats = np.nansum(values, axis=0) / np.where(count > 0, count, np.nan)
    return means


def median_difference(run: Floats, reference: Floats) -> float:
    difference = (run - reference)[~np.isnan(run - reference)]
    return float(np.median(difference)) if len(difference) else 0.0
