"""OpenMS's FeatureFinderCentroided: seeds, extended and fitted with a peptide model."""

from __future__ import annotations

from typing import Any

import mscombo
from mscombo_modules.parameters import DetectorParameters

_NARROWEST_PPM = 10.0
# OpenMS's default. Narrower windows lose isotopes, however exact the instrument is.
_NARROWEST_FOR_ISOTOPES = 0.03
_WIDEST_TOLERANCE = 0.25  # Still tells the isotopes of charge 2 apart.


class CentroidedParameters(DetectorParameters):
    max_charge: int = mscombo.parameter(
        4, "Highest charge to look for, as far as the m/z tolerance allows.", ge=1, le=30
    )
    seed_score: float = mscombo.parameter(
        0.8, "Lowest score of a centroid that starts a feature.", ge=0, le=1, tune=(0.3, 0.9)
    )
    min_score: float = mscombo.parameter(
        0.7, "Lowest quality of a fitted feature.", ge=0, le=1, tune=(0.3, 0.9)
    )
    tailing: bool = mscombo.parameter(False, "Fit tailing peaks (EGH) instead of Gaussians.")


@mscombo.detector(
    "openms-centroided",
    parameters=CentroidedParameters,
    needs=["centroids"],
    origin="Wrapper of FeatureFinderAlgorithmPicked in pyOpenMS.",
    citation="Weisser et al. 2013, J. Proteome Res. 12:1628",
    libraries=["pyopenms"],
)
def openms_centroided(run: mscombo.Run, parameters: CentroidedParameters) -> mscombo.FeatureList:
    """Grow features from high-scoring seeds, and fit an averagine and elution model to each.

    The intensity is the area of the fitted model over all isotopes. Centroids up to the noise
    level are left out, as they cost most of the time and seed next to no features.
    """
    import pyopenms as oms

    from mscombo_modules.kernels.averagine import AVERAGINE_SPACING
    from mscombo_modules.kernels.high_charges import warn_of_higher_charges
    from mscombo_modules.openms.calls import configured
    from mscombo_modules.openms.detecting import find_features

    warn_of_higher_charges(run, parameters.max_charge)
    traits = run.traits
    width = parameters.peak_width or traits.peak_width
    # The algorithm has one tolerance in Da for all m/z, and its scores fall off well inside it.
    measured = max(2 * traits.mz_tolerance_ppm, _NARROWEST_PPM)
    measured = min(measured, 1e6 * _WIDEST_TOLERANCE / traits.typical_mz)
    tolerance = 1e-6 * traits.typical_mz * parameters.in_ppm(measured, traits.typical_mz)
    resolved_charge = max(int(AVERAGINE_SPACING / (2 * tolerance)), 1)
    settings = {
        "mass_trace:mz_tolerance": tolerance,
        "mass_trace:min_spectra": min(max(round(width / traits.scan_interval), 4), 10),
        "isotopic_pattern:mz_tolerance": max(tolerance, _NARROWEST_FOR_ISOTOPES),
        "isotopic_pattern:charge_high": min(parameters.max_charge, resolved_charge),
        "seed:min_score": parameters.seed_score,
        "feature:min_score": parameters.min_score,
        "feature:rt_shape": "asymmetric" if parameters.tailing else "symmetric",
    }

    def finder(experiment: Any, found: Any) -> None:
        algorithm = configured("FeatureFinderAlgorithmPicked", settings)
        algorithm.run(experiment, found, algorithm.getParameters(), oms.FeatureMap())

    # In wide windows, noise lines up into ever more false seeds, and each one is fitted.
    floor = traits.noise * (1 if traits.high_resolution else 2)
    return find_features(run, finder, floor if parameters.noise is None else parameters.noise)
