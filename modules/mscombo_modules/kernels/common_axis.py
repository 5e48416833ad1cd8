"""A common time axis for aligners that give only groups."""

from collections.abc import Sequence

import numpy as np

import mscombo
from mscombo_modules.kernels.lowess import lowess

_FEWEST_ANCHORS = 10


def times_from_groups(
    lists: Sequence[mscombo.FeatureList], labels: Sequence[mscombo.Ints], span: float
) -> list[mscombo.Floats]:
    """Each list's times, moved smoothly to the mean times of the groups that most runs share."""
    label, rt = np.concatenate(labels) + 1, np.concatenate([each.rt for each in lists])
    size = np.bincount(label)
    mean = np.bincount(label, rt) / np.maximum(size, 1)
    size[0] = 0  # The features without a group.
    times: list[mscombo.Floats] = []
    for features, own in zip(lists, labels, strict=True):
        anchors = size[own + 1] >= max(2, len(lists) / 2)
        shift = np.zeros(len(features))
        if anchors.sum() >= _FEWEST_ANCHORS:
            at = features.rt[anchors]
            shift = np.interp(features.rt, *lowess(at, mean[own[anchors] + 1] - at, span))
        times.append(features.rt + shift)
    return times
