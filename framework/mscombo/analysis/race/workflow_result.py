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
    """One line of the ranking."""

    name: str
    workflow: Workflow | None
    """None for a union, and for a finished matrix that another program made."""
    union_of: tuple[str, ...] = ()
    status: Status
    reason: str = ""
    """Why it failed, was skipped, or was dropped from a race."""
    score: Score | None = None
    confidence: Confidence | None = None
    diagnosis: Diagnosis | None = None
    seconds: float | None = None
    """Detection, alignment and steps on one core, as measured when they were computed."""
    matrix: str | None = None
    """Like `log`, a path relative to the benchmark's folder."""
    log: str | None = None
    provenance: Provenance = dataclasses.field(default_factory=Provenance)
    measures: Measures | None = None
    fault: str = ""
    """Why its matrix is clearly bad, so that it cannot be recommended."""

    @property
    def merit(self) -> float | None:
        """What it is ranked by: the spike-in score or, without spikes, its reliable peaks."""
        if self.score:
            return self.score.ion_score
        return self.measures.reliable if self.measures else None


def feature_source(result: WorkflowResult) -> str:
    """What found its features: a detector or a pipeline, or else the entry itself."""
    workflow = result.workflow
    return (workflow.pipeline or workflow.detector) if workflow else result.name
