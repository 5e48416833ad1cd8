"""How often a feature finds a partner by chance (Mueller 2007, section 3.2).

One run's times are shifted far beyond the time window, so that every match is a random one.
The paper then aligns again. An aligner that corrects drift would undo the shift, so here the
aligned times are shifted and searched with the windows that the matrix's own links fill.

The shift is six time windows, or down to 2.5 on a short gradient, in both directions and in up to
24 pairs of runs. The windows are those that hold 99% of the matrix's links.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mscombo.analysis.quality.drift import located
from mscombo.analysis.quality.fractions import observed
from mscombo.core.arrays import Floats, Ints
from mscombo.core.compilation import kernel
from mscombo.core.model.feature_matrix import FeatureMatrix

_SHIFTS_IN_WINDOWS = (2.5, 6)  # The paper shifts by 3 min for a window of 0.5 min.
_MZ_TOLERANCES = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0)
_LINKS_IN_WINDOW = 0.99
_MOST_PAIRS = 24
_MOST_QUERIES = 5000
_COLUMNS = ("mz_tolerance", "rt_tolerance", "shift", "typical", "matched", "random")


class Windows(NamedTuple):
    mz: float
    rt: float


PAPER_WINDOWS = Windows(0.01, 30.0)
_NARROWEST = Windows(1e-4, 1.0)


def random_matches(matrix: FeatureMatrix, times: Floats) -> pd.DataFrame:
    """By m/z tolerance, the share of features with a partner as they are and when shifted.

    `times` are the members' times on the common axis. `typical` marks the matrix's own tolerance.
    """
    runs = _points_of_runs(matrix, times)
    if len(runs) < 2:
        return pd.DataFrame(columns=_COLUMNS)
    chosen = np.unique(np.linspace(0, len(runs) - 1, _MOST_PAIRS).astype(int))
    pairs = [(runs[run], runs[(run + len(runs) // 2) % len(runs)]) for run in chosen]
    windows = _linked_windows(pairs) if located(matrix).any() else PAPER_WINDOWS
    # On a short gradient the full shift would leave little but its ends to compare.
    gradient = np.median([np.ptp(run["rt"].to_numpy()) for run in runs])
    shift = float(np.clip(gradient / 4 / windows.rt, *_SHIFTS_IN_WINDOWS)) * windows.rt
    tolerances = np.unique([*_MZ_TOLERANCES, windows.mz])

    def share_matched(*shifts: float) -> Floats:
        gaps = np.concatenate([_gaps(*pair, by, windows.rt) for pair in pairs for by in shifts])
        return np.searchsorted(np.sort(gaps), tolerances, "right") / (len(gaps) or np.nan)

    typical = tolerances == windows.mz
    columns = tolerances, windows.rt, shift, typical, share_matched(0), share_matched(-shift, shift)
    return pd.DataFrame(dict(zip(_COLUMNS, columns, strict=True)))


def _points_of_runs(matrix: FeatureMatrix, times: Floats) -> list[pd.DataFrame]:
    """Each run's features in order of time. Without members, the rows stand in for them."""
    rows, found = matrix.rows, located(matrix)
    if found.any():
        points = matrix.members[["row", "run", "mz", "charge"]].assign(rt=times)[found]
        runs = [own for _, own in points.groupby("run", observed=True)]
    elif "mz" in rows and "rt" in rows:
        points = rows[["mz", "rt", "charge"]].assign(row=rows.index)
        runs = [points[~np.isnan(values)].dropna() for values in observed(matrix)]
    else:
        return []
    channel = pd.factorize(rows["channel"])[0] if "channel" in rows else np.zeros(len(rows), int)
    return [own.assign(channel=channel[own["row"]]).sort_values("rt") for own in runs if len(own)]


def _linked_windows(pairs: list[tuple[pd.DataFrame, pd.DataFrame]]) -> Windows:
    """The differences that nearly all linked features stay within."""
    links = pd.concat(first.merge(second, on="row") for first, second in pairs)
    if links.empty:
        return PAPER_WINDOWS
    mz, rt = (
        float((links[f"{axis}_x"] - links[f"{axis}_y"]).abs().quantile(_LINKS_IN_WINDOW))
        for axis in Windows._fields
    )
    return Windows(max(mz, _NARROWEST.mz), max(rt, _NARROWEST.rt))


def _gaps(first: pd.DataFrame, second: pd.DataFrame, shift: float, window: float) -> Floats:
    """The m/z distance to the nearest candidate, for features still within the other's gradient."""
    times = second["rt"].to_numpy()
    first = first.iloc[:: 1 + len(first) // _MOST_QUERIES]
    first = first[(first["rt"] + shift).between(times[0] - window, times[-1] + window)]
    start = np.searchsorted(times, first["rt"] + shift - window)
    end = np.searchsorted(times, first["rt"] + shift + window, "right")
    columns = ("mz", "charge", "channel")
    arrays = (each[name].to_numpy(copy=True) for each in (first, second) for name in columns)
    return _nearest_mz(start, end, *arrays)


@kernel
def _nearest_mz(
    start: Ints,
    end: Ints,
    mz: Floats,
    charge: Ints,
    channel: Ints,
    other_mz: Floats,
    other_charge: Ints,
    other_channel: Ints,
) -> Floats:
    nearest = np.full(len(mz), np.inf)
    for i in range(len(mz)):
        for j in range(start[i], end[i]):
            gap = abs(mz[i] - other_mz[j])
            if gap < nearest[i] and channel[i] == other_channel[j]:
                same_charge = charge[i] == other_charge[j] or charge[i] * other_charge[j] == 0
                nearest[i] = gap if same_charge else nearest[i]
    return nearest
