"""Precision and recall of an alignment against true groups (Lange 2008)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mscombo.core.arrays import Ints
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix

# A truth table may print a feature's coordinates with fewer digits than its list.
_SAME_MZ = 1e-3
_SAME_RT = 0.1


class AlignmentAccuracy(NamedTuple):
    precision: float
    recall: float

    @property
    def f(self) -> float:
        total = self.precision + self.recall
        return 2 * self.precision * self.recall / total if total else 0.0


def alignment_accuracy(matrix: FeatureMatrix, truth: pd.DataFrame) -> AlignmentAccuracy:
    """Compare the matrix's rows with true groups: a `group`, `run`, `mz` and `rt` per feature.

    For a true group g, take the m rows that touch it and their union T. Precision is the mean
    of |g∩T| / |T| and recall that of |g∩T| / (m·|g|). Groups and rows of one feature do not count,
    nor do members that a later step filled in.
    """
    truth = truth[truth.duplicated("group", keep=False)]
    if truth.empty:
        raise InputError("the truth has no group of two or more features")
    group, groups = pd.factorize(truth["group"])
    detected = (matrix.members["origin"] == "detected").to_numpy()
    row_size = np.bincount(matrix.member_rows[detected], minlength=len(matrix))
    member = find_members(matrix, truth)
    found = pd.DataFrame(
        {"group": group[member >= 0], "row": matrix.member_rows[member[member >= 0]]}
    )
    found = found[row_size[found["row"]] > 1]
    touching = found.drop_duplicates()
    shared = np.bincount(found["group"], minlength=len(groups))
    rows = np.bincount(touching["group"], minlength=len(groups))
    union = np.bincount(touching["group"], row_size[touching["row"]], len(groups))
    precision = shared / np.maximum(union, 1)
    recall = shared / (np.maximum(rows, 1) * np.bincount(group))
    return AlignmentAccuracy(float(precision.mean()), float(recall.mean()))


def find_members(matrix: FeatureMatrix, truth: pd.DataFrame) -> Ints:
    """Each true feature's position among the members, or -1 if the aligner dropped it."""
    from scipy.spatial import KDTree

    unit = [_SAME_MZ, _SAME_RT]
    have, want = (table[["mz", "rt"]].to_numpy() / unit for table in (matrix.members, truth))
    usable = (matrix.members["origin"] == "detected") & np.isfinite(have).all(axis=1)
    members_of = matrix.members[usable].groupby("run", observed=True).groups
    member = np.full(len(truth), -1)
    for run, wanted in truth.groupby("run", observed=True).indices.items():
        if str(run) not in matrix.runs:
            raise InputError(f"the truth names the run {run!r}, which the matrix does not have")
        if str(run) in members_of:
            own = np.asarray(members_of[str(run)])
            distance, nearest = KDTree(have[own]).query(want[wanted], p=np.inf)
            member[wanted] = np.where(distance <= 1, own[nearest], -1)
    return member
