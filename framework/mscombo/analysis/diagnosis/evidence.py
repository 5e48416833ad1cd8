"""A matrix as the diagnosis looks at it: cell by cell, and ranked for each pair of groups."""

import dataclasses

import numpy as np

from mscombo.analysis.scoring.chance import credit
from mscombo.analysis.scoring.discrimination import discrimination, welch_t
from mscombo.analysis.scoring.relatives import relatives_of_spikes
from mscombo.analysis.scoring.spike_rows import NO_SPIKE, spike_of_rows
from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_names
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study, of_samples

_DRIFT_ROWS = 50


@dataclasses.dataclass(frozen=True)
class Pair:
    groups: tuple[str, str]
    strength: Floats
    """|t| of each row."""
    others: Floats
    """The same for the rows that are neither a spike nor one of its forms, sorted."""


class Evidence:
    """Arrays are runs × rows, with the runs in the order of the design."""

    def __init__(self, matrix: FeatureMatrix, study: Study, p: float, x: float) -> None:
        matrix = with_design_names(matrix, study)
        study = of_samples(study_of_matrix(matrix, study))
        matrix = matrix.select_runs(study.runs)
        assert study.spikes is not None
        assert study.spikes is not None
        self.rows, self.study, self.spikes = matrix.rows, study, study.spikes
        self._constants = p, x
        self.spike = spike_of_rows(matrix, study.spikes)
        relatives = relatives_of_spikes(matrix, study.spikes, self.spike)
        self.unrelated: Bools = (self.spike == NO_SPIKE) & ~relatives
        self.group = np.array([each.group for each in study.injections])
        self.missing = np.isnan(matrix.intensity)
        linear = np.exp2(matrix.intensity) if matrix.log_scale else matrix.intensity
        self.values = np.nan_to_num(linear)
        self.mz, self.rt = (self._column(name, np.nan) for name in ("mz", "rt"))
        self.charge = np.abs(self._column("charge", 0))
        self._by_mz = np.argsort(self.mz)
        self._sorted_mz = self.mz[self._by_mz]

        filled = matrix.cells_from("requantified") | matrix.cells_from("imputed")
        self.detected = ~self.missing & (matrix.cells_from("detected") | ~filled)
        self.times = np.full(self.values.shape, np.nan)
        self.times[matrix.member_runs, matrix.member_rows] = matrix.members["rt"].to_numpy()
        self.times = np.where(np.isnan(self.times), self.rt, self.times)

        self._run_fractions = np.array([each.fraction or "" for each in study.injections])
        self._row_fractions = np.full(len(matrix), "")
        if "fraction" in matrix.rows and any(self._run_fractions):
            self._row_fractions = matrix.rows["fraction"].fillna("").to_numpy(str)

        levels = study.levels
        unlike = [(a, b) for a, b in study.comparisons if levels.get(a, a) != levels.get(b, b)]
        self.pairs = [
            Pair(groups, strength, np.sort(strength[self.unrelated]))
            for groups in unlike or study.comparisons
            for strength in [discrimination(matrix, study, groups)]
        ]

    def runs_of(self, row: int) -> Bools:
        """The runs in which a row can have a value: those of its fraction."""
        fraction = self._row_fractions[row]
        chosen: Bools = (self._run_fractions == fraction) | (fraction == "")
        return chosen

    def near(self, mz: float, rt: float, mz_reach: float, rt_reach: float) -> Ints:
        """The rows at a place."""
        first, last = np.searchsorted(self._sorted_mz, [mz - mz_reach, mz + mz_reach])
        rows: Ints = self._by_mz[first:last]
        return rows.compress(np.abs(self.rt[rows] - rt) <= rt_reach)

    def siblings(self, row: int, mz_reach: float, rt_reach: float) -> Ints:
        """The other rows nearby that could be the same ion."""
        rows = self.near(self.mz[row], self.rt[row], mz_reach, rt_reach)
        rows = rows[(rows != row) & (self._row_fractions[rows] == self._row_fractions[row])]
        fitting: Ints = rows[self.may_have_charge(rows, self.charge[row])]
        return fitting

    def may_have_charge(self, rows: Ints, charge: float) -> Bools:
        fits: Bools = (self.charge[rows] == abs(charge)) | (self.charge[rows] * charge == 0)
        return fits

    def expected_times(self, row: int) -> Floats:
        """When a row elutes in each run: as measured, or else as the rows around it drift."""
        times = self.times[:, row].copy()
        by_distance = np.argsort(np.abs(self.rt - self.rt[row]))
        for run in np.flatnonzero(~self.detected[:, row]):
            rows = by_distance[self.detected[run, by_distance]][:_DRIFT_ROWS]
            drift = np.median(self.times[run, rows] - self.rt[rows]) if len(rows) else 0
            times[run] = self.rt[row] + drift
        return times

    def credit_of_rows(self, rows: Ints) -> float:
        """The share of its points that an ion earns with the best of these rows."""
        return float(np.mean([self._earned(p, p.strength[rows].max()) for p in self.pairs]))

    def credit_of_values(self, values: Floats, runs: Bools) -> Floats:
        """The same for each column of `values`, were it a row of the matrix."""
        total = np.zeros(values.shape[1])
        for pair in self.pairs:
            first, second = (values[runs & (self.group == group)] for group in pair.groups)
            if min(len(first), len(second)) >= 2:
                total += self._earned(pair, np.abs(welch_t(first, second)))
        return total / len(self.pairs)

    def _earned(self, pair: Pair, strength: Floats) -> Floats:
        return credit(len(pair.others) - np.searchsorted(pair.others, strength), *self._constants)

    def _column(self, name: str, absent: float) -> Floats:
        if name not in self.rows:
            return np.full(len(self.rows), absent, np.float64)
        return self.rows[name].to_numpy(np.float64)
