"""Steps that remove differences in loading and response between runs (docs/steps.md)."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import mscombo
from mscombo import Parameters, StepContext, parameter

if TYPE_CHECKING:
    from mscombo import FeatureMatrix

_VALIKANGAS = "Välikangas et al. 2017, Brief. Bioinform."


class LoessParameters(Parameters):
    span: float = parameter(0.7, "Share of the rows in each local fit.", gt=0, le=1, tune=(0.2, 1))
    iterations: int = parameter(3, "Times that the reference is renewed.", ge=1, le=20)


class VsnParameters(Parameters):
    lts_quantile: float = parameter(
        0.9, "Share of the rows taken to be unchanged.", ge=0.5, le=1, tune=(0.5, 1)
    )


class CommonTicParameters(Parameters):
    identified: bool = parameter(True, "Sum only identified rows, if the matrix has any.")


class SegmentsParameters(Parameters):
    window: float | None = parameter(
        None, "Width of the sliding window; by default a fifth of the time range.", unit="s", gt=0
    )
    min_share: float = parameter(
        1.0, "Share of each branch's runs in which a row needs a value.", gt=0, le=1, tune=(0.5, 1)
    )


@mscombo.step("median", origin="Reimplementation of median normalisation.", citation=_VALIKANGAS)
def median(matrix: FeatureMatrix, parameters: Parameters, context: StepContext) -> FeatureMatrix:
    """Normalise by giving every run the same median log intensity."""
    from mscombo_modules.steps.normalisation import blocks, distributions

    return blocks.normalise_logs(matrix, distributions.equalise_medians)


@mscombo.step(
    "quantile",
    origin="Reimplementation of quantile normalisation.",
    citation="Bolstad et al. 2003, Bioinformatics 19:185",
)
def quantile(matrix: FeatureMatrix, parameters: Parameters, context: StepContext) -> FeatureMatrix:
    """Normalise by giving every run the same distribution of log intensities."""
    from mscombo_modules.steps.normalisation import blocks, distributions

    return blocks.normalise_logs(matrix, distributions.equalise_quantiles)


@mscombo.step(
    "loess",
    parameters=LoessParameters,
    origin="Reimplementation of fast cyclic loess.",
    citation="Ballman et al. 2004, Bioinformatics 20:2778",
)
def loess(
    matrix: FeatureMatrix, parameters: LoessParameters, context: StepContext
) -> FeatureMatrix:
    """Normalise by removing each run's smooth, intensity-dependent deviation from the mean run."""
    from mscombo_modules.steps.normalisation import blocks, regression

    method = functools.partial(regression.fast_loess, **parameters.model_dump())
    return blocks.normalise_logs(matrix, method)


@mscombo.step("rlr", origin="Reimplementation of robust linear regression.", citation=_VALIKANGAS)
def rlr(matrix: FeatureMatrix, parameters: Parameters, context: StepContext) -> FeatureMatrix:
    """Normalise by a robust straight line between each run and the median run."""
    from mscombo_modules.steps.normalisation import blocks, regression

    return blocks.normalise_logs(matrix, regression.robust_lines)


@mscombo.step(
    "vsn",
    parameters=VsnParameters,
    origin="Reimplementation of variance stabilising normalisation.",
    citation="Huber et al. 2002, Bioinformatics 18:S96",
)
def vsn(matrix: FeatureMatrix, parameters: VsnParameters, context: StepContext) -> FeatureMatrix:
    """Normalise by an offset and a factor for each run, under a variance-stabilising logarithm."""
    from mscombo_modules.steps.normalisation.stabilisation import stabilise_variance

    return stabilise_variance(matrix, parameters.lts_quantile)


@mscombo.step(
    "common-tic",
    parameters=CommonTicParameters,
    origin="Reimplementation of the scaling in Sandin's quantification evaluation.",
    citation="Sandin et al. 2013, Mol. Cell. Proteomics 12:1407",
)
def common_tic(
    matrix: FeatureMatrix, parameters: CommonTicParameters, context: StepContext
) -> FeatureMatrix:
    """Normalise by the summed intensity of the rows that all runs have."""
    from mscombo_modules.steps.normalisation import blocks, common_rows

    method = functools.partial(common_rows.equalise_totals, **parameters.model_dump())
    return blocks.normalise_linear(matrix, method)


@mscombo.step(
    "segments",
    parameters=SegmentsParameters,
    origin="Reimplementation of SuperHirn's intensity normalisation.",
    citation="Mueller et al. 2007, Proteomics 7:3470",
)
def segments(
    matrix: FeatureMatrix, parameters: SegmentsParameters, context: StepContext
) -> FeatureMatrix:
    """Normalise in a sliding time window, the most similar runs first."""
    from mscombo_modules.steps.normalisation import blocks, common_rows

    method = functools.partial(common_rows.equalise_segments, **parameters.model_dump())
    return blocks.normalise_linear(matrix, method)
