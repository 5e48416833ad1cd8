"""A grid's cells as a table's head and body, without what is neither."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mscombo.files.tables import headings, layout, numbers
from mscombo.files.tables.grids import Body, Grid
from mscombo.files.tables.protection import unprotect


class Head(NamedTuple):
    headings: list[str]
    last_line: int
    """That of the header, or of the row of units below it."""
    width: int
    """How many cells a row has, with those of empty columns at its end."""


def read_head(grid: Grid, header: layout.Row) -> Head:
    header_line, cells = header
    if layout.is_comment(cells):
        cells = [cells[0].lstrip("# "), *cells[1:]]
    below = [row for line, row in grid.top if line > header_line and row]
    if grid.delimiter and _has_row_names(cells, below):
        cells = ["", *cells]
    names = unprotect(pa.array(cells, pa.large_string())).to_pylist()
    while names and not names[-1] and not any("".join(row[len(names) - 1 :]) for row in below):
        names.pop()
    last_line, units = layout.find_units(header, grid.top) or (header_line, [])
    for position, cell in enumerate(units[: len(names)]):
        name, unit = names[position], cell.strip("()[]- ")
        if unit and headings.is_known(name) and not headings.parse(name)[1]:
            names[position] = f"{name} ({unit})"
    names = [name or f"column {position + 1}" for position, name in enumerate(names)]
    return Head(names, last_line, len(cells))


def read_body(grid: Grid, head: Head) -> Body:
    """The trimmed cells, without blank rows, comments and a last row of totals."""
    lines, raw = grid.body(head.last_line, head.width)
    columns = [unprotect(cells) for cells in raw]
    filled = np.zeros(len(lines), np.bool_)
    for cells in columns[1:]:
        filled |= pc.binary_length(cells).to_numpy() > 0
    alone = pc.not_equal(columns[0], "")
    for mark in layout.COMMENT_MARKS:
        alone = pc.and_not(alone, pc.starts_with(raw[0], mark))
    filled |= alone.to_numpy(zero_copy_only=False)
    if not filled.all():
        lines, columns = lines[filled], [cells.filter(filled) for cells in columns]
    if numbers.ends_with_totals(columns):
        return lines[:-1], [cells[:-1] for cells in columns]
    return lines, columns


def _has_row_names(header: list[str], rows: list[list[str]]) -> bool:
    """R writes a name before each row and no heading above them. `1,5` in a CSV is not that."""
    if not rows or any(len(row) != len(header) + 1 for row in rows):
        return False
    names = [row[0] for row in rows]
    counted = names == [str(number + 1) for number in range(len(rows))]
    return counted and any(row[-1] for row in rows)
