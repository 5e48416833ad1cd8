"""Local linear regression through the QC values of all rows, with cross-validated flexibility.

1. The candidates are no drift, a straight line, and up to six local lines. A local line at order t
   weights the QC run at t[i] by exp(-(t[i] - t)² / 2h²) + 1e-6. The width h falls in equal ratios
   from a third of the QC runs' range to 0.7 of their mean distance.
2. Each candidate k predicts each of a row's n values from the others. Its error is E[k] = Σ w[i]
   (y[i] - prediction)². The weight w is 1, but 0.25 for the first and last value, whose predictions
   are extrapolations.
3. The row takes the candidate with the highest π[k] * E[k] ** (-(n - 2) / 2), where π[k] is the
   fraction of the batch's rows that k suits. It is estimated by expectation maximisation.
4. The curve is kept within the range of the row's QC values, and centred on its mean at the QC
   runs. Each batch thus keeps its level, which is left to the step `batch`.

The 0.7 and the 0.25 were tuned, among two and three values, on generated drifts and the
reference-plasma study (Riquelme 2020). The other constants were chosen by judgement.
"""

import numpy as np

from mscombo import Floats, Ints
from mscombo_modules.steps.correction import columns

_MOST_WIDTHS = 6
_NARROWEST = 0.7  # In mean distances between QC runs.
_LEAST_WEIGHT = 1e-6  # Across a long gap in a row, its overall line takes over.
_END_WEIGHT = 0.25  # A left-out end is extrapolated to, which no sample ever is.
_LEAST_ERROR = 1e-12  # Constant values would have an infinite likelihood.
_SHARE_ROUNDS = 50
_ROWS_FOR_SHARES = 5000
_FLAT_ROWS = 1.0  # Added to the rows that favour no correction, which matters in a tiny table.


def drift_curves(order: Floats, logs: Floats) -> Floats:
    """QC runs × rows: each row's curve about its mean, and 0 where no curve predicts better.

    `order` rises, and each row has at least four values.
    """
    seen = ~np.isnan(logs)
    centred = logs - columns.mean(logs)
    values, weights = np.nan_to_num(centred), seen.astype(np.float64)
    distance = (order - order[:, None]) / np.mean(np.diff(order))
    kernels = [np.exp(-0.5 * (distance / width) ** 2) + _LEAST_WEIGHT for width in _widths(order)]

    counts, others = seen.sum(axis=0), 1 - np.eye(len(order))
    place = np.arange(len(order))[:, None]
    first, last = seen.argmax(axis=0), len(seen) - 1 - seen[::-1].argmax(axis=0)
    importance = weights * np.where((place == first) | (place == last), _END_WEIGHT, 1)
    errors = [(importance * (values * counts / (counts - 1)) ** 2).sum(axis=0)]
    for kernel in kernels:
        predicted = _local_lines(kernel * others, distance, values, weights)
        errors.append((importance * (values - predicted) ** 2).sum(axis=0))
    choice = _choose(np.array(errors), counts)

    curves = np.zeros_like(values)
    for number, kernel in enumerate(kernels, 1):
        rows = choice == number
        curves[:, rows] = _local_lines(kernel, distance, values[:, rows], weights[:, rows])
    curves = np.take_along_axis(curves, np.clip(place, first, last), axis=0)
    curves = np.clip(curves, values.min(axis=0), values.max(axis=0))
    return curves - columns.mean(np.where(seen, curves, np.nan))


def _widths(order: Floats) -> list[float]:
    """A straight line, and then widths from a third of the batch down, about halving each time."""
    widest = (len(order) - 1) / 3
    count = min(_MOST_WIDTHS, 1 + round(np.log2(widest / _NARROWEST)))
    return [np.inf, *np.geomspace(widest, _NARROWEST, count)]


def _local_lines(kernel: Floats, distance: Floats, values: Floats, weights: Floats) -> Floats:
    """At each run, the height of the weighted least-squares line. `values` is 0 in the gaps."""
    s0, s1, s2 = ((kernel * distance**power) @ weights for power in range(3))
    t0, t1 = ((kernel * distance**power) @ values for power in range(2))
    heights: Floats = (s2 * t0 - s1 * t1) / (s0 * s2 - s1 * s1)
    return heights


def _choose(errors: Floats, counts: Ints) -> Ints:
    """The best candidate of each row, given candidates × rows of leave-one-out squared errors.

    With few QC runs, some curve wins by chance in many rows. So each candidate is weighted by the
    share of all rows that it suits, which is near 0 for every curve if the batch has no drift.
    """
    errors = errors + _LEAST_ERROR
    support = (errors.min(axis=0) / errors) ** ((counts - 2) / 2)
    sample = support[:, np.argsort(errors[0])[:: 1 + len(counts) // _ROWS_FOR_SHARES]]
    shares = np.ones(len(errors))
    for _ in range(_SHARE_ROUNDS):
        shares = shares * (sample @ (1 / (shares @ sample)))
        shares[0] += _FLAT_ROWS
    best: Ints = np.argmax(shares[:, None] * support, axis=0)
    return best
