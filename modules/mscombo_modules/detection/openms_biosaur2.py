"""OpenMS's Biosaur2: hills, then isotope patterns."""

from __future__ import annotations

import dataclasses
from typing import Any, Literal

import mscombo
from mscombo_modules.parameters import DetectorParameters

# Biosaur2's own default. Isotope spacings differ by a few ppm with composition, however exact
# the instrument is, and the algorithm narrows the window by its own calibration.
_NARROWEST_PPM = 8.0
# A hill is extended from its last centroid, not from its mean, so two errors add up. Tuned on
# mssim: at the √2 that follows from this, its own narrowing still broke hills into extra rows.
_WIDENING = 1.7
_APEX_DISTANCE = 10.0


class Biosaur2Parameters(DetectorParameters):
    noise: float | None = mscombo.parameter(
        None, "Centroids up to this intensity are ignored; by default all are used.", ge=0
    )
    max_charge: int = mscombo.parameter(6, "Highest charge to look for.", ge=1, le=30)
    min_scans: int = mscombo.parameter(2, "Fewest scans in a hill.", ge=1, tune=(2, 6))
    valley_factor: float = mscombo.parameter(
        1.3, "A hill is split where both sides rise this far above a valley.", ge=1, tune=(1.1, 3)
    )
    quantity: Literal["area", "height"] = mscombo.parameter("area", "What the intensity is.")
    quantified_isotopes: int = mscombo.parameter(
        1, "How many isotopes are summed for the intensity; 0 for all.", ge=0, le=20
    )


@mscombo.detector(
    "openms-biosaur2",
    parameters=Biosaur2Parameters,
    needs=["centroids"],
    origin="Wrapper of Biosaur2Algorithm in pyOpenMS, OpenMS's port of biosaur2.",
    citation="Abdrakhimov et al. 2021, Rapid Commun. Mass Spectrom., e9045",
    libraries=["pyopenms"],
)
def openms_biosaur2(run: mscombo.Run, parameters: Biosaur2Parameters) -> mscombo.FeatureList:
    """Link centroids into hills, and co-eluting hills into peptide isotope patterns.

    OpenMS gives the height and the sum over the scans; the area is that sum times the time
    between scans. The run's whole m/z range is searched, not only the usual 350 to 1500.
    """
    from mscombo_modules.kernels.high_charges import warn_of_higher_charges
    from mscombo_modules.openms.calls import configured
    from mscombo_modules.openms.detecting import find_features
    from mscombo_modules.openms.spectra import scan_intervals

    warn_of_higher_charges(run, parameters.max_charge)
    traits = run.traits
    measured = max(_WIDENING * traits.mz_tolerance_ppm, _NARROWEST_PPM)
    ppm = parameters.in_ppm(measured, traits.typical_mz)
    settings = {
        "mini": 0.0,
        "minmz": 0.0,
        "maxmz": run.mz.max(initial=0.0) + 1,
        "htol": ppm,
        "itol": ppm,
        "hvf": parameters.valley_factor,
        "minlh": parameters.min_scans,
        "cmax": parameters.max_charge,
        "iuse": parameters.quantified_isotopes - 1,
        "nm": run.polarity == "negative",
        "hrttol": parameters.peak_width or max(traits.peak_width, _APEX_DISTANCE),
    }

    def finder(experiment: Any, found: Any) -> None:
        algorithm = configured("Biosaur2Algorithm", settings)
        algorithm.setMSData(experiment)
        experiment.clear(True)  # The algorithm has its own copy.
        algorithm.run(found)

    found = find_features(run, finder, floor=parameters.noise or 0.0)
    table = found.features.assign(height=found.intensity)
    if parameters.quantity == "area" and len(table):
        interval = scan_intervals(run, table["rt_min"].to_numpy(), table["rt_max"].to_numpy())
        table["intensity"] = table["intensity_sum"] * interval
    return dataclasses.replace(found, features=table)
