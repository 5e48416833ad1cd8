"""A matrix's intensities, kept without their gaps where those would fill the memory.

Every run brings rows that few others have, so the table of runs × rows grows with the square of
the runs, and its values only in proportion. Code that must cope with that works block by block.
"""

import dataclasses
from collections.abc import Iterable, Iterator

import numpy as np

from mscombo.core.arrays import Floats, Ints

_BLOCK_CELLS = 2**22  # 32 MiB. A table of one block is not worth packing.
_FULLEST_SPARSE = 1 / 3  # In a fuller table, packing saves too little for the time that it takes.


@dataclasses.dataclass(frozen=True, eq=False)
class SparseCells:
    """The values row after row, each with its run."""

    shape: tuple[int, int]
    starts: Ints
    """Where each row's values begin, and where the last row's end."""
    run: Ints
    values: Floats

    def counts(self, rows: Ints) -> Ints:
        return self.starts[rows + 1] - self.starts[rows]

    def table(self, rows: Ints) -> Floats:
        """Runs × these rows."""
        counts = self.counts(rows)
        column = np.repeat(np.arange(len(rows)), counts)
        chosen = np.arange(len(column)) + (self.starts[rows + 1] - np.cumsum(counts))[column]
        table = np.full((len(rows), self.shape[0]), np.nan)
        table[column, self.run[chosen]] = self.values[chosen]
        return table.T


Cells = Floats | SparseCells
"""Runs × rows in either form."""


def block_length(n_runs: int) -> int:
    """How many rows make a block."""
    return max(_BLOCK_CELLS // max(n_runs, 1), 1)


def row_spans(n_runs: int, n_rows: int) -> Iterator[slice]:
    """The rows of each block. A table without rows is one empty block."""
    length = block_length(n_runs)
    return (slice(at, min(at + length, n_rows)) for at in range(0, max(n_rows, 1), length))


def block(cells: Cells, rows: slice) -> Floats:
    """Runs × the rows of one of the `row_spans`."""
    if isinstance(cells, SparseCells):
        return cells.table(np.arange(rows.start, rows.stop))
    return cells[:, rows]


def blocks(cells: Cells) -> Iterator[Floats]:
    return (block(cells, rows) for rows in row_spans(*cells.shape))


def count_values(cells: Cells) -> int:
    if isinstance(cells, SparseCells):
        return len(cells.values)
    return cells.size - int(np.count_nonzero(np.isnan(cells)))


def assembled(parts: Iterable[Floats], shape: tuple[int, int], n_values: int) -> Cells:
    """The blocks side by side, in the form that suits roughly so many values."""
    size = shape[0] * shape[1]
    if size > _BLOCK_CELLS and n_values < _FULLEST_SPARSE * size:
        return _packed(parts, shape)
    return _filled(parts, shape)


def dense(cells: Cells) -> Floats:
    return _filled(blocks(cells), cells.shape) if isinstance(cells, SparseCells) else cells


def take_rows(cells: Cells, rows: Ints) -> Cells:
    if not isinstance(cells, SparseCells):
        return cells[:, rows]
    shape = cells.shape[0], len(rows)
    parts = (cells.table(rows[span]) for span in row_spans(*shape))
    return assembled(parts, shape, int(cells.counts(rows).sum()))


def take_runs(cells: Cells, runs: list[int]) -> Cells:
    if not isinstance(cells, SparseCells):
        return cells[runs]
    n_values = int(np.count_nonzero(np.isin(cells.run, runs)))
    return assembled((part[runs] for part in blocks(cells)), (len(runs), cells.shape[1]), n_values)


def _filled(parts: Iterable[Floats], shape: tuple[int, int]) -> Floats:
    table, start = np.empty(shape), 0
    for part in parts:
        table[:, start : start + part.shape[1]] = part
        start += part.shape[1]
    _check_length(start, shape)
    return table


def _packed(parts: Iterable[Floats], shape: tuple[int, int]) -> SparseCells:
    # A byte array grows in place, while joining pieces would hold the values twice.
    counts, runs, values = [np.zeros(1, np.int64)], bytearray(), bytearray()
    run_type = np.min_scalar_type(shape[0])
    for part in parts:
        row, run = np.divmod(np.flatnonzero(~np.isnan(part.T)), shape[0])
        counts.append(np.bincount(row, minlength=part.shape[1]))
        runs += run.astype(run_type).tobytes()
        values += part[run, row].astype(np.float64).tobytes()
    starts = np.cumsum(np.concatenate(counts))
    _check_length(len(starts) - 1, shape)
    return SparseCells(shape, starts, np.frombuffer(runs, run_type), np.frombuffer(values))


def _check_length(n_rows: int, shape: tuple[int, int]) -> None:
    if n_rows != shape[1]:
        raise ValueError(f"there are intensities for {n_rows} rows, not for {shape[1]}")
