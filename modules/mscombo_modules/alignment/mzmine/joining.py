"""The join aligner, which is also the last step of the RANSAC aligner."""

from collections.abc import Callable, Sequence

import numpy as np

from mscombo import FeatureList, Floats, Ints, Tolerances
from mscombo_modules.alignment.mzmine import ScoreParameters
from mscombo_modules.kernels.assignment import assign_best_first
from mscombo_modules.kernels.kinship import related, strangers, warn_unaligned
from mscombo_modules.kernels.master_list import MasterList
from mscombo_modules.kernels.window_search import candidate_pairs

Correction = Callable[[MasterList, MasterList], Floats | None]
"""From the master list and a run to the run's times on the master's axis; None for no fit."""


def join_runs(
    lists: Sequence[FeatureList],
    windows: Tolerances,
    weights: ScoreParameters,
    correct: Correction | None = None,
) -> tuple[list[Ints], list[Floats]]:
    """For each list, its features' rows in the master list and the times they were joined at.

    Runs join in the order given, but those that share nothing with any other come last.
    """
    runs = [MasterList.of(features) for features in lists]
    rows = [np.arange(len(run)) for run in runs]
    unaligned = strangers(runs, windows)
    first, *others = sorted(range(len(runs)), key=lambda index: index in unaligned)
    master = runs[first]
    for index in others:
        run = runs[index]
        if correct and index not in unaligned and related(master, run, windows):
            rt = correct(master, run)
            if rt is None:
                unaligned.add(index)
            else:
                runs[index] = run = run.at(rt)
        master, rows[index] = master.merged(run, *best_pairs(master, run, windows, weights))
    for index in sorted(unaligned):
        warn_unaligned(lists[index].run)
    return rows, [run.rt for run in runs]


def best_pairs(
    master: MasterList, run: MasterList, windows: Tolerances, weights: ScoreParameters
) -> tuple[Ints, Ints]:
    """Rows and their features, by w_mz·(1 − |Δmz| / tol_mz) + w_rt·(1 − |Δrt| / tol_rt)."""
    mz_window = windows.mz_window(run.mz)
    feature, row = candidate_pairs(run.points, master.points, mz_window, windows.rt_tolerance)
    mz_score = 1 - np.abs(run.mz[feature] - master.mz[row]) / mz_window[feature]
    rt_score = 1 - np.abs(run.rt[feature] - master.rt[row]) / windows.rt_tolerance
    score = weights.mz_weight * mz_score + weights.rt_weight * rt_score
    kept = assign_best_first(row, feature, score)
    return row[kept], feature[kept]
