"""One round of calibration: group a sample of features, correct the runs, measure the errors.

LOWESS gives each run's drift, and its mass error over m/z and retention time. The remaining scatter
gives the errors of m/z, time, intensity and width as functions of a feature's intensity.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

from mscombo import Ints, Tolerances
from mscombo_modules.alignment.native.calibration import calibrate
from mscombo_modules.alignment.native.error_model import ErrorModel
from mscombo_modules.alignment.native.features import MZ, RT, Features, pooled
from mscombo_modules.alignment.native.grouping import Grouping

_SAMPLE = 6000
_STRIPE_IN_TOLERANCES = 30
_MOST_RESIDUALS = 200_000
_FEWEST_ANCHORS = 3


def calibrate_and_learn(
    runs: Sequence[Features], model: ErrorModel, limits: Tolerances
) -> ErrorModel:
    """Correct the runs in place, and return the model of the errors that are left."""
    samples = _striped_samples(runs, model.tolerances)
    grouping = Grouping(
        [run.take(at) for run, at in zip(runs, samples, strict=True)], model, limits
    )
    rows = grouping.rows
    for run, at, sample, labels in zip(runs, samples, grouping.runs, grouping.labels, strict=True):
        linked = np.flatnonzero(rows.count[labels] > 1)
        if len(linked) >= _FEWEST_ANCHORS:
            anchors, row = sample.take(linked), labels[linked]
            weights = anchors.prominence * rows.count[row] / model.variance(anchors)[RT]
            calibrate(run, anchors.position, rows.centre[:, row], weights)
            sample.position[:] = run.position[:, at]
    grouping.recentre()
    residuals = pooled([_residuals(grouping, index) for index in range(len(runs))])
    return model.learnt(residuals, alone=np.isnan(residuals.position[RT]))


def _striped_samples(runs: Sequence[Features], tolerances: Tolerances) -> list[Ints]:
    """The features in evenly spaced stripes of m/z, which keeps partners and rivals together."""
    every = max(1, int(np.quantile([len(run) for run in runs], 0.1)) // _SAMPLE)
    width = _STRIPE_IN_TOLERANCES * tolerances.mz_tolerance
    return [np.flatnonzero(run.position[MZ] // width % every == 0) for run in runs]


def _residuals(grouping: Grouping, index: int) -> Features:
    """A run's distances from its rows' centres, corrected for each feature's influence on them."""
    rows, model, labels = grouping.rows, grouping.model, grouping.labels[index]
    chosen = np.arange(0, len(labels), 1 + len(labels) * len(grouping.runs) // _MOST_RESIDUALS)
    members, row = grouping.runs[index].take(chosen), labels[chosen]
    with np.errstate(divide="ignore", invalid="ignore"):
        pull = 1 / (model.variance(members) * rows.precision[:, row])
        gap = (members.position - rows.centre[:, row]) / np.sqrt(1 - pull)
    gap[:, rows.count[row] == 1] = np.nan
    gap[MZ] /= model.mz_factor(members.position[MZ])
    return dataclasses.replace(members, position=gap)
