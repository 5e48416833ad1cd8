"""What a benchmark found."""

import dataclasses
import functools
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from mscombo.analysis.diagnosis.findings import FalsePositive, IonFinding
from mscombo.analysis.race.rules import weaknesses
from mscombo.analysis.race.verdict import Verdict, verdict
from mscombo.analysis.race.workflow_result import WorkflowResult, feature_source
from mscombo.analysis.scoring.confidence import sensitivity
from mscombo.analysis.scoring.results import DIFFERENCES
from mscombo.core.model.study import Study
from mscombo.core.spectra.traits import MeasuredTraits
from mscombo.plugins.workflow import Workflow


@dataclasses.dataclass(frozen=True)
class Basis:
    """The part of a study on which a round of `recommend` was judged.

    Attributes:
        study: The whole study.
        runs: Which of its runs were used, in words.
        doubts: Warnings about those runs.
        bands: The m/z ranges that were used. It is empty if the whole runs were.
        share: The share of each run's centroids that lies in those ranges.
    """

    study: Study
    runs: str
    doubts: tuple[str, ...] = ()
    bands: Sequence[tuple[float, float]] = ()
    share: float = 1.0


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Benchmark:
    """The results of `benchmark`, or of one round of `recommend`.

    Attributes:
        study: The runs and spikes on which the workflows were judged.
        results: A result for each workflow, the best first.
        folder: Where the results were written.
        simulated: Whether mscombo simulated the runs.
        spiked_in_silico: Whether mscombo added the spikes to the runs.
        chromatograms: The chromatograms of the recommended workflow's worst faults, as `eic` gives
            them, with the `kind` of each fault.
        traits: By run and channel, the measurements from which the modules took their defaults.
        basis: The part of the study that was judged. Only `recommend` sets it.
        earlier_rounds: The rounds of `recommend` before this one. There, the `reason` of a result
            says why it was dropped.
    """

    study: Study
    results: tuple[WorkflowResult, ...]
    folder: Path
    simulated: bool = False
    spiked_in_silico: bool = False
    chromatograms: pd.DataFrame | None = None
    traits: Mapping[str, Mapping[str, MeasuredTraits]] = dataclasses.field(default_factory=dict)
    basis: Basis | None = None
    earlier_rounds: "tuple[Benchmark, ...]" = ()

    def __repr__(self) -> str:
        return f"<Benchmark: {len(self.results)} workflows in {self.folder}>"

    @property
    def best(self) -> Workflow | None:
        """The recommended workflow, or the only one tried. None if there is none to recommend."""
        if len(self.results) == 1 and self.results[0].merit is not None:
            return self.results[0].workflow
        return self.recommended.workflow if self.recommended else None

    @property
    def recommended(self) -> WorkflowResult | None:
        """The result of `best`, or else the best finished matrix. None if nothing beats chance."""
        return self._verdict.recommended

    @property
    def shortlist(self) -> tuple[WorkflowResult, ...]:
        """The sound results that cannot be told apart from the best of them."""
        return self._verdict.shortlist

    @property
    def passed_over(self) -> Mapping[str, str]:
        """By name, why each result that ranks above the recommended one was not chosen."""
        return self._verdict.passed_over

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before trusting the recommendation, the gravest first."""
        return self._verdict.warnings + (self.basis.doubts if self.basis else ())

    @functools.cached_property
    def standings(self) -> "tuple[tuple[WorkflowResult, Benchmark], ...]":
        """Every workflow's last result with its round, in the order of `ranking`."""
        last: dict[str, tuple[WorkflowResult, Benchmark]] = {}
        for played in (self, *reversed(self.earlier_rounds)):
            for result in played.results:
                last.setdefault(result.name, (result, played))
        return tuple(sorted(last.values(), key=lambda each: each[0].merit is None))

    def study_seconds(self, result: WorkflowResult) -> float | None:
        """Estimate how long a workflow would take on the whole study.

        Args:
            result: One of this round's results.

        Returns:
            The seconds on one core. It is None if the benchmark is not from `recommend`, or if the
            workflow was not timed.
        """
        if not self.basis or result.seconds is None:
            return None
        runs = len(self.basis.study.runs) / len(self.study.runs)
        return result.seconds * runs / self.basis.share

    @functools.cached_property
    def _verdict(self) -> Verdict:
        return verdict(self.results, self.study)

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
        found = dataclasses.replace(self._verdict, warnings=self.warnings)
        lines = [
            _line(rank, result, found) | _place_in_race(result, played, played is self)
            for rank, (result, played) in enumerate(self.standings, start=1)
        ]
        counts = dict.fromkeys(("rank", "ions_found", "rows", "reliable"), "Int64")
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
    sources = list(map(feature_source, scored))
    order = sorted(range(len(scored)), key=lambda index: sources[:index].count(sources[index]))
    return [scored[index] for index in sorted(order[:count])]


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 4)


def _place_in_race(result: WorkflowResult, played: Benchmark, is_last: bool) -> dict[str, object]:
    if not played.basis:
        return {}
    seconds = played.study_seconds(result)
    return {
        "round": len(played.earlier_rounds) + 1,
        "judged_on": round(played.basis.share, 4),
        "study_seconds": seconds and round(seconds, 1),
        **({} if is_last else {"p_best": None}),
    }


def _line(rank: int, result: WorkflowResult, found: Verdict) -> dict[str, object]:
    workflow, score, sure = result.workflow, result.score, result.confidence
    by_difference = score.by_difference if score else {}
    measures, sizes = result.measures, result.measures or score
    is_recommended = result is found.recommended
    warnings = [result.fault, *(weaknesses(measures) if measures else ())]
    # A finding about the whole study stands on the line that a reader looks at first.
    if is_recommended or (rank == 1 and not found.recommended):
        warnings = list(found.warnings)
    return {
        "rank": None if result.merit is None else rank,
        "workflow": result.name,
        "detector": workflow and (workflow.detector or None),
        "aligner": workflow and (workflow.aligner or None),
        "steps": workflow and ("+".join(workflow.steps) or "none"),
        "status": result.status,
        "ion_score": score and round(score.ion_score, 4),
        "score": score and round(score.score, 4),
        "ions_found": score and score.ions_found,
        "rows": sizes and sizes.rows,
        "missing": sizes and round(sizes.missing, 4),
        "seconds": result.seconds and round(result.seconds, 2),
        "matrix": result.matrix,
        "reason": result.reason,
        "log": result.log,
        "ion_score_lower": score and sure and round(sure.lower, 4),
        "ion_score_upper": score and sure and round(sure.upper, 4),
        "p_best": sure and round(sure.p_best, 4),
        **{
            f"ion_score_{name}": _rounded(by_difference.get(name, {}).get("ion_score"))
            for name in (DIFFERENCES if by_difference else ())
        },
        "recommended": is_recommended,
        "shortlist": result in found.shortlist,
        "ratio_error": measures and _rounded(measures.ratio_error),
        "reliable": measures and measures.reliable,
        "peaks": measures and _rounded(measures.peaks),
        "warnings": "; ".join(filter(None, warnings)),
        "pipeline": workflow and (workflow.pipeline or None),
    }
