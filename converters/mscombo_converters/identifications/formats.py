"""The formats that hold identifications. Their readers are imported on first use."""

import mscombo
from mscombo_converters.common.reading import later


def _is_table(source: mscombo.Source) -> bool:
    """One fitting column is enough, so that the reader can name what is missing."""
    names = ("sequence", "modified sequence", "modified peptide", "peptidoform", "mz", "rt")
    return source.table is not None and any(map(source.table.has, names))


TABLE = mscombo.Format(
    name="identification-table",
    summary="A plain table of identifications: sequence, charge, m/z and time",
    holds=("identifications",),
    recognise=_is_table,
    read=later("identifications._table:read_table", 1),
    generic=True,
)
PEPXML = mscombo.Format(
    name="pepxml",
    summary="pepXML from a search engine, PeptideProphet or iProphet",
    holds=("identifications",),
    recognise=lambda source: source.xml_root == "msms_pipeline_analysis",
    read=later("identifications._pepxml:read_pepxml", 1),
)
MZIDENTML = mscombo.Format(
    name="mzidentml",
    summary="The PSI's format for search results",
    holds=("identifications",),
    recognise=lambda source: source.xml_root == "MzIdentML",
    read=later("identifications._mzidentml:read_mzidentml", 1),
)
IDXML = mscombo.Format(
    name="idxml",
    summary="OpenMS's search results",
    holds=("identifications",),
    recognise=lambda source: source.xml_root == "IdXML",
    read=later("identifications._idxml:read_idxml", 1),
)
