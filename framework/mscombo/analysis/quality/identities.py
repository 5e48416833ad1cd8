"""The accuracy of an alignment according to the identifications, and each run's gain in them.

The scope `in every run` is the paper's global figure, for which few identifications qualify in a
large study. `in two or more runs` judges each on the runs that measured it. `pairwise` is the mean
over pairs of runs; a lone feature is its own true positive, so that recall is never under 0.5.

A run's gain is its number of distinct identifications after match between runs, divided by the
number measured on its own features, less 1.
"""

import numpy as np
import pandas as pd

from mscombo.analysis.quality.sandin import IdentityAccuracy, identity_accuracy, measured_sequences
from mscombo.core.arrays import Floats
from mscombo.core.model.feature_matrix import FeatureMatrix

FIGURES = list(IdentityAccuracy._fields[1:])


def accuracy_by_scope(matrix: FeatureMatrix, pairs: pd.DataFrame) -> pd.DataFrame:
    """Sandin's global figures, strict and wide, and the mean of `pairs`, the pairwise ones."""
    scopes = {"in two or more runs": identity_accuracy(matrix, in_all_runs=False)}
    scopes["in every run"] = identity_accuracy(matrix)
    if len(pairs):
        shared = round(pairs["identities"].mean())
        scopes["pairwise"] = IdentityAccuracy(shared, *pairs[FIGURES].mean())
    lines = [(scope, *accuracy) for scope, accuracy in scopes.items() if accuracy.identities]
    return pd.DataFrame(lines, columns=["scope", *IdentityAccuracy._fields])


def identification_gain(matrix: FeatureMatrix, values: Floats) -> pd.DataFrame:
    """By run: the distinct identities that were `measured`, and all it has through its rows.

    Where only the rows have identities, it is not known which run measured them.
    """
    own = matrix.members[["row", "charge"]].assign(
        run=matrix.member_runs, sequence=measured_sequences(matrix)
    )
    own = own.dropna()
    rows = pd.DataFrame(
        {"sequence": _row_sequences(matrix, own), "charge": matrix.rows.get("charge", 0)}
    )
    ions = pd.concat([own, rows], ignore_index=True).groupby(["sequence", "charge"]).ngroup()
    of_member, of_row = np.split(ions.fillna(-1).to_numpy(np.int64), [len(own)])
    inherits = ~np.isnan(values) & (of_row >= 0)
    inherits[own["run"], own["row"]] = False
    lines = []
    for run, inherited in enumerate(inherits):
        measured = np.unique(of_member[own["run"].to_numpy() == run])
        lines.append((len(measured), len(np.union1d(measured, of_row[inherited]))))
    table = pd.DataFrame(lines, columns=["identities_measured", "identities"], dtype="Int64")
    if own.empty:
        table.loc[:, table.columns if rows["sequence"].isna().all() else table.columns[:1]] = pd.NA
    before, after = table.to_numpy(np.float64, na_value=np.nan).T
    return table.assign(gain=after / np.where(before > 0, before, np.nan) - 1)


def conflicting_rows(matrix: FeatureMatrix) -> int:
    """How many rows hold features with different measured sequences."""
    sequences = measured_sequences(matrix).dropna()
    return int((sequences.groupby(matrix.members["row"]).nunique() > 1).sum())


def _row_sequences(matrix: FeatureMatrix, own: pd.DataFrame) -> "pd.Series[str]":
    """The row's own sequence if the matrix has one, else the sequence that most members have."""
    if "sequence" in matrix.rows:
        return matrix.rows["sequence"]
    votes = own.groupby(["row", "sequence"]).size().sort_values(ascending=False, kind="stable")
    winners = votes.index.to_frame(index=False).drop_duplicates("row").set_index("row")
    return winners["sequence"].reindex(matrix.rows.index)
