"""Checking a matrix, and writing the folder."""

import os
from pathlib import Path

import numpy as np

from mscombo.analysis.quality.control import assess, covering
from mscombo.analysis.quality.fractions import observed
from mscombo.analysis.quality.result import PAGE, TABLES, Quality
from mscombo.analysis.quality.truth import read_truth
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_names
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study
from mscombo.files.folder import filling
from mscombo.files.tables.writing import write_table
from mscombo.report.quality_page import write_quality_page


def qc(
    matrix: FeatureMatrix,
    folder: str | os.PathLike[str] | None = None,
    *,
    study: Study | None = None,
    truth: str | os.PathLike[str] | None = None,
    held_out: float = 0.25,
    seed: int = 0,
) -> Quality:
    """Measure how well a matrix is aligned, as far as what it holds allows.

    Args:
        matrix: From any aligner or program.
        folder: Where to write the tables and qc.html. Without it nothing is written.
        study: Gives the runs their groups and fractions.
        truth: A table of true groups of features, or of the true ions of a simulation.
        held_out: The share of the identities to hide from a second alignment; 0 for none.
        seed: Decides which identities are hidden.
    """
    if not 0 <= held_out <= 1:
        raise InputError(f"the held-out share must be between 0 and 1, not {held_out:g}")
    if np.isnan(observed(matrix)).all():
        raise InputError("the matrix has no values, so there is nothing to check")
    matrix = matrix if study is None else with_design_names(matrix, study)
    study = covering(study and study_of_matrix(matrix, study), matrix)
    true = None if truth is None else read_truth(truth, matrix)
    if folder is None:
        return assess(matrix, study, true, held_out, seed)

    with filling(Path(folder), last=PAGE) as staging:
        quality = assess(matrix, study, true, held_out, seed)
        for name in TABLES:
            write_table(quality.tables[name], staging / f"{name}.tsv")
        write_quality_page(quality, study, matrix, staging / PAGE)
    return quality
