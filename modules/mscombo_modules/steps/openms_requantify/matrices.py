"""From a matrix to OpenMS's peaks, and from those back to a matrix on one scale."""

import dataclasses
import logging
from collections.abc import Mapping

import numpy as np
import pandas as pd

import mscombo
from mscombo import Bools, FeatureMatrix
from mscombo_modules.steps._matrices import joined_members, row_labels
from mscombo_modules.steps.openms_requantify import OpenmsRequantifyParameters
from mscombo_modules.steps.openms_requantify.targets import measure_rows
from mscombo_modules.steps.requantify.assembly import as_members, divided, with_identities
from mscombo_modules.steps.requantify.calibration import Features, row_medians
from mscombo_modules.steps.requantify.located import (
    channel_scans,
    features_of,
    partitions,
    require_runs,
    strongest_features,
)

logger = logging.getLogger("mscombo")

_STEP = "openms-requantify"


def requantify_matrix(
    matrix: FeatureMatrix, runs: Mapping[str, mscombo.Run], parameters: OpenmsRequantifyParameters
) -> FeatureMatrix:
    if matrix.log_scale:
        raise mscombo.UnsuitableDataError(f"{_STEP} must come before steps that take logarithms")
    if not len(matrix):
        return matrix
    filled_in = matrix.cells_from("requantified") | matrix.cells_from("imputed")
    detected = (matrix.intensity > 0) & (matrix.cells_from("detected") | ~filled_in)
    features = strongest_features(matrix)
    has_own_times = "mz" in matrix.rows and bool(len(features.row))
    if not has_own_times:
        features = _at_their_rows(matrix, detected)
    require_runs(_STEP, matrix, runs)
    ions = matrix.rows[["charge"]].assign(sequence=row_labels(matrix, "sequence"))
    found: list[pd.DataFrame] = []
    for rows, positions, channel, among in partitions(matrix, features):
        own = features_of(features, rows)
        scans = channel_scans(matrix, runs, positions, channel, among, own)
        found += measure_rows(ions.iloc[rows], own, len(matrix.runs), scans, parameters)
    peaks = _on_the_scale_of(matrix, detected, pd.concat(found).reset_index(names="row"))
    was_detected = detected[peaks["run"], peaks["row"]]
    if not has_own_times:  # Then the peak that was found need not be the one in the table.
        peaks = peaks[~was_detected]
    filled = np.sum(~was_detected)
    logger.info(f"{_STEP}: {filled:,} cells were filled, and {len(peaks) - filled:,} measured anew")
    return _with_peaks(matrix, detected, peaks)


def _at_their_rows(matrix: FeatureMatrix, detected: Bools) -> Features:
    """The cells of a table that gives an m/z and a time only for each row."""
    mz, rt = matrix.rows.reindex(columns=["mz", "rt"]).to_numpy(np.float64).T
    run, row = np.nonzero(detected & (mz > 0) & np.isfinite(rt))
    if not len(row):
        raise mscombo.UnsuitableDataError(
            f"{_STEP} needs the m/z and time of the rows, and the matrix has none"
        )
    logger.warning(
        f"{_STEP}: the matrix has no time for each run, so drift cannot be corrected; if the runs "
        f"drift by more than a peak width, set {_STEP}.rt_tolerance"
    )
    return Features(row, run, mz[row], rt[row], rt[row], np.ones(len(row)), np.zeros(len(row)))


def _on_the_scale_of(matrix: FeatureMatrix, detected: Bools, peaks: pd.DataFrame) -> pd.DataFrame:
    """The areas times their row's median ratio of detected value to area, where it has one."""
    run, row, area = (peaks[name].to_numpy() for name in ("run", "row", "intensity"))
    ratio = np.where(detected[run, row], matrix.intensity[run, row] / area, np.nan)
    scaled = peaks.assign(intensity=area * row_medians(row, ratio, len(matrix))[row])
    return scaled.dropna(subset="intensity")


def _with_peaks(matrix: FeatureMatrix, detected: Bools, peaks: pd.DataFrame) -> FeatureMatrix:
    """A cell without a peak stays as it is."""
    intensity, measured = matrix.intensity.copy(), np.zeros_like(detected)
    intensity[peaks["run"], peaks["row"]] = peaks["intensity"]
    measured[peaks["run"], peaks["row"]] = True
    members, run, row = matrix.members, matrix.member_runs, matrix.member_rows
    before = members["intensity"].to_numpy()
    members = members.assign(
        detected_intensity=members.get("detected_intensity", before),
        intensity=np.where(measured[run, row], divided(intensity, run, row, before), before),
    )[(detected | ~measured)[run, row]]
    added = as_members(peaks[~detected[peaks["run"], peaks["row"]]], matrix.rows, members)
    members = with_identities(joined_members(members, added), matrix.rows)
    return dataclasses.replace(matrix, intensity=intensity, members=members)
