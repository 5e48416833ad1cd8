"""Bayesian principal component analysis (Oba 2003), with rows as the observations.

A centred row is y = W x + noise, with x standard normal and noise of precision τ. Each axis, a
column of W, has a prior precision α that shrinks it away unless the data needs it.
"""

from typing import NamedTuple

import numpy as np

from mscombo import Floats, Ints
from mscombo_modules.steps.imputation import BpcaParameters
from mscombo_modules.steps.imputation.tables import by_gap_count

_VAGUE = 1e-10  # The shape of the Gamma priors of τ and α, whose means are 1.
_ROUNDS_PER_CHECK = 10


class _Model(NamedTuple):
    axes: Floats
    """W, runs × components."""
    uncertainty: Floats
    """The posterior covariance of the axes, summed over runs, in units of the noise."""
    tau: float
    alpha: Floats

    def score_covariance(self) -> Floats:
        """Of x, given a complete row."""
        identity = np.eye(self.axes.shape[1])
        return np.linalg.inv(identity + self.uncertainty + self.tau * self.axes.T @ self.axes)

    def projection(self) -> Floats:
        """From a complete row to its expected x."""
        return self.tau * self.axes @ self.score_covariance()

    def precision(self) -> Floats:
        """Of a row, with x integrated out."""
        return self.tau * (np.eye(len(self.axes)) - self.projection() @ self.axes.T)


def estimate(table: Floats, parameters: BpcaParameters) -> Floats:
    """Alternate between the gaps given the model and the model given the gaps."""
    missing = np.isnan(table)
    n_rows, n_runs = table.shape
    means = np.nanmean(table, axis=0)
    known = np.nan_to_num(table - means)
    parts = list(by_gap_count(missing, n_runs**2))
    model = _principal_axes(known, min(parameters.components or n_runs, n_runs - 1, n_rows - 1))
    checked_tau = model.tau
    for iteration in range(1, parameters.max_iterations + 1):
        completed, scatter = _expect(known, parts, model.precision())
        projection = model.projection()
        model = _update(model, scatter, n_rows)
        if iteration % _ROUNDS_PER_CHECK == 0:
            if abs(np.log10(model.tau / checked_tau)) < parameters.tolerance:
                break
            checked_tau = model.tau
    return np.where(missing, completed @ projection @ model.axes.T + means, table)


def _principal_axes(known: Floats, components: int) -> _Model:
    """The start: ordinary PCA with the runs' means in the gaps."""
    variances, directions = np.linalg.eigh(known.T @ known / max(len(known) - 1, 1))
    variances, directions = np.maximum(variances[::-1], 0), directions[:, ::-1]
    axes = directions[:, :components] * np.sqrt(variances[:components])
    tau = 1 / max(variances[components:].sum(), _VAGUE)
    return _Model(axes, np.eye(components), tau, _relevance(axes, tau, 0.0))


def _expect(
    known: Floats, parts: list[tuple[Ints, Ints]], precision: Floats
) -> tuple[Floats, Floats]:
    """The rows with the conditional means in their gaps, and the expected mean of y yᵀ.

    Conditioning through the precision inverts a matrix of a row's gaps only. The paper's form,
    which gives the same, inverts one of all components for each row.
    """
    completed, pull = known.copy(), known @ precision
    spread = np.zeros(precision.size)
    for rows, gaps in parts:
        pairs = gaps[:, :, None] * len(precision) + gaps[:, None, :]
        covariance = np.linalg.inv(precision.take(pairs))
        completed[rows[:, None], gaps] = -(covariance @ pull[rows[:, None], gaps, None])[..., 0]
        spread += np.bincount(pairs.ravel(), covariance.ravel(), precision.size)
    return completed, (completed.T @ completed + spread.reshape(precision.shape)) / len(known)


def _update(model: _Model, scatter: Floats, n_rows: int) -> _Model:
    """The variational posteriors of W, τ and α, in that order."""
    n_runs = len(model.axes)
    covariance, projection = model.score_covariance(), model.projection()
    cross = scatter @ projection
    inverse = np.linalg.inv(covariance + projection.T @ cross + np.diag(model.alpha) / n_rows)
    axes = cross @ inverse
    residual = np.trace(scatter) - (cross * axes).sum()
    tau = (n_runs + 2 * _VAGUE / n_rows) / (residual + 2 * _VAGUE / n_rows)
    uncertainty = inverse * n_runs / n_rows
    return _Model(axes, uncertainty, tau, _relevance(axes, tau, np.diag(uncertainty)))


def _relevance(axes: Floats, tau: float, uncertainty: Floats | float) -> Floats:
    """α, which grows as an axis shrinks."""
    lengths: Floats = tau * (axes**2).sum(axis=0) + uncertainty
    return (len(axes) + 2 * _VAGUE) / (lengths + 2 * _VAGUE)
