"""What became of one entry of a benchmark."""

import dataclasses

from mscombo.analysis.diagnosis.findings import Diagnosis
from mscombo.analysis.measures.measuring import Measures
from mscombo.analysis.scoring.confidence import Confidence
from mscombo.analysis.scoring.results import Score
from mscombo.core.model.provenance import Provenance
from mscombo.engine.task import Status
from mscombo.plugins.workflow import Workflow


@dataclasses.dataclass(frozen=True, kw_only=True)
class WorkflowResult:
    """One line of a benchmark's ranking.

    Attributes:
        name: The workflow's name, or the name that a finished matrix was given.
        workflow: The workflow. It is None for a union, and for another program's finished matrix.
        union_of: For a union, the names of the results that were merged.
        status: `ok`, `failed`, or `skipped` if the workflow does not suit the data.
        reason: Why it failed, was skipped, or was dropped from a race.
        score: Its spike-in score, if the study has spikes and the workflow gave a matrix.
        confidence: How sure its place in the ranking is.
        diagnosis: Which spikes it lost and why, if it was diagnosed.
        seconds: The time of detection, alignment and steps on one core, as measured when they were
            computed.
        matrix: The path of its matrix, relative to the benchmark's folder.
        log: The path of its log, relative to the benchmark's folder, if it has one.
        provenance: The files and modules that its matrix came from.
        measures: The quality of its matrix apart from the score.
        fault: Why its matrix is clearly bad, so that it cannot be recommended. Otherwise it is
            empty.
    """

    name: str
    workflow: Workflow | None
    union_of: tuple[str, ...] = ()
    status: Status
    reason: str = ""
    score: Score | None = None
    confidence: Confidence | None = None
    diagnosis: Diagnosis | None = None
    seconds: float | None = None
    matrix: str | None = None
    log: str | None = None
    provenance: Provenance = dataclasses.field(default_factory=Provenance)
    measures: Measures | None = None
    fault: str = ""

    @property
    def merit(self) -> float | None:
        """The figure that it is ranked by: the spike-in score or else its reliable peaks."""
        if self.score:
            return self.score.ion_score
        return self.measures.reliable if self.measures else None


def feature_source(result: WorkflowResult) -> str:
    """What found its features: a detector or a pipeline, or else the entry itself."""
    workflow = result.workflow
    return (workflow.pipeline or workflow.detector) if workflow else result.name
