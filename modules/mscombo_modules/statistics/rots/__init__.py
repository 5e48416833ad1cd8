"""The `rots` statistic. docs/statistics.md describes the method."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

import pydantic

import mscombo
from mscombo import parameter

if TYPE_CHECKING:
    import pandas as pd


class RotsParameters(mscombo.Parameters):
    resamplings: int = parameter(
        1000, "Pairs of bootstrap samples, and pairs of permutations.", ge=2, le=100_000
    )
    max_top: int | None = parameter(
        None, "Top lists are shorter than this; by default a quarter of the tested rows.", ge=6
    )
    a1: float | None = parameter(None, "Constant term of the denominator; give it with a2.", ge=0)
    a2: float | None = parameter(None, "Weight of the standard error; give it with a1.", ge=0)
    seed: int = parameter(0, "Seed of the resampling.", ge=0)

    @pydantic.model_validator(mode="after")
    def _denominator_is_whole(self) -> Self:
        if (self.a1 is None) != (self.a2 is None) or self.a1 == self.a2 == 0:
            raise ValueError("give both a1 and a2, not both 0, or neither")
        return self


@mscombo.statistic(
    "rots",
    parameters=RotsParameters,
    origin="Reimplementation of ROTS, with a stricter FDR; the original's is in `fdr_rots`.",
    citation="Elo et al. 2008, IEEE/ACM Trans. Comput. Biol. Bioinform. 5:423",
    version="2",
)
def rots(
    matrix: mscombo.FeatureMatrix,
    first: Sequence[str],
    second: Sequence[str],
    parameters: RotsParameters,
) -> pd.DataFrame:
    """The t-like statistic whose top lists are most reproducible under bootstrapping."""
    from mscombo_modules.statistics.rots.inference import rots_test

    return rots_test(matrix, first, second, parameters)
