"""The ions of a spike list that names peptides, formulas or proteins, or that gives no times.

They come from the study's own files and from no workflow, so all workflows meet the same ions.
"""

import dataclasses
import logging
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mscombo.analysis.scoring.identified_ions import (
    identified_ions,
    polarity_of,
    study_identifications,
)
from mscombo.analysis.scoring.ion_forms import candidate_ions
from mscombo.analysis.scoring.observed_ions import observed_ions
from mscombo.analysis.scoring.raw_evidence import SIGNS, RawEvidence
from mscombo.analysis.scoring.spike_rows import ION_COLUMNS, has_ions
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Study
from mscombo.core.wording import listed
from mscombo.files.spike_list import DEFAULT_RT_TOLERANCE
from mscombo.plugins.identities.settings import from_settings

logger = logging.getLogger("mscombo")

_TEXTS = ["sequence", "formula", "adduct", "protein"]
_NUMBERS = [*ION_COLUMNS, "mz_tolerance_ppm"]


def with_ions(
    study: Study, matrix: FeatureMatrix | None = None, settings: Mapping[str, Any] | None = None
) -> Study:
    """The study with an m/z, a time, a charge and tolerances on every line of its spike list.

    The study itself is returned if its list has them, or if it is to be matched by protein.
    Spikes that cannot be found are left out, with one warning.

    Args:
        study: Its identifications are asked first, and then its raw runs.
        matrix: What is to be scored, if known. A protein table needs no ions.
        settings: Those named `identifications.KEY` say which identifications are accepted.
    """
    spikes = study.spikes
    if spikes is None or has_ions(spikes):
        return study
    if matrix is not None and not {"mz", "rt"} <= set(matrix.rows):
        return study
    lines = _lines(spikes)
    identified = any(each.identifications for each in study.injections)
    if not identified and lines[["mz", "sequence", "formula"]].isna().to_numpy().all():
        return study
    raw = RawEvidence(study)
    ids = study_identifications(study, from_settings(settings or {})) if identified else None
    try:
        ions = _find(lines, ids, raw)
    except _NoEvidenceError as lack:
        if "protein" in spikes and matrix is not None and "protein" in matrix.rows:
            return study
        raise InputError(f"{study.source}: {lack}") from None
    if len(lost := lines["name"][~lines.index.isin(ions["line"])].unique()):
        logger.warning(
            f"{study.source}: these spikes were not found {_where(identified, raw)}, "
            f"and are left out: {listed(lost)}"
        )
    derived = _as_spike_list(ions, lines, raw)
    logger.info(f"The spike list of {len(lines)} lines gives {len(derived)} ions")
    return dataclasses.replace(study, spikes=derived)


class _NoEvidenceError(Exception):
    """The study shows none of the spikes."""


def _lines(spikes: pd.DataFrame) -> pd.DataFrame:
    """The list with every column that it could have."""
    types = dict.fromkeys(_TEXTS, "str") | dict.fromkeys(_NUMBERS, "float64")
    lines = spikes.reset_index(drop=True).reindex(columns=["name", *types]).astype(types)
    return lines.fillna({"charge": 0}).astype({"charge": "int64"})


def _find(lines: pd.DataFrame, ids: pd.DataFrame | None, raw: RawEvidence) -> pd.DataFrame:
    """`line`, `mz`, `charge`, `rt` and perhaps `rt_tolerance` and `sequence` of each ion."""
    parts: list[pd.DataFrame] = []

    def left() -> pd.DataFrame:
        return lines.drop([line for part in parts for line in part["line"].unique()])

    def polarity() -> str:
        told = "unknown" if ids is None else polarity_of(ids)
        return raw.polarity if told == "unknown" else told

    # A line with a time and one possible ion needs no search.
    timed = lines[lines["rt"].notna()]
    stated = timed["mz"].notna() | timed["adduct"].notna() | (timed["charge"] != 0)
    if stated.any():
        certain = candidate_ions(timed[stated], SIGNS[polarity()]).drop_duplicates("line")
        parts.append(certain.assign(rt=lines["rt"].reindex(certain["line"]).to_numpy()))
    if ids is not None:
        # Many peptides share an m/z, so a peak that rises is the better evidence for one.
        identified = identified_ions(left(), ids, None if raw.has_levels else raw.mz_tolerance)
        parts.append(identified)
        if raw.has_levels:
            parts.append(_other_charge_states(identified, lines, raw, polarity()))
    if len(left()) and raw.has_runs:
        searchable = left() if raw.has_levels else left().dropna(subset="rt")
        parts.append(observed_ions(searchable, raw, polarity()))
    if len(left()) < len(lines):
        return pd.concat([part for part in parts if len(part)], ignore_index=True)
    if ids is not None or raw.has_levels:
        raise _NoEvidenceError(f"none of the spikes was found {_where(ids is not None, raw)}")
    needed = "a `level` column with two or more levels" if raw.has_runs else "raw files and levels"
    raise _NoEvidenceError(
        f"to find the spikes' ions and times, the design needs identifications, or {needed}; "
        "or give `mz` and `rt` in the spike list"
    )


def _other_charge_states(
    identified: pd.DataFrame, lines: pd.DataFrame, raw: RawEvidence, polarity: str
) -> pd.DataFrame:
    """Those that rise at an identified peptide's time. Few runs fragment every charge state."""
    unstated = lines.index[lines["mz"].isna() & lines["adduct"].isna() & (lines["charge"] == 0)]
    peptides = identified[identified["line"].isin(unstated)]
    peptides = peptides.drop_duplicates(["line", "sequence"], ignore_index=True)
    seen = observed_ions(_lines(peptides[["sequence", "rt", "rt_tolerance"]]), raw, polarity)
    states = peptides.loc[seen["line"]].assign(
        mz=seen["mz"].to_numpy(), charge=seen["charge"].to_numpy()
    )
    both = pd.concat([identified, states])
    return states[~both.duplicated(["line", "sequence", "charge"]).to_numpy()[len(identified) :]]


def _where(identified: bool, raw: RawEvidence) -> str:
    places = ["among the identifications"] * identified
    places += ["as a peak that rises with the level"] * raw.has_levels
    return " or ".join(places) or "for want of identifications, or of raw files with levels"


def _as_spike_list(ions: pd.DataFrame, lines: pd.DataFrame, raw: RawEvidence) -> pd.DataFrame:
    """What the list itself gives goes before what was found."""
    ions = ions.sort_values(["line", "rt", "charge"], kind="stable", ignore_index=True)
    ions = ions.reindex(columns=["line", "sequence", "mz", "charge", "rt", "rt_tolerance"])
    given, mz = lines.loc[ions["line"]].reset_index(drop=True), ions["mz"]
    mz_tolerance = given["mz_tolerance"].fillna(given["mz_tolerance_ppm"] * mz / 1e6)
    if mz_tolerance.isna().any():
        mz_tolerance = mz_tolerance.fillna(pd.Series(raw.mz_tolerance(mz.to_numpy())))
    # The window around a listed time must still hold the peak that was found.
    seen_tolerance = ions["rt_tolerance"] + (ions["rt"] - given["rt"]).abs().fillna(0)
    peptide = given["sequence"].fillna(ions["sequence"].astype("str"))
    of_protein = given[["mz", "sequence", "formula"]].isna().all(axis="columns")
    by_peptide = (of_protein | (given["name"] == given["protein"])) & peptide.notna()
    spikes = pd.DataFrame(
        {
            "name": given["name"].mask(by_peptide, peptide),
            "mz": mz,
            "rt": given["rt"].fillna(ions["rt"]),
            "charge": np.abs(ions["charge"]).astype(np.int64),
            "mz_tolerance": mz_tolerance,
            "rt_tolerance": given["rt_tolerance"]
            .fillna(seen_tolerance)
            .fillna(DEFAULT_RT_TOLERANCE),
        }
    )
    if given["protein"].notna().any():
        spikes["protein"] = given["protein"]
    return spikes.drop_duplicates(["mz", "rt", "charge"], ignore_index=True)
