"""An index of the rows by m/z and time, so that a search costs the same however many there are."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from mscombo import Floats, Ints, Tolerances
from mscombo_modules.alignment.native.features import MZ, RT, Features
from mscombo_modules.kernels.lean import lean_kernel

NOWHERE = -1
_MOST_CELLS_IN_TIME = 64


class Grid(NamedTuple):
    """Equal cells; those at the edges reach to infinity."""

    first_mz: float
    first_rt: float
    cells_per_da: float
    cells_per_second: float
    mz_cells: int
    rt_cells: int

    @classmethod
    def covering(cls, runs: Sequence[Features], limits: Tolerances) -> Self:
        """Cells no narrower than the limits, and hardly more of them than there are features."""
        filled = [run.position[: RT + 1] for run in runs if len(run)] or [np.zeros((2, 1))]
        low = np.min([position.min(axis=1) for position in filled], axis=0)
        span = np.max([position.max(axis=1) for position in filled], axis=0) - low
        span = np.maximum(span, [limits.mz_tolerance, limits.rt_tolerance])
        rt_cells = int(min(span[RT] / limits.rt_tolerance, _MOST_CELLS_IN_TIME))
        affordable = 1 + sum(map(len, runs)) // rt_cells
        mz_cells = int(min(span[MZ] / limits.mz_tolerance, affordable))
        return cls(low[MZ], low[RT], mz_cells / span[MZ], rt_cells / span[RT], mz_cells, rt_cells)


class Chains(NamedTuple):
    """The rows of each cell, as a linked list."""

    first: Ints
    """Per cell."""
    following: Ints
    """Per row."""
    cell: Ints
    """Per row."""


@lean_kernel
def _place(grid: Grid, mz: float, rt: float) -> tuple[int, int]:
    along_mz = min(max((mz - grid.first_mz) * grid.cells_per_da, 0.0), grid.mz_cells - 1.0)
    along_rt = min(max((rt - grid.first_rt) * grid.cells_per_second, 0.0), grid.rt_cells - 1.0)
    return int(along_mz), int(along_rt)


@lean_kernel
def file_rows(grid: Grid, chains: Chains, rows: Ints, centre: Floats, count: Ints) -> None:
    """Move these rows to the cells of their centres; an empty row lies in none."""
    for row in rows:
        old, new = chains.cell[row], NOWHERE
        if count[row]:
            along_mz, along_rt = _place(grid, centre[MZ, row], centre[RT, row])
            new = along_mz * grid.rt_cells + along_rt
        if new == old:
            continue
        if old != NOWHERE:
            before = chains.first[old]
            if before == row:
                chains.first[old] = chains.following[row]
            else:
                while chains.following[before] != row:
                    before = chains.following[before]
                chains.following[before] = chains.following[row]
        if new != NOWHERE:
            chains.following[row] = chains.first[new]
            chains.first[new] = row
        chains.cell[row] = new


@lean_kernel
def search(
    grid: Grid,
    chains: Chains,
    centre: Floats,
    row_charge: Ints,
    position: Floats,
    charge: Ints,
    windows: Floats,
    pairs: Ints,
) -> int:
    """Count the features and rows within both windows, and write as many as `pairs` has room for.

    Charges must be equal, or one of them 0.
    """
    found = 0
    for feature in range(len(charge)):
        mz, rt, own = position[MZ, feature], position[RT, feature], charge[feature]
        mz_window, rt_window = windows[MZ, feature], windows[RT, feature]
        lightest, earliest = _place(grid, mz - mz_window, rt - rt_window)
        heaviest, latest = _place(grid, mz + mz_window, rt + rt_window)
        for along_mz in range(lightest, heaviest + 1):
            for along_rt in range(earliest, latest + 1):
                row = chains.first[along_mz * grid.rt_cells + along_rt]
                while row != NOWHERE:
                    if (
                        abs(centre[MZ, row] - mz) <= mz_window
                        and abs(centre[RT, row] - rt) <= rt_window
                        and (own == row_charge[row] or own * row_charge[row] == 0)
                    ):
                        if found < pairs.shape[1]:
                            pairs[0, found] = feature
                            pairs[1, found] = row
                        found += 1
                    row = chains.following[row]
    return found
