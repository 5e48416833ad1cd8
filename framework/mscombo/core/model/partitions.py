"""Keeping apart what must not be matched: the channels of a run and the fractions of a sample."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats
from mscombo.core.model.cells import assembled, block, count_values, row_spans
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix, cells_of, from_cells
from mscombo.core.model.study import natural_order

Labels = dict[str, str]


def partition_lists(
    lists: Sequence[FeatureList], *, by_fraction: bool
) -> Iterator[tuple[Labels, list[FeatureList]]]:
    """Sets of lists that may be aligned, each with the `fraction` and `channel` that mark it."""
    fractions: dict[str, list[FeatureList]] = {}
    for features in lists:
        fractions.setdefault((by_fraction and features.fraction) or "", []).append(features)
    for fraction in sorted(fractions, key=natural_order):
        labels = {"fraction": fraction} if len(fractions) > 1 else {}
        members = fractions[fraction]
        if not any("channel" in each.features and len(each) for each in members):
            yield labels, members
            continue
        channels = [_channels(each) for each in members]
        for channel in sorted(set(pd.concat(channels))):
            part = [
                dataclasses.replace(each, features=each.features[of_features == channel])
                for each, of_features in zip(members, channels, strict=True)
            ]
            yield {**labels, "channel": channel}, part


def stack_matrices(
    parts: Sequence[tuple[Labels, FeatureMatrix]], runs: Sequence[str]
) -> FeatureMatrix:
    """One matrix over `runs` with the rows of all the parts, marked with their labels."""
    first_labels, first = parts[0]
    if len(parts) == 1 and not first_labels and first.runs == tuple(runs):
        return first
    rows, members, start = [], [], 0
    for labels, matrix in parts:
        rows.append(matrix.rows.assign(**labels))
        run = matrix.members["run"].cat.set_categories(list(runs))
        members.append(matrix.members.assign(row=matrix.member_rows + start, run=run))
        start += len(matrix)
    tables = (table for _, matrix in parts for table in _blocks_over(runs, matrix))
    n_values = sum(count_values(cells_of(matrix)) for _, matrix in parts)
    return from_cells(
        pd.concat(rows, ignore_index=True),
        runs,
        assembled(tables, (len(runs), start), n_values),
        members=pd.concat(members, ignore_index=True),
        units={name: unit for _, matrix in parts for name, unit in matrix.units.items()},
        log_scale=first.log_scale,
    )


def _blocks_over(runs: Sequence[str], matrix: FeatureMatrix) -> Iterator[Floats]:
    """The matrix's cells, with gaps for the runs that it lacks."""
    position = {name: index for index, name in enumerate(runs)}
    own_runs = [position[name] for name in matrix.runs]
    for span in row_spans(len(runs), len(matrix)):
        table = np.full((len(runs), span.stop - span.start), np.nan)
        table[own_runs] = block(cells_of(matrix), span)
        yield table


def _channels(features: FeatureList) -> "pd.Series[str]":
    if "channel" in features.features:
        return features.features["channel"].fillna("")
    return pd.Series("", index=features.features.index, dtype="str")
