"""The odds that a feature belongs to a row, against its being a new ion.

The errors in m/z and retention time follow Student's t, and are compared with the density of
features nearby. Intensity and peak width each lower the odds tenfold at most. The same sequence
raises them 50-fold. A different sequence lowers them 50-fold but does not forbid the link, because
one unresolved peak can be identified differently in two runs.
"""

import math

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.alignment.native.features import AXES, MZ, RT, UNIDENTIFIED

_CHANGED_SHARE = 0.1
"""The share of ions whose intensity or width may differ freely, so that markers stay linked."""
_IDENTITY_ODDS = 50.0
"""For a shared identity, and against differing ones. Between features of one m/z, which are often
isomers that elute together, one of two identities is on the wrong peak about this seldom."""
_FARTHEST_IDENTIFIED = 5.0
"""In scales: a shared identity is not doubted any further for a larger difference in time."""


@mscombo.kernel
def position_odds(
    features: Ints,
    rows: Ints,
    position: Floats,
    variance: Floats,
    identity: Ints,
    centre: Floats,
    precision: Floats,
    row_identity: Ints,
    spread: Floats,
    odds: Floats,
) -> None:
    """Write each pair's density per Da and second into `odds`, times its other evidence."""
    for pair in range(len(features)):
        feature, row = features[pair], rows[pair]
        same = identity[feature] != UNIDENTIFIED and identity[feature] == row_identity[row]
        total = 1.0
        for axis in range(AXES):
            gap = position[axis, feature] - centre[axis, row]
            if math.isnan(gap):
                continue
            scatter = variance[axis, feature] + 1 / precision[axis, row]
            if axis == RT:
                # Two degrees of freedom: apexes of split and tailing peaks stray far.
                square = min(gap * gap, _FARTHEST_IDENTIFIED**2 * scatter) if same else gap * gap
                base = 2 * scatter + square
                total *= scatter / (base * math.sqrt(base))
                continue
            density = _student(gap, scatter)
            if axis == MZ:
                total *= density
            else:
                unrelated = _student(position[axis, feature], spread[axis] * spread[axis])
                total *= _CHANGED_SHARE + (1 - _CHANGED_SHARE) * density / unrelated
        if same:
            total *= _IDENTITY_ODDS
        elif identity[feature] != UNIDENTIFIED and row_identity[row] != UNIDENTIFIED:
            total /= _IDENTITY_ODDS
        odds[pair] = total


@mscombo.kernel
def _student(gap: float, squared_scale: float) -> float:
    """The density of Student's t with four degrees of freedom."""
    base = 1 + gap * gap / (4 * squared_scale)
    return 0.375 / (base * base * math.sqrt(base * squared_scale))
