"""Profiling a matrix, and writing the folder."""

import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mscombo.analysis.operations.processing import process
from mscombo.analysis.profiling.analysis import analyse
from mscombo.analysis.profiling.result import PAGE, TABLES, Profiles
from mscombo.analysis.profiling.targets import Targets, target_amounts
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_runs
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study
from mscombo.files.folder import filling
from mscombo.files.tables.writing import write_table
from mscombo.report.profile_page import write_profile_page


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
    """Cluster abundance profiles, and rank peptides and proteins by how well they follow targets.

    This reimplements section 2.10 of Mueller 2007 (SuperHirn).

    Args:
        matrix: A matrix of features, peptides or proteins, on either scale.
        study: The design, whose groups are the points of a profile.
        folder: Where to write the tables and profiles.html. Without it nothing is written.
        targets: The target profiles, as a table or as `{name: {group: amount}}`. By default the
            target is the design's column `level`, if it has one.
        steps: The steps to apply first, as in `process`. `segments` is the paper's normalisation.
        settings: The steps' parameters, by `STEP.KEY`.
        clusters: The number of clusters for k-means. By default the gap statistic chooses it.
        min_groups: The number of groups in which a row needs a value. The default is two thirds,
            like the paper's four of six, of the groups in which the sparsest target is above 0.
        seed: The seed of the clustering. The probabilities involve no chance.

    Returns:
        The clusters, and the ranked peptides and proteins.

    Raises:
        InputError: The targets or the matrix do not fit the design, or a name or value is wrong.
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
    study = study_of_matrix(matrix, study)
    if folder is None:
        return analyse(matrix, study, amounts, clusters, min_groups, seed)

    with filling(Path(folder), last=PAGE) as staging:
        found = analyse(matrix, study, amounts, clusters, min_groups, seed)
        for name in TABLES:
            write_table(getattr(found, name), staging / f"{name}.tsv")
        facts = {"Groups needed": f"{min_groups} of {count}", "Seed": str(seed)}
        write_profile_page(found, study, matrix.provenance, facts, staging / PAGE)
    return found
