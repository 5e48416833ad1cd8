"""Which cells may be imputed, and how an imputed value enters the matrix.

A fraction's runs are those with a value in one of its rows. The cells of other runs are neither
imputed nor counted, and each fraction has its own model. The models leave a row or run without any
value missing, whereas `zero`, `back` and `censor` fill it like any other.
"""

import dataclasses
import logging
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import pandas as pd

from mscombo import Bools, FeatureMatrix, Floats, Ints
from mscombo_modules.steps._matrices import joined_members, rows_by, runs_with_values

logger = logging.getLogger("mscombo")

Settings = TypeVar("Settings")


def fractions(matrix: FeatureMatrix) -> list[tuple[Ints, Ints]]:
    """The runs and rows of each fraction. Without fractions, an empty run belongs too."""
    parts = rows_by(matrix, "fraction")
    if len(parts) < 2:
        return [(np.arange(len(matrix.runs)), np.arange(len(matrix)))]
    return [(runs_with_values(matrix.intensity, rows), rows) for rows in parts]


def expected_cells(matrix: FeatureMatrix) -> Bools:
    """Runs × rows: where run and row are of one fraction, so that there could be a value."""
    expected = np.zeros(matrix.intensity.shape, np.bool_)
    for runs, rows in fractions(matrix):
        expected[np.ix_(runs, rows)] = True
    return expected


def measured_cells(matrix: FeatureMatrix) -> Bools:
    measured: Bools = ~np.isnan(matrix.intensity) & ~matrix.cells_from("imputed")
    return measured


def with_imputed(
    matrix: FeatureMatrix, values: Floats, filled: Bools, *, log_scale: bool
) -> FeatureMatrix:
    """The matrix with these values, and a member of origin "imputed" in each `filled` cell."""
    row, run = np.nonzero(filled.T)
    members = matrix.members
    if len(row):
        imputed = {
            "row": row,
            "run": pd.Categorical.from_codes(run, members["run"].cat.categories),
            "charge": matrix.rows["charge"].to_numpy()[row] if "charge" in matrix.rows else 0,
            "intensity": np.exp2(values[run, row]) if log_scale else values[run, row],
            "origin": pd.Categorical(["imputed"], members["origin"].cat.categories).repeat(
                len(row)
            ),
        }
        members = joined_members(members, pd.DataFrame(imputed, copy=False))
    return dataclasses.replace(matrix, intensity=values, members=members, log_scale=log_scale)


def impute_by_model(
    matrix: FeatureMatrix,
    step: str,
    estimate: Callable[[Floats, Settings], Floats],
    parameters: Settings,
) -> FeatureMatrix:
    """Impute each fraction on the log2 scale.

    `estimate` completes a table of rows × runs that has a gap, and a value in every row and run.
    """
    values = matrix.log_intensity.copy()
    gaps = np.isnan(values)
    for runs, rows in fractions(matrix):
        seen = ~gaps[np.ix_(runs, rows)]
        _report_empty(step, [matrix.runs[run] for run in runs], seen)
        runs, rows = runs[seen.any(axis=1)], rows[seen.any(axis=0)]
        table = values[np.ix_(runs, rows)]
        if np.isnan(table).any():
            # Ties between neighbours must not be settled by the order of the input.
            block = np.ix_(runs, rows[np.lexsort(table)])
            values[block] = estimate(np.ascontiguousarray(values[block].T), parameters).T
    return with_imputed(matrix, values, gaps & ~np.isnan(values), log_scale=True)


def _report_empty(step: str, runs: list[str], seen: Bools) -> None:
    if not seen.size:
        return
    if rows := int((~seen.any(axis=0)).sum()):
        logger.warning(f"{step}: rows without any value stay missing ({rows} of {seen.shape[1]})")
    if empty := [repr(runs[run]) for run in np.flatnonzero(~seen.any(axis=1))]:
        logger.warning(f"{step}: runs without any value stay missing: {', '.join(empty)}")
