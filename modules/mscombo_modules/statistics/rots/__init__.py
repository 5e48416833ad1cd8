"""The `rots` statistic, a reimplementation of Elo 2008. docs/statistics.md gives an overview.

The original's grid of 82 denominators is searched on pairs of bootstrap samples and of
permutations, with top lists shorter than a quarter of the rows by default. The result depends on
the seed, but not on the order of rows or runs. If a1 is 0, a row that differs without any variance
has an infinite statistic.

Unlike R's ROTS, this notes untestable rows instead of stopping, never gives a p-value of 0, has its
own FDR, gives tied rows the same FDR, and breaks ties in a top list in a fixed order.
"""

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
