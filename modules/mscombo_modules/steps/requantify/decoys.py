"""Decoy extractions where no ion is expected, the score of a cell, and the resulting q-values.

    score = asinh(evidence / _SLIGHT_EVIDENCE) + log(1 + support) - height_penalty - time_penalty

`evidence` is the cell's own, as in evidence.py, and `support` is the sum of that of the cells in
which its row was detected. Targets and decoys are scored alike, so the tuned constants decide the
power of the test and not its validity.
"""

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.steps.requantify.calibration import row_medians
from mscombo_modules.steps.requantify.fitting import Fits
from mscombo_modules.steps.requantify.integration import SEARCH
from mscombo_modules.steps.requantify.profiles import Templates

_NOMINAL_MASS = 1.0005
"""Physical: Da per nucleon of organic ions. Such steps stay at the m/z where ions crowd."""
_STEPS = (10, 11, 23, 25)
"""Physical: nominal shifts beyond the isotopes that are no common adduct or loss."""
_SLIGHT_EVIDENCE = 0.1
"""Tuned: above this, the evidence counts by its logarithm."""
_USUAL_FOLD = 2.0
"""Tuned: a height within this factor of the row's median is not penalised."""
_WEAKER = 0.5
"""Tuned: the penalty of a height that is too low, relative to one that is too high."""
_TIME_WEIGHT, _TIME_SCALE = 2, 2
"""Tuned: the time penalty is that of Student's t with 3 degrees of freedom and a scale of 0.82."""
_NO_HEIGHT = 1e-9  # Keeps the logarithm finite.


def decoys_of(cells: Templates, spread: Floats, run: mscombo.Run) -> Templates:
    """A decoy for each cell, shifted alternately in m/z and in retention time.

    A shift in m/z meets what elutes at that time, one in time meets the background at that m/z.
    Both lead towards the middle of the run, so that the decoy lies where the instrument looked.
    """
    turn = np.arange(len(spread))
    in_time = turn % 2 == 1
    mz_shift = _NOMINAL_MASS * np.take(_STEPS, turn // 2, mode="wrap")
    mz_shift *= np.where(cells.mz[:, 0] > run.traits.typical_mz, -1, 1)
    # Far enough that the scans searched for the decoy are none of the target's.
    rt_shift = 2 * (SEARCH * spread + cells.before + cells.after)
    rt_shift *= np.where(cells.rt > (run.rt[0] + run.rt[-1]) / 2, -1, 1)
    return cells._replace(
        mz=cells.mz + np.where(in_time, 0, mz_shift)[:, None],
        rt=cells.rt + np.where(in_time, rt_shift, 0),
    )


def cell_scores(fits: Fits, row: Ints, detected: Fits, detected_row: Ints, n_rows: int) -> Floats:
    """The evidence in each sought cell, and what its row's detected cells lead one to expect.

    An ion that is clear in many runs is likelier to be in the others, near the expected time
    and height. A cell whose signal supports the ion no more than chance scores -inf.
    """
    support = np.bincount(detected_row, np.maximum(detected.evidence, 0), n_rows)[row]
    usual = row_medians(detected_row, detected.height, n_rows)[row]
    evidence = np.arcsinh(fits.evidence / _SLIGHT_EVIDENCE) + np.log1p(support)
    score = evidence - _height_penalty(fits.height, usual) - _time_penalty(fits.deviation)
    return np.where(fits.evidence > 0, score, -np.inf)


def _height_penalty(height: Floats, usual: Floats) -> Floats:
    """An ion that was missed may well be weaker than where it was seen, but seldom stronger."""
    fold = np.log((height + _NO_HEIGHT) / (usual + _NO_HEIGHT))
    beyond = np.maximum(np.abs(fold) - np.log(_USUAL_FOLD), 0)
    penalty: Floats = beyond * np.where(fold > 0, 1, _WEAKER)
    return penalty


def _time_penalty(deviation: Floats) -> Floats:
    """The penalty for an apex's distance from its expected time, in standard deviations."""
    return _TIME_WEIGHT * np.log1p(deviation**2 / _TIME_SCALE)


def break_even(target: Floats, decoy: Floats) -> float:
    """The score below which a winning target is more likely false than true.

    Where most targets are true, a false discovery rate alone would leave room for mere noise.
    Each winning decoy stands for one false target, so targets less twice the decoys peak here.
    """
    winner = np.maximum(target, decoy)
    order = np.argsort(-winner, kind="stable")[: np.isfinite(winner).sum()]
    gain = np.where(target > decoy, 1, -2)[order].cumsum()
    return float(winner[order[gain.argmax()]]) if len(order) else np.inf


def q_values(target: Floats, decoy: Floats) -> Floats:
    """By competition of each target with its decoy (Elias and Gygi 2007). Higher scores win.

    The false discovery rate above a score is the winning decoys, plus one, over the winning
    targets. A target that loses, or has no signal (a score of -inf), gets 1.

    >>> q_values(np.array([9.0, 8, 7, 6, 1, 2]), np.array([0.0, 0, 0, 0, 5, 0])).tolist()
    [0.25, 0.25, 0.25, 0.25, 1.0, 0.4]
    """
    won = target > decoy
    scores, false = np.sort(target[won]), np.sort(decoy[~won])
    targets = len(scores) - np.searchsorted(scores, scores)
    decoys = len(false) - np.searchsorted(false, scores)
    lowest = np.minimum.accumulate(np.minimum((decoys + 1) / targets, 1.0))
    q = np.ones(len(target))
    q[won] = lowest[np.searchsorted(scores, target[won])]
    return q
