"""Reading a truth table, and judging a matrix by it.

A line with a `group` is a feature as its list gives it, to 0.001 m/z and 0.1 s. A line with a
`sequence` and `charge` is a simulated ion. It is paired with a feature if each is the other's
nearest within 10 ppm and 15 s, or five times the detector's median error if that is more.
Undetected ions are left out, so the figures evaluate the aligner and not the detector. Runs that
only one side has are left out and named.
"""

import os

import numpy as np
import pandas as pd

from mscombo.analysis.quality.drift import located
from mscombo.analysis.quality.lange import alignment_accuracy, find_members
from mscombo.core.arrays import Floats, Ints
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.wording import listed
from mscombo.files.tables.table import read_table

_PPM, _SECONDS = 10.0, 15.0
_WIDENING = 5
_NEIGHBOURS = 4
_COLUMNS = ("true_features", "found", "groups", "precision", "recall", "f")


def read_truth(path: str | os.PathLike[str], matrix: FeatureMatrix) -> pd.DataFrame:
    """`run`, `mz` and `rt`, with a feature's `group` or an ion's `sequence` and `charge`."""
    table = read_table(path)
    if not (table.has("group") or table.has("sequence", "charge")):
        raise table.error(
            "a truth table needs run, mz and rt, and either group or sequence and charge; "
            f"its columns are {listed(table.header)}"
        )
    texts = ["run", "group" if table.has("group") else "sequence"]
    numbers = ["mz"] if table.has("group") else ["mz", "charge"]
    truth = pd.DataFrame(
        {
            **{name: table.text(table.require(name)) for name in texts},
            **{name: table.numbers(table.require(name)) for name in numbers},
            "rt": table.seconds(table.require("rt")),
        }
    )
    for name in truth:
        gaps = truth[name].isna() if name in texts else ~np.isfinite(truth[name])
        table.refuse(np.asarray(gaps), table.require(str(name)), "is not a finite number")
    if len(set(truth["run"]) & set(matrix.runs)) < 2:
        raise InputError(
            f"{path}: shares fewer than two runs with the matrix; "
            f"it has {listed(truth['run'].unique())}, and the matrix has {listed(matrix.runs)}"
        )
    return truth


def accuracy_by_truth(matrix: FeatureMatrix, truth: pd.DataFrame | None) -> pd.DataFrame:
    """Lange's figures on the runs that both have: one line, or none if nothing can be judged."""
    nothing = pd.DataFrame(columns=_COLUMNS)
    if truth is None or not located(matrix).any():
        return nothing
    truth = truth[truth["run"].isin(matrix.runs)]
    named = set(truth["run"].unique())
    matrix = matrix.select_runs([run for run in matrix.runs if run in named])
    if "group" in truth:
        groups, found = truth, int((find_members(matrix, truth) >= 0).sum())
    else:
        groups = _detected_ions(matrix, truth)
        found = len(groups)
    judged = int((groups["group"].value_counts() > 1).sum())
    if not (judged and found):
        return nothing
    accuracy = alignment_accuracy(matrix, groups)
    return pd.DataFrame([(len(truth), found, judged, *accuracy, accuracy.f)], columns=_COLUMNS)


def _detected_ions(matrix: FeatureMatrix, ions: pd.DataFrame) -> pd.DataFrame:
    """The members that are true ions, with the ion as `group`. Undetected ions are left out.

    The windows are widened where the detector's errors call for it.
    """
    members = matrix.members[located(matrix)]
    windows = np.array([_PPM, _SECONDS])
    ion, member = _paired(ions, members, _WIDENING * windows)
    if len(ion):
        errors = np.abs(_coordinates(ions)[ion] - _coordinates(members)[member])
        windows = np.maximum(windows, _WIDENING * np.median(errors, axis=0))
        ion, member = _paired(ions, members, windows)
    group = ions.groupby(["sequence", "charge"]).ngroup().to_numpy()
    return members[["run", "mz", "rt"]].iloc[member].assign(group=group[ion])


def _paired(ions: pd.DataFrame, members: pd.DataFrame, windows: Floats) -> tuple[Ints, Ints]:
    """The positions of ions and members of one run and charge that are each other's nearest."""
    from scipy.spatial import KDTree

    want, have = _coordinates(ions) / windows, _coordinates(members) / windows
    members_of = members.groupby("run", observed=True).indices
    found = [np.empty((3, 0))]
    for run, wanted in ions.groupby("run").indices.items():
        if run in members_of:
            own = np.asarray(members_of[run])
            distance, near = KDTree(have[own]).query(
                want[wanted], _NEIGHBOURS, p=np.inf, distance_upper_bound=1
            )
            inside = np.isfinite(distance)
            ion = np.asarray(wanted)[np.nonzero(inside)[0]]
            found.append(np.array([distance[inside], ion, own[near[inside]]]))
    candidates = np.hstack(found)
    ion, member = candidates[1:, np.argsort(candidates[0], kind="stable")].astype(np.int64)
    charge = members["charge"].to_numpy()[member]
    fits = (charge == 0) | (charge == np.abs(ions["charge"].to_numpy()[ion]))
    ion, member = ion[fits], member[fits]
    mutual = ~(pd.Index(ion).duplicated() | pd.Index(member).duplicated())
    return ion[mutual], member[mutual]


def _coordinates(table: pd.DataFrame) -> Floats:
    """Differences between these are in ppm and seconds."""
    return np.column_stack([1e6 * np.log(table["mz"].clip(lower=1)), table["rt"]])
