"""What a benchmark found."""

import dataclasses
from pathlib import Path

import pandas as pd

from mscombo.engine.task import Status
from mscombo.model.provenance import Provenance
from mscombo.model.study import Study
from mscombo.plugins.workflow import Workflow
from mscombo.scoring.confidence import Confidence, sensitivity
from mscombo.scoring.spike_score import Score


@dataclasses.dataclass(frozen=True, kw_only=True)
class WorkflowResult:
    """One line of the ranking."""

    name: str
    workflow: Workflow | None
    """None for a union, and for a finished matrix that another program made."""
    union_of: tuple[str, ...] = ()
    status: Status
    reason: str = ""
    """Why it failed or was skipped."""
    score: Score | None = None
    confidence: Confidence | None = None
    seconds: float | None = None
    """Detection, alignment and steps on one core, as measured when they were computed."""
    matrix: str | None = None
    """Like `log`, a path relative to the benchmark's folder."""
    log: str | None = None
    provenance: Provenance = dataclasses.field(default_factory=Provenance)


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Benchmark:
    """The results of `benchmark`, best first, and the folder that holds them."""

    study: Study
    results: tuple[WorkflowResult, ...]
    folder: Path
    simulated: bool = False
    """Whether mscombo simulated the runs."""

    def __repr__(self) -> str:
        return f"<Benchmark: {len(self.results)} workflows in {self.folder}>"

    @property
    def best(self) -> Workflow | None:
        """The best workflow that mscombo can run."""
        return next((each.workflow for each in self.results if each.workflow and each.score), None)

    @property
    def ranking(self) -> pd.DataFrame:
        """The table of ranking.tsv."""
        lines = [_line(rank, each) for rank, each in enumerate(self.results, start=1)]
        counts = dict.fromkeys(("rank", "ions_found", "rows"), "Int64")
        return pd.DataFrame(lines).astype(counts)

    @property
    def sensitivity(self) -> pd.DataFrame:
        """The `ion_score` and `rank` of each `workflow` at other values of `p` and `x`."""
        scores = {each.name: each.score for each in self.results if each.score}
        return sensitivity(list(scores), list(scores.values()))


def _line(rank: int, result: WorkflowResult) -> dict[str, object]:
    workflow, score, sure = result.workflow, result.score, result.confidence
    by_difference = score.by_difference if score else {}
    return {
        "rank": score and rank,
        "workflow": result.name,
        "detector": workflow and workflow.detector,
        "aligner": workflow and workflow.aligner,
        "steps": workflow and ("+".join(workflow.steps) or "none"),
        "status": result.status,
        "ion_score": score and round(score.ion_score, 4),
        "score": score and round(score.score, 4),
        "ions_found": score and score.ions_found,
        "rows": score and score.rows,
        "missing": score and round(score.missing, 4),
        "seconds": result.seconds and round(result.seconds, 2),
        "matrix": result.matrix,
        "reason": result.reason,
        "log": result.log,
        "ion_score_lower": sure and round(sure.lower, 4),
        "ion_score_upper": sure and round(sure.upper, 4),
        "p_best": sure and round(sure.p_best, 4),
        **{
            f"ion_score_{name}": round(sums["ion_score"], 4) for name, sums in by_difference.items()
        },
    }
