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
