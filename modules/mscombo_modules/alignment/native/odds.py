"""The odds that a feature belongs to a row, against its being a new ion."""

import math

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.alignment.native.features import AXES, LEVEL, MZ, RT, UNIDENTIFIED

_CHANGED_SHARE = 0.1
"""The share of ions whose intensity or width may differ freely, so that markers stay linked."""
_IDENTITY_ODDS = 1e4
"""Two identifications at a false discovery rate of 1% seldom agree or differ by mistake."""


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
                base = 2 * scatter + (0.0 if same else gap * gap)
                total *= scatter / (base * math.sqrt(base))
                continue
            base = 1 + gap * gap / (4 * scatter)
            density = 0.375 / (base * base * math.sqrt(base * scatter))
            if axis == MZ:
                total *= density
            elif axis >= LEVEL:
                z = position[axis, feature] / spread[axis]
                unrelated = 0.375 / (spread[axis] * (1 + z * z / 4) ** 2.5)
                total *= _CHANGED_SHARE + (1 - _CHANGED_SHARE) * density / unrelated
        if same:
            total *= _IDENTITY_ODDS
        elif identity[feature] != UNIDENTIFIED and row_identity[row] != UNIDENTIFIED:
            total = 0.0
        odds[pair] = total
