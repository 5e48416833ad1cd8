"""Which rows of two matrices of the same runs measure the same thing.

The tolerances are measured unless they are given, and the m/z tolerance is at least 20 ppm.
"""

import dataclasses

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats, Ints
from mscombo.core.errors import InputError
from mscombo.core.estimate.tolerances import Tolerances, estimate_tolerances
from mscombo.core.model.accessions import accessions_in
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix

_KEPT_APART = ("fraction", "channel")
# Programs mostly agree on m/z, having read the same points, but where they differ it is by much.
_NARROWEST_PPM = 20.0


def matching_rows(
    first: FeatureMatrix,
    second: FeatureMatrix,
    mz_tolerance: float | None = None,
    rt_tolerance: float | None = None,
) -> tuple[Ints, Ints]:
    """Pairs of rows, the surest first. A row may be in several."""
    shared = set(first.rows) & set(second.rows)
    if {"mz", "rt"} <= shared:
        a, b = _by_position(first, second, mz_tolerance, rt_tolerance)
    elif keys := [name for name in ("sequence", "protein") if name in shared][:1]:
        a, b = _by_name(first, second, keys + ["charge"] * ("charge" in shared))
    else:
        raise InputError("the matrices share neither m/z and time, nor sequences, nor proteins")
    alike = np.ones(len(a), np.bool_)
    for name in shared.intersection(_KEPT_APART):
        alike &= first.rows[name].fillna("").array[a] == second.rows[name].fillna("").array[b]
    return a[alike], b[alike]


def _by_name(first: FeatureMatrix, second: FeatureMatrix, keys: list[str]) -> tuple[Ints, Ints]:
    """Protein groups match if they share an accession, the better the more they share."""
    tables = []
    for matrix in (first, second):
        table = matrix.rows[keys].dropna().reset_index(names="row")
        if "protein" in keys:
            table = (
                table.assign(protein=table["protein"].map(accessions_in))
                .explode("protein")
                .dropna()
            )
        tables.append(table)
    votes = tables[0].merge(tables[1], on=keys).groupby(["row_x", "row_y"]).size()
    pairs = votes.sort_values(ascending=False, kind="stable").reset_index()
    return pairs["row_x"].to_numpy(np.int64), pairs["row_y"].to_numpy(np.int64)


def _by_position(
    first: FeatureMatrix, second: FeatureMatrix, mz: float | None, rt: float | None
) -> tuple[Ints, Ints]:
    """Rows match if, in at least half of the runs in which both were seen, at the same place.

    Members are compared at their uncorrected times. Without members, the rows' own are.
    """
    from scipy.spatial import KDTree  # Slow to import, and every worker loads this file.

    by_members = all(matrix.members["rt"].notna().any() for matrix in (first, second))
    a, b = (_sightings(matrix, by_members) for matrix in (first, second))
    if not (len(a) and len(b)):
        return np.empty(0, np.int64), np.empty(0, np.int64)
    fullest = a["run"].mode()[0]
    measured = estimate_tolerances(
        [FeatureList(name, own[own["run"] == fullest]) for name, own in (("a", a), ("b", b))],
        warn=False,
    )
    window = max(2 * measured.mz_tolerance, 1e-6 * _NARROWEST_PPM * measured.typical_mz)
    measured = dataclasses.replace(measured, mz_tolerance=window)
    trees = [KDTree(_scaled(own, measured, mz, rt)) for own in (a, b)]
    near = trees[0].sparse_distance_matrix(trees[1], 1.0, p=np.inf, output_type="ndarray")
    i, j = a.iloc[near["i"]].reset_index(), b.iloc[near["j"]].reset_index()
    pairs = pd.DataFrame({"a": i["row"], "b": j["row"], "distance": near["v"]})
    pairs = pairs[(i["charge"] == j["charge"]) | (i["charge"] == 0) | (j["charge"] == 0)]
    votes = pairs.groupby(["a", "b"])["distance"].agg(["size", "mean"]).reset_index()
    if by_members:
        seen = [_seen(own, matrix) for own, matrix in ((a, first), (b, second))]
        both = (seen[0][:, votes["a"]] & seen[1][:, votes["b"]]).sum(axis=0)
        votes = votes[2 * votes["size"] >= both]
    votes = votes.sort_values(["size", "mean"], ascending=[False, True], kind="stable")
    return votes["a"].to_numpy(np.int64), votes["b"].to_numpy(np.int64)


def _sightings(matrix: FeatureMatrix, by_members: bool) -> pd.DataFrame:
    if by_members:
        table = matrix.members.assign(run=matrix.member_runs)
        table["charge"] = matrix.rows["charge"].to_numpy()[matrix.member_rows]
    else:
        height = np.nan_to_num(matrix.intensity).max(axis=0, initial=0)
        table = matrix.rows.assign(row=np.arange(len(matrix)), run=0, intensity=height)
    return table[["row", "run", "mz", "rt", "charge", "intensity"]].dropna()


def _seen(sightings: pd.DataFrame, matrix: FeatureMatrix) -> np.ndarray:
    seen = np.zeros(matrix.intensity.shape, np.bool_)
    seen[sightings["run"], sightings["row"]] = True
    return seen


def _scaled(
    sightings: pd.DataFrame, measured: Tolerances, mz: float | None, rt: float | None
) -> Floats:
    """Coordinates in which each tolerance is 1, and different runs lie further apart than that."""
    masses = sightings["mz"].to_numpy()
    if mz is None and measured.high_resolution:
        masses = np.log(masses) * measured.typical_mz
    times = sightings["rt"].to_numpy() / (rt or measured.rt_drift)
    return np.column_stack([masses / (mz or measured.mz_tolerance), times, 2 * sightings["run"]])
