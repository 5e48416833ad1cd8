"""From rows with identities to proteins: what counts for which protein, whatever the method.

A peptide is shared if its rows name several accessions between them. A table of proteins passes
unchanged, and a matrix without a usable row is refused.
"""

import logging
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mscombo import Bools, FeatureMatrix, Injection, Ints, UnsuitableDataError
from mscombo_modules.steps.rollup import ProteinParameters
from mscombo_modules.steps.rollup.combining import (
    Method,
    combine,
    combined_matrix,
    positive_values,
    summed_by,
)
from mscombo_modules.steps.rollup.fractions import combine_fractions, has_fractions

logger = logging.getLogger("mscombo")


def roll_up(
    matrix: FeatureMatrix,
    design: Mapping[str, Injection],
    parameters: ProteinParameters,
    method: Method,
    *,
    charges_apart: bool = False,
) -> FeatureMatrix:
    """One row per protein, in alphabetical order. The method sees peptides, or else ions."""
    if "protein" not in matrix.rows or matrix.rows["protein"].isna().all():
        raise UnsuitableDataError("cannot roll up into proteins: no row of the matrix names one")
    if has_fractions(matrix, design):
        matrix = combine_fractions(matrix, design, peptide_numbers(matrix.rows))
    if not {"sequence", "mz", "charge"} & set(matrix.rows) and matrix.rows["protein"].is_unique:
        logger.info("the rows are proteins already, and stay as they are")
        return matrix
    values = positive_values(matrix)
    ions = _usable_ions(matrix.rows, np.isfinite(values).sum(axis=1) > 0, parameters)
    keys = ["protein", "peptide", *(["charge"] if charges_apart and "charge" in ions else [])]
    part = ions.groupby(keys, dropna=False).ngroup().to_numpy().astype(int)
    protein, names = pd.factorize(ions["protein"], sort=True)
    protein_of_part = protein[np.unique(part, return_index=True)[1]]
    combined, used = combine(summed_by(values[ions.index], part), protein_of_part, method)

    rows = pd.DataFrame({"protein": names, "peptides": _peptide_counts(ions, protein)})
    rows["peptides_used"] = _peptide_counts(ions[used[part]], protein[used[part]], len(rows))
    if "contaminant" in ions:
        rows["contaminant"] = ions["contaminant"].groupby(protein).any()
    if empty := int(np.isnan(combined).all(axis=1).sum()):
        logger.warning("%d proteins have too few ions in common between runs for a value", empty)
    target = np.full(len(matrix), -1)
    target[ions.index] = np.where(used[part], protein, -1)
    return combined_matrix(matrix, target, rows, combined)


def _usable_ions(
    rows: pd.DataFrame, has_value: Bools, parameters: ProteinParameters
) -> pd.DataFrame:
    """The rows that count, with `peptide` and `protein`. Says how many do not, and why."""
    peptide = peptide_numbers(rows)
    ions = rows.assign(peptide=peptide, protein=proteins_of_peptides(rows, peptide))
    reasons = {
        "unidentified": ions["protein"].isna(),
        "shared between proteins": ions["protein"].str.contains(";", na=False)
        & (parameters.shared == "drop"),
        "without a value": pd.Series(~has_value),
    }
    usable = ~pd.DataFrame(reasons).any(axis=1)
    peptides = ions["peptide"].where(usable).groupby(ions["protein"]).transform("nunique")
    reasons[f"of proteins with under {parameters.min_peptides} peptides"] = (
        peptides < parameters.min_peptides
    )
    faults = pd.DataFrame(reasons)
    counts = (faults & (faults.cumsum(axis=1) == 1)).sum()
    left_out = ", ".join(
        f"{count} {why}" for index, (why, count) in enumerate(counts.items()) if count or index < 2
    )
    ions = ions[~faults.any(axis=1)]
    if ions.empty:
        raise UnsuitableDataError(f"no row is left to roll up into proteins: {left_out}")
    logger.info(
        "%d rows make %d proteins; left out: %s", len(ions), ions["protein"].nunique(), left_out
    )
    return ions


def peptide_numbers(rows: pd.DataFrame) -> Ints:
    """A number for each sequence, in alphabetical order, then one for each row without."""
    number = np.full(len(rows), -1)
    if "sequence" in rows:
        number = pd.factorize(rows["sequence"].replace("", None), sort=True)[0]
    nameless = number < 0
    number[nameless] = number.max(initial=-1) + 1 + np.arange(nameless.sum())
    return number


def proteins_of_peptides(rows: pd.DataFrame, peptide: Ints) -> "pd.Series[str]":
    """For each row, all the accessions that any row of its peptide names, sorted and joined."""
    accessions: dict[int, set[str]] = {}
    for number, text in zip(peptide.tolist(), rows["protein"].fillna("").tolist(), strict=True):
        accessions.setdefault(number, set()).update(each.strip() for each in text.split(";"))
    joined = {number: ";".join(sorted(each - {""})) or None for number, each in accessions.items()}
    return pd.Series([joined[number] for number in peptide.tolist()], rows.index, dtype="str")


def _peptide_counts(ions: pd.DataFrame, protein: Ints, proteins: int = 0) -> Ints:
    return np.bincount(protein[~ions["peptide"].duplicated().to_numpy()], minlength=proteins)
