"""AlphaPept's tables of peptides and of proteins."""

import functools
import re

import pandas as pd

import mscombo
from mscombo_converters.common.peptides import written
from mscombo_converters.common.reading import table_of
from mscombo_converters.results._features import with_blank_corner
from mscombo_converters.results._headings import hidden
from mscombo_converters.results._long import as_matches, pivoted, read_lines
from mscombo_converters.results._wide import read_wide

_MODIFICATIONS = {  # The longer marks come first, as they are tried in order.
    "deam": "Deamidated",
    "am": "Amidated",
    "cm": "Ammonia-loss",
    "ox": "Oxidation",
    "pg": "Glu->pyro-Glu",
    "a": "Acetyl",
    "c": "Carbamidomethyl",
    "p": "Phospho",
}
_MARK = "|".join(_MODIFICATIONS)


def read_report(
    source: mscombo.Source, wanted: mscombo.Content | None, without: str
) -> mscombo.FeatureMatrix | pd.DataFrame:
    table = table_of(source)
    lines = read_lines("alphapept", table.with_header(hidden(table.header, without)))
    lines = lines.assign(sequence=lines["sequence"].map(functools.cache(_peptide)))
    return as_matches(lines) if wanted == "identifications" else pivoted(lines, table)


def recognise(source: mscombo.Source) -> bool:
    """The proteins have no heading, and each run has a column with `_LFQ` and one without."""
    table = table_of(source)
    if not any(cell.endswith("_LFQ") for row in (table.header, *table.preamble) for cell in row):
        return False
    first, *others = with_blank_corner(source).header
    runs = {each.removesuffix("_LFQ") for each in others}
    paired = sorted(others) == sorted(run + end for run in runs for end in ("", "_LFQ"))
    return first in ("column 1", "Unnamed: 0") and paired


def read_matrix(source: mscombo.Source) -> mscombo.FeatureMatrix:
    table = with_blank_corner(source)
    return read_wide(
        "alphapept-proteins", table.with_header(["protein_group", *table.header[1:]]), list
    )


def _peptide(text: str) -> str:
    """Marks in lower case stand before their residue. A peptide with an unknown one stays."""
    if not re.fullmatch(rf"(?:(?:{_MARK})*[A-Z])+", text):
        return text
    sites = re.findall(r"([a-z]*)([A-Z])", text)
    tags = []
    for place, (marks, code) in enumerate(sites, 1):
        for mark in re.findall(_MARK, marks):
            name = "Gln->pyro-Glu" if (mark, code) == ("pg", "Q") else _MODIFICATIONS[mark]
            ends = {("a", 1): 0, ("am", len(sites)): len(sites) + 1}
            tags.append((ends.get((mark, place), place), f"[{name}]"))
    return written("".join(code for _, code in sites), tags)
