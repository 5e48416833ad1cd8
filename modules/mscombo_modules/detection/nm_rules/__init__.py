"""The `nm-rules` detector, a reimplementation of the M-N rules (Radulovic 2004).

docs/detection.md gives an overview, and rules.py has the details.
"""

from __future__ import annotations

import mscombo
from mscombo import parameter
from mscombo_modules.parameters import DetectorParameters


class NmRulesParameters(DetectorParameters):
    m: float = parameter(
        2.0, "How many times the baseline a peak must exceed.", ge=1, tune=(1.2, 8)
    )
    n: int | None = parameter(
        None, "Consecutive scans for which it must do so.", ge=1, le=100_000, tune=(2, 12)
    )
    baseline_window: float = parameter(
        20.0,
        "Span of the baseline's running median.",
        unit="peak widths",
        gt=0,
        le=1e4,
        tune=(6, 50),
    )


@mscombo.detector(
    "nm-rules",
    parameters=NmRulesParameters,
    needs=["centroids"],
    origin="Reimplementation of the M-N rules, from a summary that was not checked against "
    "the paper.",
    citation="Radulovic et al. 2004, Mol. Cell. Proteomics 3:984",
)
def nm_rules(run: mscombo.Run, parameters: NmRulesParameters) -> mscombo.FeatureList:
    """Signal that stays above M times its m/z channel's baseline for N consecutive scans.

    Departures: only occupied cells are stored, so channels can be a few ppm wide, and channels
    overlap by half, so that an ion on the edge of one lies in the middle of another.
    """
    from mscombo_modules.detection.nm_rules.rules import find_features

    return find_features(run, parameters)
