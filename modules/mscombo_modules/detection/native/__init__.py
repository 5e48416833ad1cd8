"""The `native` detector, which is mscombo's own method. docs/detection.md gives an overview.

1. Mass traces (kernels/mass_traces.py). One sweep over the scans links each centroid to the nearest
   open trace. A trace may miss `max_gap` scans in a row: by default half a peak width, and at least
   two.
2. Peaks (splitting.py). Traces are split at significant valleys. Where a trace continues far to
   both sides of a peak, its baseline is subtracted.
3. Isotope envelopes (envelopes.py, likelihood.py). Each peak, highest first, is a seed from which
   an envelope is sought. A steady background under an isotope is fitted and left out. The prior on
   charge is learnt from the run's stronger ions, for each third of an octave of m/z.
4. Filters (features.py, quality.py). Features that may be noise or background are removed.
"""

from __future__ import annotations

import mscombo
from mscombo import parameter
from mscombo_modules.parameters import DetectorParameters


class NativeParameters(DetectorParameters):
    max_charge: int = parameter(8, "Highest charge to consider.", ge=1, le=30)
    max_gap: int | None = parameter(
        None, "Scans in a row that a mass trace may miss.", ge=0, le=100, tune=(1, 6)
    )
    valley: float = parameter(
        0.7,
        "Two peaks are split where the trace falls to this share of the lower one.",
        gt=0,
        le=1,
        tune=(0.4, 0.9),
    )
    min_evidence: float = parameter(
        2.0, "Log likelihood ratio that an isotope envelope needs.", ge=0, tune=(1, 10)
    )
    min_signal_to_noise: float = parameter(
        1.5, "Height, in noise levels, that a peak without isotopes needs.", ge=0, tune=(1, 20)
    )
    min_peak_quality: float = parameter(
        6.0,
        "Height over local noise and background that a peak needs; 0 keeps background too.",
        ge=0,
        tune=(2, 10),
    )
    lone_peaks: bool = parameter(True, "Report peaks without isotopes, with charge 0.")


@mscombo.detector(
    "native", parameters=NativeParameters, needs=["centroids"], origin="mscombo's own method."
)
def native(run: mscombo.Run, parameters: NativeParameters) -> mscombo.FeatureList:
    """Mass traces, split into peaks and gathered into isotope envelopes by likelihood."""
    from mscombo_modules.detection.native.features import find_features
    from mscombo_modules.kernels.high_charges import warn_of_higher_charges

    warn_of_higher_charges(run, parameters.max_charge)
    return find_features(run, parameters)
