"""SuperHirn's consensus profile of a protein (Mueller 2007, 2.10.3).

As in the paper, a missing value counts as 0 in the outlier score.
"""

import numpy as np

from mscombo import Bools, Floats
from mscombo_modules.steps.rollup.dixon import highest_is_outlier

_MOST_ROUNDS = 10
_SETTLED = 1e-3


def consensus_profile(peptides: Floats, alpha: float) -> tuple[Floats, Bools]:
    """Discard the peptide farthest from the consensus for as long as Dixon's test rejects it.

    The profile is returned in units of intensity: its sum is that of the peptides that are left.
    """
    profiles = peptides / np.nansum(peptides, axis=1, keepdims=True)
    used = np.ones(len(peptides), dtype=np.bool_)
    while True:
        consensus = _median_profile(profiles[used])
        # Formula 5, with missing values as 0.
        scores = np.abs(np.nan_to_num(profiles[used]) - np.nan_to_num(consensus)).mean(axis=1)
        if not highest_is_outlier(scores, alpha):
            return consensus * np.nansum(peptides[used]), used
        used[np.flatnonzero(used)[np.argmax(scores)]] = False


def _median_profile(profiles: Floats) -> Floats:
    """The median of the profiles in each run, scaled to a sum of 1.

    The paper takes a missing value as 0, which inflates the rest of that peptide's profile and
    so the protein's ratios. Here such a profile is scaled to the consensus' sum over its own runs.
    """
    found = ~np.isnan(profiles)
    count, run = found.sum(axis=0), np.arange(profiles.shape[1])
    share = np.ones(len(profiles))
    for _ in range(_MOST_ROUNDS):
        ordered = np.sort(profiles * share[:, None], axis=0)  # Many times faster than nanmedian.
        middle: Floats = ordered[(count - 1) // 2, run] + ordered[count // 2, run]
        middle /= np.nansum(middle)
        previous, share = share, found @ np.nan_to_num(middle)
        if np.abs(share - previous).max() < _SETTLED:
            break
    return middle
