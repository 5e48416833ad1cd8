"""The steps of the native aligner, in order."""

import dataclasses
import logging
from collections.abc import Sequence

import numpy as np

import mscombo
from mscombo import FeatureList, Floats, Ints, Tolerances
from mscombo_modules.alignment.native import NativeParameters
from mscombo_modules.alignment.native.calibration import calibrate
from mscombo_modules.alignment.native.error_model import ErrorModel
from mscombo_modules.alignment.native.features import MZ, RT, Features, pooled, prepare
from mscombo_modules.alignment.native.grouping import Grouping
from mscombo_modules.alignment.native.placement import place

_LEARNING_ROUNDS = 2
_MOST_ANCHORS = 5000
_MOST_RESIDUALS = 200_000
_FEWEST_ANCHORS = 3
_ENOUGH_TO_PLACE = 30
# Measured tolerances only bound the search; within it the odds decide.
_MZ_REACH = 1.5
_RT_REACH = 4.0


def match_features(
    lists: Sequence[FeatureList], parameters: NativeParameters
) -> tuple[list[Ints], list[Floats]]:
    """For each list, its features' rows and their times on the common axis."""
    tolerances, limits = _tolerances(lists, parameters)
    runs = prepare(lists, use_intensity=parameters.use_intensity)
    placed = place(runs, tolerances)
    model = ErrorModel.guessed(runs, tolerances)
    for _ in range(_LEARNING_ROUNDS):
        model = _calibrate_and_learn(Grouping(runs, model, limits), placed)
    grouping = Grouping(runs, model, limits)
    grouping.merge_complementary_rows()
    grouping.reassign()
    grouping.merge_complementary_rows()
    for index, labels in enumerate(grouping.labels):
        unlinked = grouping.rows.count[labels].max() == 1
        if unlinked or (index not in placed and len(labels) >= _ENOUGH_TO_PLACE):
            logging.getLogger("mscombo").warning(
                "run %s shares too few features with the other runs to be aligned; "
                "its times are left as they are",
                lists[index].run,
            )
    return grouping.labels, [run.position[RT].copy() for run in runs]


def _tolerances(
    lists: Sequence[FeatureList], parameters: NativeParameters
) -> tuple[Tolerances, Tolerances]:
    """The expected differences between partners, and the limits of the search for them."""
    expected = mscombo.estimate_tolerances(lists)
    mz_reach, rt_reach = _MZ_REACH, _RT_REACH
    if parameters.mz_tolerance is not None:
        mz_reach, given = 1, parameters.mz_tolerance
        expected = dataclasses.replace(expected, mz_tolerance=given, high_resolution=False)
    if parameters.mz_tolerance_ppm is not None:
        mz_reach, given = 1, 1e-6 * parameters.mz_tolerance_ppm * expected.typical_mz
        expected = dataclasses.replace(expected, mz_tolerance=given, high_resolution=True)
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


def _calibrate_and_learn(grouping: Grouping, placed: set[int]) -> ErrorModel:
    """Move each placed run to the centres of its rows, and measure the scatter that is left."""
    rows, model = grouping.rows, grouping.model
    residuals = []
    for index in sorted(placed):
        run, labels = grouping.runs[index], grouping.labels[index]
        linked = _thinned(np.flatnonzero(rows.count[labels] > 1), _MOST_ANCHORS)
        if len(linked) < _FEWEST_ANCHORS:
            continue
        anchors, row = run.take(linked), labels[linked]
        variance = model.variance(anchors)
        calibrate(run, anchors.position, rows.centre[:, row], rows.count[row] / variance[RT])
        sample = _thinned(linked, _MOST_RESIDUALS // len(placed) + 1)
        residuals.append((run.take(sample), labels[sample]))
    if not residuals:
        return model
    # Centres are taken anew, since the corrections of a row's members need not cancel.
    grouping.recentre()
    return model.learnt(pooled([_residuals(grouping, *each) for each in residuals]))


def _residuals(grouping: Grouping, members: Features, labels: Ints) -> Features:
    """The members' distances from their rows' centres, undoing each one's own pull on those."""
    rows, model = grouping.rows, grouping.model
    with np.errstate(divide="ignore", invalid="ignore"):
        pull = 1 / (model.variance(members) * rows.precision[:, labels])
        gap = (members.position - rows.centre[:, labels]) / np.sqrt(1 - pull)
    gap[MZ] /= model.mz_factor(members.position[MZ])
    return dataclasses.replace(members, position=gap)


def _thinned(positions: Ints, most: int) -> Ints:
    return positions[:: 1 + len(positions) // most]
