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


class _Default(str):
    """A default that can be told from the same text given on purpose."""


_ROTS = _Default("rots")


def differential_expression(
    matrix: FeatureMatrix,
    study: Study,
    folder: str | os.PathLike[str] | None = None,
    *,
    statistic: str | None = _ROTS,
    steps: str | Sequence[str] = (),
    groups: Sequence[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    adjust: str | Sequence[str] = (),
) -> pd.DataFrame:
    """Apply the steps, then test every row between each pair of groups, or of `groups`.

    Blanks and QC runs take part in the steps only. Technical replicates are averaged on the log2
    scale after the steps.

    Args:
        matrix: The intensities, on either scale.
        study: The design, which gives each run its group.
        folder: Where to write the table and a page with a volcano plot for each pair.
        statistic: The name of a statistic. If it is left out or None, it is `rots`, or
            `moderated-t` with `adjust`.
        steps: The steps to apply first, written `a+b` or as a list.
        groups: The groups to compare, by default all.
        settings: Parameters of the steps and the statistic, by `MODULE.KEY`.
        adjust: Columns of the design to adjust for in a linear model, written `a,b` or as a list.
            `a:factor` and `a:numeric` say how to read a column.

    Returns:
        A line for each pair and row, the clearest differences of a pair first. Changes are second
        less first. `attrs["method"]` lists what was averaged, left out and adjusted for.

    Raises:
        InputError: A name is unknown, the statistic cannot adjust, or a column to adjust for has
            an empty cell or is confounded with the groups.

    Examples:
        >>> study = mscombo.read_study("design.tsv", "spikes.tsv")
        >>> matrix = mscombo.read_matrix("matrix.parquet")
        >>> table = mscombo.differential_expression(matrix, study, statistic="moderated-t")
        >>> clearest = table.iloc[0]
        >>> print(clearest["fdr"] < 0.05, clearest["log2_fold_change"] > 0)
        True True
    """
    named = None if statistic is _ROTS else statistic
    found = compare_groups(matrix, study, named, steps, groups, settings, adjust)
    if folder is not None:
        with filling(Path(folder), last=TABLE) as staging:
            write_table(found.table, staging / TABLE)
            write_expression_page(found, study, staging)
    found.table.attrs["method"] = found.method
    return found.table
