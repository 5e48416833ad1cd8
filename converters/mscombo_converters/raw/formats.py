"""The raw formats. Their readers and writers are imported on first use."""

import functools
from pathlib import Path

import mscombo


def _read_xml(format: str, source: mscombo.Source, wanted: mscombo.Content | None) -> "mscombo.Run":
    from mscombo_converters.raw._xml_reader import read_xml_run

    return read_xml_run(source, format)


def _write_mzml(run: "mscombo.Run", path: Path) -> None:
    from mscombo_converters.raw._mzml_writer import write_mzml

    write_mzml(run, path)


def _read_netcdf(source: mscombo.Source, wanted: mscombo.Content | None) -> "mscombo.Run":
    from mscombo_converters.raw._netcdf_reader import read_netcdf

    return read_netcdf(source)


mzml = mscombo.Format(
    name="mzml",
    summary="Raw spectra in mzML, the HUPO-PSI standard.",
    holds=("run",),
    extensions=(".mzml",),
    recognise=lambda source: source.xml_root in ("mzML", "indexedmzML"),
    read=functools.partial(_read_xml, "mzML"),
    write=_write_mzml,
    origin="Read through pyOpenMS.",
)
mzxml = mscombo.Format(
    name="mzxml",
    summary="Raw spectra in mzXML.",
    holds=("run",),
    recognise=lambda source: source.xml_root in ("mzXML", "msRun"),
    read=functools.partial(_read_xml, "mzXML"),
    origin="Read through pyOpenMS.",
)
mzdata = mscombo.Format(
    name="mzdata",
    summary="Raw spectra in mzData.",
    holds=("run",),
    recognise=lambda source: source.xml_root == "mzData",
    read=functools.partial(_read_xml, "mzData"),
    origin="Read through pyOpenMS.",
)
netcdf = mscombo.Format(
    name="netcdf",
    summary="Raw spectra in ANDI-MS netCDF.",
    holds=("run",),
    recognise=lambda source: source.head[:4] in (b"CDF\x01", b"CDF\x02"),
    read=_read_netcdf,
)
