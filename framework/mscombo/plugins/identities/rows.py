"""The identity of each row, from the identities of its members.

The sequence with most members wins, then that with the greater summed intensity, and then the first
in the alphabet. Transferred identities never vote.
"""

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.feature_matrix import FeatureMatrix, changed

CONFLICTS = "identity_conflicts"
ORIGINS = pd.array(["measured", "transferred"], dtype="str")


def with_row_identities(matrix: FeatureMatrix) -> FeatureMatrix:
    """Name each row by the vote of its measured members, and pass the name to the others.

    A tie goes to the greater summed intensity, then to the first in the alphabet. Outvoted
    members keep what was measured, and are counted in the row's `identity_conflicts`.
    """
    members = matrix.members
    if "sequence" not in members:
        return matrix
    measured = members["sequence"].notna()
    if "identity_origin" in members:
        measured &= members["identity_origin"] != "transferred"
    voters = np.flatnonzero(measured)
    proteins = members["protein"] if "protein" in members else pd.Series(None, members.index, "str")
    weight = np.nan_to_num(members["intensity"].to_numpy()[voters])
    winner, conflicts = elect(
        matrix.member_rows[voters], members["sequence"].iloc[voters], weight, len(matrix)
    )
    spokesman = np.append(voters, -1)[winner]
    source = spokesman[matrix.member_rows]
    origin = np.where(source < 0, -1, 1)
    source[voters], origin[voters] = voters, 0
    names = {"sequence": members["sequence"].array, "protein": proteins.array}
    return changed(
        matrix,
        rows=matrix.rows.assign(
            **{name: text.take(spokesman, allow_fill=True) for name, text in names.items()},
            **{CONFLICTS: conflicts},
        ),
        members=members.assign(
            **{name: text.take(source, allow_fill=True) for name, text in names.items()},
            identity_origin=ORIGINS.take(origin, allow_fill=True),
        ),
    )


def elect(seat: Ints, names: "pd.Series[str]", weight: Floats, n_seats: int) -> tuple[Ints, Ints]:
    """For each seat, the weightiest voter of the winning name (or -1), and the votes against it.

    Most votes win, then the greater summed weight, then the first name in the alphabet.
    """
    name, distinct = pd.factorize(names, sort=True)
    order = np.lexsort((-weight, seat * len(distinct) + name))
    seat, name = seat[order], name[order]
    starts = np.flatnonzero(np.diff(seat * len(distinct) + name, prepend=-1))
    votes = np.diff(starts, append=len(seat))
    ranking = np.lexsort((-np.add.reduceat(weight[order], starts), -votes, seat[starts]))
    won = ranking[np.diff(seat[starts][ranking], prepend=-1) > 0]
    winner, against = np.full(n_seats, -1), np.bincount(seat, minlength=n_seats)
    winner[seat[starts[won]]] = order[starts[won]]
    against[seat[starts[won]]] -= votes[won]
    return winner, against
