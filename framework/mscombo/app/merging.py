"""Merging the matrices that different workflows made of the same runs."""

import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from mscombo.analysis.operations.merging import unite
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_runs
from mscombo.core.model.study import Study
from mscombo.files.atomic import write_text


@dataclasses.dataclass(frozen=True, eq=False)
class Merged:
    """The rows of several matrices, as `merge` has matched them.

    Attributes:
        union: Every row once, with the values of the first matrix that has it. The column
            `found_by` names all that do.
        found: A line for each row of the union and a column for each matrix, which says whether the
            matrix has the row.
    """

    union: FeatureMatrix
    found: pd.DataFrame

    @property
    def intersection(self) -> FeatureMatrix:
        """The rows that every matrix has."""
        return self.union.select_rows(self.found.all(axis="columns").to_numpy())

    @property
    def overlap(self) -> pd.Series:
        """How many rows are in exactly each combination of matrices, the commonest first."""
        return self.found.value_counts()

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """Draw the overlap of the matrices as an UpSet plot.

        Args:
            path: The SVG file to write.

        Raises:
            InputError: The file cannot be written.
        """
        from mscombo.report.overlap import overlap_figure  # Matplotlib is slow to import.

        write_text(Path(path), overlap_figure(self.found, "overlap", "Rows").svg)


def merge(
    matrices: Mapping[str, FeatureMatrix],
    *,
    study: Study | None = None,
    mz_tolerance: float | None = None,
    rt_tolerance: float | None = None,
) -> Merged:
    """Find the rows that several matrices of the same runs share.

    A shared row keeps the values of one matrix, since programs' intensities are not on one scale.

    Args:
        matrices: The matrices by name, the most trusted one first.
        study: The design. With it, each matrix may name the runs in its own way.
        mz_tolerance: The m/z tolerance on each side, in Da. By default it is measured.
        rt_tolerance: The retention-time tolerance on each side, in seconds. By default it is
            measured.

    Returns:
        The union and intersection of the matrices, and their overlap.

    Raises:
        InputError: The matrices cannot be matched, as when their runs differ, or a tolerance is not
            above 0.
    """
    if not all(value is None or value > 0 for value in (mz_tolerance, rt_tolerance)):
        raise InputError("tolerances must be above 0")
    if study:
        matrices = {name: with_design_runs(matrix, study) for name, matrix in matrices.items()}
    return Merged(*unite(matrices, mz_tolerance, rt_tolerance))
