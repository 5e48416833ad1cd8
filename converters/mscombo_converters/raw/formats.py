"""The raw formats. Their readers and writers are imported on first use."""

import mscombo
from mscombo_converters.common.reading import later

MZML = mscombo.Format(
    name="mzml",
    summary="Raw spectra in mzML, the HUPO-PSI standard.",
    holds=("run",),
    extensions=(".mzml",),
    recognise=lambda source: source.xml_root in ("mzML", "indexedmzML"),
    read=later("raw._xml_reader:read_xml_run", 1, format="mzML"),
    write=later("raw._mzml_writer:write_mzml"),
    origin="Read through pyOpenMS.",
)
MZXML = mscombo.Format(
    name="mzxml",
    summary="Raw spectra in mzXML.",
    holds=("run",),
    recognise=lambda source: source.xml_root in ("mzXML", "msRun"),
    read=later("raw._xml_reader:read_xml_run", 1, format="mzXML"),
    origin="Read through pyOpenMS.",
)
MZDATA = mscombo.Format(
    name="mzdata",
    summary="Raw spectra in mzData.",
    holds=("run",),
    recognise=lambda source: source.xml_root == "mzData",
    read=later("raw._xml_reader:read_xml_run", 1, format="mzData"),
    origin="Read through pyOpenMS.",
)
NETCDF = mscombo.Format(
    name="netcdf",
    summary="Raw spectra in ANDI-MS netCDF.",
    holds=("run",),
    recognise=lambda source: source.head[:4] in (b"CDF\x01", b"CDF\x02"),
    read=later("raw._netcdf_reader:read_netcdf", 1),
)
