"""How alike the runs are (Mueller 2007, formulas 1 to 3), and which stand apart."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mscombo.arrays import Bools, Floats, Ints
from mscombo.compilation import kernel

_MOST_COMPARISONS = 200_000_000  # Pairs × rows. Beyond it, correlations take a sample of rows.
_FEWEST_SAMPLED_ROWS = 2000
_OUTLIER_DEVIATIONS = 3.5
_OUTLIER_SHORTFALL = 0.1  # Among runs that are all but equal, a deviation alone means nothing.
_MAD_TO_SD = 1.4826


def similarities(values: Floats, runs: Sequence[str]) -> pd.DataFrame:
    """For each pair of runs: the overlap of their rows, Spearman's correlation, and the product.

    Unlike in the paper, the common features are those that the matrix has put in one row.
    """
    present = (~np.isnan(values)).astype(np.float32)
    common = (present @ present.T).astype(np.int64)
    a, b = np.triu_indices(len(runs), 1)
    overlap = 2 * common[a, b] / np.maximum(common[a, a] + common[b, b], 1)
    affordable = max(_MOST_COMPARISONS // max(len(a), 1), _FEWEST_SAMPLED_ROWS)
    sample = np.ascontiguousarray(values[:, :: 1 + values.shape[1] // affordable])
    correlation = _spearman(sample, np.argsort(sample, axis=1), a, b)
    names = np.array(runs, dtype=object)
    return pd.DataFrame(
        {
            "run_a": names[a],
            "run_b": names[b],
            "common_rows": common[a, b],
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


def outliers(typical: Floats) -> Bools:
    """The runs that lie far below the median run, both in robust deviations and in per cent."""
    if len(typical) < 3:
        return np.zeros(len(typical), dtype=np.bool_)
    centre = float(np.median(typical))
    deviation = _MAD_TO_SD * float(np.median(np.abs(typical - centre)))
    return typical < centre - max(_OUTLIER_DEVIATIONS * deviation, _OUTLIER_SHORTFALL * abs(centre))


@kernel
def _spearman(values: Floats, order: Ints, first: Ints, second: Ints) -> Floats:
    """Over the rows that both runs have; NaN with fewer than three, or without any spread."""
    correlation = np.full(len(first), np.nan)
    rank_a, rank_b = np.empty(values.shape[1]), np.empty(values.shape[1])
    common = np.empty(values.shape[1], np.int64)
    for pair in range(len(first)):
        a, b = first[pair], second[pair]
        _rank_common(values[a], order[a], values[b], common, rank_a)
        count = _rank_common(values[b], order[b], values[a], common, rank_b)
        cross = spread_a = spread_b = 0.0
        for row in common[:count]:
            cross += rank_a[row] * rank_b[row]
            spread_a += rank_a[row] * rank_a[row]
            spread_b += rank_b[row] * rank_b[row]
        if count >= 3 and spread_a > 0 and spread_b > 0:
            correlation[pair] = cross / np.sqrt(spread_a * spread_b)
    return correlation


@kernel
def _rank_common(own: Floats, order: Ints, other: Floats, common: Ints, rank: Floats) -> int:
    """List the common rows and give them centred ranks, ties averaged. Returns their number."""
    count = 0
    for row in order:
        if np.isnan(own[row]):
            break
        common[count] = row
        count += not np.isnan(other[row])
    start = 0
    for end in range(1, count + 1):
        if end == count or own[common[end]] != own[common[start]]:
            for tied in range(start, end):
                rank[common[tied]] = (start + end - count) / 2
            start = end
    return count
