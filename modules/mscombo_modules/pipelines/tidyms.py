"""TidyMS: regions of interest, peaks above a baseline, and density clustering across runs.

This is the published TidyMS. Its successor TidyMS2 calls itself early in development, and its
standard workflow fills no gaps. A gap is filled with a peak in the raw chromatogram, or else with
the chromatogram's area, and such cells have the origin `requantified`.
"""

from __future__ import annotations

from collections.abc import Mapping

import mscombo
from mscombo_modules.parameters import DetectorParameters
from mscombo_modules.pipelines._shared import DRIVERS, tolerance_in_da, typical_traits

PROGRAM = mscombo.ManagedProgram(
    name="tidyms",
    distribution="tidyms",
    version="0.7.0",
    licence="BSD-3-Clause",
    requirements=(
        *("numpy==1.26.*", "pandas==2.1.*", "scipy==1.13.*", "scikit-learn==1.5.*"),
        *("bokeh==3.*", "cerberus==1.3.*", "joblib==1.*", "plotnine==0.13.*"),
        *("statsmodels==0.15.*", "umap-learn==0.5.7"),
    ),
    pythons=("3.11", "3.12"),
    imports=("tidyms",),
)

_RT_TOLERANCE, _LONGEST_PEAK, _MOST_SCANS = 5.0, 60.0, 20
"""TidyMS's own values: the seconds for UPLC, and the shortest trace for HPLC."""
_FEWEST_SCANS, _TRACE_IN_WIDTHS = 5, 1.25
"""Tuned on QTOF and Orbitrap replicates: a weak peak shows little more than its upper half."""
_NARROWEST, _WIDEST = 0.7, 10.0
"""A peak's extent in typical widths at half height: TidyMS's 4 to 60 s for peaks of 6 s."""


class TidyMSParameters(DetectorParameters):
    min_height: float = mscombo.parameter(
        5.0, "Lowest top of a trace, in noise levels (TidyMS's min_intensity).", ge=0, tune=(1, 20)
    )
    min_signal_to_noise: float = mscombo.parameter(
        5.0, "How far a peak must rise above the scatter of its trace.", ge=0, tune=(2, 10)
    )
    rt_tolerance: float | None = mscombo.parameter(
        None,
        "Largest time difference of neighbours in a row; drift is not corrected.",
        unit="s",
        gt=0,
        tune=(2, 60),
    )
    min_fraction: float = mscombo.parameter(
        0.25, "Least share of the runs with a peak in a row; never fewer than two runs.", ge=0, le=1
    )
    fill_gaps: bool = mscombo.parameter(True, "Fill gaps from the raw chromatograms.")


@mscombo.pipeline(
    "tidyms",
    parameters=TidyMSParameters,
    needs=["centroids", "high-resolution"],
    origin="Wrapper of TidyMS.",
    citation="Riquelme et al. 2020, Metabolites 10:416",
    program=PROGRAM,
)
def tidyms(runs: Mapping[str, mscombo.Run], parameters: TidyMSParameters) -> mscombo.FeatureMatrix:
    """Find peaks in regions of interest, cluster them across runs, and fill the gaps.

    The intensity is a peak's area above its baseline. Each isotope is a row, without a charge.
    """
    if len(runs) < 2:
        raise mscombo.UnsuitableDataError("tidyms needs two runs or more, as it clusters peaks")
    traits = typical_traits(runs)
    width = parameters.peak_width or traits.peak_width
    tolerance = tolerance_in_da(parameters, traits)
    rt_tolerance = parameters.rt_tolerance or max(_RT_TOLERANCE, width)
    scans = round(_TRACE_IN_WIDTHS * width / traits.scan_interval)
    settings = {
        "detect": {
            "tolerance": tolerance,
            "min_length": min(max(scans, _FEWEST_SCANS), _MOST_SCANS),
            "min_intensity": parameters.min_height * (parameters.noise or traits.noise),
        },
        "filters": {
            "width": (_NARROWEST * width, max(_LONGEST_PEAK, _WIDEST * width)),
            "snr": (parameters.min_signal_to_noise, None),
        },
        "match": {
            "mz_tolerance": tolerance,
            "rt_tolerance": rt_tolerance,
            # TidyMS cannot fit a mixture to a cluster of one peak.
            "min_fraction": max(parameters.min_fraction, 2 / len(runs)),
        },
        "merge": {"mz_merge": tolerance, "rt_merge": rt_tolerance},
        "fill": {"mz_tolerance": tolerance} if parameters.fill_gaps else None,
    }
    return PROGRAM.process(DRIVERS / "run_tidyms.py", runs, settings)
