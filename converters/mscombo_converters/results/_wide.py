"""A matrix from a table that has a column for each run."""

import dataclasses
from collections.abc import Callable, Sequence

import numpy as np

import mscombo
from mscombo_converters.results._identities import are_decoys, in_our_notation
from mscombo_converters.results._run_files import stem


def read_wide(
    rules: str, table: mscombo.Table, naming: Callable[[Sequence[str]], Sequence[str]]
) -> mscombo.FeatureMatrix:
    matrix = mscombo.Rules.load(rules).to_matrix(table)
    if (unsound := (matrix.intensity < 0) | np.isinf(matrix.intensity)).any():
        run = matrix.runs[int(unsound.any(axis=1).argmax())]
        raise table.error(f"run {run!r} has a negative or infinite intensity")
    runs = [stem(run) for run in naming(matrix.runs)]
    if len(set(runs)) < len(runs):
        raise table.error("two of its runs are files of the same name; head them differently")
    rows = in_our_notation(matrix.rows)
    members = matrix.members.assign(run=matrix.members["run"].cat.rename_categories(runs))
    if "mz" in rows and "rt" not in rows and len(members):
        rows["rt"] = members.groupby("row")["rt"].median()
    kept = ~are_decoys(rows)
    if "feature" in rows:  # Progenesis repeats a feature for each peptide that it might be.
        candidates = rows[kept].reindex(columns=["feature", "score"]).dropna(subset="feature")
        features = candidates.sort_values("score", ascending=False, kind="stable")["feature"]
        kept[features.index[features.duplicated()]] = False
    return dataclasses.replace(matrix, rows=rows, runs=runs, members=members).select_rows(kept)
