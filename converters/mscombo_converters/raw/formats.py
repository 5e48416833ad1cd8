"""The raw formats. Their readers and writers are imported on first use.

Neither a file's path nor that of the temporary folder has to be ASCII. Scans of level 2 and higher,
and chromatograms, are left out without a warning.
"""

import mscombo
from mscombo_converters.common.reading import later

MZML = mscombo.Format(
    name="mzml",
    summary="Raw spectra in mzML, the HUPO-PSI standard.",
    holds=("run",),
    extensions=(".mzml",),
    recognise=lambda source: source.xml_root in ("mzML", "indexedmzML"),
    read=later("raw._xml_reader:read_mzml", 1),
    write=later("raw._mzml_writer:write_mzml"),
    origin="Read through pyOpenMS.",
)
MZXML = mscombo.Format(
    name="mzxml",
    summary="Raw spectra in mzXML.",
    holds=("run",),
    recognise=lambda source: source.xml_root in ("mzXML", "msRun"),
    read=later("raw._mzxml_reader:read_mzxml", 1),
)
MZDATA = mscombo.Format(
    name="mzdata",
    summary="Raw spectra in mzData.",
    holds=("run",),
    recognise=lambda source: source.xml_root == "mzData",
    read=later("raw._mzdata_reader:read_mzdata", 1),
)
NETCDF = mscombo.Format(
    name="netcdf",
    summary="Raw spectra in ANDI-MS netCDF.",
    holds=("run",),
    recognise=lambda source: source.head[:4] in (b"CDF\x01", b"CDF\x02"),
    read=later("raw._netcdf_reader:read_netcdf", 1),
)
THERMO = mscombo.Format(
    name="thermo",
    summary="Thermo RAW files, where a .NET runtime is installed.",
    holds=("run",),
    recognise=lambda source: source.head.startswith(b"\x01\xa1" + "Finnigan".encode("utf-16-le")),
    read=later("raw._thermo_reader:read_thermo", 1),
    origin="Read through pyOpenMS, which contains Thermo Fisher Scientific's RawFileReader.",
)
