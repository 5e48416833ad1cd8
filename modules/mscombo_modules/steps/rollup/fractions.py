"""Making one column out of the runs that are the fractions of a sample.

Members move to their sample's column and keep their run in `source_run`, and the rows lose their
`fraction`. A run without a sample stays a column of its own. A sample that has the name of a run
gets the suffix `_combined`. Imputed values are never added to measured ones.

Later steps recognise a combined matrix by the names of its columns. A column's `order` is the mean
of its runs', and runs of several batches make a batch such as `1 + 2`.
"""

import dataclasses
import logging
from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mscombo import Bools, FeatureMatrix, Floats, Injection, Ints, combined_runs
from mscombo_modules.steps._matrices import with_linear_values
from mscombo_modules.steps.rollup.combining import positive_values, summed_by

logger = logging.getLogger("mscombo")

_TOLERATED_LOSS = 0.1  # Chosen to lie below the usual scatter between replicates.

Column = dict[str, list[int]]
"""The positions of a column's runs in the matrix, by fraction."""


def has_fractions(matrix: FeatureMatrix, design: Mapping[str, Injection]) -> bool:
    """Whether several runs of the matrix are fractions of one sample."""
    return set(design) <= set(matrix.runs) and bool(combined_runs(design.values()))


def combine_fractions(
    matrix: FeatureMatrix, design: Mapping[str, Injection], peptide: Ints
) -> FeatureMatrix:
    """The same rows, with the sum of each sample's fractions as a column.

    `peptide` numbers the rows from 0 up, alike in all fractions. Adding up the rows of a peptide
    is left to the caller. Repeated injections of a fraction are averaged.
    """
    columns = _columns(matrix, design)
    values, imputed = positive_values(matrix), matrix.cells_from("imputed").T
    measured = np.where(imputed, np.nan, values)
    sums = np.column_stack([_sum_of_fractions(measured, each) for each in columns.values()])
    column_of_run = np.empty(len(matrix.runs), np.int64)
    for position, column in enumerate(columns.values()):
        column_of_run[[run for runs in column.values() for run in runs]] = position

    if imputed.any():
        guesses = pd.DataFrame(np.where(imputed, values, np.nan).T).groupby(column_of_run).max()
        ion = ion_numbers(matrix.rows, peptide)
        combined = _with_guesses(sums, guesses.to_numpy().T, ion)
    else:
        combined = sums.copy()
    for position, lacking in _lacking_fractions(matrix, design, columns, measured).items():
        incomplete = _eluting_in(measured, peptide, columns, lacking)
        logger.warning(
            "%s lacks fraction %s, so the %d peptides that it has only in part count as missing",
            list(columns)[position],
            ", ".join(lacking),
            len(set(peptide[incomplete & ~np.isnan(combined[:, position])])),
        )
        combined[incomplete, position] = np.nan

    cell = matrix.member_rows, column_of_run[matrix.member_runs]
    outweighed = imputed[matrix.member_rows, matrix.member_runs] & ~np.isnan(sums[cell])
    members = matrix.members.assign(
        run=pd.Categorical.from_codes(cell[1], pd.Index(list(columns))),
        source_run=matrix.members["run"].astype("str"),
    )
    logger.info("the fractions in %d runs make %d columns", len(matrix.runs), len(columns))
    result = dataclasses.replace(
        matrix,
        rows=matrix.rows.drop(columns="fraction", errors="ignore"),
        runs=list(columns),
        intensity=combined.T,
        members=members[~outweighed & ~np.isnan(combined[cell])],
    )
    return with_linear_values(result, combined.T)


def ion_numbers(rows: pd.DataFrame, peptide: Ints) -> Ints:
    """A number from 0 up for each charge state of each peptide."""
    ions = rows.reindex(columns=["charge"]).assign(peptide=peptide)
    return np.asarray(ions.groupby(["peptide", "charge"], dropna=False).ngroup(), np.int64)


def _columns(matrix: FeatureMatrix, design: Mapping[str, Injection]) -> dict[str, Column]:
    """A run that the design does not list stays a column."""
    position = {run: index for index, run in enumerate(matrix.runs)}
    columns: dict[str, Column] = {}
    for name, runs in combined_runs(design.values()).items():
        for each in runs:
            column = columns.setdefault(name, {})
            column.setdefault(each.fraction or "", []).append(position.pop(each.run))
    for run, index in position.items():
        columns[f"{run} (not in the design)" if run in columns else run] = {"": [index]}
    return columns


def _sum_of_fractions(measured: Floats, column: Column) -> Floats:
    total = np.zeros(len(measured))
    for runs in column.values():
        cells = measured[:, runs]
        total += np.nansum(cells, axis=1) / np.maximum((~np.isnan(cells)).sum(axis=1), 1)
    return np.where(total > 0, total, np.nan)


def _with_guesses(sums: Floats, guesses: Floats, ion: Ints) -> Floats:
    """An ion that no fraction has measured gets its highest imputed value.

    An ion is truly absent from most fractions, so a sum of imputed values would invent signal.
    """
    rank = pd.DataFrame(guesses).groupby(ion).rank(method="first", ascending=False).to_numpy()
    return np.where((rank == 1) & np.isnan(summed_by(sums, ion))[ion], guesses, sums)


def _lacking_fractions(
    matrix: FeatureMatrix,
    design: Mapping[str, Injection],
    columns: dict[str, Column],
    measured: Floats,
) -> dict[int, list[str]]:
    """By column, the fractions that it lacks or has no value in, though half the samples have them.

    So unfractionated samples lack nothing beside one fractionated library.
    """
    filled = (~np.isnan(measured)).sum(axis=0) > 0
    samples = {matrix.runs.index(run) for run, each in design.items() if each.type == "sample"}
    present = {
        position: {name for name, runs in column.items() if name and filled[runs].any()}
        for position, column in enumerate(columns.values())
        if next(iter(column.values()))[0] in samples
    }
    counts = Counter(name for names in present.values() for name in names)
    usual = {name for name, count in counts.items() if 2 * count >= len(present)}
    return {
        position: sorted(usual - names)
        for position, names in present.items()
        if usual & names and usual - names
    }


def _eluting_in(
    measured: Floats, peptide: Ints, columns: dict[str, Column], fractions: list[str]
) -> Bools:
    """The rows of the peptides that have too much of their signal in these fractions.

    The share is measured in the columns that have all of the fractions, if there are any.
    """
    having = [each for each in columns.values() if set(fractions) <= set(each)]
    inside, total = np.zeros(len(measured)), np.zeros(len(measured))
    for column in having or columns.values():
        part = {name: runs for name, runs in column.items() if name in fractions}
        if (signal := np.nan_to_num(_sum_of_fractions(measured, part))).any():
            inside += signal
            total += np.nan_to_num(_sum_of_fractions(measured, column))
    lost: Bools = np.bincount(peptide, inside) > _TOLERATED_LOSS * np.bincount(peptide, total)
    return lost[peptide]
