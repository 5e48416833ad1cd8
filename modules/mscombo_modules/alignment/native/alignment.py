"""The steps of the native aligner, in order.

A coarse alignment (placement.py) is followed by two rounds of calibration (learning.py) and the
final linking (grouping.py). A run of 30 or more features that cannot be placed, or any run without
a linked feature, is named in a warning and keeps its retention times.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

from mscombo import FeatureList, Floats, Ints, Tolerances
from mscombo_modules.alignment.native import NativeParameters
from mscombo_modules.alignment.native.error_model import ErrorModel
from mscombo_modules.alignment.native.features import RT, prepare
from mscombo_modules.alignment.native.grouping import Grouping
from mscombo_modules.alignment.native.learning import calibrate_and_learn
from mscombo_modules.alignment.native.placement import place
from mscombo_modules.kernels.kinship import warn_unaligned

_LEARNING_ROUNDS = 2
_ENOUGH_TO_PLACE = 30
# Measured tolerances only bound the search; within it the odds decide.
_MZ_REACH = 1.5
_RT_REACH = 4.0


def match_features(
    lists: Sequence[FeatureList], parameters: NativeParameters
) -> tuple[list[Ints], list[Floats]]:
    """For each list, its features' rows and their times on the common axis."""
    tolerances, limits = _tolerances(lists, parameters)
    runs = prepare(lists, use_intensity=parameters.use_intensity, mz_window=tolerances.mz_window)
    placed = place(runs, tolerances)
    model = ErrorModel.guessed(runs, tolerances)
    for _ in range(_LEARNING_ROUNDS if placed else 0):
        model = calibrate_and_learn([runs[index] for index in sorted(placed)], model, limits)
    grouping = Grouping(runs, model, limits)
    grouping.merge_complementary_rows()
    grouping.reassign()
    grouping.merge_complementary_rows()
    for index, labels in enumerate(grouping.labels):
        unlinked = grouping.rows.count[labels].max() == 1
        if unlinked or (index not in placed and len(labels) >= _ENOUGH_TO_PLACE):
            warn_unaligned(lists[index].run)
    # These outlive the search, and are still in memory when the matrix is at its largest.
    rows: list[Ints] = [labels.astype(np.int32) for labels in grouping.labels]
    return rows, [run.position[RT].copy() for run in runs]


def _tolerances(
    lists: Sequence[FeatureList], parameters: NativeParameters
) -> tuple[Tolerances, Tolerances]:
    """The expected differences between partners, and the limits of the search for them."""
    expected = parameters.tolerances(lists)
    mz_reach = 1 if parameters.mz_tolerance or parameters.mz_tolerance_ppm else _MZ_REACH
    rt_reach = _RT_REACH
    if parameters.rt_tolerance is not None:
        rt_reach = 1
        expected = dataclasses.replace(expected, rt_tolerance=parameters.rt_tolerance)
    rt_limit = rt_reach * expected.rt_tolerance
    return expected, dataclasses.replace(
        expected,
        mz_tolerance=mz_reach * expected.mz_tolerance,
        rt_tolerance=rt_limit,
        rt_drift=rt_limit if parameters.rt_tolerance else max(rt_limit, expected.rt_drift),
    )
