"""The `native` detector. docs/native-detector.md describes the method."""

import mscombo
from mscombo import parameter


class NativeParameters(mscombo.Parameters):
    mz_tolerance: float | None = parameter(
        None, "Half-width of a mass trace; added to mz_tolerance_ppm", unit="Da", gt=0, le=1
    )
    mz_tolerance_ppm: float | None = parameter(
        None, "Half-width of a mass trace, relative to m/z", unit="ppm", gt=0, le=2000, tune=(3, 40)
    )
    peak_width: float | None = parameter(
        None, "Typical chromatographic width at half height", unit="s", gt=0, tune=(2, 60)
    )
    noise: float | None = parameter(None, "Intensity of a centroid at the noise level", gt=0)
    max_charge: int = parameter(8, "Highest charge to consider", ge=1, le=30)
    max_gap: int | None = parameter(
        None, "Scans in a row that a mass trace may miss", ge=0, le=100, tune=(1, 6)
    )
    valley: float = parameter(
        0.7,
        "Two peaks are split where the trace falls to this share of the lower one",
        gt=0,
        le=1,
        tune=(0.4, 0.9),
    )
    min_evidence: float = parameter(
        2.0, "Log likelihood ratio that an isotope envelope needs", ge=0, tune=(1, 10)
    )
    min_signal_to_noise: float = parameter(
        3.0, "Height, in noise levels, that a peak without isotopes needs", ge=0, tune=(1, 20)
    )
    lone_peaks: bool = parameter(True, "Report peaks without isotopes, with charge 0")


@mscombo.detector(
    "native", parameters=NativeParameters, needs=["centroids"], origin="mscombo's own method"
)
def native(run: mscombo.Run, parameters: NativeParameters) -> mscombo.FeatureList:
    """Mass traces, split into peaks and gathered into isotope envelopes by likelihood."""
    from mscombo_modules.detection.native.features import find_features

    return find_features(run, parameters)
