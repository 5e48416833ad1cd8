"""What the rows of a table are, and which of them other tables have too."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mscombo.analysis.scoring.spike_rows import NO_SPIKE
from mscombo.core.arrays import Bools, Ints
from mscombo.core.model.accessions import accessions_in
from mscombo.core.model.feature_matrix import FeatureMatrix

_DESCRIBING = ("protein", "gene", "name", "description", "sequence", "charge", "mz", "rt")


def level_of(matrix: FeatureMatrix) -> str:
    """`features`, `peptides`, `proteins`, or `rows` if there is no telling."""
    levels = {"mz": "features", "sequence": "peptides", "protein": "proteins"}
    return next((level for column, level in levels.items() if column in matrix.rows), "rows")


def describing_columns(matrix: FeatureMatrix) -> list[str]:
    return [name for name in (*_DESCRIBING, "contaminant") if name in matrix.rows]


def measured_cells(matrix: FeatureMatrix) -> Bools:
    return ~np.isnan(matrix.intensity) & ~matrix.cells_from("imputed")


def quantified(matrix: FeatureMatrix) -> Bools:
    """The rows with a measured value in any run."""
    return np.asarray(measured_cells(matrix).any(axis=0))


def identities(matrix: FeatureMatrix, spike: Ints) -> "pd.Series[str]":
    """A text for each row that steps do not change, and that other tables are likely to share."""
    level = level_of(matrix)
    if level == "proteins":
        names = pd.Series([_leading(text) for text in matrix.rows["protein"].fillna("")])
        names = names.mask(spike != NO_SPIKE, pd.Series(spike).astype("str"))
    else:
        names = pd.Series("", index=matrix.rows.index)
        for column in describing_columns(matrix):
            names += " " + matrix.rows[column].astype("str").fillna("")
    return names + " " + names.groupby(names).cumcount().astype("str")


def shared_proteins(matrices: Mapping[str, FeatureMatrix]) -> pd.DataFrame:
    """Proteins × tables: which table quantifies which. Groups that share an accession are one."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    groups = [
        (name, sorted(accessions))
        for name, matrix in matrices.items()
        if "protein" in matrix.rows
        for text in matrix.rows["protein"][quantified(matrix)].dropna().unique()
        if (accessions := accessions_in(text))
    ]
    if not groups:
        return pd.DataFrame()
    sizes = np.array([len(accessions) for _, accessions in groups])
    number, known = pd.factorize(pd.Series([each for _, group in groups for each in group]))
    leader = number[np.cumsum(sizes) - sizes]
    links = coo_array((np.ones(len(number)), (leader.repeat(sizes), number)), (len(known),) * 2)
    protein = connected_components(links, directed=False)[1][leader]
    owners = np.array([name for name, _ in groups])
    every = np.unique(protein)
    return pd.DataFrame(
        {name: np.isin(every, protein[owners == name]) for name in matrices if name in owners}
    )


def _leading(group: str) -> str:
    """Of a group's words, an accession rather than an entry name such as `ALBU_HUMAN`."""
    return min(accessions_in(group), key=lambda word: ("_" in word, word), default="")
