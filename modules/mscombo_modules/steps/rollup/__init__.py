"""Steps that combine ions into peptides, and peptides into proteins (docs/steps.md)."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Literal

import mscombo
from mscombo import StepContext, parameter

if TYPE_CHECKING:
    from mscombo import FeatureMatrix

_MUELLER = "Mueller et al. 2007, Proteomics 7:3470"


class PeptideParameters(mscombo.Parameters):
    method: Literal["sum", "maxlfq"] = parameter(
        "sum", "Add the charge states, or use their ratios, which a missing one does not bias."
    )
    by_mass: bool = parameter(True, "Also join unidentified ions, by neutral mass and time.")
    mz_tolerance_ppm: float | None = parameter(
        None,
        "Greatest difference in neutral mass between charge states.",
        unit="ppm",
        gt=0,
        le=2000,
    )
    rt_tolerance: float | None = parameter(
        None, "Greatest difference in time between charge states.", unit="s", gt=0, le=600
    )


class ProteinParameters(mscombo.Parameters):
    min_peptides: int = parameter(1, "Fewest peptides that a protein needs.", ge=1, le=100)
    shared: Literal["drop", "group"] = parameter(
        "drop", "Leave out peptides of several proteins, or give each set of proteins a row."
    )


class MaxLfqParameters(ProteinParameters):
    min_ratios: int = parameter(
        1, "Fewest ions that two runs must share for a ratio.", ge=1, le=100
    )


class ConsensusParameters(ProteinParameters):
    alpha: float = parameter(0.05, "Level of Dixon's outlier test.", ge=0.001, le=0.5)


@mscombo.step(
    "peptides",
    parameters=PeptideParameters,
    needs=["design", "fractions"],
    origin="Reimplementation of SuperHirn's deconvoluted peptides.",
    citation=_MUELLER,
)
def peptides(
    matrix: FeatureMatrix, parameters: PeptideParameters, context: StepContext
) -> FeatureMatrix:
    """Roll up the charge states of each peptide into one row."""
    from mscombo_modules.steps.rollup.charge_states import roll_up_charges

    return roll_up_charges(matrix, context.design, parameters)


@mscombo.step(
    "sum",
    parameters=ProteinParameters,
    needs=["identifications", "design", "fractions"],
    origin="Reimplementation of the common sum of peptides.",
)
def summed(
    matrix: FeatureMatrix, parameters: ProteinParameters, context: StepContext
) -> FeatureMatrix:
    """Roll up into proteins by the sum of their unique peptides."""
    from mscombo_modules.steps.rollup import proteins, totals

    return proteins.roll_up(matrix, context.design, parameters, totals.total)


@mscombo.step(
    "top3",
    parameters=ProteinParameters,
    needs=["identifications", "design", "fractions"],
    origin="Reimplementation of Top3.",
    citation="Silva et al. 2006, Mol. Cell. Proteomics 5:144",
)
def top3(
    matrix: FeatureMatrix, parameters: ProteinParameters, context: StepContext
) -> FeatureMatrix:
    """Roll up into proteins by the mean of their three most intense unique peptides."""
    from mscombo_modules.steps.rollup import proteins, totals

    return proteins.roll_up(matrix, context.design, parameters, totals.top_three)


@mscombo.step(
    "maxlfq",
    parameters=MaxLfqParameters,
    needs=["identifications", "design", "fractions"],
    origin="Reimplementation of MaxLFQ's protein intensities.",
    citation="Cox et al. 2014, Mol. Cell. Proteomics 13:2513",
)
def maxlfq(
    matrix: FeatureMatrix, parameters: MaxLfqParameters, context: StepContext
) -> FeatureMatrix:
    """Roll up into proteins by the median ratios of their ions between all pairs of runs."""
    from mscombo_modules.steps.rollup import proteins, ratios

    method = functools.partial(ratios.max_lfq, min_ratios=parameters.min_ratios)
    return proteins.roll_up(matrix, context.design, parameters, method, charges_apart=True)


@mscombo.step(
    "consensus",
    parameters=ConsensusParameters,
    needs=["identifications", "design", "fractions"],
    origin="Reimplementation of SuperHirn's protein consensus profile.",
    citation=_MUELLER,
)
def consensus(
    matrix: FeatureMatrix, parameters: ConsensusParameters, context: StepContext
) -> FeatureMatrix:
    """Roll up into proteins by the median profile of their peptides, without outliers."""
    from mscombo_modules.steps.rollup import profiles, proteins

    method = functools.partial(profiles.consensus_profile, alpha=parameters.alpha)
    return proteins.roll_up(matrix, context.design, parameters, method)
