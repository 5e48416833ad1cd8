"""One linear model fitted to every row, each on the runs in which it has a value.

In rows with missing values, limma's `contrasts.fit` and F use the correlations of the complete
design. The results here are exact for the row, and so differ from limma's.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

import mscombo

_NEGLIGIBLE = 1e-10  # Of a squared length near 1: far above rounding, far below any real design.
_BLOCK_CELLS = 2_000_000


@dataclasses.dataclass(frozen=True)
class Fit:
    freedom: mscombo.Ints
    """The residual degrees of freedom: a row's values less the rank of its design."""
    squares: mscombo.Floats
    """The residual sum of squares."""
    estimates: mscombo.Floats
    """Contrasts × rows: the estimate of each contrast's first line."""
    explained: mscombo.Floats
    """Contrasts × rows: the sum of squares that a contrast explains; NaN if it is not estimable."""


def fit_rows(
    values: mscombo.Floats, design: mscombo.Floats, contrasts: Sequence[mscombo.Floats]
) -> Fit:
    """Fit runs × rows of values. The design may lack rank, and must span the constant."""
    # In an orthonormal basis of the design the normal equations are well conditioned.
    basis, scales, axes = np.linalg.svd(design, full_matrices=False)
    kept = scales > _NEGLIGIBLE * scales[0]
    basis, rotated = basis[:, kept], [each @ axes[kept].T / scales[kept] for each in contrasts]
    blocks = min(values.size * basis.shape[1] // _BLOCK_CELLS, values.shape[1]) + 1
    fits = [_fit_block(each, basis, rotated) for each in np.array_split(values.T, blocks)]
    return Fit(*(np.concatenate(parts, axis=-1) for parts in zip(*fits, strict=True)))


def _fit_block(
    values: mscombo.Floats, basis: mscombo.Floats, contrasts: Sequence[mscombo.Floats]
) -> tuple[mscombo.Ints, mscombo.Floats, mscombo.Floats, mscombo.Floats]:
    """The fields of `Fit` for rows × runs. Rows with the same gaps share one decomposition."""
    present = ~np.isnan(values)
    patterns, pattern = np.unique(present, axis=0, return_inverse=True)
    eigenvalues, vectors = np.linalg.eigh((basis.T * patterns[:, None, :]) @ basis)
    spanned = eigenvalues > _NEGLIGIBLE
    reciprocal = np.divide(1, eigenvalues, out=np.zeros_like(eigenvalues), where=spanned)
    inverse = (vectors * reciprocal[:, None, :]) @ vectors.mT
    # Measured from one of them, equal values have residuals of exactly 0.
    shifted = np.where(present, values - np.fmin.reduce(values, axis=1, keepdims=True), 0.0)
    coefficients = np.einsum("rij,rj->ri", inverse[pattern], shifted @ basis)
    squares = np.sum((shifted - coefficients @ basis.T) ** 2, axis=1, where=present)
    squares[squares < _NEGLIGIBLE**2 * np.sum(shifted**2, axis=1)] = 0.0
    estimates, explained = np.empty((2, len(contrasts), len(values)))
    for place, contrast in enumerate(contrasts):
        lost = np.sum((contrast @ vectors) ** 2, axis=(1, 2), where=~spanned[:, None, :])
        estimable = lost < _NEGLIGIBLE * np.sum(contrast**2)
        precision = np.full((len(patterns), len(contrast), len(contrast)), np.nan)
        precision[estimable] = np.linalg.inv(contrast @ inverse[estimable] @ contrast.T)
        effect = coefficients @ contrast.T
        estimates[place] = effect[:, 0]
        explained[place] = np.einsum("ri,rij,rj->r", effect, precision[pattern], effect)
    return present.sum(axis=1) - spanned.sum(axis=1)[pattern], squares, estimates, explained
