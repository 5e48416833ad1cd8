"""Handing feature lists to an OpenMS linker, and taking its groups back."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyopenms as oms

import mscombo
from mscombo_modules.kernels.lowess import lowess
from mscombo_modules.openms.calls import Settings, call_openms, configured

_FEWEST_ANCHORS = 10


def feature_map(features: mscombo.FeatureList) -> Any:
    """The list as an OpenMS map. A feature's id is its position plus one, as 0 means none."""
    converted, feature = oms.FeatureMap(), oms.Feature()
    # The linkers take logarithms and ratios of intensities.
    intensities = np.maximum(features.intensity, np.finfo(np.float32).tiny)
    columns = (features.mz, features.rt, intensities, features.charge)
    lines = zip(*(column.tolist() for column in columns), strict=True)
    for number, (mz, rt, intensity, charge) in enumerate(lines, 1):
        feature.setMZ(mz)
        feature.setRT(rt)
        feature.setIntensity(intensity)
        feature.setCharge(charge)
        feature.setUniqueId(number)
        converted.push_back(feature)
    converted.updateRanges()
    return converted


def group_labels(
    linker: str, settings: Settings, lists: Sequence[mscombo.FeatureList]
) -> list[mscombo.Ints]:
    """For each feature of each list, the number of its consensus feature."""

    def group() -> list[mscombo.Ints]:
        consensus = oms.ConsensusMap()
        configured(linker, settings).group([feature_map(each) for each in lists], consensus)
        labels = [np.full(len(each), -1) for each in lists]
        for label, row in enumerate(consensus.iter_consensus_feature_views()):
            for member in row.getFeatureList():
                labels[member.getMapIndex()][member.getUniqueId() - 1] = label
        return labels

    return call_openms(group)


def times_from_groups(
    lists: Sequence[mscombo.FeatureList], labels: Sequence[mscombo.Ints], span: float
) -> list[mscombo.Floats]:
    """Each list's times, moved smoothly to the mean times of the groups that most runs share."""
    label, rt = np.concatenate(labels) + 1, np.concatenate([each.rt for each in lists])
    size = np.bincount(label)
    mean = np.bincount(label, rt) / np.maximum(size, 1)
    size[0] = 0  # The features that OpenMS left out.
    times: list[mscombo.Floats] = []
    for features, own in zip(lists, labels, strict=True):
        anchors = size[own + 1] >= max(2, len(lists) / 2)
        shift = np.zeros(len(features))
        if anchors.sum() >= _FEWEST_ANCHORS:
            at = features.rt[anchors]
            shift = np.interp(features.rt, *lowess(at, mean[own[anchors] + 1] - at, span))
        times.append(features.rt + shift)
    return times
