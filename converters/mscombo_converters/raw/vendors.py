"""Raw files that cannot be read, recognised so that the message can say what to do."""

from typing import NoReturn

import mscombo

_SIGNATURES = {
    b"\x89HDF\r\n\x1a\n": "an HDF5 file (mz5, mzMLb or netCDF-4)",
    b"CDF\x05": "a netCDF-5 file",
}
# Other programs use these containers too, so the extension must agree.
_CONTAINERS = {
    (b"\xd0\xcf\x11\xe0", ".wiff"): "a SCIEX .wiff file",
    (b"\xd0\xcf\x11\xe0", ".lcd"): "a Shimadzu .lcd file",
    (b"SQLite format 3", ".tdf"): "a Bruker timsTOF file",
    (b"SQLite format 3", ".tsf"): "a Bruker timsTOF file",
    (b"SQLite format 3", ".mzdb"): "an mzDB file",
    (b"", ".wiff2"): "a SCIEX .wiff2 file",
    (b"", ".baf"): "a Bruker .baf file",
}


def _description(source: mscombo.Source) -> str | None:
    for signature, description in _SIGNATURES.items():
        if source.head.startswith(signature):
            return description
    for (signature, extension), description in _CONTAINERS.items():
        if source.head.startswith(signature) and source.path.suffix.lower() == extension:
            return description
    return None


def _refuse(source: mscombo.Source, wanted: mscombo.Content | None) -> NoReturn:
    raise source.error(
        f"is {_description(source) or 'a vendor file'}, which mscombo cannot read; convert it to "
        "mzML with ProteoWizard's msconvert"
    )


VENDOR = mscombo.Format(
    name="vendor",
    summary="Other vendors' raw files: recognised, and refused with advice on converting.",
    holds=("run",),
    recognise=lambda source: _description(source) is not None,
    read=_refuse,
)
