"""The step `qc-drift`, after QC-RLSC (Dunn 2011). smoothing.py has the equations.

Each row is fitted in each batch, so the injection order may start again in each. A batch with too
few QC runs stays unchanged, with a warning. Two runs of a batch with the same order are refused.
"""

import dataclasses
import logging

import numpy as np

from mscombo import FeatureMatrix, Floats, UnsuitableDataError
from mscombo_modules.steps.correction import columns, layout
from mscombo_modules.steps.correction.layout import Block, Design, named
from mscombo_modules.steps.correction.qc_runs import outliers, trusted_qcs
from mscombo_modules.steps.correction.smoothing import drift_curves

logger = logging.getLogger("mscombo")

_STEP = "qc-drift"


def correct_drift(
    matrix: FeatureMatrix, design: Design, min_qcs: int, leading_qcs: int
) -> FeatureMatrix:
    runs = layout.described_runs(_STEP, matrix, design)
    layout.require_type(_STEP, runs, "qc")
    layout.require_filled(_STEP, runs, "order")
    if (runs.loc[runs["type"] != "blank", "batch"] != "").any():
        layout.require_filled(_STEP, runs, "batch")
    else:
        runs = runs.assign(batch="")
    values = matrix.intensity.copy()
    changed, fitted = np.zeros((2, len(matrix)), np.bool_)
    short: list[str] = []
    outside: list[str] = []
    for block in layout.blocks_of(matrix, runs.dropna(subset="order")):
        trusted = trusted_qcs(_STEP, block, leading_qcs)
        for batch in block.split("batch"):
            _require_distinct_orders(batch)
            name = batch.runs["batch"].iloc[0]
            qcs = trusted.select(trusted.runs["batch"] == name)
            if len(qcs) < min_qcs:
                short += [f"batch {name}" if name else "the study"] * len(
                    batch.of_type("sample", "qc")
                )
                continue
            order, logs = qcs.runs["order"].to_numpy(), qcs.logs()
            logs[outliers(logs)] = np.nan
            enough = columns.count(logs) >= min_qcs
            curves = np.zeros_like(logs)
            curves[:, enough] = drift_curves(order, logs[:, enough])
            batch.subtract(_interpolated(curves, order, batch.runs["order"].to_numpy()), values)
            fitted[block.rows] |= enough
            changed[block.rows] |= curves.any(axis=0)
            samples = batch.of_type("sample").runs
            outside += samples.loc[~samples["order"].between(order[0], order[-1]), "run"].tolist()
    if short:
        logger.warning(
            f"{_STEP}: not corrected, having fewer than {min_qcs} usable QC runs: {named(short)}"
        )
    if outside:
        logger.warning(
            f"{_STEP}: injected before the first or after the last usable QC run, and corrected "
            f"as that run is: {named(outside)}"
        )
    logger.info(
        f"{_STEP} changed {changed.sum()} of {len(matrix)} rows; {(fitted & ~changed).sum()} "
        f"show no drift, and {(~fitted).sum()} have too few QC values"
    )
    return dataclasses.replace(matrix, intensity=values)


def _require_distinct_orders(batch: Block) -> None:
    runs = batch.of_type("sample", "qc").runs
    tied = runs[runs["order"].duplicated(keep=False)]
    if len(tied):
        first, second = tied["run"].iloc[:2]
        raise UnsuitableDataError(
            f"step {_STEP}: the runs {first} and {second} both have the order "
            f"{tied['order'].iloc[0]:g}; if the order starts again in each batch, name the "
            "batches in the design's column 'batch'"
        )


def _interpolated(curves: Floats, known: Floats, wanted: Floats) -> Floats:
    """Straight between the QC runs, and level before the first and after the last."""
    place = np.interp(wanted, known, np.arange(len(known)))
    left = np.minimum(place.astype(np.int64), len(known) - 2)
    share = (place - left)[:, None]
    between: Floats = (1 - share) * curves[left] + share * curves[left + 1]
    return between
