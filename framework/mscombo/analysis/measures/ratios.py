"""How far the spikes' measured ratios are from their known ones."""

import numpy as np
import pandas as pd

from mscombo.analysis.scoring.spike_rows import NO_SPIKE
from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.study import Study


def known_ratios(study: Study) -> dict[tuple[str, str], float]:
    """The log2 ratio of each pair of groups whose levels differ, blanks left out."""
    levels = study.levels
    return {
        (a, b): float(np.log2(levels[b] / levels[a]))
        for a, b in study.comparisons
        if levels.get(a) and levels.get(b) and levels[a] != levels[b]
    }


def ratio_error(log_values: Floats, spike: Ints, strength: Floats, study: Study) -> float | None:
    """The mean absolute error in log2, over the pairs of groups and each spike's strongest row.

    `log_values` are runs × rows in the study's order, and `strength` says how clearly a row
    differs between the groups, in either direction.
    """
    rows = np.flatnonzero(spike != NO_SPIKE)
    rows = rows[np.argsort(-strength[rows], kind="stable")]
    rows = rows[np.unique(spike[rows], return_index=True)[1]]
    groups = [each.group for each in study.injections]
    means = pd.DataFrame(log_values[:, rows]).groupby(np.array(groups)).mean()
    errors = [means.loc[b] - means.loc[a] - known for (a, b), known in known_ratios(study).items()]
    found = np.abs(np.array(errors, np.float64))
    return float(np.nanmean(found)) if np.isfinite(found).any() else None
