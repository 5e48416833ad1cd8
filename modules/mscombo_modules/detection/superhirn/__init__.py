"""The `superhirn` detector, a reimplementation of Mueller 2007, section 2.5.

docs/detection.md lists the departures from the paper.
"""

from __future__ import annotations

import mscombo
from mscombo import parameter
from mscombo_modules.parameters import DetectorParameters


class SuperHirnParameters(DetectorParameters):
    max_charge: int = parameter(6, "Highest charge to consider.", ge=1, le=30)
    intensity_tolerance: float = parameter(
        0.7,
        "Share by which an isotope may exceed its template before the excess is another ion's.",
        gt=0,
        le=10,
        tune=(0.3, 1.5),
    )
    max_gap: int | None = parameter(
        None, "Scans in a row that a cluster may miss.", ge=0, le=1000, tune=(1, 10)
    )
    min_scans: int | None = parameter(
        None, "Monoisotopic peaks that a cluster needs.", ge=1, tune=(2, 8)
    )
    min_signal_to_noise: float = parameter(
        3.0, "Intensity, in noise levels, that a pattern needs at its apex.", ge=0, tune=(1, 20)
    )
    valley: float = parameter(
        0.4,
        "A cluster is cut where it falls to this share of the maxima on both sides; 0 for never.",
        ge=0,
        le=1,
        tune=(0, 0.8),
    )


@mscombo.detector(
    "superhirn",
    parameters=SuperHirnParameters,
    needs=["centroids"],
    origin="Reimplementation of SuperHirn's feature extraction, from section 2.5 of the paper.",
    citation="Mueller et al. 2007, Proteomics 7:3470",
)
def superhirn(run: mscombo.Run, parameters: SuperHirnParameters) -> mscombo.FeatureList:
    """Fit isotope templates to each scan, then cluster the monoisotopic peaks over time.

    Departures from the paper: the m/z tolerance is measured, not 0.005 Da, and a cluster is cut
    at deep valleys. The paper leaves the fit to its supplement; the rules here are our own.
    """
    from mscombo_modules.detection.superhirn.clusters import find_features
    from mscombo_modules.kernels.high_charges import warn_of_higher_charges

    warn_of_higher_charges(run, parameters.max_charge)
    return find_features(run, parameters)
