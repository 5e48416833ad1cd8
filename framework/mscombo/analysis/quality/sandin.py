"""Identity- and occurrence-based precision and recall (Sandin 2013, figure 2).

An identity is a sequence with a charge, measured on exactly one feature of a run. Its row is
the one that holds most of those features. By identity, the true positives are the features in
that row that carry it; by occurrence, any one feature of each run. The row's other features are
false positives, and runs without a true positive are false negatives. The figures are means
over identities. The paper leaves ties open: here, tied rows are averaged.
"""

import itertools
from typing import NamedTuple

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.feature_matrix import FeatureMatrix


class IdentityAccuracy(NamedTuple):
    """All four figures are NaN if there is no identity to judge by."""

    identities: int
    identity_precision: float
    identity_recall: float
    occurrence_precision: float
    occurrence_recall: float


def identity_accuracy(
    matrix: FeatureMatrix, sequences: "pd.Series[str] | None" = None, *, in_all_runs: bool = True
) -> IdentityAccuracy:
    """The paper's global evaluation, on the identities that were measured in every run.

    `sequences` gives each member's identity or a gap, in place of the measured ones. With
    `in_all_runs=False` an identity needs two runs, and is judged on the runs that have it.
    """
    rows = _rows_of_identities(matrix, sequences)
    rows = rows[:, (rows >= 0).sum(axis=0) >= max(2, len(rows) if in_all_runs else 0)]
    run, identity = np.nonzero(rows >= 0)
    pairs, carriers = np.unique(identity * len(matrix) + rows[run, identity], return_counts=True)
    identity, row = np.divmod(pairs, max(len(matrix), 1))
    best = carriers == pd.Series(carriers).groupby(identity).transform("max").to_numpy()
    identity, row, carriers = identity[best], row[best], carriers[best]
    judged = rows[:, identity] >= 0
    features = _features_per_cell(matrix)[:, row] * judged
    counts = carriers, (features > 0).sum(axis=0), features.sum(axis=0), judged.sum(axis=0)
    return _mean_accuracy(*counts, weight=1 / np.bincount(identity)[identity])


def pairwise_accuracy(matrix: FeatureMatrix) -> pd.DataFrame:
    """The same for each pair of runs that share an identity, as if there were no other runs."""
    rows, cells = _rows_of_identities(matrix, None), _features_per_cell(matrix)
    known = rows >= 0
    lines = []
    for a, b in itertools.combinations(range(len(rows)), 2):
        shared = np.flatnonzero(known[a] & known[b])
        if len(shared):
            row = np.concatenate([rows[a, shared], rows[b, shared]])
            carriers = 1 + (row == np.roll(row, len(shared)))
            in_a, in_b = cells[a, row], cells[b, row]
            occupied = np.sign(in_a) + np.sign(in_b)
            accuracy = _mean_accuracy(carriers, occupied, in_a + in_b, 2, np.full(len(row), 0.5))
            lines.append((matrix.runs[a], matrix.runs[b], *accuracy))
    return pd.DataFrame(lines, columns=["run_a", "run_b", *IdentityAccuracy._fields])


def measured_sequences(matrix: FeatureMatrix) -> "pd.Series[str]":
    """Each member's own identity; a gap where it has none, or only that of its row."""
    members = matrix.members
    if "sequence" not in members:
        return pd.Series(index=members.index, dtype="str")
    own = (members["origin"] == "detected") & (members["sequence"] != "")
    if "identity_origin" in members:
        own &= members["identity_origin"] != "transferred"
    return members["sequence"].where(own)


def _rows_of_identities(matrix: FeatureMatrix, sequences: "pd.Series[str] | None") -> Ints:
    """Runs × identities: the row of the one feature with that identity, or else -1."""
    sequences = measured_sequences(matrix) if sequences is None else sequences
    known = sequences.notna().to_numpy()
    ions = pd.MultiIndex.from_arrays([sequences[known], matrix.members["charge"][known]])
    identity, run = ions.factorize()[0], matrix.member_runs[known]
    single = ~pd.Series(identity * len(matrix.runs) + run).duplicated(keep=False).to_numpy()
    rows = np.full((len(matrix.runs), identity.max(initial=-1) + 1), -1)
    rows[run[single], identity[single]] = matrix.member_rows[known][single]
    return rows


def _features_per_cell(matrix: FeatureMatrix) -> Ints:
    detected = (matrix.members["origin"] == "detected").to_numpy()
    cell = (matrix.member_runs * len(matrix) + matrix.member_rows)[detected]
    return np.bincount(cell, minlength=matrix.intensity.size).reshape(matrix.intensity.shape)


def _mean_accuracy(
    carriers: Ints, occupied: Ints, features: Ints, runs: Ints | int, weight: Floats
) -> IdentityAccuracy:
    """A value per candidate row. The weights of one identity's rows add up to 1."""
    total = weight.sum()
    ratios = (carriers / features, carriers / runs, occupied / features, occupied / runs)
    means = (float((ratio * weight).sum() / total) if total else np.nan for ratio in ratios)
    return IdentityAccuracy(round(total), *means)
