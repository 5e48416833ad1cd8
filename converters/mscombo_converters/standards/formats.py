"""The standard formats. Their code is imported on first use."""

import re

import mscombo
from mscombo_converters.common.reading import later

_MZTAB = re.compile(rb"(?:\xef\xbb\xbf)?(?:\s*COM\b[^\n]*\n)*\s*MTD\t")
_MZTAB_M = re.compile(rb"MTD\tmzTab-version\t[^\t\r\n]*-M\b")


def _is_mztab_m(source: mscombo.Source) -> bool:
    return bool(_MZTAB.match(source.head) and _MZTAB_M.search(source.head))


def _is_sdrf(source: mscombo.Source) -> bool:
    headings = [each.lower() for each in source.table.header] if source.table else []
    marks = ("comment[", "characteristics[", "factor value[")
    if {"run", "group"} <= set(headings):  # A design of ours, which has kept SDRF's columns.
        return False
    return "source name" in headings and any(each.startswith(marks) for each in headings)


def _mztab_section(section: str) -> mscombo.Format:
    return mscombo.Format(
        name=f"mztab-{section.replace(' ', '-')}",
        summary=f"The {section} of an mzTab file",
        holds=("matrix",),
        read=later("standards._mztab_reading:read_mztab", section=section),
        write=later("standards._mztab_writing:write_mztab", section=section),
        writes_groups=True,
    )


FEATUREXML = mscombo.Format(
    name="featurexml",
    summary="OpenMS's features of one run",
    holds=("list",),
    extensions=(".featurexml",),
    recognise=lambda source: source.xml_root == "featureMap",
    read=later("standards._featurexml:read_featurexml"),
    write=later("standards._featurexml:write_featurexml"),
)
CONSENSUSXML = mscombo.Format(
    name="consensusxml",
    summary="OpenMS's features linked across runs",
    holds=("matrix",),
    extensions=(".consensusxml",),
    recognise=lambda source: source.xml_root == "consensusXML",
    read=later("standards._consensusxml:read_consensusxml"),
    write=later("standards._consensusxml:write_consensusxml"),
)
APML = mscombo.Format(
    name="apml",
    summary="APML 2.0, a peak list or an alignment",
    holds=("list", "matrix"),
    extensions=(".apml", ".apml.xml"),
    recognise=lambda source: source.xml_root == "apml",
    read=later("standards._apml_reading:read_apml"),
    write=later("standards._apml_writing:write_apml"),
)
MZTAB = mscombo.Format(
    name="mztab",
    summary="mzTab 1.0: its peptides, else its small molecules, else its proteins",
    holds=("matrix", "list"),
    extensions=(".mztab",),
    recognise=lambda source: bool(_MZTAB.match(source.head)) and not _is_mztab_m(source),
    read=later("standards._mztab_reading:read_mztab"),
    write=later("standards._mztab_writing:write_mztab"),
    writes_groups=True,
)
MZTAB_PROTEINS = _mztab_section("proteins")
MZTAB_PEPTIDES = _mztab_section("peptides")
MZTAB_SMALL_MOLECULES = _mztab_section("small molecules")
MZTAB_M = mscombo.Format(
    name="mztab-m",
    summary="mzTab-M 2.0: its features, else its small molecules",
    holds=("matrix", "list"),
    extensions=(".m.mztab", ".mztabm"),
    recognise=_is_mztab_m,
    read=MZTAB.read,
    write=later("standards._mztab_writing:write_mztab_m"),
    writes_groups=True,
)
SDRF = mscombo.Format(
    name="sdrf",
    summary="SDRF-Proteomics as a design table",
    holds=("design",),
    recognise=_is_sdrf,
    read=later("standards._sdrf:read_sdrf"),
)
