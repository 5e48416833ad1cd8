"""A matrix from a table that has a line for each ion in each run.

The peaks of one ion in one run are summed, and a peak that is listed twice counts once.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.results._identities import are_decoys, in_our_notation
from mscombo_converters.results._run_files import stem

REQUIRED = ("run", "sequence", "intensity")
_ION = ("sequence", "charge", "feature", "fragment", "fragment_charge", "label")


def read_long(rules: str, table: mscombo.Table) -> mscombo.FeatureMatrix:
    return pivoted(read_lines(rules, table), table)


def read_lines(rules: str, table: mscombo.Table) -> pd.DataFrame:
    return checked(mscombo.Rules.load(rules).to_ours(table, required=REQUIRED), table.error)


def as_matches(lines: pd.DataFrame) -> pd.DataFrame:
    """The lines as identifications. A match between runs is no measurement."""
    if "identity_origin" in lines:
        lines = lines[lines["identity_origin"] == "measured"]
    return lines.filter(["run", "sequence", "protein", "charge", "mz", "rt", "q_value"])


def checked(lines: pd.DataFrame, error: Callable[..., mscombo.InputError]) -> pd.DataFrame:
    """`error` takes a cause, and the position of a line."""
    faults = {
        "the run is missing": lines["run"].isna(),
        "the peptide is missing": lines["sequence"].isna(),
        "the intensity is negative or infinite": (lines["intensity"] < 0)
        | np.isinf(lines["intensity"]),
    }
    for cause, faulty in faults.items():
        if faulty.any():
            raise error(cause, int(lines.index[faulty][0]))
    if not len(lines):
        raise error("has no lines to quantify")
    return lines


def pivoted(
    lines: pd.DataFrame, table: mscombo.Table | mscombo.Source, *more_keys: str
) -> mscombo.FeatureMatrix:
    """A row for each ion. Its peaks in one run are summed, and a peak listed twice counts once."""
    # A run stays though all its lines were dropped.
    named = {*lines["run"].unique(), *lines.attrs.get("runs", ())}
    files = sorted(named, key=lambda run: (len(run) * run.isdigit(), run))
    runs = [stem(file) for file in files]
    if len(set(runs)) < len(runs):
        raise table.error("two of its runs are files of the same name; name them differently")
    keys = [name for name in (*_ION, *more_keys) if name in lines]
    lines = lines.assign(
        row=lines.groupby(keys, sort=False, dropna=False).ngroup(),
        run=pd.Categorical(lines["run"], files).rename_categories(
            dict(zip(files, runs, strict=True))
        ),
    )
    of_row = [name for name in dict.fromkeys([*keys, "protein", "contaminant"]) if name in lines]
    rows = lines.groupby("row")[of_row].first()
    peaks = lines[lines["intensity"] > 0].drop_duplicates(["row", "run", "intensity"])
    intensity = np.zeros((len(runs), len(rows)))
    np.add.at(intensity, (peaks["run"].cat.codes, peaks["row"]), peaks["intensity"])
    intensity[intensity == 0] = np.nan
    members = pd.DataFrame()
    if "mz" in lines and "rt" in lines:
        time = "rt_aligned" if "rt_aligned" in lines else "rt"
        apexes = peaks.sort_values("intensity", kind="stable").groupby(["row", "run"])[time].last()
        rows["mz"] = lines.groupby("row")["mz"].median()
        rows["rt"] = apexes.groupby("row").median()
        rows["rt"] = rows["rt"].fillna(lines.groupby("row")[time].median())
        members = peaks.drop(columns=[name for name in of_row if name != "charge"])
    rows = in_our_notation(rows)
    matrix = mscombo.FeatureMatrix(rows, runs, intensity, members=members)
    return matrix.select_rows(~are_decoys(rows))
