"""Handing feature lists to an OpenMS linker, and taking its groups back."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyopenms as oms

import mscombo
from mscombo_modules.openms.calls import Settings, call_openms, configured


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
