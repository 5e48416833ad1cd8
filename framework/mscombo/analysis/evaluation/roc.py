"""ROC curves, the standardised partial area under them, and its bootstrap.

An item is a row of a table. It has one score in each comparison, so in a pooled curve it has many.

The pAUC is that of R's pROC, except that a value under 0.5 is reported where pROC gives NA. The
bootstrap reweights whole proteins 1,000 times.
"""

import zlib
from collections.abc import Iterable

import numpy as np
from scipy.special import ndtr

from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.compilation import kernel

FALSE_RATE = 0.1
"""The area is taken over specificities from 1 down to 1 less this."""
RESAMPLES = 1000
CURVE_RATES = np.r_[np.arange(100) / 1000, np.arange(10, 101) / 100]
"""The false positive rates at which curves are kept."""


def partial_auc(score: Floats, item: Ints, spiked: Bools, weights: Floats | None = None) -> Floats:
    """McClish's pAUC, 0.5 for chance and 1 for perfect, for each column of `weights`.

    `item` says whose each score is; `spiked` and `weights` have a line for each item. Higher
    scores rank first, and ties give a diagonal. NaN without a spiked or a background item.
    """
    weights = np.ones((len(spiked), 1)) if weights is None else weights
    if spiked[item].all() or not spiked[item].any():
        return np.full(weights.shape[1], np.nan)
    uses = np.bincount(item, minlength=len(spiked))
    positives, negatives = (uses * spiked) @ weights, (uses * ~spiked) @ weights
    order = np.argsort(-score, kind="stable")
    area = _area(score[order], item[order], spiked, weights, FALSE_RATE * negatives)
    chance = FALSE_RATE**2 / 2
    standardised: Floats = (1 + (area / positives / negatives - chance) / (FALSE_RATE - chance)) / 2
    return standardised


def sensitivities(score: Floats, spiked: Bools) -> Floats:
    """The ROC curve at `CURVE_RATES`."""
    if spiked.all() or not spiked.any():
        return np.full(len(CURVE_RATES), np.nan)
    _, level = np.unique(-score, return_inverse=True)
    true, false = (np.r_[0, np.bincount(level, each).cumsum()] for each in (spiked, ~spiked))
    return np.asarray(np.interp(CURVE_RATES, false / false[-1], true / true[-1]))


def bootstrap_weights(identities: Iterable[str]) -> Floats:
    """Items × resamples: Rubin's Bayesian bootstrap, seeded by each item's identity.

    A protein thus weighs the same in every table that has it, which pairs the resamples of two
    curves as far as they share their proteins.
    """
    streams = (np.random.default_rng(zlib.crc32(name.encode())) for name in identities)
    lines = (stream.standard_exponential(RESAMPLES) for stream in streams)
    return np.fromiter(lines, np.dtype((np.float64, RESAMPLES)))


def difference_p_value(difference: Floats, resampled_differences: Floats) -> Floats:
    """Two-sided, as pROC's bootstrap test: a difference over its bootstrap deviation is normal."""
    with np.errstate(divide="ignore", invalid="ignore"):
        z = np.abs(difference) / resampled_differences.std(axis=-1, ddof=1)
    return np.where(np.abs(difference) < 1e-12, 1.0, 2 * ndtr(-z))


@kernel
def _area(score: Floats, item: Ints, spiked: Bools, weights: Floats, limit: Floats) -> Floats:
    """Trapezoids under true against false weight, up to a false weight of `limit`."""
    n = len(limit)
    area, true, false = np.zeros(n), np.zeros(n), np.zeros(n)
    rise, run = np.zeros(n), np.zeros(n)
    for place in range(len(score)):
        step = rise if spiked[item[place]] else run
        for column in range(n):
            step[column] += weights[item[place], column]
        if place + 1 < len(score) and score[place + 1] == score[place]:
            continue
        unfinished = 0
        for column in range(n):
            width = min(run[column], limit[column] - false[column])
            if width > 0:
                area[column] += width * (true[column] + rise[column] * width / run[column] / 2)
            true[column] += rise[column]
            false[column] += run[column]
            rise[column] = run[column] = 0.0
            unfinished += false[column] < limit[column]
        if not unfinished:
            break
    return area
