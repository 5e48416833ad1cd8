"""From an aligner's verdict, which features belong together, to a matrix."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mscombo.arrays import Floats, Ints
from mscombo.model.feature_list import FeatureList
from mscombo.model.feature_matrix import FeatureMatrix


def link_features(
    lists: Sequence[FeatureList],
    labels: Sequence[Ints],
    aligned_rt: Sequence[Floats] | None = None,
) -> FeatureMatrix:
    """Make one row of all the features that share a label.

    `labels` and `aligned_rt` hold one array per list, with a value per feature. A negative
    label gives the feature a row of its own. Features of one run in one row are summed. A row
    lies at its members' mean m/z and mean aligned time, and rows come in that order.
    """
    times = [features.rt for features in lists] if aligned_rt is None else aligned_rt
    sizes = [len(features) for features in lists]
    if sizes != [len(part) for part in labels] or sizes != [len(part) for part in times]:
        raise ValueError("labels and aligned_rt need one value for each feature of each list")
    runs = [features.run for features in lists]
    run = np.repeat(np.arange(len(lists), dtype=np.int32), sizes)
    members = _stacked([features.features for features in lists])
    members["rt_aligned"] = np.concatenate(times)
    row, rows = _rows(members, np.concatenate(labels).astype(np.int64))
    members["row"] = row
    members["run"] = pd.Categorical.from_codes(run, pd.Index(runs))

    cells = np.bincount(
        run.astype(np.int64) * len(rows) + row,
        members["intensity"].to_numpy(),
        len(runs) * len(rows),
    ).astype(np.float64, copy=False)
    cells[cells == 0] = np.nan
    units = {name: unit for features in lists for name, unit in features.units.items()}
    return FeatureMatrix(
        rows, runs, cells.reshape(len(runs), len(rows)), members=members, units=units
    )


def _stacked(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The tables one below the other. A column that some lack keeps its type, with gaps."""
    everywhere = set.intersection(*(set(table.columns) for table in tables))
    nullable = {"int64": "Int64", "bool": "boolean"}
    widened = []
    for table in tables:
        types = {name: str(kind) for name, kind in table.dtypes.items() if name not in everywhere}
        changes = {name: nullable[kind] for name, kind in types.items() if kind in nullable}
        widened.append(table.astype(changes) if changes else table)
    return pd.concat(widened, ignore_index=True)


def _rows(members: pd.DataFrame, labels: Ints) -> tuple[Ints, pd.DataFrame]:
    """Each member's row, and the table of rows."""
    alone = labels < 0
    labels[alone] = labels.max(initial=0) + 1 + np.arange(alone.sum())
    group, distinct = pd.factorize(labels)
    size = np.bincount(group, minlength=len(distinct))
    mz = np.bincount(group, members["mz"].to_numpy(), len(size)) / size
    rt = np.bincount(group, members["rt_aligned"].to_numpy(), len(size)) / size
    order = np.lexsort((rt, mz))
    row = np.argsort(order)[group]
    charge = commonest_charge(row, members["charge"].to_numpy(), len(size))
    return row, pd.DataFrame({"mz": mz[order], "rt": rt[order], "charge": charge})


def commonest_charge(row: Ints, charge: Ints, n_rows: int) -> Ints:
    """The known charge that most members have; the lower one in a tie."""
    commonest, votes = np.zeros(n_rows, np.int64), np.zeros(n_rows, np.int64)
    for candidate in np.sort(pd.unique(charge)):
        if candidate:
            count = np.bincount(row[charge == candidate], minlength=n_rows)
            commonest[count > votes] = candidate
            votes = np.maximum(votes, count)
    return commonest
