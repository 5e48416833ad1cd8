"""Making one row out of several, with the members and the marks of imputation that belong to it."""

import dataclasses
from collections.abc import Callable

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from mscombo import Bools, FeatureMatrix, Floats, Ints
from mscombo_modules.steps._matrices import with_linear_values

Method = Callable[[Floats], tuple[Floats, Bools]]
"""From linear intensities, parts × runs: the whole in each run, and which parts went into it."""


def positive_values(matrix: FeatureMatrix) -> Floats:
    """Rows × runs on the linear scale, with what is not positive as missing."""
    values = matrix.linear_intensity.T
    return np.where(values > 0, values, np.nan)


def summed_by(values: Floats, label: Ints) -> Floats:
    """The sum of the lines with each label from 0 up; NaN where none of them has a value."""
    return pd.DataFrame(values).groupby(label).sum(min_count=1).to_numpy()


def combine(values: Floats, whole: Ints, method: Method) -> tuple[Floats, Bools]:
    """Apply a method to the parts of each whole: wholes × runs, and which parts were used."""
    order = np.argsort(whole, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(whole[order])) + 1) if len(whole) else []
    combined = np.empty((len(groups), values.shape[1]))
    used = np.empty(len(values), dtype=np.bool_)
    with threadpool_limits(1):  # On such small systems, threads only wait for each other.
        for index, parts in enumerate(groups):
            combined[index], used[parts] = method(values[parts])
    return combined, used


def combined_matrix(
    matrix: FeatureMatrix, target: Ints, rows: pd.DataFrame, values: Floats
) -> FeatureMatrix:
    """The matrix of new `rows` and their `values` (rows × runs), on the scale of the old one.

    `target` is the new row of each old one, or -1. A cell keeps imputed members, which are its
    mark, only if nothing measured went into it.
    """
    measured = ~np.isnan(positive_values(matrix)) & ~matrix.cells_from("imputed").T
    has_measurement = np.zeros(values.shape, dtype=np.bool_)
    old, run = np.nonzero(measured & (target >= 0)[:, None])
    has_measurement[target[old], run] = True

    placed = target[matrix.member_rows] >= 0
    cell = target[matrix.member_rows][placed], matrix.member_runs[placed]
    members = matrix.members[placed].assign(row=cell[0])
    outweighed = (members["origin"] == "imputed").to_numpy() & has_measurement[cell]
    members = members[~outweighed & ~np.isnan(values[cell])]
    result = dataclasses.replace(matrix, rows=rows, intensity=values.T, members=members)
    return with_linear_values(result, values.T)
