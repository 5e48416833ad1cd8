"""The steps `blank-filter` and `qc-filter`.

In the D-ratio, a missing value in a sample counts as 0, so that a compound which only one group has
is seen to vary. That test is skipped with fewer than three samples.
"""

import logging

import numpy as np

from mscombo import FeatureMatrix, Floats, Module, UnsuitableDataError
from mscombo_modules.steps import normalisation
from mscombo_modules.steps.correction import columns, layout
from mscombo_modules.steps.correction.layout import Block, Design
from mscombo_modules.steps.correction.qc_runs import trusted_qcs

logger = logging.getLogger("mscombo")

_FEWEST_FOR_SPREAD = 3
_ROUNDING = 1e-9  # A row exactly at a limit stays, on either scale.


def filter_by_blanks(
    matrix: FeatureMatrix, design: Design, min_ratio: float, samples: str
) -> FeatureMatrix:
    step = "blank-filter"
    runs = layout.described_runs(step, matrix, design)
    layout.require_type(step, runs, "blank")
    if (runs["type"] == "blank").all():
        raise UnsuitableDataError(f"step {step} needs samples or QC runs, but all runs are blanks")
    _warn_if_normalised(step, matrix)
    signal, background = np.zeros((2, len(matrix)))
    for block in layout.blocks_of(matrix, runs):
        unit = "group" if samples == "mean" else "run"
        signal[block.rows] = _highest_mean(block.of_type("sample", "qc"), unit)
        background[block.rows] = _highest_mean(block.of_type("blank"), "group")
    kept = signal >= min_ratio * background * (1 - _ROUNDING)
    logger.info(
        f"{step} removed {(~kept).sum()} of {len(matrix)} rows, which are less than "
        f"{min_ratio:g} times as high as in the blanks; {(background == 0).sum()} of the others "
        "have no value in a blank"
    )
    return matrix.select_rows(kept)


def _warn_if_normalised(step: str, matrix: FeatureMatrix) -> None:
    normalisations = {
        each.name for each in vars(normalisation).values() if isinstance(each, Module)
    }
    earlier = [each.name for each in matrix.provenance.modules if each.kind == "step"]
    if done := [name for name in earlier if name in normalisations]:
        logger.warning(
            f"{step}: the step {done[0]} has raised the blanks to the level of the samples, so "
            "too many rows may go; filter before you normalise"
        )


def _highest_mean(block: Block, unit: str) -> Floats:
    """A missing value counts as 0, in samples and blanks alike."""
    highest = np.zeros(len(block.rows))
    for group in block.split("type", unit):
        highest = np.maximum(highest, np.nansum(group.linear(), axis=0) / len(group))
    return highest


def filter_by_qcs(
    matrix: FeatureMatrix,
    design: Design,
    max_cv: float,
    max_d_ratio: float,
    min_detected: float,
    leading_qcs: int,
) -> FeatureMatrix:
    step = "qc-filter"
    runs = layout.described_runs(step, matrix, design)
    layout.require_type(step, runs, "qc", _FEWEST_FOR_SPREAD)
    rare, imprecise, uninformative, judged = np.zeros((4, len(matrix)), np.bool_)
    for block in layout.blocks_of(matrix, runs):
        qcs = trusted_qcs(step, block, leading_qcs).linear()
        counts = columns.count(qcs)
        noise = np.where(counts >= _FEWEST_FOR_SPREAD, columns.standard_deviation(qcs), np.nan)
        noise *= 1 - _ROUNDING
        judged[block.rows] = ~np.isnan(noise)
        rare[block.rows] = counts < min_detected * len(qcs) - _ROUNDING
        imprecise[block.rows] = noise > max_cv * columns.mean(qcs)
        samples = block.of_type("sample")
        if max_d_ratio and len(samples) >= _FEWEST_FOR_SPREAD:
            # Gaps count as 0, or a compound of one group alone would seem not to vary.
            spread = columns.standard_deviation(np.nan_to_num(samples.linear()))
            uninformative[block.rows] = noise > max_d_ratio * spread
    kept = ~(rare | imprecise | uninformative)
    reasons = {
        "missing in too many QC runs": rare,
        f"with a CV above {100 * max_cv:g}%": imprecise & ~rare,
        f"with a D-ratio above {max_d_ratio:g}": uninformative & ~imprecise & ~rare,
    }
    why = ", ".join(f"{rows.sum()} {reason}" for reason, rows in reasons.items() if rows.any())
    logger.info(
        f"{step} removed {(~kept).sum()} of {len(matrix)} rows{f' ({why})' if why else ''}; "
        f"{(kept & ~judged).sum()} of the others have too few QC values to be judged"
    )
    return matrix.select_rows(kept)
