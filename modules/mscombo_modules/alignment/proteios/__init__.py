"""The adaptive aligner of Proteios. docs/proteios.md describes the method."""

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
