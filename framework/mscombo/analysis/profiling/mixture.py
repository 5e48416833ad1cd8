"""From profile scores to probabilities of following a target (section 2.10.4).

No probabilities are given with fewer than ten peptides, with fewer than two near the target or away
from it, or if the fit does not converge. Near means under half the score of a flat profile.
"""

import dataclasses

import numpy as np
from scipy.special import expit

from mscombo.core.arrays import Floats, Ints

FEWEST_SCORES = 10

_FEWEST_IN_COMPONENT = 1.5  # More than one peptide, though EM counts them in fractions.
_NARROWEST = 0.01  # Of the flat score. A Gaussian on equal scores would have no width.
_ITERATIONS = 2000
_SETTLED = 1e-7


class NoMixtureError(Exception):
    """The scores do not separate into those that follow the target and others."""


@dataclasses.dataclass(frozen=True)
class Gaussian:
    prior: float
    mean: float
    sd: float

    def log_density(self, scores: Floats) -> Floats:
        """The logarithm of p(S|±) p(±)."""
        height = float(np.log(self.prior / (self.sd * np.sqrt(2 * np.pi))))
        density: Floats = height - 0.5 * ((scores - self.mean) / self.sd) ** 2
        return density


@dataclasses.dataclass(frozen=True)
class Mixture:
    """The scores of true (+) and of false (−) correlations to a target."""

    true: Gaussian
    false: Gaussian

    def posterior(self, scores: Floats) -> Floats:
        """Equation 6."""
        posterior: Floats = expit(self.true.log_density(scores) - self.false.log_density(scores))
        return posterior

    def probability(self, scores: Floats) -> Floats:
        """Equation 6, held level beyond its turning point.

        The wider Gaussian wins in both tails. Unlike in the paper, that never makes a worse score
        more probable than a better one.
        """
        true, false = self.true.sd**-2, self.false.sd**-2
        if true == false:
            return self.posterior(scores)
        turn = (self.true.mean * true - self.false.mean * false) / (true - false)
        return self.posterior((np.maximum if true > false else np.minimum)(scores, turn))


def fit_mixture(scores: Floats, flat: float) -> Mixture:
    """Two Gaussians by expectation maximisation. `flat` is the score of an unchanged profile.

    The paper gives no start: here the scores below `flat / 2` start as true. EM parts any scores
    in two, so a fit counts only if the true mean is still below that.
    """
    if len(scores) < FEWEST_SCORES:
        raise NoMixtureError(f"a mixture needs {FEWEST_SCORES} profiles, not {len(scores)}")
    scores = np.sort(scores)
    membership: Floats = (scores < flat / 2).astype(np.float64)
    for _ in range(_ITERATIONS):
        if membership.sum() < _FEWEST_IN_COMPONENT:
            raise NoMixtureError("fewer than two profiles come near it")
        if (1 - membership).sum() < _FEWEST_IN_COMPONENT:
            raise NoMixtureError("nearly all profiles are near it, with none to set them against")
        mixture = Mixture(
            _maximised(scores, membership, flat), _maximised(scores, 1 - membership, flat)
        )
        previous, membership = membership, mixture.posterior(scores)
        if np.abs(membership - previous).mean() < _SETTLED:
            break
    else:
        raise NoMixtureError(f"the two Gaussians did not settle in {_ITERATIONS} rounds of EM")
    if mixture.true.mean >= min(flat / 2, mixture.false.mean):
        raise NoMixtureError("the profiles near it do not stand apart from the others")
    return mixture


def protein_probability(probabilities: Floats, protein: Ints) -> Floats:
    """Equation 7: that at least one of each protein's peptides follows the target."""
    none = np.ones(protein.max(initial=-1) + 1)
    np.multiply.at(none, protein, 1 - probabilities)
    return 1 - none


def _maximised(scores: Floats, weights: Floats, flat: float) -> Gaussian:
    mean = float(np.average(scores, weights=weights))
    sd = float(np.sqrt(np.average((scores - mean) ** 2, weights=weights)))
    return Gaussian(float(weights.mean()), mean, max(sd, _NARROWEST * flat))
