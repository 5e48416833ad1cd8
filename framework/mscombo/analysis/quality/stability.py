"""How stable the signal is over a study, before and after correction, for one fraction.

The total signal is the sum of a run's values, so the strongest rows dominate it. The level is the
run's median ratio to the rows' medians, so it follows the typical row. Without an injection order
in the design or the raw files, the runs are drawn in the order of the matrix.
"""

import numpy as np
import pandas as pd

from mscombo.analysis.quality.components import principal_components
from mscombo.analysis.quality.variation import SHARES, row_cvs
from mscombo.core.arrays import Bools, Floats

_ACCEPTABLE_CV = 0.2
_STAGES = ("before", "after")
_CORRECTION = [
    *("group", "type", "runs", "rows", "cv_before", "cv_after"),
    *("under_20_before", "under_20_after"),
    *("complete_rows", "complete_cv_before", "complete_cv_after"),
]


def stability(runs: pd.DataFrame, before: Floats, after: Floats | None) -> dict[str, pd.DataFrame]:
    """The tables `signal`, `pca`, `correction` and `correction_cv`.

    Args:
        runs: From `described_runs`, with the blanks.
        before: Runs × rows on the linear scale.
        after: The same once corrected, or None.
    """
    judged = (runs["type"] != "blank").to_numpy()
    scores = {"before": principal_components(before[judged])}
    if after is not None:
        scores["after"] = principal_components(after[judged], like=scores["before"])
    named = runs[judged].reset_index(drop=True)
    stages = [named.assign(stage=stage).join(each, how="inner") for stage, each in scores.items()]
    signal = runs.assign(
        values=(~np.isnan(before)).sum(axis=1),
        total=np.nansum(before, axis=1),
        level_before=_levels(before, judged),
        level_after=np.nan if after is None else _levels(after, judged),
    )
    corrected = runs[judged & (after is not None)]
    pca = pd.concat([each for each in stages if len(each)] or stages, ignore_index=True)
    return {
        "signal": signal.sort_values("order", kind="stable"),
        "pca": pca.astype({"rows": int}),
        **_cvs_of_groups(corrected, before, before if after is None else after),
    }


def _levels(values: Floats, judged: Bools) -> Floats:
    """Each run's median ratio to the medians of the rows that half of the runs have."""
    levels = np.full(len(values), np.nan)
    own = np.where(values[judged] > 0, values[judged], np.nan)
    own = own[:, (own > 0).sum(axis=0) >= max(1, (own > 0).any(axis=1).sum() / 2)]
    filled = (own > 0).any(axis=1)
    if filled.any():
        ratios = own[filled] / np.nanmedian(own, axis=0)
        levels[np.flatnonzero(judged)[filled]] = np.nanmedian(ratios, axis=1)
    return levels


def _cvs_of_groups(runs: pd.DataFrame, before: Floats, after: Floats) -> dict[str, pd.DataFrame]:
    """Both CVs of a row are taken from the same cells: those with a value before and after."""
    lines, curves = [], []
    for (kind, group), own in runs.groupby(["type", "group"]):
        both = ~np.isnan(before[own.index] + after[own.index])
        cvs = np.array(
            [row_cvs(np.where(both, each[own.index], np.nan)) for each in (before, after)]
        )
        measured = ~np.isnan(cvs).any(axis=0)
        if not measured.any():
            continue
        cvs, complete = cvs[:, measured], cvs[:, measured & both.all(axis=0)]
        figures = *np.median(cvs, axis=1), *(cvs < _ACCEPTABLE_CV).mean(axis=1)
        of_complete = np.median(complete, axis=1) if complete.size else (np.nan, np.nan)
        lines.append(
            (group, kind, len(own), cvs.shape[1], *figures, complete.shape[1], *of_complete)
        )
        quantiles = np.quantile(cvs, SHARES, axis=1)
        curves += [(group, kind, share, *cv) for share, cv in zip(SHARES, quantiles, strict=True)]
    return {
        "correction": pd.DataFrame(lines, columns=_CORRECTION),
        "correction_cv": pd.DataFrame(curves, columns=["group", "type", "share", *_STAGES]),
    }
