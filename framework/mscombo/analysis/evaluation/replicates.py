"""The independent observations of a test: samples, with their technical replicates averaged."""

import dataclasses
from collections.abc import Iterable, Sequence

import numpy as np

from mscombo.core.model.feature_matrix import FeatureMatrix, changed
from mscombo.core.model.study import Injection, Study, compared, natural_order
from mscombo.core.wording import listed

Observation = Sequence[Injection]
"""The runs that are averaged. The first one's name stands for them all."""


def observations(study: Study, tested: Iterable[str]) -> list[Observation]:
    """The compared runs, with those of one group, sample and fraction together.

    A `tested` group of a single sample keeps its runs apart, or it would have no variance.
    """
    lone = _groups_of_one_sample(study).intersection(tested)
    found: dict[object, list[Injection]] = {}
    for each in compared(study):
        apart = not each.sample or each.group in lone
        key = each.run if apart else (each.group, each.sample, each.fraction)
        found.setdefault(key, []).append(each)
    return [sorted(runs, key=lambda each: natural_order(each.run)) for runs in found.values()]


def averaged(
    matrix: FeatureMatrix, study: Study, observed: Sequence[Observation]
) -> tuple[FeatureMatrix, Study]:
    """A log-scale matrix and its study with one run for each observation, and no other runs.

    A cell is the mean of those replicates that have a value.
    """
    study = dataclasses.replace(study, injections=tuple(runs[0] for runs in observed))
    leader = {each.run: runs[0].run for runs in observed for each in runs}
    if len(leader) == len(observed):
        kept = [run for run in matrix.runs if run in leader]
        return matrix if len(kept) == len(matrix.runs) else matrix.select_runs(kept), study
    means = np.full((len(observed), len(matrix)), np.nan)
    for mean, runs in zip(means, observed, strict=True):
        values = matrix.intensity[[matrix.runs.index(each.run) for each in runs]]
        count = np.count_nonzero(~np.isnan(values), axis=0)
        np.divide(np.nansum(values, axis=0), count, out=mean, where=count > 0)
    members = matrix.members[matrix.members["run"].isin(leader)]
    members = members.assign(run=members["run"].map(leader))
    return changed(matrix, runs=study.runs, intensity=means, members=members), study


def technical_only(study: Study, groups: Iterable[str]) -> list[str]:
    """A warning, if any of these groups is tested on the repeated runs of one sample."""
    lone = _groups_of_one_sample(study)
    if not (affected := [group for group in groups if group in lone]):
        return []
    which = "every group" if len(affected) == len(study.groups) else listed(affected)
    return [
        f"there is only one sample in {which}, so its technical replicates are tested as if they "
        "were samples. The p-values reflect technical variation only, and say nothing about other "
        "samples"
    ]


def _groups_of_one_sample(study: Study) -> set[str]:
    """Only those in which that sample has technical replicates."""
    members: dict[str, list[Injection]] = {}
    for each in compared(study):
        members.setdefault(each.group, []).append(each)
    return {
        group
        for group, runs in members.items()
        if runs[0].sample
        and len({each.sample for each in runs}) == 1
        and len({each.fraction for each in runs}) < len(runs)
    }
