"""Peptides and proteins ranked by how they follow each target (sections 2.10.3 and 2.10.4).

Ranks follow the probability to three decimals, and then the score.
"""

import dataclasses

import numpy as np
import pandas as pd

from mscombo.analysis.profiling.mixture import NoMixtureError, fit_mixture, protein_probability
from mscombo.analysis.profiling.outliers import discordant
from mscombo.analysis.profiling.profiles import consensus, flat_score, profile_score, scaled
from mscombo.analysis.profiling.result import LIKELY, with_profiles
from mscombo.core.arrays import Floats, Ints

_FIT = [f"{side}_{name}" for side in ("true", "false") for name in ("prior", "mean", "sd")]
_DECIMALS = 3  # Equation 7 soon reaches 1; among probabilities this alike, the score decides.


def rank_by_targets(
    rows: pd.DataFrame, row_profiles: Floats, targets: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The tables of mixtures, peptides and proteins. `rows` numbers its `peptide`s from 1."""
    groups, wanted = list(targets.columns), scaled(targets.to_numpy())
    peptides = _peptides(rows)
    profiles = consensus(row_profiles, rows["peptide"].to_numpy())
    unique = np.flatnonzero(_of_one_protein(peptides))
    owner, names = pd.factorize(peptides["protein"].iloc[unique], sort=True)
    outlier = discordant(profiles[unique], owner)
    peptides["outlier"] = np.isin(np.arange(len(peptides)), unique[outlier])
    proteins = pd.DataFrame(
        {
            "protein": names,
            "peptides": np.bincount(owner[~outlier], minlength=len(names)),
            "outliers": np.bincount(owner[outlier], minlength=len(names)),
        }
    )
    kept, owner = unique[~outlier], owner[~outlier]
    protein_profiles = consensus(profiles[kept], owner)

    scores = np.array([profile_score(profiles, target) for target in wanted])
    scores = scores.reshape(len(wanted), len(peptides))
    probabilities = np.full(scores.shape, np.nan)
    fits = np.full((len(wanted), len(_FIT)), np.nan)
    notes = [""] * len(wanted)
    of_proteins = np.empty((len(wanted), len(proteins)))
    for index, target in enumerate(wanted):
        try:
            mixture = fit_mixture(scores[index], flat_score(target))
            probabilities[index] = mixture.probability(scores[index])
            fits[index] = np.ravel(dataclasses.astuple(mixture))
        except NoMixtureError as error:
            notes[index] = f"no probabilities, as {error}"
        of_proteins[index] = protein_probability(probabilities[index, kept], owner)

    mixtures = pd.DataFrame({"target": targets.index, "note": pd.Series(notes, dtype="str")})
    peptides = with_profiles(peptides, profiles, groups)
    proteins = with_profiles(proteins.assign(assigned=False), protein_profiles, groups)
    protein_scores = profile_score(protein_profiles, wanted[:, np.newaxis])
    proteins = _ranked(proteins, mixtures, protein_scores, of_proteins)
    likely = proteins[proteins["probability"] > LIKELY]
    proteins.loc[likely.groupby("protein")["score"].idxmin(), "assigned"] = True
    return (
        with_profiles(mixtures.join(pd.DataFrame(fits, columns=_FIT)), wanted, groups),
        _ranked(peptides, mixtures, scores, probabilities),
        proteins,
    )


def _peptides(rows: pd.DataFrame) -> pd.DataFrame:
    """Each peptide is described by its first row, and belongs to every protein of any row."""
    named = rows.filter(["peptide", "name", "sequence", "protein", "mz", "rt"])
    peptides = named.drop_duplicates("peptide").set_index("peptide").sort_index()
    claims = named.reindex(columns=["peptide", "protein"]).dropna().drop_duplicates()
    shared = claims.duplicated("peptide", keep=False)
    joined = claims[shared].sort_values("protein").groupby("peptide")["protein"].agg(";".join)
    protein = pd.concat([claims[~shared].set_index("peptide")["protein"], joined]).astype("str")
    return peptides.assign(protein=protein, rows=rows.groupby("peptide").size()).reset_index()


def _of_one_protein(peptides: pd.DataFrame) -> "pd.Series[bool]":
    """Shared peptides count for no protein. In a table of proteins, a group is one protein."""
    named = peptides["protein"].fillna("") != ""
    if "sequence" not in peptides and "mz" not in peptides:
        return named
    return named & ~peptides["protein"].str.contains(";", regex=False)


def _ranked(
    table: pd.DataFrame, mixtures: pd.DataFrame, scores: Floats, probabilities: Floats
) -> pd.DataFrame:
    """The table once for each target, best first. Scores and probabilities are targets × lines."""
    order = np.lexsort((scores, -np.nan_to_num(probabilities).round(_DECIMALS)))
    target: Ints = np.repeat(np.arange(len(mixtures)), len(table))
    line = order.ravel()
    about = mixtures.take(target).reset_index(drop=True)
    ranks = {
        "target": about["target"],
        "rank": np.tile(np.arange(1, len(table) + 1), len(mixtures)),
        "probability": probabilities[target, line],
        "score": scores[target, line],
    }
    lines = table.take(line).reset_index(drop=True)
    return pd.DataFrame(ranks).join(lines).assign(note=about["note"])
