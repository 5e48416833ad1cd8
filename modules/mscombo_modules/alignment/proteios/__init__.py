"""The `proteios` aligner, a reimplementation of the adaptive alignment of Sandin 2013.

docs/alignment.md gives an overview. These are the departures from the paper, with their reasons:

- The paper derives the limits on alignments per run in its supplement. Ours are 5 and 15, because
  with fewer, ions that some runs lack are split into several rows.
- Every round joins all groups of runs. Otherwise replicates would match only each other.
- Outliers lie three interquartile ranges out around a first curve, because drift hides them among
  raw time differences.
- The LOWESS span is chosen for each pair, because a stiff curve inflates the time tolerance.
- The m/z tolerance is in ppm at high resolution, or the errors at high m/z would set the window at
  low m/z. Identifications with a gross m/z difference are ignored.
- The paper takes tolerance-aided landmarks from the top 10% of features, within 0.01 Da and 5 min.
  To suit short lists, other instruments and unrelated samples, we take at least 300 features,
  measured windows and a test against chance. These landmarks also extend the curve beyond the
  identified time range.
- With such landmarks the time tolerance is at most twice the measured one, because in dense lists
  many of them are chance matches.
- Charge 0 matches any charge but never joins two, because some detectors give no charges.
- `rt_aligned` is fitted to the finished rows, because a matrix needs one time axis.

Each pair's tolerances are written to the `mscombo` logger at the debug level.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, Self

import pydantic

import mscombo
from mscombo_modules.parameters import DriftParameters


class ProteiosParameters(DriftParameters):
    landmarks: Literal["combined", "identity", "tolerance"] = mscombo.parameter(
        "combined", "Correct times by shared identities, by abundant features, or by both."
    )
    min_landmarks: int = mscombo.parameter(
        20, "Fewest features that two runs must share to be aligned with each other.", ge=4
    )
    span: float | None = mscombo.parameter(
        None, "Share of the landmarks in each local fit of the drift.", gt=0, le=1, tune=(0.05, 0.7)
    )
    min_alignments: int = mscombo.parameter(
        5, "Number of other runs that each run is to be aligned with.", ge=1, tune=(1, 8)
    )
    max_alignments: int | None = mscombo.parameter(
        None, "Most runs that one run is aligned with; by default three times the least.", ge=1
    )
    match_fractions: bool = mscombo.parameter(False, "Also match runs of different fractions.")

    @pydantic.model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.max_alignments is not None and self.max_alignments < self.min_alignments:
            raise ValueError(f"max_alignments is below min_alignments ({self.min_alignments})")
        return self


@mscombo.aligner(
    "proteios",
    parameters=ProteiosParameters,
    needs=["fractions"],
    origin="Reimplementation of the Proteios alignment from its paper.",
    citation="Sandin et al. 2013, Mol. Cell. Proteomics 12:1407",
)
def proteios(
    lists: Sequence[mscombo.FeatureList], parameters: ProteiosParameters
) -> mscombo.FeatureMatrix:
    """Align the most similar runs in pairs, with tolerances that each pair's landmarks give."""
    from mscombo_modules.alignment.proteios.alignment import align_fractions

    return align_fractions(lists, parameters)
