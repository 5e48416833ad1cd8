"""From a matrix to the features that are measured again, fraction by fraction."""

import dataclasses
from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

import mscombo
from mscombo import FeatureMatrix
from mscombo_modules.steps._matrices import row_labels
from mscombo_modules.steps.requantify import RequantifyParameters
from mscombo_modules.steps.requantify.assembly import Verdicts, assembled
from mscombo_modules.steps.requantify.calibration import joined
from mscombo_modules.steps.requantify.located import (
    channel_scans,
    features_of,
    partitions,
    require_runs,
    strongest_features,
)
from mscombo_modules.steps.requantify.measurement import measure_rows
from mscombo_modules.steps.requantify.rows import DROPPED


def requantify_matrix(
    matrix: FeatureMatrix, runs: Mapping[str, mscombo.Run], parameters: RequantifyParameters
) -> FeatureMatrix:
    _check(matrix, runs)
    if not len(matrix):
        return matrix
    matrix = _detected_only(matrix)
    features = strongest_features(matrix)
    charge = matrix.rows["charge"].to_numpy()
    identity = pd.factorize(row_labels(matrix, "sequence").replace("", None))[0]
    parts, cells = [], []
    lines = len(matrix)
    for rows, positions, channel, among in partitions(matrix, features):
        own = features_of(features, rows)
        scans = partial(channel_scans, matrix, runs, positions, channel, among, own)
        peaks, measured = measure_rows(
            own, charge[rows], identity[rows], len(matrix.runs), scans, parameters
        )
        # The second peaks of split rows are numbered on from the last row.
        line = np.concatenate([rows, lines + np.arange(len(peaks.source) - len(rows))])
        lines += len(line) - len(rows)
        keeper = np.where(peaks.keeper == DROPPED, DROPPED, line[peaks.keeper])
        rt = peaks.templates.rt
        parts.append(Verdicts(line, rows[peaks.source], keeper, peaks.split, rt, peaks.quality))
        cells.append(measured._replace(row=line[measured.row]))
    return assembled(matrix, joined(parts), joined(cells))


def _check(matrix: FeatureMatrix, runs: Mapping[str, mscombo.Run]) -> None:
    if matrix.log_scale:
        raise mscombo.UnsuitableDataError(
            "requantify replaces every intensity, so it must come before steps that take logarithms"
        )
    members = matrix.members[matrix.members["origin"] == "detected"]
    if "mz" not in matrix.rows or (len(matrix) and members[["mz", "rt"]].dropna().empty):
        raise mscombo.UnsuitableDataError(
            "requantify needs the m/z and time of the features in each run, and the matrix has none"
        )
    require_runs("requantify", matrix, runs)


def _detected_only(matrix: FeatureMatrix) -> FeatureMatrix:
    """The matrix without the members that steps have filled in, which are no evidence.

    A row that has no others cannot be measured again, and stays as it is.
    """
    detected = (matrix.members["origin"] == "detected").to_numpy()
    members = matrix.members[detected | ~np.isin(matrix.member_rows, matrix.member_rows[detected])]
    if "detected_intensity" not in members:
        members = members.assign(detected_intensity=members["intensity"])
    return dataclasses.replace(matrix, members=members)
