"""The paper's rule that several gaps in one group are not missing at random."""

import logging
from collections.abc import Mapping, Sequence

import numpy as np

import mscombo
from mscombo import Bools, FeatureMatrix
from mscombo_modules.steps.imputation.cells import expected_cells, measured_cells

logger = logging.getLogger("mscombo")

Groups = Mapping[str, Sequence[str]]


def censored_cells(matrix: FeatureMatrix, groups: Groups, max_missing: int) -> Bools:
    """Runs × rows: the unmeasured cells of each group that has more than `max_missing` of them."""
    position = {run: index for index, run in enumerate(matrix.runs)}
    absent = expected_cells(matrix) & ~measured_cells(matrix)
    censored = np.zeros_like(absent)
    for group, names in groups.items():
        if strangers := [run for run in names if run not in position]:
            raise mscombo.InputError(f"the matrix lacks run {strangers[0]!r} of group {group!r}")
        runs = [position[run] for run in names]
        censored[runs] = absent[runs] & (absent[runs].sum(axis=0) > max_missing)
    if small := [repr(group) for group, names in groups.items() if len(names) <= max_missing]:
        logger.warning(
            f"groups too small to exceed max_missing={max_missing}, whose gaps all count as "
            f"missing at random: {', '.join(small)}"
        )
    return censored


def filter_rows(matrix: FeatureMatrix, groups: Groups, max_missing: int) -> FeatureMatrix:
    """Keep the rows that have a measured value and no censored cell."""
    censored = censored_cells(matrix, groups, max_missing)
    kept = measured_cells(matrix).any(axis=0) & ~censored.any(axis=0)
    if len(matrix) and not kept.any():
        raise mscombo.UnsuitableDataError(
            f"filtering leaves no row: each is empty, or lacks more than max_missing={max_missing} "
            "values in some group; raise max_missing, or impute instead"
        )
    return matrix.select_rows(kept)
