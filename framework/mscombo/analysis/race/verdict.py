"""From scores and measures to a ranking, a shortlist and one recommendation."""

import dataclasses
import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from mscombo.analysis.measures.measuring import Measures
from mscombo.analysis.measures.ratios import known_ratios
from mscombo.analysis.race.rules import Contestant, faults, shortfalls, weaknesses
from mscombo.analysis.race.workflow_result import WorkflowResult
from mscombo.analysis.scoring.confidence import beats_chance, bootstrap, confidences, run_scatter
from mscombo.analysis.scoring.folds import FEWEST_RUNS, folds_of
from mscombo.core.model.study import Study

_NEGLIGIBLE_SHARE = 0.02
"""Of the most reliable peaks."""
_WEAK_SCORE, _UNRELATED_RATIOS = 0.4, 0.7
"""Spikes vary together, so wrong groups can lift them all. A score under this share of the highest
possible is taken for that if the ratio error is this share of the known ratios."""
_FEWEST_DIFFERENCES, _DIFFERENCES_PER_SPIKE = 5, 0.25

_EQUAL_LEVELS = "All groups have the same level, so there is no difference for a workflow to find."
_CHANCE = (
    "The best workflow hardly beats a random ranking, so none is recommended and the order says "
    "little. Check the groups and levels of the design, and the spike list's m/z values and times "
    "(in seconds)."
)
_NOTHING_RELIABLE = "No workflow has a reliable peak. Check that the runs are replicates."


@dataclasses.dataclass(frozen=True)
class Verdict:
    recommended: WorkflowResult | None = None
    shortlist: tuple[WorkflowResult, ...] = ()
    passed_over: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """Why each that ranks above the recommended one was not chosen."""
    warnings: tuple[str, ...] = ()
    """The gravest first."""


def ranked(results: Sequence[WorkflowResult]) -> tuple[WorkflowResult, ...]:
    """Best first, then the failed and the skipped. The ranked get their fault and confidence."""
    ordered = sorted(results, key=_place)
    finished = [each for each in ordered if each.merit is not None]
    if not finished:
        return tuple(ordered)
    found = faults([_contestant(each) for each in finished])
    sound = np.array([not fault for fault in found])
    if scores := [each.score for each in finished if each.score]:
        sure = bootstrap(scores, sound)
    else:
        counts = np.array([each.merit for each in finished], np.float64)
        scatter = run_scatter([_contestant(each).measures.reliable_left_out for each in finished])
        sure = confidences(
            counts[:, None] + scatter, counts, sound, _NEGLIGIBLE_SHARE * counts.max()
        )
    return tuple(
        dataclasses.replace(result, confidence=confidence, fault=fault or "")
        for result, confidence, fault in itertools.zip_longest(ordered, sure, found)
    )


def verdict(results: Sequence[WorkflowResult], study: Study) -> Verdict:
    """Of a ranking. A workflow that mscombo can run goes before a finished matrix or a union."""
    finished = [each for each in results if each.merit is not None]
    sound = [each for each in finished if not each.fault]
    if not sound:
        return Verdict()
    if futile := _futility(sound[0], study):
        return Verdict(warnings=(futile,))
    level = [
        each
        for each in sound
        if each is sound[0] or (each.confidence and each.confidence.level_with_best)
    ]
    runnable = [each for each in sound if each.workflow and not _futility(each, study)]
    candidates = [each for each in level if each in runnable] or runnable[:1] or level
    lesser = shortfalls([_contestant(each) for each in candidates])
    chosen = candidates[lesser.index("")]
    reasons = {each.name: f"it {text}" for each, text in zip(candidates, lesser, strict=True)}
    return Verdict(
        recommended=chosen,
        shortlist=tuple(each for each in sound if each in level or each is chosen),
        passed_over={
            each.name: each.fault
            or reasons.get(each.name, "mscombo cannot run it on another study")
            for each in finished[: finished.index(chosen)]
        },
        warnings=tuple(
            filter(None, [_poverty(chosen), _real_differences(sound), _few_runs(chosen, study)])
        ),
    )


def _place(result: WorkflowResult) -> tuple[int, float, float, str]:
    if result.merit is not None:
        return 0, -result.merit, -result.score.score if result.score else 0, result.name
    return 1 + (result.status == "skipped"), 0, 0, result.name


def _contestant(result: WorkflowResult) -> Contestant:
    unknown = Measures(ratio_error=None, reliable=0, peaks=None, missing=0, rows=0)
    return Contestant(result.merit or 0.0, result.measures or unknown, result.seconds)


def _futility(result: WorkflowResult, study: Study) -> str:
    """Why this result is no reason to recommend anything."""
    if not (score := result.score):
        return "" if result.merit else _NOTHING_RELIABLE
    levels = study.levels
    pairs = [(a, b) for a, b in study.comparisons if levels.get(a, a) != levels.get(b, b)]
    if not pairs:
        return _EQUAL_LEVELS
    if not beats_chance(score):
        return _CHANCE
    error = result.measures.ratio_error if result.measures else None
    if error is None or score.ion_score > _WEAK_SCORE * score.ions_found * len(pairs):
        return ""
    known = np.abs(list(known_ratios(study).values())).mean()
    return _CHANCE if error > _UNRELATED_RATIOS * known else ""


def _poverty(chosen: WorkflowResult) -> str:
    if not chosen.measures or not (found := weaknesses(chosen.measures)):
        return ""
    return f"Even the recommended matrix is poor: {'; '.join(found)}. Check its rows first."


def _real_differences(sound: Sequence[WorkflowResult]) -> str:
    scores = [each.score for each in sound if each.score]
    counts = [max(pair.real_differences for pair in score.comparisons) for score in scores]
    many = round(np.quantile(counts, 0.75)) if counts else 0
    if not many or many < max(_FEWEST_DIFFERENCES, _DIFFERENCES_PER_SPIKE * scores[0].ions_listed):
        return ""
    return (
        f"About {many:,} rows that are not listed as spikes truly differ between the groups (FDR "
        "5%). The score counts them as false positives, and so punishes the workflows that find "
        "them. Add them to the spike list, or spike replicates of one sample."
    )


def _few_runs(chosen: WorkflowResult, study: Study) -> str:
    if not chosen.score or len(folds_of(study)) == len(study.groups):
        return ""
    return (
        f"With fewer than {FEWEST_RUNS} runs in a group, the uncertainty over runs cannot be "
        "measured. The shortlist is too short, and new injections may well have another winner."
    )
