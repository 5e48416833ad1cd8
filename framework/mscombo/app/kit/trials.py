"""For each kind of module: what it is given, how it is called, and what makes its output valid."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from mscombo.app.kit import samples
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run import Run
from mscombo.plugins.apply import align, apply_linear_model, apply_step, call, detect
from mscombo.plugins.module import Kind, Module, StepContext
from mscombo.plugins.pipelines import apply_pipeline

_MZ_MARGIN = 5.0  # A monoisotopic peak may be inferred below the lightest one seen.
_ROUNDING = 1e-4  # An external program hands its input back through a text file.
_NEAR_AN_ION = (0.05, 15.0)  # In m/z and seconds.
_FEWEST_IONS_FOUND = 0.15  # A share. Rows with their times in minutes meet fewer.


@dataclasses.dataclass(frozen=True)
class Trial:
    sample: Callable[[Module], Any]
    empty: Callable[[Module], Any]
    apply: Callable[[Module, Any], Any]
    """Calls the module as the framework does."""
    faults: Callable[[Any, Any], Iterator[str]]
    """What is wrong with a result, given the input."""


def _list_faults(run: Run, found: FeatureList) -> Iterator[str]:
    if not len(run.mz):
        if len(found):
            yield "it finds features in a run without peaks"
        return
    if not len(found):
        yield "it finds no feature in a run with over 60 clear peptides"
        return
    if found.rt.min() < run.rt[0] - 1 or found.rt.max() > run.rt[-1] + 1:
        yield "some rt lie outside the run; are they in seconds?"
    if found.mz.min() < run.mz.min() - _MZ_MARGIN or found.mz.max() > run.mz.max() + _MZ_MARGIN:
        yield "some mz lie outside the run's range"
    if (found.intensity <= 0).any():
        yield "some intensities are not positive"
    table = found.features
    for axis in ("mz", "rt"):
        value = table[axis]
        below = table.get(f"{axis}_min", value) > value + _ROUNDING
        if (below | (table.get(f"{axis}_max", value) < value - _ROUNDING)).any():
            yield f"some {axis} lie outside their own {axis}_min and {axis}_max"


def _intensity_faults(matrix: FeatureMatrix) -> Iterator[str]:
    if np.isinf(matrix.intensity).any():
        yield "some intensities are infinite"
    if not matrix.log_scale and (matrix.intensity <= 0).any():
        yield "some intensities are not positive; a missing value is NaN, and logs need log_scale"


def _alignment_faults(lists: list[FeatureList], matrix: FeatureMatrix) -> Iterator[str]:
    yield from _intensity_faults(matrix)
    if not {"mz", "rt"} <= set(matrix.rows) or matrix.rows[["mz", "rt"]].isna().any(axis=None):
        yield "some rows have no mz or no rt"
    joined = (~np.isnan(matrix.intensity)).sum(axis=0) > 1
    if len(lists[0]) > 1 and not joined.any():
        yield "no row joins two runs, though they share their ions"
    for features in lists:
        members = matrix.members[matrix.members["run"] == features.run]
        if len(members) > len(features):
            yield f"{features.run} has more members than features"
            return
        distances = members[["mz", "rt"]].to_numpy()[:, None] - np.c_[features.mz, features.rt]
        if not (np.abs(distances) < 100 * _ROUNDING).all(axis=2).any(axis=1).all():
            yield "some members are not the features given; mz and rt must stay uncorrected"
            return


def _pipeline_faults(runs: dict[str, Run], matrix: FeatureMatrix) -> Iterator[str]:
    yield from _intensity_faults(matrix)
    if not len(matrix):
        yield "it finds no feature in runs with over 60 clear peptides"
        return
    if not ((~np.isnan(matrix.intensity)).sum(axis=0) > 1).any():
        yield "no row joins two runs, though they share their ions"
    ions, rows = (each.rows[["mz", "rt"]].to_numpy() for each in (samples.matrix(), matrix))
    found = (np.abs(ions[:, None] - rows) <= _NEAR_AN_ION).all(axis=2).any(axis=1)
    if found.mean() < _FEWEST_IONS_FOUND:
        yield "hardly any of the runs' ions has a row; is mz an m/z, and is rt in seconds?"


def _step_faults(given: FeatureMatrix, matrix: FeatureMatrix) -> Iterator[str]:
    yield from _intensity_faults(matrix)
    if not set(matrix.runs) <= set(given.runs):
        yield "it returns runs that it was not given"
    if len(given) and np.isnan(matrix.intensity).all():
        yield "it leaves no value"


def _statistic_faults(matrix: FeatureMatrix, table: pd.DataFrame) -> Iterator[str]:
    if len(table) != len(matrix):
        yield f"it returns {len(table)} lines for {len(matrix)} rows"
    elif "statistic" not in table or table["statistic"].dtype.kind != "f":
        yield "it returns no float column `statistic`"
    elif len(matrix):
        size = np.abs(table["statistic"].to_numpy())
        first, second = np.split(matrix.intensity, 2)
        change = np.abs(first.mean(axis=0) - second.mean(axis=0))
        complete, spiked = ~np.isnan(change), change > 1
        if np.isnan(size[complete]).any():
            yield "`statistic` is NaN for rows without a missing value"
        elif np.median(size[spiked]) <= np.median(size[complete & ~spiked]):
            yield "`statistic` is not larger in magnitude for the rows that differ"


def _tests_faults(matrix: FeatureMatrix, tables: dict[str, pd.DataFrame]) -> Iterator[str]:
    for context, table in tables.items():
        yield from (fault + context for fault in _statistic_faults(matrix, table))


def _lists(module: Module) -> list[FeatureList]:
    return samples.lists(identified="identifications" in module.needs)[1:4]


def _lists_with_an_empty_one(module: Module) -> list[FeatureList]:
    """The framework holds back empty lists, so the least that an aligner sees is one feature."""
    first, second, third = _lists(module)
    shared = first.features.iloc[:1]
    return [
        dataclasses.replace(first, features=shared),
        dataclasses.replace(second, features=shared),
        dataclasses.replace(third, features=shared.iloc[:0]),
    ]


def _runs(count: int) -> dict[str, Run]:
    return {name: samples.run(name) for name in samples.RUNS[:count]}


def _log_matrix() -> FeatureMatrix:
    matrix = samples.matrix()
    return dataclasses.replace(matrix, intensity=np.log2(matrix.intensity), log_scale=True)


def _without_rows(matrix: FeatureMatrix) -> FeatureMatrix:
    return matrix.select_rows(np.zeros(len(matrix), np.bool_))


def _step_matrix(module: Module) -> FeatureMatrix:
    """The blank and the QC runs have no raw data, so a step that reads those goes without them."""
    controls = "design" in module.needs and "runs" not in module.needs
    return samples.matrix_with_controls() if controls else samples.matrix()


def _step(module: Module, matrix: FeatureMatrix) -> FeatureMatrix:
    runs = {name: samples.run(name) for name in samples.RUNS}
    design = {run: line for run, line in samples.design().items() if run in matrix.runs}
    context = StepContext(runs=runs, groups=samples.GROUPS, design=design)
    return apply_step(matrix, module, {}, context)


def _tests(module: Module, matrix: FeatureMatrix) -> dict[str, pd.DataFrame]:
    """The statistic's table and those of its linear model, under the words that end a fault."""
    tables = {"": call(module, pd.DataFrame, matrix, *samples.GROUPS.values(), module.validate())}
    if module.linear_model:
        lines = samples.design()
        groups = pd.Series({run: lines[run].group for run in matrix.runs})
        design = pd.get_dummies(groups, prefix="group", prefix_sep="=", dtype=float)
        design["batch=1"] = [float(lines[run].batch == "1") for run in matrix.runs]
        between_groups, between_batches = [-1.0, 1.0, 0.0], [0.0, 0.0, 1.0]
        contrasts = [np.array([between_groups]), np.array([between_groups, between_batches])]
        pair, joint = apply_linear_model(matrix, module, {}, design, contrasts)
        tables |= {", in its linear model": pair, ", in its linear model's joint test": joint}
    return tables


TRIALS: dict[Kind, Trial] = {
    "detector": Trial(
        sample=lambda module: samples.run(),
        empty=lambda module: samples.run_without_peaks(),
        apply=lambda module, run: detect(run, module),
        faults=_list_faults,
    ),
    "aligner": Trial(
        sample=_lists,
        empty=_lists_with_an_empty_one,
        apply=lambda module, lists: align(lists, module),
        faults=_alignment_faults,
    ),
    "pipeline": Trial(
        sample=lambda module: _runs(3),
        empty=lambda module: {**_runs(2), "blank": samples.blank()},
        apply=lambda module, runs: apply_pipeline(runs, module, {}),
        faults=_pipeline_faults,
    ),
    "step": Trial(
        sample=_step_matrix,
        empty=lambda module: _without_rows(_step_matrix(module)),
        apply=_step,
        faults=_step_faults,
    ),
    "statistic": Trial(
        sample=lambda module: _log_matrix(),
        empty=lambda module: _without_rows(_log_matrix()),
        apply=_tests,
        faults=_tests_faults,
    ),
}
