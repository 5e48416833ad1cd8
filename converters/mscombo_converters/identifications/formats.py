"""The formats that hold identifications. Their readers are imported on first use."""

import pkgutil
from collections.abc import Callable
from typing import Any

import mscombo


def _reader(name: str) -> Callable[[mscombo.Source, mscombo.Content | None], Any]:
    return lambda source, _: pkgutil.resolve_name(f"{__package__}.{name}")(source)


def _is_table(source: mscombo.Source) -> bool:
    """One fitting column is enough, so that the reader can name what is missing."""
    names = ("sequence", "modified sequence", "modified peptide", "peptidoform", "mz", "rt")
    return source.table is not None and any(map(source.table.has, names))


TABLE = mscombo.Format(
    name="identification-table",
    summary="A plain table of identifications: sequence, charge, m/z and time",
    holds=("identifications",),
    recognise=_is_table,
    read=_reader("_table:read_table"),
    generic=True,
)
PEPXML = mscombo.Format(
    name="pepxml",
    summary="pepXML from a search engine, PeptideProphet or iProphet",
    holds=("identifications",),
    recognise=lambda source: source.xml_root == "msms_pipeline_analysis",
    read=_reader("_pepxml:read_pepxml"),
)
MZIDENTML = mscombo.Format(
    name="mzidentml",
    summary="The PSI's format for search results",
    holds=("identifications",),
    recognise=lambda source: source.xml_root == "MzIdentML",
    read=_reader("_mzidentml:read_mzidentml"),
)
IDXML = mscombo.Format(
    name="idxml",
    summary="OpenMS's search results",
    holds=("identifications",),
    recognise=lambda source: source.xml_root == "IdXML",
    read=_reader("_idxml:read_idxml"),
)
