"""How far a ranking depends on which ions were spiked, and on the constants of the score."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict

from mscombo.analysis.scoring.spike_score import Score, net_credit
from mscombo.core.arrays import Floats

RESAMPLES = 2000
_TAIL = 0.025
_P_VALUES = (1.0, 2.0, 5.0, 10.0, 20.0, 50.0)
_X_VALUES = (0.5, 1.0, 2.0)
_NEGLIGIBLE = 0.1  # Of one spike's credit. The decoy alone parts equal rankings by a little.
_DECIMALS = 9  # Equal credits in another order must tie.


class Confidence(BaseModel):
    """What a paired bootstrap over the spiked ions says of one workflow."""

    model_config = ConfigDict(frozen=True)

    lower: float
    upper: float
    """The ends of the 95% interval of the ion score."""
    p_best: float
    """The share of resamples that it wins. Those that tie for first place share it."""
    level_with_best: bool
    """Whether the 95% interval of its distance to the winner reaches down to 0.1."""


def ion_credits(score: Score, p: float | None = None, x: float | None = None) -> Floats:
    """What each listed ion adds to the ion score, at the score's own p and x or at others."""
    credits = np.zeros(score.ions_listed)
    for pair in score.comparisons:
        above = np.array(pair.above_ions, np.float64)  # None becomes NaN.
        credits += np.nan_to_num(net_credit(above, pair.other_rows, p or score.p, x or score.x))
    return credits


def bootstrap(scores: Sequence[Score]) -> list[Confidence]:
    """Draw the ions again with replacement, the same ones for every workflow."""
    if not scores:
        return []
    credits = np.array([ion_credits(score) for score in scores])
    ions = credits.shape[1]
    drawn = np.random.default_rng(0).multinomial(ions, np.full(ions, 1 / ions), RESAMPLES)
    totals = np.round(credits @ drawn.T, _DECIMALS)
    first = totals == totals.max(axis=0)
    p_best = (first / first.sum(axis=0)).mean(axis=1)
    low, high = np.quantile(totals, [_TAIL, 1 - _TAIL], axis=1)
    winner = np.argmax([score.ion_score for score in scores])
    level = (totals >= totals[winner] - _NEGLIGIBLE).mean(axis=1) >= _TAIL
    return [
        Confidence(lower=low[i], upper=high[i], p_best=p_best[i], level_with_best=bool(level[i]))
        for i in range(len(scores))
    ]


def sensitivity(names: Sequence[str], scores: Sequence[Score]) -> pd.DataFrame:
    """The `ion_score` and `rank` of each `workflow` over a range of `p` and `x`."""
    table = pd.DataFrame(
        [
            (p, x, name, round(float(ion_credits(score, p, x).sum()), _DECIMALS))
            for p in _P_VALUES
            for x in _X_VALUES
            for name, score in zip(names, scores, strict=True)
        ],
        columns=["p", "x", "workflow", "ion_score"],
    )
    ranks = table.groupby(["p", "x"])["ion_score"].rank(method="min", ascending=False)
    return table.assign(rank=ranks.astype("int64"))
