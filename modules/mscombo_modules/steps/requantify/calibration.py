"""Each run's retention-time drift and mass error, estimated from the detected features.

Both are LOWESS curves through the run's sharper shared features. The scatter around the drift curve
determines how far from its expected time a missing peak is sought.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from mscombo import Floats, Ints
from mscombo_modules.kernels.lowess import lowess

_NEIGHBOURS, _NEIGHBOURHOODS = 40, 3
"""Tuned: a point of the drift curve rests on 40 landmarks, or on a third of them if fewer."""
_FEWEST_LANDMARKS = 8
"""Tuned: with fewer, the aligner's correction stands."""
_MASS_SPAN, _MASS_LANDMARKS = 0.7, 500
"""Tuned: the mass error changes slowly, so a wide LOWESS span on a sample of landmarks will do."""
_ROUNDS, _DRIFT_ITERATIONS, _MASS_ITERATIONS = 2, 2, 1
"""Tuned: the turns of fitting curves and rows, and the robust iterations of each LOWESS."""
_QUARTILE, _SIGMAS_AT_QUARTILE = 0.75, 1.15
"""Derived: three normal deviates in four lie within 1.15 standard deviations."""

Columns = TypeVar("Columns", bound=tuple[np.ndarray, ...])
Curve = tuple[Floats, Floats]
_FLAT: Curve = (np.zeros(1), np.zeros(1))


class Features(NamedTuple):
    """The strongest detected feature of each cell, in order of run."""

    row: Ints
    run: Ints
    mz: Floats
    rt: Floats
    rt_aligned: Floats
    prominence: Floats
    """Intensity per second: high for a sharp peak, low for a swell of the background."""
    duration: Floats
    """Seconds between the detector's bounds; 0 if it gave none."""

    def of_run(self, run: int) -> slice:
        return slice(*np.searchsorted(self.run, [run, run + 1]))


class Calibration(NamedTuple):
    """The mapping from the common m/z and time axes to those of one run."""

    drift: Curve
    mass_error: Curve
    """Relative, by m/z."""
    jitter: float
    """Standard deviation in seconds of an apex around the drift curve; 0 if unknown."""

    def rt(self, common: Floats) -> Floats:
        return common + np.interp(common, *self.drift)

    def mz(self, common: Floats) -> Floats:
        return common * (1 + np.interp(common, *self.mass_error))


def calibrate(
    features: Features, n_rows: int, n_runs: int
) -> tuple[Floats, Floats, list[Calibration]]:
    """Each row's m/z and time on the common axes, and each run's calibration.

    The aligner's corrected times are the start. Curves and rows are then fitted in turn, since
    without a correction a row's mean time depends on which runs saw it.
    """
    row = features.row
    seen = np.bincount(row, minlength=n_rows)[row]
    mz, rt = features.mz.copy(), features.rt_aligned.copy()
    calibrations: list[Calibration] = []
    for _ in range(_ROUNDS):
        row_mz, row_rt = row_medians(row, mz, n_rows), row_medians(row, rt, n_rows)
        calibrations = []
        for run in range(n_runs):
            own = features.of_run(run)
            common_mz, common_rt = row_mz[row[own]], row_rt[row[own]]
            each = _calibrate_run(features, own, common_mz, common_rt, seen[own])
            mz[own] = features.mz[own] * common_mz / each.mz(common_mz)
            rt[own] = features.rt[own] + common_rt - each.rt(common_rt)
            calibrations.append(each)
    return row_medians(row, mz, n_rows), row_medians(row, rt, n_rows), calibrations


def row_medians(row: Ints, values: Floats, n_rows: int) -> Floats:
    """The median of each row's values (along the first axis), NaN left out; NaN if it has none."""
    groups = pd.Categorical.from_codes(row, pd.RangeIndex(n_rows), validate=False)
    medians = pd.DataFrame(values).groupby(pd.Series(groups), observed=False).median()
    return np.array(medians, np.float64).reshape(n_rows, *values.shape[1:])


def joined(parts: Sequence[Columns]) -> Columns:
    """Named tuples of arrays, one below the other."""
    return type(parts[0])(*map(np.concatenate, zip(*parts, strict=True)))


def _calibrate_run(
    features: Features, own: slice, mz: Floats, rt: Floats, seen: Ints
) -> Calibration:
    if not len(seen):
        return Calibration(_FLAT, _FLAT, 0.0)
    shared = seen >= max(2, np.median(seen))
    if shared.sum() > 2 * _NEIGHBOURS:
        shared &= features.prominence[own] >= np.median(features.prominence[own][shared])
    if shared.sum() < _FEWEST_LANDMARKS:
        aligned = features.rt_aligned[own]
        order = np.argsort(aligned)
        return Calibration((aligned[order], (features.rt[own] - aligned)[order]), _FLAT, 0.0)
    landmarks = int(shared.sum())
    shift = features.rt[own] - rt
    neighbours = min(_NEIGHBOURS, landmarks / _NEIGHBOURHOODS)
    neighbours = max(neighbours, np.sqrt(landmarks), _FEWEST_LANDMARKS)
    drift = lowess(rt[shared], shift[shared], neighbours / landmarks, iterations=_DRIFT_ITERATIONS)
    error = (features.mz[own] / mz - 1)[shared]
    sample = slice(None, None, 1 + landmarks // _MASS_LANDMARKS)
    mass_error = lowess(mz[shared][sample], error[sample], _MASS_SPAN, iterations=_MASS_ITERATIONS)
    # A feature drew its row's time towards itself; one that is sought did not.
    residual = np.abs(shift - np.interp(rt, *drift))[shared]
    residual *= np.sqrt((seen[shared] + 1) / (seen[shared] - 1))
    jitter = float(np.quantile(residual, _QUARTILE)) / _SIGMAS_AT_QUARTILE
    return Calibration(drift, mass_error, jitter)
