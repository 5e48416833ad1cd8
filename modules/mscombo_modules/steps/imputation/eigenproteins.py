"""SVD imputation (Troyanskaya 2001)."""

import numpy as np

from mscombo import Floats
from mscombo_modules.steps.imputation import SvdParameters
from mscombo_modules.steps.imputation.tables import (
    SINGULAR,
    by_gap_count,
    predict,
    seen_runs,
    span_of,
)

_SHARE_OF_COMPONENTS = 0.2
_FEWEST_ROUNDS = 6  # As in pcaMethods: a few gaps change the whole matrix little, even at first.


def estimate(table: Floats, parameters: SvdParameters) -> Floats:
    """Centre each row; then find the eigenproteins and regress the rows on them, in turn."""
    missing = np.isnan(table)
    means = np.nanmean(table, axis=1, keepdims=True)
    centred = np.nan_to_num(table - means)
    components = parameters.components or max(1, round(_SHARE_OF_COMPONENTS * min(table.shape)))
    span = span_of(table)
    parts = list(by_gap_count(missing, table.shape[1] * min(components, table.shape[1])))
    for iteration in range(1, parameters.max_iterations + 1):
        _, strengths, patterns = np.linalg.svd(centred, full_matrices=False)
        eigenproteins = patterns[strengths >= SINGULAR * strengths[0]][:components].T
        previous = centred.copy()
        for rows, gaps in parts:
            seen = seen_runs(missing[rows])
            known, centre = centred[rows[:, None], seen], np.zeros((len(rows), 1))
            centred[rows[:, None], gaps] = predict(
                known, eigenproteins[seen], eigenproteins[gaps], centre, span
            )
        change = np.linalg.norm(centred - previous)
        if iteration >= _FEWEST_ROUNDS and change <= parameters.tolerance * np.linalg.norm(
            previous
        ):
            break
    return np.where(missing, centred + means, table)
