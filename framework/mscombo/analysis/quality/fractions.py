"""Splitting a matrix into its fractions, whose runs are not expected to share features."""

import numpy as np

from mscombo.core.arrays import Floats
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Study, natural_order


def split_fractions(matrix: FeatureMatrix, study: Study) -> dict[str, FeatureMatrix]:
    """By the rows' own `fraction`, else by the design's. What has none is the fraction ""."""
    runs = np.array(matrix.runs, dtype=object)
    planned = {each.run: each.fraction or "" for each in study.injections}
    of_run = np.array([planned.get(run, "") for run in runs], dtype=object)
    present = ~np.isnan(observed(matrix))
    if "fraction" in matrix.rows:
        of_row = matrix.rows["fraction"].fillna("").to_numpy()
        empty = ~present.any(axis=1)
        masks = {
            name: (
                present[:, of_row == name].any(axis=1) | empty & (of_run == name),
                of_row == name,
            )
            for name in {*of_row, *of_run[empty]}
        }
    elif any(of_run):
        masks = {name: (of_run == name, present[of_run == name].any(axis=0)) for name in {*of_run}}
    else:
        return {"": matrix}
    return {
        name: matrix.select_rows(masks[name][1]).select_runs(list(runs[masks[name][0]]))
        for name in sorted(masks, key=natural_order)
        if masks[name][0].any()
    }


def observed(matrix: FeatureMatrix) -> Floats:
    """Runs × rows on a linear scale. An imputed value is no observation, so it is missing."""
    return np.where(matrix.cells_from("imputed"), np.nan, matrix.linear_intensity)
