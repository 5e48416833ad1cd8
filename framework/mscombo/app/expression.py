"""Testing for differences, and writing the folder."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from mscombo.analysis.evaluation.expression import TABLE, compare_groups
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Study
from mscombo.files.folder import filling
from mscombo.files.tables.writing import write_table
from mscombo.report.expression_page import write_expression_page


def differential_expression(
    matrix: FeatureMatrix,
    study: Study,
    folder: str | os.PathLike[str] | None = None,
    *,
    statistic: str = "rots",
    steps: str | Sequence[str] = (),
    groups: Sequence[str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Apply the steps, then test every row between each pair of groups, or of `groups`.

    The table has a line for each pair and row, the clearest differences of a pair first. Changes
    are second less first. `settings` holds values by `MODULE.KEY`. A folder gets the table, and a
    page with a volcano plot for each pair.
    """
    table, tested = compare_groups(matrix, study, statistic, steps, groups, settings)
    if folder is not None:
        with filling(Path(folder), last=TABLE) as staging:
            write_table(table, staging / TABLE)
            write_expression_page(table, tested, study, staging)
    return table
