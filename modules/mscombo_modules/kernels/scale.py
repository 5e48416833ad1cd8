"""Intensities on the scale that a step works on, whichever scale the matrix has."""

import dataclasses

import numpy as np

import mscombo


def log_values(matrix: mscombo.FeatureMatrix) -> mscombo.Floats:
    """A copy on the log2 scale, runs × rows. What has no logarithm is missing."""
    if matrix.log_scale:
        return matrix.intensity.copy()
    return np.log2(np.where(matrix.intensity > 0, matrix.intensity, np.nan))


def linear_values(matrix: mscombo.FeatureMatrix) -> mscombo.Floats:
    """A copy on the linear scale, runs × rows."""
    return np.exp2(matrix.intensity) if matrix.log_scale else matrix.intensity.copy()


def with_log_values(matrix: mscombo.FeatureMatrix, values: mscombo.Floats) -> mscombo.FeatureMatrix:
    return dataclasses.replace(matrix, intensity=values, log_scale=True)


def with_linear_values(
    matrix: mscombo.FeatureMatrix, values: mscombo.Floats
) -> mscombo.FeatureMatrix:
    """The matrix with these linear values, on the scale that it had."""
    linear = dataclasses.replace(matrix, intensity=values, log_scale=False)
    return with_log_values(linear, log_values(linear)) if matrix.log_scale else linear
