"""Exclude conditioning runs, failed injections and outlying values from the QC runs.

In a series of four or more log2 values in injection order, value i is an outlier if

    |y[i] - median(y[i-1], y[i], y[i+1])| > 4 s
    s = lower median of |y[i+1] - y[i]| / (0.6745 * sqrt(2))

The 4 was chosen by judgement. The divisor is derived: it makes s the standard deviation of normal
noise. A run's level is the median over the rows of y less the row's median in the batch's QC runs.
The run has failed if it is empty or if its level is an outlier, with s at least 0.1 (chosen).
"""

import logging

import numpy as np

from mscombo import Bools, Floats
from mscombo_modules.steps.correction import columns
from mscombo_modules.steps.correction.layout import Block, named

logger = logging.getLogger("mscombo")

_OUTLIER_LIMIT = 4.0  # In standard deviations.
_MEDIAN_STEP = 0.6745 * np.sqrt(2)  # Of |a − b|, for two standard normal values.
_LEAST_RUN_NOISE = 0.1  # On the log2 scale, so a run must be 32% off to have failed.
_FEWEST_TO_JUDGE = 4


def trusted_qcs(step: str, block: Block, leading_qcs: int) -> Block:
    """The QC runs of a block, without the conditioning runs and the failed injections."""
    conditioning: list[str] = []
    failed: list[str] = []
    for batch in block.split("batch"):
        early = _conditioning(batch, leading_qcs)
        qcs = batch.select((batch.runs["type"] == "qc") & ~batch.runs["run"].isin(early))
        conditioning += early
        failed += qcs.runs.loc[_failed(qcs.logs()), "run"].tolist()
    if conditioning:
        logger.info(f"{step}: not used, as conditioning runs: {named(conditioning)}")
    if failed:
        logger.warning(
            f"{step}: not used, being empty or far from the neighbouring QC runs: {named(failed)}"
        )
    return block.select(~block.runs["run"].isin(conditioning + failed)).of_type("qc")


def _conditioning(batch: Block, leading_qcs: int) -> list[str]:
    """If no QC run follows a sample, those at the start are all that there is, and count."""
    qcs = batch.of_type("qc").runs
    first_sample = batch.of_type("sample").runs["order"].min()
    if not (qcs["order"] > first_sample).any():
        return []
    return list(qcs.loc[qcs["order"] < first_sample, "run"])[:-leading_qcs]


def _failed(logs: Floats) -> Bools:
    level = columns.median((logs - columns.median(logs)).T)
    failed: Bools = np.isnan(level) | outliers(level[:, None], _LEAST_RUN_NOISE)[:, 0]
    return failed


def outliers(logs: Floats, least_noise: float = 0.0) -> Bools:
    """Runs in order × rows: the values far from a running median of three.

    That median follows a trend and a lasting jump, so neither is taken for an outlier.
    """
    found = np.zeros(logs.shape, np.bool_)
    judged = columns.count(logs) >= _FEWEST_TO_JUDGE
    if not judged.any():
        return found
    gaps_last = np.argsort(np.isnan(logs[:, judged]), axis=0, kind="stable")
    series = np.take_along_axis(logs[:, judged], gaps_last, axis=0)
    noise = columns.middle_values(np.abs(np.diff(series, axis=0)))[0] / _MEDIAN_STEP
    # A few values often agree by chance, so no row counts as more precise than the typical one.
    noise = np.maximum(noise, max(float(np.median(noise)), least_noise))
    far = np.abs(series - _running_median(series)) > _OUTLIER_LIMIT * noise
    found[:, judged] = np.take_along_axis(far, np.argsort(gaps_last, axis=0), axis=0)
    return found


def _running_median(series: Floats) -> Floats:
    """With Tukey's rule at both ends. Each column has its gaps after its values."""
    smooth = series.copy()
    smooth[1:-1] = _median_of_three(series[:-2], series[1:-1], series[2:])
    column = np.arange(series.shape[1])
    for end, inwards in ((np.zeros_like(column), 1), (columns.count(series) - 1, -1)):
        near, far = smooth[end + inwards, column], smooth[end + 2 * inwards, column]
        smooth[end, column] = _median_of_three(series[end, column], near, 3 * near - 2 * far)
    return smooth


def _median_of_three(a: Floats, b: Floats, c: Floats) -> Floats:
    return np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))
