"""Aligning whole matrices: each stands in as one list of its rows, and is unpacked afterwards."""

import dataclasses
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mscombo.core.errors import InputError, MscomboError
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import natural_order

_SOURCE_ROW = "source_row"


def rows_as_list(matrix: FeatureMatrix) -> FeatureList:
    """The rows as features of their mean intensity, under the name of the matrix's first run."""
    name = min(matrix.runs, key=natural_order)
    if matrix.log_scale or not {"mz", "rt"} <= set(matrix.rows):
        raise InputError(
            f"the matrix of run {name!r} cannot be aligned: that needs rows with m/z and time, "
            "and linear intensities"
        )
    if "fraction" in matrix.rows and matrix.rows["fraction"].nunique() > 1:
        raise InputError(
            f"the matrix of run {name!r} holds several fractions; align the fractions one by one"
        )
    seen = np.maximum(np.isfinite(matrix.intensity).sum(axis=0), 1)
    features = matrix.rows.assign(intensity=np.nansum(matrix.intensity, axis=0) / seen)
    if "fwhm" in matrix.members:
        features["fwhm"] = matrix.members.groupby("row")["fwhm"].median()
    if "sequence" in features:
        features.loc[features["sequence"].notna(), "identity_origin"] = "measured"
    features[_SOURCE_ROW] = np.arange(len(matrix))
    return FeatureList(name, features, provenance=matrix.provenance, channels=matrix.channels)


def unpacked(aligned: FeatureMatrix, nested: Sequence[FeatureMatrix]) -> FeatureMatrix:
    """Put each matrix's runs and members in place of the list that stood in for it."""
    if _SOURCE_ROW not in aligned.members:
        raise MscomboError("this aligner drops attributes, so it cannot align matrices")
    stand_ins = {min(matrix.runs, key=natural_order): matrix for matrix in nested}
    plain = [run for run in aligned.runs if run not in stand_ins]
    cells = dict(zip(plain, aligned.select_runs(plain).intensity, strict=True))
    members = [aligned.members[aligned.members["run"].isin(plain)].drop(columns=_SOURCE_ROW)]
    for name, matrix in stand_ins.items():
        own = aligned.members[aligned.members["run"] == name].set_index(_SOURCE_ROW)
        own = own.reindex(range(len(matrix)))
        row = own["row"].to_numpy(np.int64)
        shift = (own.get("rt_aligned", own["rt"]) - own["rt"]).to_numpy()
        for run, values in zip(matrix.runs, matrix.intensity, strict=True):
            summed = np.bincount(row, np.nan_to_num(values), len(aligned))
            cells[run] = np.where(summed == 0, np.nan, summed)
        time = matrix.members.get("rt_aligned", matrix.members["rt"]) + shift[matrix.member_rows]
        members.append(matrix.members.assign(row=row[matrix.member_rows], rt_aligned=time))
    runs = sorted(cells, key=natural_order)
    return dataclasses.replace(
        aligned,
        runs=runs,
        intensity=np.array([cells[run] for run in runs]),
        members=pd.concat([part for part in members if len(part)] or members[:1]),
        units={name: unit for each in (*nested, aligned) for name, unit in each.units.items()},
    )
