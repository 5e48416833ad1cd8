"""The `mzmine` detector, a reimplementation of MZmine 0.6 (Katajamaa 2006).

docs/detection.md lists the departures from the original.
"""

from __future__ import annotations

from typing import Literal

import mscombo
from mscombo import parameter
from mscombo_modules.parameters import DetectorParameters


class MzmineParameters(DetectorParameters):
    picker: Literal["auto", "centroid", "recursive-threshold"] = parameter(
        "auto", "How peaks are found in a scan; auto is recursive-threshold for profile data."
    )
    max_mz_width: float | None = parameter(
        None, "Profile regions wider than this are split at their minimum.", unit="Da", gt=0
    )
    bin_width: float | None = parameter(
        None, "Width of the m/z bins that have a threshold each.", unit="Da", ge=1e-6
    )
    threshold_quantile: float = parameter(
        0.75,
        "Quantile of a bin's chromatogram that a point must exceed.",
        ge=0,
        le=1,
        tune=(0, 0.95),
    )
    intensity_tolerance: float = parameter(
        0.5,
        "Share by which a peak may dip and still count as rising, then falling.",
        ge=0,
        le=1,
        tune=(0.2, 0.8),
    )
    max_gap: int = parameter(1, "Scans in a row that a peak may miss.", ge=0, le=100, tune=(0, 4))
    min_duration: float | None = parameter(
        None, "Shortest time from a peak's first point to its last.", unit="s", ge=0, tune=(1, 30)
    )
    min_signal_to_noise: float = parameter(
        2.0, "Height that a peak needs, in thresholds of its bin.", ge=0, tune=(1, 10)
    )
    deisotope: bool = parameter(True, "Reduce each isotope pattern to its lightest peak.")
    max_charge: int = parameter(6, "Highest charge to consider in deisotoping.", ge=1, le=30)
    rt_tolerance: float | None = parameter(
        None, "Greatest distance between the apexes of isotopes.", unit="s", gt=0, tune=(1, 20)
    )


@mscombo.detector(
    "mzmine",
    parameters=MzmineParameters,
    origin="Reimplementation of the centroid and recursive-threshold pickers of MZmine 0.6.",
    citation="Katajamaa et al. 2006, Bioinformatics 22:634",
)
def mzmine(run: mscombo.Run, parameters: MzmineParameters) -> mscombo.FeatureList:
    """Link the points above a threshold from scan to scan, for as long as they rise, then fall.

    Departures: bins and tolerances can scale with m/z, a peak may miss `max_gap` scans, its least
    height follows its bin's threshold, and a profile peak lies at the centre of its top.
    """
    from mscombo_modules.detection.mzmine.features import find_features
    from mscombo_modules.kernels.high_charges import warn_of_higher_charges

    if parameters.deisotope and run.centroided:  # The samples of a profile are evenly spaced too.
        warn_of_higher_charges(run, parameters.max_charge)
    return find_features(run, parameters)
