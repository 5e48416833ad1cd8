"""How alike the runs are (Mueller 2007, formulas 1 to 3), and which stand apart.

The dendrogram is UPGMA on 1 - similarity. With three runs, the shortfall of 10% alone decides
whether one is an outlier. Where pairs × rows exceed 200 million, the correlation is computed on
evenly spaced rows.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mscombo.core.arrays import Bools, Floats
from mscombo.core.estimate.correlation import rank_correlations, run_overlaps
from mscombo.core.estimate.outliers import MAD_TO_SD

_MOST_COMPARISONS = 200_000_000  # Pairs × rows. Beyond it, correlations take a sample of rows.
_FEWEST_SAMPLED_ROWS = 2000
_FEWEST_TO_CORRELATE = 3
_FEWEST_TO_JUDGE = 3
_OUTLIER_DEVIATIONS = 3.5
_OUTLIER_SHORTFALL = 0.1  # Among runs that are all but equal, a deviation alone means nothing.


def similarities(values: Floats, runs: Sequence[str]) -> pd.DataFrame:
    """For each pair of runs: the overlap of their rows, Spearman's correlation, and the product.

    Unlike in the paper, the common features are those that the matrix has put in one row.
    """
    present = (~np.isnan(values)).astype(np.float32)
    a, b = np.triu_indices(len(runs), 1)
    overlap = run_overlaps(values)[a, b]
    affordable = max(_MOST_COMPARISONS // max(len(a), 1), _FEWEST_SAMPLED_ROWS)
    sample = slice(None, None, 1 + values.shape[1] // affordable)
    in_sample = (present[:, sample] @ present[:, sample].T)[a, b]
    correlation = rank_correlations(values[:, sample])[a, b]
    correlation[in_sample < _FEWEST_TO_CORRELATE] = np.nan
    names = np.array(runs, dtype=object)
    return pd.DataFrame(
        {
            "run_a": names[a],
            "run_b": names[b],
            "common_rows": (present @ present.T)[a, b].astype(np.int64),
            "overlap": overlap,
            "correlation": correlation,
            "similarity": overlap * np.nan_to_num(correlation),
        }
    )


def square(pairs: pd.DataFrame, size: int) -> Floats:
    """The result of `similarities` as runs × runs, with NaN on the diagonal."""
    similarity = np.full((size, size), np.nan)
    a, b = np.triu_indices(size, 1)
    similarity[a, b] = similarity[b, a] = pairs["similarity"].to_numpy()
    return similarity


def typical_similarity(similarity: Floats, groups: Sequence[str]) -> Floats:
    """Each run's median similarity to the others, or to its own group if that is higher.

    The upper median, so that one bad run among three does not drag the other two down.
    """
    typical, group = np.full(len(groups), np.nan), np.array(groups)
    for run, line in enumerate(similarity):
        others = np.arange(len(groups)) != run
        for peers in (line[others], line[others & (group == group[run])]):
            if len(peers):
                typical[run] = np.fmax(typical[run], np.sort(peers)[len(peers) // 2])
    return typical


def outliers(typical: Floats, types: Sequence[str]) -> Bools:
    """The runs that stand apart from those of their type, or from all if those are under three.

    Injections of one pool are more alike than samples, so neither is a standard for the other.
    """
    apart, kinds = _far_below(typical), np.array(types)
    for kind in set(types):
        if (own := kinds == kind).sum() >= _FEWEST_TO_JUDGE:
            apart[own] = _far_below(typical[own])
    return apart


def _far_below(typical: Floats) -> Bools:
    """The runs that lie far below the median run, both in robust deviations and in per cent."""
    if len(typical) < _FEWEST_TO_JUDGE:
        return np.zeros(len(typical), dtype=np.bool_)
    centre = float(np.median(typical))
    deviation = MAD_TO_SD * float(np.median(np.abs(typical - centre)))
    return typical < centre - max(_OUTLIER_DEVIATIONS * deviation, _OUTLIER_SHORTFALL * abs(centre))
