"""Profiling from start to end, and writing the folder."""

import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mscombo.analysis.operations.processing import process
from mscombo.analysis.profiling.clustering import cluster
from mscombo.analysis.profiling.profiles import (
    group_intensities,
    peptide_of_rows,
    profile_score,
    scaled,
)
from mscombo.analysis.profiling.ranking import rank_by_targets
from mscombo.analysis.profiling.result import PAGE, TABLES, Profiles, with_profiles
from mscombo.analysis.profiling.targets import Targets, target_amounts
from mscombo.core.arrays import Floats, Ints
from mscombo.core.errors import InputError, UnsuitableDataError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_runs
from mscombo.core.model.study import Study
from mscombo.core.wording import listed
from mscombo.files.folder import filling
from mscombo.files.tables.writing import write_table


def profile(
    matrix: FeatureMatrix,
    study: Study,
    folder: str | os.PathLike[str] | None = None,
    *,
    targets: Targets | None = None,
    steps: str | Sequence[str] = (),
    settings: Mapping[str, Any] | None = None,
    clusters: int | None = None,
    min_groups: int | None = None,
    seed: int = 0,
) -> Profiles:
    """Cluster profiles over the groups, and rank peptides and proteins by how they follow targets.

    A reimplementation of section 2.10 of Mueller 2007 (SuperHirn).

    Args:
        matrix: Of features, peptides or proteins, on either scale.
        study: Its groups are the points of a profile.
        folder: Where to write the tables and profiles.html. Without it nothing is written.
        targets: A table, or `{name: {group: amount}}`. Default: the design's levels, if any.
        steps: Applied first, as by `process`; `segments` is the paper's normalisation (2.9).
        settings: The steps' parameters, by `STEP.KEY`.
        clusters: The k of k-means. Default: from the gap statistic.
        min_groups: The groups in which a row needs a value. Default: two thirds, like the paper's
            four of six, of those in which the sparsest target is above 0.
        seed: Of the clustering. The probabilities involve no chance.
    """
    amounts = target_amounts(study, targets)
    count = len(amounts.columns)
    if min_groups is None:
        min_groups = math.ceil((amounts.to_numpy() > 0).sum(axis=1).min(initial=count) * 2 / 3)
    if not 1 <= min_groups <= count:
        raise InputError(f"a row can be asked for values in 1 to {count} groups, not {min_groups}")
    if clusters is not None and clusters < 1:
        raise InputError(f"the number of clusters must be 1 or more, not {clusters}")
    matrix = process(with_design_runs(matrix, study), steps, study, settings=settings)
    if folder is None:
        return _analyse(matrix, study, amounts, clusters, min_groups, seed)

    from mscombo.report.profile_page import write_profile_page

    with filling(Path(folder), last=PAGE) as staging:
        found = _analyse(matrix, study, amounts, clusters, min_groups, seed)
        for name in TABLES:
            write_table(getattr(found, name), staging / f"{name}.tsv")
        facts = {"Groups needed": f"{min_groups} of {count}", "Seed": str(seed)}
        write_profile_page(found, study, matrix.provenance, facts, staging / PAGE)
    return found


def _analyse(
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
