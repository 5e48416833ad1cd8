"""The log likelihood ratio of an isotope envelope: the equation, its terms and its constants.

A reading gives the seed peak a charge and a place in an averagine envelope. Each other isotope peak
of that envelope is weighed as "an isotope of the seed" against "whatever else lies there":

    evidence = log P(charge) + Σ weight                     over the isotopes, in envelopes.py
    weight   = max(profile + mz + abundance, absence)       absence alone if nothing lies there

    profile   = log(DISTURBED + Exponential(misfit; usual) / Uniform(0, unrelated))
    mz        = log((Normal(m/z error; mz_variance) + DISTURBED * Uniform(±reach)) / chance)
    abundance = log(Normal(log(ratio / expected); abundance_variance) / level_density)
    absence   = log(LOST + (1 - LOST) * P(under the noise))

`misfit` is 1 - cosine² between the two elution profiles, and `ratio` is the peak's intensity over
the seed's. `chance` and `level_density` are the densities of unrelated centroids in m/z and in log
intensity, both measured in the run. evidence.py reads these quantities from the centroids.

Throughout this package, "tuned" means on the simulated mssim runs and the real bsa and faahko runs.
"""

import math

from mscombo_modules.kernels.lean import lean_kernel

HIDDEN = -1.0
"""Tuned: the least weight of too much signal, since another ion may hide the isotope."""
SPACING_SIGMA = 0.0007
"""Physical, roughly: Da per isotope step by which the elements of a molecule move its peaks."""
_DISTURBED = 0.05
"""Tuned: the share of isotope peaks whose m/z or profile a neighbour spoils."""

_LEAST_MISFIT = 0.02
"""Tuned: the misfit of a true isotope that the scatter of intensities does not explain."""
_UNRELATED_MISFIT = 0.6
"""Tuned: the greatest span of the misfit between the profiles of unrelated ions."""
_MISFIT_PER_CONTRAST = 3
"""Tuned: that span, in misfits between the seed and a flat line."""
_TELLING_SCANS = 4
"""Tuned: the scans, beyond the first, from which a matching profile counts in full."""

_SIGMAS_PER_WINDOW = 3.5
"""Tuned: standard deviations of a weak centroid's m/z in the half-width of the m/z window."""
_MZ_BIAS = 0.25
"""Tuned: the share of a weak centroid's m/z variance that no number of scans averages away."""

_LEAST_SPREAD = 0.1
"""Tuned: the sigma of log abundance by which any isotope peak departs from averagine."""
_SPREAD_SINGLY, _SPREAD_MULTIPLY = 0.25, 0.15
"""Tuned: the same for each isotope step. A singly charged ion may be a sugar or a lipid."""
_CENSORING = 0.3
"""Tuned: the sigma of log abundance at the noise, where only the high centroids are seen."""
_SUPPRESSION = 0.2
"""Tuned: trapping analysers report minor peaks too low, by this sigma for each factor e."""

_LOST = 0.01
"""Tuned: the share of isotope peaks that are missing although they should be well above noise."""
_VISIBILITY_POWER, _HALF_VISIBLE = 3, 2
"""Tuned: the odds that a peak shows are (height / noise)³ / 2."""


@lean_kernel
def profile_term(
    misfit: float, contrast: float, steady: float, counting: float, scans: int
) -> float:
    """`contrast` is the seed's misfit to a flat line: a flat seed resembles any background.

    `steady` and `counting` are the two parts of the variance of log intensity, as in `Scatter`.
    """
    usual = _LEAST_MISFIT + steady + counting
    unrelated = min(usual + _MISFIT_PER_CONTRAST * contrast, _UNRELATED_MISFIT)
    usual = min(usual, unrelated)
    term = math.log(_DISTURBED + unrelated / usual * math.exp(-misfit / usual))
    if term > 0:
        term *= min((scans - 1) / _TELLING_SCANS, 1.0)  # A few points fit any profile.
    return term


@lean_kernel
def mz_variance(window: float, averaged: float, shift: float) -> float:
    """The variance, in Da², of the distance between two peaks that should lie `shift` apart.

    `averaged` is the sum of the variances of their mean m/z, in those of one weak centroid.
    """
    centroid_sigma = window / _SIGMAS_PER_WINDOW
    return centroid_sigma**2 * (_MZ_BIAS + averaged) + (SPACING_SIGMA * shift) ** 2


@lean_kernel
def mz_term(error: float, variance: float, reach: float, crowding: float) -> float:
    """`crowding` is unrelated centroids per Da; at most one is taken from within the `reach`."""
    normal = math.exp(-0.5 * error**2 / variance) / math.sqrt(2 * math.pi * variance)
    chance = min(crowding, 0.5 / reach)
    return math.log((normal + _DISTURBED * 0.5 / reach) / chance)


@lean_kernel
def averagine_spread(charge: int, step: int) -> float:
    """How far, as a sigma of the logarithm, a molecule's isotope ratio departs from averagine's."""
    return math.hypot(_LEAST_SPREAD, (_SPREAD_SINGLY if charge == 1 else _SPREAD_MULTIPLY) * step)


@lean_kernel
def abundance_variance(
    spread: float, scatter: float, level: float, noise: float, expected: float, excess: float
) -> float:
    """The variance of `excess`, log(ratio / expected). `scatter` is its measurement variance."""
    variance = spread**2 + scatter
    variance += min(_CENSORING * noise / level, _CENSORING) ** 2
    if excess < 0 and expected < 1:
        variance += (_SUPPRESSION * math.log(expected)) ** 2
    return variance


@lean_kernel
def plus_abundance_term(
    profile_and_mz: float, excess: float, variance: float, level_density: float
) -> float:
    """The sum of all three terms of a peak that is present."""
    at_best = -math.log(level_density * math.sqrt(2 * math.pi * variance))
    return profile_and_mz + at_best - 0.5 * excess**2 / variance


@lean_kernel
def absence_term(signal_to_noise: float) -> float:
    """The log probability that an isotope peak of this expected height does not show."""
    odds_of_showing = signal_to_noise**_VISIBILITY_POWER / _HALF_VISIBLE
    return math.log(_LOST + (1 - _LOST) / (1 + odds_of_showing))
