"""A matrix as one line per member."""

from pathlib import Path

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.feature_matrix import MEMBER_COLUMNS, ORIGINS, FeatureMatrix
from mscombo.core.model.linking import commonest_charge
from mscombo.files.format import Source
from mscombo.files.tables import attributes
from mscombo.files.tables.attributes import LOG_SCALE, ROW_MARK, SCALE
from mscombo.files.tables.table import Table, required_table
from mscombo.files.tables.writing import write_delimited

CELL = "cell_intensity"
"""The matrix's value, written only where a step has made it differ from the members' sum."""


def write_long(matrix: FeatureMatrix, path: Path) -> None:
    """Lines come run by run, which keeps the order of the runs."""
    lines = _with_every_cell(matrix)
    row = lines["row"].to_numpy(np.int64)
    run: Ints = lines["run"].cat.codes.to_numpy().astype(np.int64)
    sums = _summed(run, row, lines["intensity"].to_numpy(), matrix.intensity.shape)
    lines = attributes.with_time_unit(attributes.with_units(lines, matrix.units))
    if not np.array_equal(sums, matrix.intensity, equal_nan=True):
        lines[CELL] = matrix.intensity[run, row]
    if matrix.log_scale:
        lines[SCALE] = LOG_SCALE
    rows = attributes.with_units(matrix.rows, matrix.units).add_prefix(ROW_MARK)
    lines = pd.concat([lines, rows.take(row).reset_index(drop=True)], axis="columns")
    write_delimited(lines.take(np.lexsort((row, run))), path, "\t")


def read_long(source: Source) -> FeatureMatrix:
    table = required_table(source, source.table)
    keys = [table.require("row"), table.require("run")]
    row, n_rows = _row_positions(table, keys[0])
    run, runs = pd.factorize(table.text(keys[1]))
    table.refuse(run < 0, keys[1], "is empty")
    of_rows = [heading for heading in table.header if heading.startswith(ROW_MARK)]
    own = [each for each in table.header if each not in {*keys, *of_rows, CELL, SCALE}]
    standard = attributes.standard_headings(table, own)
    intensity_heading = table.require("intensity")
    lines, units = attributes.read_attributes(table, own, standard)
    log_scale = attributes.is_log_scale(table)
    values = lines["intensity"].to_numpy()
    table.refuse(np.isinf(values), intensity_heading, "is not finite")

    if CELL in table.header:
        cells = table.numbers(CELL)
        intensity = np.full((len(runs), n_rows), np.nan)
        intensity[run, row] = cells
        differs = (intensity[run, row] != cells) & ~np.isnan(cells)
        table.refuse(differs, CELL, "differs from that on another line of its row and run")
    else:
        intensity = _summed(run, row, values, (len(runs), n_rows))
    if not log_scale:
        intensity[intensity == 0] = np.nan
    if of_rows:
        rows, row_units = attributes.read_attributes(table, of_rows, {})
        rows, units = rows.take(np.unique(row, return_index=True)[1]), units | row_units
    else:
        rows = _rows_from_members(table, lines, row, n_rows)

    is_member = ~np.isnan(values) & (log_scale | (values != 0))
    if heading := table.find("origin"):
        origin = table.text(heading).str.lower()
        unknown = origin.notna() & ~origin.isin(ORIGINS)
        table.refuse(unknown.to_numpy(), heading, f"is none of {', '.join(ORIGINS)}")
        is_member |= origin.notna().to_numpy()
        lines = lines.drop(columns=heading).assign(origin=origin.fillna(ORIGINS[0]))
    members = lines.assign(row=row, run=pd.Categorical.from_codes(run, runs))[is_member]
    return FeatureMatrix(
        rows, list(runs), intensity, members=members, units=units, log_scale=log_scale
    )


def _with_every_cell(matrix: FeatureMatrix) -> pd.DataFrame:
    """The members, and a line for each value without one and for each empty row or run."""
    covered = np.zeros(matrix.intensity.shape, np.bool_)
    covered[matrix.member_runs, matrix.member_rows] = True
    needed = ~np.isnan(matrix.intensity) & ~covered
    shown = needed | covered
    needed[:1, ~shown.any(axis=0)] = True
    needed[~shown.any(axis=1), :1] = True
    run, row = np.nonzero(needed)
    if not len(row):
        return matrix.members
    values = matrix.intensity[run, row]
    added = matrix.rows.filter(MEMBER_COLUMNS[2:5]).take(row)
    added = added.assign(
        row=row,
        run=pd.Categorical.from_codes(run, matrix.members["run"].cat.categories),
        charge=added.get("charge", 0),
        intensity=values,
        origin=pd.Categorical.from_codes(np.where(np.isnan(values), -1, 0), pd.Index(ORIGINS)),
    )
    return pd.concat([matrix.members, added], ignore_index=True)


def _summed(run: Ints, row: Ints, values: Floats, shape: tuple[int, ...]) -> Floats:
    known = ~np.isnan(values)
    cell = (run * shape[1] + row)[known]
    size = shape[0] * shape[1]
    sums = np.bincount(cell, values[known], size)
    return np.where(np.bincount(cell, minlength=size) > 0, sums, np.nan).reshape(shape)


def _row_positions(table: Table, heading: str) -> tuple[Ints, int]:
    """Numbered rows come in the order of their numbers, and named ones as they first appear."""
    labels = table.values(heading)
    row, distinct = pd.factorize(labels, sort=pd.api.types.is_numeric_dtype(labels))
    table.refuse(row < 0, heading, "names no row")
    return row, len(distinct)


def _rows_from_members(table: Table, lines: pd.DataFrame, row: Ints, n_rows: int) -> pd.DataFrame:
    groups = lines.groupby(row)
    rows = groups[[name for name in ("protein", "sequence") if name in lines]].first()
    if "protein" in lines and not ("mz" in lines and "rt" in lines):
        return rows
    for name in ("mz", "rt"):
        table.require(name)
    rows.insert(0, "mz", groups["mz"].mean())
    rows.insert(1, "rt", groups["rt_aligned" if "rt_aligned" in lines else "rt"].mean())
    if "charge" in lines:
        rows["charge"] = commonest_charge(row, lines["charge"].to_numpy(np.int64), n_rows)
    return rows
