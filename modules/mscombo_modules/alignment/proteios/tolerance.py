"""Parameter estimation: the time tolerance that maximises precision plus recall (figure 3)."""

from typing import NamedTuple

import numpy as np

from mscombo import Floats
from mscombo_modules.kernels.window_search import Points, candidate_pairs


class Trials(NamedTuple):
    """The table of figure 3: a line per time tolerance, in rising order."""

    tolerance: Floats
    precision: Floats
    recall: Floats

    @property
    def best(self) -> float:
        """The tolerance with the highest sum; among equals, that with the highest recall."""
        total = (self.precision + self.recall).round(12)
        return float(self.tolerance[total == total.max()][-1])


def try_tolerances(landmarks: Points, targets: Points, mz_window: float | Floats) -> Trials:
    """Match landmarks, at their corrected times, to all features of the other run.

    Matches go by m/z and charge alone. A landmark's nearest in time is a true positive once the
    tolerance reaches it and a false negative before; every further match is a false positive.
    These are the occurrence-based metrics, and the nearest matches are the tolerances to try.
    """
    landmark, target = candidate_pairs(landmarks, targets, mz_window, np.inf)
    difference = np.abs(targets.rt[target] - landmarks.rt[landmark])
    order = np.argsort(difference, kind="stable")
    landmark, difference = landmark[order], difference[order]
    smallest = np.sort(difference[np.unique(landmark, return_index=True)[1]])
    true_positives = np.searchsorted(smallest, smallest, side="right")
    matches = np.searchsorted(difference, smallest, side="right")
    return Trials(smallest, true_positives / matches, true_positives / len(landmarks.mz))
