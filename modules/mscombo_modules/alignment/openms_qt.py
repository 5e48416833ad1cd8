"""OpenMS's MapAlignerPoseClustering, then its FeatureLinkerUnlabeledQT."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import mscombo
from mscombo_modules.openms.parameters import LinkerParameters

_OPENMS_MAX_SCALING = 2.0  # Its default.


class QtParameters(LinkerParameters):
    anchors: int = mscombo.parameter(
        1000, "How many of each run's strongest features the correction is fitted to.", ge=10
    )


@mscombo.aligner(
    "openms-qt",
    parameters=QtParameters,
    origin="Wrapper of MapAlignmentAlgorithmPoseClustering and FeatureGroupingAlgorithmQT "
    "in pyOpenMS.",
    citation="Lange et al. 2007, Bioinformatics 23:i273; "
    "Weisser et al. 2013, J. Proteome Res. 12:1628",
    libraries=["pyopenms"],
)
def openms_qt(
    lists: Sequence[mscombo.FeatureList], parameters: QtParameters
) -> mscombo.FeatureMatrix:
    """Correct drift linearly by pose clustering, then link by quality-threshold clustering.

    The reference is the longest list. The default time tolerance is measured after the
    correction, so that it takes in whatever drift a straight line leaves.
    """
    from mscombo_modules.openms.linking import group_labels
    from mscombo_modules.openms.pose_clustering import corrected_times

    measured = mscombo.estimate_tolerances(lists)
    mz_tolerance, unit = parameters.tolerance_and_unit(measured)
    rt_drift = parameters.rt_drift or measured.rt_drift
    span = max(rt_drift, *(float(each.rt.max() - each.rt.min()) for each in lists if len(each)))
    pairing = {
        "distance_MZ:max_difference": mz_tolerance,
        "distance_MZ:unit": unit,
        "distance_RT:max_difference": rt_drift,
        "ignore_charge": parameters.ignore_charge,
    }
    in_da = mz_tolerance if unit == "Da" else 1e-6 * mz_tolerance * measured.typical_mz
    times = corrected_times(
        lists,
        {
            "max_num_peaks_considered": parameters.anchors,
            "superimposer:num_used_points": parameters.anchors,
            # The steepest line that stays within the drift; chance pairs favour steeper ones.
            "superimposer:max_scaling": min(1 + 2 * rt_drift / span, _OPENMS_MAX_SCALING),
            "superimposer:mz_pair_max_distance": in_da,
            **{f"pairfinder:{key}": value for key, value in pairing.items()},
        },
    )
    corrected = [
        dataclasses.replace(each, features=each.features.assign(rt=rt))
        for each, rt in zip(lists, times, strict=True)
    ]
    rt_tolerance = (
        parameters.rt_tolerance or mscombo.estimate_tolerances(corrected, warn=False).rt_drift
    )
    linking = {**pairing, "distance_RT:max_difference": rt_tolerance}
    labels = group_labels("FeatureGroupingAlgorithmQT", linking, corrected)
    return mscombo.link_features(lists, labels, times)
