"""Imputation and filtering as in Välikangas 2017. docs/steps.md describes the methods."""

from __future__ import annotations

from typing import TYPE_CHECKING

import mscombo
from mscombo import Parameters, StepContext, parameter

if TYPE_CHECKING:
    from mscombo import FeatureMatrix

_PAPER = "Välikangas et al. 2017, Brief. Bioinform."
_RULE = "Reimplementation of the rule in Välikangas et al. 2017."


class GroupParameters(Parameters):
    max_missing: int = parameter(
        1, "Most missing values in a group that count as missing at random.", unit="runs", ge=0
    )


class FilterParameters(GroupParameters):
    per_group: bool = parameter(
        False, "Empty only the groups that lack too much, so that a row serves other comparisons."
    )


class LlsParameters(Parameters):
    neighbours: int = parameter(150, "Similar rows in each regression.", ge=1, tune=(10, 400))


class FiltllsParameters(FilterParameters, LlsParameters):
    pass


class KnnParameters(Parameters):
    neighbours: int = parameter(10, "Nearest rows that are averaged.", ge=1, tune=(5, 30))
    weighted: bool = parameter(False, "Weigh each neighbour by the inverse of its distance.")
    max_missing_share: float = parameter(
        0.5, "A row that lacks more than this share of its runs gets the runs' means.", ge=0, le=1
    )


class SvdParameters(Parameters):
    components: int | None = parameter(None, "Eigenproteins; by default a fifth of the runs.", ge=1)
    tolerance: float = parameter(
        0.01, "Relative change of the matrix at which to stop.", gt=0, le=1
    )
    max_iterations: int = parameter(100, "Most rounds of estimation.", ge=1)


class BpcaParameters(Parameters):
    components: int | None = parameter(None, "Principal axes; by default the runs less one.", ge=1)
    tolerance: float = parameter(
        1e-4, "Change of the noise's log10 precision in ten rounds at which to stop.", gt=0, le=1
    )
    max_iterations: int = parameter(100, "Most rounds of estimation.", ge=1)


@mscombo.step("zero", origin=_RULE, citation=_PAPER)
def zero(matrix: FeatureMatrix, parameters: Parameters, context: StepContext) -> FeatureMatrix:
    """Fill missing values with 0 on the log2 scale."""
    from mscombo_modules.steps.imputation.constants import impute_zero

    return impute_zero(matrix)


@mscombo.step("back", origin=_RULE, citation=_PAPER)
def back(matrix: FeatureMatrix, parameters: Parameters, context: StepContext) -> FeatureMatrix:
    """Fill missing values with the lowest measured intensity."""
    from mscombo_modules.steps.imputation.constants import impute_background

    return impute_background(matrix)


@mscombo.step("censor", parameters=GroupParameters, needs=["groups"], origin=_RULE, citation=_PAPER)
def censor(
    matrix: FeatureMatrix, parameters: GroupParameters, context: StepContext
) -> FeatureMatrix:
    """Fill in the lowest measured intensity where a group lacks more than one value."""
    from mscombo_modules.steps.imputation.constants import impute_background
    from mscombo_modules.steps.imputation.groups import censored_cells

    return impute_background(matrix, censored_cells(matrix, context.groups, parameters.max_missing))


@mscombo.step(
    "bpca",
    parameters=BpcaParameters,
    origin="Reimplementation of Bayesian PCA imputation.",
    citation="Oba et al. 2003, Bioinformatics 19:2088",
)
def bpca(matrix: FeatureMatrix, parameters: BpcaParameters, context: StepContext) -> FeatureMatrix:
    """Estimate missing values by Bayesian principal component analysis."""
    from mscombo_modules.steps.imputation.bayesian_pca import estimate
    from mscombo_modules.steps.imputation.cells import impute_by_model

    return impute_by_model(matrix, "bpca", estimate, parameters)


@mscombo.step(
    "lls",
    parameters=LlsParameters,
    origin="Reimplementation of local least squares imputation.",
    citation="Kim et al. 2005, Bioinformatics 21:187",
)
def lls(matrix: FeatureMatrix, parameters: LlsParameters, context: StepContext) -> FeatureMatrix:
    """Estimate missing values by regression on the most correlated rows."""
    from mscombo_modules.steps.imputation.cells import impute_by_model
    from mscombo_modules.steps.imputation.local_least_squares import estimate

    return impute_by_model(matrix, "lls", estimate, parameters)


@mscombo.step(
    "knn",
    parameters=KnnParameters,
    origin="Reimplementation of KNNimpute.",
    citation="Troyanskaya et al. 2001, Bioinformatics 17:520",
)
def knn(matrix: FeatureMatrix, parameters: KnnParameters, context: StepContext) -> FeatureMatrix:
    """Estimate missing values as the mean of the nearest rows."""
    from mscombo_modules.steps.imputation.cells import impute_by_model
    from mscombo_modules.steps.imputation.nearest_neighbours import estimate

    return impute_by_model(matrix, "knn", estimate, parameters)


@mscombo.step(
    "svd",
    parameters=SvdParameters,
    origin="Reimplementation of SVDimpute.",
    citation="Troyanskaya et al. 2001, Bioinformatics 17:520",
)
def svd(matrix: FeatureMatrix, parameters: SvdParameters, context: StepContext) -> FeatureMatrix:
    """Estimate missing values by regression on the leading eigenproteins."""
    from mscombo_modules.steps.imputation.cells import impute_by_model
    from mscombo_modules.steps.imputation.eigenproteins import estimate

    return impute_by_model(matrix, "svd", estimate, parameters)


@mscombo.step(
    "filtered", parameters=FilterParameters, needs=["groups"], origin=_RULE, citation=_PAPER
)
def filtered(
    matrix: FeatureMatrix, parameters: FilterParameters, context: StepContext
) -> FeatureMatrix:
    """Drop the rows that lack more than one value in any group."""
    from mscombo_modules.steps.imputation.groups import emptied, filter_rows

    return emptied(*filter_rows(matrix, context.groups, parameters))


@mscombo.step(
    "filtlls", parameters=FiltllsParameters, needs=["groups"], origin=_RULE, citation=_PAPER
)
def filtlls(
    matrix: FeatureMatrix, parameters: FiltllsParameters, context: StepContext
) -> FeatureMatrix:
    """Drop rows as `filtered` does, then estimate the remaining gaps as `lls` does."""
    from mscombo_modules.steps.imputation.cells import impute_by_model
    from mscombo_modules.steps.imputation.groups import emptied, filter_rows
    from mscombo_modules.steps.imputation.local_least_squares import estimate

    kept, censored = filter_rows(matrix, context.groups, parameters)
    return emptied(impute_by_model(kept, "filtlls", estimate, parameters), censored)
