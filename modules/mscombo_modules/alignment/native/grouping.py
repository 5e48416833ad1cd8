"""Deciding which features share a row."""

from collections.abc import Sequence

import numpy as np

from mscombo import Floats, Ints, Tolerances
from mscombo_modules.alignment.native.error_model import ErrorModel
from mscombo_modules.alignment.native.features import MZ, RT, UNIDENTIFIED, Features
from mscombo_modules.alignment.native.grid import Grid
from mscombo_modules.alignment.native.odds import position_odds
from mscombo_modules.alignment.native.rows import Rows
from mscombo_modules.kernels.assignment import assign_best_first


class Grouping:
    """The row of every feature. No row holds two features of one run.

    `limits` are the farthest that a feature may lie from a row's centre: `rt_drift` for one
    that shares the row's identity, `rt_tolerance` for the others.
    """

    def __init__(self, runs: Sequence[Features], model: ErrorModel, limits: Tolerances) -> None:
        self.runs, self.model, self.limits = runs, model, limits
        self.rows = Rows(Grid.covering(runs, limits))
        self.labels = [self._join(run, model.variance(run), seen) for seen, run in enumerate(runs)]

    def reassign(self) -> None:
        """Match each run anew to the rows of all the others, so that none is a reference."""
        for index, run in enumerate(self.runs):
            variance = self.model.variance(run)
            self.rows.remove(run, variance, self.labels[index])
            self.labels[index] = self._join(run, variance, len(self.runs) - 1, self.labels[index])

    def merge_complementary_rows(self) -> None:
        """Join rows that share no run and would be linked if they were single features."""
        rows = self.rows
        used = np.flatnonzero(rows.count)
        precision = rows.precision / np.maximum(rows.count, 1)
        middling = np.full(len(rows.count), 0.5)
        identity = rows.identity.astype(np.int32)
        centres = Features(rows.centre, rows.charge, identity, middling, middling, middling)
        variance = 1 / np.maximum(precision.take(used, axis=1), np.finfo(np.float32).tiny)
        i, second, odds = self._candidates(centres.take(used), variance, precision)
        likely = (odds > 1) & (used[i] < second)
        first, second, odds = used[i][likely], second[likely], odds[likely]
        apart = np.ones(len(first), np.bool_)
        for start in range(0, len(self.runs), 63):
            present = np.zeros(rows.size, np.int64)
            for bit, labels in enumerate(self.labels[start : start + 63]):
                present[labels] |= 1 << bit
            apart &= (present[first] & present[second]) == 0
        first, second, odds = first[apart], second[apart], odds[apart]
        kept = assign_best_first(first, second, odds)
        # A row that moves must not take in another, which was not compared with its new row.
        kept = kept[~np.isin(first[kept], second[kept])]
        destination = np.arange(rows.size)
        destination[second[kept]] = first[kept]
        self._relabel(destination)

    def recentre(self) -> None:
        """Rebuild the rows from their members' present positions."""
        self.rows = Rows(self.rows.grid)
        self.rows.open(1 + max(int(labels.max(initial=0)) for labels in self.labels))
        for run, labels in zip(self.runs, self.labels, strict=True):
            self.rows.add(run, self.model.variance(run), labels)

    def _relabel(self, destination: Ints) -> None:
        """Move the rows' members, and number the rows that remain by m/z."""
        remaining = np.unique(destination[np.flatnonzero(self.rows.count)])
        by_mz = remaining[np.argsort(self.rows.centre[MZ, remaining], kind="stable")]
        number = np.empty(self.rows.size, np.int64)
        number[by_mz] = np.arange(len(by_mz))
        renumbered = number[destination]
        self.labels = [renumbered[labels] for labels in self.labels]
        self.recentre()

    def _join(
        self, run: Features, variance: Floats, others: int, former: Ints | None = None
    ) -> Ints:
        """Add a run to rows that hold `others` runs, and return its labels."""
        i, row, odds = self._candidates(run, variance, self.rows.precision)
        # The Indian buffet prior: a row with n members recurs with probability n / (others + 1),
        # and one feature in others + 1 is a new ion.
        members = self.rows.count[row]
        odds *= (others + 1) * members / (others + 1 - members)
        likely = np.flatnonzero(odds > 1)
        kept = likely[assign_best_first(i[likely], row[likely], odds[likely])]
        labels = np.full(len(run), -1)
        if former is not None:
            labels = np.where(self.rows.count[former] == 0, former, -1)
        labels[i[kept]] = row[kept]
        alone = np.flatnonzero(labels < 0)
        labels[alone] = self.rows.open(len(alone))
        self.rows.add(run, variance, labels)
        return labels

    def _candidates(
        self, run: Features, variance: Floats, precision: Floats
    ) -> tuple[Ints, Ints, Floats]:
        """Features, the rows within their limits, and the likelihood ratio against chance."""
        rows, limits = self.rows, self.limits
        identified = run.identity != UNIDENTIFIED
        rt_window = np.where(identified, limits.rt_drift, limits.rt_tolerance)
        i, row = rows.near(run, limits.mz_window(run.position[MZ]), rt_window)
        if identified.any():
            near = np.abs(run.position[RT, i] - rows.centre[RT, row]) <= limits.rt_tolerance
            allowed = near | ~identified[i] | (run.identity[i] == rows.identity[row])
            i, row = i[allowed], row[allowed]
        odds = np.empty(len(i))
        feature_side = (run.position, variance, run.identity)
        row_side = (rows.centre, precision, rows.identity)
        position_odds(i, row, *feature_side, *row_side, self.model.spread, odds)
        return i, row, odds / self.model.chance(run)[i]
