"""From a matrix to the features that are measured again, fraction by fraction."""

import dataclasses
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd

import mscombo
from mscombo import FeatureMatrix, Ints
from mscombo_modules.steps._matrices import row_labels, rows_by
from mscombo_modules.steps.requantify import RequantifyParameters
from mscombo_modules.steps.requantify.assembly import Verdicts, assembled
from mscombo_modules.steps.requantify.calibration import Features, joined
from mscombo_modules.steps.requantify.measurement import measure_rows
from mscombo_modules.steps.requantify.rows import DROPPED


def requantify_matrix(
    matrix: FeatureMatrix, runs: Mapping[str, mscombo.Run], parameters: RequantifyParameters
) -> FeatureMatrix:
    _check(matrix, runs)
    if not len(matrix):
        return matrix
    matrix = _detected_only(matrix)
    features = _strongest_features(matrix)
    charge = matrix.rows["charge"].to_numpy()
    identity = pd.factorize(row_labels(matrix, "sequence").replace("", None))[0]
    parts, cells = [], []
    lines = len(matrix)
    for rows, run_positions, channel, among in _partitions(matrix, features):
        inside = np.isin(features.row, rows)
        own = Features._make(column[inside] for column in features)
        own = own._replace(row=np.searchsorted(rows, own.row))
        scans = partial(_scans, matrix, runs, run_positions, channel, among, set(own.run.tolist()))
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
    named = set(runs)  # `in` would open each run.
    for name in matrix.runs:
        if name not in named:
            raise mscombo.InputError(f"requantify needs the raw file of run {name!r}")


def _detected_only(matrix: FeatureMatrix) -> FeatureMatrix:
    """The matrix without the members that steps have filled in, which are no evidence.

    A row that has no others cannot be measured again, and stays as it is.
    """
    detected = (matrix.members["origin"] == "detected").to_numpy()
    members = matrix.members[detected | ~np.isin(matrix.member_rows, matrix.member_rows[detected])]
    if "detected_intensity" not in members:
        members = members.assign(detected_intensity=members["intensity"])
    return dataclasses.replace(matrix, members=members)


def _strongest_features(matrix: FeatureMatrix) -> Features:
    members, row, run = matrix.members, matrix.member_rows, matrix.member_runs
    mz, rt = members["mz"].to_numpy(), members["rt"].to_numpy()
    aligned = members.get("rt_aligned", members["rt"]).fillna(members["rt"]).to_numpy()
    cell = run * len(matrix) + row
    intensity = members["detected_intensity"].fillna(0).to_numpy()
    bounds = members.reindex(columns=["rt_min", "rt_max"])
    duration = (bounds["rt_max"] - bounds["rt_min"]).fillna(0).clip(lower=0).to_numpy()
    prominence = intensity / np.maximum(duration, 1.0)
    order = np.lexsort((-intensity, cell))
    usable = np.isfinite(mz + rt) & (mz > 0) & (members["origin"] == "detected").to_numpy()
    order = order[usable[order]]
    order = order[np.diff(cell[order], prepend=-1) > 0]
    return Features(*(each[order] for each in (row, run, mz, rt, aligned, prominence, duration)))


def _partitions(
    matrix: FeatureMatrix, features: Features
) -> Iterator[tuple[Ints, Ints, str, list[str]]]:
    """The located rows of each fraction and channel, with the fraction's runs, the channel and
    all channels of the fraction."""
    fraction, channel = (row_labels(matrix, name).to_numpy(str) for name in ("fraction", "channel"))
    located = np.bincount(features.row, minlength=len(matrix)) > 0
    for rows in rows_by(matrix, "fraction", "channel"):
        runs = np.arange(len(matrix.runs))  # Also a blank, in which nothing was detected.
        if fraction.any():
            runs = np.unique(features.run[(fraction == fraction[rows[0]])[features.row]])
        if located[rows].any():
            among = np.unique(channel[fraction == fraction[rows[0]]]).tolist()
            yield rows[located[rows]], runs, str(channel[rows[0]]), among


def _scans(
    matrix: FeatureMatrix,
    runs: Mapping[str, mscombo.Run],
    positions: Ints,
    channel: str,
    among: list[str],
    with_features: set[int],
) -> Iterator[tuple[int, mscombo.Run]]:
    """The scans of one channel, run by run. A run that does not have it is passed over."""
    for position in positions.tolist():
        name = matrix.runs[position]
        if channel:
            # Only its features can show to which of several polarities an unknown one belongs.
            found = runs[name].by_channel([channel] if position in with_features else among)
            parts = [found[channel]] if channel in found else []
        else:
            parts = runs[name].split_channels()
        if len(parts) == 1 and len(parts[0].rt):
            yield position, parts[0] if parts[0].centroided else mscombo.centroid(parts[0])
        elif position in with_features:
            cause = f"has no scans of the channel {channel!r}" if channel else "has no scans"
            if len(parts) > 1:
                cause = "has several channels, and the matrix does not say which its rows are from"
            raise mscombo.InputError(f"the raw file of run {name!r} {cause}")
