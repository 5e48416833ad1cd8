"""Identifications as a plain table, with the headings that search engines commonly use."""

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.common.peptides import accessions_in
from mscombo_converters.common.reading import table_of
from mscombo_converters.identifications._scores import meanings

SEQUENCES = ("modified sequence", "modified peptide", "peptidoform", "sequence", "name")
_CHARGES = ("identification charge", "charge", "precursor charge", "assumed charge")
_TIMES = ("rt", "retention", "retention time sec", "scan start time")
_THEORETICAL = ("theoretical mz", "calculated mz", "calc mz")
_MEASURED = ("mz", "observed mz", "experimental mz", "exp mz")
_PROTEINS = ("protein", "protein ids", "protein accessions")
_RUNS = ("run", "file", "spectrum file")
_DECOYS = ("decoy", "is decoy", "reverse", "target decoy")
_YES, _NO = (
    ("1", "true", "yes", "+", "decoy"),
    ("0", "false", "no", "-", "target", "target+decoy"),
)


def read_table(source: mscombo.Source) -> pd.DataFrame:
    table = table_of(source)

    def first(names: tuple[str, ...]) -> str | None:
        return next(filter(None, map(table.find, names)), None)

    matches = pd.DataFrame({"sequence": _sequences(table)})
    if (time := first(_TIMES)) is None:
        raise source.error("has no retention times: a column `rt`, in seconds, or `rt (min)`")
    in_minutes = _is_maxquant(table) or "sage_discriminant_score" in table.header
    matches["rt"] = table.seconds(time, "min" if in_minutes else None)
    if heading := first(_CHARGES):
        matches["charge"] = table.charges(heading)
    for name, headings in (("mz", _THEORETICAL), ("measured_mz", _MEASURED)):
        if heading := first(headings):
            matches[name] = table.numbers(heading)
    if heading := first(_PROTEINS):
        matches["protein"] = table.text(heading).map(accessions_in, na_action="ignore")
    if heading := first(_RUNS):
        matches["run"] = table.text(heading)
    if heading := first(_DECOYS):
        marks = table.text(heading).str.lower().fillna("no")
        table.refuse(~marks.isin(_YES + _NO).to_numpy(), heading, "is neither true nor false")
        matches["decoy"] = marks.isin(_YES)
    for name, (heading, offset, factor) in meanings(tuple(table.header)).items():
        values = table.numbers(heading)
        if name != "score":
            if _is_maxquant(table):  # Its PEP can exceed 1.
                values = np.minimum(values, 1)
            table.refuse((values < 0) | (values > 1), heading, "is not between 0 and 1")
        matches[name] = offset + factor * values
    kept = matches["sequence"].notna()
    if heading := first(("rank", "hit rank")):
        kept &= ~(table.numbers(heading) > 1)
    if _is_maxquant(table) and table.has("type"):  # A match between runs is no measurement.
        kept &= table.text("type") != "MULTI-MATCH"
    return matches[kept]


def _is_maxquant(table: mscombo.Table) -> bool:
    return {"Raw file", "Modified sequence", "Retention time"} <= set(table.header)


def _sequences(table: mscombo.Table) -> "pd.Series[str]":
    """Some programs fill the modified sequence only where there is a modification."""
    headings = [heading for heading in map(table.find, SEQUENCES[:-1]) if heading]
    headings = headings or [table.find("name") or table.require("sequence")]
    return table.text(headings[0]).fillna(table.text(headings[-1]))
