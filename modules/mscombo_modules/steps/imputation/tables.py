"""What the models share. Their tables are rows × runs on the log2 scale, with NaN in the gaps."""

from collections.abc import Iterator

import numpy as np

from mscombo import Bools, Floats, Ints

SINGULAR = float(np.sqrt(np.finfo(np.float64).eps))
"""A singular value below this share of the largest counts as 0."""
_BATCH_CELLS = 1 << 20


def batches(rows: Ints, cells_per_row: int, cells: int = _BATCH_CELLS) -> list[Ints]:
    """The rows in parts whose working arrays stay at a few megabytes."""
    size = max(1, cells // cells_per_row)
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def by_gap_count(missing: Bools, cells_per_row: int) -> Iterator[tuple[Ints, Ints]]:
    """Batches of rows with equally many gaps, and for each row the runs that it lacks."""
    counts = missing.sum(axis=1)
    for count in np.unique(counts[counts > 0]):
        for rows in batches(np.flatnonzero(counts == count), cells_per_row):
            yield rows, np.nonzero(missing[rows])[1].reshape(len(rows), count)


def seen_runs(missing: Bools) -> Ints:
    """For rows with equally many gaps, the runs in which each has a value."""
    return np.nonzero(~missing)[1].reshape(len(missing), -1)


def predict(
    known: Floats, at_known: Floats, at_gaps: Floats, centre: Floats, span: float
) -> Floats:
    """Regress each row's known values on its predictors, and give the fit's values at its gaps.

    The predictors are rows × runs × predictors. Of equally good fits, that of least norm is taken.
    A nearly singular fit can land anywhere, so its weakest directions are left out until every
    prediction lies within `span` of the row's `centre`; with none left, the centre is the result.
    """
    left, strength, right = np.linalg.svd(at_known, full_matrices=False)
    strength = np.where(strength > SINGULAR * strength[:, :1], strength, np.inf)
    weights = known[:, None] @ left / strength[:, None]
    by_rank = np.cumsum(at_gaps @ right.transpose(0, 2, 1) * weights, axis=2)
    by_rank = np.insert(by_rank, 0, centre, axis=2)
    plausible = (np.abs(by_rank - centre[..., None]) <= span).all(axis=1)
    highest = plausible.shape[1] - 1 - plausible[:, ::-1].argmax(axis=1)
    predicted: Floats = by_rank[np.arange(len(known)), :, highest]
    return predicted


def span_of(table: Floats) -> float:
    return float(np.nanmax(table) - np.nanmin(table))


def smallest(distance: Floats, count: int) -> Ints:
    """For each line, the positions of its `count` smallest values, in no order."""
    return np.argpartition(distance, count - 1, axis=1)[:, :count]


def mean_square_distances(targets: Floats, candidates: Floats) -> Floats:
    """Targets × candidates, over the runs that both have; infinite where they share none."""
    centre = np.nanmean(candidates)  # Keeps the differences of the sums below precise.
    has, other_has = (np.isfinite(each).astype(np.float64) for each in (targets, candidates))
    own, other = (np.nan_to_num(each - centre) for each in (targets, candidates))
    squares = own**2 @ other_has.T + has @ (other**2).T - 2 * own @ other.T
    shared = has @ other_has.T
    return np.where(shared > 0, np.maximum(squares, 0) / np.maximum(shared, 1), np.inf)
