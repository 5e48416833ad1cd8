"""The `moderated-t` statistic."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import mscombo

if TYPE_CHECKING:
    import pandas as pd


def _linear_model(
    matrix: mscombo.FeatureMatrix,
    design: pd.DataFrame,
    contrasts: Sequence[mscombo.Floats],
    parameters: mscombo.Parameters,
) -> list[pd.DataFrame]:
    from mscombo_modules.statistics._empirical_bayes import moderated_contrasts

    return list(moderated_contrasts(matrix.log_intensity, design.to_numpy(), contrasts))


@mscombo.statistic(
    "moderated-t",
    origin="Reimplementation of limma's moderated t-test.",
    citation="Smyth 2004, Stat. Appl. Genet. Mol. Biol. 3:3",
    linear_model=_linear_model,
)
def moderated_t(
    matrix: mscombo.FeatureMatrix,
    first: Sequence[str],
    second: Sequence[str],
    parameters: mscombo.Parameters,
) -> pd.DataFrame:
    """The t-test with each row's variance shrunk towards that of all rows, as in limma."""
    from mscombo_modules.statistics._empirical_bayes import moderated_test
    from mscombo_modules.statistics._groups import Group

    return moderated_test(Group.of(matrix, first), Group.of(matrix, second))
