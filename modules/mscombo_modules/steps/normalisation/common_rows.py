"""Normalisations that scale runs by the linear intensities of the rows that they have in common.

`common-tic` is refused if no row is in every run, and names the sparsest run. `segments` averages
ratios, as published, and its `min_share` is the paper's r. Two branches that have no row in common
are not normalised to each other, with a warning.
"""

import logging

import numpy as np

from mscombo import Bools, Floats, UnsuitableDataError
from mscombo_modules.kernels.topology import alignment_topology, matrix_similarity
from mscombo_modules.steps.normalisation.blocks import Block, mean_run

logger = logging.getLogger("mscombo")

_WINDOWS_PER_RANGE = 5
_FEWEST_IN_WINDOW = 20


def equalise_totals(block: Block, identified: bool) -> Floats:
    """Give the common rows the same sum in every run: the geometric mean of their sums.

    Sandin sums, before alignment, the features identified in every file. Here the rows are
    aligned already, so a feature whose identity was transferred counts too.
    """
    found = block.measured > 0
    if identified and "sequence" in block.rows and block.rows["sequence"].notna().any():
        found &= block.rows["sequence"].notna().to_numpy()
        kind = "identified row"
    else:
        kind = "row"
    common = found.all(axis=0)
    if not common.any():
        raise UnsuitableDataError(
            f"step common-tic: no {kind} has a value in every run; "
            f"{block.runs[int(np.argmin(found.sum(axis=1)))]} has fewest. Try median or segments"
        )
    totals: Floats = block.measured[:, common].sum(axis=1, keepdims=True)
    return block.values * (float(np.exp(np.log(totals).mean())) / totals)


def equalise_segments(block: Block, window: float | None, min_share: float) -> Floats:
    """Mueller 2.9: at each node of the topology, bring both branches to their weighted average.

    The paper gives no width for the window. Here it is centred on each row, and widens where it
    would hold fewer than 20 common rows.
    """
    if "rt" not in block.rows or block.rows["rt"].isna().all():
        raise UnsuitableDataError("step segments needs retention times, and the matrix has none")
    rt = block.rows["rt"].to_numpy()
    width = window or float(np.nanmax(rt) - np.nanmin(rt)) / _WINDOWS_PER_RANGE
    values = block.values.copy()
    found = block.measured > 0
    similarity = matrix_similarity(np.where(found, values, np.nan))
    for merge in alignment_topology(similarity):
        branches = [np.array(branch) for branch in merge]
        counts = np.array([found[runs].sum(axis=0) for runs in branches])
        common = (counts / [[len(runs)] for runs in branches] >= min_share).all(axis=0)
        common &= ~np.isnan(rt)
        if not common.any():
            logger.warning(
                "no row is common to the runs (%s) and (%s), so these are not normalised to each "
                "other; a lower segments.min_share may help",
                *map(block.names, branches),
            )
            continue
        means = [mean_run(np.where(found[runs], values[runs], np.nan))[common] for runs in branches]
        average = np.average(means, axis=0, weights=counts[:, common])  # Formula 4.
        for runs, mean in zip(branches, means, strict=True):
            values[runs] /= _sliding_mean(rt, common, mean / average, width)
    return values


def _sliding_mean(rt: Floats, common: Bools, ratios: Floats, width: float) -> Floats:
    """The mean ratio of the common rows around each time, and of all of them for no time."""
    order = np.argsort(rt[common], kind="stable")
    times, sums = rt[common][order], np.append(0, np.cumsum(ratios[order]))
    least = min(_FEWEST_IN_WINDOW, len(times))
    nearest = np.clip(np.searchsorted(times, rt) - least // 2, 0, len(times) - least)
    start = np.minimum(np.searchsorted(times, rt - width / 2), nearest)
    stop = np.maximum(np.searchsorted(times, rt + width / 2, side="right"), nearest + least)
    means: Floats = np.where(
        np.isnan(rt), ratios.mean(), (sums[stop] - sums[start]) / (stop - start)
    )
    return means
