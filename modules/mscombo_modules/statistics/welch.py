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
    from scipy.special import stdtr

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
    n_a, n_b = a.count[tested], b.count[tested]
    error_a, error_b = a.squares[tested] / (n_a - 1) / n_a, b.squares[tested] / (n_b - 1) / n_b
    change = (b.mean - a.mean)[tested]
    t = change / (error_a + error_b) ** 0.5
    freedom = (error_a + error_b) ** 2 / (error_a**2 / (n_a - 1) + error_b**2 / (n_b - 1))
    return results(notes, change, t, 2 * stdtr(freedom, -abs(t)))
