"""The `openms-requantify` step. docs/requantify.md describes how OpenMS is set up."""

from __future__ import annotations

from typing import Literal

import mscombo
from mscombo import parameter
from mscombo_modules.parameters import MassParameters


class OpenmsRequantifyParameters(MassParameters):
    rt_tolerance: float | None = parameter(
        None,
        "Farthest that a peak's apex may lie from its drift-corrected time.",
        unit="s",
        gt=0,
        le=600,
    )
    peak_width: float | None = parameter(
        None, "Typical chromatographic width at half height.", unit="s", gt=0, tune=(2, 60)
    )
    min_runs: int | None = parameter(
        None,
        "Fewest runs in which a row without an identity must have been detected to be measured. "
        "By default 2, or 1 with fewer than five runs.",
        ge=1,
    )
    elution_model: Literal["none", "symmetric", "asymmetric"] = parameter(
        "none", "The model whose area is taken; with none, the area of the signal itself."
    )


@mscombo.step(
    "openms-requantify",
    parameters=OpenmsRequantifyParameters,
    needs=["runs"],
    origin="Wrapper of FeatureFinderAlgorithmMetaboIdent and FeatureFinderIdentificationAlgorithm "
    "in pyOpenMS.",
    citation="Weisser and Choudhary 2017, J. Proteome Res. 16:2964; "
    "Kontou et al. 2023, J. Cheminform. 15:52",
    libraries=["pyopenms"],
)
def openms_requantify(
    matrix: mscombo.FeatureMatrix,
    parameters: OpenmsRequantifyParameters,
    context: mscombo.StepContext,
) -> mscombo.FeatureMatrix:
    """Fill gaps with OpenMS's targeted feature finders, which measure each row in every run.

    The new values are scaled to the row's detected ones. No row is dropped or merged.
    """
    from mscombo_modules.steps.openms_requantify.matrices import requantify_matrix

    return requantify_matrix(matrix, context.runs, parameters)
