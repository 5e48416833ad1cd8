"""The `requantify` step, mscombo's own gap filling. docs/steps.md gives an overview.

Each run is opened twice for each of its channels, one run at a time. A row is sought only in the
runs of its fraction and the scans of its channel. The first pass (rows.py) decides which rows are
peaks and gives each a template: up to six isotopes and an elution profile. The second pass
(measurement.py) integrates the detected cells and then searches for the missing ones.

By default, a trace's half-width is 1.25 times the measured m/z tolerance, and a recovered apex may
lie three standard deviations of the run's scatter from its expected time. Values that earlier steps
filled in are discarded and sought again. A row without a detected member stays as it is.

A detected member keeps its coordinates, and members that share a cell divide its value. A new
member has `mz`, `rt`, `rt_min` and `rt_max` in its own run, `rt_aligned`, `q_value`, and the row's
identification as `transferred`.
"""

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
    max_q_value: float | None = parameter(
        None,
        "Highest q-value at which a gap is filled. By default 0.05, or any where the runs "
        "with gaps together show the peak.",
        ge=0,
        le=1,
        tune=(0.005, 0.2),
    )
    min_peak_quality: float = parameter(
        8.0,
        "Height over local noise and background that a row needs in the mean of the runs; "
        "0 keeps every row.",
        ge=0,
        tune=(3, 15),
    )
    merge: bool = parameter(
        True, "Merge rows that are one ion, and split those that are two peaks."
    )


@mscombo.step(
    "requantify", parameters=RequantifyParameters, needs=["runs"], origin="mscombo's own method."
)
def requantify(
    matrix: mscombo.FeatureMatrix, parameters: RequantifyParameters, context: mscombo.StepContext
) -> mscombo.FeatureMatrix:
    """Keep the rows that are peaks in the aligned raw runs, and integrate each in every run."""
    from mscombo_modules.steps.requantify.matrices import requantify_matrix

    return requantify_matrix(matrix, context.runs, parameters)
