"""Normalisations that look at each run's distribution, and not at which row has which value."""

import numpy as np

from mscombo import Floats
from mscombo_modules.steps.normalisation.blocks import Block


def equalise_medians(block: Block) -> Floats:
    """Every run gets the mean of the runs' medians."""
    medians: Floats = np.nanmedian(block.measured, axis=1, keepdims=True)
    return block.values - (medians - np.mean(medians))


def equalise_quantiles(block: Block) -> Floats:
    """Every value becomes the runs' mean quantile at its own relative rank.

    Tied values share their mean rank. An imputed value moves as the measured ones around it do.
    """
    ordered = [np.sort(run[~np.isnan(run)]) for run in block.measured]
    grid = np.linspace(0, 1, block.values.shape[1])
    target = np.mean([np.interp(grid, np.linspace(0, 1, len(run)), run) for run in ordered], axis=0)
    result = block.values.copy()
    for values, run in zip(result, ordered, strict=True):
        distinct, first, ties = np.unique(run, return_index=True, return_counts=True)
        rank = (first + (ties - 1) / 2) / (len(run) - 1)
        moved = np.interp(values, distinct, np.interp(rank, grid, target))
        values[:] = moved + (values - np.clip(values, run[0], run[-1]))
    return result
