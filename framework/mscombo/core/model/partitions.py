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
from mscombo.core.spectra.channels import Channel, match_labels, ranges_within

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
        for channel, part in _by_channel(fractions[fraction]):
            yield {**labels, **channel}, part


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


def _by_channel(lists: list[FeatureList]) -> Iterator[tuple[Labels, list[FeatureList]]]:
    """The features of each of the study's channels. A study with one kind of scan is not marked."""
    own = [_own_labels(each) for each in lists]
    names = match_labels(own)
    study = set(names.values())
    filled = [each for each in lists if len(each)]
    if not filled or (len(study) == 1 and not any("channel" in each.features for each in filled)):
        yield {}, lists
        return
    columns = [
        _with_ranges(_labels(each).map(names), each.mz, study - {names[label] for label in labels})
        for each, labels in zip(lists, own, strict=True)
    ]
    for channel in sorted({label for column in columns for label in column.unique()}):
        part = [
            dataclasses.replace(
                each, features=each.features[column == channel].assign(channel=channel)
            )
            for each, column in zip(lists, columns, strict=True)
        ]
        yield {"channel": channel}, part


def _with_ranges(labels: "pd.Series[str]", mz: Floats, others: set[str]) -> "pd.Series[str]":
    """Where only the other runs divide a channel into ranges, its features follow their m/z."""
    for label in labels.unique():
        if ranges := ranges_within(label, others):
            low, high = np.transpose(list(ranges.values()))
            deepest = np.minimum(mz[:, None] - low, high - mz[:, None]).argmax(axis=1)
            labels = labels.mask(labels == label, pd.Series(np.array(list(ranges))[deepest]))
    return labels


def _own_labels(features: FeatureList) -> set[str]:
    """Those of the run's channels, also of any in which nothing was found."""
    labels = {channel.label for channel in features.channels}
    if "channel" in features.features:
        return labels | set(_labels(features).unique())
    return labels | {_default_label(features)} if len(features) else labels


def _labels(features: FeatureList) -> "pd.Series[str]":
    if "channel" in features.features:
        return features.features["channel"].fillna(_default_label(features))
    return pd.Series(_default_label(features), index=features.features.index, dtype="str")


def _default_label(features: FeatureList) -> str:
    return (features.channels[0] if len(features.channels) == 1 else Channel()).label
