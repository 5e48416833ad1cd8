"""The drift of a run from the master list, by random sample consensus.

Cubics are laid through random samples of four pairs, two from each half of the time range. The one
with the most pairs within `rt_tolerance` gives the inliers. Sampling ends after `iterations`, or
once a sample of only inliers has been drawn with a probability of 99.9%. The final polynomial has
at least about ten inliers for each coefficient.

Products are taken with `einsum`: at these sizes the threads of BLAS cost far more than they save.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebval, chebvander

from mscombo import Bools, Floats, Tolerances
from mscombo_modules.alignment.mzmine import RansacParameters
from mscombo_modules.kernels.assignment import rivals
from mscombo_modules.kernels.master_list import MasterList
from mscombo_modules.kernels.window_search import candidate_pairs

_SAMPLE_DEGREE = 3
_BATCH = 100
_RISK = 1e-3  # Of having drawn no sample of inliers only.
_PAIRS_PER_COEFFICIENT = 10
_REFITS = 3


class Candidates(NamedTuple):
    """Pairs within the wide window, in order of time."""

    time: Floats
    """In the run, scaled to lie between −1 and 1."""
    shift: Floats
    weight: Floats
    """One over the number of rivals, so that a crowd of features counts as one pair."""


def corrected_times(
    master: MasterList, run: MasterList, windows: Tolerances, parameters: RansacParameters
) -> Floats | None:
    """The run's times on the master list's axis, or None if too few pairs agree.

    Before the first inlier and after the last the shift is constant, as a polynomial diverges.
    """
    own, rows = run.strongest(parameters.anchors), master.strongest(parameters.anchors)
    i, j = candidate_pairs(own, rows, windows.mz_window(own.mz), windows.rt_drift)
    if len(np.unique(own.rt[i])) <= _SAMPLE_DEGREE:
        return None
    order = np.argsort(own.rt[i], kind="stable")
    i, j = i[order], j[order]
    extent = own.rt[i[[0, -1]]]
    pairs = Candidates(
        np.interp(own.rt[i], extent, [-1, 1]),
        rows.rt[j] - own.rt[i],
        1 / rivals(i, j),
    )
    inliers = largest_consensus(pairs, windows.rt_tolerance, parameters)
    if inliers.sum() <= _SAMPLE_DEGREE:
        return None
    curve, inliers = fit_polynomial(pairs, inliers, windows.rt_tolerance, parameters.degree)
    time = np.clip(np.interp(run.rt, extent, [-1, 1]), *pairs.time[inliers][[0, -1]])
    corrected: Floats = run.rt + np.clip(chebval(time, curve), -windows.rt_drift, windows.rt_drift)
    by_time = np.argsort(run.rt)
    corrected[by_time] = np.maximum.accumulate(corrected[by_time])  # Keeps the order of elution.
    return corrected


def largest_consensus(pairs: Candidates, tolerance: float, parameters: RansacParameters) -> Bools:
    """The most pairs near a cubic (or line) through pairs drawn from both halves of the time."""
    random = np.random.default_rng(parameters.seed)
    size = min(_SAMPLE_DEGREE, parameters.degree) + 1
    basis = chebvander(pairs.time, size - 1)
    terms = np.ascontiguousarray(basis.T)
    halves = np.split(np.arange(len(basis)), [np.searchsorted(pairs.time, 0)])
    chances = [pairs.weight[half] / pairs.weight[half].sum() for half in halves]
    best, most = np.zeros(len(basis), np.bool_), 0.0
    for drawn in range(0, parameters.iterations, _BATCH):
        if (1 - (most / pairs.weight.sum()) ** size) ** drawn < _RISK:
            break
        batch = min(_BATCH, parameters.iterations - drawn)
        samples = np.column_stack(
            [random.choice(halves[n % 2], batch, p=chances[n % 2]) for n in range(size)]
        )
        curves = np.linalg.pinv(basis[samples]) @ pairs.shift[samples][..., None]
        near = np.abs(np.einsum("sc,cp->sp", curves[..., 0], terms) - pairs.shift) <= tolerance
        support = (near * pairs.weight).sum(axis=1)
        if support.max() > most:
            best, most = near[support.argmax()], support.max()
    return best


def fit_polynomial(
    pairs: Candidates, inliers: Bools, tolerance: float, highest_degree: int
) -> tuple[Floats, Bools]:
    """Chebyshev coefficients of the least-squares curve, and the inliers that it was fitted to.

    Unlike in MZmine, the degree rises step by step as far as the inliers allow, and they are
    chosen anew after each fit: a cubic follows a winding drift for only part of the gradient.
    """
    curve, fitted = np.zeros(1), inliers
    for degree in range(min(_SAMPLE_DEGREE, highest_degree), highest_degree + 1):
        bearable = max(1, int(pairs.weight[inliers].sum() / _PAIRS_PER_COEFFICIENT))
        basis = chebvander(pairs.time, min(degree, bearable))
        for _ in range(_REFITS):
            if not inliers.any():
                return curve, fitted
            fitted, weighted = inliers, basis.T * (pairs.weight * inliers)
            normal = np.einsum("ap,pb->ab", weighted, basis)
            curve = np.linalg.lstsq(normal, np.sum(weighted * pairs.shift, axis=1))[0]
            inliers = np.abs(chebval(pairs.time, curve) - pairs.shift) <= tolerance
    return curve, fitted
