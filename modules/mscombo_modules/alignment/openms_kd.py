"""OpenMS's FeatureLinkerUnlabeledKD."""

from __future__ import annotations

from collections.abc import Sequence

import mscombo
from mscombo_modules.openms.parameters import LinkerParameters


class KdParameters(LinkerParameters):
    span: float = mscombo.parameter(
        0.3, "Share of the anchors in each local fit of the drift.", gt=0, le=1, tune=(0.1, 0.7)
    )


@mscombo.aligner(
    "openms-kd",
    parameters=KdParameters,
    origin="Wrapper of FeatureGroupingAlgorithmKD in pyOpenMS.",
    citation="Röst et al. 2016, Nat. Methods 13:741",
    libraries=["pyopenms"],
)
def openms_kd(
    lists: Sequence[mscombo.FeatureList], parameters: KdParameters
) -> mscombo.FeatureMatrix:
    """Correct drift by LOWESS on unambiguous groups, then link neighbours through a k-d tree.

    OpenMS keeps its corrections to itself, so the aligned times are refitted from its groups.
    """
    from mscombo_modules.kernels.common_axis import times_from_groups
    from mscombo_modules.openms.linking import group_labels

    measured = mscombo.estimate_tolerances(lists)
    mz_tolerance, unit = parameters.tolerance_and_unit(measured)
    settings = {
        "mz_unit": unit,
        "warp:mz_tol": mz_tolerance,
        "warp:rt_tol": parameters.rt_drift or measured.rt_drift,
        "link:mz_tol": mz_tolerance,
        "link:rt_tol": parameters.rt_tolerance or measured.rt_tolerance,
        "link:charge_merging": "Any" if parameters.ignore_charge else "With_charge_zero",
        "LOWESS:span": parameters.span,
    }
    labels = group_labels("FeatureGroupingAlgorithmKD", settings, lists)
    return mscombo.link_features(lists, labels, times_from_groups(lists, labels, parameters.span))
