"""Try a correction so that no QC run is corrected by a fit that it took part in.

1. The QC runs are divided into folds. Up to 12 runs are left out one at a time; of more, every
   fifth in the order of injection.
2. For each fold, the design calls its runs samples, each in a group of its own, and the steps are
   applied to the whole matrix. So this needs no support from the steps themselves.
3. Each row of that result is scaled so that the samples keep their geometric mean, which puts all
   folds on the same level.

The PCA and the signal after correction show these left-out values too. Rows that a filter would
remove still count, so a filter cannot lower the CV. The estimate is too high rather than too low,
because each fit has fewer QC runs than the real one, and the first and last lie outside theirs. A
default step that does not suit the data is skipped, and the page gives the reason.
"""

import contextlib
import dataclasses
import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mscombo.analysis.operations.processing import process
from mscombo.analysis.quality.fractions import observed
from mscombo.core.arrays import Bools, Floats
from mscombo.core.errors import InputError, UnsuitableDataError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Injection, Study
from mscombo.core.wording import listed
from mscombo.plugins.registry import get_module
from mscombo.plugins.settings import settings_by_module
from mscombo.plugins.workflow import parse_steps

logger = logging.getLogger("mscombo")

_DRIFT, _BATCH = "qc-drift", "batch"
_FITTED_TO_QC_RUNS = (_DRIFT, _BATCH, "qc-filter")
_POSITION = "qc_position"
_MOST_LEFT_OUT_SINGLY = 12
_FOLDS = 5


class Correction(NamedTuple):
    values: Floats | None
    """Runs × rows, as in the matrix and on the linear scale. None if no step was applied."""
    notes: dict[str, str]


class _Step(NamedTuple):
    name: str
    settings: dict[str, Any]


def correct(
    matrix: FeatureMatrix,
    study: Study | None,
    steps: str | Sequence[str] | None,
    settings: Mapping[str, Any],
) -> Correction:
    """Apply the steps, or if they are None, the corrections that the design allows."""
    design = study or Study(())
    earlier = [each.name for each in matrix.provenance.modules if each.kind == "step"]
    fitted = [name for name in _FITTED_TO_QC_RUNS if name in earlier]
    notes = {}
    if fitted and any(each.type == "qc" for each in design.injections):
        notes["corrected"] = (
            f"The matrix has been through {listed(fitted)} already. Its QC runs took part in that, "
            "so their CVs here are optimistic. For honest ones, check the matrix as it was before, "
            f"with --steps {'+'.join(earlier[min(map(earlier.index, fitted)) :])}."
        )
    names = _allowed(design, earlier) if steps is None else parse_steps(steps)
    chain = _configured(names, settings)
    if not chain:
        if steps is None and not fitted and study is not None:
            notes["correction"] = (
                "No correction was tried: that takes a design with QC runs (type) and the "
                "injection order (order), or with several batches (batch)."
            )
        return Correction(None, notes)

    listed_runs = set(study.runs if study else matrix.runs)
    planned = np.array([run in listed_runs for run in matrix.runs])
    given = matrix.select_runs([run for run in matrix.runs if run in listed_runs])
    values, sentences = _corrected(given, study, chain, optional=steps is None)
    notes["correction"] = " ".join(sentences)
    if values is None:
        return Correction(None, notes)
    whole = np.full((len(matrix.runs), len(matrix)), np.nan)
    whole[planned] = values
    return Correction(whole, notes)


def _allowed(study: Study, earlier: Sequence[str]) -> list[str]:
    lines = [each for each in study.injections if each.type != "blank"]
    possible = {
        _DRIFT: any(each.type == "qc" and each.order is not None for each in lines),
        _BATCH: len({each.batch for each in lines} - {None}) > 1,
    }
    return [name for name, allowed in possible.items() if allowed and name not in earlier]


def _configured(names: Sequence[str], settings: Mapping[str, Any]) -> list[_Step]:
    modules = [get_module("step", name) for name in names]
    values = settings_by_module(settings, modules)
    if slow := [module for module in modules if "runs" in module.needs]:
        raise InputError(f"{slow[0]} reads the raw files; apply it first, with mscombo process")
    return [
        _Step(each.name, {f"{each.name}.{key}": value for key, value in values[each].items()})
        for each in modules
    ]


def _corrected(
    matrix: FeatureMatrix, study: Study | None, chain: list[_Step], optional: bool
) -> tuple[Floats | None, list[str]]:
    """The values, and how they came about. An `optional` step that does not suit is skipped."""
    logger.info(f"Trying {'+'.join(step.name for step in chain)} on a copy of the matrix")
    result, applied, sentences = matrix, [], []
    removed = np.zeros(len(matrix), np.bool_)
    for step in chain:
        try:
            result, gone = _apply(result, study, step)
        except UnsuitableDataError as error:
            if not optional:
                raise
            sentences.append(f"{step.name} was skipped: {str(error).rstrip('.')}.")
        else:
            applied.append(step)
            removed |= gone
    if not applied:
        return None, sentences
    sentences.append(f"The correction is {'+'.join(step.name for step in applied)}.")
    if removed.any():
        sentences.append(
            f"It would remove {removed.sum():,} of {len(matrix):,} rows. They count here all the "
            "same, since leaving out the variable rows would lower the CVs without any correction."
        )
    before = observed(matrix)
    values = np.where(np.isnan(before), np.nan, observed(result))
    if _same(values, before):
        sentences.append("It changes no value.")
    elif study and (folds := _folds(study)):
        is_qc = np.isin(matrix.runs, [run for fold in folds for run in fold])
        try:
            values[is_qc] = _left_out(matrix, study, applied, folds)[is_qc]
        except UnsuitableDataError as error:
            values[is_qc] = np.nan
            cause = str(error).rstrip(".")
            sentences.append(f"The QC runs are too few to leave one out and judge it: {cause}.")
        else:
            sentences.append(f"Each QC run is corrected by a fit without it ({len(folds)} folds).")
            if _same(values[is_qc], before[is_qc]):
                sentences.append("Those fits change no QC value; the QC runs may be too few.")
    return np.where(np.isnan(before), np.nan, values), sentences


def _same(first: Floats, second: Floats) -> bool:
    return np.allclose(first, second, rtol=1e-9, atol=0, equal_nan=True)


def _apply(matrix: FeatureMatrix, study: Study | None, step: _Step) -> tuple[FeatureMatrix, Bools]:
    """The step's result with the rows that it removed put back, and which rows those are."""
    numbered = dataclasses.replace(
        matrix, rows=matrix.rows.assign(**{_POSITION: range(len(matrix))})
    )
    result = process(numbered, [step.name], study, settings=step.settings)
    if _POSITION not in result.rows or tuple(result.runs) != tuple(matrix.runs):
        raise InputError(
            f"step {step.name} makes new rows or runs, whose CVs cannot be compared with those "
            "before; apply it first, with mscombo process"
        )
    kept = result.rows[_POSITION].to_numpy(np.int64)
    removed = ~np.isin(np.arange(len(matrix)), kept)
    if np.array_equal(kept, np.arange(len(matrix))):
        return result, removed
    values = matrix.linear_intensity.copy()
    values[:, kept] = result.linear_intensity
    return dataclasses.replace(matrix, intensity=values, log_scale=False), removed


def _folds(study: Study) -> list[list[str]]:
    """QC runs that follow each other fall into different folds, so no fit has a long gap."""
    pool = [each for each in study.injections if each.type == "qc"]
    pool.sort(key=lambda each: (each.fraction or "", each.batch or "", each.order or 0, each.run))
    count = len(pool) if len(pool) <= _MOST_LEFT_OUT_SINGLY else _FOLDS
    return [[each.run for each in pool[first::count]] for first in range(count)]


def _left_out(
    matrix: FeatureMatrix, study: Study, chain: list[_Step], folds: list[list[str]]
) -> Floats:
    """Runs × rows, with each QC run's values from the fold that left it out."""
    before = observed(matrix)
    samples = np.isin(matrix.runs, [each.run for each in study.injections if each.type == "sample"])
    values = np.full(before.shape, np.nan)
    for fold in folds:
        lines = tuple(_as_sample(each) if each.run in fold else each for each in study.injections)
        result = matrix
        with _silence():
            for step in chain:
                result, _ = _apply(result, dataclasses.replace(study, injections=lines), step)
        after, out = result.linear_intensity, np.isin(matrix.runs, fold)
        # Each fit chooses a level for the row. That the folds choose differently is no variation.
        values[out] = after[out] / _mean_ratio(after[samples], before[samples])
    return values


def _as_sample(line: Injection) -> Injection:
    """The run as a sample in a group of its own, so that it cannot inform a batch model either."""
    return line.model_copy(update={"type": "sample", "sample": None, "group": f"QC {line.run}"})


def _mean_ratio(after: Floats, before: Floats) -> Floats:
    """For each row, the geometric mean over the runs; 1 where no run has both values."""
    logs = np.log(np.where(after > 0, after, np.nan) / np.where(before > 0, before, np.nan))
    return np.exp(pd.DataFrame(logs).mean().fillna(0).to_numpy())


@contextlib.contextmanager
def _silence() -> Iterator[None]:
    """Suppress the steps' messages, which would otherwise be repeated for every fold."""
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
