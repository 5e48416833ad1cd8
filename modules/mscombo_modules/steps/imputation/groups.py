"""The paper's rule that several gaps in one group are not missing at random.

Runs that the design does not list do not count, and imputed cells count as missing. A group of one
run cannot lack more than one value, so it never censors or filters a row; a warning says so. It is
an error if no row passes the filter.
"""

import dataclasses
import logging
from collections.abc import Mapping, Sequence

import numpy as np

import mscombo
from mscombo import Bools, FeatureMatrix
from mscombo_modules.steps.imputation import FilterParameters
from mscombo_modules.steps.imputation.cells import expected_cells, measured_cells

logger = logging.getLogger("mscombo")

Groups = Mapping[str, Sequence[str]]


def censored_cells(matrix: FeatureMatrix, groups: Groups, max_missing: int) -> Bools:
    """Runs × rows: all cells of each group that lacks more than `max_missing` measured values."""
    position = {run: index for index, run in enumerate(matrix.runs)}
    expected = expected_cells(matrix)
    absent = expected & ~measured_cells(matrix)
    censored = np.zeros_like(absent)
    for group, names in groups.items():
        if strangers := [run for run in names if run not in position]:
            raise mscombo.InputError(f"the matrix lacks run {strangers[0]!r} of group {group!r}")
        runs = [position[run] for run in names]
        censored[runs] = expected[runs] & (absent[runs].sum(axis=0) > max_missing)
    if small := [repr(group) for group, names in groups.items() if len(names) <= max_missing]:
        logger.warning(
            f"groups too small to exceed max_missing={max_missing}, whose gaps all count as "
            f"missing at random: {', '.join(small)}"
        )
    return censored


def filter_rows(
    matrix: FeatureMatrix, groups: Groups, parameters: FilterParameters
) -> tuple[FeatureMatrix, Bools]:
    """The rows that pass, and their censored cells, which only `per_group` lets through.

    A row passes if it has a measured value, and no censored group or, `per_group`, two sound ones.
    """
    censored = censored_cells(matrix, groups, parameters.max_missing)
    sound = measured_cells(matrix) & ~censored
    kept = sound.any(axis=0) & ~censored.any(axis=0)
    if parameters.per_group:
        in_group = np.array([np.isin(matrix.runs, list(names)) for names in groups.values()])
        kept |= (in_group @ sound).sum(axis=0) >= 2
    if len(matrix) and not kept.any():
        raise mscombo.UnsuitableDataError(
            "filtering leaves no row: each is empty, or lacks more than "
            f"max_missing={parameters.max_missing} values in some group; raise it, or impute"
        )
    return matrix.select_rows(np.flatnonzero(kept)), censored[:, kept]


def emptied(matrix: FeatureMatrix, cells: Bools) -> FeatureMatrix:
    """The matrix without the values and members of these cells."""
    if not cells.any():
        return matrix
    return dataclasses.replace(
        matrix,
        intensity=np.where(cells, np.nan, matrix.intensity),
        members=matrix.members[~cells[matrix.member_runs, matrix.member_rows]],
    )
