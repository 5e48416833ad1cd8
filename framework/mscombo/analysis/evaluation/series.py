"""Sandin's quantification evaluation of a dilution or mixing series.

A row is linear if the lack-of-fit test of its log intensities has p ≥ 0.05. The line is fitted
against the logarithm of the level, or against the level itself if one is 0, as in a mixing series.
"""

import numpy as np
from scipy.special import fdtrc

from mscombo.analysis.evaluation.rows import measured_cells
from mscombo.core.arrays import Floats
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Study, compared

MAX_CV = 0.2
MIN_P_VALUE = 0.05


def is_series(study: Study) -> bool:
    """A line fits any two levels, so it takes three to test one."""
    return len(study.levels) == len(study.groups) and len(set(study.levels.values())) > 2


def series_counts(matrix: FeatureMatrix, study: Study) -> dict[str, int]:
    """Rows measured in every run; of those, precise in every group; of those, on a line.

    The matrix has the compared runs, on the log2 scale. Imputed values are no measurements.
    """
    logs = matrix.intensity[:, measured_cells(matrix).all(axis=0)]
    precise = np.ones(logs.shape[1], np.bool_)
    for runs in study.groups.values():
        linear = np.exp2(logs[[matrix.runs.index(run) for run in runs]])
        precise &= linear.std(axis=0, ddof=1) < MAX_CV * linear.mean(axis=0)
    level_of_run = {each.run: study.levels[each.group] for each in compared(study)}
    levels = np.array([level_of_run[run] for run in matrix.runs])
    # A dilution is straight against the log of its level. A mixture starts at a share of 0.
    p_value = lack_of_fit(logs[:, precise], np.log(levels) if levels.min() > 0 else levels)
    return {
        "complete_rows": logs.shape[1],
        "precise_rows": int(precise.sum()),
        "linear_rows": int((p_value >= MIN_P_VALUE).sum()),
    }


def lack_of_fit(values: Floats, x: Floats) -> Floats:
    """For each column, the p-value of the F-test of a straight line against a mean at each x."""
    distinct, level = np.unique(x, return_inverse=True)
    means = np.array([values[level == each].mean(axis=0) for each in range(len(distinct))])[level]
    centred = x - x.mean()
    line = values.mean(axis=0) + np.outer(centred, centred @ values / (centred @ centred))
    misfit, pure_error = ((means - line) ** 2).sum(axis=0), ((values - means) ** 2).sum(axis=0)
    misfit_freedom, error_freedom = len(distinct) - 2, len(x) - len(distinct)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = misfit / misfit_freedom / (pure_error / error_freedom)
    # A row exactly on the line fits, though its ratio is one of rounding errors.
    return np.where(misfit < 1e-20, 1.0, fdtrc(misfit_freedom, error_freedom, ratio))
