"""The `welch` statistic."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import mscombo

if TYPE_CHECKING:
    import pandas as pd


@mscombo.statistic(
    "welch",
    origin="Reimplementation of Welch's t-test.",
    citation="Welch 1947, Biometrika 34:28",
)
def welch(
    matrix: mscombo.FeatureMatrix,
    first: Sequence[str],
    second: Sequence[str],
    parameters: mscombo.Parameters,
) -> pd.DataFrame:
    """The t-test for unequal variances, with the FDR of Benjamini and Hochberg."""
    from scipy.stats import ttest_ind_from_stats

    from mscombo_modules.statistics._groups import (
        Group,
        require_replicates,
        results,
        scarcity_notes,
    )

    require_replicates("welch", first, second)
    a, b = Group.of(matrix, first), Group.of(matrix, second)
    notes = scarcity_notes(a, b, least=2)
    notes[(notes == "") & (a.squares + b.squares == 0)] = "constant within both groups"
    tested = (notes == "").to_numpy()
    (mean_a, sd_a, n_a), (mean_b, sd_b, n_b) = (
        (each.mean[tested], (each.squares[tested] / (n - 1)) ** 0.5, n)
        for each, n in ((a, a.count[tested]), (b, b.count[tested]))
    )
    t, p_value = ttest_ind_from_stats(mean_b, sd_b, n_b, mean_a, sd_a, n_a, equal_var=False)
    return results(notes, mean_b - mean_a, t, p_value)
