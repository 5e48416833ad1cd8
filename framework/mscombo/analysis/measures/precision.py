"""Which rows are measured completely and precisely, and which of those are distinct ions."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from mscombo.analysis.measures.peaks import mz_reach
from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.masses import ISOTOPE_SPACING
from mscombo.core.model.study import Study
from mscombo.core.spectra.traits import RunTraits

HIGHEST_CV = 0.2
"""The limit that is usual for QC samples in LC-MS."""
_LEAST_CV = 1e-9
"""No instrument repeats itself exactly, so such a row is a constant that was filled in."""
_HIGHEST_CHARGE = 4
_FAINTEST_MONOISOTOPIC = 0.3
"""Beside the next isotope, for peptides of up to 6,000 Da."""
_UNKNOWN_WIDTH = 6.0
_DOUBLINGS = 5
"""They follow a chain of 32 isotopes and copies."""


def possible_cells(matrix: FeatureMatrix, study: Study) -> Bools:
    """Runs × rows, in the study's order of runs: a row belongs only to those of its fraction."""
    of_runs = np.array([each.fraction or "" for each in study.injections])
    if "fraction" not in matrix.rows or not any(of_runs):
        return np.ones(matrix.intensity.shape, np.bool_)
    of_rows = matrix.rows["fraction"].fillna("").to_numpy(str)
    return np.asarray((of_runs[:, None] == of_rows) | (of_rows == ""))


def precise_rows(
    values: Floats, possible: Bools, study: Study, left_out: Collection[str] = ()
) -> Bools:
    """The rows with a value in every run, and a CV under the limit when pooled over the groups.

    `values` are linear, and NaN where nothing was measured.
    """
    used = ~np.isin(study.runs, list(left_out))
    groups = np.array([each.group for each in study.injections])
    complete = ~(np.isnan(values) & possible)[used].any(axis=0)
    squares, freedom = np.zeros((2, values.shape[1]))
    for group in study.groups:
        runs = used & (groups == group)
        own, counts = np.nan_to_num(values[runs]) * possible[runs], possible[runs].sum(axis=0)
        mean = own.sum(axis=0) / np.maximum(counts, 1)
        squares += ((own / np.where(mean > 0, mean, 1) - 1) ** 2 * possible[runs]).sum(axis=0)
        freedom += np.maximum(counts - 1, 0)
    cv = np.sqrt(squares / np.maximum(freedom, 1))
    return np.asarray(complete & (cv > _LEAST_CV) & (cv < HIGHEST_CV))


def distinct_rows(rows: pd.DataFrame, height: Floats, traits: RunTraits | None) -> Bools:
    """The rows that are neither a second copy of another's peak, nor the next isotope of one."""
    return np.asarray(_parents(rows, height, traits) == np.arange(len(rows)))


def first_of_ion(rows: pd.DataFrame, height: Floats, traits: RunTraits | None) -> Ints:
    """For each row, the distinct one of which it is a copy or an isotope; perhaps itself."""
    first = _parents(rows, height, traits)
    for _ in range(_DOUBLINGS):
        first = first[first]
    return first


def _parents(rows: pd.DataFrame, height: Floats, traits: RunTraits | None) -> Ints:
    parent = np.arange(len(rows))
    if "mz" not in rows or "rt" not in rows:
        return parent
    mz, rt = (rows[name].to_numpy(np.float64) for name in ("mz", "rt"))
    labels = [rows[name] for name in ("fraction", "channel") if name in rows]
    part = rows.groupby(labels, dropna=False).ngroup().to_numpy() if labels else np.zeros(len(rows))
    order, reach = np.argsort(mz), mz_reach(traits, mz)
    seconds = (traits.peak_width if traits else _UNKNOWN_WIDTH) / 2
    for shift in (0.0, *(ISOTOPE_SPACING / np.arange(1, _HIGHEST_CHARGE + 1))):
        first, end = np.searchsorted(mz[order], [mz - shift - reach, mz - shift + reach])
        counts = np.where(np.isfinite(mz) & ((shift == 0) | (shift > 2 * reach)), end - first, 0)
        row = np.repeat(np.arange(len(mz)), counts)
        other = order[np.arange(len(row)) + np.repeat(first - counts.cumsum() + counts, counts)]
        together = (np.abs(rt[row] - rt[other]) <= seconds) & (part[row] == part[other])
        explains = height[other] > _FAINTEST_MONOISOTOPIC * height[row] if shift else other < row
        parent[row[together & explains]] = other[together & explains]
    return parent
