"""The diagnosis of one matrix."""

from collections.abc import Mapping

from mscombo.diagnosis.evidence import Evidence
from mscombo.diagnosis.false_positives import diagnose_false_positives
from mscombo.diagnosis.findings import Diagnosis
from mscombo.diagnosis.ions import diagnose_ions
from mscombo.model.feature_matrix import FeatureMatrix
from mscombo.model.run import Run
from mscombo.model.study import Study


def diagnose(
    matrix: FeatureMatrix, study: Study, raw: Mapping[str, Run], p: float = 5.0, x: float = 1.0
) -> Diagnosis:
    """`raw` holds the centroids of all the study's runs, or of none."""
    evidence = Evidence(matrix, study, p, x)
    return Diagnosis(
        ions=tuple(diagnose_ions(evidence)),
        false_positives=tuple(diagnose_false_positives(evidence, raw)),
    )
