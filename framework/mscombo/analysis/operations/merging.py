"""The union and the intersection of matrices that different workflows made of the same runs."""

import dataclasses
import itertools
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mscombo.analysis.operations.row_matching import matching_rows
from mscombo.core.arrays import Ints
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix, changed
from mscombo.core.model.partitions import stack_matrices
from mscombo.core.model.provenance import Provenance, built_in
from mscombo.core.spectra.channels import match_labels, study_channels
from mscombo.core.wording import listed


def unite(
    matrices: Mapping[str, FeatureMatrix],
    mz_tolerance: float | None = None,
    rt_tolerance: float | None = None,
) -> tuple[FeatureMatrix, pd.DataFrame]:
    """The union of the matrices' rows, and for each of them which matrices have it."""
    parts = _with_matched_channels(_comparable(matrices))
    runs = parts[0].runs
    found = np.zeros((sum(map(len, parts)), len(parts)), np.bool_)
    starts = [0, *itertools.accumulate(map(len, parts))]
    # For each row of each matrix, the row that stands for it, numbered through all matrices.
    leaders: list[Ints] = []
    for index, matrix in enumerate(parts):
        leader = starts[index] + np.arange(len(matrix))
        for earlier, its_leaders in zip(parts, leaders, strict=False):
            theirs, own = matching_rows(earlier, matrix, mz_tolerance, rt_tolerance)
            for row, candidate in zip(own.tolist(), its_leaders[theirs].tolist(), strict=True):
                if leader[row] >= starts[index] and not found[candidate, index]:
                    leader[row], found[candidate, index] = candidate, True
        found[leader, index] = True
        leaders.append(leader)
    kept = np.flatnonzero(found.any(axis=1))
    union = stack_matrices([({}, matrix) for matrix in parts], runs).select_rows(kept)
    names = np.array(list(matrices))
    history = Provenance.merged([matrix.provenance for matrix in parts])
    values = {
        "matrices": list(matrices),
        "mz_tolerance": mz_tolerance,
        "rt_tolerance": rt_tolerance,
    }
    union = dataclasses.replace(
        union,
        rows=union.rows.assign(found_by=[";".join(names[row]) for row in found[kept]]),
        provenance=history.then(built_in("merge", values)),
        channels=study_channels(matrix.channels for matrix in parts),
    )
    return union, pd.DataFrame(found[kept], columns=list(matrices))


def _with_matched_channels(matrices: list[FeatureMatrix]) -> list[FeatureMatrix]:
    """The matrices with one label for each channel."""
    names = match_labels(
        each.rows["channel"].dropna().unique() for each in matrices if "channel" in each.rows
    )
    if all(label == name for label, name in names.items()):
        return matrices

    def renamed(table: pd.DataFrame) -> pd.DataFrame:
        return table.replace({"channel": names})

    return [changed(m, rows=renamed(m.rows), members=renamed(m.members)) for m in matrices]


def _comparable(matrices: Mapping[str, FeatureMatrix]) -> list[FeatureMatrix]:
    """The matrices with their runs in one order."""
    if len(matrices) < 2:
        raise InputError("merging needs two or more matrices, each with its own name")
    (first_name, first), *others = matrices.items()
    for name, matrix in others:
        if unshared := sorted(set(first.runs) ^ set(matrix.runs)):
            raise InputError(
                f"{first_name} and {name} do not both have the runs {listed(unshared)}; "
                "if they only name them differently, give a design (--design); "
                "to join matrices of different runs, use `mscombo align`"
            )
        if matrix.log_scale != first.log_scale:
            raise InputError(f"only one of {first_name} and {name} is on a log scale")
    return [matrix.select_runs(first.runs) for matrix in matrices.values()]
