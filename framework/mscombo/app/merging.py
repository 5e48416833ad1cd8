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
    """The result of `merge`."""

    union: FeatureMatrix
    """Every row once, from the first matrix that has it. `found_by` names all that do."""
    found: pd.DataFrame
    """For each row of the union, and each matrix by name, whether it has the row."""

    @property
    def intersection(self) -> FeatureMatrix:
        """The rows that every matrix has."""
        return self.union.select_rows(self.found.all(axis="columns").to_numpy())

    @property
    def overlap(self) -> pd.Series:
        """How many rows are in exactly each combination of matrices, the commonest first."""
        return self.found.value_counts()

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """Draw the overlap as an UpSet plot, in SVG."""
        from mscombo.report.overlap import overlap_figure  # Matplotlib is slow to import.

        write_text(Path(path), overlap_figure(self.found, "overlap", "Rows").svg)


def merge(
    matrices: Mapping[str, FeatureMatrix],
    *,
    study: Study | None = None,
    mz_tolerance: float | None = None,
    rt_tolerance: float | None = None,
) -> Merged:
    """Find the rows that named matrices share. Put the most trusted one first.

    A shared row keeps the values of one matrix, since programs' intensities are not on one
    scale. The tolerances, in Da and seconds, are measured unless given. With a study, the
    matrices may name its runs in their own ways.
    """
    if not all(value is None or value > 0 for value in (mz_tolerance, rt_tolerance)):
        raise InputError("tolerances must be above 0")
    if study:
        matrices = {name: with_design_runs(matrix, study) for name, matrix in matrices.items()}
    return Merged(*unite(matrices, mz_tolerance, rt_tolerance))
