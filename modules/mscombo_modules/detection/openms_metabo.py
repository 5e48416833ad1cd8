"""OpenMS's FeatureFinderMetabo: mass traces, elution peaks, then isotope patterns."""

from __future__ import annotations

from typing import Any, Literal

import mscombo
from mscombo_modules.parameters import DetectorParameters

_ISOTOPE_MODELS = {"metabolites": "metabolites (5% RMS)", "peptides": "peptides", "none": "none"}


class MetaboParameters(DetectorParameters):
    max_charge: int = mscombo.parameter(4, "Highest charge to look for.", ge=1, le=30)
    min_signal_to_noise: float = mscombo.parameter(
        3.0, "How far the apex of a trace must rise above the noise.", ge=0, tune=(1, 10)
    )
    isotope_model: Literal["metabolites", "peptides", "none"] = mscombo.parameter(
        "none", "Which isotope ratios a pattern must have."
    )
    lone_peaks: bool = mscombo.parameter(True, "Keep features without a second isotope.")


@mscombo.detector(
    "openms-metabo",
    parameters=MetaboParameters,
    needs=["centroids"],
    origin="Wrapper of MassTraceDetection, ElutionPeakDetection and FeatureFindingMetabo "
    "in pyOpenMS.",
    citation="Kenar et al. 2014, Mol. Cell. Proteomics 13:348",
    libraries=["pyopenms"],
)
def openms_metabo(run: mscombo.Run, parameters: MetaboParameters) -> mscombo.FeatureList:
    """Trace masses, split the traces into elution peaks and gather those into isotope patterns.

    The intensity is the area of the monoisotopic trace. A lone trace has no charge.
    """
    from mscombo_modules.kernels.high_charges import warn_of_higher_charges
    from mscombo_modules.openms.calls import configured
    from mscombo_modules.openms.detecting import find_features

    warn_of_higher_charges(run, parameters.max_charge)
    traits = run.traits
    width = parameters.peak_width or traits.peak_width
    noise = traits.noise if parameters.noise is None else parameters.noise
    tracing = {
        "mass_error_ppm": parameters.in_ppm(traits.mz_tolerance_ppm, traits.typical_mz),
        # OpenMS drops all below its threshold, and the noise level is where most centroids lie.
        "noise_threshold_int": noise / 2,
        "chrom_peak_snr": 2 * parameters.min_signal_to_noise,
        "min_trace_length": max(width / 2, 2 * traits.scan_interval),
    }
    splitting = {"chrom_fwhm": width, "min_fwhm": width / 5, "max_fwhm": 12 * width}
    assembling = {
        "chrom_fwhm": width,
        "local_rt_range": 2 * width,
        "charge_upper_bound": parameters.max_charge,
        "isotope_filtering_model": _ISOTOPE_MODELS[parameters.isotope_model],
        "remove_single_traces": not parameters.lone_peaks,
        "report_convex_hulls": True,
    }

    def finder(experiment: Any, found: Any) -> None:
        traces = configured("MassTraceDetection", tracing).run(experiment)
        if peaks := configured("ElutionPeakDetection", splitting).detectPeaks(traces):
            configured("FeatureFindingMetabo", assembling).run(peaks, found)

    return find_features(run, finder)
