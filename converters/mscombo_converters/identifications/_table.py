"""Identifications as a plain table, with the headings that search engines commonly use.

`modified sequence` is preferred to `sequence`. Only the first rank is read, whether ranks count
from 1 or from 0.
"""

import functools
import logging
import re
from collections.abc import Callable

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.common.peptides import accessions_in
from mscombo_converters.common.reading import table_of
from mscombo_converters.identifications._engines import Columns, Engine, Spellings, engine_of
from mscombo_converters.identifications._listed_modifications import NONE_LISTED, with_listed
from mscombo_converters.identifications._scores import meanings

logger = logging.getLogger("mscombo")

Finder = Callable[[str], str | None]

_HEADINGS = {  # Each in order of preference.
    "modified": ("modified sequence", "modified peptide", "peptidoform"),
    "plain": ("plain peptide", "sequence"),
    "modifications": ("assigned modifications", "modification info", "modifications"),
    "charge": ("identification charge", "charge", "precursor charge", "assumed charge"),
    "rt": ("rt", "retention", "retention time sec", "scan start time", "scan time"),
    "mz": ("theoretical mz", "calculated mz", "calc mz"),
    "mass": ("calc neutral mass", "calc neutral pep mass", "calculated peptide mass"),
    "measured_mz": ("mz", "observed mz", "experimental mz", "exp mz", "spectrum precursor mz"),
    "measured_mass": ("exp neutral mass", "precursor neutral mass"),
    "protein": ("protein", "protein ids", "protein accessions"),
    "other_proteins": ("mapped proteins", "alternative proteins"),
    "run": ("run", "file", "spectrum file"),
    "decoy": ("decoy", "is decoy", "reverse", "target decoy"),
    "rank": ("rank", "hit rank", "search engine rank", "xcorr rank"),
    "spectrum": (),
}
_YES, _NO = (
    ("1", "true", "yes", "+", "decoy"),
    ("0", "false", "no", "-", "target", "target+decoy"),
)


def read_table(source: mscombo.Source) -> pd.DataFrame:
    table = table_of(source)
    engine = engine_of(table)

    def find(name: str) -> str | None:
        own = [engine.headings[name]] if name in engine.headings else []
        return next(filter(None, map(table.find, [*own, *_HEADINGS[name]])), None)

    matches = pd.DataFrame({"sequence": _sequences(source, find, engine)})
    if (time := find("rt")) is None:
        raise source.error("has no retention times: a column `rt`, in seconds, or `rt (min)`")
    given = engine.columns(table) if engine.columns else {}
    matches = matches.assign(
        rt=table.seconds(time, engine.time_unit),
        protein=_proteins(table, find, engine),
        **_precursors(table, find),
        **_confidence(table, find, given),
        **given,
    )
    if "run" not in given and (heading := find("run")):
        matches["run"] = table.text(heading)
    kept = matches["sequence"].notna()
    if heading := find("rank"):
        kept &= _is_first(table.numbers(heading))
    if "transferred" in matches:  # A match between runs is no measurement.
        kept &= ~matches.pop("transferred")
    if heading := find("spectrum"):
        return _one_per_spectrum(matches.assign(spectrum=table.text(heading))[kept])
    return matches[kept]


def _sequences(source: mscombo.Source, find: Finder, engine: Engine) -> "pd.Series[str]":
    """Some programs fill the modified sequence only where there is a modification."""
    table = table_of(source)
    modified, plain = find("modified"), find("plain")
    best = modified or plain or table.find("name") or table.require("sequence")
    sequences = table.text(best).fillna(table.text(plain or best))
    if plain and (heading := find("modifications")):
        listed = table.text(heading).fillna("")
        listed = listed[~listed.str.lower().isin(NONE_LISTED)]
        residues = table.text(plain).fillna("")[listed.index]
        placed = map(functools.cache(with_listed), residues, listed)
        complete = pd.Series(list(placed), listed.index, "str")
        unread = listed[complete.isna() & residues.str.isalpha()]
        if len(unread) and not modified:
            logger.warning(
                f"{source.path}: the modifications of {len(unread)} matches, such as "
                f"{unread.iloc[0]!r}, cannot be placed and are left out of their sequences"
            )
        sequences = complete.reindex(sequences.index).fillna(sequences)
    sequences = _respelt(sequences, engine.sequences)
    return sequences.mask(sequences == "")


def _proteins(table: mscombo.Table, find: Finder, engine: Engine) -> "pd.Series[str]":
    cells = pd.Series("", range(len(table)), "str")
    for heading in filter(None, map(find, ("protein", "other_proteins"))):
        cells = cells + ";" + table.text(heading).fillna("")
    return _respelt(cells, engine.proteins).map(functools.cache(accessions_in)).astype("str")


def _respelt(texts: "pd.Series[str]", spellings: Spellings) -> "pd.Series[str]":
    for pattern, replacement in spellings:
        texts = texts.str.replace(re.compile(pattern), replacement, regex=True)
    return texts


def _precursors(table: mscombo.Table, find: Finder) -> Columns:
    """The charge, and the theoretical and measured m/z, also from neutral masses."""
    columns: Columns = {}
    if heading := find("charge"):
        columns["charge"] = table.charges(heading)
    for mz, mass in (("mz", "mass"), ("measured_mz", "measured_mass")):
        if heading := find(mz):
            columns[mz] = table.numbers(heading)
        elif "charge" in columns and (heading := find(mass)):
            charge = np.where(columns["charge"] == 0, np.nan, columns["charge"])
            columns[mz] = (table.numbers(heading) + charge * mscombo.PROTON_MASS) / np.abs(charge)
    return columns


def _confidence(table: mscombo.Table, find: Finder, given: Columns) -> Columns:
    """Decoy marks and scores, other than those that are given."""
    columns: Columns = {}
    if "decoy" not in given and (heading := find("decoy")):
        marks = table.text(heading).str.lower().fillna("no")
        table.refuse(~marks.isin(_YES + _NO).to_numpy(), heading, "is neither true nor false")
        columns["decoy"] = marks.isin(_YES)
    for name, (heading, offset, factor) in meanings(tuple(table.header)).items():
        if name not in given:
            values = table.numbers(heading)
            if name != "score":
                table.refuse((values < 0) | (values > 1), heading, "is not between 0 and 1")
            columns[name] = offset + factor * values
    return columns


def _is_first(ranks: mscombo.Floats) -> mscombo.Bools:
    """Some programs count from 0. No rank is more frequent than the first."""
    from_zero = (ranks == 0).any() and (ranks == 0).sum() >= (ranks == 1).sum()
    return ~(ranks > (0 if from_zero else 1))


def _one_per_spectrum(matches: pd.DataFrame) -> pd.DataFrame:
    """A spectrum may have a line for each tied peptide, each charge tried and each protein."""
    if "score" in matches:
        matches = matches.sort_values("score", ascending=False, kind="stable")
    spectrum = pd.util.hash_pandas_object(matches.filter(["run", "spectrum", "rt"]), index=False)
    peptide = pd.util.hash_pandas_object(matches[["sequence"]].assign(of=spectrum), index=False)
    repeated = matches["protein"][peptide.duplicated(keep=False)].dropna()
    if len(repeated):
        joined = repeated.groupby(peptide).agg(";".join).map(accessions_in)
        matches = matches.assign(protein=peptide.map(joined).fillna(matches["protein"]))
    return matches[~spectrum.duplicated() | matches["spectrum"].isna()].sort_index()
