"""The step `batch`, which subtracts an offset b[j] from each row's log2 values in batch j.

The offsets sum to 0. From QC runs, b[j] = m[j] - mean(m), where m[j] is the median of the batch's
QC runs. A row that has values in a batch, but fewer than two in its QC runs, falls back on the
model. The model is the least-squares fit of y = group + b[j], with the QC runs as one more group.

If no two batches share a group or QC runs, the step is refused. If only some do, the offsets
between the unlinked sets remain, with a warning. The same holds, without a warning, for a single
row whose missing values break the links. The three QC runs a batch, the two values, and the
imbalance of 20% that gives a warning were all chosen by judgement.
"""

import dataclasses
import logging

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from mscombo import FeatureMatrix, Floats, Ints, UnsuitableDataError
from mscombo_modules.steps.correction import columns, layout
from mscombo_modules.steps.correction.layout import Block, Design, named
from mscombo_modules.steps.correction.qc_runs import trusted_qcs

logger = logging.getLogger("mscombo")

_STEP = "batch"
_FEWEST_QC_RUNS = 3
_FEWEST_QC_VALUES = 2
_RIDGE = 1e-7  # Of all the offsets that fit equally well, this picks the smallest.
_NEGLIGIBLE = 1e-6  # On the log2 scale.
_CELLS_AT_ONCE = 4_000_000
_UNBALANCED = 0.2  # The share of a group's runs that would have to move to other batches.


def correct_batches(
    matrix: FeatureMatrix, design: Design, reference: str, leading_qcs: int
) -> FeatureMatrix:
    runs = layout.described_runs(_STEP, matrix, design)
    layout.require_filled(_STEP, runs, "batch")
    values = matrix.intensity.copy()
    changed, by_qcs = np.zeros((2, len(matrix)), np.bool_)
    for block in layout.blocks_of(matrix, runs):
        names = sorted(set(block.of_type("sample", "qc").runs["batch"]))
        if len(names) < 2:
            continue
        qcs = trusted_qcs(_STEP, block, leading_qcs)
        offsets = np.full((len(names), len(block.rows)), np.nan)
        if _uses_qcs(qcs, names, reference):
            offsets = _qc_offsets(block, qcs, names)
        modelled = np.isnan(offsets).any(axis=0)
        both = pd.concat([block.of_type("sample").runs, qcs.runs])
        if modelled.any():
            rest = dataclasses.replace(block, runs=both, rows=block.rows[modelled])
            offsets[:, modelled] = _model_offsets(rest, names)
        offsets[np.abs(offsets) < _NEGLIGIBLE] = 0
        for name, offset in zip(names, offsets, strict=True):
            _in_batch(block, name).subtract(offset, values)
        changed[block.rows], by_qcs[block.rows] = offsets.any(axis=0), ~modelled
    _warn_if_unbalanced(runs[runs["type"] == "sample"])
    if runs.loc[runs["type"] != "blank", "batch"].nunique() < 2:
        logger.info(f"{_STEP} changed 0 of {len(matrix)} rows, since there is only one batch")
    else:
        logger.info(
            f"{_STEP} changed {changed.sum()} of {len(matrix)} rows: {(changed & by_qcs).sum()} "
            f"by the QC runs, and {(changed & ~by_qcs).sum()} by a model of groups and batches"
        )
    return dataclasses.replace(matrix, intensity=values)


def _in_batch(block: Block, name: str) -> Block:
    return block.select(block.runs["batch"] == name)


def _uses_qcs(qcs: Block, names: list[str], reference: str) -> bool:
    short = [name for name in names if len(_in_batch(qcs, name)) < _FEWEST_QC_RUNS]
    if short and reference == "qc":
        raise UnsuitableDataError(
            f"step {_STEP}: reference=qc needs {_FEWEST_QC_RUNS} usable QC runs in each batch, "
            f"and these batches have fewer: {named(short)}"
        )
    return not short and reference != "groups"


def _qc_offsets(block: Block, qcs: Block, names: list[str]) -> Floats:
    """Batches × rows. NaN marks a row that has values in a batch, but too few in its QC runs."""
    levels = np.full((len(names), len(block.rows)), np.nan)
    present = np.zeros(levels.shape, np.bool_)
    for place, name in enumerate(names):
        logs = _in_batch(qcs, name).logs()
        levels[place] = np.where(
            columns.count(logs) >= _FEWEST_QC_VALUES, columns.median(logs), np.nan
        )
        present[place] = columns.count(_in_batch(block, name).of_type("sample", "qc").logs()) > 0
    return np.where(present, levels - columns.mean(levels), 0.0)


def _model_offsets(block: Block, names: list[str]) -> Floats:
    """Batches × rows: least squares for value = group + batch, with the QC runs as one group."""
    runs = block.runs
    group = pd.factorize(runs["group"].where(runs["type"] == "sample"), use_na_sentinel=False)[0]
    batch = pd.Index(names).get_indexer(pd.Index(runs["batch"]))
    _require_links(group, batch, names)
    size = max(len(runs), len(names) * max(len(names), group.max() + 1))
    chunks = np.array_split(block.rows, 1 + len(block.rows) * size // _CELLS_AT_ONCE)
    tables = (dataclasses.replace(block, rows=rows).logs() for rows in chunks)
    return np.hstack([_two_way_fit(logs, group, batch, len(names)) for logs in tables])


def _two_way_fit(logs: Floats, group: Ints, batch: Ints, batches: int) -> Floats:
    """The groups' means are eliminated first, which leaves one equation for each batch."""
    counts = np.zeros((logs.shape[1], group.max() + 1, batches))
    totals = np.zeros((logs.shape[1], batches))
    for number in range(group.max() + 1):
        values = logs[group == number]
        membership = np.eye(batches)[batch[group == number]]
        counts[:, number] = ~np.isnan(values).T @ membership
        totals += np.nan_to_num(values - columns.mean(values)).T @ membership
    shares = counts / np.maximum(counts.sum(axis=2, keepdims=True), 1)
    equations = -counts.transpose(0, 2, 1) @ shares
    diagonal = np.arange(batches)
    equations[:, diagonal, diagonal] += counts.sum(axis=1) + _RIDGE
    return np.asarray(np.linalg.solve(equations, totals[..., None])[..., 0].T, np.float64)


def _require_links(group: Ints, batch: Ints, names: list[str]) -> None:
    """Two batches can be compared only through a chain of groups that they share."""
    holds = np.zeros((group.max(initial=0) + 1, len(names)))
    holds[group, batch] = 1
    count, part = connected_components(holds.T @ holds, directed=False)
    if count == len(names):
        raise UnsuitableDataError(
            f"step {_STEP}: the batches {named(names)} share no group and no QC runs, so their "
            "offsets cannot be told from the differences between the groups"
        )
    if count > 1:
        sets = ("(" + named(np.array(names)[part == number]) + ")" for number in range(count))
        logger.warning(
            f"{_STEP}: these sets of batches share no group and no QC runs, so the offsets "
            f"between them remain: {named(sets)}"
        )


def _warn_if_unbalanced(samples: pd.DataFrame) -> None:
    """The error of an offset then looks like a difference between groups (Nygaard 2016)."""
    if samples.empty:
        return
    shares = pd.crosstab(samples["group"], samples["batch"], normalize="index").to_numpy()
    if max(np.abs(shares - each).sum(axis=1).max() for each in shares) / 2 > _UNBALANCED:
        logger.warning(
            f"{_STEP}: the groups are spread unevenly over the batches, so a test that ignores "
            "the batches will be too confident; where the batches share groups, test with "
            "--adjust batch"
        )
