"""From an aligner's verdict, which features belong together, to a matrix."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.cells import assembled, row_spans
from mscombo.core.model.columns import with_room_for_gaps
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix, from_cells
from mscombo.core.model.heap import make_room


def link_features(
    lists: Sequence[FeatureList],
    labels: Sequence[Ints],
    aligned_rt: Sequence[Floats] | None = None,
) -> FeatureMatrix:
    """Build a matrix in which all the features that share a label form one row.

    Features of one run in one row are summed. A row lies at its members' mean m/z and mean aligned
    time. Its `peak_quality`, if the features have one, is their median.

    Args:
        lists: The feature list of each run.
        labels: An array for each list, with a whole number for each feature. A negative label gives
            the feature a row of its own.
        aligned_rt: An array for each list, with each feature's time after drift correction. By
            default the times are used as they are.

    Returns:
        The matrix, with its rows in order of m/z and then of time.

    Raises:
        ValueError: An array does not have one value for each feature of its list.
    """
    times = [features.rt for features in lists] if aligned_rt is None else aligned_rt
    sizes = [len(features) for features in lists]
    if sizes != [len(part) for part in labels] or sizes != [len(part) for part in times]:
        raise ValueError("labels and aligned_rt need one value for each feature of each list")
    runs = [features.run for features in lists]
    make_room(sum(sizes))
    rows, columns = _rows_and_members(lists, labels, times)
    shape = len(runs), len(rows)
    sums = _summed(columns["row"], columns["run"].codes, np.asarray(columns["intensity"]), shape)
    cells = assembled(sums, shape, sum(sizes))
    if "peak_quality" in columns and pd.api.types.is_float_dtype(columns["peak_quality"]):
        medians = pd.Series(columns["peak_quality"]).groupby(columns["row"]).median()
        rows = rows.assign(peak_quality=medians)
    units = {name: unit for features in lists for name, unit in features.units.items()}
    return from_cells(rows, runs, cells, members=pd.DataFrame(columns, copy=False), units=units)


def _rows_and_members(
    lists: Sequence[FeatureList], labels: Sequence[Ints], times: Sequence[Floats]
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The table of rows, and the members' columns in order of row and run."""
    row, rows = _rows(lists, np.concatenate(labels).astype(np.int64, copy=False), times)
    # Put in order column by column, so that a large study's members are in memory only once.
    order = _stable_order(row)
    row = row[order]
    runs = pd.Index([features.run for features in lists])
    run = pd.Categorical.from_codes(np.arange(len(runs)), runs).repeat(list(map(len, lists)))[order]
    aligned = np.concatenate(times)[order]
    names = dict.fromkeys(name for features in lists for name in features.features.columns)
    columns = {name: _stacked(lists, name).array.take(order) for name in names}
    return rows, {**columns, "rt_aligned": aligned, "row": row, "run": run}


def _stacked(lists: Sequence[FeatureList], name: str) -> "pd.Series[Any]":
    """One column of all the lists. If some lack it, it keeps its type, with gaps."""
    parts = [features.features.get(name) for features in lists]
    present = [part for part in parts if part is not None]
    if len(present) == len(parts):
        return pd.concat(present, ignore_index=True)
    stacked = pd.concat([with_room_for_gaps(part) for part in present], ignore_index=True)
    has = np.repeat([part is not None for part in parts], [len(features) for features in lists])
    return stacked.reindex(np.where(has, np.cumsum(has) - 1, -1))


def _rows(
    lists: Sequence[FeatureList], labels: Ints, times: Sequence[Floats]
) -> tuple[Ints, pd.DataFrame]:
    """Each feature's row, and the table of rows."""
    alone = labels < 0
    labels[alone] = labels.max(initial=0) + 1 + np.arange(alone.sum())
    group, distinct = pd.factorize(labels, size_hint=max(map(len, lists)))
    size = np.bincount(group, minlength=len(distinct))
    mz = np.bincount(group, np.concatenate([features.mz for features in lists]), len(size)) / size
    rt = np.bincount(group, np.concatenate(times), len(size)) / size
    charges = np.concatenate([features.charge for features in lists])
    charge = commonest_charge(group, charges, len(size))
    order = np.lexsort((rt, mz))
    rows = pd.DataFrame({"mz": mz[order], "rt": rt[order], "charge": charge[order]})
    return np.argsort(order)[group], rows


def _summed(row: Ints, run: Ints, intensity: Floats, shape: tuple[int, int]) -> Iterator[Floats]:
    """Runs × rows, block by block, of members in order of row."""
    n_runs = shape[0]
    for span in row_spans(*shape):
        own = slice(*np.searchsorted(row, [span.start, span.stop]))
        cell = (row[own] - span.start) * n_runs + run[own]
        sums = np.bincount(cell, intensity[own], (span.stop - span.start) * n_runs)
        yield np.where(sums == 0, np.nan, sums).reshape(-1, n_runs).T


def _stable_order(row: Ints) -> Ints:
    """As a stable `argsort`, but several times faster: each position rides in its row's number."""
    bits = len(row).bit_length()
    packed = row << bits
    packed |= np.arange(len(row))
    packed.sort()
    packed &= (1 << bits) - 1
    return packed


def commonest_charge(row: Ints, charge: Ints, n_rows: int) -> Ints:
    """The known charge that most members have; the lower one in a tie."""
    commonest, votes = np.zeros(n_rows, np.int64), np.zeros(n_rows, np.int64)
    for candidate in np.sort(pd.unique(charge)):
        if candidate:
            count = np.bincount(row[charge == candidate], minlength=n_rows)
            commonest[count > votes] = candidate
            votes = np.maximum(votes, count)
    return commonest
