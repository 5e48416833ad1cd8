"""What the steps share in taking a matrix apart and putting a new one together."""

import dataclasses

import numpy as np
import pandas as pd

from mscombo import FeatureMatrix, Floats, Ints

_WITH_GAPS = {np.dtype(np.int64): "Int64", np.dtype(np.bool_): "boolean"}


def row_labels(matrix: FeatureMatrix, column: str) -> "pd.Series[str]":
    """A column of text, empty where a row or the whole matrix lacks it."""
    if column not in matrix.rows:
        return pd.Series("", matrix.rows.index, "str")
    return matrix.rows[column].fillna("")


def part_of_rows(matrix: FeatureMatrix, *columns: str) -> Ints:
    """For each row, a number that it shares with the rows of the same labels, such as fraction."""
    keys = [row_labels(matrix, name) for name in columns if name in matrix.rows]
    if not keys:
        return np.zeros(len(matrix), np.int64)
    return np.asarray(matrix.rows.groupby(keys).ngroup(), np.int64)


def rows_by(matrix: FeatureMatrix, *columns: str) -> list[Ints]:
    """The rows of each such part."""
    part = part_of_rows(matrix, *columns)
    return [np.flatnonzero(part == number) for number in range(part.max(initial=-1) + 1)]


def runs_with_values(values: Floats, rows: Ints) -> Ints:
    """The runs of a fraction are those with a value in one of its rows."""
    return np.flatnonzero(~np.isnan(values[:, rows]).all(axis=1))


def joined_members(members: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    """Both tables in one. An attribute that the added members lack keeps its type, with gaps."""
    types = {
        name: _WITH_GAPS[dtype]
        for name, dtype in members.dtypes.items()
        if name not in added and dtype in _WITH_GAPS
    }
    return pd.concat([members.astype(types) if types else members, added], ignore_index=True)


def with_log_values(matrix: FeatureMatrix, values: Floats) -> FeatureMatrix:
    return dataclasses.replace(matrix, intensity=values, log_scale=True)


def with_linear_values(matrix: FeatureMatrix, values: Floats) -> FeatureMatrix:
    """The matrix with these linear values, on the scale that it had."""
    linear = dataclasses.replace(matrix, intensity=values, log_scale=False)
    return with_log_values(linear, linear.log_intensity) if matrix.log_scale else linear
