"""Which matches to believe: q-values, and the verdict of several searches on one spectrum.

A peptide that is also in a target protein is a target. A spectrum is known by its time and
precursor, and searches that differ only in I and L agree.
"""

import re

import numpy as np
import pandas as pd

from mscombo.core.arrays import Bools, Floats, Ints

_USUAL_DECOYS = (
    r"(?i)^(?:decoy|rev|reversed?|xxx|random|shuffled?)[_:|-]|^##|[_-](?:decoy|rev|reversed)$"
)


def is_decoy(matches: pd.DataFrame, prefix: str | None) -> Bools:
    """Marked as a decoy, or found in decoy proteins only."""
    pattern = re.compile(f"^{re.escape(prefix)}" if prefix else _USUAL_DECOYS)
    proteins = matches["protein"].dropna().unique()
    decoys = [each for each in proteins if all(map(pattern.search, each.split(";")))]
    return (matches["protein"].isin(decoys) | (matches["decoy"] == 1)).to_numpy()


def q_values(score: Floats, false: Floats, counted: Bools) -> Floats:
    """The lowest false discovery rate at which each match is accepted. Ties go together.

    The rate above a score is the sum of `false` over the number `counted`: decoys over targets
    (Elias and Gygi), or the mean of 1 - probability.
    """
    _, level = np.unique(np.where(np.isnan(score), np.inf, -score), return_inverse=True)
    rate = np.bincount(level, false).cumsum() / np.maximum(np.bincount(level, counted).cumsum(), 1)
    q: Floats = np.minimum.accumulate(rate[::-1])[::-1][level]
    return np.minimum(q, 1)


def search_q_values(search: pd.DataFrame) -> Floats | None:
    """The search's own q-values, else by its decoys, else by its probabilities, else None."""
    decoy, probability = search["decoy"].to_numpy(), search["probability"].to_numpy()
    if search["q_value"].notna().any():
        return search["q_value"].fillna(1).to_numpy()
    has_probabilities = not np.isnan(probability).all()
    if decoy.any() and (has_probabilities or search["score"].notna().any()):
        score = probability if has_probabilities else search["score"].to_numpy()
        return q_values(score, decoy.astype(np.float64), ~decoy)
    if has_probabilities:
        return q_values(probability, 1 - np.nan_to_num(probability), np.ones(len(search), np.bool_))
    return None


def combine(accepted: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """One match for each spectrum, and the number of spectra dropped as the searches disagree.

    Programs number spectra differently, so a spectrum is known by its time and precursor.
    """
    if accepted["search"].nunique() < 2:
        return accepted, 0
    precursor = accepted["measured_mz"].fillna(accepted["mz"])
    table = accepted.assign(
        spectrum=_neighbourhoods(accepted["rt"].to_numpy(), precursor.to_numpy()),
        isobaric=accepted["sequence"].str.replace("I", "L"),
    )
    searches = table.groupby("spectrum")["search"].transform("nunique")
    agreeing = table.groupby(["spectrum", "isobaric"])["search"].transform("nunique")
    kept = table[agreeing > searches / 2].sort_values(
        ["q_value", "probability", "sequence", "protein", "rt", "mz", "charge"],
        ascending=[True, False, True, True, True, True, True],
    )
    disputed = table["spectrum"].nunique() - kept["spectrum"].nunique()
    return kept.drop_duplicates(["spectrum", "isobaric"]), disputed


def _neighbourhoods(rt: Floats, mz: Floats) -> Ints:
    """A shared number for what differs only as rounding makes it: by 0.01 m/z and 0.06 s."""
    by_mz = np.argsort(mz)
    band = np.empty(len(mz), np.int64)
    band[by_mz] = np.cumsum(np.diff(mz[by_mz], prepend=0) > 0.01)
    order = np.lexsort((rt, band))
    apart = (np.diff(band[order], prepend=-1) != 0) | (np.diff(rt[order], prepend=0) > 0.06)
    number = np.empty(len(mz), np.int64)
    number[order] = np.cumsum(apart)
    return number
