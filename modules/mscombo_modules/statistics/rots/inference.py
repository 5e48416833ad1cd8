"""ROTS from end to end: the statistic, and its p-values and FDR from permutations."""

import logging
from collections.abc import Sequence

import numpy as np
import pandas as pd

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.statistics._groups import Group, require_replicates, results, scarcity_notes
from mscombo_modules.statistics.rots import RotsParameters
from mscombo_modules.statistics.rots.reproducibility import optimise
from mscombo_modules.statistics.rots.resampling import (
    blocks,
    bootstrap_samples,
    magnitudes,
    permutations,
    terms,
)

logger = logging.getLogger("mscombo")


def rots_test(
    matrix: mscombo.FeatureMatrix,
    first: Sequence[str],
    second: Sequence[str],
    parameters: RotsParameters,
) -> pd.DataFrame:
    """The table of results, with the `a1` and `a2` that were used in its `attrs`."""
    require_replicates("rots", first, second)
    a, b = Group.of(matrix, first), Group.of(matrix, second)
    notes = scarcity_notes(a, b, least=2)
    tested = (notes == "").to_numpy()
    change = (b.mean - a.mean)[tested]
    if not tested.any():
        return results(notes, change, change, change, change)
    # In an order of their own, so that the order of rows and groups cannot sway the resampling.
    a, b = (a, b) if min(first) < min(second) else (b, a)
    values = np.vstack([a.values, b.values])[:, tested]
    order = np.lexsort(values)
    values, back = np.ascontiguousarray(values.T[order]), np.argsort(order)

    n_first, n_second = len(a.values), len(b.values)
    rng = np.random.default_rng(parameters.seed)
    permuted = permutations(n_first, n_second, 2 * parameters.resamplings, rng)
    if parameters.a1 is None or parameters.a2 is None:
        bootstrapped = bootstrap_samples(n_first, n_second, len(permuted), rng)
        max_top = parameters.max_top or len(values) // 4
        a1, a2 = optimise(values, n_first, bootstrapped, permuted, max_top) or _ordinary_t()
    else:
        a1, a2 = parameters.a1, parameters.a2
    as_measured = np.arange(n_first + n_second)[None]
    observed = magnitudes(*terms(values, as_measured, n_first), a1, a2)[0]
    p_value, fdr = significance(observed, values, n_first, permuted, a1, a2)
    table = results(notes, change, np.copysign(observed[back], change), p_value[back], fdr[back])
    table.attrs.update(a1=a1, a2=a2)
    return table


def _ordinary_t() -> tuple[float, float]:
    logger.warning("rots: too few different rows to optimise on, so the ordinary t is used")
    return 0.0, 1.0


def significance(
    observed: Floats, values: Floats, n_first: int, permuted: Ints, a1: float, a2: float
) -> tuple[Floats, Floats]:
    """Each row's p-value and FDR, from how many permuted statistics reach its own.

    The p-value is their share among all rows of all permutations, but never 0. The FDR is their
    median number in one permutation, over the number of rows that reach it as measured.
    """
    distinct, repeats = np.unique(permuted, axis=0, return_counts=True)
    n_rows = len(observed)
    levels, level_of_row, ties = np.unique(observed, return_inverse=True, return_counts=True)
    reaching = np.empty((len(levels), len(distinct)), np.int32)
    for block in blocks(len(distinct), n_rows):
        null = np.sort(magnitudes(*terms(values, distinct[block], n_first), a1, a2))
        reaching[:, block] = np.transpose([n_rows - np.searchsorted(each, levels) for each in null])
    total, typical = np.empty(len(levels)), np.empty(len(levels))
    for block in blocks(len(levels), len(distinct)):
        total[block] = reaching[block] @ repeats
        typical[block] = _weighted_median(reaching[block], repeats)
    called = np.cumsum(ties[::-1])[::-1]
    fdr = np.minimum.accumulate(np.minimum(typical / called, 1))
    return (np.maximum(total, 1) / (n_rows * len(permuted)))[level_of_row], fdr[level_of_row]


def _weighted_median(counts: "np.typing.NDArray[np.int32]", repeats: Ints) -> Floats:
    """The median of each line, were its entries repeated so often."""
    order = np.argsort(counts)
    passed, half = np.cumsum(repeats[order], axis=1), repeats.sum() / 2
    middle = np.c_[(passed < half).sum(axis=1), (passed <= half).sum(axis=1)]
    median: Floats = np.take_along_axis(counts, np.take_along_axis(order, middle, 1), 1).mean(1)
    return median
