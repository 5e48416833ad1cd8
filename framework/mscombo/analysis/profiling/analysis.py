"""From a matrix to clusters of profiles, and rankings by their targets."""

import numpy as np
import pandas as pd

from mscombo.analysis.profiling.clustering import cluster
from mscombo.analysis.profiling.profiles import (
    group_intensities,
    peptide_of_rows,
    profile_score,
    scaled,
)
from mscombo.analysis.profiling.ranking import rank_by_targets
from mscombo.analysis.profiling.result import Profiles, with_profiles
from mscombo.core.arrays import Floats, Ints
from mscombo.core.errors import UnsuitableDataError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Study
from mscombo.core.wording import listed


def analyse(
    matrix: FeatureMatrix,
    study: Study,
    amounts: pd.DataFrame,
    clusters: int | None,
    min_groups: int,
    seed: int,
) -> Profiles:
    groups = list(amounts.columns)
    intensities = group_intensities(matrix, study, groups)
    # A group may be empty only where the targets expect it to be, as a blank is.
    expected = (amounts.to_numpy() > 0).any(axis=0) | amounts.empty
    if empty := [groups[each] for each in np.flatnonzero(expected & ~intensities.any(axis=0))]:
        raise UnsuitableDataError(
            f"the matrix has no value above 0 in {listed(empty)}; take that out of {study.source}"
        )
    seen = (intensities > 0).sum(axis=1)
    used = seen >= min_groups
    if not used.any():
        raise UnsuitableDataError(
            f"no row has values in {min_groups} groups; lower --min-groups to {seen.max()}"
        )
    profiles = scaled(intensities[used])
    labels, gap = cluster(profiles, clusters, seed)

    rows = matrix.rows.filter(["name", "sequence", "protein", "mz", "rt", "charge"])
    rows.insert(0, "row", np.arange(len(rows)))
    placed = rows[used].assign(peptide=peptide_of_rows(rows[used]) + 1, cluster=labels + 1)
    mixtures, peptides, proteins = rank_by_targets(placed, profiles, amounts)
    numbers = with_profiles(placed[["peptide", "cluster"]].astype("Int64"), profiles, groups)
    sparse = np.where(seen > 0, f"values in fewer than {min_groups} groups", "no values")
    return Profiles(
        groups=tuple(groups),
        rows=rows.join(numbers).assign(note=np.where(used, "", sparse)),
        clusters=_clusters(profiles, labels, amounts),
        gap=gap,
        mixtures=mixtures,
        peptides=peptides,
        proteins=proteins,
    )


def _clusters(profiles: Floats, labels: Ints, amounts: pd.DataFrame) -> pd.DataFrame:
    centres = pd.DataFrame(profiles).groupby(labels).mean().to_numpy()
    table = pd.DataFrame({"cluster": np.arange(len(centres)) + 1, "rows": np.bincount(labels)})
    if len(amounts):
        scores = profile_score(centres[:, np.newaxis], scaled(amounts.to_numpy()))
        table = table.assign(target=amounts.index[scores.argmin(axis=1)], score=scores.min(axis=1))
    return with_profiles(table, centres, list(amounts.columns))
