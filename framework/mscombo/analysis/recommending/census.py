"""A quick look at stored runs: where their centroids lie, and the peaks in a sample of them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mscombo.analysis.recommending.bands import Bands, cut
from mscombo.analysis.spiking.peaks import Survey, survey
from mscombo.core.arrays import Ints
from mscombo.core.model.run import Run

_SAMPLED_CENTROIDS = 500_000
_COUNTED_CENTROIDS = 1_000_000
_STRIPE = 5.0


class Census(NamedTuple):
    surveys: dict[str, Survey]
    """Of the sample, by the label of the channel."""
    centroids: Ints
    """At each whole m/z of the entire run."""
    peaks_per_centroid: float


def take_census(runs: Mapping[str, Run]) -> dict[str, Census]:
    """All runs are sampled in the same stripes of m/z, so that their peaks can be compared."""
    step = int(np.median([len(run.mz) for run in runs.values()]) // _SAMPLED_CENTROIDS) + 1
    counts = {name: _counts(run) for name, run in runs.items()}
    starts = np.arange(0, max(map(len, counts.values())), step * _STRIPE).tolist()
    stripes: Bands = [(low, low + _STRIPE) for low in starts] if step > 1 else ()
    found = {}
    for name, run in runs.items():
        sample = cut(run, stripes)
        parts = (part for part in sample.split_channels() if part.intensity.any())
        surveys = {part.channels[0].label: survey(part) for part in parts}
        peaks = sum(each.peaks["free"].sum() for each in surveys.values())
        found[name] = Census(surveys, counts[name], peaks / max(len(sample.mz), 1))
    return found


def _counts(run: Run) -> Ints:
    step = len(run.mz) // _COUNTED_CENTROIDS + 1
    return step * np.bincount(run.mz[::step].astype(np.int64), minlength=1)
