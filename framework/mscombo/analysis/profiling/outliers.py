"""Peptides whose profile does not belong to their protein's (section 2.10.3)."""

import numpy as np

from mscombo.analysis.profiling.profiles import consensus, profile_score
from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.estimate.outliers import dixon_ratios

_FEWEST = 3
# One-sided at α = 0.05, for 3 to 25 values. The last also serves beyond, which is cautious.
_CRITICAL = np.concatenate(
    [
        [0.941, 0.765, 0.642, 0.560, 0.507],  # r10
        [0.554, 0.512, 0.477],  # r11
        [0.576, 0.546, 0.521],  # r21
        [0.546, 0.525, 0.507, 0.490, 0.475, 0.462, 0.450, 0.440, 0.430, 0.421, 0.413, 0.406],  # r22
    ]
)


def discordant(profiles: Floats, protein: Ints) -> Bools:
    """Discard each protein's worst peptide and renew its consensus, while Dixon's test rejects."""
    discarded = np.zeros(len(profiles), np.bool_)
    tested = np.arange(len(profiles))
    while len(tested):
        _, owner, counts = np.unique(protein[tested], return_inverse=True, return_counts=True)
        scores = profile_score(profiles[tested], consensus(profiles[tested], owner)[owner])
        order = np.lexsort((scores, owner))
        rejected = dixon_rejects_largest(scores[order], counts)
        discarded[tested[order[counts.cumsum()[rejected] - 1]]] = True
        tested = tested[rejected[owner] & ~discarded[tested]]
    return discarded


def dixon_rejects_largest(values: Floats, counts: Ints) -> Bools:
    """For samples of these sizes, each ascending and laid end to end: is its largest an outlier?"""
    critical = _CRITICAL[np.clip(counts - _FEWEST, 0, len(_CRITICAL) - 1)]
    return dixon_ratios(values, counts) > critical
