"""How far each run's times lie from those of its rows, before and after alignment."""

import numpy as np
import pandas as pd

from mscombo.core.arrays import Bools, Floats
from mscombo.core.model.feature_matrix import FeatureMatrix

_MOST_SEGMENTS = 40
_FEWEST_PER_SEGMENT = 5


def located(matrix: FeatureMatrix) -> Bools:
    """The members that a detector found, and whose m/z and time are known."""
    members = matrix.members
    known = members["mz"].notna() & members["rt"].notna() & (members["origin"] == "detected")
    return known.to_numpy()


def has_aligned_times(matrix: FeatureMatrix) -> bool:
    members = matrix.members
    return "rt_aligned" in members and bool(members["rt_aligned"].notna().any())


def offsets(matrix: FeatureMatrix) -> pd.DataFrame:
    """`run`, the row's `rt`, and the seconds from it `before` and `after`, in well-filled rows."""
    members = matrix.members[located(matrix)]
    row = members["row"].to_numpy()
    runs_in_row = np.bincount(members.drop_duplicates(["row", "run"])["row"])[row]
    # In a row of few members, each one draws the row's time towards itself.
    enough = min(len(matrix.runs) / 2, np.median(runs_in_row)) if len(row) else 0
    centre = members.groupby("row")["rt"].transform("mean")
    if "rt" in matrix.rows:
        centre = pd.Series(matrix.rows["rt"].to_numpy()[row], members.index).fillna(centre)
    table = {
        "run": members["run"],
        "rt": centre,
        "before": members["rt"] - centre,
        "after": members.get("rt_aligned", np.nan) - centre,
    }
    return pd.DataFrame(table)[runs_in_row >= max(2, enough)]


def drift_curves(offsets: pd.DataFrame) -> pd.DataFrame:
    """Each run's medians in stretches of the gradient that hold equally many of its features."""
    by_run = offsets.groupby("run", observed=True)["rt"]
    count = by_run.transform("size")
    segments = np.minimum(np.sqrt(count), count / _FEWEST_PER_SEGMENT).clip(1, _MOST_SEGMENTS) // 1
    segment = (by_run.rank(method="min") - 1) * segments // count
    curves = offsets.groupby(["run", segment.rename("segment")], observed=True).median()
    return curves.reset_index().drop(columns="segment")


def drift_of_runs(offsets: pd.DataFrame) -> pd.DataFrame:
    """The median distance of a run's features from their rows' times, by run."""
    distance = offsets[["before", "after"]].abs().add_prefix("rt_error_")
    return distance.groupby(offsets["run"], observed=False).median().reset_index(drop=True)


def common_times(matrix: FeatureMatrix, curves: pd.DataFrame) -> Floats:
    """Each member's aligned time or, where there is none, its time less its run's curve."""
    members = matrix.members
    times = members["rt"].to_numpy(copy=True)
    members_of = members.groupby("run", observed=True).indices
    for run, curve in curves.groupby("run", observed=True):
        own, knots = members_of[run], np.maximum.accumulate(curve["rt"] + curve["before"])
        times[own] -= np.interp(times[own], knots, curve["before"])
    aligned = members.get("rt_aligned", np.nan)
    return np.where(np.isnan(aligned), times, aligned)
