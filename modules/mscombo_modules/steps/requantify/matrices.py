"""From a matrix to the features that are measured again, and from the measurements back."""

import dataclasses
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd

import mscombo
from mscombo import FeatureMatrix, Floats, Ints
from mscombo_modules.steps._matrices import joined_members, row_labels, rows_by
from mscombo_modules.steps.requantify import RequantifyParameters
from mscombo_modules.steps.requantify.calibration import Features
from mscombo_modules.steps.requantify.measurement import Cells, joined, measure_rows

_IDENTITY = ("sequence", "protein")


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
    keeper, parts = np.arange(len(matrix)), []
    for rows, run_positions, channel in _partitions(matrix, features):
        inside = np.isin(features.row, rows)
        own = Features._make(column[inside] for column in features)
        own = own._replace(row=np.searchsorted(rows, own.row))
        scans = partial(_scans, matrix, runs, run_positions, channel, set(own.run.tolist()))
        keepers, cells = measure_rows(
            own, charge[rows], identity[rows], len(matrix.runs), scans, parameters
        )
        keeper[rows] = rows[keepers]
        parts.append(cells._replace(row=rows[cells.row]))
    return _assembled(matrix, keeper, joined(parts)).select_rows(np.unique(keeper))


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


def _partitions(matrix: FeatureMatrix, features: Features) -> Iterator[tuple[Ints, Ints, str]]:
    """The located rows of each fraction and channel, the runs of the fraction, and the channel."""
    fraction, channel = (row_labels(matrix, name).to_numpy(str) for name in ("fraction", "channel"))
    located = np.bincount(features.row, minlength=len(matrix)) > 0
    for rows in rows_by(matrix, "fraction", "channel"):
        runs = np.arange(len(matrix.runs))  # Also a blank, in which nothing was detected.
        if fraction.any():
            runs = np.unique(features.run[(fraction == fraction[rows[0]])[features.row]])
        if located[rows].any():
            yield rows[located[rows]], runs, str(channel[rows[0]])


def _scans(
    matrix: FeatureMatrix,
    runs: Mapping[str, mscombo.Run],
    positions: Ints,
    channel: str,
    with_features: set[int],
) -> Iterator[tuple[int, mscombo.Run]]:
    """The scans of one channel, run by run. A run that does not have it is passed over."""
    for position in positions.tolist():
        name = matrix.runs[position]
        parts = runs[name].split_channels()
        if channel:
            parts = [part for part in parts if part.channels[0].label == channel]
        if len(parts) == 1 and len(parts[0].rt):
            yield position, parts[0] if parts[0].centroided else mscombo.centroid(parts[0])
        elif position in with_features:
            cause = f"has no scans of the channel {channel!r}" if channel else "has no scans"
            if len(parts) > 1:
                cause = "has several channels, and the matrix does not say which its rows are from"
            raise mscombo.InputError(f"the raw file of run {name!r} {cause}")


def _assembled(matrix: FeatureMatrix, keeper: Ints, measured: Cells) -> FeatureMatrix:
    """The matrix with the new values, and with the members of duplicates in the rows kept."""
    intensity = np.full(matrix.intensity.shape, np.nan)
    signal = measured.intensity > 0
    intensity[measured.run[signal], measured.row[signal]] = measured.intensity[signal]
    unlocated = np.bincount(measured.row, minlength=len(matrix)) == 0
    intensity[:, unlocated] = matrix.intensity[:, unlocated]

    row, run = keeper[matrix.member_rows], matrix.member_runs
    detected = matrix.members["detected_intensity"].to_numpy()
    members = matrix.members.assign(row=row, intensity=_divided(intensity, run, row, detected))
    recovered = pd.DataFrame(measured._asdict())[np.isfinite(measured.q_value)]
    recovered = recovered.assign(
        run=pd.Categorical.from_codes(recovered["run"].to_numpy(), members["run"].cat.categories),
        origin=pd.Series("requantified", recovered.index, members["origin"].dtype),
        **{
            name: matrix.rows[name].array.take(recovered["row"].to_numpy())
            for name in ("charge", "channel")
            if name in members and name in matrix.rows
        },
    )
    members = _with_identities(joined_members(members, recovered), matrix.rows)
    rows = matrix.rows
    if "identity_conflicts" in rows:
        conflicts = np.bincount(keeper, rows["identity_conflicts"].fillna(0), len(rows))
        rows = rows.assign(identity_conflicts=conflicts.astype(np.int64))
    return dataclasses.replace(matrix, rows=rows, intensity=intensity, members=members)


def _divided(intensity: Floats, run: Ints, row: Ints, detected: Floats) -> Floats:
    """Each cell's value, divided among its members as their detected intensities are."""
    weight = np.where(detected > 0, detected, 1.0)
    cell = run * intensity.shape[1] + row
    parts: Floats = intensity[run, row] * weight / np.bincount(cell, weight)[cell]
    return parts


def _with_identities(members: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Members that have no identity take their row's, as transferred."""
    if "sequence" not in members or "sequence" not in rows:
        return members
    row = members["row"].to_numpy()
    takes = members["sequence"].isna().to_numpy() & rows["sequence"].notna().to_numpy()[row]
    given = {name: rows[name].array.take(row) for name in _IDENTITY if name in rows}
    return members.assign(
        **{
            name: members.get(name, pd.Series(None, members.index, "str")).mask(takes, values)
            for name, values in {**given, "identity_origin": "transferred"}.items()
        }
    )
