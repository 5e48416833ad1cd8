"""What a run's type means for quality control: QC runs are replicates, and blanks are no data."""

import numpy as np
import pandas as pd

from mscombo.analysis.quality.fractions import observed
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Study


def described_runs(matrix: FeatureMatrix, study: Study) -> pd.DataFrame:
    """The `run`, `group`, `type`, `batch` and `order` of each run of the matrix.

    The QC runs are injections of one pool, so they form one group, which holds no sample.
    """
    lines = [(each.run, each.group, each.type, each.batch, each.order) for each in study.injections]
    table = pd.DataFrame(lines, columns=["run", "group", "type", "batch", "order"])
    table = table.astype({"batch": "str", "order": float})
    pool = table["type"] == "qc"
    names = set(table.loc[pool, "group"])
    name = names.pop() if len(names) == 1 else "QC"
    while name in set(table.loc[table["type"] == "sample", "group"]):
        name += " (QC runs)"
    table.loc[pool, "group"] = name
    return table.set_index("run").loc[list(matrix.runs)].reset_index()


def without_blanks(matrix: FeatureMatrix, study: Study) -> FeatureMatrix:
    """The matrix without its blanks and the rows that only they have, unless it has only blanks."""
    blanks = {each.run for each in study.injections if each.type == "blank"}
    blank = np.array([run in blanks for run in matrix.runs])
    if blank.all() or not blank.any():
        return matrix
    present = ~np.isnan(observed(matrix))
    if not present[~blank].any():
        raise InputError(f"{study.source}: only the runs that it calls blanks have values")
    kept = present[~blank].any(axis=0) | ~present[blank].any(axis=0)
    return matrix.select_runs([run for run in matrix.runs if run not in blanks]).select_rows(kept)
