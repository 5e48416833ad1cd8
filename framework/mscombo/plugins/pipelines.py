"""Running a pipeline in this process, on one fraction and one channel at a time.

Runs without a single peak are held back, and get missing values. If the result has no members,
`requantify` is skipped, `qc` draws no drift, and the diagnosis uses the rows' times.
"""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mscombo.core.errors import InputError, MscomboError
from mscombo.core.model.feature_matrix import FeatureMatrix, changed
from mscombo.core.model.overlaps import each_ion_once
from mscombo.core.model.partitions import Labels, stack_matrices
from mscombo.core.model.provenance import Provenance
from mscombo.core.model.run import LazyRuns, Run, centroid
from mscombo.core.model.study import natural_order
from mscombo.core.spectra.channels import Channel, counterparts, ranges_within, study_channels
from mscombo.core.wording import listed
from mscombo.plugins.apply import applied, call, check_resolution, resolve
from mscombo.plugins.identities.rows import with_row_identities
from mscombo.plugins.module import Module, installed_version
from mscombo.plugins.parameters import Parameters


class _Outline(NamedTuple):
    """What must be known of every run before the pipeline starts."""

    points: dict[Channel, int]
    provenance: Provenance


def apply_pipeline(
    runs: Mapping[str, Run],
    pipeline: str | Module,
    parameters: Mapping[str, Any],
    fractions: Mapping[str, str | None] | None = None,
) -> FeatureMatrix:
    """Make a matrix of raw runs. Its runs are sorted by name, as those of an alignment are.

    Args:
        runs: The runs by name. Only the pipeline decides how many are open at once.
        pipeline: The module, or its name.
        parameters: Its values by key.
        fractions: The fraction of each run that has one.

    Returns:
        The rows of every fraction and channel, marked with those where there are several.

    Raises:
        UnsuitableDataError: The pipeline is not installed, or is not made for these runs.
        MscomboError: Its result is no matrix of the runs that it was given.
    """
    module, values = resolve("pipeline", pipeline, parameters)
    installed_version(module)
    if not runs:
        raise InputError(f"there are no runs for {module}")
    outlines = {name: _outline(runs[name]) for name in sorted(runs, key=natural_order)}
    by_fraction: dict[str, dict[str, _Outline]] = {}
    for name, outline in outlines.items():
        by_fraction.setdefault((fractions or {}).get(name) or "", {})[name] = outline
    parts = [
        ({"fraction": fraction, **labels} if len(by_fraction) > 1 else labels, matrix)
        for fraction in sorted(by_fraction, key=natural_order)
        for labels, matrix in _by_channel(runs, by_fraction[fraction], module, values)
    ]
    matrix = stack_matrices(parts, list(outlines)) if parts else _without_rows(list(outlines))
    history = Provenance.merged([each.provenance for each in outlines.values()])
    return changed(
        with_row_identities(matrix),
        provenance=history.then(applied(module, values)),
        channels=study_channels(each.points for each in outlines.values()),
    )


def _outline(run: Run) -> _Outline:
    of_scans = np.zeros(len(run.rt), np.int64) if run.scan_channel is None else run.scan_channel
    points = np.bincount(of_scans, np.diff(run.offsets), len(run.channels))
    return _Outline(dict(zip(run.channels, map(int, points), strict=True)), run.provenance)


def _by_channel(
    runs: Mapping[str, Run], outlines: Mapping[str, _Outline], module: Module, values: Parameters
) -> Iterator[tuple[Labels, FeatureMatrix]]:
    """The matrix of each channel in which the pipeline finds anything."""

    def opened(channel: Channel, name: str) -> Run:
        run = runs[name]
        part = run.split_channels()[run.channels.index(channel)]
        return centroid(part) if "centroids" in module.needs else part

    found = study_channels(each.points for each in outlines.values())
    # A run that does not divide its scans into ranges of m/z joins each range of the others.
    labels = [each.label for each in found]
    channels = [each for each in found if not ranges_within(each.label, labels)]
    holders = {
        name: counterparts(outline.points, [each.label for each in channels])
        for name, outline in outlines.items()
    }
    fullest, matrices = [], []
    for channel in channels:
        own = {name: each[channel.label] for name, each in holders.items() if channel.label in each}
        sizes = {name: outlines[name].points[each] for name, each in own.items()}
        # Few programs survive a run without a single peak.
        if filled := LazyRuns({name: own[name] for name in own if sizes[name]}, opened):
            run = filled[max(sizes, key=sizes.__getitem__)]
            check_resolution(run, module)
            if len(matrix := _checked(call(module, FeatureMatrix, filled, values), filled, module)):
                fullest.append(dataclasses.replace(run, channels=(channel,)))
                matrices.append(matrix)
    tables = each_ion_once(fullest, [each.rows for each in matrices])
    for run, matrix, rows in zip(fullest, matrices, tables, strict=True):
        marks = {"channel": run.channels[0].label} if len(found) > 1 else {}
        yield marks, matrix.select_rows(rows.index.to_numpy())


def _checked(matrix: FeatureMatrix, runs: Mapping[str, Run], module: Module) -> FeatureMatrix:
    if set(matrix.runs) != set(runs):
        raise MscomboError(f"{module} returned the runs {listed(matrix.runs)}, not {listed(runs)}")
    if not np.isfinite(matrix.rows.reindex(columns=["mz", "rt"]).to_numpy(np.float64)).all():
        raise MscomboError(f"{module} returned rows without `mz` or `rt`")
    return matrix


def _without_rows(runs: list[str]) -> FeatureMatrix:
    rows = pd.DataFrame(columns=["mz", "rt"], dtype=np.float64)
    return FeatureMatrix(rows, runs, np.empty((len(runs), 0)))
