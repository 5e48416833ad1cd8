"""Where a matrix's features lie in the raw runs: in which fraction, which channel and when."""

from collections.abc import Iterator, Mapping

import numpy as np

import mscombo
from mscombo import FeatureMatrix, Ints
from mscombo_modules.steps._matrices import row_labels, rows_by
from mscombo_modules.steps.requantify.calibration import Features


def require_runs(step: str, matrix: FeatureMatrix, runs: Mapping[str, mscombo.Run]) -> None:
    named = set(runs)  # `in` would open each run.
    for name in matrix.runs:
        if name not in named:
            raise mscombo.InputError(f"{step} needs the raw file of run {name!r}")


def strongest_features(matrix: FeatureMatrix) -> Features:
    members, row, run = matrix.members, matrix.member_rows, matrix.member_runs
    mz, rt = members["mz"].to_numpy(), members["rt"].to_numpy()
    aligned = members.get("rt_aligned", members["rt"]).fillna(members["rt"]).to_numpy()
    cell = run * len(matrix) + row
    intensity = members.get("detected_intensity", members["intensity"]).fillna(0).to_numpy()
    bounds = members.reindex(columns=["rt_min", "rt_max"])
    duration = (bounds["rt_max"] - bounds["rt_min"]).fillna(0).clip(lower=0).to_numpy()
    prominence = intensity / np.maximum(duration, 1.0)
    order = np.lexsort((-intensity, cell))
    usable = np.isfinite(mz + rt) & (mz > 0) & (members["origin"] == "detected").to_numpy()
    order = order[usable[order]]
    order = order[np.diff(cell[order], prepend=-1) > 0]
    return Features(*(each[order] for each in (row, run, mz, rt, aligned, prominence, duration)))


def features_of(features: Features, rows: Ints) -> Features:
    """The features of these rows, which are numbered anew from 0."""
    inside = np.isin(features.row, rows)
    own = Features._make(column[inside] for column in features)
    return own._replace(row=np.searchsorted(rows, own.row))


def partitions(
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


def channel_scans(
    matrix: FeatureMatrix,
    runs: Mapping[str, mscombo.Run],
    positions: Ints,
    channel: str,
    among: list[str],
    features: Features,
) -> Iterator[tuple[int, mscombo.Run]]:
    """The scans of one channel, run by run. A run that does not have it is passed over."""
    with_features = set(features.run.tolist())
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
