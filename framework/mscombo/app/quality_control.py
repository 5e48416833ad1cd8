"""Checking a matrix, and writing the folder."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mscombo.analysis.quality.control import assess, covering
from mscombo.analysis.quality.correction import correct
from mscombo.analysis.quality.fractions import observed
from mscombo.analysis.quality.result import PAGE, TABLES, Quality
from mscombo.analysis.quality.truth import read_truth
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_names
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study
from mscombo.files.acquisition import with_run_order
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
    steps: str | Sequence[str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Quality:
    """Measure how well a matrix is aligned and how stable its signal is, as far as it allows.

    Args:
        matrix: From any aligner or program.
        folder: Where to write the tables and qc.html. Without it nothing is written.
        study: Gives the runs their groups, types, batches, injection order and fractions.
        truth: A table of true groups of features, or of the true ions of a simulation.
        held_out: The share of the identities to hide from a second alignment; 0 for none.
        seed: Decides which identities are hidden.
        steps: The correction to try, written `a+b` or as a list; `none` tries none. The default
            is `qc-drift` and `batch`, as far as the design allows them.
        settings: Parameters of those steps, by `STEP.KEY`.

    Returns:
        The tables, and notes on what could not be measured. The matrix is not changed.

    Raises:
        InputError: The matrix has no values, the design or the truth does not fit it, or a step
            that was asked for cannot be applied.

    Examples:
        >>> matrix = mscombo.read_matrix("matrix.parquet")
        >>> quality = mscombo.qc(matrix, study=mscombo.read_study("design.tsv"))
        >>> quality.outliers
        []
    """
    if not 0 <= held_out <= 1:
        raise InputError(f"the held-out share must be between 0 and 1, not {held_out:g}")
    if np.isnan(observed(matrix)).all():
        raise InputError("the matrix has no values, so there is nothing to check")
    if study is not None:
        matrix = with_design_names(matrix, study)
        study = study_of_matrix(matrix, with_run_order(study))
    true = None if truth is None else read_truth(truth, matrix)
    whole = covering(study, matrix)

    def measured() -> Quality:
        correction = correct(matrix, study, steps, settings or {})
        return assess(matrix, whole, true, held_out, seed, correction)

    if folder is None:
        return measured()

    with filling(Path(folder), last=PAGE) as staging:
        quality = measured()
        for name in TABLES:
            write_table(quality.tables[name], staging / f"{name}.tsv")
        write_quality_page(quality, whole, matrix, staging / PAGE)
    return quality
