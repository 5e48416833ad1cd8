"""The growing table of rows, which runs join and leave."""

import math

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.alignment.native.features import AXES, UNIDENTIFIED, Features
from mscombo_modules.alignment.native.grid import NOWHERE, Chains, Grid, file_rows, search


class Rows:
    """Each row's precision-weighted centre. The arrays have room beyond the `size` in use."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        first = np.full(grid.mz_cells * grid.rt_cells, NOWHERE, np.int32)
        self.chains = Chains(first, np.empty(0, np.int32), np.empty(0, np.int32))
        self.size = 0
        self.centre: Floats = np.empty((AXES, 0))
        self.precision: Floats = np.empty((AXES, 0))
        self.count: Ints = np.empty(0, np.int64)
        self.charge: Ints = np.empty(0, np.int64)
        self.identity: Ints = np.empty(0, np.int64)
        self.charged: Ints = np.empty(0, np.int64)
        self.identified: Ints = np.empty(0, np.int64)

    def near(self, run: Features, mz_window: Floats, rt_window: Floats) -> tuple[Ints, Ints]:
        """The features and the rows of their charge that lie within each feature's windows."""
        rows = (self.grid, self.chains, self.centre, self.charge)
        features = (run.position, np.array(run.charge, np.int64), np.array([mz_window, rt_window]))
        pairs = np.empty((2, 4 * len(run)), np.int64)
        found = search(*rows, *features, pairs)
        if found > pairs.shape[1]:
            pairs = np.empty((2, found), np.int64)
            search(*rows, *features, pairs)
        return pairs[0, :found], pairs[1, :found]

    def open(self, number: int) -> Ints:
        """The labels of so many new, empty rows."""
        self.size += number
        if self.size > len(self.count):
            extra = (0, 2 * self.size - len(self.count))
            self.centre = np.pad(self.centre, ((0, 0), extra), constant_values=np.nan)
            self.precision = np.pad(self.precision, ((0, 0), extra))
            self.identity = np.pad(self.identity, extra, constant_values=UNIDENTIFIED)
            self.count, self.charge, self.charged, self.identified = (
                np.pad(column, extra)
                for column in (self.count, self.charge, self.charged, self.identified)
            )
            self.chains = self.chains._replace(
                following=np.pad(self.chains.following, extra),
                cell=np.pad(self.chains.cell, extra, constant_values=NOWHERE),
            )
        return np.arange(self.size - number, self.size)

    def add(self, run: Features, variance: Floats, labels: Ints) -> None:
        self._change(run, variance, labels, 1)

    def remove(self, run: Features, variance: Floats, labels: Ints) -> None:
        self._change(run, variance, labels, -1)

    def _change(self, run: Features, variance: Floats, labels: Ints, sign: int) -> None:
        _move_centres(run.position, variance, labels, sign, self.centre, self.precision, self.count)
        file_rows(self.grid, self.chains, labels, self.centre, self.count)
        _hold(np.array(run.charge, np.int64), 0, labels, sign, self.charge, self.charged)
        identity = np.array(run.identity, np.int64)
        _hold(identity, UNIDENTIFIED, labels, sign, self.identity, self.identified)


@mscombo.kernel
def _hold(values: Ints, unknown: int, labels: Ints, sign: int, of_row: Ints, holders: Ints) -> None:
    """A row has a charge, or an identity, for as long as one of its members does."""
    for feature, row in enumerate(labels):
        if values[feature] != unknown:
            holders[row] += sign
            of_row[row] = values[feature] if holders[row] else unknown


@mscombo.kernel
def _move_centres(
    position: Floats,
    variance: Floats,
    labels: Ints,
    sign: int,
    centre: Floats,
    precision: Floats,
    count: Ints,
) -> None:
    for feature in range(len(labels)):
        row = labels[feature]
        count[row] += sign
        for axis in range(AXES):
            value = position[axis, feature]
            if math.isnan(value):
                continue
            weight = sign / variance[axis, feature]
            before = precision[axis, row]
            after = before + weight
            if count[row] == 0 or after < 1e-6 * abs(weight):
                precision[axis, row] = 0.0
                centre[axis, row] = math.nan
            else:
                old = centre[axis, row] if before > 0 else value
                centre[axis, row] = old + (value - old) * weight / after
                precision[axis, row] = after
