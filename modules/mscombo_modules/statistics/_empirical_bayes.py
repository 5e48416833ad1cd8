"""Smyth's moderated t: variances follow a scaled inverse χ² prior that is fitted to all rows."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import chdtrc, digamma, fdtrc, polygamma, stdtr

import mscombo
from mscombo_modules.statistics._groups import Group, results, scarcity_notes
from mscombo_modules.statistics._least_squares import fit_rows

_LEAST_VARIANCE = 1e-5  # Of the median, as in limma: a variance of 0 has no logarithm.


def moderated_test(first: Group, second: Group) -> pd.DataFrame:
    """One value in each group is enough: such a row is judged by the prior variance alone."""
    if len(first.values) + len(second.values) < 3:
        raise mscombo.UnsuitableDataError("moderated-t needs two runs in at least one group")
    notes = scarcity_notes(first, second, least=1)
    freedom = np.maximum(first.count - 1, 0) + np.maximum(second.count - 1, 0)
    squares = first.squares + second.squares
    if not squares.any():
        notes[notes == ""] = "no row varies within a group"
        return results(notes, np.empty(0), np.empty(0), np.empty(0))
    prior_freedom, posterior = _moderated(squares, freedom)
    total_freedom = np.minimum(freedom + prior_freedom, freedom.sum())
    tested = (notes == "").to_numpy()
    change = (second.mean - first.mean)[tested]
    t = change / np.sqrt(posterior[tested] * (1 / first.count[tested] + 1 / second.count[tested]))
    return results(notes, change, t, 2 * stdtr(total_freedom[tested], -np.abs(t)))


def moderated_contrasts(
    values: mscombo.Floats, design: mscombo.Floats, contrasts: Sequence[mscombo.Floats]
) -> Iterator[pd.DataFrame]:
    """The moderated t of each contrast of one line, and the moderated F of each longer one."""
    fit = fit_rows(values, design, contrasts)
    varies = fit.squares.any()
    prior_freedom, posterior = _moderated(fit.squares, fit.freedom) if varies else (0, fit.squares)
    for contrast, estimate, explained in zip(contrasts, fit.estimates, fit.explained, strict=True):
        reasons = {
            "no value in any group": np.isnan(values).all(axis=0),
            "too few values to tell the groups apart in the model": np.isnan(explained),
            "no row varies beyond the model": np.full(len(explained), not varies),
        }
        notes = pd.Series(np.select(list(reasons.values()), list(reasons), ""), dtype="str")
        tested, lines = (notes == "").to_numpy(), len(contrast)
        f = explained[tested] / lines / posterior[tested]
        freedom = fit.freedom[tested] + prior_freedom
        if lines == 1:
            t = np.copysign(np.sqrt(f), estimate[tested])
            # limma caps the degrees of freedom of t at those of all rows, but not those of F.
            p_value = 2 * stdtr(np.minimum(freedom, fit.freedom.sum()), -np.abs(t))
            yield results(notes, estimate[tested], t, p_value)
        else:
            known = np.isinf(prior_freedom)
            p_value = chdtrc(lines, lines * f) if known else fdtrc(lines, freedom, f)
            yield results(notes, np.full(len(f), np.nan), f, p_value)


def _moderated(squares: mscombo.Floats, freedom: mscombo.Ints) -> tuple[float, mscombo.Floats]:
    """The prior's degrees of freedom d0, and each row's variance (d0·s0² + d·s²) / (d0 + d)."""
    replicated = freedom > 0
    prior_freedom, prior = fit_prior(squares[replicated] / freedom[replicated], freedom[replicated])
    return prior_freedom, prior + (squares - freedom * prior) / (prior_freedom + freedom)


def fit_prior(variance: mscombo.Floats, freedom: mscombo.Ints) -> tuple[float, float]:
    """The prior's degrees of freedom and variance, from the moments of the log variances."""
    variance = np.maximum(variance, _LEAST_VARIANCE * (np.median(variance) or 1.0))
    half = freedom / 2
    unbiased = np.log(variance) - digamma(half) + np.log(half)
    excess = unbiased.var(ddof=1) - polygamma(1, half).mean() if len(variance) > 1 else 0.0
    if excess <= 0:  # The rows differ no more than chance has it: they share one variance.
        return np.inf, float(variance.mean())
    # The trigamma function lies between 1/x and 1/x + 1/x², which brackets its inverse.
    prior_half = brentq(lambda x: polygamma(1, x) - excess, 0.5 / excess, 2 / excess + 1)
    return 2 * prior_half, float(np.exp(unbiased.mean() + digamma(prior_half)) / prior_half)
