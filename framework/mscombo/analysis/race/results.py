"""What a benchmark found."""

import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from mscombo.analysis.diagnosis.findings import Diagnosis, FalsePositive, IonFinding
from mscombo.analysis.scoring.confidence import Confidence, sensitivity
from mscombo.analysis.scoring.spike_score import Score
from mscombo.core.model.provenance import Provenance
from mscombo.core.model.study import Study
from mscombo.core.spectra.traits import MeasuredTraits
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
    """Why it failed or was skipped."""
    score: Score | None = None
    confidence: Confidence | None = None
    diagnosis: Diagnosis | None = None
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
    spiked_in_silico: bool = False
    """Whether `spike` put the spikes into them."""
    chromatograms: pd.DataFrame | None = None
    """Of the recommended workflow's worst faults, as from `eic`, with each one's `kind`."""
    traits: Mapping[str, Mapping[str, MeasuredTraits]] = dataclasses.field(default_factory=dict)
    """By run and channel, the measurements from which the modules took their defaults."""

    def __repr__(self) -> str:
        return f"<Benchmark: {len(self.results)} workflows in {self.folder}>"

    @property
    def best(self) -> Workflow | None:
        """The best workflow that mscombo can run."""
        return next((each.workflow for each in self.results if each.workflow and each.score), None)

    @property
    def recommended(self) -> WorkflowResult | None:
        """The result of `best`, or else the best finished matrix."""
        scored = [each for each in self.results if each.score]
        return min(scored, key=lambda each: each.workflow is None, default=None)

    @property
    def ion_diagnosis(self) -> pd.DataFrame:
        """The table of diagnosis/ions.tsv."""
        return self._findings("ions", IonFinding)

    @property
    def false_positives(self) -> pd.DataFrame:
        """The table of diagnosis/false_positives.tsv."""
        return self._findings("false_positives", FalsePositive)

    def _findings(self, part: str, kind: type[IonFinding | FalsePositive]) -> pd.DataFrame:
        lines = [
            {"workflow": each.name, **vars(finding)}
            for each in self.results
            for finding in getattr(each.diagnosis, part, ())
        ]
        table = pd.DataFrame(lines, columns=["workflow", *kind.model_fields])
        return table.astype({"row": "Int64"})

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


def varied_leaders(results: Sequence[WorkflowResult], count: int) -> list[WorkflowResult]:
    """Some of the best of a ranking, unions apart. Workflows of one detector find much the same
    rows, so each detector's best comes before any second best."""
    scored = [each for each in results if each.score and not each.union_of]
    sources = [each.workflow.detector if each.workflow else each.name for each in scored]
    order = sorted(range(len(scored)), key=lambda index: sources[:index].count(sources[index]))
    return [scored[index] for index in sorted(order[:count])]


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
