"""asari: mass tracks, aligned and summed over the runs, and then one peak detection in the sum.

asari's fixed defaults suit one kind of instrument: its least height of 100,000 leaves nothing of a
QTOF run. So the settings that depend on the instrument follow from the runs' traits, by rules that
were tuned on QTOF and Orbitrap replicates for the number of reliable peaks. A member's time is that
of the common peak, mapped back to its run.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Literal

import mscombo
from mscombo_modules.parameters import DetectorParameters
from mscombo_modules.pipelines._shared import DRIVERS, ion_mode, typical_traits

PROGRAM = mscombo.ManagedProgram(
    name="asari",
    distribution="asari-metabolomics",
    version="1.18.5",
    licence="BSD-3-Clause",
    requirements=(
        *("jms-metabolite-services==0.5.8", "khipu-metabolomics==2.0.7", "mass2chem==0.5.0"),
        *("metDataModel==0.6.1", "ms-entropy==1.5.3", "pymzml==2.6.1", "requests==2.*"),
        *("numpy==2.4.*", "pandas==3.1.*", "scipy==1.17.*", "statsmodels==0.15.*"),
    ),
    pythons=("3.11", "3.12", "3.13"),
    imports=("asari.main",),
)

_PPM, _SCANS, _PROMINENCE_SCANS = 5.0, 6, 25
"""asari's own defaults."""
_FEWEST_SCANS = 4
_PROMINENCE_WIDTHS = 5
"""Derived: a window of this many widths at half height reaches the baseline on both sides."""


class AsariParameters(DetectorParameters):
    min_height: float = mscombo.parameter(
        3.0, "Lowest peak, in noise levels (asari's min_peak_height).", gt=0, tune=(1, 20)
    )
    min_intensity: float = mscombo.parameter(
        0.5,
        "Weakest centroid, in noise levels (asari's min_intensity_threshold).",
        gt=0,
        tune=(0.1, 2),
    )
    min_peak_shape: float = mscombo.parameter(
        0.5, "Least goodness of a Gaussian fit (asari's gaussian_shape).", ge=0, le=1
    )
    table: Literal["preferred", "full"] = mscombo.parameter(
        "preferred", "Which of asari's tables to take: the filtered one that it advises, or all."
    )


@mscombo.pipeline(
    "asari",
    parameters=AsariParameters,
    needs=["centroids", "high-resolution"],
    origin="Wrapper of asari.",
    citation="Li et al. 2023, Nat. Commun. 14:4113",
    program=PROGRAM,
)
def asari(runs: Mapping[str, mscombo.Run], parameters: AsariParameters) -> mscombo.FeatureMatrix:
    """Align the runs' mass tracks, find peaks in their sum, and integrate them in every run.

    The intensity is the sum of a peak's centroids. Each isotope is a row, without a charge.
    """
    traits = typical_traits(runs)
    scans = (parameters.peak_width or traits.peak_width) / traits.scan_interval
    noise = parameters.noise or traits.noise
    # asari lets a track span twice its tolerance, and uses that again to match the tracks'
    # centres. Its tolerance is therefore the precision of strong ions.
    precision = 1e6 * float(traits.mz_window(traits.typical_mz, math.inf)) / traits.typical_mz
    settings = {
        "mode": ion_mode(runs)[:3],
        "mz_tolerance_ppm": parameters.in_ppm(max(precision, _PPM), traits.typical_mz),
        "min_peak_height": parameters.min_height * noise,
        "min_intensity_threshold": parameters.min_intensity * noise,
        # Half of this is the narrowest width that asari accepts.
        "min_timepoints": min(_SCANS, max(math.ceil(scans), _FEWEST_SCANS)),
        "wlen": max(_PROMINENCE_SCANS, round(_PROMINENCE_WIDTHS * scans)),
        "gaussian_shape": parameters.min_peak_shape,
    }
    return PROGRAM.process(
        DRIVERS / "run_asari.py", runs, {"asari": settings, "table": parameters.table}
    )
