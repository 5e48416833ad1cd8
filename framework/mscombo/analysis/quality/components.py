"""The principal components of the runs."""

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats

_COMPONENTS = 2
_FEWEST_RUNS = 3
_FEWEST_ROWS = 20
_SHARES_OF_RUNS = (0.8, 0.5)
COLUMNS = ["pc1", "pc2", "explained1", "explained2", "rows"]


def principal_components(values: Floats, like: pd.DataFrame | None = None) -> pd.DataFrame:
    """The scores of the runs, indexed by their positions, on centred base-2 logarithms.

    The rows are those that 80% of the runs have, or half of the runs if such rows are few. A gap
    takes the lowest value of its row. Runs without values are left out. The sign of a component
    is arbitrary, so it is chosen to agree with the scores `like`, if there are any.
    """
    present = values > 0
    runs = np.flatnonzero(present.any(axis=1))
    for share in _SHARES_OF_RUNS:
        rows = present.sum(axis=0) >= max(share * len(runs), 2)
        if rows.sum() >= _FEWEST_ROWS:
            break
    nothing = pd.DataFrame(columns=COLUMNS, dtype=float)
    if len(runs) < _FEWEST_RUNS or rows.sum() < _COMPONENTS:
        return nothing
    logs = np.log2(np.where(present, values, np.nan)[np.ix_(runs, rows)])
    logs = np.where(np.isnan(logs), np.nanmin(logs, axis=0), logs)
    if not np.ptp(logs, axis=0).any():
        return nothing
    logs -= logs.mean(axis=0)
    squares, vectors = np.linalg.eigh(logs @ logs.T)
    squares = np.maximum(squares[::-1], 0)
    scores = vectors[:, ::-1][:, :_COMPONENTS] * np.sqrt(squares[:_COMPONENTS])
    scores *= np.sign(scores[np.abs(scores).argmax(axis=0), range(_COMPONENTS)])
    if like is not None:
        earlier = like[COLUMNS[:_COMPONENTS]].reindex(runs).fillna(0).to_numpy()
        scores *= np.where((scores * earlier).sum(axis=0) < 0, -1, 1)
    columns = *scores.T, *(squares[:_COMPONENTS] / squares.sum()), rows.sum()
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)), index=runs)
