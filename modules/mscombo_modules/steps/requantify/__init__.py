"""The `requantify` step. docs/requantify.md describes the method."""

from __future__ import annotations

import mscombo
from mscombo import parameter
from mscombo_modules.parameters import MassParameters


class RequantifyParameters(MassParameters):
    rt_tolerance: float | None = parameter(
        None,
        "Farthest that a recovered apex may lie from its drift-corrected time.",
        unit="s",
        gt=0,
        le=600,
    )
    max_q_value: float = parameter(
        0.05, "Highest q-value at which a recovered value is kept.", ge=0, le=1, tune=(0.005, 0.2)
    )
    merge: bool = parameter(True, "Merge rows that are one ion, or an ion and its isotope.")


@mscombo.step(
    "requantify", parameters=RequantifyParameters, needs=["runs"], origin="mscombo's own method."
)
def requantify(
    matrix: mscombo.FeatureMatrix, parameters: RequantifyParameters, context: mscombo.StepContext
) -> mscombo.FeatureMatrix:
    """Measure every row again in every raw run, with the same isotopes and bounds."""
    from mscombo_modules.steps.requantify.matrices import requantify_matrix

    return requantify_matrix(matrix, context.runs, parameters)
