"""Similarity of all pairs of runs, and their merging along its tree (Mueller 2007, 2.7 and 2.8)."""

import itertools
from collections.abc import Sequence

import numpy as np

from mscombo import FeatureList, Floats, Ints, Tolerances
from mscombo_modules.alignment.superhirn import SuperHirnParameters
from mscombo_modules.alignment.superhirn.normalization import fit_shift
from mscombo_modules.kernels.assignment import assign_best_first
from mscombo_modules.kernels.kinship import related, warn_unaligned
from mscombo_modules.kernels.master_list import MasterList
from mscombo_modules.kernels.topology import Branch, alignment_topology, similarity_score
from mscombo_modules.kernels.window_search import candidate_pairs


def build_master_map(
    lists: Sequence[FeatureList], parameters: SuperHirnParameters
) -> tuple[list[Ints], list[Floats]]:
    """For each list, its features' rows in the MasterMap and their normalized times.

    Two branches meet at the mean of their runs' times, so no run is the reference.
    """
    windows = parameters.windows(lists)
    runs = [MasterList.of(features) for features in lists]
    maps: dict[Branch, MasterList] = {(index,): run for index, run in enumerate(runs)}
    rows = [np.arange(len(run)) for run in runs]
    times = [run.rt for run in runs]
    unaligned = set(range(len(runs)))
    for left, right in alignment_topology(run_similarity(runs, windows, parameters)):
        first, second = maps.pop(left), maps.pop(right)
        anchors = first.strongest(parameters.anchors), second.strongest(parameters.anchors)
        model = fit_shift(*anchors, windows, parameters.span)
        if model and related(first, second, windows):
            share = len(right) / len(left + right)
            first = first.at(model.from_first(first.rt, share))
            second = second.at(model.from_second(second.rt, 1 - share))
            for run in left:
                times[run] = model.from_first(times[run], share)
            for run in right:
                times[run] = model.from_second(times[run], 1 - share)
            unaligned -= {*left, *right}
        maps[left + right], destination = first.merged(
            second, *counterparts(first, second, windows)
        )
        for run in right:
            rows[run] = destination[rows[run]]
    for run in sorted(unaligned):
        warn_unaligned(lists[run].run)
    return rows, times


def run_similarity(
    runs: Sequence[MasterList], windows: Tolerances, parameters: SuperHirnParameters
) -> Floats:
    """The similarity score of every pair of runs, after aligning the two."""
    anchors = [run.strongest(parameters.anchors) for run in runs]
    scores = np.eye(len(runs))
    for a, b in itertools.combinations(range(len(runs)), 2):
        first, second = runs[a], runs[b]
        if model := fit_shift(anchors[a], anchors[b], windows, parameters.span):
            second = second.at(model.from_second(second.rt, 1))
        i, j = counterparts(first, second, windows)
        scores[a, b] = scores[b, a] = similarity_score(
            first.intensity[i], second.intensity[j], len(first) + len(second)
        )
    return scores


def counterparts(first: MasterList, second: MasterList, windows: Tolerances) -> tuple[Ints, Ints]:
    """The pairs within the narrow window; of several, the nearest in units of that window."""
    mz_window = windows.mz_window(first.mz)
    i, j = candidate_pairs(first.points, second.points, mz_window, windows.rt_tolerance)
    distance = np.hypot(
        (first.mz[i] - second.mz[j]) / mz_window[i],
        (first.rt[i] - second.rt[j]) / windows.rt_tolerance,
    )
    kept = assign_best_first(i, j, -distance)
    return i[kept], j[kept]
