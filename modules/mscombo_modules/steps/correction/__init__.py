"""Steps that use a study's blanks, QC runs, injection order and batches (docs/quality.md).

All four keep the scale of the matrix and all its runs, and treat fractions and channels separately.
Imputed cells are corrected, but count as missing in every estimate. Gap-filled cells count as
measured, and members keep their raw intensities.

The defaults of `min_ratio`, `leading_qcs`, `max_cv` and `max_d_ratio` are the field's conventions.
That of `min_qcs` is the fewest values with which a line can be both cross-validated and screened
for outliers.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import mscombo
from mscombo import Parameters, StepContext, parameter

if TYPE_CHECKING:
    from mscombo import FeatureMatrix

_BROADHURST = "Broadhurst et al. 2018, Metabolomics 14:72"


class BlankFilterParameters(Parameters):
    min_ratio: float = parameter(
        3.0, "Least ratio of the samples to the blanks that keeps a row.", gt=0, tune=(1.5, 10)
    )
    samples: Literal["mean", "max"] = parameter(
        "mean", "Compare the highest mean of a group with the blanks, or the highest single run."
    )


class _QcParameters(Parameters):
    leading_qcs: int = parameter(
        2, "QC runs that count before a batch's first sample; earlier ones are conditioning.", ge=1
    )


class QcFilterParameters(_QcParameters):
    max_cv: float = parameter(
        0.3, "Highest CV in the QC runs that keeps a row; 0.3 is 30%.", gt=0, tune=(0.1, 0.5)
    )
    max_d_ratio: float = parameter(
        0.5,
        "Highest ratio of the QC runs' standard deviation to the samples'; 0 turns this test off.",
        ge=0,
        tune=(0.2, 2),
    )
    min_detected: float = parameter(
        0.0, "Share of the QC runs in which a row needs a measured value.", ge=0, le=1
    )


class QcDriftParameters(_QcParameters):
    min_qcs: int = parameter(4, "QC values that a row needs in a batch to be corrected.", ge=4)


class BatchParameters(_QcParameters):
    reference: Literal["auto", "qc", "groups"] = parameter(
        "auto",
        "Take the offsets from the QC runs, or from a model of groups and batches. "
        "auto takes the QC runs if every batch has three.",
    )


@mscombo.step(
    "blank-filter",
    parameters=BlankFilterParameters,
    needs=["design"],
    origin="Reimplementation of the usual filter on the ratio of samples to blanks.",
    citation=_BROADHURST,
)
def blank_filter(
    matrix: FeatureMatrix, parameters: BlankFilterParameters, context: StepContext
) -> FeatureMatrix:
    """Remove the rows that are not clearly higher in some group than in the blanks."""
    from mscombo_modules.steps.correction.filters import filter_by_blanks

    return filter_by_blanks(matrix, context.design, **parameters.model_dump())


@mscombo.step(
    "qc-filter",
    parameters=QcFilterParameters,
    needs=["design"],
    origin="Reimplementation of the filters on the CV and the D-ratio of pooled QC runs.",
    citation=_BROADHURST,
)
def qc_filter(
    matrix: FeatureMatrix, parameters: QcFilterParameters, context: StepContext
) -> FeatureMatrix:
    """Remove the rows that vary too much in the QC runs."""
    from mscombo_modules.steps.correction.filters import filter_by_qcs

    return filter_by_qcs(matrix, context.design, **parameters.model_dump())


@mscombo.step(
    "qc-drift",
    parameters=QcDriftParameters,
    needs=["design"],
    origin="Reimplementation of QC-RLSC, with its flexibility chosen across all rows.",
    citation="Dunn et al. 2011, Nat. Protoc. 6:1060",
)
def qc_drift(
    matrix: FeatureMatrix, parameters: QcDriftParameters, context: StepContext
) -> FeatureMatrix:
    """Remove each row's drift over the injection order, as the QC runs of each batch show it."""
    from mscombo_modules.steps.correction.drift import correct_drift

    return correct_drift(matrix, context.design, **parameters.model_dump())


@mscombo.step(
    "batch",
    parameters=BatchParameters,
    needs=["design"],
    origin="Reimplementation of centring on QC runs, and of batch removal by a linear model.",
)
def batch(
    matrix: FeatureMatrix, parameters: BatchParameters, context: StepContext
) -> FeatureMatrix:
    """Remove each row's offsets between batches, and keep the differences between groups."""
    from mscombo_modules.steps.correction.batches import correct_batches

    return correct_batches(matrix, context.design, **parameters.model_dump())
