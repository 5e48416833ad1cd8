"""Which workflows go on to the next round. No time is looked at, so a rerun decides the same.

If more are left than there are places, these go first: the leader, the round's recommendation, the
workflow with the most reliable peaks, and the best of each detector or pipeline.
"""

import dataclasses
from collections.abc import Sequence

from mscombo.analysis.race.verdict import verdict
from mscombo.analysis.race.workflow_result import WorkflowResult, feature_source
from mscombo.core.model.study import Study

_CLOSE = 0.95
"""Chosen: with this share of the leader's figure, a workflow is never clearly behind."""
_ONE_IN, _FEWEST_PLACES = 6, 5
"""Chosen, so that a later round costs about as much as the first."""
_FEWEST_KEPT = 3


def places_after(entrants: int) -> int:
    return min(entrants, max(entrants // _ONE_IN, _FEWEST_PLACES))


def eliminated(results: Sequence[WorkflowResult], study: Study) -> dict[str, str]:
    """By name, why each workflow of a ranking that has a result is dropped."""
    finished = [dataclasses.replace(r, seconds=None) for r in results if r.merit is not None]
    sound = [each for each in finished if not each.fault]
    if not sound:
        return {}
    level = [
        each
        for place, each in enumerate(sound)
        if place < _FEWEST_KEPT
        or (each.confidence and each.confidence.level_with_best)
        or (each.merit or 0) >= _CLOSE * (sound[0].merit or 0)
    ]
    # The one with the most reliable peaks sets the standard by which the others are judged.
    standard = max(sound, key=lambda each: each.measures.reliable if each.measures else 0)
    sources = list(map(feature_source, level))
    best_of_source = [level[sources.index(each)] for each in dict.fromkeys(sources)]
    claims = [sound[0], verdict(finished, study).recommended, standard, *best_of_source, *level]
    places = places_after(len(results))
    kept = list(dict.fromkeys(each.name for each in claims if each))[:places]
    crowded = f"it was as good as others, but the next round had only {places} places"
    return {
        each.name: each.fault or (crowded if each in level else "it was clearly behind")
        for each in finished
        if each.name not in kept
    }
