"""Extractions where no ion is expected, and the q-values that they give."""

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.steps.requantify.calibration import row_medians
from mscombo_modules.steps.requantify.fitting import Fits
from mscombo_modules.steps.requantify.integration import SEARCH
from mscombo_modules.steps.requantify.profiles import Templates

_NOMINAL_MASS = 1.0005  # Steps of this size stay on the ridges where ions crowd.
_STEPS = (10, 11, 23, 25)  # Beyond the isotopes, and no common adduct or loss.
_SLIGHT_EVIDENCE = 0.1
_USUAL_FOLD = 2.0


def decoys_of(cells: Templates, spread: Floats, run: mscombo.Run) -> Templates:
    """Each cell moved aside, in turn in m/z and in time.

    A shift in m/z meets what elutes at that time, one in time meets the background at that m/z.
    Both lead towards the middle of the run, so that the decoy lies where the instrument looked.
    """
    turn = np.arange(len(spread))
    in_time = turn % 2 == 1
    mz_shift = _NOMINAL_MASS * np.take(_STEPS, turn // 2, mode="wrap")
    mz_shift *= np.where(cells.mz[:, 0] > run.traits.typical_mz, -1, 1)
    rt_shift = 2 * (SEARCH * spread + cells.before + cells.after)
    rt_shift *= np.where(cells.rt > (run.rt[0] + run.rt[-1]) / 2, -1, 1)
    return cells._replace(
        mz=cells.mz + np.where(in_time, 0, mz_shift)[:, None],
        rt=cells.rt + np.where(in_time, rt_shift, 0),
    )


def cell_scores(fits: Fits, row: Ints, detected: Fits, detected_row: Ints, n_rows: int) -> Floats:
    """The evidence in each sought cell, and what its row's detected cells lead one to expect.

    An ion that is clear in many runs is likelier to be in the others, near the expected time
    and height. One that was missed may well be weaker than where it was seen, seldom stronger.
    Targets and decoys are treated alike, so the weights decide power and not validity.
    A cell whose signal speaks no more for the ion than for chance scores -inf.
    """
    support = np.bincount(detected_row, np.maximum(detected.evidence, 0), n_rows)[row]
    usual = row_medians(detected_row, detected.height, n_rows)[row]
    fold = np.log((fits.height + 1e-9) / (usual + 1e-9))
    unusual = np.maximum(np.abs(fold) - np.log(_USUAL_FOLD), 0) * np.where(fold > 0, 1, 0.5)
    evidence = np.arcsinh(fits.evidence / _SLIGHT_EVIDENCE) + np.log1p(support)
    score = evidence - unusual - 2 * np.log1p(fits.deviation**2 / 2)
    return np.where(fits.evidence > 0, score, -np.inf)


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
