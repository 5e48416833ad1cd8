"""The `openms-requantify` step, which wraps OpenMS's targeted feature finders (docs/steps.md).

1. Targets. Each row is sought in every run of its fraction, in the scans of its channel. A detected
   feature is sought within one peak width of its own time. A gap is sought at the time and m/z that
   the calibration of `requantify` gives, by default within three standard deviations of the run's
   scatter and at least one peak width.
2. Finders. A peptide whose sequence explains its m/z goes to FeatureFinderIdentification, and all
   other rows go to FeatureFinderMetaboIdent. Both take two isotopes, or one trace for a row without
   a charge, and smooth over five peak widths. An m/z tolerance in Da must be under 0.5.
3. Peaks. A peak counts if its apex is within the tolerance and its first isotope has signal.
   FeatureFinderMetaboIdent reports only one of several overlapping targets, so the others are tried
   again. A peak that several rows find goes to the row that was detected in the most runs.
4. Scaling. A row's areas are multiplied by its median ratio of detected value to area. A cell
   without a peak stays as it is, and so does a row none of whose features is found again.

OpenMS's own default is a symmetric elution model. Ours is none, because the model gave fewer
reliable peaks on real QTOF replicates. The defaults were chosen on real QTOF and Orbitrap runs.
"""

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
