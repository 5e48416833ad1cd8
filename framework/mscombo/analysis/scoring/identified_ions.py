"""The ions and times of spikes, from the identifications of a study."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mscombo.analysis.scoring.spike_rows import spike_of_proteins
from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.study import Study
from mscombo.files.byte_source import input_file
from mscombo.files.spike_list import DEFAULT_RT_TOLERANCE
from mscombo.plugins.identities.assignment import names_of
from mscombo.plugins.identities.compounds import adduct, protonated
from mscombo.plugins.identities.peptides import peptide
from mscombo.plugins.identities.reading import accepted, of_run, read_matches
from mscombo.plugins.identities.settings import Settings

_ENOUGH_FOR_POLARITY = 100
_SCATTER_HELD = 0.95
"""Chosen: the share of identifications that an ion's window holds. The rest may be wrong."""
_WIDEST_IN_SCATTERS = 3.0
"""Chosen: an identification this many usual scatters from the others is of another peak."""


def study_identifications(study: Study, settings: Settings) -> pd.DataFrame:
    """The accepted identifications of all runs, with their `run`. Each file is read once."""
    matches = functools.cache(lambda path: (read_matches(path, settings), input_file(path)))
    parts = []
    for each in study.injections:
        if paths := each.identifications:
            searches = [of_run(matches(path)[0], names_of(each), path) for path in paths]
            table = accepted(searches, [matches(path)[1] for path in paths], settings)
            parts.append(table.assign(run=each.run))
    return pd.concat(parts, ignore_index=True)


def identified_ions(
    lines: pd.DataFrame, ids: pd.DataFrame, mz_tolerance: Callable[[Floats], Floats] | None
) -> pd.DataFrame:
    """`line`, `sequence`, `charge`, `mz`, `rt` and `rt_tolerance` of each identified ion.

    Lines that give only an m/z are matched too if there is an `mz_tolerance`.
    """
    ids = ids.assign(isobaric=ids["sequence"].str.replace("I", "L"))
    of_peptide = ids.groupby("isobaric").indices
    of_protein = lines[lines[["mz", "sequence", "formula"]].isna().all(axis="columns")]
    protein = spike_of_proteins(ids["protein"], of_protein["protein"])
    scatter = _usual_scatter(ids)
    found = []
    for index, line in lines.to_dict("index").items():
        if index in of_protein.index:
            own = ids[protein == of_protein.index.get_loc(index)]
        elif isinstance(line["sequence"], str):
            own = ids.iloc[_of_sequence(line["sequence"], of_peptide)]
        elif mz_tolerance and np.isfinite(line["mz"]):
            own = _of_mz(line["mz"], ids, mz_tolerance)
        else:
            continue
        if np.isfinite(line["rt"]):
            reach = np.nan_to_num(line["rt_tolerance"], nan=DEFAULT_RT_TOLERANCE + scatter)
            own = own[(own["rt"] - line["rt"]).abs() <= reach]
        for _, spectra in own.groupby("isobaric"):
            place = _elution(spectra, scatter)
            found += [(index, *ion, *place) for ion in _ions(line, spectra)]
    return pd.DataFrame(found, columns=["line", "sequence", "charge", "mz", "rt", "rt_tolerance"])


def polarity_of(ids: pd.DataFrame) -> str:
    """Identifications drop the sign of the charge, but their m/z shows it."""
    some = ids[ids["charge"] > 0].head(_ENOUGH_FOR_POLARITY)
    gained = some["mz"] * some["charge"] - [peptide(each).mass for each in some["sequence"]]
    if not gained.notna().any():
        return "unknown"
    return "positive" if gained.median() > 0 else "negative"


def _of_sequence(sequence: str, of_peptide: Mapping[Any, Any]) -> Ints:
    """Lists, like search engines, often leave the fixed modification of cysteine out."""
    names = (peptide(sequence, alkylated=each).name.replace("I", "L") for each in (False, True))
    return next((of_peptide[name] for name in names if name in of_peptide), np.empty(0, np.int64))


def _of_mz(mz: float, ids: pd.DataFrame, mz_tolerance: Callable[[Floats], Floats]) -> pd.DataFrame:
    """An m/z that several peptides share tells nothing."""
    near: pd.DataFrame = ids[(ids["mz"] - mz).abs() <= mz_tolerance(np.array([mz]))[0]]
    return near if near["isobaric"].nunique() == 1 else near.head(0)


def _ions(line: Mapping[Any, Any], spectra: pd.DataFrame) -> list[tuple[str, int, float]]:
    """The ion that the line states, or else each charge state that was identified."""
    name, charge = spectra["sequence"].iloc[0], abs(line["charge"])
    if np.isfinite(line["mz"]):
        return [(name, charge, line["mz"])]
    if isinstance(line["sequence"], str) and (charge or isinstance(line["adduct"], str)):
        form = adduct(line["adduct"]) if isinstance(line["adduct"], str) else None
        mass, first = peptide(name).mass, spectra.iloc[0]
        negative = line["charge"] < 0 or first["mz"] * max(first["charge"], 1) < mass
        form = form or protonated(-charge if negative else charge)
        return [(name, abs(form.charge), form.mz(mass))]
    states = spectra.groupby("charge")["mz"].median()
    return [(name, z, mz) for z, mz in zip(states.index, states, strict=True) if charge in (0, z)]


def _usual_scatter(ids: pd.DataFrame) -> float:
    """How far identifications lie from their peptide's time, through drift and peak width."""
    times = ids.groupby("isobaric")["rt"]
    apart = (ids["rt"] - times.transform("median")).abs()[times.transform("size") > 1]
    return float(apart.quantile(_SCATTER_HELD)) if len(apart) else 0.0


def _elution(spectra: pd.DataFrame, scatter: float) -> tuple[float, float]:
    """The time and its tolerance. Spectra are not taken at the apex, so the default is a floor."""
    in_runs = spectra.groupby("run")["rt"].median().to_numpy()
    # One of the times itself, since the mean of two peaks is neither.
    middle = np.quantile(in_runs, 0.5, method="lower")
    tolerance = max(DEFAULT_RT_TOLERANCE, scatter)
    in_runs = in_runs[np.abs(in_runs - middle) <= _WIDEST_IN_SCATTERS * tolerance]
    rt = float(np.median(in_runs))
    return rt, max(tolerance, float(np.abs(in_runs - rt).max()))
