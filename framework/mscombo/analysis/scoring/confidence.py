"""How far a ranking depends on the runs, on the spiked ions and on the constants of the score.

Leaving out each run in turn gives a jackknife covariance of all workflows' scores. The jackknife
overstates the scatter of a t from few runs, so its standard deviation is multiplied by (n - 2) / (n
- 1) for a group of n. That factor was chosen on simulated replicate sets. Each resample draws the
spiked ions again with replacement, and adds a normal deviate with that covariance.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict

from mscombo.analysis.scoring.results import Score, pair_chance, pair_credits
from mscombo.core.arrays import Bools, Floats

RESAMPLES = 2000
_TAIL = 0.025
_P_VALUES = (1.0, 2.0, 5.0, 10.0, 20.0, 50.0)
_X_VALUES = (0.5, 1.0, 2.0)
_NEGLIGIBLE = 0.1  # Of one spike's credit. The decoy alone parts equal rankings by a little.
_NEGLIGIBLE_SHARE = 0.005  # Of the highest score, for the same reason.
_DECIMALS = 9  # Equal credits in another order must tie.
_DOUBT = 0.1
"""A workflow that draws level with the leader in this share of resamples is on the shortlist."""
_SURPRISE = 4.0
"""Tuned on random spike lists. The bound is loose enough to allow for the best of a whole grid."""
_DEPENDENCE = 2.0
"""Charge states, and the pairs that share a group, are lucky together: this times the variance."""

LeftOut = Sequence[Sequence[float]]
"""For each group, a figure without each of its runs in turn."""


class Confidence(BaseModel):
    """How sure a workflow's result is, as found by resampling the runs and the spiked ions.

    Attributes:
        lower: The lower end of the 95% interval of the spike-in score or, without spikes, of the
            number of reliable peaks.
        upper: The upper end of that interval.
        p_best: The share of the resamples that it wins. Workflows that tie for first place share
            the win.
        level_with_best: Whether its matrix is sound and it draws level with the leader in at least
            a tenth of the resamples.
    """

    model_config = ConfigDict(frozen=True)

    lower: float
    upper: float
    p_best: float
    level_with_best: bool


def ion_credits(score: Score, p: float | None = None, x: float | None = None) -> Floats:
    """What each listed ion adds to the spike-in score, at its own p and x or at others."""
    credits = np.zeros(score.ions_listed)
    for pair in score.comparisons:
        credits += pair_credits(pair, p or score.p, x or score.x)
    return credits


def bootstrap(scores: Sequence[Score], sound: Bools | None = None) -> list[Confidence]:
    """Draw the ions again with replacement and add the runs' scatter, alike for every workflow.

    Only the `sound` workflows can win.
    """
    if not scores:
        return []
    credits = np.array([ion_credits(score) for score in scores])
    ions = credits.shape[1]
    drawn = np.random.default_rng(0).multinomial(ions, np.full(ions, 1 / ions), RESAMPLES)
    totals = credits @ drawn.T + run_scatter([score.left_out for score in scores])
    observed = np.array([score.ion_score for score in scores])
    return confidences(
        totals, observed, sound, max(_NEGLIGIBLE, _NEGLIGIBLE_SHARE * observed.max())
    )


def run_scatter(left_out: Sequence[LeftOut]) -> Floats:
    """Workflows × resamples: normal deviates with the covariance of a stratified jackknife."""
    scatter, random = np.zeros((len(left_out), RESAMPLES)), np.random.default_rng(1)
    # A workflow that combines fractions may have other folds than one that does not.
    shapes = [tuple(map(len, each)) for each in left_out]
    for shape in dict.fromkeys(shapes):
        alike = [index for index, each in enumerate(shapes) if each == shape]
        for group in zip(*(left_out[index] for index in alike), strict=True):
            scatter[alike] += _jackknife_deviates(np.array(group, np.float64), random)
    return scatter


def _jackknife_deviates(figures: Floats, random: np.random.Generator) -> Floats:
    runs = figures.shape[1]
    deviations = figures - figures.mean(axis=1, keepdims=True)
    # A t with one degree of freedom less is far more erratic, so the jackknife overstates the
    # scatter of small groups. Tuned: for three runs, new injections scatter half as much.
    scale = math.sqrt((runs - 1) / runs) * (runs - 2) / (runs - 1)
    deviates: Floats = scale * deviations @ random.standard_normal((runs, RESAMPLES))
    return deviates


def confidences(
    totals: Floats, observed: Floats, sound: Bools | None, negligible: float
) -> list[Confidence]:
    """From workflows × resamples of a figure, and its observed values."""
    totals = np.round(totals, _DECIMALS)
    sound = np.ones(len(totals), np.bool_) if sound is None else sound
    first = sound[:, None] & (totals == totals[sound].max(axis=0))
    p_best = (first / first.sum(axis=0)).mean(axis=1)
    low, high = np.quantile(totals, [_TAIL, 1 - _TAIL], axis=1)
    leader = np.argmax(np.where(sound, observed, -np.inf))
    level = sound & ((totals >= totals[leader] - negligible).mean(axis=1) >= _DOUBT)
    return [
        Confidence(lower=low[i], upper=high[i], p_best=p_best[i], level_with_best=bool(level[i]))
        for i in range(len(totals))
    ]


def beats_chance(score: Score) -> bool:
    """Whether a random ranking would very seldom score as much.

    By Bennett's inequality, a sum of terms of at most 1 with variance v exceeds its mean by t
    with a probability under exp(−v h(t / v)), where h(u) = (1 + u) log(1 + u) − u.
    """
    variance = 1e-9
    for pair in score.comparisons:
        # All ions are ranked against the same other rows, as in the Mann–Whitney test.
        shared = 1 + score.ions_found / (pair.other_rows + 1)
        variance += _DEPENDENCE * shared * pair_chance(pair, score.p, score.x)[:, 1].sum()
    excess = max(score.ion_score, 0) / variance
    surprise = variance * ((1 + excess) * math.log1p(excess) - excess)
    return bool(surprise > _SURPRISE)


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
