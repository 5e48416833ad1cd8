"""Summaries of each column of a table with gaps. A column with too few values gives NaN."""

import numpy as np

from mscombo import Floats, Ints


def count(values: Floats) -> Ints:
    counts: Ints = (~np.isnan(values)).sum(axis=0)
    return counts


def mean(values: Floats) -> Floats:
    counts = count(values)
    means: Floats = np.nansum(values, axis=0) / np.where(counts > 0, counts, np.nan)
    return means


def standard_deviation(values: Floats) -> Floats:
    counts = count(values)
    squares = np.nansum((values - mean(values)) ** 2, axis=0)
    deviations: Floats = np.sqrt(squares / np.where(counts > 1, counts - 1, np.nan))
    return deviations


def middle_values(values: Floats) -> tuple[Floats, Floats]:
    """The two values whose mean is the median."""
    if not len(values):
        return np.full(values.shape[1], np.nan), np.full(values.shape[1], np.nan)
    ordered, counts, column = np.sort(values, axis=0), count(values), np.arange(values.shape[1])
    return ordered[(counts - 1) // 2, column], ordered[counts // 2, column]


def median(values: Floats) -> Floats:
    lower, upper = middle_values(values)
    return (lower + upper) / 2
