"""ROTS from end to end: the statistic, and its p-values and FDR from permutations."""

import logging
from collections.abc import Sequence

import numpy as np
import pandas as pd

import mscombo
from mscombo_modules.statistics._groups import Group, require_replicates, results, scarcity_notes
from mscombo_modules.statistics.rots import RotsParameters
from mscombo_modules.statistics.rots.reproducibility import optimise
from mscombo_modules.statistics.rots.resampling import (
    bootstrap_samples,
    magnitudes,
    permutations,
    terms,
)
from mscombo_modules.statistics.rots.significance import significance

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
        return results(notes, change, change, change, change).assign(fdr_rots=np.nan)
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
    p_value, fdr, as_in_r = significance(observed, values, n_first, permuted, a1, a2)
    table = results(notes, change, np.copysign(observed[back], change), p_value[back], fdr[back])
    table["fdr_rots"] = pd.Series(as_in_r[back], index=table.index[tested])
    table.attrs.update(a1=a1, a2=a2)
    return table


def _ordinary_t() -> tuple[float, float]:
    logger.warning("rots: too few different rows to optimise on, so the ordinary t is used")
    return 0.0, 1.0
