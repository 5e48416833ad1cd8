"""Scaled profiles of rows, peptides and proteins, and the score between two of them.

A set of profiles is an array with a line for each profile and a column for each group.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Study, compared


def group_intensities(matrix: FeatureMatrix, study: Study, groups: Sequence[str]) -> Floats:
    """Rows × groups, linear: the mean of the replicates that have a value, summed over fractions.

    A group without a value is 0 (section 2.10.1). The paper has one run for each point, and
    analyses its sets of replicates apart.
    """
    replicates: dict[tuple[str, str | None], list[int]] = {}
    for each in compared(study):
        if each.group in groups:
            key = (each.group, each.fraction)
            replicates.setdefault(key, []).append(matrix.runs.index(each.run))
    intensities = np.zeros((len(matrix), len(groups)))
    with np.errstate(over="ignore"):
        linear = matrix.linear_intensity
    for (group, _), runs in replicates.items():
        values = linear[runs]
        present = np.isfinite(values) & (values > 0)
        total = np.sort(np.where(present, values, 0), axis=0).sum(axis=0)  # In any order of runs.
        intensities[:, groups.index(group)] += total / np.maximum(present.sum(axis=0), 1)
    return intensities


def scaled(intensities: Floats) -> Floats:
    """Each profile divided by its sum (section 2.10.1)."""
    profiles: Floats = intensities / intensities.sum(axis=-1, keepdims=True)
    return profiles


def profile_score(profiles: Floats, other: Floats) -> Floats:
    """Equation 5: the Manhattan distance over the number of points. 0 is a perfect match."""
    score: Floats = np.abs(profiles - other).mean(axis=-1)
    return score


def flat_score(target: Floats) -> float:
    """The score of a profile that does not change, as most of a sample does not."""
    return float(profile_score(scaled(np.ones_like(target)), target))


def peptide_of_rows(rows: pd.DataFrame) -> Ints:
    """Rows of one sequence are one deconvoluted peptide (section 2.10.3); any other is its own."""
    if "sequence" not in rows:
        return np.arange(len(rows))
    codes = pd.factorize(rows["sequence"])[0]
    return pd.factorize(np.where(codes < 0, -1 - np.arange(len(rows)), codes))[0].astype(np.int64)


def consensus(profiles: Floats, owner: Ints) -> Floats:
    """The robust average of each owner's profiles: their median, scaled again (section 2.10.3).

    Profiles that share no point have a median of 0 throughout; their mean stands in.
    """
    owned = pd.DataFrame(profiles).groupby(owner)
    median = owned.median().to_numpy()
    return scaled(np.where(median.any(axis=1, keepdims=True), median, owned.mean().to_numpy()))
