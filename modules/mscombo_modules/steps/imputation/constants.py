"""Imputation with one value for the whole matrix."""

import logging

import numpy as np

import mscombo
from mscombo import Bools, FeatureMatrix
from mscombo_modules.steps.imputation.cells import expected_cells, measured_cells, with_imputed

logger = logging.getLogger("mscombo")


def impute_zero(matrix: FeatureMatrix) -> FeatureMatrix:
    """The paper imputes after normalisation, so its zero is a logarithm: an intensity of 1."""
    values = matrix.log_intensity
    gaps = np.isnan(values) & expected_cells(matrix)
    if gaps.any() and (values < 0).any():
        logger.warning(
            "zero: some log2 intensities are below the imputed 0; `back` may suit better"
        )
    return with_imputed(matrix, np.where(gaps, 0.0, values), gaps, log_scale=True)


def impute_background(matrix: FeatureMatrix, cells: Bools | None = None) -> FeatureMatrix:
    """The lowest measured value in all gaps, or in those among `cells`. The scale stays."""
    gaps = np.isnan(matrix.intensity) & (expected_cells(matrix) if cells is None else cells)
    if not gaps.any():
        return matrix
    measured = matrix.intensity[measured_cells(matrix)]
    if not len(measured):
        raise mscombo.UnsuitableDataError(
            "the matrix has no measured value, so there is no lowest intensity to impute"
        )
    values = np.where(gaps, measured.min(), matrix.intensity)
    return with_imputed(matrix, values, gaps, log_scale=matrix.log_scale)
