"""The diagnosis of one matrix."""

from collections.abc import Mapping

from mscombo.analysis.diagnosis.evidence import Evidence
from mscombo.analysis.diagnosis.false_positives import diagnose_false_positives
from mscombo.analysis.diagnosis.findings import Diagnosis
from mscombo.analysis.diagnosis.ions import diagnose_ions
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run import Run
from mscombo.core.model.study import Study


def diagnose(
    matrix: FeatureMatrix, study: Study, raw: Mapping[str, Run], p: float = 5.0, x: float = 1.0
) -> Diagnosis:
    """`raw` holds the centroids of all the study's runs, or of none."""
    evidence = Evidence(matrix, study, p, x)
    return Diagnosis(
        ions=tuple(diagnose_ions(evidence)),
        false_positives=tuple(diagnose_false_positives(evidence, raw)),
    )
